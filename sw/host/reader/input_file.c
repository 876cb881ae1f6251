#include "sw/host/reader/input_file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool copy_all(int from, int to) {
    char bytes[65536];
    for (ssize_t count; (count = read(from, bytes, sizeof bytes)) != 0;) {
        for (ssize_t done = 0, written = 0; done != count; done += written) {
            written = count < 0 ? -1 : write(to, bytes + done, (size_t)(count - done));
            if (written < 0) {
                return false;
            }
        }
    }
    return true;
}

static bool spool(int pipe, int *file, struct error *error) {
    const char *folder = getenv("TMPDIR");
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/subnyq-XXXXXX", folder && *folder ? folder : "/tmp");
    *file = mkostemp(path, O_CLOEXEC);
    if (*file >= 0 && unlink(path) == 0 && copy_all(pipe, *file)) {
        return true;
    }
    fail(error, "cannot copy the stream to %s: %s", path, strerror(errno));
    if (*file >= 0) {
        close(*file);
    }
    return false;
}

bool input_file_open(const char *path, int *file, struct error *error) {
    struct stat status;
    int opened = strcmp(path, "-") == 0 ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
    if (opened < 0 || fstat(opened, &status) != 0) {
        return fail(error, "%s", strerror(errno));
    }
    if (S_ISREG(status.st_mode)) {
        *file = opened;
        return true;
    }
    bool copied = S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode)
                      ? spool(opened, file, error)
                      : fail(error, "this is a %s, not a file",
                             S_ISDIR(status.st_mode) ? "directory" : "device");
    close(opened);
    return copied;
}
