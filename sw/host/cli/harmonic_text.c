#include "sw/host/cli/harmonic_text.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "sw/host/harmonics/harmonic_settings.h"

static double size_of(int64_t value) {
    const int64_t millidegrees = value / HARMONIC_ANGLES;
    return (double)millidegrees / 1000;
}

bool harmonic_parse(const char *text, int64_t highest, int64_t *value, struct error *error) {
    const char *at = strchr(text, '@');
    struct short_text first;
    if (!at || at - text >= (int)sizeof first.text) {
        return fail_usage(error, "'%s' is not a size and an angle, such as 1.5deg@90deg", text);
    }
    snprintf(first.text, sizeof first.text, "%.*s", (int)(at - text), text);
    long double size, angle;
    if (!quantity_parse(first.text, DIMENSION_ANGLE, NULL, &size, error) ||
        !quantity_parse(at + 1, DIMENSION_ANGLE, NULL, &angle, error)) {
        return false;
    }
    if (size < 0 || (double)size > size_of(highest)) {
        return fail_usage(error, "'%s' is out of range: the size is from 0 to %g deg", text,
                          size_of(highest));
    }
    *value = harmonic_setting((double)size, (double)fmodl(angle, 360));
    return true;
}

struct short_text harmonic_format(int64_t value) {
    struct short_text result;
    snprintf(result.text, sizeof result.text, "%gdeg@%gdeg", size_of(value),
             (double)(value % HARMONIC_ANGLES) * 360 / HARMONIC_ANGLES);
    return result;
}
