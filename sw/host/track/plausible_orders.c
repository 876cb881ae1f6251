#include "sw/host/track/plausible_orders.h"

#include <stdlib.h>

#include "sw/host/track/reel.h"

/* An order that ends at so many times the peak speed of another has gained it from a false
 * acceleration.
 */
static const double RUNAWAY = 16;

enum {
    SMOOTH = STEPS / 25,
    STILL = STEPS / 100, /* a phase that stays within this for so many samples is at rest */
    REST_SAMPLES = 16,
    RUNAWAY_SAMPLES = 100, /* true motion seldom stays in a lower order's margin for longer */
};

/* What the orders make of the samples so far. Lengths are in steps. */
struct contest {
    struct entrant {
        /* The paper's method, in floating point, which cannot overflow. */
        double difference[EXACT_ORDERS + 1];
        double peak_speed;
        uint64_t same_at[EXACT_ORDERS]; /* the latest sample at which it had each order's speed */
        /* A leap is smooth if the next exact order, which objects to it, feels no jolt for two
         * samples. */
        uint64_t leaps, smooth_leaps;
        unsigned unmoved; /* the orders that felt nothing of a leap at the latest sample */
    } entrants[EXACT_ORDERS];
    int16_t wrapped[EXACT_ORDERS + 2]; /* the phase, and its differences */
    int32_t still_at, still_for;
    uint64_t samples;
    double whole_speed; /* at the start; the entrants go without */
    unsigned resting;   /* the orders that did so at the latest rest of any */
};

/* Returns the higher orders for which this step is a leap: they would read it otherwise. */
static unsigned follow(struct entrant *entrant, int order, double step) {
    double *difference = entrant->difference, predicted = 0;
    for (int n = 1; n < order; n++) {
        predicted += difference[n];
    }
    const double residual = remainder(step - predicted, STEPS);
    unsigned objectors = 0;
    double higher = residual;
    for (int n = order; n <= EXACT_ORDERS; n++) {
        const double before = difference[n];
        difference[n] = higher;
        objectors |= (unsigned)(fabs(higher) > STEPS / 2.0) << (n - 1);
        higher -= before;
    }
    for (int n = order - 1; n >= 1; n--) {
        difference[n] += difference[n + 1];
    }
    entrant->peak_speed = fmax(entrant->peak_speed, fabs(difference[1]));
    return objectors;
}

static void take_phase(struct contest *contest, unsigned orders, int16_t phase) {
    int16_t *wrapped = contest->wrapped, higher = phase;
    for (int n = 0; n < EXACT_ORDERS + 2; n++) {
        const int16_t before = wrapped[n];
        wrapped[n] = higher;
        higher = (int16_t)(higher - before);
    }
    contest->samples++;
    unsigned resting = 0, unmoved = 0;
    for (int n = 0; n < EXACT_ORDERS; n++) {
        unmoved |= (unsigned)(abs(wrapped[n + 2]) < SMOOTH) << n;
    }
    for (int n = 0; n < EXACT_ORDERS; n++) {
        struct entrant *entrant = &contest->entrants[n];
        const unsigned above = orders >> (n + 1) << (n + 1), next = above & -above;
        const unsigned objectors = follow(entrant, n + 1, wrapped[1]) & next;
        entrant->leaps += objectors != 0;
        entrant->smooth_leaps += (entrant->unmoved & unmoved) != 0;
        entrant->unmoved = objectors & unmoved;
        for (int low = 0; low < n; low++) {
            const bool is_same = entrant->difference[1] == contest->entrants[low].difference[1];
            entrant->same_at[low] = is_same ? contest->samples : entrant->same_at[low];
        }
        resting |= (unsigned)(fabs(entrant->difference[1] + contest->whole_speed) < STEPS / 2.0)
                   << n;
    }
    if (abs((int16_t)(phase - contest->still_at)) > STILL) {
        contest->still_at = phase;
        contest->still_for = 0;
    } else if (contest->still_for < REST_SAMPLES && ++contest->still_for == REST_SAMPLES &&
               resting & orders) {
        contest->resting = resting & orders;
    }
}

static bool has_strayed(const struct contest *contest, int high, int low) {
    return contest->samples - contest->entrants[high].same_at[low] > RUNAWAY_SAMPLES;
}

/* It keeps one at least. */
static unsigned plausible(const struct contest *contest, unsigned orders) {
    const struct entrant *entrants = contest->entrants;
    /* A steady acceleration of 0.2 steps over order 1's limit without ever coming near it. */
    unsigned credible = 0;
    for (int n = 0; n < EXACT_ORDERS; n++) {
        const uint64_t smooth = entrants[n].smooth_leaps;
        orders &= ~((unsigned)(smooth > 1 && 2 * smooth > entrants[n].leaps) << n);
        credible |= orders & (unsigned)(smooth == 0) << n;
    }
    orders &= contest->resting & credible ? contest->resting : ALL_ORDERS;
    for (int low = 0; low < EXACT_ORDERS; low++) {
        const double limit = RUNAWAY * fmax(entrants[low].peak_speed, STEPS);
        for (int high = low + 1; (orders & credible) >> low & 1 && high < EXACT_ORDERS; high++) {
            const bool has_run_away =
                fabs(entrants[high].difference[1]) > limit && has_strayed(contest, high, low);
            orders &= ~((unsigned)has_run_away << high);
        }
    }
    return orders;
}

bool plausible_orders_find(struct plausible_orders *orders, const struct phase_source *source,
                           int64_t start_speed, int64_t end_speed, struct error *error) {
    struct contest contest = {.whole_speed = round(in_periods(start_speed)) * STEPS};
    uint32_t words[UNWRAP_BLOCK], origin = 0;
    bool has_begun = false, has_gap = false; /* no fixed order crosses a gap */
    source->rewind(source->self);
    for (size_t count = UNWRAP_BLOCK; count == UNWRAP_BLOCK && !has_gap;) {
        if (!source->read(source->self, words, &count, error)) {
            return false;
        }
        for (size_t i = 0; i < count && !has_gap; i++) {
            if (words[i] & WORD_MISSING) {
                has_gap = has_begun;
            } else if (has_begun) {
                take_phase(&contest, orders->exact, (int16_t)(words[i] - origin));
            } else {
                has_begun = true;
                origin = words[i];
            }
        }
    }
    orders->exact = plausible(&contest, orders->exact);
    for (int n = 0; n < EXACT_ORDERS && !has_gap; n++) {
        const double speed = contest.entrants[n].difference[1] + contest.whole_speed;
        orders->returns |= (unsigned)(fabs(speed - (double)end_speed) < STEPS / 2.0) << n;
    }
    for (int low = __builtin_ctz(orders->exact), high = low + 1; high < EXACT_ORDERS; high++) {
        /* A high order strays at once from a recording that starts under way. */
        const bool never_agreed = contest.entrants[high].same_at[low] < EXACT_ORDERS;
        orders->strays |= (unsigned)(never_agreed || has_strayed(&contest, high, low)) << high;
    }
    return true;
}
