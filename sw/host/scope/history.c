#include "sw/host/scope/history.h"

#include <math.h>

void extremes_merge(struct extremes *into, const struct extremes *more) {
    if (into->rows == 0) {
        *into = *more;
        return;
    }
    into->rows += more->rows;
    into->lowest = more->lowest < into->lowest ? more->lowest : into->lowest;
    into->highest = more->highest > into->highest ? more->highest : into->highest;
    into->slowest = fmin(into->slowest, more->slowest);
    into->fastest = fmax(into->fastest, more->fastest);
    into->least_margin = fmin(into->least_margin, more->least_margin);
    into->flags |= more->flags;
    into->follows_gap |= more->follows_gap;
}

void history_add(struct history *history, double time, const struct extremes *row) {
    uint64_t number = (uint64_t)(time / history->span * HISTORY_BINS);
    for (uint64_t passed = 1; passed <= HISTORY_BINS && history->newest + passed <= number;
         passed++) {
        history->bins[(history->newest + passed) % HISTORY_BINS] = (struct extremes){0};
    }
    history->newest = number;
    extremes_merge(&history->bins[number % HISTORY_BINS], row);
}

const struct extremes *history_bin(const struct history *history, unsigned place) {
    return &history->bins[(history->newest + 1 + place) % HISTORY_BINS];
}
