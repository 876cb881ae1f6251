/* The board's tracker gives the position at both ends of a phase row. The phases between are
 * unwrapped backwards from the later end, and count only if that leads to the earlier one. */
#include "sw/client/phase_row.h"

#include <math.h>

#include "sw/lib/subnyq.h"

enum {
    PERIOD = SUBNYQ_STEPS_PER_PERIOD,
    /* With more, the motion may be rough, and a sample that seems to fit may be a period off. */
    MOST_OUTLIERS = PHASE_ROW_SAMPLES / 4,
    PASSED_OVER = SUBNYQ_BRIDGED | SUBNYQ_NO_SIGNAL,
};

/* An alpha-beta-gamma filter, and how far from its prediction a sample may lie, in periods. */
struct predictor {
    double position_gain, velocity_gain, acceleration_gain, gate;
};

/* Orders 2 and 3, up to where the tracker says `margin`. */
static const struct predictor FOLLOWERS[2] = {{1, 1, 0, 0.4}, {1, 1, 1, 0.4}};
/* Like those with which the tracker bridges: a spike that passes the gate cannot derail them. */
static const struct predictor COASTERS[2] = {{0.5, 0.25, 1.0 / 32, 1.0 / 8}, {1, 1, 0.5, 3.0 / 32}};

/* By age in samples. Positions are from that of the newest sample. */
struct path {
    int64_t position[PHASE_ROW_SAMPLES + 1];
    bool is_outlier[PHASE_ROW_SAMPLES];
    unsigned outliers;
    double misfit; /* infinite if it does not lead to the oldest position */
};

static uint16_t phase_at(const struct phase_row *packed, unsigned age) {
    return packed->phases[PHASE_ROW_SAMPLES - age];
}

/* `origin` is the phase of position 0. A sample outside the gate is passed over. */
static struct path walk(const struct phase_row *packed, int64_t oldest, uint16_t origin,
                        const struct predictor *predictor) {
    const unsigned count = packed->count;
    const double gate = predictor->gate * PERIOD;
    const double bend = (double)oldest + (double)packed->velocity * count;
    double acceleration =
        count > 1 && predictor->acceleration_gain != 0 ? 2 * bend / (count * (count - 1)) : 0;
    double position = 0, step = -(double)packed->velocity;
    struct path path = {0};
    for (unsigned age = 1; age < count; age++) {
        position += step;
        const int64_t predicted = llround(position);
        const int16_t residual = (int16_t)(phase_at(packed, age) - origin - predicted);
        const bool is_outlier = fabs((double)residual) > gate;
        const int taken = is_outlier ? 0 : residual;
        path.position[age] = predicted + taken;
        path.is_outlier[age] = is_outlier;
        path.outliers += is_outlier;
        path.misfit += fmin(fabs((double)residual), gate);
        position += predictor->position_gain * taken;
        acceleration += predictor->acceleration_gain * taken;
        step += predictor->velocity_gain * taken + acceleration;
    }
    const double miss = fabs((double)oldest - position - step);
    path.position[count] = oldest;
    path.misfit += miss <= gate ? miss : INFINITY;
    return path;
}

static struct path straight_line(unsigned count, int64_t oldest) {
    struct path path = {.outliers = PHASE_ROW_SAMPLES, .misfit = INFINITY};
    for (unsigned age = 1; age <= count; age++) {
        path.position[age] = oldest * age / count;
    }
    return path;
}

/* Where the tracker passed over samples, the position at either end may be its prediction, and so
 * not that of the phase. Then each end is tried as the one that ties phase to position. */
static struct path best_path(const struct phase_row *packed, int64_t oldest) {
    const bool coasts = packed->flags & PASSED_OVER;
    const uint16_t origins[] = {phase_at(packed, 0),
                                (uint16_t)(phase_at(packed, packed->count) - oldest)};
    struct path best = straight_line(packed->count, oldest);
    for (size_t i = 0; i < (coasts ? 4 : 2); i++) {
        const struct path path =
            walk(packed, oldest, origins[i / 2], &(coasts ? COASTERS : FOLLOWERS)[i % 2]);
        if (path.misfit < best.misfit && (coasts || path.outliers == 0)) {
            best = path;
        }
    }
    return best;
}

size_t phase_row_unpack(const struct phase_row *packed, int64_t jump,
                        struct row rows[PHASE_ROW_SAMPLES]) {
    const size_t count = packed->count;
    if (count == 0) {
        rows[0] = (struct row){.position = packed->position,
                               .velocity = packed->velocity,
                               .flags = packed->flags,
                               .residual = packed->residual};
        return 1;
    }
    /* The travel wraps, but its distance from that of a steady speed is small. */
    const int64_t steady = packed->velocity * (int64_t)count;
    const int64_t travel = steady + (int32_t)(packed->travel - (uint32_t)jump - (uint32_t)steady);
    const struct path path = best_path(packed, -travel);
    for (size_t i = 0; i < count; i++) {
        const size_t age = count - 1 - i;
        const int64_t *position = &path.position[age];
        const bool is_estimate = path.is_outlier[age] || (age > 0 && path.outliers > MOST_OUTLIERS);
        rows[i] = (struct row){
            .position = (int64_t)((uint64_t)packed->position + (uint64_t)position[0]),
            .velocity = (int32_t)(position[0] - position[1]),
            .acceleration = i > 0 ? (int32_t)(position[0] - 2 * position[1] + position[2]) : 0,
            .flags = packed->flags | (is_estimate ? SUBNYQ_UNSURE : 0),
            .residual = packed->residual,
        };
    }
    return count;
}
