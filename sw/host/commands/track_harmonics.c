#include "sw/host/commands/track_harmonics.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sw/host/harmonics/radius.h"
#include "sw/host/harmonics/verdict_text.h"

/* The ellipse is held only if, once calibration has had time to settle, holding it moves the phase
 * of no block of samples by more than this part of the periodic error. Beyond that it drifts. */
static const double MOST_WANDER = 0.6;
static const double SETTLING_PERIODS = 4;
/* A held ellipse also serves the first periods, so its fit may be so many times less certain. */
static const double HELD_PREFERENCE = 2;

enum {
    BLOCK = 1024,
    SETTLING_SAMPLES = 1000,
    WANDER_SAMPLES = 1000
};

struct study {
    struct capture *capture;
    uint64_t decimation;
    struct timebase timebase;
    const struct settings *settings;
};

/* One reading of the capture, and what it shows. */
struct pass {
    struct replay replay;
    struct excerpt excerpt;
    uint64_t samples, lost_samples;
    int64_t origin;         /* steps from the track's position to the signal's phase */
    double lowest, highest; /* of the position, in periods */
    struct radius radius;

    struct replay adaptive; /* runs alongside a held ellipse */
    uint64_t compared;
    double block_squares, wander; /* periods; the second is the largest rms of a block */
};

static void compare_with_adaptive(struct pass *pass, struct pair pair, bool is_measured) {
    replay_next(&pass->adaptive, pair);
    if (is_measured && pass->samples > SETTLING_SAMPLES &&
        pass->highest - pass->lowest > SETTLING_PERIODS) {
        double apart = (int16_t)(pass->replay.phase - pass->adaptive.phase);
        pass->block_squares += pow(apart / SUBNYQ_STEPS_PER_PERIOD, 2);
        pass->wander = fmax(pass->wander, sqrt(pass->block_squares / WANDER_SAMPLES));
        pass->block_squares = ++pass->compared % WANDER_SAMPLES ? pass->block_squares : 0;
    }
}

static void take_pair(struct pass *pass, struct pair pair, bool compares) {
    struct row row = replay_next(&pass->replay, pair);
    bool is_measured = !(row.flags & HARMONICS_UNMEASURED);
    if (is_measured) {
        pass->origin += (int16_t)(pass->replay.phase - (uint64_t)(row.position + pass->origin));
        radius_add(&pass->radius, pass->replay.phase, pass->replay.magnitude);
    }
    double position = (double)(row.position + pass->origin) / SUBNYQ_STEPS_PER_PERIOD;
    excerpt_add(&pass->excerpt, position, is_measured);
    pass->samples++;
    pass->lost_samples += (row.flags & SUBNYQ_LOST) != 0;
    pass->lowest = fmin(pass->lowest, position);
    pass->highest = fmax(pass->highest, position);
    if (compares) {
        compare_with_adaptive(pass, pair, is_measured);
    }
}

/* Tracks the whole capture as `plan` says, with `correction` unless that is NULL. */
static bool run_pass(struct pass *pass, const struct study *study,
                     const struct harmonics_plan *plan, const struct correction *correction,
                     struct error *error) {
    memset(pass, 0, sizeof *pass);
    if (!replay_begin(&pass->replay, &plan->settings, study->timebase, error) ||
        !replay_begin(&pass->adaptive, study->settings, study->timebase, error)) {
        return false;
    }
    pass->replay.correction = correction;
    if (study->capture->is_shapeless) {
        subnyq_lose(&pass->replay.tracker);
    }
    for (size_t count = BLOCK, next = 0; count == BLOCK; next -= count) {
        struct pair pairs[BLOCK];
        if (!capture_read(study->capture, pairs, BLOCK, &count, error)) {
            return false;
        }
        for (; next < count; next += study->decimation) {
            take_pair(pass, pairs[next], plan->holds_ellipse && !correction);
        }
    }
    capture_rewind(study->capture);
    return true;
}

