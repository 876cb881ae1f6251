/* The gain is 1 / (ratio cos(skew)), and the cross term is -tan(skew). */
#include "circle_map.h"

#include <stdlib.h>

enum {
    FULL_SCALE = 1 << (FIXED_BITS - CIRCLE_MAP_CODE_BITS),
    MOST_RATIO = 4,
    SHARE_BITS = 16,
    MOST_CROSS = FIXED_ONE / 4 * 11, /* tan(70 degrees) */
};

bool circle_map_is_measurable(const struct circle_map *map) {
    int32_t secant = fixed_secant(map->cross);
    return abs(map->sin_offset) <= FIXED_ONE && abs(map->cos_offset) <= FIXED_ONE &&
           abs(map->cross) <= MOST_CROSS && map->gain >= secant / MOST_RATIO &&
           map->gain <= secant * MOST_RATIO;
}

struct circle_map circle_map_of(const struct calibration *calibration) {
    const int32_t *value = calibration->value;
    int32_t sine = fixed_sine(fixed_divide(value[SKEW], MICRODEGREES_PER_RADIAN));
    int32_t cosine = fixed_root(fixed_multiply_add(sine, -sine, FIXED_ONE));
    return (struct circle_map){
        .sin_offset = fixed_divide(value[SIN_OFFSET], MILLION),
        .cos_offset = fixed_divide(value[COS_OFFSET], MILLION),
        .gain = fixed_divide(MILLION, fixed_multiply(cosine, value[GAIN_RATIO])),
        .cross = -fixed_divide(sine, cosine),
    };
}

struct calibration circle_map_calibration(const struct circle_map *map) {
    return (struct calibration){{
        [SIN_OFFSET] = fixed_multiply(map->sin_offset, MILLION),
        [COS_OFFSET] = fixed_multiply(map->cos_offset, MILLION),
        [GAIN_RATIO] = fixed_multiply(fixed_divide(fixed_secant(map->cross), map->gain), MILLION),
        [SKEW] = fixed_multiply(fixed_arctangent(-map->cross), MICRODEGREES_PER_RADIAN),
    }};
}

struct circle_map circle_map_chain(const struct circle_map *first,
                                   const struct circle_map *second) {
    int32_t rise = fixed_multiply_add(-first->cross, second->cos_offset, second->sin_offset);
    return (struct circle_map){
        .sin_offset = first->sin_offset + fixed_divide(rise, first->gain),
        .cos_offset = first->cos_offset + second->cos_offset,
        .gain = fixed_multiply(second->gain, first->gain),
        .cross = fixed_multiply_add(second->gain, first->cross, second->cross),
    };
}

struct point {
    int32_t x, y;
};

/* Where `map` puts the centre of `other`. */
static struct point centre_of(const struct circle_map *other, const struct circle_map *map) {
    int32_t x = other->cos_offset - map->cos_offset;
    return (struct point){x, fixed_multiply_add(map->gain, other->sin_offset - map->sin_offset,
                                                fixed_multiply(map->cross, x))};
}

int32_t circle_map_reach(const struct circle_map *ring, const struct circle_map *other) {
    struct point centre = centre_of(other, ring);
    return fixed_root(fixed_multiply_add(centre.x, centre.x, fixed_multiply(centre.y, centre.y)));
}

/* In the plane of `from`, the change is a shift, a stretch of y, and a shear of y along x. The
 * coarse unit saves a small core three long divisions. */
int32_t circle_map_distance(const struct circle_map *from, const struct circle_map *to,
                            int32_t radius) {
    struct point centre = centre_of(to, from);
    int32_t shift = (abs(centre.x) + abs(centre.y)) / (radius / CIRCLE_MAP_RADIAN + 1);
    int32_t stretch = (to->gain - from->gain) / (from->gain / CIRCLE_MAP_RADIAN);
    int32_t shear = (to->cross - from->cross) / (FIXED_ONE / CIRCLE_MAP_RADIAN) -
                    fixed_multiply(from->cross, stretch);
    return shift + abs(stretch) + abs(shear);
}

static int32_t approach(int32_t from, int32_t to, int32_t share) {
    return fixed_multiply_add(share, to - from, from);
}

void circle_map_approach(struct circle_map *map, const struct circle_map *to, int32_t steps) {
    int32_t share = ((1 << SHARE_BITS) + steps - 1) / steps << (FIXED_BITS - SHARE_BITS);
    map->sin_offset = approach(map->sin_offset, to->sin_offset, share);
    map->cos_offset = approach(map->cos_offset, to->cos_offset, share);
    map->gain = approach(map->gain, to->gain, share);
    map->cross = approach(map->cross, to->cross, share);
}

/* The cross term is the nearest word whose lowest bit chooses the range. The bias comes from the
 * rounded gains, or their errors would move a distant centre. Returns false if the words do not
 * fit. */
static bool encode(const struct circle_map *map, int32_t sign, bool coarse,
                   struct phase_bank *bank) {
    const int32_t unit = PHASE_UNIT_GAIN >> (coarse ? PHASE_COARSE_BITS : 0);
    int32_t gain = fixed_multiply(map->gain, unit);
    int32_t cross =
        coarse ? map->cross / (FIXED_ONE / unit) | 1 : 2 * fixed_multiply(map->cross, unit / 2);
    int64_t centre = (int64_t)map->sin_offset * gain + (int64_t)map->cos_offset * cross;
    int32_t bias =
        (int32_t)((centre * (FULL_SCALE / PHASE_UNIT_GAIN) + FIXED_ONE / 2) >> FIXED_BITS);
    bank->gain = (int16_t)(sign * gain);
    bank->cross = (int16_t)(sign * cross);
    bank->sin_bias = (int16_t)(-sign * bias);
    return gain + abs(cross) <= INT16_MAX && abs(bias) <= INT16_MAX;
}

void circle_map_to_bank(const struct circle_map *map, bool reverse, struct phase_bank *bank) {
    int32_t sign = reverse ? -1 : 1;
    if (!encode(map, sign, false, bank)) {
        encode(map, sign, true, bank);
    }
    bank->cos_bias =
        (int16_t)clamp(-fixed_multiply(map->cos_offset, FULL_SCALE), INT16_MIN, INT16_MAX);
}
