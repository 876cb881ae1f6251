#include "sw/host/track/rests.h"

#include <stdlib.h>

#include "sw/host/track/reel.h"
#include "sw/host/track/wide.h"

enum {
    /* A rest is so many times as long as the runs near it. A peak of the speed can give 20. */
    CONTRAST = 28,
    NEIGHBOURS = 5,
    /* Its mean speed is under one period in so many samples. */
    SLOWNESS = 2000,
    /* Most recordings start at rest, so less will do there. A steady acceleration gives 3.7. */
    OPENING_CONTRAST = 3,
    OPENING_SAMPLES = 8,
    OPENING_SPEED = STEPS / 250,
};

/* Wider bands are for an axis that trembles, or a noisy signal. */
static const struct {
    int64_t width, stride;
} BANDS[REST_BANDS] = {
    {STEPS / 80, 1}, {STEPS / 16, 4}, {STEPS / 4, 16}, {2 * (int64_t)STEPS, 128}};

void rests_begin(struct rests *rests) {
    rests->count = rests->opening_count = 0;
    rests->starts_from_rest = rests->may_start_from_rest = false;
    for (int i = 0; i < REST_BANDS; i++) {
        rests->bands[i].next = rests->bands[i].runs = 0;
    }
}

static uint64_t start_of(const struct rest_band *band, uint64_t run) {
    return band->starts[run % REST_RUNS];
}

/* The mean length of the runs from `from` to before `to`. */
static double mean_length(const struct rest_band *band, uint64_t from, uint64_t to) {
    return to > from ? (double)(start_of(band, to) - start_of(band, from)) / (double)(to - from)
                     : 0;
}

/* One that two bands see, or that a tremor cuts in two, counts once. */
static void keep(struct rests *rests, struct rest rest) {
    for (size_t i = rests->count; i-- > 0;) {
        struct rest *other = &rests->items[i];
        if (other->speed == rest.speed && other->from <= rest.to && rest.from <= other->to) {
            return;
        }
    }
    if (rests->count < RESTS_KEPT) {
        rests->items[rests->count++] = rest;
    }
}

/* Runs up to before `ended` are complete. The run next to a rest may be a part of it. */
static void judge(struct rests *rests, int index, uint64_t run, uint64_t ended) {
    const struct rest_band *band = &rests->bands[index];
    const struct rest rest = {start_of(band, run), start_of(band, run + 1),
                              band->speeds[run % REST_RUNS]};
    const double length = (double)(rest.to - rest.from);
    const uint64_t last = run + 1 + NEIGHBOURS < ended ? run + 1 + NEIGHBOURS : ended;
    const double after = mean_length(band, run + 1 + (run + 2 < last), last);
    const double before =
        mean_length(band, run > NEIGHBOURS ? run - NEIGHBOURS : 0, run - (run > 1));
    const bool is_rest = length >= SLOWNESS * in_periods(BANDS[index].width) &&
                         length >= CONTRAST * fmax(before, after);
    if (is_rest) {
        keep(rests, rest);
    }
    if (run == 0 && rest.speed == 0) {
        rests->starts_from_rest |= is_rest || (index == 0 && length >= OPENING_SAMPLES &&
                                               length >= OPENING_CONTRAST * after);
    }
}

