/* A text file as lines of UTF-8, whatever its encoding and line ends. */
#ifndef HOST_READER_LINES_H
#define HOST_READER_LINES_H

#include <iconv.h>
#include <inttypes.h>
#include <sys/types.h>

#include "sw/client/error.h"

enum {
    MAX_LINE_BYTES = 32768,
    LINES_CHUNK_BYTES = 65536
};

struct lines {
    uint64_t number; /* of the latest line, from 1 */
    bool ended;      /* the latest line had a line end */

    int file;
    const char *wide_encoding; /* NULL for one byte a character, or UTF-8 */
    iconv_t decoder;
    off_t text_offset, offset;
    bool at_end, after_return;
    size_t next, filled;
    char text[MAX_LINE_BYTES + 2 * LINES_CHUNK_BYTES + 1];
};

/* `file` must be seekable, and stays the caller's. Refuses one that is empty or not text. */
bool lines_open(struct lines *lines, int file, struct error *error);

/* `*line` lasts until the next call, and is NULL at the end. */
bool lines_next(struct lines *lines, const char **line, struct error *error);

void lines_rewind(struct lines *lines);
void lines_close(struct lines *lines);

#endif
