/* Every point of an ellipse satisfies
 *
 *     x^2 + y^2 = e + c x + d y + a (x^2 - y^2) + b 2xy
 *
 * and so does the mean of each term over any set of its points. Each sector gives one such equation
 * of means, and least squares finds the five factors. A point so costs three multiplications, and
 * every sector weighs the same wherever the axis dwells, which keeps harmonics out of the fit. */
#include "ellipse.h"

enum term {
    CONSTANT,
    X,
    Y,
    STRETCH,
    SHEAR,
    RADIUS, /* the left side */
};

enum {
    LEAST_UNIT_BITS = 8,
    SQUARE_DROPS_BITS = 5, /* so that xx + yy of a full sector fits */
    MEAN_BITS = 11,        /* the fraction of a mean code */
    TERM_BITS = 29,        /* the upper word of a product of two terms then has FIXED_BITS */
    ROUNDING_ERROR = 8,    /* in a sum of such products */
    LEAST_PIVOT = FIXED_ONE >> 14,

    /* Each step takes a small core about as long as the last, describe(), which cannot be split. */
    SECTORS_PER_STEP = 4,
    PIVOTS_PER_STEP = 3,
    FIRST_PIVOT_STEP = ELLIPSE_SECTORS / SECTORS_PER_STEP,
};

void ellipse_add(struct sector_sums *sector, int32_t y, int32_t x) {
    sector->count++;
    sector->x += x;
    sector->y += y;
    sector->xx += x * x >> SQUARE_DROPS_BITS;
    sector->yy += y * y >> SQUARE_DROPS_BITS;
    sector->xy += x * y >> SQUARE_DROPS_BITS;
}

/* Lengths count in the least power of two, in codes, that keeps every term within 1. */
static int choose_unit_bits(const struct sector_sums *sectors) {
    int bits = LEAST_UNIT_BITS;
    int32_t square = 1 << (2 * LEAST_UNIT_BITS - SQUARE_DROPS_BITS);
    for (const struct sector_sums *s = sectors; s != sectors + ELLIPSE_SECTORS; s++) {
        int32_t mean = s->count ? (s->xx + s->yy) / s->count : 0;
        for (; mean >= square; square *= 4) {
            bits++;
        }
    }
    return bits;
}

static void add_equation(struct ellipse_fit *fit, const struct sector_sums *s) {
    const int length_shift = TERM_BITS - MEAN_BITS - fit->unit_bits;
    const int area_shift = TERM_BITS + SQUARE_DROPS_BITS - 2 * fit->unit_bits;
    const int32_t terms[ELLIPSE_TERMS] = {
        [CONSTANT] = 1 << TERM_BITS,
        [X] = s->x * (1 << MEAN_BITS) / s->count * (1 << length_shift),
        [Y] = s->y * (1 << MEAN_BITS) / s->count * (1 << length_shift),
        [STRETCH] = (s->xx - s->yy) / s->count * (1 << area_shift),
        [SHEAR] = 2 * s->xy / s->count * (1 << area_shift),
        [RADIUS] = (s->xx + s->yy) / s->count * (1 << area_shift),
    };
    for (int i = CONSTANT; i <= RADIUS; i++) {
        fit->normal[CONSTANT][i] += terms[i] >> (TERM_BITS - FIXED_BITS);
    }
    for (int i = X; i <= RADIUS; i++) {
        for (int j = i; j <= RADIUS; j++) {
            fit->normal[i][j] += (int32_t)((int64_t)terms[i] * terms[j] >> 32);
        }
    }
    fit->equations++;
}

/* Gauss, on the upper triangle. The pivot's row is left divided by the pivot, and negated. */
static bool eliminate(int32_t normal[][ELLIPSE_TERMS], unsigned pivot) {
    int32_t *row = normal[pivot];
    if (row[pivot] < LEAST_PIVOT) {
        return false;
    }
    for (unsigned i = pivot + 1; i <= RADIUS; i++) {
        int32_t factor = -fixed_divide(row[i], row[pivot]);
        for (unsigned j = i; j <= RADIUS; j++) {
            normal[i][j] = fixed_multiply_add(factor, row[j], normal[i][j]);
        }
        row[i] = factor;
    }
    return true;
}

