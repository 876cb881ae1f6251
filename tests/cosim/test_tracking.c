/* Starts at speed and dirt on the scale, at the pins, with all defaults and with both ADCs. */
#include <math.h>

#include "tests/cosim/rig.h"

static const double PERIOD_S = 1e-4;
static const struct bench_config BENCHES[] = {{.adc = "ad7476a"}, {.adc = "ad7380"}};

static struct motion steady(double periods_per_sample) {
    return motion_ramp(periods_per_sample / PERIOD_S, periods_per_sample / PERIOD_S, 1);
}

static void a_start_is_unsure_and_then_right(void **state) {
    (void)state;
    static const double speeds[] = {0, 0.4, 1, 3.3, -0.5, -100, 99.5};
    for (size_t bench = 0; bench < 2; bench++) {
        struct encoder encoder = encoder_ideal(steady(0));
        struct rig *rig = rig_open(&BENCHES[bench], &encoder);
        rig_set(rig, "rate=10kHz");
        for (size_t i = 0; i < sizeof speeds / sizeof *speeds; i++) {
            encoder.motion = steady(speeds[i]);
            encoder.phase = 0.37 * (double)i;
            rig_run(rig, 36);
            assert_int_equal(rig_flags(rig, 0) & FLAGS_UNTRUSTED, SUBNYQ_UNSURE);
            assert_int_equal(rig_flags(rig, 32) & FLAGS_UNTRUSTED, 0);
            assert_true(rig_worst_error(rig) < 0.01);
            for (size_t k = 0; k < rig->row_count; k++) {
                const struct row *row = &rig->rows[k].row;
                assert_true(fabs((double)row->acceleration) < 0.01 * SUBNYQ_STEPS_PER_PERIOD);
                assert_true((row->flags & SUBNYQ_UNSURE) ||
                            fabs((double)row->velocity / SUBNYQ_STEPS_PER_PERIOD - speeds[i]) <
                                0.01);
            }
        }
        rig_close(rig);
    }
}

static void dirt_is_ridden_through_or_lost(void **state) {
    (void)state;
    static const struct {
        enum event_kind kind;
        uint32_t ending;
        double samples, size;
    } cases[] = {
        {EVENT_SPIKE, 0, 0.4, 0.3},
        {EVENT_SPIKE, 0, 0.4, -0.5},
        {EVENT_DROPOUT, 0, 1, 0},
        {EVENT_DROPOUT, 0, 4, 0},
        {EVENT_DROPOUT, SUBNYQ_LOST, 10, 0},
        {EVENT_DROPOUT, SUBNYQ_LOST, 1000, 0},
        {EVENT_STUCK_SIN, SUBNYQ_LOST, 20, 0.3},
        {EVENT_DROPOUT, 0, 20, 1.8},
    };
    const double speed = 5.27;
    struct encoder encoder = encoder_ideal(steady(speed));
    struct rig *rig = rig_open(&BENCHES[0], &encoder);
    rig_set(rig, "rate=10kHz");
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        encoder.event_count = 0;
        encoder_add_event(&encoder, (struct event){cases[i].kind, 39.8 * PERIOD_S,
                                                   cases[i].samples * PERIOD_S, cases[i].size, 0});
        rig_run(rig, (uint64_t)cases[i].samples + (cases[i].ending ? 160 : 60));
        const struct row *last = &rig_last_row(rig)->row;
        assert_int_not_equal(rig_flags(rig, 40), 0);
        assert_int_equal(last->flags & FLAGS_UNTRUSTED, cases[i].ending);
        assert_true(fabs((double)last->velocity / SUBNYQ_STEPS_PER_PERIOD - speed) < 0.01);
        assert_true(rig_worst_error(rig) < (cases[i].kind == EVENT_STUCK_SIN ? 0.5 : 0.02));
    }
    rig_close(rig);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_start_is_unsure_and_then_right),
        cmocka_unit_test(dirt_is_ridden_through_or_lost),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
