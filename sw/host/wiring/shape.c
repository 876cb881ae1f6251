#include "sw/host/wiring/shape.h"

#include <math.h>

enum {
    TERMS = 5,
    ROUNDS = 4,
    FEWEST_POINTS = 16,
};

struct oval oval_in(const struct extent *extent) {
    const struct point *low = &extent->lowest, *high = &extent->highest;
    return (struct oval){.centre = {(high->sin + low->sin) / 2, (high->cos + low->cos) / 2},
                         .amplitude = (high->cos - low->cos) / 2,
                         .gain_ratio = (high->sin - low->sin) / (high->cos - low->cos)};
}

struct point oval_correct(const struct oval *oval, struct point point) {
    double x = (point.cos - oval->centre.cos) / oval->amplitude;
    double y = (point.sin - oval->centre.sin) / (oval->amplitude * oval->gain_ratio);
    return (struct point){(y - x * sin(oval->skew)) / cos(oval->skew), x};
}

bool oval_is_circled(const struct oval *oval, const struct trail *trail) {
    const double widest_gap = 65 * M_PI / 180;
    double angles[TRAIL_POINTS];
    size_t count = 0;
    for (size_t i = 0; i < trail->count; i++) {
        struct point point = oval_correct(oval, trail->points[i]);
        if (hypot(point.sin, point.cos) > 0.5) {
            angles[count++] = atan2(point.sin, point.cos);
        }
    }
    if (count < FEWEST_POINTS || count < trail->count * 3 / 4) {
        return false;
    }
    double previous = quantile(angles, count, 1) - 2 * M_PI;
    for (size_t i = 0; i < count; i++) {
        if (angles[i] - previous > widest_gap) {
            return false;
        }
        previous = angles[i];
    }
    return true;
}

/* Gauss-Jordan on normal equations, which need no pivoting. The last column becomes the answer. */
static bool solve(double rows[TERMS][TERMS + 1]) {
    for (int i = 0; i < TERMS; i++) {
        double pivot = rows[i][i];
        if (!(pivot > 1e-9)) {
            return false;
        }
        for (int column = 0; column <= TERMS; column++) {
            rows[i][column] /= pivot;
        }
        for (int other = 0; other < TERMS; other++) {
            double factor = other == i ? 0 : rows[other][i];
            for (int column = 0; column <= TERMS; column++) {
                rows[other][column] -= factor * rows[i][column];
            }
        }
    }
    return true;
}

/* Least squares for  a x^2 + b y^2 + c x y + d x + e y = 1,  with x and y scaled to the box. */
static bool fit_conic(struct oval *oval, const struct oval *box, const struct trail *trail,
                      const double *misses, double allowed_miss) {
    double rows[TERMS][TERMS + 1] = {0};
    for (size_t n = 0; n < trail->count; n++) {
        struct point point = oval_correct(box, trail->points[n]);
        double x = point.cos, y = point.sin;
        double terms[TERMS + 1] = {x * x, y * y, x * y, x, y, 1};
        for (int i = 0; i < TERMS && misses[n] <= allowed_miss; i++) {
            for (int column = 0; column <= TERMS; column++) {
                rows[i][column] += terms[i] * terms[column];
            }
        }
    }
    if (!solve(rows)) {
        return false;
    }
    double a = rows[0][TERMS], b = rows[1][TERMS], c = rows[2][TERMS];
    double d = rows[3][TERMS], e = rows[4][TERMS];
    double determinant = 4 * a * b - c * c;
    if (!(a > 0 && determinant > 0)) {
        return false;
    }
    double x = (c * e - 2 * b * d) / determinant, y = (c * d - 2 * a * e) / determinant;
    double level = 1 - (d * x + e * y) / 2;
    *oval = (struct oval){.centre = {box->centre.sin + y * box->amplitude * box->gain_ratio,
                                     box->centre.cos + x * box->amplitude},
                          .amplitude = box->amplitude * sqrt(4 * b * level / determinant),
                          .gain_ratio = box->gain_ratio * sqrt(a / b),
                          .skew = asin(-c / (2 * sqrt(a * b)))};
    return true;
}

bool oval_fit(struct oval *oval, const struct trail *trail) {
    const double rms_per_median = 1.4826, most_scatter = 0.15;
    const double least_swing = 0.02; /* the trail's step makes a smaller spot of noise hollow */
    struct extent extent = trail_extent(trail);
    struct oval box = oval_in(&extent);
    double misses[TRAIL_POINTS] = {0}, sorted[TRAIL_POINTS];
    double allowed_miss = 0;
    if (trail->count < FEWEST_POINTS || !(box.amplitude > 0 && box.gain_ratio > 0) ||
        box.amplitude * fmax(box.gain_ratio, 1) < least_swing) {
        return false;
    }
    for (int round = 0; round < ROUNDS; round++) {
        if (!fit_conic(oval, &box, trail, misses, allowed_miss)) {
            return false;
        }
        for (size_t i = 0; i < trail->count; i++) {
            struct point point = oval_correct(oval, trail->points[i]);
            sorted[i] = misses[i] = fabs(hypot(point.sin, point.cos) - 1);
        }
        oval->scatter = rms_per_median * quantile(sorted, trail->count, 0.5);
        allowed_miss = 3 * oval->scatter + 0.01;
    }
    return oval->scatter < most_scatter && oval_is_circled(oval, trail);
}

static struct point mean_of(const struct trail *trail) {
    struct point mean = {0};
    for (size_t i = 0; i < trail->count; i++) {
        mean.sin += trail->points[i].sin / (double)trail->count;
        mean.cos += trail->points[i].cos / (double)trail->count;
    }
    return mean;
}

static double main_direction(const struct trail *trail, struct point mean) {
    double difference = 0, product = 0;
    for (size_t i = 0; i < trail->count; i++) {
        double x = trail->points[i].cos - mean.cos, y = trail->points[i].sin - mean.sin;
        difference += x * x - y * y;
        product += 2 * x * y;
    }
    return atan2(product, difference) / 2;
}

bool trail_is_line(const struct trail *trail) {
    /* In parts of full scale. No ring that the ADC can see is as flat as that. */
    const double shortest_rms = 0.05, widest_part = 0.15, most_curvature = 0.4;
    struct point mean = mean_of(trail);
    double angle = main_direction(trail, mean), count = (double)trail->count;
    double along[TRAIL_POINTS], u2 = 0, u3 = 0, u4 = 0, v2 = 0, u2v = 0;
    for (size_t i = 0; i < trail->count; i++) {
        double x = trail->points[i].cos - mean.cos, y = trail->points[i].sin - mean.sin;
        double u = along[i] = x * cos(angle) + y * sin(angle), v = y * cos(angle) - x * sin(angle);
        u2 += u * u / count;
        u3 += u * u * u / count;
        u4 += u * u * u * u / count;
        v2 += v * v / count;
        u2v += u * u * v / count;
    }
    if (trail->count < FEWEST_POINTS || sqrt(u2) < shortest_rms ||
        sqrt(v2) > widest_part * sqrt(u2)) {
        return false;
    }
    /* Two spots, as at half a period a row, lie on a line but do not sweep it. */
    double low = quantile(along, trail->count, 0.01), high = quantile(along, trail->count, 0.99);
    size_t in_the_middle = 0;
    for (size_t i = 0; i < trail->count; i++) {
        in_the_middle += fabs(along[i] - (low + high) / 2) < (high - low) / 4;
    }
    double curvature = 2 * u2v / (u4 - u2 * u2 - u3 * u3 / u2); /* of the best parabola */
    return in_the_middle > trail->count / 20 && fabs(curvature) < most_curvature;
}
