/* The options of every command that reads a capture or a motion file. */
#ifndef HOST_READER_OPTIONS_H
#define HOST_READER_OPTIONS_H

#include "sw/host/cli/arguments.h"
#include "sw/host/reader/recording.h"

extern const struct option_spec reader_options[];

/* recording_open() for a pair, minding --file-format. */
struct recording *recording_open_with_options(const char *const *paths, size_t path_count,
                                              const struct arguments *arguments,
                                              struct error *error);

/* The same, where raw files hold so many channels in all, unless the option says otherwise. */
struct recording *recording_open_for(size_t channels, const char *const *paths, size_t path_count,
                                     const struct arguments *arguments, struct error *error);

/* recording_scan(), minding --file-rate. */
bool scan_with_options(struct recording *recording, const struct arguments *arguments,
                       block_visitor *visit, void *context, struct error *error);

#endif
