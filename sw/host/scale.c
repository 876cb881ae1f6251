#include "sw/host/scale.h"

struct scale scale_of(const struct settings *settings) {
    int64_t pitch = settings->value[SETTING_PITCH];
    return (struct scale){pitch, pitch ? 0 : settings->value[SETTING_LINES]};
}

const char *scale_unit(const struct scale *scale) {
    return scale->pitch_fm ? "m" : scale->lines ? "rev" : "periods";
}

long double scale_per_period(const struct scale *scale) {
    return scale->pitch_fm ? scale->pitch_fm / 1e15L : scale->lines ? 1.0L / scale->lines : 1;
}

bool setting_sets_scale(enum setting setting) {
    return setting == SETTING_PITCH || setting == SETTING_LINES;
}
