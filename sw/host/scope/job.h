/* Runs an order as the real command, in a process of its own. Its --port is a pseudo-terminal that
 * is relayed to the board. So the page gets the command line's own checks and messages, and the
 * scope still sees every row meanwhile. */
#ifndef HOST_SCOPE_JOB_H
#define HOST_SCOPE_JOB_H

#include <sys/types.h>

#include "sw/client/client.h"
#include "sw/host/scope/order.h"

enum {
    JOB_OUTPUT_BYTES = 4096,
    JOB_QUEUE_BYTES = 1 << 21, /* seven seconds of a full link, for a slow disk */
};

struct job {
    pid_t process; /* 0 when none runs */
    int status;    /* how the latest ended: its exit status, or EXIT_FAILED after a signal */
    char output[JOB_OUTPUT_BYTES];

    int terminal, held, pipe;
    char port[64];
    bool is_listening; /* it has sent a request */
    struct frame_receiver requests;
    size_t sent, queued; /* bytes from the board, counted from the job's start */
    uint8_t queue[JOB_QUEUE_BYTES];
};

bool job_start(struct job *job, const struct order *order, struct error *error);

/* Takes all that comes from the board. Does nothing unless a job runs. */
void job_overhear(struct job *job, const uint8_t *bytes, size_t count);

/* Passes bytes both ways without waiting, and lets the client overhear the board's state. Fails if
 * the board cannot be written to. */
bool job_relay(struct job *job, struct client *client, struct error *error);

/* As Ctrl-C would. */
void job_interrupt(const struct job *job);

/* Shows the command that the board has gone, so that it keeps what it has and ends. */
void job_unplug(struct job *job);

/* Collects the output so far, which names `board_port` in place of the pseudo-terminal. Returns
 * false once the command has ended. */
bool job_runs(struct job *job, const char *board_port);

#endif
