#include "sw/host/files/output.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sw/host/count.h"

static struct output *volatile unfinished;

static void discard_and_die(int signal_number) {
    for (struct output *output = unfinished; output; output = output->earlier) {
        unlink(output->path);
    }
    raise(signal_number);
}

static void remember(struct output *output) {
    static const int signals[] = {SIGINT, SIGTERM, SIGHUP, SIGPIPE};
    output->earlier = unfinished;
    unfinished = output;
    for (size_t i = 0; i < COUNT(signals); i++) {
        struct sigaction action;
        if (sigaction(signals[i], NULL, &action) == 0 && action.sa_handler == SIG_DFL) {
            action.sa_handler = discard_and_die;
            action.sa_flags = (int)SA_RESETHAND;
            sigaction(signals[i], &action, NULL);
        }
    }
}

static void forget(struct output *output) {
    struct output *volatile *link = &unfinished;
    while (*link && *link != output) {
        link = &(*link)->earlier;
    }
    if (*link) {
        *link = output->earlier;
    }
}

static bool cannot_write(struct output *output, struct error *error) {
    output->reader_left |= errno == EPIPE;
    return fail(error, "cannot write %s: %s", output->name, strerror(errno));
}

static int folder_length(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash - path) + 1 : 0;
}

/* The first `length` characters of `folder`, then `name`. */
static bool join(char path[PATH_MAX], const char *folder, int length, const char *name) {
    char joined[PATH_MAX];
    if (snprintf(joined, sizeof joined, "%.*s%s", length, folder, name) >= PATH_MAX) {
        errno = ENAMETOOLONG;
        return false;
    }
    memcpy(path, joined, PATH_MAX);
    return true;
}

/* Unlike realpath(), this also follows a link to a file that does not exist yet. */
static bool follow_links(char path[PATH_MAX]) {
    for (int hops = 0; hops < 40; hops++) {
        char link[PATH_MAX] = "";
        if (readlink(path, link, sizeof link - 1) < 0) {
            return errno == EINVAL || errno == ENOENT;
        }
        if (!join(path, path, link[0] == '/' ? 0 : folder_length(path), link)) {
            return false;
        }
    }
    errno = ELOOP;
    return false;
}

static int open_beside(struct output *output, const char *path, const struct stat *existing) {
    if (!join(output->target, "", 0, path) || !follow_links(output->target) ||
        (existing && access(path, W_OK) != 0) ||
        !join(output->path, output->target, folder_length(output->target), "subnyq-XXXXXX")) {
        return -1;
    }
    int file = mkostemp(output->path, O_CLOEXEC);
    if (file >= 0) {
        mode_t mask = umask(0);
        umask(mask);
        fchmod(file, existing ? existing->st_mode & 0777 : 0666 & ~mask);
        remember(output);
    }
    return file;
}

static bool is_open_as(int file, const struct stat *named) {
    struct stat opened;
    return fstat(file, &opened) == 0 && opened.st_dev == named->st_dev &&
           opened.st_ino == named->st_ino;
}

static int open_file(struct output *output, const char *path) {
    struct stat existing;
    if (stat(path, &existing) != 0) {
        return *path ? open_beside(output, path, NULL) : -1;
    }
    if (!join(output->path, "", 0, path)) {
        return -1;
    }
    for (int file = STDOUT_FILENO; file <= STDERR_FILENO; file++) {
        if (is_open_as(file, &existing)) {
            return fcntl(file, F_DUPFD_CLOEXEC, 0);
        }
    }
    bool is_descriptor = strncmp(path, "/dev/fd/", 8) == 0 || strncmp(path, "/proc/", 6) == 0;
    return S_ISREG(existing.st_mode) && !is_descriptor
               ? open_beside(output, path, &existing)
               : open(path, O_WRONLY | O_APPEND | O_NOCTTY | O_CLOEXEC);
}

bool names_wav(const char *path) {
    const char *ending = path ? strrchr(path, '.') : NULL;
    return ending && strcasecmp(ending, ".wav") == 0;
}

bool output_open(struct output *output, const char *path, struct error *error) {
    bool is_standard = !path || strcmp(path, "-") == 0;
    *output =
        (struct output){.name = is_standard ? "standard output" : path, .path = "/dev/stdout"};
    int file = is_standard ? fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0) : open_file(output, path);
    output->stream = file < 0 ? NULL : fdopen(file, "w");
    return output->stream || cannot_write(output, error);
}

bool output_check(struct output *output, struct error *error) {
    return !ferror(output->stream) || cannot_write(output, error);
}

static bool close_stream(struct output *output) {
    bool closed = fclose(output->stream) == 0;
    output->stream = NULL;
    forget(output);
    return closed;
}

bool output_commit(struct output *output, struct error *error) {
    if (fflush(output->stream) != 0 || ferror(output->stream)) {
        cannot_write(output, error);
        output_discard(output);
        return false;
    }
    if (close_stream(output) && (!*output->target || rename(output->path, output->target) == 0)) {
        return true;
    }
    cannot_write(output, error);
    if (*output->target) {
        unlink(output->path);
    }
    return false;
}

void output_discard(struct output *output) {
    if (output->stream) {
        close_stream(output);
        if (*output->target) {
            unlink(output->path);
        }
    }
}

/* Returns the length that is left. */
static off_t cut_back(const char *path, bool to_whole_lines) {
    int file = open(path, O_RDWR | O_CLOEXEC);
    if (file < 0) {
        return 0;
    }
    off_t length = lseek(file, 0, SEEK_END);
    char last;
    while (to_whole_lines && length > 0 && pread(file, &last, 1, length - 1) == 1 && last != '\n') {
        length--;
    }
    length = ftruncate(file, length) == 0 ? length : 0;
    close(file);
    return length;
}

void output_salvage(struct output *output, bool is_text, struct error *error) {
    if (!output->stream || !*output->target) {
        output_discard(output);
        return;
    }
    close_stream(output);
    if (cut_back(output->path, is_text) <= 0) {
        unlink(output->path);
        return;
    }
    char name[PATH_MAX + 32];
    snprintf(name, sizeof name, "%s", output->target);
    for (int number = 1; access(name, F_OK) == 0; number++) {
        snprintf(name, sizeof name, "%s.partial%d", output->target, number);
    }
    struct error cause = *error;
    fail(error, "%s; what was written is in %s", cause.message,
         rename(output->path, name) == 0 ? name : output->path);
    error->status = cause.status;
}
