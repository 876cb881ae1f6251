#ifndef HOST_READER_INPUT_FILE_H
#define HOST_READER_INPUT_FILE_H

#include "sw/client/error.h"

/* Opens a file so that it can be read more than once. "-" is standard input. What comes from a pipe
 * is first copied, and gzip is unpacked, to a nameless file in $TMPDIR. The message does not name
 * the path. */
bool input_file_open(const char *path, int *file, struct error *error);

#endif