static void add_to_band(struct rests *rests, int index, const struct unwrapped *block,
                        size_t count) {
    struct rest_band *band = &rests->bands[index];
    const int64_t width = BANDS[index].width, stride = BANDS[index].stride;
    int64_t line = band->line, slope = band->slope, lowest = band->lowest, highest = band->highest;
    uint64_t sample = band->runs ? band->next : rests->first;
    if (band->runs == 0) {
        line = slope = lowest = 0;
        highest = INT64_MAX;
    }
    for (; sample < block->first + count; sample += (uint64_t)stride) {
        const int64_t *position = &block->positions[sample - block->first];
        line += slope;
        lowest = *position - line < lowest ? *position - line : lowest;
        highest = *position - line > highest ? *position - line : highest;
        if (highest - width <= lowest) {
            continue;
        }
        const int64_t speed = band->runs ? (position[0] - position[-1] + STEPS / 2) >> 16 : 0;
        const uint64_t run = band->runs++;
        band->starts[run % REST_RUNS] = sample;
        band->speeds[run % REST_RUNS] = speed;
        line = *position;
        slope = speed * STEPS * stride;
        lowest = highest = 0;
        if (run > NEIGHBOURS &&
            start_of(band, run - NEIGHBOURS) - start_of(band, run - NEIGHBOURS - 1) >=
                OPENING_SAMPLES * (uint64_t)stride) {
            judge(rests, index, run - NEIGHBOURS - 1, run);
        }
    }
    band->next = sample;
    band->line = line;
    band->slope = slope;
    band->lowest = lowest;
    band->highest = highest;
}

/* Whether each step of a whole block leaves the band, at any speed of whole periods. */
WIDE static bool is_moving(const int64_t *positions, int index) {
    const uint32_t width = (uint32_t)BANDS[index].width;
    const int64_t stride = BANDS[index].stride;
    uint32_t stays = 0;
    for (int64_t i = stride; i < UNWRAP_BLOCK; i++) {
        const uint32_t step = (uint32_t)positions[i] - (uint32_t)positions[i - stride];
        stays |= ((step + width) & UINT16_MAX) <= 2 * width;
    }
    return !stays;
}

/* Each step then makes a run of its own, and only those at the block's ends are neighbours. */
static void skip_motion(struct rests *rests, int index, const struct unwrapped *block) {
    struct rest_band *band = &rests->bands[index];
    const size_t stride = (size_t)BANDS[index].stride, head = stride * 2 * REST_RUNS;
    if (!band->runs || block->count < UNWRAP_BLOCK || 2 * head >= UNWRAP_BLOCK ||
        !is_moving(block->positions, index)) {
        return;
    }
    const size_t skipped = UNWRAP_BLOCK - 2 * head;
    _Static_assert(UNWRAP_BLOCK % REST_RUNS == 0, "the runs must keep their slots");
    add_to_band(rests, index, block, head);
    for (int i = 0; i < REST_RUNS; i++) {
        band->starts[i] += skipped;
    }
    band->runs += skipped / stride;
    band->next += skipped;
    const int64_t *last = &block->positions[band->next - stride - block->first];
    band->line = *last;
    band->slope = ((last[0] - last[-1] + STEPS / 2) >> 16) * STEPS * (int64_t)stride;
}

void rests_add(struct rests *rests, const struct unwrapped *block, uint64_t first) {
    rests->first = first;
    for (uint64_t sample = first + rests->opening_count;
         rests->opening_count < REST_OPENING && sample < block->first + block->count; sample++) {
        rests->opening[rests->opening_count++] = block->positions[sample - block->first];
    }
    for (int i = 0; i < REST_BANDS; i++) {
        skip_motion(rests, i, block);
        add_to_band(rests, i, block, block->count);
    }
}

static int compare_rests(const void *first, const void *second) {
    const struct rest *a = first, *b = second;
    return (a->from > b->from) - (a->from < b->from);
}

void rests_end(struct rests *rests, uint64_t samples) {
    for (int i = 0; i < REST_BANDS; i++) {
        struct rest_band *band = &rests->bands[i];
        band->starts[band->runs % REST_RUNS] = samples;
        for (uint64_t run = band->runs > NEIGHBOURS ? band->runs - NEIGHBOURS - 1 : 0;
             run < band->runs; run++) {
            judge(rests, i, run, band->runs);
        }
    }
    qsort(rests->items, rests->count, sizeof *rests->items, compare_rests);
    if (rests->opening_count == REST_OPENING) {
        const int64_t *x = rests->opening, half = REST_OPENING / 2;
        const int64_t speed = (4 * (x[half] - x[0]) - (x[2 * half] - x[0])) / (2 * half);
        rests->may_start_from_rest = llabs(speed) < OPENING_SPEED;
    }
}
