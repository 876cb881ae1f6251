#include "join.h"

#include "tuning.h"

enum {
    LONGEST_BASELINE = HISTORY_SAMPLES / 3,
    LONGEST_GAP = 1 << 13, /* speeds are whole steps a sample, which over this is 1/8 period */
    RIPPLE_BASELINE = 4,   /* the shortest with room for a point between two others */
    FINE_SAMPLES = 256,    /* squared, the unit of max_acceleration */
};

/* Four times the largest error of the distance across, for each unit of acceleration. */
static uint32_t lever(const struct join *join, uint32_t gap) {
    return gap * (gap + 4 * join->baseline);
}

static uint64_t proven_error(const struct join *join, uint32_t gap) {
    return (uint64_t)join->max_acceleration * lever(join, gap) / 4 / FINE_SAMPLES / FINE_SAMPLES;
}

void join_init(struct join *join, struct sample_rate rate, uint64_t max_acceleration) {
    uint64_t fine = gain_over(rate, gain_over(rate, max_acceleration, FINE_SAMPLES), FINE_SAMPLES);
    const uint32_t reach = 1 + samples_in(rate, COVERED_US, 0, MOST_OUTLIERS - 1);
    const uint32_t edges = 2 * reach + 1; /* from the points beside a gap to its two ends */
    *join = (struct join){
        .reach = (uint8_t)reach,
        .baseline = samples_in(rate, BASELINE_US, BASELINE_SAMPLES, LONGEST_BASELINE),
        .longest_gap = samples_in(rate, LONGEST_GAP_US, LONGEST_GAP_SAMPLES, LONGEST_GAP) + edges,
        .longest_burst = samples_in(rate, LONGEST_BURST_US, 0, LONGEST_BURST_SAMPLES),
        .max_acceleration = fine < UINT32_MAX ? (uint32_t)fine : UINT32_MAX,
    };
    join->stretch = 2 * (join->baseline + reach);
    for (uint32_t bit = LONGEST_GAP / 2; bit != 0 && fine != 0; bit /= 2) {
        if (proven_error(join, join->longest_proof + bit) < PERIOD - JOIN_SLACK) {
            join->longest_proof += bit;
        }
    }
}

void join_reset(struct join *join, const struct history *history) {
    join->is_open = false;
    join->knows = history ? ORIGIN_ONLY : NO_SIDE;
    if (history) {
        join->before = (struct side){history->clock, history_at(history, 0), 0, 0, 0};
    }
}

/* What a point's neighbours should be, if it is no spike. */
struct neighbours {
    uint32_t reach, distance, curvature;
};

/* The median of a sample and what its neighbours make of it, so that a spike does no harm. */
static uint32_t point(const struct history *history, uint32_t back, const struct neighbours *near) {
    uint32_t own = history_at(history, back);
    int32_t later = (int32_t)(history_at(history, back - near->reach) - near->distance - own);
    int32_t earlier = (int32_t)(history_at(history, back + near->reach) + near->distance - own);
    int32_t low = later < earlier ? later : earlier;
    int32_t high = later < earlier ? earlier : later;
    uint32_t median = (uint32_t)(low > 0 ? low : high < 0 ? high : 0);
    return is_within(median, near->curvature) ? own : own + median;
}

/* The mean speed over a distance that may have wrapped, given a rough one. */
static uint32_t mean_speed(uint32_t distance, uint32_t samples, uint32_t rough) {
    return rough + divided(distance - rough * samples, samples);
}

/* From the samples that end `back` before the latest, given a rough acceleration. */
static struct side measure_side(const struct join *join, const struct history *history,
                                uint32_t back, bool ends_at_gap, uint32_t acceleration) {
    const uint32_t curvature =
        CURVATURE / (join->baseline * join->baseline) + least(size_of(acceleration), PERIOD) / 2;
    uint32_t last = history_at(history, back);
    uint32_t speed = mean_speed(last - history_at(history, back + join->stretch), join->stretch,
                                last - history_at(history, back + 1));
    const struct neighbours neighbours = {join->reach, speed * join->reach,
                                          curvature * join->reach * join->reach};
    back += join->reach;
    uint32_t newest = point(history, back, &neighbours);
    uint32_t middle = point(history, back + join->baseline, &neighbours);
    uint32_t oldest = point(history, back + 2 * join->baseline, &neighbours);
    uint32_t ripple = 0;
    for (uint32_t half = 0; half < 2 && join->baseline >= RIPPLE_BASELINE; half++) {
        uint32_t near = join->baseline / 2;
        uint32_t end = half ? middle : newest;
        uint32_t chord = mean_speed(end - (half ? oldest : middle), join->baseline, speed);
        uint32_t expected = end - chord * near - shifted(newest - 2 * middle + oldest, 3);
        uint32_t between = point(history, back + (half ? join->baseline : 0) + near, &neighbours);
        ripple = greatest(ripple, size_of(between - expected));
    }
    return (struct side){history->clock - back - (ends_at_gap ? 0 : 2 * join->baseline),
                         ends_at_gap ? newest : oldest, ripple,
                         mean_speed(newest - oldest, 2 * join->baseline, speed),
                         newest - 2 * middle + oldest};
}

