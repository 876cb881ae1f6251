/* Thinned and smoothed rows, from exact motions. */
#include <complex.h>
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include "sim/inputs/noise.h"
#include "sw/host/smoothing/row_maker.h"
#include "sw/lib/protocol/flags.h"

/* Last, since it has a macro named fail(). */
#include <cmocka.h>

enum {
    MOST_ROWS = 20000
};

static struct row_maker maker;
static struct result rows[MOST_ROWS];
static size_t count;

static int64_t origin;
static double speed, bend, swing, frequency, noise;

static void begin(struct row_recipe recipe) {
    row_maker_begin(&maker, &recipe);
    count = 0;
    origin = 0;
    speed = bend = swing = frequency = noise = 0;
}

static double truth(double sample) {
    return sample * (speed + sample * bend) + swing * sin(2 * M_PI * frequency * sample);
}

static int64_t measured(int64_t sample) {
    double uniform = (double)(noise_bits(7, (uint64_t)sample) >> 11) * 0x1p-53 - 0.5;
    return llround(truth((double)sample) + noise * sqrt(12) * uniform);
}

static void take_rows(void) {
    while (row_maker_next(&maker, &rows[count])) {
        assert_true(++count < MOST_ROWS);
    }
}

/* As a board's summed row. */
static void add(int64_t sample, uint32_t flags, bool has_sum) {
    const int64_t now = measured(sample), before = measured(sample - 1);
    uint32_t sum = 0;
    for (uint32_t back = 1; back < maker.recipe.span; back++) {
        sum += (uint32_t)(measured(sample - back) - now);
    }
    struct result input = {.sample = (uint64_t)sample,
                           .position = (int64_t)((uint64_t)origin + (uint64_t)now),
                           .velocity = (double)(now - before),
                           .acceleration = (double)(now - 2 * before + measured(sample - 2)),
                           .flags = flags};
    row_maker_add(&maker, &input, has_sum ? &(int32_t){(int32_t)sum} : NULL);
    take_rows();
}

static void run(int64_t from, int64_t to, uint32_t flags) {
    for (int64_t sample = from; sample <= to; sample += maker.recipe.span) {
        add(sample, flags, true);
    }
}

static double position_of(const struct result *row) {
    return (double)(int64_t)((uint64_t)row->position - (uint64_t)origin) + row->fraction;
}

static void assert_on_the_parabola(size_t first) {
    assert_true(first < count);
    for (const struct result *row = rows + first; row < rows + count; row++) {
        const double sample = (double)row->sample;
        assert_true(fabs(position_of(row) - truth(sample)) < 0.01);
        assert_true(fabs(row->velocity - speed - 2 * bend * sample) < 1e-3);
        assert_true(fabs(row->acceleration - 2 * bend) < 1e-4);
    }
}

static void thinned_rows_have_the_differences_of_their_interval(void **state) {
    (void)state;
    begin((struct row_recipe){1, 10, 0});
    bend = 3;
    run(0, 24, 0);
    run(25, 25, SUBNYQ_MARGIN);
    run(26, 44, 0);
    row_maker_end(&maker);
    take_rows();
    const double middles[] = {-0.5, 5, 15, 25, 35, 42};
    assert_int_equal(count, 6);
    for (size_t i = 0; i < count; i++) {
        assert_int_equal(rows[i].sample, i < 5 ? 10 * i : 44);
        assert_true(position_of(&rows[i]) == truth((double)rows[i].sample));
        assert_true(rows[i].velocity == 6 * middles[i] && rows[i].acceleration == 6);
        assert_int_equal(rows[i].flags, i == 3 ? SUBNYQ_MARGIN : 0);
    }
}

static void the_gain_is_3_db_down_at_the_bandwidth(void **state) {
    (void)state;
    const uint32_t shapes[][2] = {{1, 1}, {1, 7}, {10, 10}, {20, 10}, {20, 100}, {38, 51}};
    const double parts[] = {0.013, 0.11, 0.23, 0.47}; /* of the inputs' rate */
    for (size_t i = 0; i < sizeof shapes / sizeof *shapes; i++) {
        for (size_t j = 0; j < sizeof parts / sizeof *parts; j++) {
            const uint32_t span = shapes[i][0];
            begin((struct row_recipe){span, shapes[i][1], parts[j] / span});
            swing = 1e6;
            frequency = maker.recipe.bandwidth;
            run(0, 3000 * (int64_t)span, 0);
            double complex total = 0;
            double weights = 0;
            for (size_t k = count / 3; k < count; k++) {
                double window = pow(sin(M_PI * 1.5 * ((double)k / (double)count - 1.0 / 3)), 2);
                total += window * position_of(&rows[k]) *
                         cexp(2 * M_PI * I * frequency * (double)rows[k].sample);
                weights += window;
            }
            assert_in_range(lround(2000 * cabs(total) / weights / swing), 704, 710);
        }
    }
}

