#include "sw/firmware/realtime/outputs_grid.h"

#include "sw/lib/subnyq.h"

enum {
    MICRODEGREES_PER_STEP = 360000000 / SUBNYQ_STEPS_PER_PERIOD
};

/* Rounds down. Unsigned, which spares two kilobytes of the library's signed divisions. */
static int64_t quotient(int64_t value, int64_t divisor) {
    uint64_t flip = value < 0 ? UINT64_MAX : 0;
    return (int64_t)((((uint64_t)value ^ flip) / (uint64_t)divisor) ^ flip);
}

/* The steps that hold exactly grid->edges counts. */
static int64_t span_of(const struct grid *grid) {
    return (int64_t)grid->periods * SUBNYQ_STEPS_PER_PERIOD;
}

struct grid grid_for(const struct settings *settings) {
    const int64_t *value = settings->value;
    struct grid grid = {(uint32_t)(value[SETTING_ABZ] >> 32), (uint32_t)value[SETTING_ABZ], 0, 0,
                        0};
    if (grid.edges) {
        grid.whole = (uint32_t)quotient(span_of(&grid), grid.edges);
        grid.window =
            grid.whole + 1 + (uint32_t)value[SETTING_ABZ_HYSTERESIS] / MICRODEGREES_PER_STEP;
        int64_t product = value[SETTING_LINES] * grid.edges;
        int64_t counts = quotient(product, grid.periods);
        if (counts * grid.periods == product && counts > 1 && counts <= INT32_MAX) {
            grid.revolution = (uint32_t)counts;
        }
    }
    return grid;
}

static void fill(uint32_t *words, uint32_t word, uint32_t word_if_negative) {
    words[0] = word;
    words[ABZ_IF_NEGATIVE] = word_if_negative;
}

/* A count is `whole` steps and `part` / grid->edges of another. */
void grid_counting_rows(const struct grid *grid, uint32_t words[ABZ_ROW_SHIFT]) {
    uint32_t whole = grid->whole;
    uint32_t part = (uint32_t)span_of(grid) - whole * grid->edges;
    fill(words + ABZ_ROW_UP + ABZ_SUM_OFFSET, -whole - 1, -whole);
    fill(words + ABZ_ROW_UP + ABZ_SUM_REMAINDER, part - grid->edges, part);
    fill(words + ABZ_ROW_UP + ABZ_SUM_INDEX, 1 - grid->revolution, 1);
    fill(words + ABZ_ROW_DOWN + ABZ_SUM_OFFSET, whole, whole + 1);
    fill(words + ABZ_ROW_DOWN + ABZ_SUM_REMAINDER, -part, grid->edges - part);
    fill(words + ABZ_ROW_DOWN + ABZ_SUM_INDEX, UINT32_MAX, grid->revolution - 1);
}

static int64_t modulo(int64_t value, int64_t modulus) {
    return (int64_t)((uint64_t)value - (uint64_t)quotient(value, modulus) * (uint64_t)modulus);
}

uint32_t grid_count_at(const struct grid *grid, int64_t distance) {
    int64_t span = span_of(grid);
    int64_t rest = modulo(distance, span);
    int64_t spans = quotient(distance, span);
    int64_t count = spans * grid->edges + quotient(rest * grid->edges + span / 2, span);
    return (uint32_t)(grid->revolution ? modulo(count, grid->revolution) : count);
}