static bool learn(struct harmonics_plan *plan, struct pass *pass, const struct study *study,
                  struct error *error) {
    return run_pass(pass, study, plan, NULL, error) &&
           (harmonics_learn(&plan->learnt, &pass->excerpt, radius_ripple(&pass->radius)) ||
            fail(error, "out of memory"));
}

/* Harmonics make the calibration wander, and no fixed correction follows that. So the ellipse that
 * the pass before ended with is tried for the whole capture. */
static bool try_held_ellipse(struct harmonics_plan *plan, struct pass *pass,
                             const struct study *study, struct error *error) {
    struct harmonics_plan held = {.holds_ellipse = true, .settings = *study->settings};
    conditioner_export(&pass->replay.conditioner, &held.settings);
    held.settings.value[SETTING_CALIBRATE] = CALIBRATE_FROZEN;
    if (!learn(&held, pass, study, error)) {
        return false;
    }
    if (held.learnt.verdict == HARMONICS_FOUND &&
        pass->wander < MOST_WANDER * series_rms(&held.learnt.error) &&
        (plan->learnt.verdict != HARMONICS_FOUND ||
         held.learnt.uncertainty < HELD_PREFERENCE * plan->learnt.uncertainty)) {
        *plan = held;
    }
    return true;
}

static bool make_plan(struct harmonics_plan *plan, struct pass *pass, const struct study *study,
                      struct error *error) {
    if (!learn(plan, pass, study, error)) {
        return false;
    }
    uint64_t lost_without = pass->lost_samples;
    enum harmonics_verdict verdict = plan->learnt.verdict;
    bool is_final = verdict == HARMONICS_SHORT_TRAVEL || verdict == HARMONICS_NEGLIGIBLE ||
                    verdict == HARMONICS_HARMFUL;
    if (!is_final && study->settings->value[SETTING_CALIBRATE] == CALIBRATE_AUTO &&
        !try_held_ellipse(plan, pass, study, error)) {
        return false;
    }
    if (plan->learnt.verdict != HARMONICS_FOUND) {
        return true;
    }
    if (!run_pass(pass, study, plan, &plan->learnt.correction, error)) {
        return false;
    }
    plan->loses_count = pass->lost_samples > lost_without;
    plan->settings = plan->loses_count ? *study->settings : plan->settings;
    return true;
}

bool track_harmonics_plan(struct harmonics_plan *plan, struct capture *capture, uint64_t decimation,
                          struct timebase timebase, const struct settings *settings,
                          struct error *error) {
    const struct study study = {capture, decimation, timebase, settings};
    *plan = (struct harmonics_plan){.settings = *settings};
    struct pass *pass = malloc(sizeof *pass);
    bool planned = pass ? make_plan(plan, pass, &study, error) : fail(error, "out of memory");
    free(pass);
    return planned;
}

const struct correction *track_harmonics_correction(const struct harmonics_plan *plan) {
    bool corrects = plan->learnt.verdict == HARMONICS_FOUND && !plan->loses_count;
    return corrects ? &plan->learnt.correction : NULL;
}

void track_harmonics_print_summary(const struct harmonics_plan *plan) {
    static const struct verdict_text lost = {"the track would be lost sooner",
                                             "record a gentler move, or at a higher rate"};
    const struct harmonics *learnt = &plan->learnt;
    if (!track_harmonics_correction(plan)) {
        const struct verdict_text *text = plan->loses_count ? &lost : verdict_text(learnt->verdict);
        fprintf(stderr, "harmonics       not corrected: %s;\n                %s\n", text->cause,
                text->cure);
        return;
    }
    double size = series_rms(&learnt->error);
    fprintf(stderr,
            "harmonics       %.3f deg rms before, %.3f deg rms after, about a smooth motion and "
            "with the noise\n"
            "                removed %.3f deg rms, uncertain by %.3f deg%s\n",
            360 * hypot(size, learnt->scatter), 360 * learnt->scatter, 360 * size,
            360 * learnt->uncertainty,
            plan->holds_ellipse ? "; calibration held at its final values" : "");
    if (learnt->has_one_speed) {
        fputs(ONE_SPEED_CAUTION, stderr);
    }
}
