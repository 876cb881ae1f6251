/* Faults of other encoder interfaces: missed wraps, and small steps that vanish in a large total.
 */
#include <math.h>

#include "tests/cosim/rig.h"

static struct encoder encoder;
static struct rig *rig;

static int open_rig(void **state) {
    (void)state;
    encoder = encoder_ideal(motion_ramp(0, 0, 1));
    rig = rig_open(&(struct bench_config){.adc = "ad7380"}, &encoder);
    return 0;
}

static int close_rig(void **state) {
    (void)state;
    rig_close(rig);
    return 0;
}

/* The speed passes 0.2, 0.5, 1 and 10 periods per sample and comes back, in each direction. */
static void sweep(const char *settings) {
    enum {
        SAMPLES = 500
    };
    rig_set(rig, "rate=10kHz calibrate=auto");
    rig_set(rig, settings);
    encoder.motion = motion_sine(10.5 * SAMPLES / (2 * M_PI), 10e3 / SAMPLES, 1);
    rig_run(rig, SAMPLES + 1);
}

static void no_wrap_is_missed_at_any_speed(void **state) {
    (void)state;
    static const char *const modes[] = {"order=2 witness=off", "order=3 witness=off",
                                        "order=auto witness=off", "order=auto witness=auto"};
    for (size_t i = 0; i < sizeof modes / sizeof *modes; i++) {
        sweep(modes[i]);
        assert_int_equal(rig->row_count, rig->start.count);
        assert_int_equal(rig_flags(rig, 33) & FLAGS_UNTRUSTED, 0);
        assert_true(rig_worst_error(rig) < 1e-3);
    }
}

static void an_order_that_cannot_follow_is_exact_or_lost(void **state) {
    (void)state;
    sweep("order=1 witness=1");
    uint64_t honest_until = 0;
    for (size_t i = 0; i < rig->row_count; i++) {
        bool wrong = fabs(rig_error(rig, &rig->rows[i])) > 0.01;
        if (!wrong || rig->rows[i].row.flags & FLAGS_UNTRUSTED) {
            honest_until = rig->rows[i].sample;
        }
        assert_in_range(rig->rows[i].sample - honest_until, 0, 8);
    }
    const struct streamed_row *last = rig_last_row(rig);
    assert_true(last->row.flags & SUBNYQ_LOST || fabs(rig_error(rig, last)) < 1e-3);
}

static void every_step_shows_in_a_large_total(void **state) {
    (void)state;
    enum {
        STEPS = 24,
        SAMPLES_PER_STEP = 4
    };
    static const int64_t periods[] = {INT64_C(1) << 24, INT64_C(1) << 40, -(INT64_C(1) << 40)};
    const double speed = 10e3 / SAMPLES_PER_STEP / SUBNYQ_STEPS_PER_PERIOD;
    rig_set(rig, "rate=10kHz order=auto witness=off calibrate=off");
    rig->bench.front_end.noise = 0;
    encoder.motion = motion_ramp(speed, speed, 1);
    for (size_t i = 0; i < sizeof periods / sizeof *periods; i++) {
        int64_t start = periods[i] * SUBNYQ_STEPS_PER_PERIOD - STEPS / 2;
        rig_start(rig, (struct start_request){.count = STEPS * SAMPLES_PER_STEP + 1,
                                              .first_position = start});
        assert_done(rig, bench_finish(&rig->bench, &rig->error));
        assert_int_equal(rig->rows[0].row.position, start);
        for (size_t n = 1; n < rig->row_count; n++) {
            const struct row *row = &rig->rows[n].row;
            assert_in_range(row->position - rig->rows[n - 1].row.position, 0, 1);
            assert_int_equal(row->velocity, row->position - rig->rows[n - 1].row.position);
        }
        assert_in_range(rig_last_row(rig)->row.position - start, STEPS - 1, STEPS + 1);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_wrap_is_missed_at_any_speed),
        cmocka_unit_test(an_order_that_cannot_follow_is_exact_or_lost),
        cmocka_unit_test(every_step_shows_in_a_large_total),
    };
    return cmocka_run_group_tests(tests, open_rig, close_rig);
}
