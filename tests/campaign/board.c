/* The campaign in co-simulation, on the iCEBreaker. It chooses its own witnesses at the default
 * rate, and wherever it has no time for the scenario's. */
#include <stdlib.h>

#include "tests/campaign/judge.h"
#include "tests/cosim/rig.h"

static bool try_setting(struct rig *rig, const struct settings *settings, enum setting setting) {
    struct setting_entry entry = setting_entry_of(setting, settings->value[setting]);
    return client_request(&rig->bench.client, REQUEST_SET, &entry, sizeof entry, &rig->error);
}

/* A start leaves a backlog, which takes from the tracker's reserve until it is gone. */
static void wait_out_the_start(struct scenario *scenario) {
    const unsigned samples = 200;
    const double delay = samples * scenario->period_ticks / SCENARIO_CLOCK_HZ;
    scenario->samples += samples;
    for (unsigned i = 0; i < scenario->piece_count; i++) {
        scenario->pieces[i].start += delay;
    }
    for (size_t i = 0; i < scenario->encoder.event_count; i++) {
        scenario->encoder.events[i].start += delay;
    }
}

static unsigned run(struct scenario *scenario, struct judged_row *rows) {
    static const enum setting given[] = {
        SETTING_ORDER,      SETTING_MAX_SPEED,  SETTING_MAX_ACCELERATION,
        SETTING_SIN_OFFSET, SETTING_COS_OFFSET, SETTING_GAIN_RATIO,
        SETTING_SKEW};
    struct settings settings;
    judge_settings(scenario, &settings);
    wait_out_the_start(scenario);
    struct rig *rig = rig_open(&(struct bench_config){.adc = "ad7476a"}, &scenario->encoder);
    for (size_t i = 0; i < sizeof given / sizeof *given; i++) {
        assert_done(rig, try_setting(rig, &settings, given[i]));
    }
    if (scenario->kind >= KIND_INSIDE) {
        assert_done(rig, try_setting(rig, &settings, SETTING_PERIOD));
        try_setting(rig, &settings, SETTING_WITNESS);
    }
    assert_done(rig, client_get_info(&rig->bench.client, &rig->error));
    scenario->witness_every = rig->bench.client.info.witness_every;
    rig_run(rig, scenario->samples);
    unsigned count = (unsigned)rig->row_count;
    for (unsigned i = 0; i < count; i++) {
        const struct streamed_row *row = &rig->rows[i];
        rows[i] = (struct judged_row){rig_error(rig, row), (unsigned)row->sample, row->row.flags};
    }
    rig_close(rig);
    return count;
}

int main(int argc, char **argv) {
    setenv("CMOCKA_TEST_ABORT", "1", 1); /* or a failed assertion says nothing */
    return judge_campaign(argc, argv, run);
}
