/* `subnyq monitor`: a live view of a board in the terminal. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sw/host/link/interrupt.h"
#include "sw/host/link/live.h"
#include "sw/host/link/row_log.h"

/* The figure spans the ADC's range. A character is about twice as high as wide. */
enum {
    FIGURE_ROWS = 17,
    FIGURE_COLUMNS = 2 * FIGURE_ROWS + 1,
    TRAIL = 1024, /* rows in the figure */
    FULL_SCALE = 32768,
};

struct view {
    struct live *live;
    bool in_terminal;
    struct streamed_row latest;
    uint64_t rows;
    double seconds; /* of the board's time */
    struct {
        int16_t sin, cos;
    } trail[TRAIL];
    /* Since the last picture: */
    uint32_t flags;
    int worst_residual;
};

static bool take_row(void *self, const struct streamed_row *next, struct error *error) {
    (void)error;
    struct view *view = self;
    if (view->rows && next->sample > view->latest.sample) {
        view->seconds += (double)(next->sample - view->latest.sample) * next->period_ticks /
                         view->live->client.info.clock_hz;
    }
    view->latest = *next;
    view->trail[view->rows % TRAIL].sin = next->row.sin;
    view->trail[view->rows++ % TRAIL].cos = next->row.cos;
    view->flags |= next->flags;
    if (abs(next->row.residual) > view->worst_residual) {
        view->worst_residual = abs(next->row.residual);
    }
    return true;
}

static int cell_of(int code, int cells) {
    return (code + FULL_SCALE) * cells / (2 * FULL_SCALE);
}

/* Returns the mean amplitude, as a part of full scale. */
static double plot_trail(const struct view *view, char figure[FIGURE_ROWS][FIGURE_COLUMNS]) {
    size_t count = view->rows < TRAIL ? view->rows : TRAIL;
    double amplitude = 0;
    memset(figure, ' ', (size_t)FIGURE_ROWS * FIGURE_COLUMNS);
    figure[FIGURE_ROWS / 2][FIGURE_COLUMNS / 2] = '+';
    for (size_t i = 0; i < count; i++) {
        int sine = view->trail[i].sin;
        int cosine = view->trail[i].cos;
        figure[cell_of(-1 - sine, FIGURE_ROWS)][cell_of(cosine, FIGURE_COLUMNS)] = '*';
        amplitude += hypot(sine, cosine) / FULL_SCALE / (double)count;
    }
    return amplitude;
}

static void draw(struct view *view) {
    static const char rule[] = "----------------------------------------";
    const struct scale *scale = &view->live->scale;
    const struct row *row = &view->latest.row;
    const char *end = view->in_terminal ? "\033[K\n" : "\n";
    double rate = (double)view->live->client.info.clock_hz / view->latest.period_ticks;
    double speed = (double)row->velocity / SUBNYQ_STEPS_PER_PERIOD;
    char figure[FIGURE_ROWS][FIGURE_COLUMNS];
    double amplitude = plot_trail(view, figure);

    printf("position   %s %s%s", position_format(row->position, scale).text, scale_unit(scale),
           end);
    printf("speed      %s, %.1f times Nyquist at %s%s",
           quantity_format(speed * rate, DIMENSION_SPEED, scale, 5).text, fabs(2 * speed),
           quantity_format(rate, DIMENSION_FREQUENCY, NULL, 6).text, end);
    printf("margin     %.0f %%%s", floor(100 - 100.0 * view->worst_residual / FULL_SCALE), end);
    printf("amplitude  %.0f %% of full scale%s", 100 * amplitude, end);
    printf("status     %s%s", status_format(view->flags | row->flags).text, end);
    for (int line = 0; line < FIGURE_ROWS; line++) {
        printf("|%.*s|%s%s", FIGURE_COLUMNS, figure[line], line ? "" : " sin", end);
    }
    printf("+%.*s+ cos%s", FIGURE_COLUMNS, rule, end);
    fflush(stdout);
    view->flags = 0;
    view->worst_residual = 0;
}

/* A terminal is drawn over; anything else gets one picture after another, and fewer. */
static void show(struct view *view, bool *cleared) {
    if (view->in_terminal) {
        fputs(*cleared ? "\033[H" : "\033[H\033[2J", stdout);
        *cleared = true;
    }
    draw(view);
}

static bool watch(struct view *view, struct error *error) {
    struct live *live = view->live;
    double every = view->in_terminal ? 0.1 : 1;
    double shown_at = client_now(&live->client);
    uint64_t shown_rows = 0;
    bool cleared = false;
    bool watching = true;
    while (watching) {
        if (!live_poll(live, error)) {
            return false;
        }
        watching = !interrupted() && view->seconds < live->duration && !ferror(stdout);
        if (view->rows > shown_rows &&
            (!watching || client_now(&live->client) > shown_at + every)) {
            show(view, &cleared);
            shown_at = client_now(&live->client);
            shown_rows = view->rows;
        }
    }
    return !(view->latest.row.flags & SUBNYQ_LOST) || fail_lost(error);
}

static bool monitor(struct live *live, struct error *error) {
    struct view view = {.live = live, .in_terminal = isatty(STDOUT_FILENO)};
    if (!live_prepare(live, error)) {
        return false;
    }
    interrupt_catch();
    bool done =
        live_stream(live, STREAM_RAW_ROWS, (struct listener){&view, take_row, NULL}, error) &&
        watch(&view, error);
    live_stop_stream(live);
    link_print_losses(&live->client);
    live_explain_calibration(live, view.latest.row.flags);
    return done;
}

static bool run_monitor(const struct arguments *arguments, struct error *error) {
    return live_run(arguments, monitor, error);
}

static const struct command monitor_command = {
    .name = "monitor",
    .summary = "watch a board's position, speed, margin and signal",
    .usage = "--port DEVICE [OPTIONS]",
    .description = "Shows the position, the speed, the margin (what the worst row left of half a "
                   "period), the amplitude, the flags, and a Lissajous figure of the ADC's codes "
                   "whose frame is the ADC's range. Settings are applied as by `set`.",
    .example = "subnyq monitor --port /dev/ttyUSB1",
    .options = {port_options, stream_options},
    .takes_setting = takes_every_setting,
    .run = run_monitor,
};
REGISTER_COMMAND(monitor_command)
