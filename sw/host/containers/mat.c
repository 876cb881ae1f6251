/* Shields the command from libmatio. That library reads a short file without complaint, inflates a
 * variable afresh for each part of it, and may crash on a damaged one. So the outer frames are
 * checked and inflated here, and the library runs in a process of its own. */
#include "sw/host/containers/mat.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "sw/host/containers/mat_variables.h"
#include "sw/host/containers/scratch.h"

enum {
    HEADER_BYTES = 128,
    TAG_BYTES = 8,
    TAG_MATRIX = 14,
    TAG_COMPRESSED = 15,
    BEST_COMPRESSION = 1100, /* of deflate */
};

enum version {
    NOT_MAT,
    VERSION_4,
    VERSION_5, /* which MATLAB's -v6 and -v7 write too */
    VERSION_7_3,
};

static bool read_words(int file, off_t offset, bool is_swapped, uint32_t *words, size_t count) {
    if (pread(file, words, count * sizeof *words, offset) != (ssize_t)(count * sizeof *words)) {
        return false;
    }
    for (size_t i = 0; is_swapped && i < count; i++) {
        words[i] = __builtin_bswap32(words[i]);
    }
    return true;
}

/* The size of the version 4 variable at `offset`, or 0. There is no magic number, but a header of
 * five words: type, rows, columns, whether it is complex, and the length of the name. */
static double size_in_version_4(int file, off_t offset) {
    static const int value_bytes[] = {8, 4, 4, 2, 2, 1};
    for (unsigned is_swapped = 0; is_swapped < 2; is_swapped++) {
        uint32_t word[5];
        char name[65];
        if (read_words(file, offset, is_swapped, word, 5) && word[0] / 100 == 10 * is_swapped &&
            word[0] / 10 % 10 < 6 && word[0] % 10 < 3 && word[3] < 2 && word[4] > 1 &&
            word[4] <= sizeof name && pread(file, name, word[4], offset + 20) == word[4] &&
            *name >= 'A' && name[word[4] - 1] == '\0') {
            return 20 + word[4] +
                   (double)word[1] * word[2] * (1 + word[3]) * value_bytes[word[0] / 10 % 10];
        }
    }
    return 0;
}

static enum version version_of(int file, bool *is_swapped) {
    char header[HEADER_BYTES] = "";
    const char *end = header + HEADER_BYTES - 4;
    bool is_whole = pread(file, header, sizeof header, 0) == sizeof header;
    *is_swapped = end[2] == 'M';
    if (is_whole && (!memcmp(end, "\0\1IM", 4) || !memcmp(end, "\1\0MI", 4))) {
        return VERSION_5;
    }
    if (is_whole && (!memcmp(end, "\0\2IM", 4) || !memcmp(end, "\2\0MI", 4))) {
        return VERSION_7_3;
    }
    return size_in_version_4(file, 0) > 0 ? VERSION_4 : NOT_MAT;
}

bool is_mat_file(int file) {
    bool is_swapped;
    return version_of(file, &is_swapped) != NOT_MAT;
}

static bool damaged(size_t variable, struct error *error) {
    return fail(error, "this MATLAB file is cut short or damaged, in variable %zu", variable);
}

static bool check_version_4(int file, size_t *variables, struct error *error) {
    for (off_t offset = 0, end = file_size(file); offset < end;) {
        double size = size_in_version_4(file, offset);
        ++*variables;
        if (size == 0 || size > (double)(end - offset)) {
            return damaged(*variables, error);
        }
        offset += (off_t)size;
    }
    return true;
}

/* A compressed variable inflates to a plain one, tag and all. */
static bool inflate_version_5(int file, bool is_swapped, int plain, size_t *variables,
                              struct error *error) {
    lseek(file, 0, SEEK_SET);
    bool copied = scratch_copy(plain, file, HEADER_BYTES, error);
    for (off_t offset = HEADER_BYTES, end = file_size(file); copied && offset < end;) {
        uint32_t tag[2];
        ++*variables;
        if (!read_words(file, offset, is_swapped, tag, 2) || tag[1] > end - offset - TAG_BYTES ||
            (tag[0] != TAG_MATRIX && tag[0] != TAG_COMPRESSED)) {
            return damaged(*variables, error);
        }
        off_t stream = lseek(file, offset, SEEK_SET) + TAG_BYTES, start = file_size(plain);
        offset = stream + tag[1];
        copied = tag[0] == TAG_MATRIX ? scratch_copy(plain, file, TAG_BYTES + (size_t)tag[1], error)
                                      : scratch_inflate(plain, file, &stream, error);
        if (copied && (stream > offset || !read_words(plain, start, is_swapped, tag, 2) ||
                       tag[1] != file_size(plain) - start - TAG_BYTES)) {
            return damaged(*variables, error);
        }
    }
    return copied;
}

