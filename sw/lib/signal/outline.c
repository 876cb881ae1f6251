#include "outline.h"

#include <stdlib.h>

enum direction {
    COS,
    SIN,
    SUM,
    DIFFERENCE,
};

enum {
    /* Only moves count, so that neither rest nor a slow axis ends an outline early. */
    LEAST_MOVE = 1024, /* codes */
    LEAST_GROWTH = 256,
    MOVES_TO_SETTLE = 48,
    LOPSIDED = 16, /* the middles of a whole ellipse agree to 1 part in so many of its reach */
};

bool outline_add(struct outline *outline, int16_t sin, int16_t cos) {
    const bool is_first = outline->moves == 0;
    if (!is_first && abs(sin - outline->sin) + abs(cos - outline->cos) < LEAST_MOVE) {
        return false;
    }
    outline->sin = sin;
    outline->cos = cos;
    const int32_t along[OUTLINE_DIRECTIONS] = {cos, sin, cos + sin, cos - sin};
    for (int i = 0; i < OUTLINE_DIRECTIONS; i++) {
        int32_t below = outline->low[i] - along[i];
        int32_t above = along[i] - outline->high[i];
        if (below > 0 || is_first) {
            outline->low[i] = along[i];
        }
        if (above > 0 || is_first) {
            outline->high[i] = along[i];
        }
        if (below > LEAST_GROWTH || above > LEAST_GROWTH) {
            outline->moves = 0;
        }
    }
    /* A large, thin ring has long sides on which it hardly grows, so wait for half the way round.
     */
    int32_t half_way =
        outline->high[COS] - outline->low[COS] + outline->high[SIN] - outline->low[SIN];
    return ++outline->moves >= MOVES_TO_SETTLE && outline->moves * LEAST_MOVE >= half_way;
}

/* An ellipse is symmetric about its centre, unlike an arc or a ring with a spike. The squares of
 * its reaches along the diagonals differ by 4 sin(skew) times the product of the amplitudes. */
bool outline_ellipse(const struct outline *outline, struct circle_map *map, int32_t *radius) {
    const int32_t half_code = 1 << (CIRCLE_MAP_CODE_BITS - 1);
    int32_t middle[OUTLINE_DIRECTIONS], reach[OUTLINE_DIRECTIONS];
    for (int i = 0; i < OUTLINE_DIRECTIONS; i++) {
        middle[i] = (outline->high[i] + outline->low[i]) * half_code;
        reach[i] = (outline->high[i] - outline->low[i]) * half_code;
    }
    int32_t product = fixed_multiply(reach[COS], reach[SIN]);
    if (product == 0 || abs(middle[COS] + middle[SIN] - middle[SUM]) > reach[SUM] / LOPSIDED ||
        abs(middle[COS] - middle[SIN] - middle[DIFFERENCE]) > reach[DIFFERENCE] / LOPSIDED) {
        return false;
    }
    int32_t sine =
        fixed_divide(fixed_multiply(reach[SUM] + reach[DIFFERENCE], reach[SUM] - reach[DIFFERENCE]),
                     4 * product);
    int32_t cosine = fixed_root(fixed_multiply_add(sine, -sine, FIXED_ONE));
    if (cosine == 0) {
        return false;
    }
    *radius = reach[COS];
    *map = (struct circle_map){
        .sin_offset = middle[SIN],
        .cos_offset = middle[COS],
        .gain = fixed_divide(fixed_divide(reach[COS], reach[SIN]), cosine),
        .cross = -fixed_divide(sine, cosine),
    };
    return circle_map_is_measurable(map);
}
