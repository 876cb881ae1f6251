#include "sw/host/scope/session.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sw/host/host_clock.h"
#include "sw/host/link/interrupt.h"

static const double POLL_S = 0.02, RELAY_S = 0.002;
static const double ASK_EVERY_S = 0.3, SILENCE_S = 1;
static const double STOP_PATIENCE_S = 10; /* for a job, once the scope has been told to end */

struct session {
    struct live *live;
    struct desk *desk;
    struct transport board; /* the client's own, which the session taps */
    uint32_t hellos;
    double ask_at;   /* on the board's clock, as view.time */
    double heard_at; /* of the latest row or answer, by host_clock() */
    bool must_ask;
    struct job job;
};

static bool tap_send(void *self, const uint8_t *bytes, size_t count, struct error *error) {
    const struct transport *board = &((struct session *)self)->board;
    return board->send(board->self, bytes, count, error);
}

static bool tap_receive(void *self, uint8_t *bytes, size_t capacity, size_t *count,
                        double timeout_s, struct error *error) {
    struct session *session = self;
    if (!session->board.receive(session->board.self, bytes, capacity, count, timeout_s, error)) {
        return false;
    }
    job_overhear(&session->job, bytes, *count);
    return true;
}

static double tap_now(void *self) {
    const struct transport *board = &((struct session *)self)->board;
    return board->now(board->self);
}

static bool take_row(void *self, const struct streamed_row *row, struct error *error) {
    (void)error;
    struct session *session = self;
    struct news *news = desk_lock(session->desk);
    view_add_row(&news->view, row);
    if (row->flags & FLAG_PRESET) {
        *news->notice = '\0';
    }
    session->must_ask |= row->flags & FLAG_PRESET || news->view.time >= session->ask_at;
    session->heard_at = news->view.row_at;
    desk_unlock(session->desk);
    return true;
}

/* Says whether the board has restarted, which shows by its greeting or, where that was missed, by
 * the count of samples. */
static bool report_info(struct session *session, struct news *news) {
    const struct client *client = &session->live->client;
    bool restarted =
        client->hellos != session->hellos || client->info.samples < news->view.info.samples;
    if (restarted) {
        snprintf(news->notice, sizeof news->notice,
                 "The board restarted. Its count began afresh, and settings that were not saved "
                 "are gone. Zero or home the axis.");
        view_break(&news->view);
    }
    news->view.info = client->info;
    news->view.info_at = host_clock();
    session->hellos = client->hellos;
    return restarted;
}

static bool ask_board(struct session *session, struct error *error) {
    struct live *live = session->live;
    struct client *client = &live->client;
    if (!client_get_settings(client, &live->settings, error) || !client_get_info(client, error)) {
        return false;
    }
    struct news *news = desk_lock(session->desk);
    bool restarted = report_info(session, news);
    news->view.settings = live->settings;
    *news->trouble = '\0';
    session->ask_at = news->view.time + ASK_EVERY_S;
    session->heard_at = news->view.info_at;
    session->must_ask = false;
    desk_unlock(session->desk);
    return !restarted || fail(error, "the board restarted");
}

/* What the command has asked the board, the page learns too. */
static void report_overheard(struct session *session) {
    struct news *news = desk_lock(session->desk);
    if (session->live->client.info.samples != news->view.info.samples) {
        report_info(session, news);
    }
    desk_unlock(session->desk);
}

/* A command may have paused the stream, or changed what its rows mean. */
static bool resume_stream(struct session *session, struct error *error) {
    if (!ask_board(session, error) ||
        !live_stream(session->live, STREAM_RAW_ROWS, 1,
                     (struct listener){.self = session, .row = take_row}, error)) {
        return false;
    }
    view_break(&desk_lock(session->desk)->view);
    desk_unlock(session->desk);
    return true;
}

static void report_output(struct desk *desk, const char *output) {
    struct entry *entry = news_entry(desk_lock(desk), 0);
    snprintf(entry->output, sizeof entry->output, "%s", output);
    desk_unlock(desk);
}

