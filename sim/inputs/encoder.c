#include "sim/inputs/encoder.h"

#include <math.h>

#include "sim/inputs/noise.h"

/* The encoder at one instant. A stuck channel has a level; the others have NAN. */
struct condition {
    double phase, strength, light, gain, sin_offset, cos_offset, stuck_sin, stuck_cos;
};

/* The time since the latest start, or a negative one before the first. */
static double since_start(const struct event *event, double time) {
    const double rounding_error = 1e-12; /* an event that starts on a sample must include it */
    double since = time + rounding_error - event->start;
    return since > 0 && event->every > 0 ? fmod(since, event->every) : since;
}

bool event_is_active(const struct event *event, double time) {
    double since = since_start(event, time);
    return since >= 0 && since < event->length;
}

double event_next_change(const struct event *event, double time) {
    double since = since_start(event, time);
    double next = since < 0               ? 0
                  : since < event->length ? event->length
                  : event->every > 0      ? event->every
                                          : INFINITY;
    return time - since + next;
}

static void apply_event(const struct event *event, double time, struct condition *now) {
    double progress = time > event->start ? fmin((time - event->start) / event->length, 1) : 0;
    if (event->kind == EVENT_FADE) {
        now->strength *= 1 + (event->size - 1) * progress;
    } else if (event->kind == EVENT_DRIFT) {
        now->gain *= 1 + event->size * progress;
        now->sin_offset += event->size * progress;
        now->cos_offset -= event->size * progress;
    } else if (event->kind == EVENT_LIGHT) {
        now->light *= 1 + (event->size - 1) * progress;
    } else if (event_is_active(event, time)) {
        if (event->kind == EVENT_SMUDGE) {
            double depth = (1 - cos(2 * M_PI * since_start(event, time) / event->length)) / 2;
            now->light *= 1 + (event->size - 1) * depth;
        }
        if (event->kind == EVENT_OFFSET) {
            now->sin_offset += event->size;
            now->cos_offset += event->size;
        }
        now->phase += event->kind == EVENT_SPIKE ? event->size : 0;
        now->strength *= event->kind == EVENT_DROPOUT ? event->size : 1;
        if (event->kind == EVENT_STUCK_SIN || event->kind == EVENT_UNPLUG) {
            now->stuck_sin = event->size;
        }
        if (event->kind == EVENT_STUCK_COS || event->kind == EVENT_UNPLUG) {
            now->stuck_cos = event->size;
        }
    }
}

/* One channel's waveform. Each harmonic gets the filter's steady response at its present frequency,
 * which holds while the speed changes little within the filter's delay. */
static double waveform(const struct encoder *encoder, const struct low_pass *filter, double phase,
                       double speed) {
    double sum = 0;
    for (int harmonic = 1; harmonic <= ENCODER_TOP_HARMONIC; harmonic++) {
        double size = harmonic == 1 ? 1 : encoder->harmonic[harmonic];
        if (size != 0) {
            double angle = 2 * M_PI * harmonic * (phase - floor(phase));
            double omega = 2 * M_PI * harmonic * speed;
            double real = 1 - filter->inertia * omega * omega;
            double imaginary = filter->delay * omega;
            sum += size * (sin(angle) * real - cos(angle) * imaginary) /
                   (real * real + imaginary * imaginary);
        }
    }
    return sum;
}

static double complex encoder_at(struct analog *analog, const struct low_pass *filter,
                                 double time) {
    const struct encoder *encoder = (const struct encoder *)analog;
    struct condition now = {.phase = encoder->phase + motion_position(&encoder->motion, time),
                            .strength = 1,
                            .light = 1,
                            .gain = encoder->gain,
                            .sin_offset = encoder->sin_offset,
                            .cos_offset = encoder->cos_offset,
                            .stuck_sin = NAN,
                            .stuck_cos = NAN};
    for (size_t i = 0; i < encoder->event_count; i++) {
        apply_event(&encoder->events[i], time, &now);
    }
    double speed = motion_speed(&encoder->motion, time - filter->delay);
    double sine = now.gain * waveform(encoder, filter, now.phase + encoder->skew, speed);
    double cosine = waveform(encoder, filter, now.phase + 0.25, speed);
    double level_shift = (now.light - 1) / ENCODER_CONTRAST;
    double own_sine = now.light * now.strength * sine + now.gain * level_shift + now.sin_offset;
    double own_cosine = now.light * now.strength * cosine + level_shift + now.cos_offset;
    double hum =
        encoder->hum != 0 ? encoder->hum * sin(2 * M_PI * encoder->hum_frequency * time) : 0;
    sine = encoder->amplitude * (own_sine + encoder->crosstalk * own_cosine + hum);
    cosine = encoder->amplitude * (own_cosine + encoder->crosstalk * own_sine + hum);

    double complex pair = (isnan(now.stuck_cos) ? cosine : now.stuck_cos) +
                          I * (isnan(now.stuck_sin) ? sine : now.stuck_sin);
    if (encoder->noise != 0) {
        uint64_t nanosecond = (uint64_t)llround(time * 1e9);
        pair += encoder->amplitude * encoder->noise * noise_pair(encoder->seed, nanosecond);
    }
    return pair;
}

struct encoder encoder_ideal(struct motion motion) {
    return (struct encoder){.analog = {encoder_at},
                            .motion = motion,
                            .amplitude = 1 / 1.65,
                            .gain = 1,
                            .hum_frequency = 50};
}

static double edges_of_one_mark(const struct encoder *encoder, double past) {
    return (past >= 0) + (past >= encoder->mark_width);
}

/* Section k has a fixed mark at its start, and a coded one k + 1 periods beyond its middle. */
double encoder_mark_edges(const struct encoder *encoder, double position) {
    const double increment = fabs(encoder->mark_increment), spacing = encoder->mark_spacing;
    double past = (encoder->mark_increment < 0 ? -1 : 1) * (position - encoder->mark) +
                  encoder->mark_width / 2;
    double repeats = spacing > 0 ? floor(past / spacing) : 0;
    past -= repeats * spacing;
    if (increment == 0) {
        return 2 * repeats + edges_of_one_mark(encoder, past);
    }
    double sections = spacing > 0 ? spacing / increment : increment / 2 - 1;
    double section = fmin(fmax(floor(past / increment), 0), sections - 1);
    past -= section * increment;
    return 4 * (repeats * sections + section) + edges_of_one_mark(encoder, past) +
           edges_of_one_mark(encoder, past - (increment / 2 + section + 1));
}

bool encoder_add_event(struct encoder *encoder, struct event event) {
    if (encoder->event_count == ENCODER_MAX_EVENTS) {
        return false;
    }
    encoder->events[encoder->event_count++] = event;
    return true;
}
