#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sw/host/advice/demand.h"
#include "sw/host/plot/envelope.h"
#include "sw/host/plot/figures.h"

#define CURVE_COLOUR "'#1f5fa8'"
#define WARNING_COLOUR "'#e69f00'"
#define FAULT_COLOUR "'#c62828'"

enum {
    WIDTH = 1200,
    HEIGHT = 900
};

/* From the top; in shares of the height. */
static void begin_panel(FILE *script, double top, double bottom) {
    fprintf(script, "set tmargin at screen %g\nset bmargin at screen %g\nset autoscale y\n",
            1 - top, 1 - bottom);
}

/* gnuplot warns of a flat curve, and cannot scale one that is nearly so. */
static void set_range(FILE *script, char axis, double lowest, double highest, double padding) {
    double size = fmax(fabs(lowest), fabs(highest));
    double pad = highest > lowest ? fmax((highest - lowest) * padding, size * 1e-13)
                 : size > 0       ? size / 100
                                  : 1;
    fprintf(script, "set %crange [%.17e:%.17e]\n", axis, lowest - pad, highest + pad);
}

static void draw_curve(FILE *script, const struct envelope *envelope, enum curve curve) {
    static const char *const labels[][2] = {
        {"position", ""}, {"velocity", "/s"}, {"acceleration", "/s\u00b2"}};
    double lowest = INFINITY, highest = -INFINITY;
    fputs("$curve << END\n", script);
    for (const struct span *span = envelope->span; span < envelope->span + envelope->count;
         span++) {
        const struct extreme *low = &span->lowest[curve], *high = &span->highest[curve];
        const struct extreme *first = low->time < high->time ? low : high,
                             *last = first == low ? high : low;
        fprintf(script, "%.17g %.17g\n%.17g %.17g\n", first->time, first->value, last->time,
                last->value);
        lowest = fmin(lowest, low->value);
        highest = fmax(highest, high->value);
    }
    fprintf(script, "END\nset ylabel '%s (%s%s)'\n", labels[curve][0], envelope->unit,
            labels[curve][1]);
    set_range(script, 'y', lowest, highest, 0.06);
    /* Enough digits to tell the ticks apart on a large total. */
    double digits =
        highest > lowest ? log10(fmax(fabs(lowest), fabs(highest)) / (highest - lowest)) : 0;
    fprintf(script, "set format y '%%.%dg'\n", (int)fmin(6 + fmax(digits - 2, 0), 15));
    fputs("plot $curve with lines linewidth 1.3 linecolor " CURVE_COLOUR "\n", script);
}

/* The one whose worst residual is the least. The jump where a track is lost says nothing of that.
 */
static int best_order(const struct envelope *envelope) {
    int best = 1;
    double least = INFINITY;
    for (int order = 1; order <= SUBNYQ_ORDER_MAX; order++) {
        double worst = NAN;
        for (size_t i = 0; i < envelope->count; i++) {
            worst = fmax(worst, envelope->span[i].trusted_residual[order]);
        }
        best = worst < least ? order : best;
        least = fmin(least, worst);
    }
    return best;
}

/* `period` is a signal period in the file's unit, or 0 if unknown. */
static void draw_margin(FILE *script, const struct envelope *envelope, int order, double period) {
    double lowest = 0, highest = 0;
    fputs("$margin << END\n", script);
    for (const struct span *span = envelope->span; span < envelope->span + envelope->count;
         span++) {
        double value = span->residual[order];
        value = period > 0
                    ? fmax(100 * (1 - value / period / RESIDUAL_LIMIT), isnan(value) ? NAN : -100)
                    : value;
        if (!isnan(value)) {
            fprintf(script, "%.17g %.9g\n", (span->start + span->end) / 2, value);
            lowest = fmin(lowest, value);
            highest = fmax(highest, value);
        }
    }
    /* A point outside the panel, since gnuplot objects to an empty block. */
    fprintf(script, "\n%.17g -1e30\nEND\n", envelope->span->start);
    set_range(script, 'y', lowest, period > 0 ? 100 : highest, 0.06);
    if (period > 0) {
        fprintf(script,
                "set ylabel 'margin at order %d (%%)'\nplot %g dashtype 2 linecolor " WARNING_COLOUR
                ", 0 linecolor " FAULT_COLOUR ",",
                order, 100 * SAFE_MARGIN);
    } else {
        fprintf(script,
                "set ylabel 'residual at order %d (%s)'\nset label 1 'give --%s to see this as a "
                "margin' at graph 0.01, 0.93 front textcolor '#606060'\nplot",
                order, envelope->unit, strcmp(envelope->unit, "m") == 0 ? "pitch" : "lines");
    }
    fputs(" $margin with lines linewidth 1.3 linecolor " CURVE_COLOUR "\nunset label 1\n", script);
}

