#include "sw/host/scope/figures.h"

#include <math.h>
#include <stdlib.h>

#include "sw/client/steps.h"
#include "sw/host/harmonics/survey.h"
#include "sw/host/harmonics/verdict_text.h"
#include "sw/host/scale.h"
#include "sw/host/scope/json.h"
#include "sw/host/scope/spectrum.h"
#include "sw/host/wiring/diagnosis.h"

enum {
    AMPLITUDE_ROWS = 128,
    PHASE_BINS = 96,
};

static double units_per_period(const struct view *view) {
    struct scale scale = scale_of(&view->settings);
    return (double)scale_per_period(&scale);
}

/* A recording of every sample leaves the link no room for the codes. */
static struct point point_of(const struct streamed_row *row) {
    return row->has_codes ? point_of_codes(row->row.sin, row->row.cos) : (struct point){NAN, NAN};
}

/* Of the latest rows, not of the trail, so that it follows the head's alignment even at rest. */
static double amplitude_now(const struct view *view, const struct diagnosis *diagnosis) {
    const struct oval circle = {.amplitude = 1, .gain_ratio = 1};
    const struct oval *oval = diagnosis->has_oval ? &diagnosis->oval : &circle;
    size_t count = view->unbroken < AMPLITUDE_ROWS ? view->unbroken : AMPLITUDE_ROWS;
    double sum = 0;
    for (size_t age = 0; age < count; age++) {
        struct point point = oval_correct(oval, point_of(view_row(view, age)));
        sum += hypot(point.sin, point.cos) * oval->amplitude;
    }
    return count ? sum / (double)count : NAN;
}

static void add_limits(cJSON *limits, const struct settings *settings) {
    const int64_t *value = settings->value;
    cJSON_AddNumberToObject(limits, "weak", (double)value[SETTING_WEAK_AMPLITUDE] / 1e6);
    cJSON_AddNumberToObject(limits, "clip", (double)value[SETTING_CLIP_LEVEL] / 1e6);
    cJSON_AddNumberToObject(limits, "offset", (double)value[SETTING_MAX_OFFSET] / 1e6);
    cJSON_AddNumberToObject(limits, "gainRatio", (double)value[SETTING_MAX_GAIN_RATIO] / 1e6);
    cJSON_AddNumberToObject(limits, "skew", (double)value[SETTING_MAX_SKEW] / 1e6);
}

static void add_oval(cJSON *object, const struct oval *oval) {
    cJSON_AddNumberToObject(object, "amplitude", oval->amplitude);
    cJSON_AddNumberToObject(object, "sinOffset", oval->centre.sin);
    cJSON_AddNumberToObject(object, "cosOffset", oval->centre.cos);
    cJSON_AddNumberToObject(object, "gainRatio", oval->gain_ratio);
    cJSON_AddNumberToObject(object, "skew", oval->skew * 180 / M_PI);
}

void figures_add_signal(cJSON *signal, const struct view *view) {
    const struct trail *trail = &view->trail;
    double sines[TRAIL_POINTS], cosines[TRAIL_POINTS];
    for (size_t i = 0; i < trail->count; i++) {
        sines[i] = trail->points[i].sin;
        cosines[i] = trail->points[i].cos;
    }
    json_add_numbers(signal, "sin", sines, trail->count, 3);
    json_add_numbers(signal, "cos", cosines, trail->count, 3);
    struct point now = point_of(view_row(view, 0));
    bool is_known = view->unbroken && !isnan(now.sin);
    json_add_numbers(signal, "now", (double[]){now.cos, now.sin}, is_known ? 2 : 0, 3);

    struct diagnosis diagnosis;
    diagnose(&diagnosis, trail, &view->settings);
    if (diagnosis.has_oval) {
        add_oval(cJSON_AddObjectToObject(signal, "ellipse"), &diagnosis.oval);
    }
    cJSON_AddNumberToObject(signal, "amplitude", amplitude_now(view, &diagnosis));
    add_limits(cJSON_AddObjectToObject(signal, "limits"), &view->settings);
    cJSON *findings = cJSON_AddArrayToObject(signal, "findings");
    for (size_t i = 0; diagnosis.has_moved && i < diagnosis.findings.count; i++) {
        cJSON *finding = json_append_object(findings);
        cJSON_AddStringToObject(finding, "name", diagnosis.findings.list[i].name);
        cJSON_AddStringToObject(finding, "text", diagnosis.findings.list[i].text);
    }
}

