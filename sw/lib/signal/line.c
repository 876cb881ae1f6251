#include "line.h"

#include <stdlib.h>

enum {
    RAIL_NOISE = 512,  /* 1.6 % of full scale */
    QUANTISATION = 32, /* two steps of a 12-bit ADC */
    SWEEPS = 3,
    TELLING_SAMPLES = 8,
};

static void begin(struct line *line, int32_t own, int32_t other, int32_t magnitude) {
    line->level = own;
    line->own = span_of(own);
    line->other = span_of(other);
    line->has_middle = line->has_clipped = line->is_stuck = false;
    line->samples = 1;
    line->ends[0] = line->ends[1] = magnitude;
    line->sweeps = 0;
}

/* A chord of length w lies w^2 / 8r from its arc. This asks for under a third of that. Clipping
 * flattens an arc, so a channel that leaves its rail at all is alive. */
static bool is_straight(const struct line *line, uint32_t radius) {
    const uint32_t chord = (uint32_t)span_width(line->other);
    const uint32_t bend = (uint32_t)span_width(line->own);
    return (bend + QUANTISATION) * radius < chord * chord / 28 &&
           !(line->has_clipped && bend > RAIL_NOISE);
}

/* Noise may draw a short line by chance, or one of few samples; and a fade at half a period a
 * sample draws one in leaps. An overdriven vibration must be seen to both its ends. */
static unsigned sweeps_needed(const struct line *line, bool is_plain, enum suspicion suspicion) {
    if (line->has_clipped) {
        return SWEEPS + (suspicion == SUSPICION_NONE);
    }
    const enum suspicion enough =
        line->samples == TELLING_SAMPLES ? SUSPICION_MOVING : SUSPICION_STALLED;
    return is_plain && suspicion >= enough ? 1 : SWEEPS;
}

bool line_observe(struct line *line, const struct subnyq_sample *sample, bool of_sin, int32_t band,
                  enum suspicion suspicion) {
    const int32_t own = of_sin ? sample->sin : sample->cos;
    const int32_t other = of_sin ? sample->cos : sample->sin;
    const int32_t magnitude = sample->magnitude;
    const int32_t step = abs(other - line->latest);
    line->latest = other;
    if (own < line->own.high - band || own > line->own.low + band || line->ends[0] == 0) {
        begin(line, own, other, magnitude);
        return false;
    }
    /* Slow motion has many samples, and so a wide span of noise, which this narrows. */
    line->level += 8 * step < magnitude ? (own - line->level) >> 2 : own - line->level;
    span_widen(&line->own, line->level);
    const int32_t before = span_width(line->other);
    if (other < line->other.low || other > line->other.high) {
        line->ends[other > line->other.high] = magnitude;
        span_widen(&line->other, other);
    }
    const int32_t width = span_width(line->other);
    const int32_t place = 2 * other - line->other.low - line->other.high; /* -width to width */
    line->has_middle = 4 * before >= width &&
                       (line->has_middle || 2 * abs(place) < width || 4 * before < 3 * width);
    line->was_midway |= 2 * abs(place) < width;
    line->has_clipped |= (sample->word & SUBNYQ_SAMPLE_CLIPPED) != 0;
    line->samples += line->samples < TELLING_SAMPLES;

    const int32_t far = line->ends[line->ends[0] < line->ends[1]];
    const int32_t radius = 5 * far / 2; /* in codes, within 3 % */
    const bool may_be_a_fade = 4 * abs(line->ends[0] - line->ends[1]) > width;
    if (line->is_stuck || 2 * width <= radius || may_be_a_fade || !line->has_middle) {
        return line->is_stuck;
    }
    if (3 * abs(place) > 2 * width &&
        (line->sweeps == 0 || (line->was_midway && (place > 0) != line->is_high))) {
        line->is_high = place > 0;
        line->was_midway = false;
        line->sweeps++;
    }
    if (is_straight(line, (uint32_t)radius)) {
        const bool is_plain = width > radius && 8 * step < 5 * width;
        line->is_stuck = line->sweeps >= sweeps_needed(line, is_plain, suspicion);
    } else if (line->sweeps >= 2) { /* it may have begun on the healthy signal's bend */
        begin(line, own, other, magnitude);
    }
    return line->is_stuck;
}