/* Leaves the factor of each term in the last column. */
static void substitute(int32_t normal[][ELLIPSE_TERMS]) {
    for (int i = SHEAR; i >= CONSTANT; i--) {
        int32_t factor = -normal[i][RADIUS];
        for (int j = i + 1; j < RADIUS; j++) {
            factor = fixed_multiply_add(normal[i][j], normal[j][RADIUS], factor);
        }
        normal[i][RADIUS] = factor;
    }
}

/* Refuses a conic that is no ellipse, a very thin one, and one whose rim is near the origin: a mere
 * arc of that can fill every sector. */
static bool describe(const struct ellipse_fit *fit, struct ellipse *ellipse) {
    int32_t a = clamp(fit->normal[STRETCH][RADIUS], -FIXED_ONE, FIXED_ONE);
    int32_t b = fit->normal[SHEAR][RADIUS];
    int32_t half_c = fit->normal[X][RADIUS] / 2;
    int32_t half_d = fit->normal[Y][RADIUS] / 2;
    int32_t product = fixed_multiply_add(a, -a, FIXED_ONE);
    int32_t determinant = fixed_multiply_add(b, -b, product);
    if (determinant < FIXED_ONE / 16) {
        return false;
    }
    int32_t x = fixed_divide(fixed_multiply_add(FIXED_ONE + a, half_c, fixed_multiply(b, half_d)),
                             determinant);
    int32_t y = fixed_divide(fixed_multiply_add(FIXED_ONE - a, half_d, fixed_multiply(b, half_c)),
                             determinant);
    int32_t size = fixed_multiply_add(half_c, x, fit->normal[CONSTANT][RADIUS]);
    size = fixed_multiply(FIXED_ONE + a, fixed_multiply_add(half_d, y, size));
    int32_t amplitude_squared = fixed_divide(size, determinant);
    if (fixed_multiply_add(x, x, fixed_multiply(y, y)) > amplitude_squared / 3 * 2 ||
        amplitude_squared < FIXED_ONE / 256 || amplitude_squared > 4 * FIXED_ONE) {
        return false;
    }
    int32_t unit = 1 << (fit->unit_bits + CIRCLE_MAP_CODE_BITS);
    int32_t root = fixed_root(determinant);
    ellipse->map = (struct circle_map){
        .sin_offset = fixed_multiply(y, unit),
        .cos_offset = fixed_multiply(x, unit),
        .gain = fixed_divide(FIXED_ONE + a, root),
        .cross = -fixed_divide(b, root),
    };
    ellipse->radius = fixed_multiply(fixed_root(amplitude_squared), unit);

    /* Each of the four values takes 2 / n of the variance of the n radii, which has n - 5 degrees
     * of freedom. The root of 2 / (n (n - 5)) is close to 3 / (2n - 5). */
    int32_t misfit = fixed_root(clamp(fit->normal[RADIUS][RADIUS], ROUNDING_ERROR, FIXED_ONE));
    ellipse->uncertainty = fixed_multiply(fixed_divide(misfit, amplitude_squared),
                                          3 * MILLION / (2 * fit->equations - 5));
    return true;
}

enum ellipse_progress ellipse_solve(struct ellipse_fit *fit, struct ellipse *ellipse) {
    unsigned step = fit->steps_done++;
    if (step == 0) {
        fit->unit_bits = choose_unit_bits(fit->sectors);
    }
    if (step < FIRST_PIVOT_STEP) {
        for (unsigned i = step * SECTORS_PER_STEP; i < (step + 1) * SECTORS_PER_STEP; i++) {
            if (fit->sectors[i].count) {
                add_equation(fit, &fit->sectors[i]);
            }
        }
        return ELLIPSE_BUSY;
    }
    unsigned first = (step - FIRST_PIVOT_STEP) * PIVOTS_PER_STEP;
    for (unsigned pivot = first; pivot < first + PIVOTS_PER_STEP; pivot++) {
        if (pivot == RADIUS) {
            substitute(fit->normal);
        } else if (pivot < RADIUS && !eliminate(fit->normal, pivot)) {
            return ELLIPSE_REFUSED;
        }
    }
    if (first <= RADIUS) {
        return ELLIPSE_BUSY;
    }
    return describe(fit, ellipse) ? ELLIPSE_FOUND : ELLIPSE_REFUSED;
}
