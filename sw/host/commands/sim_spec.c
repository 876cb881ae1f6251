#include "sw/host/commands/sim_spec.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "sw/client/text.h"
#include "sw/host/count.h"

/* Tables of these end with an entry that has no name. Angles are stored in periods. */
struct key {
    const char *name;
    enum dimension dimension;
    enum allowed_sign sign;
    double *value;
};

static bool parse_pair(char *pair, const struct key *keys, const struct scale *scale,
                       struct error *error) {
    const char *name = strsep(&pair, "=");
    char known[256] = "";
    const struct key *key = keys;
    for (; key->name && strcmp(key->name, name) != 0; key++) {
        text_append(known, sizeof known, ", ", "%s", key->name);
    }
    if (!key->name) {
        return fail_usage(error, "unknown parameter '%s': it takes %s", name,
                          *known ? known : "none");
    }
    if (!pair) {
        return fail_usage(error, "%s needs a value, as in %s=1", name, name);
    }
    long double value;
    if (!quantity_parse(pair, key->dimension, scale, &value, error)) {
        return fail_within(error, "%s", name);
    }
    if ((key->sign == POSITIVE && value <= 0) || (key->sign == NOT_NEGATIVE && value < 0)) {
        return fail_usage(error, "%s must %s", name,
                          key->sign == POSITIVE ? "be above zero" : "not be negative");
    }
    *key->value = (double)(key->dimension == DIMENSION_ANGLE ? value / 360 : value);
    return true;
}

static bool parse_pairs(const char *text, const struct key *keys, const struct scale *scale,
                        struct error *error) {
    char copy[1024];
    if (snprintf(copy, sizeof copy, "%s", text) >= (int)sizeof copy) {
        return fail_usage(error, "longer than %zu characters", sizeof copy - 1);
    }
    for (char *rest = copy, *pair; (pair = strtok_r(rest, ",", &rest));) {
        if (!parse_pair(pair, keys, scale, error)) {
            return false;
        }
    }
    return true;
}

/* The text after `kind` and its colon, or NULL if it is of another kind. */
static const char *after_kind(const char *text, const char *kind) {
    size_t length = strcspn(text, ":");
    bool same = length == strlen(kind) && strncmp(text, kind, length) == 0;
    return same ? text + length + (text[length] == ':') : NULL;
}

static bool parse_profile(unsigned number, const char *text, const struct scale *scale,
                          struct motion *motion, struct error *error) {
    *motion =
        motion_profile(number, scale->pitch_fm ? (double)scale_per_period(scale) : PAPER_PITCH_M);
    return parse_pairs(text, (const struct key[]){{0}}, scale, error);
}

static bool parse_profile1(const char *text, const struct scale *scale, struct motion *motion,
                           struct error *error) {
    return parse_profile(1, text, scale, motion, error);
}

static bool parse_profile2(const char *text, const struct scale *scale, struct motion *motion,
                           struct error *error) {
    return parse_profile(2, text, scale, motion, error);
}

static bool parse_ramp(const char *text, const struct scale *scale, struct motion *motion,
                       struct error *error) {
    double from = 0;
    double to = NAN;
    double time = 0.1;
    const struct key keys[] = {{"from", DIMENSION_SPEED, ANY_SIGN, &from},
                               {"to", DIMENSION_SPEED, ANY_SIGN, &to},
                               {"time", DIMENSION_TIME, POSITIVE, &time},
                               {0}};
    bool parsed = parse_pairs(text, keys, scale, error);
    *motion = motion_ramp(from, !isnan(to) ? to : from != 0 ? from : 50e3, time);
    return parsed;
}

static bool parse_sine(const char *text, const struct scale *scale, struct motion *motion,
                       struct error *error) {
    double amplitude = 500;
    double frequency = 10;
    const struct key keys[] = {{"amplitude", DIMENSION_TRAVEL, ANY_SIGN, &amplitude},
                               {"frequency", DIMENSION_FREQUENCY, POSITIVE, &frequency},
                               {0}};
    bool parsed = parse_pairs(text, keys, scale, error);
    *motion = motion_sine(amplitude, frequency, 1 / frequency);
    return parsed;
}

static bool parse_scurve(const char *text, const struct scale *scale, struct motion *motion,
                         struct error *error) {
    double distance = 2000;
    double speed = 50e3;
    double acceleration = 5e6;
    double rest = 0.01;
    const struct key keys[] = {{"distance", DIMENSION_TRAVEL, ANY_SIGN, &distance},
                               {"speed", DIMENSION_SPEED, POSITIVE, &speed},
                               {"acceleration", DIMENSION_ACCELERATION, POSITIVE, &acceleration},
                               {"rest", DIMENSION_TIME, NOT_NEGATIVE, &rest},
                               {0}};
    bool parsed = parse_pairs(text, keys, scale, error);
    *motion = motion_scurve(distance, speed, acceleration, rest);
    return parsed;
}

