#include "sw/host/track/drift.h"

#include <math.h>

/* The share of the estimator's range that the unit circle takes. */
static const float SHARE = 0.5F;

void drift_begin(struct drift *drift, unsigned order, double least_amplitude) {
    struct settings settings;
    settings_set_defaults(&settings);
    settings.value[SETTING_ORDER] = order;
    settings.value[SETTING_MIN_AMPLITUDE] = lround(least_amplitude * SHARE * MILLION);
    *drift = (struct drift){.map = {0, 0, 1, 0}};
    conditioner_configure(&drift->conditioner, &settings);
    conditioner_start(&drift->conditioner);
}

void drift_observe(struct drift *drift, float x, float y, float length) {
    if (fabsf(x) < 1 / SHARE && fabsf(y) < 1 / SHARE && length < 2 / SHARE) {
        const struct subnyq_sample sample = {
            .magnitude = (uint16_t)(length * SHARE * PHASE_FULL_SCALE_MAGNITUDE),
            .sin = (int16_t)(y * SHARE * INT16_MAX + copysignf(0.499F, y)),
            .cos = (int16_t)(x * SHARE * INT16_MAX + copysignf(0.499F, x))};
        conditioner_learn(&drift->conditioner, &sample);
        while (conditioner_work(&drift->conditioner)) {
        }
    }
}

void drift_step(struct drift *drift) {
    drift->flags = drift->conditioner.flags & FLAG_OFF_CENTRE;
    if (!conditioner_step(&drift->conditioner)) {
        return;
    }
    const struct circle_map *map = &drift->conditioner.map;
    const float one = FIXED_ONE, gain = (float)map->gain / one, cross = (float)map->cross / one;
    const float x = (float)map->cos_offset / one / SHARE, y = (float)map->sin_offset / one / SHARE;
    drift->map[0] = -x;
    drift->map[1] = cross;
    drift->map[2] = gain;
    drift->map[3] = -gain * y - cross * x;
    const double square = (x * x + y * y) / 2 + ((gain - 1) * (gain - 1) + cross * cross) / 8;
    drift->wander = fmax(drift->wander, sqrt(square) / (2 * M_PI));
}
