/* subnyq.Board: the commands that take --port, cut into calls that wait only a short while. */
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sw/client/text.h"
#include "sw/host/cli/bandwidth.h"
#include "sw/host/link/homing.h"
#include "sw/host/link/live.h"
#include "sw/host/link/row_log.h"
#include "sw/python/native/call.h"
#include "sw/python/native/columns.h"

static const double POLL_S = 0.05;

struct board {
    struct row_log log; /* first, since the listener's functions take it for `self` */
    struct live live;
    struct arguments arguments; /* of the present call */
    struct homing homing;
    char *port;
    bool is_streaming, is_complete;
    struct result *rows;
    size_t row_count, row_capacity;
};

static void free_board(struct board *board) {
    free(board->rows);
    free(board->port);
    free(board);
}

static bool open_board(const char *const *words, struct board **opened, struct error *error) {
    struct board *board = calloc(1, sizeof *board);
    if (!board) {
        return fail(error, "out of memory");
    }
    static const struct command command = {.name = "Board", .options = {port_options}};
    if (!arguments_of(&board->arguments, &command, words, error) ||
        !live_open(&board->live, &board->arguments, error)) {
        free_board(board);
        return false;
    }
    /* Later messages name the port, and Python's text of it lasts only for this call. */
    board->port = strdup(board->live.serial.path);
    board->live.serial.path = board->port ? board->port : "the port";
    *opened = board;
    return true;
}

EXPORTED bool binding_board_open(struct call *call, const char *const *words,
                                 struct board **board) {
    call_begin(call);
    return call_end(call, open_board(words, board, &call->error));
}

EXPORTED void binding_board_close(struct board *board) {
    if (board) {
        live_close(&board->live);
        free_board(board);
    }
}

/* The board may have restarted, or calibrated itself, since the last call. */
static bool refresh(struct board *board, struct error *error) {
    struct live *live = &board->live;
    struct settings settings;
    if (!client_get_info(&live->client, error) ||
        !client_get_settings(&live->client, &settings, error)) {
        return false;
    }
    live->settings = settings;
    live->scale = scale_of(&settings);
    return true;
}

/* As lines of "name=value". */
EXPORTED bool binding_board_settings(struct call *call, struct board *board, char *text,
                                     size_t size) {
    call_begin(call);
    bool is_done = refresh(board, &call->error);
    for (enum setting setting = 0; is_done && setting < SETTING_COUNT; setting++) {
        const char *name = setting_name(setting);
        text_append(text, size, "", "%s=%s\n", name, live_setting_text(&board->live, name).text);
    }
    return call_end(call, is_done);
}

EXPORTED bool binding_board_rate(struct call *call, struct board *board, double *hertz) {
    call_begin(call);
    const struct board_info *info = &board->live.client.info;
    bool is_done = client_get_info(&board->live.client, &call->error);
    *hertz = (double)info->clock_hz / info->period_ticks;
    return call_end(call, is_done);
}

EXPORTED bool binding_board_set(struct call *call, struct board *board, const char *const *words) {
    call_begin(call);
    struct assignment assignments[MAX_GIVEN_OPTIONS];
    static const struct command command = {.name = "set", .takes_setting = takes_every_setting};
    return call_end(call, arguments_of(&board->arguments, &command, words, &call->error) &&
                              refresh(board, &call->error) &&
                              live_assign(&board->live, assignments,
                                          option_assignments(&board->arguments, assignments), "--",
                                          &call->error));
}

EXPORTED bool binding_board_save(struct call *call, struct board *board) {
    call_begin(call);
    return call_end(call, client_request(&board->live.client, REQUEST_SAVE, NULL, 0, &call->error));
}

EXPORTED bool binding_board_read(struct call *call, struct board *board, struct columns *columns) {
    call_begin(call);
    const struct board_info *info = &board->live.client.info;
    return call_end(
        call,
        refresh(board, &call->error) &&
            columns_add(columns, &(struct result){.position = info->position, .flags = info->flags},
                        1, board->live.scale, (struct timebase){1, 1}, &call->error));
}

static bool parse_position(struct board *board, const char *text, int64_t *steps,
                           struct error *error) {
    board->arguments = (struct arguments){.operands = &text, .operand_count = 1};
    bool is_parsed = refresh(board, error) && live_position_operand(&board->live, steps, error);
    board->arguments = (struct arguments){0};
    return is_parsed;
}

