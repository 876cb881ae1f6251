/* The figure of `subnyq calibrate`: the error before and after, against the phase. */
#ifndef HOST_PLOT_HARMONICS_FIGURE_H
#define HOST_PLOT_HARMONICS_FIGURE_H

#include "sw/host/harmonics/survey.h"
#include "sw/host/plot/gnuplot.h"

/* The survey must not have been refused. */
void draw_harmonics(struct gnuplot *gnuplot, const struct survey *survey);

#endif
