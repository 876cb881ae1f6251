#include "sw/host/scope/job.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "sw/client/text.h"

static void close_file(int *file) {
    if (*file >= 0) {
        close(*file);
    }
    *file = -1;
}

void job_unplug(struct job *job) {
    close_file(&job->terminal);
    close_file(&job->held);
}

/* The far end is held open, so that the terminal does not hang up before the command opens it. */
static bool open_terminal(struct job *job) {
    const int flags = O_RDWR | O_NOCTTY | O_CLOEXEC | O_NONBLOCK;
    job->terminal = posix_openpt(flags);
    if (job->terminal >= 0 && unlockpt(job->terminal) == 0 &&
        ptsname_r(job->terminal, job->port, sizeof job->port) == 0) {
        job->held = open(job->port, flags);
    }
    return job->held >= 0;
}

/* Returns 0, or the number of the error. */
static int spawn(struct job *job, const struct order *order, int output) {
    const char *words[ORDER_MOST_VALUES + 9] = {"subnyq", order->command, "--port", job->port};
    size_t count = 4;
    for (const char *word = NULL; (word = order_next_word(order, word));) {
        words[count++] = word;
    }
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_adddup2(&files, output, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&files, output, STDERR_FILENO);
    int failure =
        posix_spawn(&job->process, "/proc/self/exe", &files, NULL, (char *const *)words, environ);
    posix_spawn_file_actions_destroy(&files);
    return failure;
}

bool job_start(struct job *job, const struct order *order, struct error *error) {
    memset(job, 0, offsetof(struct job, queue));
    int ends[2] = {-1, -1};
    job->held = -1;
    bool ready = open_terminal(job) && pipe2(ends, O_CLOEXEC) == 0 &&
                 fcntl(ends[0], F_SETFL, O_NONBLOCK) == 0;
    int failure = ready ? spawn(job, order, ends[1]) : errno;
    job->pipe = ends[0];
    close_file(&ends[1]);
    if (failure) {
        job->process = 0;
        job_unplug(job);
        close_file(&job->pipe);
        return fail(error, "cannot run `subnyq %s`: %s", order->command, strerror(failure));
    }
    return true;
}

/* Like a USB bridge, this drops what there is no room for; the command counts the damage. */
void job_overhear(struct job *job, const uint8_t *bytes, size_t count) {
    if (job->process && job->is_listening && job->queued - job->sent + count <= JOB_QUEUE_BYTES) {
        for (size_t i = 0; i < count; i++) {
            job->queue[job->queued++ % JOB_QUEUE_BYTES] = bytes[i];
        }
    }
}

/* Raw rows serve a command that asks for plain ones, and keep the page's figure alive. */
static bool pass_request(struct frame request, struct client *client, struct error *error) {
    const struct transport *board = &client->transport;
    struct stream_request stream;
    if (request.type == REQUEST_INFO) {
        client_overhear_info(client, request.sequence);
    }
    if (request.type == REQUEST_STREAM && frame_unpack(&request, &stream, sizeof stream) &&
        stream.mode == STREAM_ROWS) {
        stream.mode = STREAM_RAW_ROWS;
        memcpy(request.payload, &stream, sizeof stream);
    }
    frame_seal(&request);
    return board->send(board->self, (const uint8_t *)&request, frame_size(&request), error);
}

static bool pass_requests(struct job *job, struct client *client, struct error *error) {
    uint8_t bytes[REQUEST_MAX_BYTES];
    ssize_t count = read(job->terminal, bytes, sizeof bytes);
    for (ssize_t taken = 0;;) {
        enum frame_search result = frame_receiver_search(&job->requests);
        if (result == FRAME_FOUND) {
            job->is_listening = true;
            if (!pass_request(*frame_received(&job->requests), client, error)) {
                return false;
            }
        } else if (result == FRAME_NEEDS_BYTES) {
            if (taken >= count) {
                return true;
            }
            taken +=
                (ssize_t)frame_receiver_add(&job->requests, bytes + taken, (size_t)(count - taken));
        }
    }
}

bool job_relay(struct job *job, struct client *client, struct error *error) {
    size_t place = job->sent % JOB_QUEUE_BYTES, waiting = job->queued - job->sent;
    if (waiting) {
        size_t to_end = JOB_QUEUE_BYTES - place;
        ssize_t sent =
            write(job->terminal, job->queue + place, waiting < to_end ? waiting : to_end);
        job->sent += sent > 0 ? (size_t)sent : 0;
    }
    return pass_requests(job, client, error);
}

void job_interrupt(const struct job *job) {
    if (job->process) {
        kill(job->process, SIGTERM);
    }
}

static void collect_output(struct job *job) {
    char text[512];
    for (ssize_t count; (count = read(job->pipe, text, sizeof text)) > 0;) {
        text_append(job->output, sizeof job->output, "", "%.*s", (int)count, text);
    }
}

static void rename_port(struct job *job, const char *board_port) {
    char *found = strstr(job->output, job->port);
    if (found) {
        char rest[JOB_OUTPUT_BYTES];
        snprintf(rest, sizeof rest, "%s", found + strlen(job->port));
        snprintf(found, sizeof job->output - (size_t)(found - job->output), "%s%s", board_port,
                 rest);
    }
}

bool job_runs(struct job *job, const char *board_port) {
    int status = -1;
    bool runs = waitpid(job->process, &status, WNOHANG) == 0;
    collect_output(job);
    if (!runs) {
        job->process = 0;
        job->status = WIFEXITED(status) ? WEXITSTATUS(status) : EXIT_FAILED;
        job_unplug(job);
        close_file(&job->pipe);
        rename_port(job, board_port);
    }
    return runs;
}
