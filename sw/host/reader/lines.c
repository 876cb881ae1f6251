#include "sw/host/reader/lines.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "sw/host/count.h"

enum {
    SNIFFED_BYTES = 4096,
    FORMER_NUL = 1,
    END_OF_FILE_MARK = 0x1a
};

static const struct {
    const char *mark;
    size_t length;
    const char *encoding;
} marks[] = {
    {"\xff\xfe\0\0", 4, "UTF-32LE"}, {"\0\0\xfe\xff", 4, "UTF-32BE"}, {"\xff\xfe", 2, "UTF-16LE"},
    {"\xfe\xff", 2, "UTF-16BE"},     {"\xef\xbb\xbf", 3, NULL},
};

static bool find_encoding(struct lines *lines, const unsigned char *bytes, size_t count) {
    for (size_t i = 0; i < COUNT(marks); i++) {
        if (count >= marks[i].length && memcmp(bytes, marks[i].mark, marks[i].length) == 0) {
            lines->wide_encoding = marks[i].encoding;
            lines->text_offset = (off_t)marks[i].length;
            return true;
        }
    }
    while (count > 1 && bytes[count - 1] == 0) {
        count--;
    }
    size_t zeros[2] = {0}, controls = 0;
    for (size_t i = 0; i < count; i++) {
        zeros[i % 2] += bytes[i] == 0;
        controls += bytes[i] < '\t' || (bytes[i] > '\r' && bytes[i] < ' ');
    }
    if (zeros[0] + zeros[1] > count / 3 && (zeros[0] == 0 || zeros[1] == 0)) {
        lines->wide_encoding = zeros[0] ? "UTF-16BE" : "UTF-16LE";
        return true;
    }
    return controls <= count / 16 + 1;
}

bool lines_open(struct lines *lines, int file, struct error *error) {
    unsigned char bytes[SNIFFED_BYTES];
    ssize_t count = pread(file, bytes, sizeof bytes, 0);
    lines->file = file;
    lines->wide_encoding = NULL;
    lines->text_offset = 0;
    if (count <= 0) {
        return fail(error, "%s", count < 0 ? strerror(errno) : "the file is empty");
    }
    if (!find_encoding(lines, bytes, (size_t)count)) {
        return fail(error, "this is a binary file of no known kind; --file-format reads raw ones");
    }
    if (lines->wide_encoding) {
        lines->decoder = iconv_open("UTF-8", lines->wide_encoding);
        if ((intptr_t)lines->decoder == -1) {
            fail(error, "this system cannot decode %s", lines->wide_encoding);
            lines->wide_encoding = NULL;
            return false;
        }
    }
    lines_rewind(lines);
    return true;
}

void lines_rewind(struct lines *lines) {
    lines->offset = lines->text_offset;
    lines->number = lines->next = lines->filled = 0;
    lines->at_end = lines->after_return = false;
    lines->text[0] = '\0';
}

void lines_close(struct lines *lines) {
    if (lines->wide_encoding) {
        iconv_close(lines->decoder);
        lines->wide_encoding = NULL;
    }
}

static bool refill(struct lines *lines, struct error *error) {
    char wide[LINES_CHUNK_BYTES];
    lines->filled -= lines->next;
    memmove(lines->text, lines->text + lines->next, lines->filled);
    lines->next = 0;

    char *start = lines->text + lines->filled, *end = start;
    ssize_t count =
        pread(lines->file, lines->wide_encoding ? wide : start, sizeof wide, lines->offset);
    if (count < 0) {
        return fail(error, "%s", strerror(errno));
    }
    if (lines->wide_encoding) {
        char *source = wide;
        size_t left = (size_t)count, room = 2 * sizeof wide;
        iconv(lines->decoder, &source, &left, &end, &room);
        if (count > 0 && source == wide) {
            return fail(error, "line %" PRIu64 " is not valid %s", lines->number + 1,
                        lines->wide_encoding);
        }
        count = source - wide;
    } else {
        end += count;
    }
    for (char *nul = start; (nul = memchr(nul, 0, (size_t)(end - nul)));) {
        *nul = FORMER_NUL;
    }
    *end = '\0';
    lines->filled = (size_t)(end - lines->text);
    lines->offset += count;
    lines->at_end = count == 0;
    return true;
}

bool lines_next(struct lines *lines, const char **line, struct error *error) {
    char *start;
    size_t length;
    for (;;) {
        if (lines->after_return && lines->next < lines->filled) {
            lines->next += lines->text[lines->next] == '\n';
            lines->after_return = false;
        }
        start = lines->text + lines->next;
        length = strcspn(start, "\r\n");
        if (length > MAX_LINE_BYTES) {
            return fail(error, "line %" PRIu64 " is longer than the limit of %d bytes",
                        lines->number + 1, MAX_LINE_BYTES);
        }
        if (start[length] || lines->at_end) {
            break;
        }
        if (!refill(lines, error)) {
            return false;
        }
    }
    lines->ended = start[length] != '\0';
    lines->after_return = start[length] == '\r';
    lines->next += length + lines->ended;
    while (!lines->ended && length > 0 &&
           (start[length - 1] == FORMER_NUL || start[length - 1] == END_OF_FILE_MARK)) {
        length--;
    }
    start[length] = '\0';
    *line = lines->ended || length > 0 ? start : NULL;
    lines->number += *line != NULL;
    return true;
}
