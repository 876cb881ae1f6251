/* Holds the rows of campaign runs against the truth, and keeps the score. */
#ifndef TESTS_CAMPAIGN_JUDGE_H
#define TESTS_CAMPAIGN_JUDGE_H

#include "sw/lib/protocol/settings.h"
#include "tests/campaign/scenario.h"

struct judged_row {
    double error; /* position less the truth, in periods */
    unsigned sample;
    uint32_t flags;
};

/* Gives a scenario's rows, at most one a sample, and returns how many. */
typedef unsigned run_scenario(struct scenario *scenario, struct judged_row *rows);

/* The board's settings for a scenario. */
void judge_settings(const struct scenario *scenario, struct settings *settings);

/* The main function of a campaign: takes RUNS [FIRST_SEED [STRIDE]], prints the score, and fails if
 * an outcome is more common than its ceiling allows. A single run prints its rows too. */
int judge_campaign(int argc, char **argv, run_scenario *run);

#endif
