/* If the speed is wrong by K periods a sample, a witness at the fraction f is off by K f periods.
 * Rung 0 is in the middle, and shows an odd K. Rungs 1 to 7 are a ladder of growing distances from
 * the middle: each even K stands out on some rung, and each rung refines the K of those before. */
#include "witness_plan.h"

#include "tuning.h"

enum {
    TOP_RUNG = SUBNYQ_WITNESS_SLOTS - 1,
    ONE = 256,             /* for ratios, and parts of a tick */
    NARROWEST_DIVISOR = 20 /* the top rung is at least 1/20 of a sample from the middle */
};

/* An error shows on neighbouring rungs. They lie apart in time, so that one jolt cannot hide both.
 */
static unsigned slot_of_rung(unsigned rung) {
    return rung * 3 % SUBNYQ_WITNESS_SLOTS;
}

/* In half ticks. */
static uint32_t from_middle(const struct subnyq_config *config, unsigned rung) {
    uint32_t ticks = config->witness_ticks[slot_of_rung(rung)];
    return ticks < config->period_ticks ? size_of(2 * ticks - config->period_ticks) : UINT32_MAX;
}

/* Of a sample period, as a part of 2^32. */
static uint32_t fraction_of(uint32_t ticks, const struct subnyq_config *config) {
    uint32_t fraction = 0;
    for (unsigned bit = 0; bit < 32; bit++) {
        bool set = 2 * ticks >= config->period_ticks;
        ticks = 2 * ticks - (set ? config->period_ticks : 0);
        fraction = 2 * fraction + set;
    }
    return fraction;
}

