/* The campaign on the host library: `library RUNS [FIRST_SEED]`. */
#include <math.h>
#include <stdlib.h>

#include "sw/lib/subnyq.h"
#include "tests/campaign/judge.h"

enum {
    FRAME_TICKS = 34,
    FULL_SCALE = 2048
};

static double quantised(double level) {
    return fmin(fmax(round(level * FULL_SCALE), -FULL_SCALE), FULL_SCALE - 1) / FULL_SCALE;
}

/* A 12-bit conversion, as the word of a sample. */
static uint32_t convert(struct scenario *scenario, double ticks) {
    static const struct low_pass no_filter;
    struct analog *analog = &scenario->encoder.analog;
    double complex pair = analog->at(analog, &no_filter, ticks / SCENARIO_CLOCK_HZ);
    double sine = quantised(cimag(pair));
    double cosine = quantised(creal(pair));
    uint16_t phase = (uint16_t)lround(atan2(sine, cosine) / (2 * M_PI) * SUBNYQ_STEPS_PER_PERIOD);
    return phase | (sine * sine + cosine * cosine < 0.2 * 0.2 ? SUBNYQ_SAMPLE_FAINT : 0U);
}

static struct subnyq_sample measure(struct scenario *scenario, const struct subnyq_config *config,
                                    unsigned number) {
    struct subnyq_sample sample = {.word = convert(scenario, 1.0 * number * config->period_ticks)};
    if (number > 0 && (number - 1) % config->witness_every == 0) {
        unsigned slot = (number - 1) / config->witness_every % SUBNYQ_WITNESS_SLOTS;
        uint32_t word =
            convert(scenario, (number - 1.0) * config->period_ticks + config->witness_ticks[slot]);
        sample.witness = (uint16_t)word;
        sample.word |= SUBNYQ_SAMPLE_WITNESS | slot << SUBNYQ_SAMPLE_SLOT_SHIFT |
                       (word & SUBNYQ_SAMPLE_FAINT ? SUBNYQ_SAMPLE_WITNESS_BAD : 0U);
    }
    return sample;
}

static void run(struct score *score, uint64_t seed) {
    static struct judged_row rows[SCENARIO_MAX_SAMPLES];
    struct scenario scenario;
    scenario_make(&scenario, seed, 0);
    struct subnyq_config config = {
        scenario.order, scenario.witness_every, scenario.period_ticks, {0}, 0, 0};
    struct subnyq_tracker tracker;
    if (!subnyq_plan_witnesses(&config, FRAME_TICKS) || !subnyq_init(&tracker, &config)) {
        abort();
    }
    for (unsigned i = 0; i < scenario.samples; i++) {
        struct subnyq_sample sample = measure(&scenario, &config, i);
        double truth = scenario_position(&scenario, i);
        rows[i].flags = subnyq_track(&tracker, &sample, 1);
        rows[i].error = (double)tracker.state.position / SUBNYQ_STEPS_PER_PERIOD - truth;
    }
    judge_run(score, &scenario, rows);
}

int main(int argc, char **argv) {
    return judge_campaign(argc, argv, run);
}
