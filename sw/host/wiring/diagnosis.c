#include "sw/host/wiring/diagnosis.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

static const char WRONG_MIDPOINT[] = "wrong midpoint", TOO_MUCH_GAIN[] = "too much gain";
static const char BIAS_CURE[] = "Bias it to half the ADC's range, 1.65 V on the Pmod AD1";
static const char GAIN_CURE[] = "Lower the amplifier's gain, and check the 120 ohm terminators";

/* A good 1 Vpp encoder keeps within these. Beyond them there is a warning. */
static const double USUAL_OFFSET = 0.2; /* of the amplitude */
static const double USUAL_RATIO = 1.3, USUAL_SKEW = 12, USUAL_SCATTER = 0.05, USUAL_PEAK = 0.95;

void findings_add(struct findings *findings, enum grade grade, const char *name, const char *format,
                  ...) {
    if (findings->count < MOST_FINDINGS) {
        struct finding *finding = &findings->list[findings->count++];
        *finding = (struct finding){.grade = grade, .name = name};
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(finding->text, sizeof finding->text, format, arguments);
        va_end(arguments);
    }
}

const struct finding *findings_first(const struct findings *findings, enum grade grade) {
    for (size_t i = 0; i < findings->count; i++) {
        if (findings->list[i].grade == grade) {
            return &findings->list[i];
        }
    }
    return NULL;
}

static double limit_of(const struct settings *settings, enum setting setting) {
    return (double)settings->value[setting] / 1e6;
}

struct channel {
    const char *name;
    double lowest, highest, middle, swing;
};

static struct channel channel_of(const struct extent *extent, bool is_sin) {
    double lowest = is_sin ? extent->lowest.sin : extent->lowest.cos;
    double highest = is_sin ? extent->highest.sin : extent->highest.cos;
    return (struct channel){is_sin ? "sin (A0)" : "cos (A1)", lowest, highest,
                            (highest + lowest) / 2, (highest - lowest) / 2};
}

static bool clips(const struct channel *channel, double clip) {
    return channel->highest >= clip || channel->lowest <= -clip;
}

/* A thinner figure than this is one channel's alone. */
static bool judge_dead(struct findings *findings, const struct channel channels[2]) {
    for (int i = 0; i < 2; i++) {
        if (channels[i].swing < channels[!i].swing / 5) {
            findings_add(findings, GRADE_FAULT, "one channel dead",
                         "%s stays at %ld %% of full scale while %s moves. Follow it from the "
                         "encoder's pair, through its amplifier, to the ADC and its data pin",
                         channels[i].name, percent(channels[i].middle), channels[!i].name);
            return true;
        }
    }
    return false;
}

static void judge_line(struct findings *findings, const struct channel channels[2]) {
    if (!judge_dead(findings, channels)) {
        findings_add(findings, GRADE_FAULT, "both channels the same",
                     "sin and cos move together, or as mirror images. Look for one of the "
                     "encoder's pairs on both inputs, or a short between the inputs");
    }
}

/* Clipping on one side is the midpoint's fault, unless the signal all but fills the range. */
static void judge_clipping(struct findings *findings, const struct channel *channel, double clip) {
    if (clips(channel, clip) && channel->swing > 0.9 * clip) {
        findings_add(findings, GRADE_FAULT, TOO_MUCH_GAIN, "%s fills the ADC's range and clips. %s",
                     channel->name, GAIN_CURE);
    } else if (clips(channel, clip)) {
        findings_add(findings, GRADE_FAULT, WRONG_MIDPOINT, "%s clips at the %s only. %s",
                     channel->name, channel->middle > 0 ? "top" : "bottom", BIAS_CURE);
    }
}

static enum grade grade_of(double value, double limit) {
    return value > limit ? GRADE_FAULT : GRADE_WARNING;
}

static void judge_levels(struct findings *findings, const struct channel *channel, double centre,
                         const struct settings *settings) {
    double most = limit_of(settings, SETTING_MAX_OFFSET);
    if (fabs(centre) > fmin(most, USUAL_OFFSET * channel->swing + 0.01)) {
        findings_add(findings, grade_of(fabs(centre), most), WRONG_MIDPOINT,
                     "%s is centred at %.0f %% of full scale, and max-offset is %g %%. %s",
                     channel->name, 100 * centre, 100 * most, BIAS_CURE);
    } else if (fabs(centre) + channel->swing > USUAL_PEAK) {
        findings_add(findings, GRADE_WARNING, TOO_MUCH_GAIN,
                     "%s reaches %.0f %% of full scale, and will clip if it grows. %s",
                     channel->name, 100 * (fabs(centre) + channel->swing), GAIN_CURE);
    }
}

