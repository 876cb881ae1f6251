#include "sw/host/wiring/trail.h"

#include <math.h>
#include <stdlib.h>

#include "sw/host/sort.h"

/* Well above an ADC's noise. The trail then holds four turns of a 1 Vpp encoder. */
static const double STEP = 0.008;

struct point point_of_codes(int16_t sin, int16_t cos) {
    return (struct point){sin / 32768.0, cos / 32768.0};
}

void trail_add(struct trail *trail, struct point point) {
    const struct point *last = &trail->points[trail->newest];
    if (trail->count && hypot(point.sin - last->sin, point.cos - last->cos) < STEP) {
        return;
    }
    trail->newest = trail->count ? (trail->newest + 1) % TRAIL_POINTS : 0;
    trail->count += trail->count < TRAIL_POINTS;
    trail->points[trail->newest] = point;
}

long percent(double part) {
    return lround(100 * part);
}

double quantile(double *values, size_t count, double part) {
    sort_doubles(values, count);
    return count ? values[lround(part * (double)(count - 1))] : 0;
}

struct extent trail_extent(const struct trail *trail) {
    const double strays = 0.01;
    double sines[TRAIL_POINTS], cosines[TRAIL_POINTS];
    size_t count = trail->count;
    for (size_t i = 0; i < count; i++) {
        sines[i] = trail->points[i].sin;
        cosines[i] = trail->points[i].cos;
    }
    return (struct extent){
        {quantile(sines, count, strays), quantile(cosines, count, strays)},
        {quantile(sines, count, 1 - strays), quantile(cosines, count, 1 - strays)}};
}
