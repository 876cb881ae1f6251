/* Interleaved samples with no header of their own, in a format that the user states. */
#ifndef HOST_CONTAINERS_RAW_H
#define HOST_CONTAINERS_RAW_H

#include "sw/host/containers/table.h"

struct raw_format {
    struct sample_type type;
    uint64_t channels;
    uint64_t skipped_bytes;
};

/* As "int16", "f32be" or "uint8,channels=4,skip=512". What is not stated is left alone. Failures
 * are usage errors. */
bool raw_format_parse(const char *text, struct raw_format *format, struct error *error);

void raw_describe(struct table *table, int file, const char *path, const struct raw_format *format);

#endif