EXPORTED bool binding_board_zero(struct call *call, struct board *board, const char *position) {
    call_begin(call);
    int64_t steps;
    return call_end(call, parse_position(board, position, &steps, &call->error) &&
                              client_request(&board->live.client, REQUEST_PRESET, &steps,
                                             sizeof steps, &call->error));
}

EXPORTED bool binding_board_home_begin(struct call *call, struct board *board,
                                       const char *position) {
    call_begin(call);
    int64_t steps;
    return call_end(call,
                    parse_position(board, position, &steps, &call->error) &&
                        homing_begin(&board->homing, &board->live.client, steps, &call->error));
}

EXPORTED bool binding_board_home_poll(struct call *call, struct board *board, bool *is_homed) {
    call_begin(call);
    return call_end(call, homing_poll(&board->homing, is_homed, &call->error));
}

EXPORTED bool binding_board_home_cancel(struct call *call, struct board *board, bool *is_homed) {
    call_begin(call);
    return call_end(call, homing_cancel(&board->homing, is_homed, &call->error));
}

static bool keep_result(struct row_log *log, const struct result *row, struct error *error) {
    struct board *board = (struct board *)log;
    if (board->row_count == board->row_capacity) {
        size_t capacity = 2 * board->row_capacity + 1024;
        struct result *grown = reallocarray(board->rows, capacity, sizeof *grown);
        if (!grown) {
            return fail(error, "out of memory");
        }
        board->rows = grown;
        board->row_capacity = capacity;
    }
    board->rows[board->row_count++] = *row;
    return true;
}

static bool take_row(void *self, const struct streamed_row *row, struct error *error) {
    struct board *board = self;
    if (board->is_complete) {
        return true;
    }
    bool is_taken = row_log_row(&board->log, row, error);
    board->is_complete = board->log.end && row->sample - board->log.origin >= board->log.end;
    return is_taken;
}

static bool begin_recording(struct board *board, const char *const *words, bool is_absolute,
                            struct error *error) {
    struct live *live = &board->live;
    const struct board_info *info = &live->client.info;
    static const struct command command = {.name = "record",
                                           .options = {stream_options, bandwidth_options}};
    double duration = INFINITY;
    if (!arguments_of(&board->arguments, &command, words, error) ||
        !option_quantity(&board->arguments, "duration", DIMENSION_TIME, NULL, POSITIVE, &duration,
                         error) ||
        !refresh(board, error) || !live_plan(live, error)) {
        return false;
    }
    board->log = (struct row_log){.results.timebase = {info->period_ticks, info->clock_hz},
                                  .feed = live->feed,
                                  .end = row_log_end_of(info, duration),
                                  .absolute = is_absolute ||
                                              live->settings.value[SETTING_ORIGIN] == ORIGIN_PHASE,
                                  .take = keep_result};
    board->is_complete = false;
    board->is_streaming = true;
    return live_stream(live, row_feed_mode(&live->feed, STREAM_ROWS), 1,
                       (struct listener){.self = board, .row = take_row}, error);
}

EXPORTED bool binding_board_record_begin(struct call *call, struct board *board,
                                         const char *const *words, size_t is_absolute) {
    call_begin(call);
    board->row_count = 0;
    return call_end(call, begin_recording(board, words, is_absolute, &call->error));
}

EXPORTED bool binding_board_record_poll(struct call *call, struct board *board, bool *is_complete) {
    call_begin(call);
    const double deadline = client_now(&board->live.client) + POLL_S;
    bool is_well = true;
    while (is_well && !board->is_complete && client_now(&board->live.client) < deadline) {
        is_well = live_poll(&board->live, &call->error);
    }
    *is_complete = board->is_complete;
    return call_end(call, is_well);
}

EXPORTED bool binding_board_record_stop(struct call *call, struct board *board, size_t *rows) {
    call_begin(call);
    const struct client *client = &board->live.client;
    if (board->is_streaming) {
        live_stop_stream(&board->live);
    }
    if (board->is_streaming && client->lost_rows) {
        warn_user("the link lost %" PRIu64 " rows, so `time` has gaps", client->lost_rows);
    }
    board->is_streaming = false;
    *rows = board->row_count;
    return call_end(call, true);
}

EXPORTED bool binding_board_record_take(struct call *call, struct board *board,
                                        struct columns *columns) {
    call_begin(call);
    bool is_done = board->row_count == 0 ||
                   columns_add(columns, board->rows, board->row_count, board->live.scale,
                               board->log.results.timebase, &call->error);
    free(board->rows);
    board->rows = NULL;
    board->row_count = board->row_capacity = 0;
    return call_end(call, is_done);
}
