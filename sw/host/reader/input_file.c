#include "sw/host/reader/input_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sw/host/containers/scratch.h"

static bool has_gzip_at(int file, off_t offset) {
    char magic[3];
    return pread(file, magic, sizeof magic, offset) == sizeof magic &&
           memcmp(magic, "\x1f\x8b\x08", sizeof magic) == 0;
}

/* Files that were joined by `cat` are one. Zeros may pad the end, as on tape. */
static bool gunzip(int scratch, int file, struct error *error) {
    off_t offset = 0;
    while (has_gzip_at(file, offset)) {
        if (!scratch_inflate(scratch, file, &offset, error)) {
            return fail_within(error, "gzip");
        }
    }
    char next = 0;
    while (next == 0 && pread(file, &next, 1, offset++) == 1) {
    }
    return next == 0 || fail(error, "gzip: something else follows the compressed data");
}

static bool drain(int scratch, int pipe, struct error *error) {
    return scratch_copy(scratch, pipe, SIZE_MAX, error);
}

/* Closes `*file`, and puts what `fill` makes of it in its place. */
static bool replace(int *file, bool (*fill)(int scratch, int file, struct error *error),
                    struct error *error) {
    int scratch;
    if (!scratch_open(&scratch, error)) {
        return false;
    }
    bool filled = fill(scratch, *file, error);
    close(*file);
    *file = scratch;
    return filled;
}

bool input_file_open(const char *path, int *file, struct error *error) {
    struct stat status;
    *file = strcmp(path, "-") == 0 ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
    if (*file < 0 || fstat(*file, &status) != 0) {
        return fail(error, "%s", strerror(errno));
    }
    bool is_seekable =
        S_ISREG(status.st_mode) || (S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode)
                                        ? replace(file, drain, error)
                                        : fail(error, "this is a %s, not a file",
                                               S_ISDIR(status.st_mode) ? "directory" : "device"));
    if (is_seekable && (!has_gzip_at(*file, 0) || replace(file, gunzip, error))) {
        return true;
    }
    close(*file);
    return false;
}
