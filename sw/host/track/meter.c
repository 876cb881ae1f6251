#include "sw/host/track/meter.h"

#include <math.h>
#include <string.h>

#include "sw/host/track/wide.h"

/* As parts of the amplitude's level. A leap is also so many times the usual unrest. */
static const float STEADY = 0.06F, LEAP = 0.25F, UNRESTS = 5;
/* A first sample that is so many times too large is as dead as one that is too small. */
static const float DEAD_ABOVE = 2.5F;
static const double ASLEEP = 0.12; /* of the ring's radius, from 0,0 */

enum {
    METER_BOTH_CLIPPED = UNWRAP_SUSPECT << 1 /* in a word */
};

static float level_of(const struct meter *meter, enum setting setting) {
    return (float)((double)meter->setup.settings->value[setting] / MILLION / METER_NOMINAL_SHARE);
}

static void rewind_meter(void *self) {
    struct meter *meter = self;
    meter->setup.source.rewind(meter->setup.source.self);
    meter->faint = fmaxf(level_of(meter, SETTING_MIN_AMPLITUDE), 1e-20F);
    meter->loud = level_of(meter, SETTING_MAX_AMPLITUDE);
    meter->level = 1;
    meter->unrest = 0;
    meter->leap = meter->chance = 0;
    meter->has_signal = false;
    meter->groups = 0;
    drift_begin(&meter->drift, (unsigned)meter->setup.settings->value[SETTING_ORDER], meter->faint);
}

/* Recorders write zeros for samples that they do not have, wherever the ring lies. An encoder that
 * has yet to wake gives nearly that. */
static uint32_t marks_of(struct meter *meter, float length, struct pair pair) {
    const bool is_zero = pair.sin == 0 && pair.cos == 0;
    const bool is_asleep =
        !meter->has_signal && hypot(pair.sin, pair.cos) < ASLEEP * meter->setup.shape.radius;
    const float off = fabsf(length - meter->level);
    const bool leaps = off > LEAP * meter->level && off > UNRESTS * meter->unrest;
    if (length < meter->faint || ((is_zero || is_asleep) && leaps) || (is_zero && is_asleep)) {
        return SUBNYQ_SAMPLE_FAINT;
    }
    if (length > meter->loud || (!meter->has_signal && length > DEAD_ABOVE)) {
        return SUBNYQ_SAMPLE_LOUD;
    }
    if (leaps && meter->has_signal && meter->leap++ < meter->setup.longest_leap) {
        meter->unrest += meter->unrest / 16;
        return UNWRAP_SUSPECT;
    }
    meter->level = leaps ? length : meter->level + (length - meter->level) / 4;
    meter->unrest += leaps ? 0 : (off - meter->unrest) / 16 + 1e-9F;
    meter->leap = 0;
    meter->has_signal = true;
    return 0;
}

static void mark_amplitudes(struct meter *meter, struct meter_group *group, const double *sines,
                            const double *cosines) {
    struct polar *polar = &group->polar;
    const float level = meter->level;
    const bool is_in_range =
        meter->has_signal && polar->shortest >= meter->faint && polar->longest <= meter->loud;
    const float reach = polar->longest - level > level - polar->shortest ? polar->longest - level
                                                                         : level - polar->shortest;
    group->is_steady = is_in_range && reach < STEADY * level;
    if (is_in_range && reach < LEAP / 2 * level) {
        meter->level = (polar->shortest + polar->longest) / 2;
        meter->unrest = reach / 3;
        meter->leap = 0;
        return;
    }
    for (int i = 0; i < POLAR_POINTS; i++) {
        polar->phase[i] |= marks_of(meter, polar->length[i], (struct pair){sines[i], cosines[i]});
    }
}

static void mark_clipping(const struct meter *meter, struct meter_group *group, const double *sines,
                          const double *cosines) {
    const double rail = meter->setup.full_scale *
                        (double)meter->setup.settings->value[SETTING_CLIP_LEVEL] / MILLION;
    for (int i = 0; i < POLAR_POINTS; i++) {
        const int rails = (fabs(sines[i]) >= rail) + (fabs(cosines[i]) >= rail);
        if (rails) {
            group->polar.phase[i] |= SUBNYQ_SAMPLE_CLIPPED | (rails == 2 ? METER_BOTH_CLIPPED : 0);
            group->is_steady = false;
        }
    }
}

