/* Nameless files in $TMPDIR, for what cannot be read in place. Each write goes to the file's
 * present position. */
#ifndef HOST_CONTAINERS_SCRATCH_H
#define HOST_CONTAINERS_SCRATCH_H

#include <stddef.h>
#include <sys/types.h>

#include "sw/client/error.h"

bool scratch_open(int *scratch, struct error *error);

bool scratch_write(int scratch, const void *bytes, size_t count, struct error *error);

/* Copies `count` bytes from the present position of `from`, or as many as come before its end. */
bool scratch_copy(int scratch, int from, size_t count, struct error *error);

/* Unpacks the gzip or zlib stream at `*offset`, verifies its checksum, and moves `*offset` past it.
 */
bool scratch_inflate(int scratch, int from, off_t *offset, struct error *error);

/* 0 if it cannot be told. */
off_t file_size(int file);

#endif
