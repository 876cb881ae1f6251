/* `subnyq monitor`: a live view of a board in the terminal. */
#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "sw/host/cli/bandwidth.h"
#include "sw/host/link/interrupt.h"
#include "sw/host/link/live.h"
#include "sw/host/link/row_log.h"
#include "sw/lib/protocol/flags.h"

/* The figure spans the ADC's range. A character is about twice as high as wide. */
enum {
    MOST_ROWS = 17,
    FEWEST_ROWS = 5,
    TRAIL = 1024, /* rows in the figure */
    FULL_SCALE = 32768,
};

struct view {
    struct live *live;
    bool in_terminal, reader_left;
    struct streamed_row latest;
    struct result shown; /* the latest row, after any smoothing */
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
    row_feed_add(&view->live->feed, next);
    while (row_maker_next(&view->live->feed.maker, &view->shown)) {
    }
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

static size_t trail_length(const struct view *view) {
    return view->rows < TRAIL ? view->rows : TRAIL;
}

/* As a part of full scale. */
static double mean_amplitude(const struct view *view) {
    double sum = 0;
    for (size_t i = 0; i < trail_length(view); i++) {
        sum += hypot(view->trail[i].sin, view->trail[i].cos);
    }
    return sum / FULL_SCALE / (double)trail_length(view);
}

/* The room that a picture has. It never wraps or scrolls, which would push the numbers away. */
struct screen {
    bool is_terminal;
    int rows, columns, rows_used;
};

static struct screen screen_of(const struct view *view) {
    struct winsize size = {0};
    if (view->in_terminal) {
        ioctl(STDOUT_FILENO, TIOCGWINSZ, &size);
    }
    return (struct screen){view->in_terminal, size.ws_row ? size.ws_row : INT_MAX,
                           size.ws_col ? size.ws_col : INT_MAX, 0};
}

__attribute__((format(printf, 2, 3))) static void print_line(struct screen *screen,
                                                             const char *format, ...) {
    char line[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    if (screen->rows_used++ < screen->rows) {
        printf("%.*s%s%s", screen->columns - 1, line, screen->is_terminal ? "\033[K" : "",
               screen->rows_used < screen->rows ? "\n" : "");
    }
}

static void draw_numbers(const struct view *view, struct screen *screen) {
    const struct scale *scale = &view->live->scale;
    const struct result *row = &view->shown;
    double rate = (double)view->live->client.info.clock_hz / view->latest.period_ticks;
    double speed = row->velocity / SUBNYQ_STEPS_PER_PERIOD;
    print_line(screen, "position   %s %s", fine_position_format(row, scale).text,
               scale_unit(scale));
    print_line(screen, "speed      %s, %.1f times Nyquist at %s",
               quantity_format(speed * rate, DIMENSION_SPEED, scale, 5).text, fabs(2 * speed),
               quantity_format(rate, DIMENSION_FREQUENCY, NULL, 6).text);
    print_line(screen, "margin     %.0f %%",
               floor(100 - 100.0 * view->worst_residual / FULL_SCALE));
    print_line(screen, "amplitude  %.0f %% of full scale", 100 * mean_amplitude(view));
    print_line(screen, "status     %s", status_format(view->flags | row->flags).text);
}

/* It takes what the numbers leave, less a line for its axis and one for the cursor. */
static void draw_figure(const struct view *view, struct screen *screen) {
    static const char rule[] = "----------------------------------------";
    const int label_columns = 8;
    int rows = (int)fmin(fmin(MOST_ROWS, screen->rows - screen->rows_used - 2),
                         (screen->columns - label_columns) / 2.0);
    if (rows < FEWEST_ROWS) {
        return;
    }
    rows -= rows % 2 == 0; /* so that a row is in the middle */
    int columns = 2 * rows + 1;
    char figure[MOST_ROWS][2 * MOST_ROWS + 1];
    memset(figure, ' ', sizeof figure);
    figure[rows / 2][columns / 2] = '+';
    for (size_t i = 0; i < trail_length(view); i++) {
        figure[cell_of(-1 - view->trail[i].sin, rows)][cell_of(view->trail[i].cos, columns)] = '*';
    }
    for (int row = 0; row < rows; row++) {
        print_line(screen, "|%.*s|%s", columns, figure[row], row ? "" : " sin");
    }
    print_line(screen, "+%.*s+ cos", columns, rule);
}

/* A terminal is drawn over; anything else gets one picture after another, and fewer. */
static void show(struct view *view) {
    struct screen screen = screen_of(view);
    fputs(view->in_terminal ? "\033[H" : "", stdout);
    draw_numbers(view, &screen);
    draw_figure(view, &screen);
    fputs(view->in_terminal ? "\033[J" : "", stdout);
    if (fflush(stdout) != 0 && errno == EPIPE) { /* it has all that it wants, as `head` does */
        view->reader_left = true;
        clearerr(stdout);
    }
    view->flags = 0;
    view->worst_residual = 0;
}

static bool watch(struct view *view, struct error *error) {
    struct live *live = view->live;
    double every = view->in_terminal ? 0.1 : 1;
    double shown_at = client_now(&live->client);
    uint64_t shown_rows = 0;
    bool watching = true;
    while (watching && !view->reader_left) {
        if (!live_poll(live, error)) {
            return false;
        }
        watching = !interrupted() && view->seconds < live->duration && !ferror(stdout);
        if (view->rows > shown_rows &&
            (!watching || client_now(&live->client) > shown_at + every)) {
            show(view);
            shown_at = client_now(&live->client);
            shown_rows = view->rows;
        }
    }
    return !(view->latest.row.flags & SUBNYQ_LOST) || fail_lost(error);
}

static bool monitor(struct live *live, struct error *error) {
    struct view view = {.live = live, .in_terminal = isatty(STDOUT_FILENO)};
    live->needs_codes = true;
    if (!live_plan(live, error) || !live_prepare(live, error)) {
        return false;
    }
    interrupt_catch();
    bool done = live_stream(live, row_feed_mode(&live->feed, STREAM_RAW_ROWS), 1,
                            (struct listener){&view, take_row, NULL}, error) &&
                watch(&view, error);
    live_stop_stream(live);
    row_feed_print_summary(&live->feed);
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
    .options = {port_options, stream_options, bandwidth_options},
    .takes_setting = takes_every_setting,
    .run = run_monitor,
};
REGISTER_COMMAND(monitor_command)