static void judge_oval(struct findings *findings, const struct oval *oval,
                       const struct channel channels[2], const struct settings *settings) {
    judge_levels(findings, &channels[0], oval->centre.sin, settings);
    judge_levels(findings, &channels[1], oval->centre.cos, settings);
    double ratio = fmax(oval->gain_ratio, 1 / oval->gain_ratio);
    double most_ratio = limit_of(settings, SETTING_MAX_GAIN_RATIO);
    if (ratio > fmin(most_ratio, USUAL_RATIO)) {
        findings_add(findings, grade_of(ratio, most_ratio), "unequal gains",
                     "%s is %.2f times as large as the other, and max-gain-ratio is %g. Check the "
                     "resistors; a broken wire of a pair halves its channel",
                     channels[oval->gain_ratio < 1].name, ratio, most_ratio);
    }
    double weak = limit_of(settings, SETTING_WEAK_AMPLITUDE);
    if (oval->amplitude < weak) {
        findings_add(findings, GRADE_FAULT, "too little gain",
                     "the amplitude is %.0f %% of full scale, and weak-amplitude is %g %%. Raise "
                     "the amplifier's gain, or align the head",
                     100 * oval->amplitude, 100 * weak);
    }
    double skew = fabs(oval->skew) * 180 / M_PI, most_skew = limit_of(settings, SETTING_MAX_SKEW);
    if (skew > fmin(most_skew, USUAL_SKEW)) {
        findings_add(findings, grade_of(skew, most_skew), "not in quadrature",
                     "the skew is %.0f deg, and max-skew is %g deg. Align the head, and look for "
                     "crosstalk between the channels",
                     skew, most_skew);
    }
    if (oval->scatter > USUAL_SCATTER) {
        findings_add(findings, GRADE_WARNING, "rough signal",
                     "it scatters by %.0f %% rms about its ellipse. Check the shield and the "
                     "grounds, and clean the scale",
                     100 * oval->scatter);
    }
}

/* No live encoder rests in the middle of the range, or with both channels at its ends. */
static void judge_rest(struct findings *findings, const struct channel channels[2], double clip,
                       const struct settings *settings) {
    const struct channel *sine = &channels[0], *cosine = &channels[1];
    double faint = 2 * limit_of(settings, SETTING_MIN_AMPLITUDE);
    bool is_spot = fmax(sine->swing, cosine->swing) < fmax(faint, 0.02);
    if (is_spot && (hypot(sine->middle, cosine->middle) <= faint ||
                    (clips(sine, clip) && clips(cosine, clip)))) {
        findings_add(findings, GRADE_FAULT, "no signal",
                     "sin stays at %ld %% of full scale and cos at %ld %%. Check the encoder's "
                     "supply and cable, and the amplifiers' supply",
                     percent(sine->middle), percent(cosine->middle));
    } else if (is_spot) {
        findings_add(findings, GRADE_FAULT, "no movement",
                     "the signal stood still. Move the axis during the check. If you did, there is "
                     "no signal: check the encoder's supply and cable");
    } else {
        findings_add(findings, GRADE_FAULT, "no ring",
                     "the signal moved, but drew no whole ring. Move the axis further. If "
                     "you did, look at the figure with `subnyq scope`");
    }
}

void diagnose(struct diagnosis *diagnosis, const struct trail *trail,
              const struct settings *settings) {
    *diagnosis = (struct diagnosis){.has_moved = true, .extent = trail_extent(trail)};
    struct findings *findings = &diagnosis->findings;
    const struct channel channels[2] = {channel_of(&diagnosis->extent, true),
                                        channel_of(&diagnosis->extent, false)};
    double clip = fmin(limit_of(settings, SETTING_CLIP_LEVEL), 0.999);
    struct oval box = oval_in(&diagnosis->extent);
    diagnosis->has_oval = oval_fit(&diagnosis->oval, trail);
    if (trail_is_line(trail)) {
        diagnosis->has_oval = false;
        judge_line(findings, channels);
    } else if ((clips(&channels[0], clip) || clips(&channels[1], clip)) &&
               (diagnosis->has_oval || oval_is_circled(&box, trail)) &&
               fmax(channels[0].swing, channels[1].swing) > 0.1) {
        judge_clipping(findings, &channels[0], clip);
        judge_clipping(findings, &channels[1], clip);
    } else if (!diagnosis->has_oval) {
        diagnosis->has_moved = false;
        judge_rest(findings, channels, clip, settings);
    } else if (!judge_dead(findings, channels)) {
        judge_oval(findings, &diagnosis->oval, channels, settings);
    }
}
