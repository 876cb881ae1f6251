#include "sw/host/containers/scratch.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

enum {
    CHUNK_BYTES = 65536,
    GZIP_OR_ZLIB = MAX_WBITS + 32
};

static const char *folder(void) {
    const char *chosen = getenv("TMPDIR");
    return chosen && *chosen ? chosen : "/tmp";
}

static bool no_copy(struct error *error) {
    return fail(error, "cannot keep a copy in %s: %s; TMPDIR names another folder", folder(),
                strerror(errno));
}

bool scratch_open(int *scratch, struct error *error) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/subnyq-XXXXXX", folder());
    *scratch = mkostemp(path, O_CLOEXEC);
    if (*scratch < 0) {
        return no_copy(error);
    }
    unlink(path);
    return true;
}

bool scratch_write(int scratch, const void *bytes, size_t count, struct error *error) {
    for (size_t done = 0; done < count;) {
        ssize_t written = write(scratch, (const char *)bytes + done, count - done);
        if (written < 0) {
            return no_copy(error);
        }
        done += (size_t)written;
    }
    return true;
}

bool scratch_copy(int scratch, int from, size_t count, struct error *error) {
    char bytes[CHUNK_BYTES];
    for (ssize_t got = 1; got > 0 && count > 0; count -= (size_t)got) {
        got = read(from, bytes, count < sizeof bytes ? count : sizeof bytes);
        if (got < 0) {
            return fail(error, "%s", strerror(errno));
        }
        if (!scratch_write(scratch, bytes, (size_t)got, error)) {
            return false;
        }
    }
    return true;
}

static bool inflate_all(z_stream *stream, int scratch, int from, off_t *offset,
                        struct error *error) {
    unsigned char packed[CHUNK_BYTES], plain[CHUNK_BYTES];
    for (int status = Z_OK; status != Z_STREAM_END;) {
        if (stream->avail_in == 0) {
            ssize_t got = pread(from, packed, sizeof packed, *offset);
            if (got < 0) {
                return fail(error, "%s", strerror(errno));
            }
            stream->next_in = packed;
            stream->avail_in = (unsigned)got;
            *offset += got;
        }
        stream->next_out = plain;
        stream->avail_out = sizeof plain;
        status = inflate(stream, Z_NO_FLUSH);
        if (status == Z_BUF_ERROR) {
            return fail(error, "the compressed data is cut short");
        }
        if (status != Z_OK && status != Z_STREAM_END) {
            return fail(error, "the compressed data is damaged: %s",
                        stream->msg ? stream->msg : zError(status));
        }
        if (!scratch_write(scratch, plain, sizeof plain - stream->avail_out, error)) {
            return false;
        }
    }
    *offset -= stream->avail_in;
    return true;
}

bool scratch_inflate(int scratch, int from, off_t *offset, struct error *error) {
    z_stream stream = {0};
    if (inflateInit2(&stream, GZIP_OR_ZLIB) != Z_OK) {
        return fail(error, "out of memory");
    }
    bool inflated = inflate_all(&stream, scratch, from, offset, error);
    inflateEnd(&stream);
    return inflated;
}

off_t file_size(int file) {
    struct stat status;
    return fstat(file, &status) == 0 ? status.st_size : 0;
}
