#include "tests/campaign/judge.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "sw/lib/protocol/flags.h"

/* More than a spike and the distortion together. */
static const double MISCOUNT = 0.65;
static const double FAR_OFF = 2.5;

enum outcome {
    RUNS,
    UNDISTURBED, /* right, and never in doubt after the start */
    RECOVERED,   /* right again after a doubt */
    UNSURE,      /* still in doubt at the end, with the right count */
    LOST,
    WRONG, /* ended trusted, with the wrong count */
    /* These go with any of the above. */
    WRONG_ROWS,   /* some trusted row had the wrong count */
    LATE,         /* a speed error lasted 8 witnesses unflagged; or a signal's fault, 2.5 periods */
    WRONG_REPAIR, /* `repaired` on a wrong count */
    OUTCOME_COUNT,
};

static const char *const outcome_names[OUTCOME_COUNT] = {
    "runs", "no doubt", "recovered", "unsure", "lost", "wrong", "wrong rows", "late", "bad repair"};

/* The largest share of runs that may end so: with witnesses, and without. The first four kinds have
 * the product's targets, and so have the last three with witnesses. The rest have about 1.3 to 2
 * times what is measured, and `lost` is no fault where the motion is beyond the limits. */
static const struct kind {
    const char *name;
    double lost[2], wrong[2];
    double late; /* where not MOST_LATE */
} kinds[KIND_COUNT] = {
    [KIND_SHOCK] = {"shock", {1e-3}, {0}, 0},
    [KIND_END_STOP] = {"end stop", {1e-3}, {0}, 0},
    [KIND_DIRT] = {"dirt", {9e-4}, {1e-4}, 0},
    [KIND_TOGETHER] = {"all three", {1}, {1e-4}, 0},
    [KIND_INSIDE] = {"inside 80 %", {2e-3, 2e-3}, {1e-4, 4e-3}, 0},
    [KIND_ROUGH_SIGNAL] = {"rough signal", {4e-3, 3e-3}, {3e-4, 5e-4}, 0},
    [KIND_SPIKES] = {"spikes", {0.014, 4e-3}, {6e-4, 0.012}, 0},
    [KIND_DROPOUT] = {"dropout", {3e-3, 3e-3}, {1e-4, 3e-4}, 0},
    [KIND_LONG_DROPOUT] = {"long dropout", {4e-3, 5e-3}, {1e-4, 3e-4}, 0},
    [KIND_WITHIN_LIMITS] = {"within limits", {3e-3, 3e-3}, {1e-4, 8e-4}, 0},
    [KIND_BEYOND_LIMITS] = {"beyond limits", {1, 1}, {2e-3, 2e-3}, 0},
    [KIND_JUST_OVER] = {"just over", {0.42, 0.2}, {5e-3, 0.16}, 0},
    [KIND_CRASH] = {"crash", {1, 1}, {3e-3, 0.5}, 0},
    [KIND_VIBRATION] = {"vibration", {1, 1}, {7e-3, 0.35}, 0},
    [KIND_JUMP] = {"short move", {1, 1}, {0.36, 0.58}, 0},
    [KIND_MIXED] = {"mixed", {1, 1}, {0.08, 0.31}, 0},
    [KIND_RING_ROUND] = {"ring round", {1e-3, 1e-3}, {1e-4, 1e-4}, 0},
    [KIND_RING_OFF] = {"ring off", {1, 1}, {1e-3, 6e-3}, 0.02},
    [KIND_STUCK] = {"stuck", {1, 1}, {1e-3, 6e-3}, 0.02},
};

/* The same for any kind. */
static const double MOST_LATE = 5e-4, MOST_WRONG_REPAIRS = 4e-3;

void judge_settings(const struct scenario *scenario, struct settings *settings) {
    const struct encoder *encoder = &scenario->encoder;
    int64_t *value = settings->value;
    settings_set_defaults(settings);
    value[SETTING_PERIOD] = llround(scenario->period_ticks / SCENARIO_CLOCK_HZ * 1e9);
    value[SETTING_ORDER] = scenario->order;
    value[SETTING_WITNESS] = scenario->witness_every;
    value[SETTING_MAX_SPEED] = llround(scenario->max_speed * SUBNYQ_STEPS_PER_PERIOD);
    value[SETTING_MAX_ACCELERATION] = llround(scenario->max_acceleration * SUBNYQ_STEPS_PER_PERIOD);
    if (scenario->is_calibrated) {
        value[SETTING_SIN_OFFSET] = llround(encoder->sin_offset * encoder->amplitude * 1e6);
        value[SETTING_COS_OFFSET] = llround(encoder->cos_offset * encoder->amplitude * 1e6);
        value[SETTING_GAIN_RATIO] = llround(encoder->gain * 1e6);
        value[SETTING_SKEW] = llround(encoder->skew * 360e6);
    }
}

/* Beyond stated limits, the right result is `limit`: a run without it counts as wrong. Returns
 * the union of the flags. */