bool witness_plan_is_valid(const struct subnyq_config *config) {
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

/* Rungs are 2.5 times apart, or closer where that would bring the lowest under one tick. Returns
 * the ratio of a rung to the one above it. */
static uint32_t rung_ratio(uint32_t top) {
    uint32_t ratio = ONE * 2 / 5; /* it goes up in twos, and all below it fall short */
    for (uint32_t stride = ONE / 2; stride >= 2; stride /= 2) {
        uint64_t lowest = (uint64_t)top * ONE;
        for (unsigned rung = TOP_RUNG; rung > 1; rung--) {
            lowest = lowest * (ratio + stride - 2) / ONE;
        }
        ratio += lowest < ONE && ratio + stride <= ONE ? stride : 0;
    }
    return ratio;
}

/* The top rung is at 1/3 where the frames allow it. Rounding may put rungs 3 times apart, but no
 * more. */
bool subnyq_plan_witnesses(struct subnyq_config *config, uint32_t frame_ticks) {
    struct subnyq_config planned = *config;
    uint32_t middle = config->period_ticks / 2;
    if (frame_ticks >= middle) {
        return false;
    }
    uint32_t top = middle - frame_ticks < middle / 3 ? middle - frame_ticks : middle / 3;
    const uint32_t ratio = rung_ratio(top);
    uint64_t distance = (uint64_t)top * ONE;
    uint32_t ticks = top;
    for (unsigned rung = TOP_RUNG; rung > 0; rung--) {
        uint32_t nearest = (uint32_t)((distance + ONE / 2) / ONE);
        ticks = 3 * nearest < ticks ? nearest + 1 : nearest;
        planned.witness_ticks[slot_of_rung(rung)] =
            rung % 2 ? middle - ticks : config->period_ticks - middle + ticks;
        distance = distance * ratio / ONE;
    }
    planned.witness_ticks[0] = middle;
    if (!witness_plan_is_valid(&planned)) {
        return false;
    }
    *config = planned;
    return true;
}

/* Newton's backward formula: u samples before the latest, the track is behind by the sum of
 * weight[k] times difference k + 1, with weight[0] = u and weight[k] = weight[k-1] (k-u)/(k+1). */
void witness_plan_init(struct witness_plan *plan, const struct subnyq_config *config) {
    for (unsigned slot = 0; slot < SUBNYQ_WITNESS_SLOTS; slot++) {
        uint32_t back = fraction_of(config->period_ticks - config->witness_ticks[slot], config);
        uint32_t weight = back;
        for (unsigned k = 0; k < WITNESS_TERMS; k++) {
            plan->weight[k][slot] = weight;
            uint32_t part = weight / (k + 2);
            weight -= part + (uint32_t)((uint64_t)part * back >> 32);
        }
    }
    /* The error of two periods a sample is the faintest, and must stand out on the top rung. */
    uint32_t faintest = fraction_of(from_middle(config, TOP_RUNG), config) / PERIOD;
    plan->tolerance = least(faintest * 3 / 5, WITNESS_TOLERANCE);
    plan->rough_tolerance = least(plan->tolerance, ROUGH_TOLERANCE);
    plan->period_ticks = config->period_ticks;
    /* With an odd number of ticks the middle is half a tick off, which makes it a rung too. */
    plan->first_rung = from_middle(config, 1) == 3 ? 0 : 1;
}

/* Below, errors and fractions are both parts of 2^32, so that products wrap by themselves. */

static int32_t climb_ladder(const struct witness_plan *plan, const uint32_t *error,
                            uint32_t parity) {
    uint32_t speed = parity;
    for (unsigned rung = plan->first_rung; rung <= TOP_RUNG; rung++) {
        unsigned slot = slot_of_rung(rung);
        uint32_t fraction = -plan->weight[0][slot];
        int32_t half_rung = (int32_t)(fraction + 0x80000000U);
        int32_t halves = ((int32_t)(error[slot] - speed * fraction) >> 1) / (half_rung | 1) * 2;
        int32_t rest = (int32_t)(error[slot] - (speed + (uint32_t)halves) * fraction);
        speed += (uint32_t)halves;
        if (size_of((uint32_t)rest) > size_of((uint32_t)half_rung)) {
            speed += (rest < 0) == (half_rung < 0) ? 2U : -2U;
        }
    }
    /* Speeds that differ by one period a tick look alike: take the slowest. */
    if (size_of(speed) > plan->period_ticks / 2) {
        speed += (int32_t)speed < 0 ? plan->period_ticks : -plan->period_ticks;
    }
    return (int32_t)speed;
}

/* The mean error that this speed leaves, or UINT32_MAX if a witness disagrees. */
static uint32_t misfit(const struct witness_plan *plan, const uint32_t *error, int32_t speed,
                       uint32_t tolerance) {
    uint32_t sum = 0;
    for (unsigned slot = 0; slot < SUBNYQ_WITNESS_SLOTS; slot++) {
        uint32_t left = size_of(error[slot] + (uint32_t)speed * plan->weight[0][slot]);
        if (left > tolerance) {
            return UINT32_MAX;
        }
        sum += left / SUBNYQ_WITNESS_SLOTS;
    }
    return sum;
}

/* Most tracks have the right speed as they are, which shows without a search. */
static bool need_no_alias(const struct witness_errors *errors, uint32_t limit, uint32_t mean) {
    uint32_t sum = 0;
    for (unsigned slot = 0; slot < SUBNYQ_WITNESS_SLOTS; slot++) {
        uint32_t error = size_of(wrapped(errors->error[slot]));
        sum += error <= limit ? error : PERIOD;
    }
    return sum <= mean * SUBNYQ_WITNESS_SLOTS;
}

/* Tries accelerations from the smallest up, until one leaves little to improve on. */
struct alias witness_plan_find_alias(const struct witness_plan *plan,
                                     const struct witness_errors *errors, uint32_t clock,
                                     uint32_t limit) {
    const uint32_t tolerance = limit * PERIOD;
    const uint32_t worst_allowed = plan->tolerance * PERIOD / 8 * 3;
    const uint32_t middle_slack = plan->period_ticks % 2 ? 1U << 30 : 0;
    const int32_t last = plan->period_ticks < SHORT_PERIOD_TICKS ? 0 : 2 * SEARCHED_ACCELERATION;
    if (need_no_alias(errors, limit, worst_allowed / 3 / PERIOD)) {
        return (struct alias){.is_found = true};
    }
    struct alias alias = {0};
    uint32_t best = worst_allowed;
    for (int32_t tried = 0; tried <= last && best > worst_allowed / 3; tried++) {
        int32_t gain = tried % 2 ? (tried + 1) / 2 : -tried / 2;
        uint32_t error[SUBNYQ_WITNESS_SLOTS];
        for (unsigned slot = 0; slot < SUBNYQ_WITNESS_SLOTS; slot++) {
            error[slot] = errors->error[slot] * PERIOD;
            if (gain != 0) {
                uint32_t age = clock - errors->clock[slot];
                error[slot] +=
                    (uint32_t)gain * (plan->weight[1][slot] - age * plan->weight[0][slot]);
            }
        }
        alias.tries++;
        for (uint32_t parity = 0; parity < 2; parity++) {
            if (size_of(error[0] + (parity ? 0x80000000U : 0)) > tolerance + middle_slack) {
                continue;
            }
            int32_t speed = climb_ladder(plan, error, parity);
            uint32_t left = misfit(plan, error, speed, tolerance);

            alias.tries++;
            if (left < best) {
                best = left;
                alias = (struct alias){true, speed, gain, alias.tries};
            }
        }
    }
    return alias;
}
