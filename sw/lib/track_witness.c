/* Where witnesses lie, how far one is from the track, and which speed eight of them spell.
 *
 * If the speed is wrong by K periods a sample, a witness at the fraction f is off by K f periods.
 * Rung 0 is in the middle, and shows an odd K. Rungs 1 to 7 are a ladder of growing distances from
 * the middle: each even K stands out on some rung, and each rung refines the K of those before. */
#include "track_order.h"

enum {
    TOP_RUNG = SUBNYQ_WITNESS_SLOTS - 1,
    WIDEST_TOLERANCE = PERIOD * 3 / 16,
    NEAR_SPEED = 128,      /* periods a sample; beyond it, the fit must be twice as good */
    MAX_ACCELERATION = 4,  /* whole periods a sample squared that a start looks for */
    SHORT_PERIOD = 256,    /* ticks; no machine accelerates so hard in less, and cycles are few */
    NARROWEST_DIVISOR = 20 /* the top rung is at least 1/20 of a sample from the middle */
};

/* An error shows on neighbouring rungs. They lie apart in time, so that one jolt cannot hide both.
 */
static unsigned slot_of_rung(unsigned rung) {
    return rung * 3 % SUBNYQ_WITNESS_SLOTS;
}

/* In half ticks. */
TRACK_COLD static uint32_t from_middle(const struct subnyq_config *config, unsigned rung) {
    uint32_t ticks = config->witness_ticks[slot_of_rung(rung)];
    return ticks < config->period_ticks ? size_of(2 * ticks - config->period_ticks) : UINT32_MAX;
}

/* Of a sample period, as a part of 2^32. */
TRACK_COLD static uint32_t fraction_of(uint32_t ticks, const struct subnyq_config *config) {
    uint32_t fraction = 0;
    for (unsigned bit = 0; bit < 32; bit++) {
        bool set = 2 * ticks >= config->period_ticks;
        ticks = 2 * ticks - (set ? config->period_ticks : 0);
        fraction = 2 * fraction + set;
    }
    return fraction;
}

TRACK_COLD bool track_plan_is_valid(const struct subnyq_config *config) {
    for (unsigned rung = 1; rung <= TOP_RUNG; rung++) {
        uint32_t distance = from_middle(config, rung);
        if (distance < from_middle(config, rung - 1) || distance < 2) {
            return false;
        }
    }
    uint32_t top = from_middle(config, TOP_RUNG);
    return config->period_ticks <= INT32_MAX && from_middle(config, 0) <= 1 &&
           top < config->period_ticks && top >= config->period_ticks / (NARROWEST_DIVISOR / 2);
}

/* The top rung is at 1/3 where the frames allow it. Rungs are 2.5 times apart, or closer where
 * that would bring the lowest under one tick; rounding may make that 3 times, but no more. */
TRACK_COLD bool subnyq_plan_witnesses(struct subnyq_config *config, uint32_t frame_ticks) {
    enum {
        ONE = 256
    };
    struct subnyq_config planned = *config;
    uint32_t middle = config->period_ticks / 2;
    if (frame_ticks >= middle) {
        return false;
    }
    uint32_t top = middle - frame_ticks < middle / 3 ? middle - frame_ticks : middle / 3;
    uint64_t lowest = 0;
    for (uint32_t ratio = ONE * 2 / 5; lowest < ONE && ratio <= ONE; ratio += 2) {
        uint64_t distance = (uint64_t)top * ONE;
        uint32_t ticks = top;
        for (unsigned rung = TOP_RUNG; rung > 0; rung--) {
            uint32_t nearest = (uint32_t)((distance + ONE / 2) / ONE);
            ticks = 3 * nearest < ticks ? nearest + 1 : nearest;
            planned.witness_ticks[slot_of_rung(rung)] =
                rung % 2 ? middle - ticks : config->period_ticks - middle + ticks;
            lowest = distance;
            distance = distance * ratio / ONE;
        }
    }
    planned.witness_ticks[0] = middle;
    if (!track_plan_is_valid(&planned)) {
        return false;
    }
    *config = planned;
    return true;
}

/* Newton's backward formula: u samples before the latest, the track is behind by the sum of
 * weight[k] times difference k + 1, with weight[0] = u and weight[k] = weight[k-1] (k-u)/(k+1). */
TRACK_COLD void track_prepare_witnesses(struct subnyq_tracker *tracker) {
    const struct subnyq_config *config = &tracker->config;
    if (config->witness_every == 0) {
        return;
    }
    for (unsigned slot = 0; slot < SUBNYQ_WITNESS_SLOTS; slot++) {
        uint32_t back = fraction_of(config->period_ticks - config->witness_ticks[slot], config);
        uint32_t weight = back;
        for (unsigned k = 0; k < SUBNYQ_ORDER_MAX; k++) {
            tracker->weight[k][slot] = weight;
            uint32_t part = weight / (k + 2);
            weight -= part + (uint32_t)((uint64_t)part * back >> 32);
        }
    }
    /* The error of two periods a sample is the faintest, and must stand out on the top rung. */
    uint32_t faintest = fraction_of(from_middle(config, TOP_RUNG), config) / PERIOD;
    tracker->tolerance = faintest * 3 / 5 < WIDEST_TOLERANCE ? faintest * 3 / 5 : WIDEST_TOLERANCE;
}

