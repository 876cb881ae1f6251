#include "sw/host/track/hindsight.h"

#include <stdlib.h>

static bool is_doubt(double odds) {
    return odds * SEARCH_TRUST > 1;
}

static double odds_of(const struct choice *choice, int64_t faster) {
    return llabs(faster) <= SEARCH_REACH ? choice->odds[faster + SEARCH_REACH] : 0;
}

static size_t rests_before(const struct rests *rests, uint64_t sample) {
    size_t count = 0;
    while (count < rests->count && rests->items[count].from < sample) {
        count++;
    }
    return count;
}

/* A steady speed of exactly whole periods looks like rest too. Then most of them are believed. */
int64_t hindsight_start(const struct course_log *log, const struct rests *rests,
                        struct unwrap_report *report) {
    if (rests->starts_from_rest) {
        report->basis = SPEED_OF_REST;
        report->rest_at = log->first;
        return 0;
    }
    size_t count = rests_before(rests, log->broken_at);
    const struct choice *doubt = NULL;
    for (size_t i = log->choice_count; i-- > 0;) {
        doubt = is_doubt(log->choices[i].worst) ? &log->choices[i] : doubt;
    }
    const size_t clear = doubt ? rests_before(rests, doubt->from) : count;
    count = clear > 0 && clear < count ? clear : count;
    const struct rest *best = NULL;
    size_t most = rests->may_start_from_rest;
    bool is_tied = false;
    for (const struct rest *rest = rests->items; rest < rests->items + count; rest++) {
        size_t votes = rest->speed == 0 && rests->may_start_from_rest;
        for (size_t i = 0; i < count; i++) {
            votes += rests->items[i].speed == rest->speed;
        }
        if (votes > most) {
            best = rest;
            most = votes;
            is_tied = false;
        } else if (votes == most && rest->speed != (best ? best->speed : 0)) {
            best = rest->speed == 0 ? rest : best;
            is_tied = true;
        }
    }
    /* Past a doubt, a rest cannot settle both that and the start. */
    if (best && clear == 0 && doubt && best->speed != 0) {
        if (is_doubt(odds_of(doubt, -best->speed))) {
            return 0;
        }
        is_tied = true;
    }
    report->basis = is_tied ? SPEED_UNCLEAR : best ? SPEED_OF_REST : SPEED_ASSUMED;
    report->rest_at = best ? best->from : log->first;
    return best ? -best->speed : 0;
}

static void add_hint(struct course_plan *plan, const struct choice *choice, int64_t faster,
                     bool is_vague) {
    plan->hints[plan->hint_count++] = (struct hint){choice->at, (int)faster, is_vague};
}

/* The speed came out right, so these were right too, unless two of them erred against each other.
 */
static void confirm(struct course_plan *plan, const struct choice *choices, size_t count) {
    double sum = 0, pairs = 0;
    for (size_t i = 0; i < count; i++) {
        pairs += sum * choices[i].worst;
        sum += choices[i].worst;
    }
    for (size_t i = 0; i < count && !is_doubt(pairs); i++) {
        add_hint(plan, &choices[i], 0, false);
    }
}

/* The speed came out wrong by `excess`. Returns whether one of the choices can explain that. */
static bool blame(struct course_plan *plan, const struct choice *choices, size_t count,
                  int64_t excess) {
    double best = 0;
    for (size_t i = 0; i < count; i++) {
        best = fmax(best, odds_of(&choices[i], -excess));
    }
    const struct choice *first = NULL;
    size_t suspects = 0;
    for (size_t i = count; best > 0 && i-- > 0;) {
        if (is_doubt(odds_of(&choices[i], -excess) / best)) {
            first = &choices[i];
            suspects++;
        }
    }
    if (first) {
        add_hint(plan, first, -excess, suspects > 1);
    }
    return first != NULL;
}

void hindsight_hints(const struct course_log *log, const struct rests *rests,
                     struct course_plan *plan, struct unwrap_report *report) {
    const size_t count = rests_before(rests, log->broken_at);
    size_t from = 0, to = 0;
    int64_t explained = 0;
    for (const struct rest *rest = rests->items; rest < rests->items + count; rest++) {
        while (to < log->choice_count && log->choices[to].at < rest->to) {
            to++;
        }
        const int64_t excess = rest->speed - explained;
        const bool comes_back = rest + 1 < rests->items + count && rest[1].speed == explained;
        if (excess == 0) {
            confirm(plan, log->choices + from, to - from);
            from = to;
        } else if (!comes_back && blame(plan, log->choices + from, to - from, excess)) {
            explained = rest->speed;
            from = to;
        } else if (!report->other_rest_at) {
            report->other_rest_at = rest->from;
        }
    }
}
