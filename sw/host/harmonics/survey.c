#include "sw/host/harmonics/survey.h"

#include <math.h>
#include <string.h>

#include "sw/host/harmonics/harmonic_settings.h"
#include "sw/host/harmonics/radius.h"
#include "sw/lib/signal/conditioner.h"

/* The board's error must be so many times what may be left of it. */
static const double LEAST_GAIN = 2;
static const double MOST_HARM = 2; /* a stretch's mean square, after over before */

enum {
    STRETCHES = 16,
    SHORTEST_STRETCH = 32 /* points */
};

/* Everything here is in the direction of `reverse` off. */
struct study {
    struct survey *survey;
    const struct survey_row *rows, *next;
    bool reverse;
    struct phase_bank bank;
    struct phase_table table;
    struct spread {
        double sum, squares;
    } before, after; /* of the departure from the fit */
};

static uint64_t forward_position(const struct study *study, const struct survey_row *row) {
    return study->reverse ? -(uint64_t)row->position : (uint64_t)row->position;
}

static double in_periods(double steps) {
    return steps / SUBNYQ_STEPS_PER_PERIOD;
}

static uint16_t phase_of(const struct study *study, const struct survey_row *row) {
    return (uint16_t)phase_measure(&study->bank, row->sin, row->cos).word;
}

/* Returns the ripple of the radius. */
static double fill_excerpt(struct study *study, size_t count) {
    struct excerpt *excerpt = &study->survey->excerpt;
    struct radius radius = {0};
    uint64_t origin = 0; /* steps from the row's position to the signal's phase */
    for (const struct survey_row *row = study->rows; row < study->rows + count; row++) {
        struct subnyq_sample sample = phase_measure(&study->bank, row->sin, row->cos);
        uint64_t position = forward_position(study, row);
        origin += (uint64_t)(int16_t)(sample.word - (position + origin));
        radius_add(&radius, (uint16_t)sample.word, sample.magnitude);
        excerpt_skip_to(excerpt, row->sample);
        excerpt_add(excerpt, in_periods((double)(int64_t)(position + origin)), true);
    }
    return radius_ripple(&radius);
}

static void spread_add(struct spread *spread, double value) {
    spread->sum += value;
    spread->squares += value * value;
}

static double spread_rms(const struct spread *spread, double count) {
    return sqrt(fmax(spread->squares / count - pow(spread->sum / count, 2), 0));
}

/* Holds the row, and what the new table would make of it, against the fit. */
static void compare(void *self, double time, double residual) {
    struct study *study = self;
    struct survey *survey = study->survey;
    while ((double)study->next->sample < time) {
        study->next++;
    }
    uint16_t phase = phase_of(study, study->next);
    uint64_t origin = phase_of(study, study->rows) - forward_position(study, study->rows);
    double error = correction_at(&survey->learnt.correction, in_periods(phase));
    double before =
        error + in_periods((int16_t)(forward_position(study, study->next) + origin - phase));
    double after = error + in_periods((int16_t)(phase_correct(&study->table, phase) - phase));
    spread_add(&study->before, before);
    spread_add(&study->after, after);
    survey->points[survey->point_count++] =
        (struct survey_point){in_periods(phase), before + residual, after + residual};
}

/* A constant is a choice of origin, not an error. */
static void centre_points(const struct study *study) {
    struct survey *survey = study->survey;
    struct spread plain = {0};
    for (size_t i = 0; i < survey->point_count; i++) {
        survey->points[i].before -= study->before.sum / (double)survey->point_count;
        survey->points[i].after -= study->after.sum / (double)survey->point_count;
        spread_add(&plain, survey->points[i].after);
    }
    survey->plain_after = spread_rms(&plain, (double)survey->point_count);
}

static bool has_harmonics(const struct settings *settings) {
    bool has_any = false;
    for (int i = 0; i < PHASE_ERROR_CYCLES; i++) {
        has_any |= settings->value[SETTING_HARMONIC_1 + i] != 0;
    }
    return has_any;
}