/* A damaged file must not make the library run or grow without end. */
static void confine(off_t size) {
    const rlim_t seconds = 5 + (rlim_t)size / 100000, more_bytes = 1 << 30;
    char pages[32] = "";
    int usage = open("/proc/self/statm", O_RDONLY);
    if (usage >= 0 && read(usage, pages, sizeof pages - 1) > 0) {
        rlim_t bytes = strtoul(pages, NULL, 10) * (rlim_t)getpagesize() + more_bytes;
        setrlimit(RLIMIT_AS, &(struct rlimit){bytes, bytes});
    }
    setrlimit(RLIMIT_CPU, &(struct rlimit){seconds, seconds});
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    int nowhere = open("/dev/null", O_WRONLY);
    if (nowhere >= 0) {
        dup2(nowhere, STDOUT_FILENO);
        dup2(nowhere, STDERR_FILENO);
    }
}

static bool copy_apart(struct table *table, const struct mat_copy *copy, struct error *error) {
    struct outcome {
        struct table table;
        struct error error;
        bool is_copied;
    } *outcome =
        mmap(NULL, sizeof *outcome, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (outcome == MAP_FAILED) {
        return fail(error, "out of memory");
    }
    fail(&outcome->error, "this MATLAB file is damaged: libmatio did not get through it");
    pid_t child = fork();
    if (child == 0) {
        confine(file_size(copy->file));
        outcome->is_copied = mat_variables_copy(&outcome->table, copy, &outcome->error);
        _exit(0);
    }
    if (child < 0) {
        fail(&outcome->error, "cannot start a process for libmatio: %s", strerror(errno));
    }
    while (child > 0 && waitpid(child, NULL, 0) < 0 && errno == EINTR) {
    }
    bool is_copied = outcome->is_copied;
    if (is_copied) {
        *table = outcome->table;
    } else {
        *error = outcome->error;
    }
    munmap(outcome, sizeof *outcome);
    return is_copied;
}

static bool copy_version_5(struct table *table, struct mat_copy copy, bool is_swapped,
                           struct error *error) {
    int packed = copy.file;
    if (!scratch_open(&copy.file, error)) {
        return false;
    }
    bool copied = inflate_version_5(packed, is_swapped, copy.file, &copy.variables, error);
    copy.most_values = (uint64_t)file_size(copy.file);
    copied = copied && copy_apart(table, &copy, error);
    close(copy.file);
    return copied;
}

static bool copy_version_7_3(struct table *table, struct mat_copy copy, struct error *error) {
    struct stat status;
    if (fstat(copy.file, &status) != 0 || status.st_nlink == 0) {
        return fail(error, "a MATLAB file of version 7.3 cannot be read from a pipe or from gzip; "
                           "give the file itself");
    }
    copy.variables = 1;
    copy.most_values *= BEST_COMPRESSION;
    return copy_apart(table, &copy, error);
}

bool mat_unpack(struct table *table, int file, int scratch, struct error *error) {
    bool is_swapped;
    enum version version = version_of(file, &is_swapped);
    struct mat_copy copy = {file, scratch, .most_values = (uint64_t)file_size(file)};
    bool copied = version == VERSION_7_3 ? copy_version_7_3(table, copy, error)
                  : version == VERSION_5 ? copy_version_5(table, copy, is_swapped, error)
                                         : check_version_4(file, &copy.variables, error) &&
                                               copy_apart(table, &copy, error);
    snprintf(table->format, sizeof table->format, "MATLAB, version %s",
             version == VERSION_7_3 ? "7.3"
             : version == VERSION_5 ? "5 to 7"
                                    : "4");
    return copied &&
           (table->column_count > 0 ||
            fail(error, "this MATLAB file holds no vector of numbers; an object such as a table or "
                        "a timeseries cannot be read, so save its columns as variables"));
}
