#include "sw/host/advice/demand.h"

#include <math.h>

/* Gaussian noise goes further than this once in 500 million samples. */
#define NOISE_SIGMAS 6
/* The search for the lowest rate goes down by factors between these, and then bisects. */
#define SHORTEST_FALL 1.15
#define LONGEST_FALL 4
#define HIGHEST_RATE 1e12
#define LOWEST_RATE 1e-3

enum {
    ORDERS = SUBNYQ_ORDER_MAX,
    BISECTIONS = 6
};

/* A peak of derivative m bounds difference m, and each further difference at most doubles. */
static struct by_order differences_from_peaks(const struct by_order *peaks, double period) {
    struct by_order bounds = {{NAN}};
    for (int order = 1; order <= ORDERS; order++) {
        double own = peaks->value[order] > 0 ? peaks->value[order] * pow(period, order) : NAN;
        bounds.value[order] = fmin(own, 2 * bounds.value[order - 1]);
    }
    return bounds;
}

/* Takes the differences of up to `count` samples from `start` on, as far as the motion lasts. */
static void walk(const struct motion *motion, double start, double period, size_t count,
                 struct by_order *peaks) {
    double latest[ORDERS] = {0};
    for (size_t i = 0; i < count && start + (double)i * period <= motion->duration; i++) {
        double next = motion_position(motion, start + (double)i * period);
        for (size_t order = 1; order <= ORDERS; order++) {
            double difference = next - latest[order - 1];
            latest[order - 1] = next;
            next = difference;
            if (i >= order && fabs(difference) > peaks->value[order]) {
                peaks->value[order] = fabs(difference);
            }
        }
    }
}

struct by_order demand_differences(const struct demand *demand, double period) {
    if (!demand->motion) {
        return differences_from_peaks(&demand->peaks, period);
    }
    struct by_order peaks = {{0}};
    double duration = demand->motion->duration, spacing = duration / (double)(demand->probes - 1);
    if (period < spacing / ORDERS) {
        for (size_t i = 0; i < demand->probes; i++) {
            double start =
                fmin((double)i * spacing - period * ORDERS / 2, duration - period * (ORDERS + 1));
            walk(demand->motion, fmax(start, 0), period, ORDERS + 1, &peaks);
        }
    } else {
        /* The whole motion, with the samples at each of several offsets. */
        size_t offsets = (size_t)ceil(fmin(period, duration) / spacing);
        for (size_t i = 0; i < offsets; i++) {
            walk(demand->motion, fmin(period, duration) * (double)i / (double)offsets, period,
                 SIZE_MAX, &peaks);
        }
    }
    for (int order = 1; order <= ORDERS; order++) {
        peaks.value[order] = order * period <= duration ? peaks.value[order] : NAN;
    }
    return peaks;
}

/* Order n multiplies white noise by sqrt(C(2n, n)). */
double demand_noise(const struct demand *demand, int order) {
    double ways = 1;
    for (int i = 1; i <= order; i++) {
        ways = ways * (order + i) / i;
    }
    return NOISE_SIGMAS * demand->noise * sqrt(ways);
}

double demand_margin(const struct demand *demand, int order, double difference) {
    return 1 - (difference + demand_noise(demand, order)) / RESIDUAL_LIMIT;
}

static bool is_safe(const struct demand *demand, int order, const struct by_order *differences) {
    return demand_margin(demand, order, differences->value[order]) >= SAFE_MARGIN;
}

static double bisect(const struct demand *demand, int order, double unsafe_rate, double safe_rate) {
    for (int i = 0; i < BISECTIONS; i++) {
        double rate = sqrt(safe_rate * unsafe_rate);
        struct by_order differences = demand_differences(demand, 1 / rate);
        *(is_safe(demand, order, &differences) ? &safe_rate : &unsafe_rate) = rate;
    }
    return safe_rate;
}

/* A rate above which nothing changes for the worse: the first at which every order's difference is
 * slight. */
static double ample_rate(const struct demand *demand) {
    double rate = demand->motion ? (double)demand->probes / demand->motion->duration : 1;
    for (bool is_slight = false; !is_slight && rate < HIGHEST_RATE;) {
        rate *= 8;
        struct by_order differences = demand_differences(demand, 1 / rate);
        is_slight = true;
        for (int order = 1; order <= ORDERS; order++) {
            is_slight &= !(differences.value[order] > RESIDUAL_LIMIT / 100);
        }
    }
    return rate;
}

/* How far the rate can fall for certain: difference n grows no faster than the period to the n. */
static double safe_fall(const struct demand *demand, int order, double difference) {
    double allowed = RESIDUAL_LIMIT * (1 - SAFE_MARGIN) - demand_noise(demand, order);
    return pow(allowed / difference, 1.0 / order);
}

/* From above, since a rate that is too low may look safe again when it hits a vibration's period.
 */
struct by_order demand_lowest_rates(const struct demand *demand) {
    struct by_order lowest = {{0}};
    double rate = ample_rate(demand), safe_rate = 0;
    for (int open = ORDERS; open > 0;) {
        struct by_order differences = demand_differences(demand, 1 / rate);
        double fall = LONGEST_FALL;
        for (int order = 1; order <= ORDERS; order++) {
            if (lowest.value[order] != 0) {
                continue;
            }
            if (is_safe(demand, order, &differences) && rate > LOWEST_RATE) {
                fall = fmin(fall, safe_fall(demand, order, differences.value[order]));
                continue;
            }
            lowest.value[order] = safe_rate > 0 ? bisect(demand, order, rate, safe_rate)
                                  : isnan(differences.value[order]) ? NAN
                                                                    : INFINITY;
            open--;
        }
        safe_rate = rate;
        rate /= fmax(fall, SHORTEST_FALL);
    }
    return lowest;
}
