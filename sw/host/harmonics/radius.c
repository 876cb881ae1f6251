#include "sw/host/harmonics/radius.h"

#include <math.h>

#include "sw/lib/subnyq.h"

void radius_add(struct radius *radius, uint16_t phase, uint16_t magnitude) {
    struct radius_sector *sector =
        &radius->sectors[phase * RADIUS_SECTORS / SUBNYQ_STEPS_PER_PERIOD];
    sector->magnitudes += magnitude;
    sector->count++;
}

double radius_ripple(const struct radius *radius) {
    double count = 0, sum = 0, squares = 0;
    for (int i = 0; i < RADIUS_SECTORS; i++) {
        const struct radius_sector *sector = &radius->sectors[i];
        if (sector->count > 0) {
            double mean = sector->magnitudes / sector->count;
            count++;
            sum += mean;
            squares += mean * mean;
        }
    }
    return sum > 0 ? sqrt(fmax(squares * count / (sum * sum) - 1, 0)) : 0;
}
