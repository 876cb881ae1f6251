/* The pairs are counted on a grid, so that a lone spike shows in a record of any length. */
#include <math.h>
#include <stdlib.h>

#include "sw/host/plot/figures.h"
#include "sw/host/reader/options.h"

enum {
    SIDE = 300,
    WIDTH = 900,
    HEIGHT = 820
};

struct grid {
    double corner[MAX_CHOSEN], side; /* a square, in the file's units */
    uint64_t pairs, count[SIDE][SIDE];
};

static size_t place_of(const struct grid *grid, int channel, double value) {
    return (size_t)fmin(fmax((value - grid->corner[channel]) / grid->side * SIDE, 0), SIDE - 1);
}

static void fit_grid(struct grid *grid, const struct recording *recording) {
    const double *lowest = recording->lowest, *highest = recording->highest;
    double size = fmax(fabs(highest[0]), fabs(highest[1]));
    grid->side = 1.08 * fmax(highest[0] - lowest[0], highest[1] - lowest[1]);
    grid->side = fmax(grid->side, fmax(size * 1e-6, 1e-12));
    for (int channel = 0; channel < MAX_CHOSEN; channel++) {
        grid->corner[channel] = (lowest[channel] + highest[channel] - grid->side) / 2;
    }
}

static bool fill_grid(struct grid *grid, struct recording *recording,
                      const struct figure_request *request, struct error *error) {
    double period = (double)timebase_period(recording->timebase);
    fit_grid(grid, recording);
    for (uint64_t sample = 0; sample < recording->samples; sample += RECORDING_BLOCK) {
        if (!recording_read(recording, error)) {
            return false;
        }
        for (size_t i = 0; i < recording->count; i++) {
            double time = (double)(sample + i) * period;
            bool is_shown = time >= request->from && time <= request->to;
            grid->count[place_of(grid, 0, recording->values[0][i])]
                       [place_of(grid, 1, recording->values[1][i])] += is_shown;
            grid->pairs += is_shown;
        }
    }
    return grid->pairs > 0 ||
           fail(error, "%s: there are no samples in that span of time", recording->source->path);
}

static void draw_grid(struct gnuplot *gnuplot, const struct grid *grid,
                      const struct recording *recording, const char *title) {
    FILE *script = gnuplot->script;
    gnuplot_begin(gnuplot, WIDTH, HEIGHT);
    gnuplot_text(gnuplot, "set title", title);
    for (int channel = 0; channel < MAX_CHOSEN; channel++) {
        char label[2 * MAX_NAME_BYTES];
        snprintf(label, sizeof label, "%s: channel %s", channel ? "cos" : "sin",
                 recording_channel(recording, recording->chosen[channel])->name.text);
        gnuplot_text(gnuplot, channel ? "set xlabel" : "set ylabel", label);
        fprintf(script, "set %crange [%.17e:%.17e]\n", channel ? 'x' : 'y', grid->corner[channel],
                grid->corner[channel] + grid->side);
    }
    uint64_t most = 10;
    size_t cells = 0;
    fputs("$pairs << END\n", script);
    for (int row = 0; row < SIDE; row++) {
        for (int column = 0; column < SIDE; column++) {
            uint64_t count = grid->count[row][column];
            if (count > 0) {
                fprintf(script, "%.12g %.12g %g\n",
                        grid->corner[1] + (column + 0.5) * grid->side / SIDE,
                        grid->corner[0] + (row + 0.5) * grid->side / SIDE, (double)count);
                most = count > most ? count : most;
                cells++;
            }
        }
    }
    fprintf(script,
            "END\nset size square\nset logscale cb\nset cbrange [1:%e]\nset cblabel 'samples'\n"
            "set palette defined (0 '#5b9bd5', 1 '#14386b', 2 '#c62828')\n"
            "plot $pairs with points pointtype 7 pointsize %g palette\n",
            (double)most, cells < 2000 ? 0.7 : 0.45);
}

bool draw_lissajous(struct gnuplot *gnuplot, const struct figure_request *request,
                    struct error *error) {
    const struct arguments *arguments = request->arguments;
    struct grid *grid = calloc(1, sizeof *grid);
    if (!grid) {
        return fail(error, "out of memory");
    }
    struct recording *recording = recording_open_with_options(
        arguments->operands, arguments->operand_count, arguments, error);
    if (recording && !isfinite(request->from) && !isfinite(request->to)) {
        recording->assumed_rate = 1; /* any will do */
    }
    bool read = recording &&
                recording_choose(recording, option_text(arguments, "channels"), 2, error) &&
                scan_with_options(recording, arguments, NULL, NULL, error) &&
                fill_grid(grid, recording, request, error);
    if (read) {
        draw_grid(gnuplot, grid, recording, request->title);
    }
    recording_close(recording);
    free(grid);
    return read;
}
