/* Settles a binary container's sample rate, from its times and from scalars such as `fs`. */
#ifndef HOST_READER_TABLE_RATE_H
#define HOST_READER_TABLE_RATE_H

#include "sw/host/containers/table.h"
#include "sw/host/reader/source.h"

bool table_states_rate(const struct table *table);

/* As source.find_rate. `steps` has seen all of the times, or is NULL if there are none. */
bool table_rate_find(struct source *source, const struct table *table,
                     const struct time_steps *steps, const char *time_name, bool given,
                     struct error *error);

#endif