/* The fit has been held against no correction, but the board may have one. */
static bool harms_a_stretch(const struct survey *survey) {
    size_t length = survey->point_count / STRETCHES;
    length = length > SHORTEST_STRETCH ? length : SHORTEST_STRETCH;
    for (size_t first = 0; first + length <= survey->point_count; first += length) {
        double before = 0, after = 0;
        for (size_t i = first; i < first + length; i++) {
            before += pow(survey->points[i].before, 2);
            after += pow(survey->points[i].after, 2);
        }
        if (after > MOST_HARM * before) {
            return true;
        }
    }
    return false;
}

static void judge(const struct study *study, const struct settings *present) {
    struct survey *survey = study->survey;
    const struct harmonics *learnt = &survey->learnt;
    double before = spread_rms(&study->before, (double)survey->point_count);
    double after = spread_rms(&study->after, (double)survey->point_count);
    survey->before = hypot(before, learnt->scatter);
    survey->after = hypot(after, learnt->scatter);
    bool differs = has_harmonics(&survey->settings) || has_harmonics(present);
    if (differs &&
        before > fmax(LEAST_GAIN * hypot(after, learnt->uncertainty), HARMONICS_LEAST_ERROR)) {
        survey->outcome = harms_a_stretch(survey) ? SURVEY_HARMS : SURVEY_IMPROVES;
    } else {
        survey->outcome = SURVEY_NO_GAIN;
    }
}

static struct phase_bank bank_of(const struct settings *settings) {
    struct conditioner conditioner = {0};
    conditioner_configure(&conditioner, settings);
    conditioner_start(&conditioner);
    return conditioner.bank;
}

bool survey_rows(struct survey *survey, const struct survey_row *rows, size_t count,
                 const struct settings *settings) {
    static const struct correction none;
    memset(survey, 0, sizeof *survey);
    struct harmonics *learnt = &survey->learnt;
    struct settings *wanted = &survey->settings;
    *wanted = *settings;
    wanted->value[SETTING_REVERSE] = 0;
    struct study study = {.survey = survey,
                          .rows = rows,
                          .next = rows,
                          .reverse = settings->value[SETTING_REVERSE],
                          .bank = bank_of(wanted)};
    if (!harmonics_learn(learnt, &survey->excerpt, fill_excerpt(&study, count))) {
        return false;
    }
    bool is_found = learnt->verdict == HARMONICS_FOUND;
    if (!is_found && learnt->verdict != HARMONICS_NEGLIGIBLE) {
        return true;
    }
    if (!harmonic_settings_from(wanted, is_found ? &learnt->correction : &none)) {
        learnt->verdict = HARMONICS_TOO_LARGE;
        return true;
    }
    study.table = harmonic_settings_table(wanted);
    wanted->value[SETTING_REVERSE] = study.reverse;
    /* Harmonics make the ellipse's calibration wander, and no fixed table follows that. */
    if (is_found && wanted->value[SETTING_CALIBRATE] == CALIBRATE_AUTO) {
        wanted->value[SETTING_CALIBRATE] = CALIBRATE_FROZEN;
    }
    if (!harmonics_visit(learnt, &survey->excerpt, compare, &study)) {
        return false;
    }
    centre_points(&study);
    judge(&study, settings);
    return true;
}

static bool is_prime(uint32_t number) {
    uint32_t factor = 2;
    while (factor * factor <= number && number % factor != 0) {
        factor++;
    }
    return factor * factor > number;
}

/* Rows 10 samples apart would see only 10 phases at 0.01 period a sample. A prime from 7 up shares
 * no factor with such round speeds. A row that falls within a batch costs the board twice as much,
 * so there must be under half as many as it planned for. */
uint32_t survey_stride(uint32_t planned) {
    if (planned <= 1 || planned > STREAM_MAX_STRIDE / 4) {
        return 1;
    }
    uint32_t stride = planned < 3 ? 7 : 2 * planned + 1;
    while (!is_prime(stride)) {
        stride++;
    }
    return stride;
}
