/* The campaign in co-simulation, with all else at its default: `board RUNS [FIRST_SEED]`. */
#include <stdio.h>
#include <stdlib.h>

#include "tests/campaign/judge.h"
#include "tests/cosim/rig.h"

/* 10 kS/s, the highest round rate at which every sample is streamed. */
enum {
    PERIOD_TICKS = 2400
};

static void run(struct score *score, uint64_t seed) {
    static struct judged_row rows[SCENARIO_MAX_SAMPLES];
    struct scenario scenario;
    scenario_make(&scenario, seed, PERIOD_TICKS);
    struct rig *rig = rig_open(&(struct bench_config){.adc = "ad7476a"}, &scenario.encoder);
    char settings[64];
    const char order[] = {(char)('0' + scenario.order), '\0'};
    snprintf(settings, sizeof settings, "rate=10kHz order=%s witness=%u",
             scenario.order ? order : "auto", scenario.witness_every);
    rig_set(rig, settings);
    rig_run(rig, scenario.samples);
    assert_true(rig->row_count >= scenario.samples);
    for (unsigned i = 0; i < scenario.samples; i++) {
        assert_int_equal(rig->rows[i].sample, i);
        rows[i] = (struct judged_row){rig_error(rig, &rig->rows[i]), rig->rows[i].row.flags};
    }
    judge_run(score, &scenario, rows);
    rig_close(rig);
}

int main(int argc, char **argv) {
    setenv("CMOCKA_TEST_ABORT", "1", 1); /* or a failed assertion says nothing */
    return judge_campaign(argc, argv, run);
}