void figures_add_history(cJSON *history, const struct view *view, unsigned span) {
    enum {
        LOWEST,
        HIGHEST,
        SLOWEST,
        FASTEST,
        MARGIN,
        FLAGS,
        BREAKS,
        SERIES
    };
    static const struct {
        const char *name;
        int digits;
    } series[SERIES] = {{"lowest", 15}, {"highest", 15}, {"slowest", 6}, {"fastest", 6},
                        {"margin", 4},  {"flags", 10},   {"breaks", 1}};
    double values[SERIES][HISTORY_BINS], unit = units_per_period(view);
    for (unsigned place = 0; place < HISTORY_BINS; place++) {
        const struct extremes *bin = history_bin(&view->histories[span], place);
        double one = bin->rows ? 1 : NAN;
        values[LOWEST][place] = one * unit * (double)bin->lowest / SUBNYQ_STEPS_PER_PERIOD;
        values[HIGHEST][place] = one * unit * (double)bin->highest / SUBNYQ_STEPS_PER_PERIOD;
        values[SLOWEST][place] = one * unit * bin->slowest;
        values[FASTEST][place] = one * unit * bin->fastest;
        values[MARGIN][place] = one * 100 * bin->least_margin;
        values[FLAGS][place] = bin->flags;
        values[BREAKS][place] = bin->follows_gap;
    }
    cJSON_AddNumberToObject(history, "span", view->histories[span].span);
    for (int i = 0; i < SERIES; i++) {
        json_add_numbers(history, series[i].name, values[i], HISTORY_BINS, series[i].digits);
    }
    cJSON_AddItemToObject(history, "flagNames", cJSON_CreateStringArray(flag_names, FLAG_COUNT));
}

/* In steps. */
static int64_t distance(const struct streamed_row *from, const struct streamed_row *to) {
    return steps_between(from->row.position, to->row.position);
}

void figures_add_spectrum(cJSON *spectrum, const struct view *view) {
    const struct streamed_row *latest = view_row(view, 0);
    size_t available = view_even_rows(view, SPECTRUM_MOST), count = SPECTRUM_MOST;
    if (available < SPECTRUM_FEWEST) {
        return;
    }
    while (count > available) {
        count /= 2;
    }
    double values[SPECTRUM_MOST], unit = units_per_period(view) / SUBNYQ_STEPS_PER_PERIOD;
    for (size_t age = 0; age < count; age++) {
        values[age] = unit * (double)distance(latest, view_row(view, age));
    }
    spectrum_of(values, count);
    double row_rate = (double)view->info.clock_hz / latest->period_ticks / latest->stride;
    cJSON_AddNumberToObject(spectrum, "step", row_rate / (double)count);
    json_add_numbers(spectrum, "amplitudes", values, count / 2, 4);
}

static size_t gather_rows(struct survey_row *rows, const struct view *view) {
    size_t count = 0;
    for (size_t age = view->unbroken; age-- > 0;) {
        const struct streamed_row *first = view_row(view, view->unbroken - 1);
        const struct streamed_row *row = view_row(view, age);
        if (row->has_codes && !(row->flags & HARMONICS_UNMEASURED)) {
            rows[count++] = (struct survey_row){row->sample - first->sample, distance(first, row),
                                                row->row.sin, row->row.cos};
        }
    }
    return count;
}

static void add_curve(cJSON *periodic, const struct survey *survey) {
    double degrees[PHASE_BINS] = {0}, counts[PHASE_BINS] = {0};
    for (size_t i = 0; i < survey->point_count; i++) {
        size_t bin = (size_t)(survey->points[i].phase * PHASE_BINS) % PHASE_BINS;
        degrees[bin] += 360 * survey->points[i].before;
        counts[bin]++;
    }
    for (size_t bin = 0; bin < PHASE_BINS; bin++) {
        degrees[bin] = counts[bin] > 0 ? degrees[bin] / counts[bin] : NAN;
    }
    json_add_numbers(periodic, "degrees", degrees, PHASE_BINS, 4);
    cJSON_AddNumberToObject(periodic, "rms", 360 * survey->before);
    if (survey->outcome == SURVEY_IMPROVES) {
        cJSON_AddNumberToObject(periodic, "rmsIfCalibrated", 360 * survey->after);
    }
}

void figures_add_periodic_error(cJSON *periodic, const struct view *view) {
    struct work {
        struct survey_row rows[VIEW_ROWS];
        struct survey survey;
    } *work = malloc(sizeof *work);
    size_t count = work ? gather_rows(work->rows, view) : 0;
    if (count == 0 || !survey_rows(&work->survey, work->rows, count, &view->settings)) {
        cJSON_AddStringToObject(periodic, "cause", verdict_text(HARMONICS_SHORT_TRAVEL)->cause);
    } else if (work->survey.outcome == SURVEY_REFUSED) {
        cJSON_AddStringToObject(periodic, "cause",
                                verdict_text(work->survey.learnt.verdict)->cause);
    } else {
        add_curve(periodic, &work->survey);
    }
    free(work);
}
