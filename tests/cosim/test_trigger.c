/* The trigger input at its pin: the latched position is the truth at the edge. */
#include <math.h>

#include "tests/cosim/counter.h"

/* 0.2 period per sample squared for 10 ms, then 20 periods per sample. The triggers' interval has
 * no common measure with the samples or the clock. */
static void latches_are_the_position_at_the_edge(void **state) {
    const double first = 0.004;
    const double every = 4e-4 * M_PI;
    struct encoder encoder = encoder_ideal(motion_ramp(0, 2e5, 0.01));
    encoder_add_event(&encoder, (struct event){EVENT_TRIGGER, first, 5e-6, 0, every});
    struct rig *rig = rig_open(&(struct bench_config){.board = *state}, &encoder);
    rig_set(rig, "rate=10kHz");
    rig_run(rig, 540);
    assert_done(rig, bench_wait(&rig->bench, 0.002, &rig->error));

    assert_int_equal(rig->latch_count, 40);
    double worst = 0;
    for (size_t i = 0; i < rig->latch_count; i++) {
        const struct latch *latch = &rig->latches[i];
        double time = first + every * (double)i;
        double clock_hz = rig->bench.board.wires.clock_hz;
        double stamp = (double)latch->sample * 1e-4 + latch->ticks / clock_hz;
        assert_true(fabs(stamp - time) * clock_hz < 1.01);
        assert_int_equal((uint16_t)(latch->number - rig->latches[0].number), i);
        assert_int_equal(latch->flags & FLAGS_UNTRUSTED, 0);
        double position = (double)latch->position / SUBNYQ_STEPS_PER_PERIOD;
        worst = fmax(worst, fabs(position - true_position(rig, time)));
    }
    print_message("worst error %.4f period\n", worst);
    assert_true(worst < 0.02);
    rig_close(rig);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(latches_are_the_position_at_the_edge, "icebreaker"),
        cmocka_unit_test_prestate(latches_are_the_position_at_the_edge, "ulx3s"),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
