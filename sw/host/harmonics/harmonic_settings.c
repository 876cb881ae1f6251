#include "sw/host/harmonics/harmonic_settings.h"

#include <math.h>

_Static_assert(SERIES_CYCLES == PHASE_ERROR_CYCLES, "a board must take every term of the fit");

/* In degrees: a fifth of a step. A smaller term is left `off`. */
static const double LEAST_SIZE = 0.001;

int64_t harmonic_setting(double size, double angle) {
    int64_t turned = llround((angle / 360 - floor(angle / 360)) * HARMONIC_ANGLES);
    return llround(size * 1000) * HARMONIC_ANGLES + turned % HARMONIC_ANGLES;
}

/* The fit's series is one of the true phase, and the board's is one of the measured phase. So the
 * terms are taken afresh, from the correction. */
bool harmonic_settings_from(struct settings *settings, const struct correction *correction) {
    struct series series = {0};
    for (int point = 0; point < CORRECTION_POINTS; point++) {
        struct series waves = series_waves((double)point / CORRECTION_POINTS);
        for (int i = 0; i < SERIES_TERMS; i++) {
            series.term[i] += 2 * correction->error[point] * waves.term[i] / CORRECTION_POINTS;
        }
    }
    for (size_t i = 0; i < SERIES_CYCLES; i++) {
        double sine = series.term[2 * i], cosine = series.term[2 * i + 1];
        double size = 360 * hypot(sine, cosine);
        settings->value[SETTING_HARMONIC_1 + i] =
            size < LEAST_SIZE ? 0 : harmonic_setting(size, atan2(cosine, sine) * 180 / M_PI);
    }
    struct refusal refusal;
    return phase_error_check(settings, &refusal);
}

struct phase_table harmonic_settings_table(const struct settings *settings) {
    struct phase_error error;
    struct phase_table table;
    phase_error_from_settings(&error, settings);
    for (unsigned segment = 0; segment < PHASE_SEGMENTS; segment++) {
        table.error[segment] = phase_error_at(&error, segment);
    }
    return table;
}
