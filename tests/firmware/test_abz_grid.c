/* The A/B ratio over distances too long to co-simulate: the firmware's table is run through the
 * gateware's three sums, and compared with exact arithmetic. */
#include <stdlib.h>

#include "sim/inputs/noise.h"
#include "sw/firmware/realtime/outputs_grid.h"
#include "sw/lib/subnyq.h"
#include "tests/firmware/fresh.h"

struct sums {
    int64_t count, offset;
    int32_t remainder, index;
};

static struct grid grid_of(uint32_t edges, uint32_t periods, uint32_t lines) {
    struct settings settings = {0};
    settings.value[SETTING_ABZ] = (int64_t)edges << 32 | periods;
    settings.value[SETTING_LINES] = lines;
    return grid_for(&settings);
}

/* Without sanitizers, for the sake of a thousand million counts. */
__attribute__((no_sanitize("address", "undefined"))) static struct sums
count_on(struct sums sums, const uint32_t *words, int64_t counts) {
    const uint32_t *row = words + (counts > 0 ? ABZ_ROW_UP : ABZ_ROW_DOWN);
    for (int64_t left = llabs(counts); left; left--) {
        bool negative = sums.remainder < 0;
        sums.offset += (int32_t)row[ABZ_SUM_OFFSET + negative];
        sums.remainder += (int32_t)row[ABZ_SUM_REMAINDER + negative];
        sums.index += (int32_t)row[ABZ_SUM_INDEX + (sums.index < (counts > 0))];
    }
    sums.count += counts;
    return sums;
}

static struct sums move(const struct grid *grid, struct sums sums, int64_t counts) {
    uint32_t words[ABZ_ROW_SHIFT];
    grid_counting_rows(grid, words);
    sums = count_on(sums, words, counts);

    __int128 excess = (__int128)sums.count * grid->periods * SUBNYQ_STEPS_PER_PERIOD +
                      (__int128)sums.offset * grid->edges;
    assert_true(excess == sums.remainder && abs(sums.remainder) <= (int32_t)grid->edges);
    int64_t cycle = grid->revolution ? grid->revolution : INT64_C(1) << 32;
    assert_true((sums.count - sums.index) % cycle == 0 && llabs(sums.index) < cycle);
    assert_int_equal(grid_count_at(grid, -sums.offset), (sums.count % cycle + cycle) % cycle);
    return sums;
}

/* Field fault: a rounded ratio that drifts. */
static void no_drift_in_a_million_periods(void **state) {
    (void)state;
    struct grid grid = grid_of(1000, 4096, 4096);
    assert_int_equal(grid.revolution, 1000);
    move(&grid, (struct sums){0}, -244141);
    grid = grid_of(20000, 21, 2100);
    assert_true(move(&grid, (struct sums){0}, 952380953).offset < -1000000LL * 65536);
}

static void any_ratio_holds_through_reversals(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 2000; seed++) {
        uint32_t edges = 1 + (uint32_t)(noise_bits(seed, 0) % GRID_LARGEST_TERM >> seed % 23);
        uint32_t periods = 1 + (uint32_t)(noise_bits(seed, 1) % GRID_LARGEST_TERM >> seed % 19);
        if (edges / periods >= GRID_MOST_EDGES || periods / edges >= GRID_MOST_PERIODS) {
            continue;
        }
        struct grid grid = grid_of(edges, periods, seed % 2 ? periods : 0);
        struct sums sums = {0};
        for (uint64_t leg = 2; leg < 20; leg++) {
            sums = move(&grid, sums, (int64_t)(noise_bits(seed, leg) % 2001) - 1000);
        }
    }
}

static void expect_refusal(int64_t edges, int64_t periods, enum refusal_reason reason) {
    const struct frame *reply = mock_set(SETTING_ABZ, edges << 32 | periods);
    assert_int_equal(reply->type, REPLY_REFUSED);
    assert_int_equal(reply->payload[0], reason);
}

BOARD_TEST(ratios_beyond_the_limits_are_refused) {
    expect_refusal(GRID_MOST_EDGES + 1, 1, REFUSED_TOO_HIGH);
    expect_refusal(1, 0, REFUSED_TOO_HIGH);
    expect_refusal(1, GRID_MOST_PERIODS + 1, REFUSED_TOO_LOW);
    expect_refusal(0, 1, REFUSED_TOO_LOW);
    expect_refusal(GRID_LARGEST_TERM + 1, GRID_LARGEST_TERM, REFUSED_MALFORMED);
    assert_int_equal(mock_set(SETTING_ABZ, (int64_t)GRID_MOST_EDGES << 32 | 1)->type, REPLY_DONE);
    assert_int_equal(mock_set(SETTING_ABZ, INT64_C(1) << 32 | GRID_MOST_PERIODS)->type, REPLY_DONE);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_drift_in_a_million_periods),
        cmocka_unit_test(any_ratio_holds_through_reversals),
        cmocka_unit_test(ratios_beyond_the_limits_are_refused),
    };
    return cmocka_run_group_tests(tests, fresh_setup, NULL);
}