static const struct motion_kind {
    const char *name;
    bool (*parse)(const char *, const struct scale *, struct motion *, struct error *);
} motion_kinds[] = {
    {"profile1", parse_profile1}, {"profile2", parse_profile2}, {"ramp", parse_ramp},
    {"sine", parse_sine},         {"scurve", parse_scurve},     {0},
};

static const struct motion_kind *motion_kind_of(const char *text) {
    const struct motion_kind *kind = motion_kinds;
    while (kind->name && !after_kind(text, kind->name)) {
        kind++;
    }
    return kind;
}

bool spec_names_motion(const char *text) {
    return motion_kind_of(text)->name != NULL;
}

bool spec_parse_motion(const char *text, const struct scale *scale, struct motion *motion,
                       struct error *error) {
    const struct motion_kind *kind = motion_kind_of(text);
    if (kind->name) {
        return kind->parse(after_kind(text, kind->name), scale, motion, error) ||
               fail_within(error, "--motion %s", kind->name);
    }
    char known[256] = "";
    for (kind = motion_kinds; kind->name; kind++) {
        text_append(known, sizeof known, ", ", "%s", kind->name);
    }
    return fail_usage(error, "--motion: '%s' is neither a file nor one of %s", text, known);
}

static bool check_coded_marks(struct encoder *encoder, const struct scale *scale,
                              struct error *error) {
    const double increment = fabs(encoder->mark_increment);
    if (encoder->mark_spacing == 0) {
        encoder->mark_spacing = (double)scale->lines;
    }
    if (fmod(increment, 2) != 0 || increment < 16) {
        return fail_usage(error, "--encoder: coded-marks must be an even number, 16 or more");
    }
    double sections = encoder->mark_spacing / increment;
    return (fabs(sections - rint(sections)) < 1e-9 && sections < increment / 2) ||
           fail_usage(error, "--encoder: a revolution must be a multiple of coded-marks, under "
                             "half its square");
}

bool spec_parse_encoder(const char *text, const struct scale *scale, struct encoder *encoder,
                        struct error *error) {
    const double usual_mark_phase = 0.125;
    double mark = NAN;
    double inverted = encoder->mark_is_low;
    double width = encoder->mark_width > 0 ? encoder->mark_width : 1;
    const struct key keys[] = {
        {"amplitude", DIMENSION_RATIO, NOT_NEGATIVE, &encoder->amplitude},
        {"gain", DIMENSION_RATIO, NOT_NEGATIVE, &encoder->gain},
        {"sin-offset", DIMENSION_RATIO, ANY_SIGN, &encoder->sin_offset},
        {"cos-offset", DIMENSION_RATIO, ANY_SIGN, &encoder->cos_offset},
        {"skew", DIMENSION_ANGLE, ANY_SIGN, &encoder->skew},
        {"phase", DIMENSION_ANGLE, ANY_SIGN, &encoder->phase},
        {"h2", DIMENSION_RATIO, ANY_SIGN, &encoder->harmonic[2]},
        {"h3", DIMENSION_RATIO, ANY_SIGN, &encoder->harmonic[3]},
        {"h4", DIMENSION_RATIO, ANY_SIGN, &encoder->harmonic[4]},
        {"h5", DIMENSION_RATIO, ANY_SIGN, &encoder->harmonic[5]},
        {"noise", DIMENSION_RATIO, NOT_NEGATIVE, &encoder->noise},
        {"hum", DIMENSION_RATIO, NOT_NEGATIVE, &encoder->hum},
        {"hum-frequency", DIMENSION_FREQUENCY, POSITIVE, &encoder->hum_frequency},
        {"crosstalk", DIMENSION_RATIO, ANY_SIGN, &encoder->crosstalk},
        {"mark", DIMENSION_TRAVEL, ANY_SIGN, &mark},
        {"mark-width", DIMENSION_TRAVEL, POSITIVE, &width},
        {"mark-every", DIMENSION_TRAVEL, POSITIVE, &encoder->mark_spacing},
        {"mark-inverted", DIMENSION_RATIO, NOT_NEGATIVE, &inverted},
        {"coded-marks", DIMENSION_RATIO, ANY_SIGN, &encoder->mark_increment},
        {0},
    };
    if (!parse_pairs(text, keys, scale, error)) {
        return fail_within(error, "--encoder");
    }
    encoder->mark_is_low = inverted != 0;
    if (isnan(mark) && encoder->mark_width == 0 && encoder->mark_increment != 0) {
        mark = usual_mark_phase;
    }
    if (isnan(mark) && encoder->mark_width == 0) {
        return !strstr(text, "mark-") ||
               fail_usage(error, "--encoder: say where the mark is, with mark=POSITION");
    }
    encoder->mark = isnan(mark) ? encoder->mark : mark;
    encoder->mark_width = width;
    if (encoder->mark_increment != 0) {
        return check_coded_marks(encoder, scale, error);
    }
    return encoder->mark_spacing == 0 || encoder->mark_spacing > width ||
           fail_usage(error, "--encoder: mark-every must exceed mark-width");
}

