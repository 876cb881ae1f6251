/* Holds the rows of campaign runs against the truth, and keeps the score. */
#ifndef TESTS_CAMPAIGN_JUDGE_H
#define TESTS_CAMPAIGN_JUDGE_H

#include "sw/lib/subnyq.h"
#include "tests/campaign/scenario.h"

struct judged_row {
    double error; /* position less the truth, in periods */
    uint32_t flags;
};

enum outcome {
    OUTCOME_RUNS,
    OUTCOME_UNDISTURBED, /* right, and never in doubt after the lock */
    OUTCOME_RECOVERED,   /* right again after a doubt */
    OUTCOME_LOST,
    OUTCOME_MISSED, /* ended trusted, with the right speed but the wrong count */
    /* Each of the rest breaks the promise. */
    OUTCOME_LATE,         /* a speed error lasted 8 witnesses unflagged */
    OUTCOME_WRONG_REPAIR, /* `repaired` on a wrong count */
    OUTCOME_FALSE_ALARM,  /* inside the limits: a slow lock, or `unsure` or `lost` after it */
    OUTCOME_COUNT,
};

struct score {
    bool prints_rows;
    unsigned count[KIND_COUNT][OUTCOME_COUNT];
    unsigned
        missed_by_witnesses[SUBNYQ_WITNESS_SLOTS + 1]; /* that fell while the speed was wrong */
    unsigned lost_with_speed; /* runs that ended `lost`, with the speed found again */
};

/* Names a run that breaks the promise on standard error. */
void judge_run(struct score *score, const struct scenario *scenario, const struct judged_row *rows);

/* The main function of a campaign: takes RUNS [FIRST_SEED], prints the score, and fails if the
 * promise was broken. A single run prints its rows too. */
int judge_campaign(int argc, char **argv, void (*run)(struct score *score, uint64_t seed));

#endif