static const char *flag_name(int bit) {
    return bit < FLAG_COUNT ? flag_names[bit] : "other";
}

/* A lane for each flag that occurs. A single row gets a bar wide enough to see. */
static void draw_flags(FILE *script, const struct envelope *envelope, uint32_t all_flags) {
    const struct span *end = envelope->span + envelope->count;
    double least = (end[-1].end - envelope->span->start) / WIDTH;
    int lanes = 0;
    fputs("unset ytics\nset ytics scale 0 ('' -9)\nset grid noytics\n", script);
    for (int bit = 0; bit <= FLAG_COUNT; bit++) {
        if (!(all_flags >> bit & 1)) {
            continue;
        }
        fprintf(script, "set ytics add ('%s' %d)\n", flag_name(bit), lanes);
        for (const struct span *span = envelope->span; span < end; span++) {
            double start = span->start;
            if (!(span->flags >> bit & 1)) {
                continue;
            }
            while (span + 1 < end && span[1].flags >> bit & 1) {
                span++;
            }
            fprintf(script,
                    "set object rectangle from %.17e,%g to %.17e,%g fillcolor %s fillstyle "
                    "solid noborder\n",
                    start - least, lanes - 0.35, span->end + least, lanes + 0.35,
                    FLAGS_UNTRUSTED >> bit & 1 ? FAULT_COLOUR : WARNING_COLOUR);
        }
        lanes++;
    }
    if (lanes++ == 0) {
        fputs("set label 'no flags: every row is ok' at graph 0.01, 0.5 textcolor '#606060'\n",
              script);
    }
    fprintf(script,
            "set yrange [%g:-0.6]\nunset ylabel\nset format x '%%.9g'\nset xlabel 'time (s)'\n"
            "plot -9\n",
            fmax(lanes - 1.4, 0.6));
}

static void draw_panels(struct gnuplot *gnuplot, const struct envelope *envelope,
                        const struct figure_request *request, double period) {
    FILE *script = gnuplot->script;
    uint32_t flags = 0;
    for (size_t i = 0; i < envelope->count; i++) {
        flags |= envelope->span[i].flags;
    }
    double top = 0.05, gap = 0.015, bottom = 0.935;
    double flags_top = bottom - 0.02 * (1 + __builtin_popcount(flags)),
           height = (flags_top - top) / 3;
    gnuplot_begin(gnuplot, WIDTH, HEIGHT);
    gnuplot_text(gnuplot, "set multiplot title", request->title);
    fputs("set lmargin at screen 0.11\nset rmargin at screen 0.975\nset format x ''\n", script);
    set_range(script, 'x', envelope->span->start, envelope->span[envelope->count - 1].end, 0.003);
    for (enum curve curve = 0; curve < CURVE_COUNT; curve++) {
        begin_panel(script, top + height * curve, top + height * (curve + 1) - gap);
        if (curve < CURVE_ACCELERATION) {
            draw_curve(script, envelope, curve);
        } else if (envelope->is_thinned) {
            fputs("set label 1 'the rows are thinned, so the margin shows only as a flag' at graph "
                  "0.01, "
                  "0.93 front textcolor '#606060'\n",
                  script);
            draw_curve(script, envelope, curve);
            fputs("unset label 1\n", script);
        } else {
            draw_margin(script, envelope, request->order ? request->order : best_order(envelope),
                        period);
        }
    }
    begin_panel(script, flags_top, bottom);
    draw_flags(script, envelope, flags);
    fputs("unset multiplot\n", script);
}

bool draw_track(struct gnuplot *gnuplot, const struct figure_request *request,
                struct error *error) {
    struct envelope *envelope = calloc(1, sizeof *envelope);
    if (!envelope) {
        return fail(error, "out of memory");
    }
    bool read =
        envelope_read(envelope, *request->arguments->operands, request->from, request->to, error);
    if (read) {
        bool is_scaled = strcmp(envelope->unit, scale_unit(&request->scale)) == 0;
        double period = is_scaled ? (double)scale_per_period(&request->scale)
                                  : strcmp(envelope->unit, "periods") == 0;
        draw_panels(gnuplot, envelope, request, period);
    }
    free(envelope);
    return read;
}
