/* Settles a text file's sample rate, from its time column and from what its settings state. */
#ifndef HOST_READER_TEXT_RATE_H
#define HOST_READER_TEXT_RATE_H

#include "sw/host/reader/layout.h"

/* As source.find_rate. `steps` has seen the whole time column, if there is one. */
bool text_rate_find(struct source *source, const struct layout *layout,
                    const struct time_steps *steps, bool given, struct error *error);

/* A stated interval as a timebase. */
bool statement_timebase(const struct statement *statement, struct timebase *timebase);

#endif