/* A regular choice could keep to a few phases. */
static void follow_drift(struct meter *meter, const struct meter_group *group, const float *y) {
    const uint32_t stride = meter->setup.stride;
    meter->chance = meter->chance * 1664525 + 1013904223;
    for (uint32_t i = (meter->chance >> 16) % stride; i < POLAR_POINTS; i += stride) {
        if (group->polar.phase[i] <= UINT16_MAX) {
            drift_observe(&meter->drift, group->cos[i], y[i], group->polar.length[i]);
        }
    }
    drift_step(&meter->drift);
}

static void correct(const struct correction *correction, uint32_t *words) {
    for (int i = 0; i < POLAR_POINTS; i++) {
        const uint16_t phase = (uint16_t)words[i];
        const double error = correction_at(correction, (double)phase / SUBNYQ_STEPS_PER_PERIOD);
        words[i] = words[i] - phase + (uint16_t)(phase - lrint(error * SUBNYQ_STEPS_PER_PERIOD));
    }
}

/* From the source's unit to the unit circle. */
struct scaling {
    struct pair centre, factor;
    float gain, cross;
};

static struct scaling scaling_of(const struct meter_setup *setup) {
    const struct ring_shape *shape = &setup->shape;
    const double secant = hypot(1, shape->cross);
    const double sign = setup->settings->value[SETTING_REVERSE] ? -1 : 1;
    return (struct scaling){shape->centre,
                            {shape->gain / secant / shape->radius, 1 / shape->radius},
                            (float)(sign * secant),
                            (float)(sign * shape->cross)};
}

WIDE static void measure(struct meter *meter, struct meter_group *restrict group,
                         struct scaling scaling, const double *restrict sines,
                         const double *restrict cosines) {
    float y[POLAR_POINTS];
    for (int i = 0; i < POLAR_POINTS; i++) {
        group->sin[i] = (float)((sines[i] - scaling.centre.sin) * scaling.factor.sin);
        group->cos[i] = (float)((cosines[i] - scaling.centre.cos) * scaling.factor.cos);
        y[i] = scaling.gain * group->sin[i] + scaling.cross * group->cos[i];
    }
    polar_of(&group->polar, group->cos, y, meter->drift.map);
    mark_amplitudes(meter, group, sines, cosines);
    if (meter->setup.full_scale > 0) {
        mark_clipping(meter, group, sines, cosines);
    }
    if (meter->setup.follows_drift) {
        follow_drift(meter, group, y);
    }
    if (meter->setup.correction) {
        correct(meter->setup.correction, group->polar.phase);
    }
    group->flags = meter->drift.flags;
}

static bool read_phases(void *self, uint32_t *words, size_t *count, struct error *error) {
    struct meter *meter = self;
    const struct pair_source *source = &meter->setup.source;
    double sines[UNWRAP_BLOCK], cosines[UNWRAP_BLOCK];
    if (!source->read(source->self, sines, cosines, UNWRAP_BLOCK, count, error)) {
        return false;
    }
    for (size_t i = *count; i % POLAR_POINTS; i++) {
        sines[i] = cosines[i] = NAN;
    }
    const struct scaling scaling = scaling_of(&meter->setup);
    for (size_t i = 0; i < *count; i += POLAR_POINTS) {
        struct meter_group *group = &meter->group[meter->groups++ % (UNWRAP_LAG / POLAR_POINTS)];
        measure(meter, group, scaling, sines + i, cosines + i);
        memcpy(words + i, group->polar.phase, sizeof group->polar.phase);
    }
    return true;
}

struct phase_source meter_open(struct meter *meter, const struct meter_setup *setup) {
    meter->setup = *setup;
    return (struct phase_source){meter, read_phases, rewind_meter};
}

bool meter_sample(const struct meter_group *group, size_t place, struct subnyq_sample *sample) {
    const uint32_t word = group->polar.phase[place];
    const float sin = group->sin[place] * METER_CODE_SHARE,
                cos = group->cos[place] * METER_CODE_SHARE;
    const float length = group->polar.length[place] * METER_CODE_SHARE;
    if (!(fabsf(sin) < 0.99F && fabsf(cos) < 0.99F && length < 4)) {
        return false;
    }
    const bool is_railed = word & METER_BOTH_CLIPPED;
    *sample =
        (struct subnyq_sample){.word = word & ~(uint32_t)(UNWRAP_SUSPECT | METER_BOTH_CLIPPED),
                               .magnitude = (uint16_t)(length * PHASE_FULL_SCALE_MAGNITUDE),
                               .sin = (int16_t)((is_railed ? copysignf(1, sin) : sin) * INT16_MAX),
                               .cos = (int16_t)((is_railed ? copysignf(1, cos) : cos) * INT16_MAX)};
    return true;
}
