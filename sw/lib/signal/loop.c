#include "loop.h"

#include <stdlib.h>

#include "fixed.h"

enum {
    SHORTEST_CHORD = 800, /* codes; beyond the noise of a faint signal */
    QUADRANTS = 6,
    SCATTER_BITS = 5,
    NOISE_SPACING = 8, /* samples; a longer chord may span some that were left out */
    EXPECTED_QUADRANTS = 4,
    NARROWEST = SUBNYQ_STEPS_PER_PERIOD / 16,
    WIDEST = SUBNYQ_STEPS_PER_PERIOD * 7 / 16,
    /* At nearly half a period a sample, the points of a healthy ring lie further apart. */
    WIDEST_WITH_CORNERS = SUBNYQ_STEPS_PER_PERIOD / 3,
};

static int32_t quadrant_of(int32_t rise, int32_t run) {
    return (rise < 0 ? 3 : 0) ^ (run < 0);
}

/* Adds the turn from the latest chord to this one. Returns false if the path has turned back. A
 * fast loop has corners of up to 173 degrees; so has noise, but not at an even pace. */
static bool turn_to(struct loop *loop, int32_t rise, int32_t run, bool is_even) {
    const int32_t turn = (quadrant_of(rise, run) - quadrant_of(loop->rise, loop->run)) & 3;
    const int32_t along = turn == 0 ? 1 : rise * loop->rise + run * loop->run;
    if (along > 0) {
        loop->quadrants += turn == 3 ? -1 : turn;
        return true;
    }
    const int32_t across = rise * loop->run - run * loop->rise;
    const bool keeps_on = loop->quadrants == 0 || (loop->quadrants < 0) == (across < 0);
    const bool may_be_sharp = is_even && span_width(loop->phases) < WIDEST_WITH_CORNERS;
    loop->quadrants += across < 0 ? turn - 4 : turn;
    return keeps_on && abs(across) > (may_be_sharp ? -along / 8 : -2 * along);
}

bool loop_observe(struct loop *loop, const struct subnyq_sample *sample, uint32_t number,
                  bool is_expected) {
    const int32_t magnitude = sample->magnitude;
    const int32_t length = abs(sample->sin - loop->sin) + abs(sample->cos - loop->cos);
    const int32_t larger = magnitude > loop->magnitude ? magnitude : loop->magnitude;
    /* A magnitude is 0.41 of the amplitude in codes. */
    if (length < SHORTEST_CHORD || 8 * length < (is_expected ? 4 : 5) * larger) {
        return false;
    }
    const int32_t rise = (sample->sin - loop->sin) >> 3; /* so that products fit */
    const int32_t run = (sample->cos - loop->cos) >> 3;
    const uint32_t spacing = number - loop->number;
    span_widen(&loop->phases, (int16_t)(sample->word - loop->first_phase));
    span_widen(&loop->magnitudes, magnitude);
    const bool is_narrow = loop->magnitude != 0 && span_width(loop->phases) < WIDEST;
    loop->scatter -= is_narrow ? loop->scatter >> SCATTER_BITS : 0;
    if (is_narrow && turn_to(loop, rise, run, spacing == loop->spacing)) {
        loop->chords += loop->chords < QUADRANTS;
        loop->quadrants = clamp(loop->quadrants, -QUADRANTS, QUADRANTS);
    } else {
        loop->scatter +=
            is_narrow && spacing <= NOISE_SPACING ? abs(magnitude - loop->magnitude) : 0;
        loop->chords = loop->quadrants = 0;
        loop->first_phase = (uint16_t)sample->word;
        loop->phases = span_of(0);
        loop->magnitudes = span_of(magnitude);
    }
    loop->sin = sample->sin;
    loop->cos = sample->cos;
    loop->magnitude = magnitude;
    loop->rise = rise;
    loop->run = run;
    loop->number = number;
    loop->spacing = spacing;
    /* Noise makes loops too, but small ones; and three points of a fast vibration, but on the ring.
     */
    const int32_t needed = is_expected ? EXPECTED_QUADRANTS : QUADRANTS;
    return abs(loop->quadrants) >= needed && loop->chords >= needed &&
           span_width(loop->phases) > NARROWEST &&
           2 * span_width(loop->magnitudes) > loop->magnitudes.low &&
           span_width(loop->magnitudes) > loop->scatter;
}