static uint32_t find_outcomes(const struct scenario *scenario, const struct judged_row *rows,
                              unsigned count, bool *found) {
    unsigned cycle = SUBNYQ_WITNESS_SLOTS * scenario->witness_every;
    unsigned speed_right_at = 0;
    uint32_t flags = 0;
    bool doubted = false;
    for (const struct judged_row *row = rows + 1; row != rows + count; row++) {
        bool trusted = !(row->flags & FLAGS_UNTRUSTED);
        bool wrong = trusted && fabs(row->error) > MISCOUNT;
        if (fabs(row[0].error - row[-1].error) <= MISCOUNT) {
            speed_right_at = row->sample;
        }
        flags |= row->flags;
        doubted |= !trusted && row[-1].sample >= 2 * cycle;
        found[WRONG_ROWS] |= wrong;
        found[LATE] |= trusted && (scenario->kind >= KIND_RING_ROUND
                                       ? fabs(row->error) > FAR_OFF
                                       : cycle != 0 && row->sample - speed_right_at > cycle);
        found[WRONG_REPAIR] |= wrong && (row->flags & SUBNYQ_REPAIRED);
    }
    const struct judged_row *last = rows + count - 1;
    bool miscounted = fabs(last->error) > MISCOUNT;
    bool excused = scenario->kind != KIND_BEYOND_LIMITS || (flags & SUBNYQ_LIMIT);
    found[RUNS] = true;
    found[!excused                      ? WRONG
          : last->flags & SUBNYQ_LOST   ? LOST
          : last->flags & SUBNYQ_UNSURE ? (miscounted ? LOST : UNSURE)
          : miscounted                  ? WRONG
          : doubted                     ? RECOVERED
                                        : UNDISTURBED] = true;
    return flags;
}

static void describe(FILE *to, const struct scenario *scenario) {
    double rate = SCENARIO_CLOCK_HZ / scenario->period_ticks;
    fprintf(to, "%s, %.0f S/s, order %u, witness %u, speed %.4f, noise %.4f, %scalibrated",
            kinds[scenario->kind].name, rate, scenario->order, scenario->witness_every,
            scenario->speed / rate, scenario->encoder.noise, scenario->is_calibrated ? "" : "not ");
    for (size_t i = 0; i < scenario->encoder.event_count; i++) {
        const struct event *event = &scenario->encoder.events[i];
        fprintf(to, "; event %d of %.3f at sample %.2f for %.2f, every %.2f", event->kind,
                event->size, event->start * rate, event->length * rate, event->every * rate);
    }
    fputc('\n', to);
}

static void print_run(const struct scenario *scenario, const struct judged_row *rows,
                      unsigned count) {
    for (const struct judged_row *row = rows; row != rows + count; row++) {
        double now = scenario_position(scenario, row->sample);
        double before = scenario_position(scenario, row->sample - 1.0);
        printf("%4u speed %8.3f acceleration %7.3f error %9.3f flags %03x\n", row->sample,
               now - before, now - 2 * before + scenario_position(scenario, row->sample - 2.0),
               row->error, row->flags);
    }
    describe(stdout, scenario);
}

/* A count passes unless it is three standard deviations above what the ceiling would give. */
static bool is_within(unsigned count, unsigned runs, double ceiling) {
    return count <= runs * ceiling + 3 * sqrt(runs * ceiling);
}

static bool report(unsigned score[2][KIND_COUNT][OUTCOME_COUNT]) {
    bool passed = true;
    for (int blind = 0; blind < 2; blind++) {
        printf("| %-17s |", blind ? "without witnesses" : "with witnesses");
        for (int outcome = 0; outcome < OUTCOME_COUNT; outcome++) {
            printf(" %10s |", outcome_names[outcome]);
        }
        for (int kind = 0; kind < KIND_COUNT; kind++) {
            const unsigned *count = score[blind][kind];
            if (count[RUNS] == 0) {
                continue;
            }
            printf("\n| %-17s |", kinds[kind].name);
            for (int outcome = 0; outcome < OUTCOME_COUNT; outcome++) {
                printf(" %10u |", count[outcome]);
            }
            if (!is_within(count[LOST], count[RUNS], kinds[kind].lost[blind]) ||
                !is_within(count[WRONG], count[RUNS], kinds[kind].wrong[blind]) ||
                !is_within(count[LATE], count[RUNS], fmax(kinds[kind].late, MOST_LATE)) ||
                !is_within(count[WRONG_REPAIR], count[RUNS], MOST_WRONG_REPAIRS)) {
                printf(" TOO MANY");
                passed = false;
            }
        }
        puts("\n");
    }
    return passed;
}

int judge_campaign(int argc, char **argv, run_scenario *run) {
    static unsigned score[2][KIND_COUNT][OUTCOME_COUNT];
    static struct judged_row rows[SCENARIO_MAX_SAMPLES];
    uint64_t runs = argc > 1 ? strtoull(argv[1], NULL, 10) : 0;
    uint64_t seed = argc > 2 ? strtoull(argv[2], NULL, 10) : 0;
    uint64_t stride = argc > 3 ? strtoull(argv[3], NULL, 10) : 1;
    if (runs == 0) {
        fprintf(stderr, "usage: %s RUNS [FIRST_SEED [STRIDE]]\n", argv[0]);
        return 2;
    }
    for (uint64_t left = runs; left > 0; left--, seed += stride) {
        struct scenario scenario;
        bool found[OUTCOME_COUNT] = {false};
        scenario_make(&scenario, seed);
        unsigned count = run(&scenario, rows);
        uint32_t flags = find_outcomes(&scenario, rows, count, found);
        for (int outcome = 0; outcome < OUTCOME_COUNT; outcome++) {
            score[scenario.witness_every == 0][scenario.kind][outcome] += found[outcome];
            if (found[outcome] && outcome > UNDISTURBED && stride != 1) {
                fprintf(stderr, "%s: seed %" PRIu64 ", flags %04x, ", outcome_names[outcome], seed,
                        flags);
                describe(stderr, &scenario);
            }
        }
        if (runs == 1) {
            print_run(&scenario, rows, count);
        }
    }
    return report(score) ? 0 : 1;
}