/* At 200 periods a sample the sums wrap, and so does the position. */
static void a_steady_acceleration_is_exact_from_the_third_input(void **state) {
    (void)state;
    begin((struct row_recipe){100, 30, 1e-6});
    origin = INT64_MAX - 1000000;
    speed = 200 * 65536;
    bend = -17;
    run(0, 100, 0);
    const size_t unsmoothed = count;
    for (int64_t sample = 200; sample < 100000; sample += sample % 1100 ? 100 : 400) {
        add(sample, 0, sample % 700 != 0); /* some inputs are missing, and some sums */
    }
    assert_on_the_parabola(unsmoothed);
    assert_true(rows[1].flags == 0 && fabs(position_of(&rows[1]) - truth(30)) < 17 * 50 * 50);
    assert_true(count > 2000 && count < 3000);
}

static void the_filter_restarts_where_the_position_jumps(void **state) {
    (void)state;
    const uint32_t causes[][3] = {
        /* before, at and after the jump */
        {0, FLAG_PRESET, 0},
        {0, SUBNYQ_REPAIRED, 0},
        {0, SUBNYQ_LOST, SUBNYQ_LOST},
        {SUBNYQ_LOST, 0, 0},
        {SUBNYQ_LOST, SUBNYQ_LOST | SUBNYQ_UNSURE, SUBNYQ_LOST},
        {0, 0, 0}, /* in a frame that the link lost */
    };
    for (size_t i = 0; i < 2 * (sizeof causes / sizeof *causes); i++) {
        const uint32_t *flags = causes[i / 2];
        begin((struct row_recipe){10, 10, i % 2 ? 1e-4 : 0});
        speed = 500;
        run(0, 1000, flags[0]);
        const size_t jump = count;
        origin = 1 << 30;
        if (!(flags[0] | flags[1])) {
            row_maker_break(&maker);
        }
        add(1010, flags[1], false);
        run(1020, 2000, flags[2]);
        assert_on_the_parabola(jump);
    }
}

static void a_row_between_two_inputs_is_unsure_at_a_jump(void **state) {
    (void)state;
    begin((struct row_recipe){20, 10, 1e-4});
    run(0, 100, 0);
    run(120, 120, FLAG_PRESET);
    run(140, 200, 0);
    assert_int_equal(count, 21);
    for (size_t i = 0; i < count; i++) {
        assert_int_equal(rows[i].flags, i == 11   ? FLAG_PRESET | SUBNYQ_UNSURE
                                        : i == 12 ? FLAG_PRESET
                                                  : 0);
    }
}

static void unsure_inputs_stay_out_of_the_filter(void **state) {
    (void)state;
    begin((struct row_recipe){10, 10, 1e-4});
    speed = 500;
    noise = 20;
    run(0, 20000, 0);
    origin = 65536;
    run(20010, 20030, SUBNYQ_UNSURE);
    assert_int_equal(rows[count - 1].position, origin + measured(20030));
    origin = 0;
    run(20040, 20040, 0);
    assert_true(fabs(position_of(&rows[count - 1]) - truth(20040)) < 2);
    assert_true(fabs(rows[count - 1].velocity - speed) < 0.001);
}

static double noise_with_sums_missing(int64_t every) {
    begin((struct row_recipe){50, 50, 2e-4});
    noise = 30;
    for (int64_t input = 0; input < 10000; input++) {
        add(50 * input, 0, input % every != 0);
    }
    double squares = 0;
    for (size_t i = 1000; i < count; i++) {
        squares += pow(position_of(&rows[i]), 2);
    }
    return sqrt(squares / (double)(count - 1000));
}

static void the_noise_is_that_of_all_samples_though_some_sums_are_missing(void **state) {
    (void)state;
    const double wanted = 30 * sqrt(3.32 * 2e-4);
    assert_in_range(lround(100 * noise_with_sums_missing(INT64_MAX) / wanted), 90, 110);
    assert_in_range(lround(100 * noise_with_sums_missing(10) / wanted), 90, 120);
    assert_in_range(lround(100 * noise_with_sums_missing(1) / wanted / sqrt(50)), 90, 110);
}

/* A million samples' memory at 100 periods a sample asks much of the arithmetic. */
static void a_narrow_filter_resolves_far_less_than_a_step(void **state) {
    (void)state;
    begin((struct row_recipe){10, 1000, 1e-6});
    speed = 100 * 65536 + 0.123456789;
    noise = 5;
    run(0, 2000000, 0);
    for (size_t i = count / 2; i < count; i++) {
        assert_true(fabs(position_of(&rows[i]) - truth((double)rows[i].sample)) < 0.06);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(thinned_rows_have_the_differences_of_their_interval),
        cmocka_unit_test(the_gain_is_3_db_down_at_the_bandwidth),
        cmocka_unit_test(a_steady_acceleration_is_exact_from_the_third_input),
        cmocka_unit_test(the_filter_restarts_where_the_position_jumps),
        cmocka_unit_test(a_row_between_two_inputs_is_unsure_at_a_jump),
        cmocka_unit_test(unsure_inputs_stay_out_of_the_filter),
        cmocka_unit_test(the_noise_is_that_of_all_samples_though_some_sums_are_missing),
        cmocka_unit_test(a_narrow_filter_resolves_far_less_than_a_step),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
