/* Every sample's position over the link. */
#include <math.h>
#include <stdlib.h>

#include "tests/cosim/rig.h"

static struct encoder encoder;

static struct rig *open_rig(enum stream_mode mode) {
    encoder = encoder_ideal(motion_ramp(-2.3e5, -2.1e5, 0.02));
    encoder.noise = 0.002;
    struct rig *rig = rig_open(&(struct bench_config){.adc = "ad7476a"}, &encoder);
    rig_set(rig, mode == STREAM_PHASE_ROWS ? "row-rate=all calibrate=off" : "calibrate=off");
    rig->mode = mode;
    return rig;
}

static void assert_every_sample_came(const struct rig *rig, size_t samples) {
    assert_int_equal(rig->row_count, samples);
    for (size_t i = 0; i < samples; i++) {
        assert_int_equal(rig->rows[i].sample, i);
    }
    assert_int_equal(rig->bench.client.lost_rows, 0);
    assert_int_equal(rig_flags(rig, 0) & SUBNYQ_LOST, 0);
}

/* The run ends within a phase row. */
static void they_agree_with_plain_rows_to_the_step(void **state) {
    (void)state;
    const size_t samples = 611;
    struct rig *plain = open_rig(STREAM_RAW_ROWS), *rig;
    rig_run(plain, samples);
    rig = open_rig(STREAM_PHASE_ROWS);
    rig_run(rig, samples);
    assert_every_sample_came(rig, samples);
    assert_int_equal(plain->row_count, samples / 10 + 1);
    assert_int_equal(rig_flags(rig, 81), 0);
    assert_true(rig_worst_error(rig) < 0.004);
    for (size_t i = 9; i < plain->row_count; i++) {
        const struct row *wanted = &plain->rows[i].row, *row = &rig->rows[10 * i].row;
        assert_int_equal(row->position, wanted->position);
        assert_int_equal(row->velocity, wanted->velocity);
        assert_int_equal(row->acceleration, wanted->acceleration);
        if (10 * i % PHASE_ROW_SAMPLES == 0) {
            assert_int_equal(row->residual, wanted->residual);
        }
    }
    rig_close(plain);
    rig_close(rig);
}

/* The spikes fall on every place in a phase row, its ends too. */
static void spikes_and_dropouts_are_flagged_and_cost_no_row(void **state) {
    (void)state;
    const size_t samples = 3600;
    struct rig *rig = open_rig(STREAM_PHASE_ROWS);
    rig_set(rig, "rate=80kHz");
    encoder_add_event(&encoder, (struct event){EVENT_SPIKE, 1.998e-3, 4e-6, 0.3, 81 / 80e3});
    encoder_add_event(&encoder, (struct event){EVENT_DROPOUT, 5.5e-3, 100e-6, 0, 20e-3});
    rig_run(rig, samples);
    assert_every_sample_came(rig, samples);
    assert_true(rig_worst_error(rig) < 0.006);
    size_t unsure = 0;
    for (size_t i = 0; i < samples; i++) {
        unsure += (rig->rows[i].flags & SUBNYQ_UNSURE) != 0;
    }
    assert_in_range(unsure, 42 + 20, samples / 10);
    rig_close(rig);
}

static void a_preset_is_flagged_where_the_position_jumps(void **state) {
    (void)state;
    struct rig *rig = open_rig(STREAM_PHASE_ROWS);
    const int64_t position = INT64_C(123456789012345);
    rig_start(rig, (struct start_request){.count = 1000});
    assert_done(rig, bench_wait(&rig->bench, 1e-3, &rig->error));
    assert_done(rig, client_request(&rig->bench.client, REQUEST_PRESET, &position, sizeof position,
                                    &rig->error));
    assert_done(rig, bench_finish(&rig->bench, &rig->error));
    assert_every_sample_came(rig, 1000);
    unsigned presets = 0, at_position = 0;
    for (size_t i = 82; i < rig->row_count; i++) {
        const struct streamed_row *row = &rig->rows[i];
        const int64_t step = row->row.position - row->jump - row[-1].row.position;
        assert_int_equal(row->flags, row->jump ? FLAG_PRESET : 0);
        assert_int_equal(step, row->row.velocity);
        assert_true(llabs(step - row[-1].row.velocity) < 1000);
        presets += row->jump != 0;
        at_position += row->row.position == position;
    }
    assert_true(presets == 1 && at_position == 1);
    rig_close(rig);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(they_agree_with_plain_rows_to_the_step),
        cmocka_unit_test(spikes_and_dropouts_are_flagged_and_cost_no_row),
        cmocka_unit_test(a_preset_is_flagged_where_the_position_jumps),
    };
    cmocka_set_test_filter(argc > 1 ? argv[1] : NULL);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