bool join_open(struct join *join, const struct history *history, uint32_t back, bool is_blind,
               struct parabola *course) {
    const struct side *before = &join->before;
    if (!join->is_open && history_age(history) >= back + join->stretch) {
        join->before = measure_side(join, history, back, true, course->acceleration);
        join->knows = WHOLE_SIDE;
    }
    join->blind = is_blind || (join->is_open && join->blind);
    join->is_open = join->knows != NO_SIDE && is_within(before->bend, PERIOD) &&
                    history->clock - before->clock < join_deadline(join) - before->clock;
    uint32_t acceleration = divided(before->bend, join->baseline * join->baseline);
    uint32_t velocity = before->speed + shifted(acceleration * (2 * join->baseline - 1), 1);
    if (join->knows == ORIGIN_ONLY) {
        velocity = course->velocity;
    }
    *course = parabola_after((struct parabola){before->position, velocity, acceleration},
                             history->clock - before->clock);
    return join->is_open;
}

static uint32_t longest_smooth_gap(const struct join *join) {
    return join->blind ? join->longest_gap : join->longest_burst;
}

uint32_t join_deadline(const struct join *join) {
    return join->before.clock + greatest(longest_smooth_gap(join), join->longest_proof) - 1;
}

/* Whether the motion on both sides is so smooth that it can be carried over the gap, and misses by
 * no more than it should. The acceleration in the gap is taken to stray from its mean as far as it
 * does on either side, and to pass from the one side's to the other's. */
static bool is_likely(const struct join *join, const struct side *after, uint32_t gap,
                      uint32_t *miss) {
    const struct side *before = &join->before;
    const uint32_t square = join->baseline * join->baseline;
    const uint32_t gain = after->speed - before->speed;
    const uint32_t ripple = greatest(before->ripple, after->ripple);
    if (gap > longest_smooth_gap(join) || ripple > RIPPLE || !is_within(gain, PERIOD) ||
        !is_within(after->bend, PERIOD)) {
        return false;
    }
    uint32_t mean = divided(gain * square, gap + 2 * join->baseline);
    uint32_t stray = greatest(size_of(before->bend - mean), size_of(after->bend - mean));
    uint32_t gearing = lever(join, gap) / square + 1;
    uint64_t error = (uint64_t)(stray + size_of(mean) / 2 + 2 * ripple) * gearing / 4;
    /* Sides that the history cuts short are bent by the signal's errors more than by the motion. */
    if (join->baseline < LONGEST_BASELINE) {
        *miss -= shifted((before->bend - after->bend) * gearing * 3, 5);
    }
    /* Sides too short to show their ripple have erred unseen. */
    uint32_t slack = JOIN_SLACK + (join->baseline < RIPPLE_BASELINE ? (uint32_t)error / 4 : 0);
    return error < LIKELY_ERROR && (uint64_t)ripple * gearing <= GEARED_RIPPLE &&
           is_within(wrapped(*miss), slack);
}

bool join_decide(struct join *join, const struct history *history, uint32_t acceleration,
                 uint32_t *lacking) {
    struct side *before = &join->before;
    struct side after = measure_side(join, history, 0, false, acceleration);
    uint32_t gap = after.clock - before->clock;
    bool is_provable = join->knows == WHOLE_SIDE && gap <= join->longest_proof;
    if (join->knows == ORIGIN_ONLY) { /* any acceleration may have been there all along */
        before->speed = after.speed;
        before->bend = 2 * after.bend;
    }
    join_reset(join, NULL);
    uint32_t across = gap * (before->speed + shifted(after.speed - before->speed, 1));
    uint32_t surplus = after.position - before->position - across;
    uint32_t miss = size_of(wrapped(surplus));
    uint32_t error = (uint32_t)proven_error(join, gap) + JOIN_SLACK;
    bool is_made = (is_provable && miss <= error && miss + error < PERIOD) ||
                   is_likely(join, &after, gap, &surplus);
    *lacking = wrapped(surplus) - surplus;
    return is_made;
}
