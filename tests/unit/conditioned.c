#include "tests/unit/conditioned.h"

#include <math.h>

#include "sim/inputs/noise.h"

struct conditioned conditioned_at(double speed) {
    struct conditioned run = {.encoder = encoder_ideal(motion_ramp(speed, speed, 1)),
                              .adc_bits = 12};
    settings_set_defaults(&run.settings);
    conditioner_configure(&run.conditioner, &run.settings);
    conditioner_start(&run.conditioner);
    ring_configure(&run.ring, &run.settings);
    ring_start(&run.ring);
    return run;
}

void conditioned_distort(struct conditioned *run, unsigned corner) {
    run->encoder.sin_offset = corner & 1 ? -0.1 : 0.1;
    run->encoder.cos_offset = corner & 2 ? -0.1 : 0.1;
    run->encoder.gain = corner & 4 ? 0.8 : 1.25;
    run->encoder.skew = (corner & 8 ? -10.0 : 10.0) / 360;
}

void conditioned_set(struct conditioned *run, enum setting setting, int64_t value) {
    conditioner_export(&run->conditioner, &run->settings);
    run->settings.value[setting] = value;
    conditioner_configure(&run->conditioner, &run->settings);
    ring_configure(&run->ring, &run->settings);
}

void conditioned_add(struct conditioned *run, enum event_kind kind, double start, double length,
                     double size) {
    assert_true(encoder_add_event(&run->encoder, (struct event){kind, start, length, size, 0}));
}

static double complex pair_at(struct encoder *encoder, double time) {
    static const struct low_pass no_filter;
    return encoder->analog.at(&encoder->analog, &no_filter, time);
}

static int16_t convert(double level, int bits) {
    double half = 1 << (bits - 1);
    return (int16_t)(fmax(fmin(rint(level * half), half - 1), -half) * (1 << (16 - bits)));
}

struct subnyq_sample conditioned_peek(struct conditioned *run, double time) {
    double complex pair = pair_at(&run->encoder, time);
    return phase_measure(&run->conditioner.bank, convert(cimag(pair), run->adc_bits),
                         convert(creal(pair), run->adc_bits));
}

uint32_t conditioned_run(struct conditioned *run, int samples) {
    uint32_t flags = 0;
    for (int i = 0; i < samples; i++) {
        double complex pair = pair_at(&run->encoder, run->time++);
        run->sample = conditioner_measure(&run->conditioner, convert(cimag(pair), run->adc_bits),
                                          convert(creal(pair), run->adc_bits));
        uint32_t word = run->sample.word;
        run->track.position = run->time == 1 ? word & UINT16_MAX : run->track.position;
        flags |= ring_observe(&run->ring, &run->sample, (uint32_t)run->time, &run->track);
        run->track.position += (int16_t)(word - (uint32_t)run->track.position);
        flags |= run->conditioner.flags |
                 (word & (SUBNYQ_SAMPLE_FAINT | SUBNYQ_SAMPLE_LOUD) ? SUBNYQ_NO_SIGNAL : 0U) |
                 (word & SUBNYQ_SAMPLE_CLIPPED ? SUBNYQ_CLIPPED : 0U);
    }
    return flags;
}

double conditioned_error(const struct conditioned *run) {
    const struct phase_bank *bank = &run->conditioner.bank;
    struct encoder still = run->encoder;
    still.motion = motion_ramp(0, 0, 1);
    still.noise = 0;
    for (int i = 2; i <= ENCODER_TOP_HARMONIC; i++) {
        still.harmonic[i] = 0;
    }
    still.event_count = 0;
    for (size_t i = 0; i < run->encoder.event_count; i++) {
        enum event_kind kind = run->encoder.events[i].kind;
        if (kind == EVENT_FADE || kind == EVENT_DRIFT) {
            encoder_add_event(&still, run->encoder.events[i]);
        }
    }
    double low = INFINITY;
    double high = -INFINITY;
    for (int degrees = 0; degrees < 360; degrees += 10) {
        still.phase = degrees / 360.0;
        double complex codes = 32768 * pair_at(&still, run->time);
        double y = (cimag(codes) * bank->gain + creal(codes) * bank->cross) / PHASE_UNIT_GAIN;
        y = ldexp(y + bank->sin_bias, bank->cross & 1 ? PHASE_COARSE_BITS : 0);
        double angle = atan2(y, creal(codes) + bank->cos_bias) * 180 / M_PI;
        double error = remainder((run->conditioner.reverse ? -angle : angle) - degrees, 360);
        low = fmin(low, error);
        high = fmax(high, error);
    }
    return (high - low) / 2;
}

double conditioned_random(void) {
    static uint64_t drawn;
    return ldexp((double)(noise_bits(5, drawn++) >> 11), -53);
}
