/* The first lines of a text file, kept in memory so that its layout can be worked out. */
#ifndef HOST_READER_HEAD_H
#define HOST_READER_HEAD_H

#include "sw/host/reader/cells.h"
#include "sw/host/reader/lines.h"

enum {
    HEAD_MAX_LINES = 1500,
    HEAD_MAX_BYTES = 1 << 20
};

/* Blank lines are left out. */
struct head {
    char delimiter;
    size_t count;
    struct head_line {
        const char *text;
        uint64_t number;
    } line[HEAD_MAX_LINES];
    char storage[HEAD_MAX_BYTES];
};

/* Also chooses the delimiter: the one that makes the most numbers of the text. */
bool head_read(struct head *head, struct lines *lines, struct error *error);

void head_split(const struct head *head, size_t index, struct cells *cells);

#endif