/* `size` names the parameter, if the event has one. */
static const struct event_spec {
    const char *name;
    struct event defaults;
    const char *size;
    enum dimension dimension;
} event_specs[] = {
    {"spike", {.kind = EVENT_SPIKE, .length = 1e-6, .size = 0.3}, "by", DIMENSION_ANGLE},
    {"dropout", {.kind = EVENT_DROPOUT, .length = 1e-3}, "to", DIMENSION_RATIO},
    {"clip", {.kind = EVENT_DROPOUT, .length = INFINITY, .size = 2}, "to", DIMENSION_RATIO},
    {"stuck-sin", {.kind = EVENT_STUCK_SIN, .length = INFINITY}, "level", DIMENSION_RATIO},
    {"stuck-cos", {.kind = EVENT_STUCK_COS, .length = INFINITY}, "level", DIMENSION_RATIO},
    {"unplug", {.kind = EVENT_UNPLUG, .length = INFINITY}, "level", DIMENSION_RATIO},
    {"fade", {.kind = EVENT_FADE, .length = 0.1, .size = 0.2}, "to", DIMENSION_RATIO},
    {"drift", {.kind = EVENT_DRIFT, .length = 0.1, .size = 0.05}, "by", DIMENSION_RATIO},
    {"light", {.kind = EVENT_LIGHT, .length = 1e-3, .size = 0.5}, "to", DIMENSION_RATIO},
    {"smudge", {.kind = EVENT_SMUDGE, .length = 10e-3, .size = 0.5}, "to", DIMENSION_RATIO},
    {"offset", {.kind = EVENT_OFFSET, .length = INFINITY, .size = 0.2}, "by", DIMENSION_RATIO},
    {"no-mark", {.kind = EVENT_NO_MARK, .length = INFINITY}, NULL, DIMENSION_RATIO},
    {"false-mark", {.kind = EVENT_FALSE_MARK, .length = 10e-6}, NULL, DIMENSION_RATIO},
    {"trigger", {.kind = EVENT_TRIGGER, .length = 10e-6}, NULL, DIMENSION_RATIO},
};

static bool parse_event(const struct event_spec *spec, const char *text, struct event *event,
                        struct error *error) {
    *event = spec->defaults;
    const struct key keys[] = {{"at", DIMENSION_TIME, NOT_NEGATIVE, &event->start},
                               {"for", DIMENSION_TIME, POSITIVE, &event->length},
                               {"every", DIMENSION_TIME, POSITIVE, &event->every},
                               {spec->size, spec->dimension, ANY_SIGN, &event->size},
                               {0}};
    if (!parse_pairs(text, keys, NULL, error)) {
        return false;
    }
    if (event->size < 0 && (event->kind == EVENT_LIGHT || event->kind == EVENT_SMUDGE)) {
        return fail_usage(error, "to must not be negative");
    }
    if (event->every > 0 &&
        (event->kind == EVENT_FADE || event->kind == EVENT_DRIFT || event->kind == EVENT_LIGHT)) {
        return fail_usage(error, "it happens once, and takes no 'every'");
    }
    return event->every == 0 || event->every > event->length ||
           fail_usage(error, "'every' must be longer than 'for'");
}

bool spec_parse_event(const char *text, struct event *event, struct error *error) {
    char known[256] = "";
    for (size_t i = 0; i < COUNT(event_specs); i++) {
        const struct event_spec *spec = &event_specs[i];
        const char *pairs = after_kind(text, spec->name);
        if (pairs) {
            return parse_event(spec, pairs, event, error) ||
                   fail_within(error, "--event %s", spec->name);
        }
        text_append(known, sizeof known, ", ", "%s", spec->name);
    }
    return fail_usage(error, "--event: '%.*s' is not one of %s", (int)strcspn(text, ":"), text,
                      known);
}
