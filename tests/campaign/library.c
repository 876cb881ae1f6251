/* The campaign on the host: converter, calibration, health checks and tracker, as on a board. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "sw/lib/signal/conditioner.h"
#include "sw/lib/signal/ring.h"
#include "tests/campaign/judge.h"
#include "tests/campaign/phase_check.h"

enum {
    FRAME_TICKS = 34,
    FULL_SCALE = 2048,
    MOST_UNSURE = SCENARIO_MAX_SAMPLES, /* beyond 1 %, so that one rough run may pass */
    NO_PHASE = SUBNYQ_SAMPLE_FAINT | SUBNYQ_SAMPLE_LOUD,
};

static struct phase_check phase_check;

static int16_t quantised(double level) {
    return (int16_t)(fmin(fmax(round(level * FULL_SCALE), -FULL_SCALE), FULL_SCALE - 1) * 16);
}

static double complex pair_at(struct scenario *scenario, double ticks) {
    static const struct low_pass no_filter;
    struct analog *analog = &scenario->encoder.analog;
    return analog->at(analog, &no_filter, ticks / SCENARIO_CLOCK_HZ);
}

static struct subnyq_sample measure(struct scenario *scenario, struct conditioner *conditioner,
                                    const struct subnyq_config *config, unsigned number) {
    uint32_t witness = 0;
    uint32_t bits = 0;
    if (config->witness_every && number > 0 && (number - 1) % config->witness_every == 0) {
        unsigned slot = (number - 1) / config->witness_every % SUBNYQ_WITNESS_SLOTS;
        double complex pair =
            pair_at(scenario, (number - 1.0) * config->period_ticks + config->witness_ticks[slot]);
        witness =
            phase_measure(&conditioner->bank, quantised(cimag(pair)), quantised(creal(pair))).word;
        bits = SUBNYQ_SAMPLE_WITNESS | slot << SUBNYQ_SAMPLE_SLOT_SHIFT |
               (witness & NO_PHASE ? SUBNYQ_SAMPLE_WITNESS_BAD : 0U);
    }
    double complex pair = pair_at(scenario, 1.0 * number * config->period_ticks);
    struct subnyq_sample sample =
        conditioner_measure(conditioner, quantised(cimag(pair)), quantised(creal(pair)));
    sample.word |= bits;
    sample.witness = (uint16_t)witness;
    return sample;
}

static unsigned run(struct scenario *scenario, struct judged_row *rows) {
    struct settings settings;
    struct conditioner conditioner = {0};
    struct ring ring = {0};
    struct subnyq_tracker tracker;
    judge_settings(scenario, &settings);
    conditioner_configure(&conditioner, &settings);
    conditioner_start(&conditioner);
    ring_configure(&ring, &settings);
    ring_start(&ring);
    struct subnyq_config config = {.order = scenario->order,
                                   .witness_every = scenario->witness_every,
                                   .period_ticks = scenario->period_ticks};
    struct subnyq_timing timing = {.clock_hz = (uint32_t)SCENARIO_CLOCK_HZ,
                                   .max_speed = settings.value[SETTING_MAX_SPEED],
                                   .max_acceleration = settings.value[SETTING_MAX_ACCELERATION]};
    if (scenario->samples > SCENARIO_MAX_SAMPLES || !subnyq_plan_witnesses(&config, FRAME_TICKS) ||
        !subnyq_init_timed(&tracker, &config, &timing)) {
        abort();
    }
    for (unsigned i = 0; i < scenario->samples; i++) {
        struct subnyq_sample sample = measure(scenario, &conditioner, &config, i);
        uint32_t causes = ring_observe(&ring, &sample, i, &tracker.state);
        if (causes || conditioner.flags & FLAGS_UNCOUNTABLE) {
            subnyq_lose(&tracker);
        }
        uint32_t flags = subnyq_track(&tracker, &sample, 1) | conditioner.flags | causes;
        phase_check_add(&phase_check, i, (uint16_t)sample.word, &tracker.state, flags);
        double position = (double)tracker.state.position / SUBNYQ_STEPS_PER_PERIOD;
        rows[i] = (struct judged_row){position - scenario_position(scenario, i), i, flags};
    }
    return scenario->samples;
}

int main(int argc, char **argv) {
    const int status = judge_campaign(argc, argv, run);
    const struct phase_check *check = &phase_check;
    printf("Of %" PRIu64 " trusted samples in phase rows, a host is unsure of %" PRIu64
           " and wrong on %" PRIu64 ".\n",
           check->samples, check->unsure, check->wrong);
    return status != 0 ? status
                       : check->wrong != 0 || check->unsure > MOST_UNSURE + check->samples / 100;
}
