/* Holds witnesses against the track. A wrong speed may show in a single slot of the eight, and so
 * does a spike; but only a wrong speed shows there again. */
#ifndef SUBNYQ_TRACKER_WITNESS_H
#define SUBNYQ_TRACKER_WITNESS_H

#include "history.h"
#include "tuning.h"
#include "witness_plan.h"

enum verdict {
    VERDICT_NONE,
    VERDICT_HEARD,        /* while listening: every slot has had a witness */
    VERDICT_CONFIRMED,    /* the last slot in doubt has agreed */
    VERDICT_DISAGREES,    /* and puts its slot in doubt */
    VERDICT_CONTRADICTED, /* a slot has disagreed twice running */
};

enum {
    ALL_SLOTS = (1 << SUBNYQ_WITNESS_SLOTS) - 1,
    RUN_COASTED = 1 << 23, /* over an outlier; a bit that no sample's word has */
};

struct witnesses {
    uint32_t mask;              /* SUBNYQ_SAMPLE_WITNESS, or 0 without witnesses */
    uint32_t pending;           /* all ones while a slot is doubted or failed, or listening */
    uint32_t doubted;           /* slots, a bit each, that must agree before the track is trusted */
    uint32_t failed;            /* disagreed last time */
    bool listening;             /* the speed is not known, so nothing is judged */
    uint32_t spiked_at, memory; /* when a spike last showed, and how long that counts */
    struct witness_plan plan;
    struct witness_errors errors; /* up to date while any slot is pending */
};

IN_LINE unsigned slot_of(const struct subnyq_sample *sample) {
    const union {
        uint32_t word;
        uint8_t byte[4];
    } top = {.word = 3U << SUBNYQ_SAMPLE_SLOT_SHIFT};
    /* Volatile, since the compiler would turn this load back into a long shift. */
    return ((const volatile uint8_t *)&sample->word)[top.byte[3]] % SUBNYQ_WITNESS_SLOTS;
}

/* The witness's phase less the parabola's at that instant, modulo a period. */
IN_LINE uint32_t witness_error(const struct witnesses *witnesses,
                               const struct subnyq_sample *sample, struct parabola track) {
    const uint32_t *weight = witnesses->plan.weight[0] + slot_of(sample);
    uint32_t error = sample->witness - track.position + scaled(track.velocity, *weight);
    /* In every slot, the acceleration's weight is within 1/72 of 1/8. */
    return error + (RARELY(!is_within(track.acceleration, PERIOD))
                        ? scaled(track.acceleration, weight[SUBNYQ_WITNESS_SLOTS])
                        : shifted(track.acceleration, 3));
}

IN_LINE bool witness_is_within(const struct subnyq_sample *sample, uint32_t error, uint32_t limit) {
    return (((error + limit) & PHASE_MASK) | (sample->word & SUBNYQ_SAMPLE_WITNESS_BAD)) <=
           2 * limit;
}

/* Takes the witness of the sample with this number. A loop may leave out one that lies on the track
 * while no slot is pending. */
enum verdict witness_note(struct witnesses *witnesses, const struct subnyq_sample *sample,
                          uint32_t error, bool agrees, uint32_t clock);

/* Forgets all earlier witnesses. A whole cycle of them must agree; or be heard, if `listening`. */
void witnesses_doubt(struct witnesses *witnesses, bool listening);

/* A loop takes consecutive samples at a cost that does not depend on them. It stops before one that
 * it cannot take, and after one whose witness gives a verdict. */
struct run {
    const struct subnyq_sample *next, *end;
    uint32_t words;    /* the union over the samples taken, and RUN_COASTED */
    uint32_t residual; /* of the latest */
    enum verdict verdict;
};

IN_LINE uint32_t run_left(const struct run *run) {
    return (uint32_t)(run->end - run->next);
}

/* Ends a loop's turn, with run->next past its sample. A loop sets the history's clock to the run's
 * end in advance, and keeps witnesses->mask in a register. Returns false with a verdict. */
IN_LINE bool run_take(struct run *run, uint32_t word, uint32_t residual,
                      struct witnesses *witnesses, uint32_t witnessed, const uint32_t *tolerance,
                      struct parabola track, const struct history *history) {
    const struct subnyq_sample *sample = run->next - 1;
    run->words |= word;
    run->residual = residual;
    if (SELDOM(word & witnessed)) {
        uint32_t error = witness_error(witnesses, sample, track);
        uint32_t raised = (error + *tolerance) & PHASE_MASK;
        if (RARELY((raised | witnesses->pending) > 2 * *tolerance)) {
            bool agrees = witness_is_within(sample, error, *tolerance);
            run->verdict =
                witness_note(witnesses, sample, error, agrees, history->clock - run_left(run));
            return run->verdict == VERDICT_NONE;
        }
    }
    return true;
}

#endif
