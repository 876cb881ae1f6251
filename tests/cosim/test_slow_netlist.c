/* Each board's synthesized netlist boots from flash, and tracks a move exactly as its RTL does. */
#include "tests/cosim/rig.h"

enum {
    SAMPLES = 60
};

/* From rest to 6 periods a sample, with witnesses so that every stage has work. */
static struct rig *track(struct bench_config config, struct encoder *encoder) {
    struct rig *rig = rig_open(&config, encoder);
    rig_set(rig, "rate=10kHz order=2 witness=1 calibrate=off");
    rig_run(rig, SAMPLES);
    return rig;
}

/* Both power up with zeros, as the part does: random registers can end the reset a tick sooner. */
static void check(const char *board, const char *adc) {
    struct encoder encoder = encoder_ideal(motion_ramp(0, 6e4, SAMPLES / 1e4));
    struct bench_config config = {.board = board, .adc = adc, .boots_from_flash = true};
    struct rig *rtl = track(config, &encoder);
    config.variant = "netlist";
    struct rig *netlist = track(config, &encoder);

    assert_true(rig_last_row(netlist)->row.velocity > 5 * SUBNYQ_STEPS_PER_PERIOD);
    assert_false(rig_last_row(netlist)->row.flags & (SUBNYQ_UNSURE | SUBNYQ_LOST));
    assert_true(rig_worst_error(netlist) < 0.01);

    assert_true(netlist->row_count >= SAMPLES);
    assert_int_equal(netlist->row_count, rtl->row_count);
    for (size_t i = 0; i < rtl->row_count; i++) {
        const struct row *got = &netlist->rows[i].row;
        const struct row *wanted = &rtl->rows[i].row;
        assert_int_equal(got->position, wanted->position);
        assert_int_equal(got->velocity, wanted->velocity);
        assert_int_equal(got->flags, wanted->flags);
        assert_int_equal(got->sin, wanted->sin);
        assert_int_equal(got->cos, wanted->cos);
    }
    assert_int_equal(netlist->bench.board.wires.tick, rtl->bench.board.wires.tick);
    assert_int_equal(netlist->bench.board.wires.levels, rtl->bench.board.wires.levels);
    rig_close(rtl);
    rig_close(netlist);
}

static void test_icebreaker(void **state) {
    (void)state;
    check("icebreaker", "ad7476a");
}

static void test_ulx3s(void **state) {
    (void)state;
    check("ulx3s", "ad7380");
}

int main(int count, char **arguments) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(test_icebreaker),
                                       cmocka_unit_test(test_ulx3s)};
    cmocka_set_test_filter(count > 1 ? arguments[1] : NULL);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
