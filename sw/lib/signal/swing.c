#include "swing.h"

#include <stdlib.h>

#include "fixed.h"

enum {
    /* Samples beyond the band are spikes, until three come close together or a third of all do. */
    WEIGHT = 2,
    MOST_EXCESS = 2,
    LEAST_MEASURED = 16, /* samples */
    STILL = SUBNYQ_STEPS_PER_PERIOD / 256,
    MOVED = SUBNYQ_STEPS_PER_PERIOD / 32,
    EIGHTH = SUBNYQ_STEPS_PER_PERIOD / 8,
    ALL_QUADRANTS = 0xF,
};

/* Puts one end of the band a little beyond a magnitude. The ends are at most a factor of 3 apart,
 * or a ring that grows ever thinner could leave the origin between them; before the first turn has
 * shown the ring, a factor of 1.75. */
static void place_band(struct swing *swing, int32_t magnitude, bool is_top) {
    const int32_t leeway = magnitude >> 4;
    const bool is_known = swing->last_width != 0;
    const int32_t width = is_known ? 2 * leeway + swing->unevenness : INT16_MAX;
    if (is_top) {
        const int32_t high = magnitude + leeway;
        swing->band = (struct span){high - clamp(width, 0, (is_known ? 11 : 7) * leeway), high};
    } else {
        const int32_t low = magnitude - leeway;
        swing->band = (struct span){low, low + clamp(width, 0, (is_known ? 30 : 11) * leeway)};
    }
}

/* Measures the ring, over as many turns as show its extremes. The turn in which a fault begins is
 * uneven too, so it takes two measurements to widen the band. */
__attribute__((noinline)) static void end_turn(struct swing *swing, int32_t magnitude) {
    swing->quadrants = swing->count = 0;
    int32_t width = span_width(swing->magnitudes) + 1;
    if (swing->last_width == 0) { /* the first turn cannot wait for more */
        swing->last_width = width *= 2;
    } else if (swing->measured < LEAST_MEASURED) {
        return;
    }
    const int32_t lasting = swing->last_width < width ? swing->last_width : width;
    swing->unevenness = lasting > swing->unevenness >> 1 ? lasting : swing->unevenness >> 1;
    swing->last_width = width;
    place_band(swing, swing->magnitudes.high, true);
    swing->magnitudes = span_of(magnitude);
    swing->measured = 0;
}

static inline bool are_near(uint32_t phase, uint32_t other, uint32_t reach) {
    return (uint16_t)(phase - other + reach) <= 2 * reach;
}

/* A change of size alone, at one phase, is never more than one swing. */
__attribute__((noinline)) static uint32_t drag_band(struct swing *swing,
                                                    const struct subnyq_sample *sample) {
    const int32_t magnitude = sample->magnitude;
    const bool is_rising = magnitude > swing->band.high;
    const int32_t end = is_rising ? swing->band.high : swing->band.low;
    place_band(swing, magnitude, is_rising);
    if (swing->count == 0) {
        swing->count = 1;
        swing->is_rising = is_rising;
        swing->first_phase = (uint16_t)sample->word;
        swing->has_moved = false;
        swing->quadrants = 0;
        const bool has_leapt = 8 * abs(magnitude - end) > end &&
                               4 * abs(sample->sin - sample->cos) < magnitude &&
                               are_near(sample->word, swing->spike_phase, STILL);
        return has_leapt ? SWING_FIRST | SWING_LEAP : SWING_FIRST;
    }
    swing->has_moved |= !are_near(sample->word, swing->first_phase, MOVED);
    if (swing->is_rising == is_rising || !swing->has_moved) {
        return 0;
    }
    swing->is_rising = is_rising;
    if (++swing->count == SWINGS_OF_A_FAULT - 1) { /* the ring may no longer be the one measured */
        swing->unevenness = 0;
    }
    return swing->count == 2                   ? SWING_SECOND
           : swing->count == SWINGS_OF_A_FAULT ? SWING_LATER | SWING_FAULT
                                               : SWING_LATER;
}

/* These meet at the diagonals, so that the line of a stuck channel cannot enter all four. */
static inline uint32_t quadrant_bit(uint32_t word) {
    const uint32_t turned = word + EIGHTH;
    const uint32_t bit = turned & 0x8000 ? 4 : 1;
    return turned & 0x4000 ? 2 * bit : bit;
}

__attribute__((noinline)) uint32_t swing_observe(struct swing *swing,
                                                 const struct subnyq_sample *samples,
                                                 uint32_t count, uint32_t step) {
    uint32_t shown = 0;
    uint32_t excess = swing->excess;
    for (uint32_t i = 0; i < count; i += step) {
        const struct subnyq_sample *sample = &samples[i];
        const int32_t magnitude = sample->magnitude;
        if (!sample_has_phase(sample)) {
            excess = 0;
            continue;
        }
        swing->quadrants |= quadrant_bit(sample->word);
        if (magnitude >= swing->band.low && magnitude <= swing->band.high) {
            excess -= excess != 0;
        } else if (excess <= MOST_EXCESS) {
            excess += WEIGHT;
            swing->spike_phase = (uint16_t)sample->word;
            continue;
        } else {
            excess = MOST_EXCESS + WEIGHT + 1;
            shown |= drag_band(swing, sample);
        }
        swing->magnitudes.low =
            magnitude < swing->magnitudes.low ? magnitude : swing->magnitudes.low;
        swing->magnitudes.high =
            magnitude > swing->magnitudes.high ? magnitude : swing->magnitudes.high;
        swing->measured++;
        if (swing->quadrants == ALL_QUADRANTS) {
            end_turn(swing, magnitude);
        }
    }
    swing->excess = excess;
    return shown;
}