static void report_end(struct desk *desk, const struct order *order, const char *output,
                       int status) {
    bool has_file = access(order->path, F_OK) == 0;
    report_output(desk, output);
    struct entry *entry = news_entry(desk_lock(desk), 0);
    entry->has_ended = true;
    entry->has_file = has_file;
    entry->status = status;
    desk_unlock(desk);
}

/* The session itself asks the board nothing meanwhile: it takes one request at a time. */
static bool follow_job(struct session *session, struct error *error) {
    struct job *job = &session->job;
    struct client *client = &session->live->client;
    bool is_linked = true;
    double deadline = INFINITY;
    while (job_runs(job, session->live->serial.path)) {
        report_output(session->desk, job->output);
        if (interrupted() && isinf(deadline)) {
            deadline = host_clock() + STOP_PATIENCE_S;
            job_interrupt(job);
        } else if (desk_take_stop(session->desk)) {
            job_interrupt(job);
        }
        is_linked =
            is_linked && job_relay(job, client, error) && client_poll(client, RELAY_S, error);
        report_overheard(session);
        if (!is_linked || host_clock() > deadline) {
            job_unplug(job);
            usleep((useconds_t)(POLL_S * 1e6));
        }
    }
    return is_linked;
}

static bool carry_out(struct session *session, const struct order *order, struct error *error) {
    struct job *job = &session->job;
    if (!job_start(job, order, error)) {
        report_end(session->desk, order, error->message, EXIT_FAILED);
        return true;
    }
    /* The order ends last, so that whoever sees it ended also sees what it did. */
    bool is_linked = follow_job(session, error) && resume_stream(session, error);
    report_end(session->desk, order, job->output, job->status);
    return is_linked;
}

/* Answers share the link with the rows. So questions go by the board's clock, of which a simulated
 * board has far less. */
static bool is_time_to_ask(const struct session *session) {
    return session->must_ask || session->live->client.hellos != session->hellos ||
           host_clock() > session->heard_at + SILENCE_S;
}

static void count_missing_rows(struct session *session) {
    struct client *client = &session->live->client;
    if (client->lost_rows) {
        desk_lock(session->desk)->missing_rows += client->lost_rows;
        desk_unlock(session->desk);
        client->lost_rows = 0;
    }
}

static bool watch(struct session *session, struct error *error) {
    struct order order;
    while (!interrupted()) {
        if (!client_poll(&session->live->client, POLL_S, error) ||
            (desk_take_order(session->desk, &order) && !carry_out(session, &order, error)) ||
            (is_time_to_ask(session) && !ask_board(session, error))) {
            return false;
        }
        count_missing_rows(session);
    }
    return true;
}

bool session_run(struct live *live, struct desk *desk, struct error *error) {
    struct session *session = calloc(1, sizeof *session);
    if (!session) {
        return fail(error, "out of memory");
    }
    struct client *client = &live->client;
    session->live = live;
    session->desk = desk;
    session->board = client->transport;
    session->hellos = client->hellos;
    client->transport = (struct transport){session, tap_send, tap_receive, tap_now};
    bool done = resume_stream(session, error) && watch(session, error);
    if (done) {
        live_stop_stream(live);
    }
    client->listener = (struct listener){0};
    client->transport = session->board;
    free(session);
    return done;
}

void session_report_trouble(struct desk *desk, const struct error *trouble) {
    struct news *news = desk_lock(desk);
    snprintf(news->trouble, sizeof news->trouble, "%s", trouble->message);
    if (!*news->notice) {
        snprintf(news->notice, sizeof news->notice,
                 "Contact with the board was broken for a while. If it restarted meanwhile, its "
                 "count began afresh.");
    }
    view_break(&news->view);
    desk_unlock(desk);
    struct order order;
    if (desk_take_order(desk, &order)) {
        report_end(desk, &order, trouble->message, EXIT_FAILED);
    }
}
