/* The numbers behind the page's plots, in the user's units. Each fills a JSON object. */
#ifndef HOST_SCOPE_FIGURES_H
#define HOST_SCOPE_FIGURES_H

#include <cjson/cJSON.h>

#include "sw/host/scope/view.h"

/* The Lissajous figure, its ellipse, the limits of the bars, and what is wrong with it. */
void figures_add_signal(cJSON *signal, const struct view *view);

void figures_add_history(cJSON *history, const struct view *view, unsigned span);

void figures_add_spectrum(cJSON *spectrum, const struct view *view);

/* The error against the phase, by the fit of `subnyq calibrate`; or why there is none. This takes
 * far longer than the others. */
void figures_add_periodic_error(cJSON *periodic, const struct view *view);

#endif
