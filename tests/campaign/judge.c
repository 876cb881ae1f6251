#include "tests/campaign/judge.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "sw/lib/protocol/flags.h"

/* More than a spike and the distortion together. */
static const double MISCOUNT = 0.65;

static const char *const outcome_names[OUTCOME_COUNT] = {
    "runs", "undisturbed", "recovered", "lost", "missed", "late", "wrong repair", "false alarm"};

static bool speed_is_wrong(const struct judged_row *row) {
    return fabs(row[0].error - row[-1].error) > MISCOUNT;
}

static void find_outcomes(const struct scenario *scenario, const struct judged_row *rows,
                          bool *found) {
    unsigned cycle = SUBNYQ_WITNESS_SLOTS * scenario->witness_every;
    unsigned wrong_for = 0;
    bool doubted = false;
    for (unsigned i = 1; i < scenario->samples; i++) {
        bool trusted = !(rows[i].flags & FLAGS_UNTRUSTED);
        wrong_for = speed_is_wrong(rows + i) ? wrong_for + 1 : 0;
        doubted |= !trusted && i > 2 * cycle;
        found[OUTCOME_LATE] |= trusted && wrong_for > cycle;
        found[OUTCOME_WRONG_REPAIR] |=
            trusted && (rows[i].flags & SUBNYQ_REPAIRED) && fabs(rows[i].error) > MISCOUNT;
    }
    const struct judged_row *last = rows + scenario->samples - 1;
    found[OUTCOME_RUNS] = true;
    found[OUTCOME_FALSE_ALARM] = doubted && scenario->kind == KIND_INSIDE;
    found[last->flags & FLAGS_UNTRUSTED  ? OUTCOME_LOST
          : fabs(last->error) > MISCOUNT ? OUTCOME_MISSED
          : doubted                      ? OUTCOME_RECOVERED
                                         : OUTCOME_UNDISTURBED] = true;
}

void judge_run(struct score *score, const struct scenario *scenario,
               const struct judged_row *rows) {
    for (unsigned i = 0; score->prints_rows && i < scenario->samples; i++) {
        printf("%4u speed %8.3f error %9.3f flags %02x\n", i,
               scenario_position(scenario, i) - scenario_position(scenario, i - 1.0), rows[i].error,
               rows[i].flags);
    }
    bool found[OUTCOME_COUNT] = {false};
    find_outcomes(scenario, rows, found);
    for (unsigned outcome = 0; outcome < OUTCOME_COUNT; outcome++) {
        score->count[scenario->kind][outcome] += found[outcome];
        if (found[outcome] && outcome > OUTCOME_MISSED) {
            fprintf(stderr, "%s: seed %" PRIu64 ", %s, order %u, witness %u\n",
                    outcome_names[outcome], scenario->seed, scenario_kind_names[scenario->kind],
                    scenario->order, scenario->witness_every);
        }
    }
    const struct judged_row *last = rows + scenario->samples - 1;
    if (found[OUTCOME_MISSED]) {
        unsigned witnesses = 0;
        unsigned every = scenario->witness_every;
        for (unsigned i = 1 + SUBNYQ_WITNESS_SLOTS * every; i < scenario->samples; i += every) {
            witnesses += speed_is_wrong(rows + i);
        }
        score->missed_by_witnesses[witnesses < SUBNYQ_WITNESS_SLOTS ? witnesses
                                                                    : SUBNYQ_WITNESS_SLOTS]++;
    }
    score->lost_with_speed +=
        found[OUTCOME_LOST] && !(last->flags & SUBNYQ_UNSURE) && !speed_is_wrong(last);
}

static void print_line(const char *name, const unsigned *count) {
    printf("| %-17s |", name);
    for (unsigned outcome = 0; outcome < OUTCOME_COUNT; outcome++) {
        printf(" %12u |", count[outcome]);
    }
    putchar('\n');
}

static bool report(const struct score *score) {
    unsigned total[OUTCOME_COUNT] = {0};
    printf("| %-17s |", "kind");
    for (unsigned outcome = 0; outcome < OUTCOME_COUNT; outcome++) {
        printf(" %12s |", outcome_names[outcome]);
    }
    putchar('\n');
    for (unsigned kind = 0; kind < KIND_COUNT; kind++) {
        print_line(scenario_kind_names[kind], score->count[kind]);
        for (unsigned outcome = 0; outcome < OUTCOME_COUNT; outcome++) {
            total[outcome] += score->count[kind][outcome];
        }
    }
    print_line("all", total);
    printf("%u of the %u lost runs ended with the right speed\n", score->lost_with_speed,
           total[OUTCOME_LOST]);
    printf("missed, by the number of witnesses during the speed error:");
    for (unsigned i = 0; i <= SUBNYQ_WITNESS_SLOTS; i++) {
        printf(i < SUBNYQ_WITNESS_SLOTS ? " %u: %u," : " %u or more: %u\n", i,
               score->missed_by_witnesses[i]);
    }
    return total[OUTCOME_LATE] + total[OUTCOME_WRONG_REPAIR] + total[OUTCOME_FALSE_ALARM] == 0;
}

int judge_campaign(int argc, char **argv, void (*run)(struct score *score, uint64_t seed)) {
    uint64_t runs = argc > 1 ? strtoull(argv[1], NULL, 10) : 0;
    uint64_t first = argc > 2 ? strtoull(argv[2], NULL, 10) : 0;
    if (runs == 0) {
        fprintf(stderr, "usage: %s RUNS [FIRST_SEED]\n", argv[0]);
        return 2;
    }
    struct score score = {.prints_rows = runs == 1};
    for (uint64_t seed = first; seed < first + runs; seed++) {
        run(&score, seed);
    }
    return report(&score) ? 0 : 1;
}
