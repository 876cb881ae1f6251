/* The figures of `subnyq plot`. Each writes its commands to a gnuplot script. */
#ifndef HOST_PLOT_FIGURES_H
#define HOST_PLOT_FIGURES_H

#include "sw/host/cli/arguments.h"
#include "sw/host/plot/gnuplot.h"

struct figure_request {
    const struct arguments *arguments; /* its operands are the files */
    const char *title;
    double from, to; /* in seconds */
    struct scale scale;
    int order; /* of the margin; SUBNYQ_ORDER_AUTO for the one that suits the record best */
};

/* Position, velocity, margin and flags against time, from results. */
bool draw_track(struct gnuplot *gnuplot, const struct figure_request *request, struct error *error);

/* Sin against cos, from a capture. */
bool draw_lissajous(struct gnuplot *gnuplot, const struct figure_request *request,
                    struct error *error);

#endif