/* The witness's phase less the track's at that instant.  */
uint32_t track_witness_error(const struct subnyq_tracker *tracker, const uint32_t *difference,
                             unsigned terms, const struct subnyq_sample *sample) {
    unsigned slot = slot_of(sample);
    uint32_t error = sample->witness - sample->word;
    for (unsigned k = 1; k <= terms; k++) {
        if (term_matters(k, difference[k])) {
            error += scaled(difference[k], tracker->weight[k - 1][slot]);
        }
    }
    return wrapped(error);
}

/* Below, errors and fractions are both parts of 2^32, so that products wrap by themselves. */

static int32_t climb_ladder(const struct subnyq_tracker *tracker, const uint32_t *error,
                            uint32_t parity) {
    uint32_t speed = parity;
    /* With an odd number of ticks the middle is half a tick off, which makes it a rung too. */
    bool from_middle_up = from_middle(&tracker->config, 1) == 3;
    for (unsigned rung = from_middle_up ? 0 : 1; rung <= TOP_RUNG; rung++) {
        unsigned slot = slot_of_rung(rung);
        uint32_t fraction = -tracker->weight[0][slot];
        int32_t half_rung = (int32_t)(fraction + 0x80000000U);
        int32_t halves = ((int32_t)(error[slot] - speed * fraction) >> 1) / (half_rung | 1) * 2;
        int32_t rest = (int32_t)(error[slot] - (speed + (uint32_t)halves) * fraction);
        speed += (uint32_t)halves;
        if (size_of((uint32_t)rest) > size_of((uint32_t)half_rung)) {
            speed += (rest < 0) == (half_rung < 0) ? 2U : -2U;
        }
    }
    /* Speeds that differ by one period a tick look alike: take the slowest. */
    uint32_t ticks = tracker->config.period_ticks;
    if (size_of(speed) > ticks / 2) {
        speed += (int32_t)speed < 0 ? ticks : -ticks;
    }
    return (int32_t)speed;
}

/* The mean error that this speed leaves, or UINT32_MAX if a witness disagrees. */
static uint32_t misfit(const struct subnyq_tracker *tracker, const uint32_t *error, int32_t speed,
                       uint32_t tolerance) {
    uint32_t sum = 0;
    for (unsigned slot = 0; slot < SUBNYQ_WITNESS_SLOTS; slot++) {
        uint32_t left = size_of(error[slot] + (uint32_t)speed * tracker->weight[0][slot]);
        if (left > tolerance) {
            return UINT32_MAX;
        }
        sum += left / SUBNYQ_WITNESS_SLOTS;
    }
    return sum;
}

/* Finds the whole periods that the searched course lacks in its latest velocity, and in its
 * acceleration. Notes the scatter that they leave, or returns false if none fit well. */
TRACK_COLD bool track_find_periods(struct subnyq_tracker *tracker, int32_t *speed,
                                   int32_t *acceleration) {
    const struct subnyq_search *search = &tracker->search;
    const uint32_t tolerance = tracker->tolerance * PERIOD;
    const uint32_t worst_allowed = tolerance / 8 * 3;
    const uint32_t middle_slack = tracker->config.period_ticks % 2 ? 1U << 30 : 0;
    uint32_t best = worst_allowed;
    uint32_t per_acceleration[SUBNYQ_WITNESS_SLOTS];
    uint32_t error[SUBNYQ_WITNESS_SLOTS];
    for (unsigned slot = 0; slot < SUBNYQ_WITNESS_SLOTS; slot++) {
        uint32_t age = tracker->clock - search->clock[slot];
        per_acceleration[slot] = tracker->weight[1][slot] - age * tracker->weight[0][slot];
    }
    const int32_t last = tracker->config.period_ticks < SHORT_PERIOD ? 0 : 2 * MAX_ACCELERATION;
    for (int32_t tried = 0; tried <= last && best > worst_allowed / 3; tried++) {
        int32_t gain = tried % 2 ? (tried + 1) / 2 : -tried / 2;
        for (unsigned slot = 0; slot < SUBNYQ_WITNESS_SLOTS; slot++) {
            error[slot] = search->error[slot] + (uint32_t)gain * per_acceleration[slot];
        }
        for (uint32_t parity = 0; parity < 2; parity++) {
            if (size_of(error[0] + (parity ? 0x80000000U : 0)) > tolerance + middle_slack) {
                continue;
            }
            int32_t found = climb_ladder(tracker, error, parity);
            uint32_t left = misfit(tracker, error, found, tolerance);
            bool unlikely = gain != 0 || size_of((uint32_t)found) > NEAR_SPEED;
            if (left < (unlikely ? best / 2 : best)) {
                best = unlikely ? 2 * left : left;
                tracker->scatter = left / (PERIOD / SCATTER_WITNESSES);
                *speed = found;
                *acceleration = gain;
            }
        }
    }
    return best < worst_allowed;
}
