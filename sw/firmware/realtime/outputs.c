#include "sw/firmware/realtime/outputs.h"

#include "sw/firmware/drivers/build.h"
#include "sw/firmware/drivers/fifo.h"
#include "sw/firmware/realtime/fault.h"
#include "sw/firmware/realtime/outputs_abz.h"
#include "sw/firmware/realtime/outputs_serial.h"
#include "sw/lib/protocol/flags.h"
#include "sw/lib/tracker/steps.h"

enum {
    CURVE_ERROR = 1 << CURVE_ERROR_BIT,
    CURVE_WARNING = 1 << CURVE_WARNING_BIT,
    CURVE_HOLD = 1 << CURVE_HOLD_BIT,
    CURVE_TOLERANT = 1 << CURVE_TOLERANT_BIT,

    BEND_UNIT = 1 << CURVE_BEND_LSB,
    BEND_LIMIT = BEND_UNIT << (CURVE_BEND_BITS - 1),
    MOST_AHEAD = 63,            /* samples that the fastest line is carried over */
    LINE_SPEED_LIMIT = 1 << 25, /* steps per sample, so that as many add up within a word */
    LONGEST_TRIM = SUBNYQ_STEPS_PER_PERIOD / 4,
    CARRY_TICKS = 400,    /* at most, between the samples that a line is carried over */
    SPIKE_BASELINE = 4,   /* the fewest samples that a tolerant line is drawn over */
    VELOCITY_NOISE = 512, /* steps per sample; under a period in two of the longest batches */

    /* A parabola magnifies noise by the square of its reach, and lives only a few samples. */
    PARABOLA_MAX_BATCH = 2,
    PARABOLA_MIN_TICKS = 512,
    LINE_MAX_LIFE = 127,
    GRACE_TICKS = 4096, /* for the interrupt's slow paths */
    /* From here on, a batch of 1 renews a parabola so early that trims would only add jitter. */
    UNTRIMMED_TICKS = 1024,
};

static enum shape {
    NO_CURVE,
    PARABOLA,
    LINE,
} shape;

/* Of the curve in force. */
static struct {
    uint64_t position;
    uint32_t sample, slope, bend, track_flags, curve_flags;
    bool uncarried; /* catch_up() gave up */
} latest;

/* The signal's phase less the position. A coasted position goes with no sample's own phase. */
static uint32_t phase_offset;

/* A line reaches a batch ahead, so it is drawn from a batch back or more, however batches are cut.
 */
static struct anchor { uint32_t position, sample; } older, newer;
static uint32_t batch, mode;
static uint32_t carry_step; /* in samples */

bool outputs_are_on(const struct settings *settings) {
    return settings->value[SETTING_ABZ] || settings->value[SETTING_SERIAL] ||
           build_has(BUILD_HAS_PORT_BIT);
}

RARE bool outputs_check(const struct settings *settings, const struct plan *plan,
                        struct refusal *refusal) {
    if (plan->feeds_outputs && plan->batch > OUTPUTS_MAX_BATCH) {
        return setting_refuse(refusal, REFUSED_TOO_HIGH, SETTING_BATCH, OUTPUTS_MAX_BATCH);
    }
    return abz_check(settings, refusal) && serial_check(settings, refusal);
}

static inline uint32_t curve_phase(void) {
    return (uint32_t)latest.position + phase_offset;
}

/* The gateware's first trim of a curve knows the miss only modulo a period. So a line is carried to
 * the newest sample first, by the same small trims. At a high rate a few of the samples will do.
 * Returns false if one cannot be taken. */
static inline bool carry_line(void) {
    uint32_t ahead = fifo_count_from(latest.sample + 1);
    if (ahead < carry_step) {
        return true;
    }
    if (!USUALLY(ahead <= MOST_AHEAD) &&
        (ahead >= LINE_MAX_LIFE || !is_within(latest.slope, LINE_SPEED_LIMIT / 2 - 1))) {
        return false;
    }
    const struct subnyq_sample *entry = fifo_sample(latest.sample);
    uint32_t lowest = latest.slope - LONGEST_TRIM;
    for (uint32_t more = carry_step - 1; more != 0; more--) { /* which beats a slow multiplier */
        lowest += latest.slope;
        KEEP_BRANCH();
    }
    const uint32_t origin = curve_phase();
    uint32_t phase = origin;
    uint32_t carried = 0;
    for (; carried + carry_step <= ahead; carried += carry_step) {
        entry += carry_step;
        phase += lowest;
        uint32_t raised = (entry->word - phase) % SUBNYQ_STEPS_PER_PERIOD;
        if ((raised | (entry->word & (SUBNYQ_SAMPLE_FAINT | SUBNYQ_SAMPLE_LOUD))) >
            2 * LONGEST_TRIM) {
            return false;
        }
        phase += raised;
    }
    latest.position += (uint64_t)widened(phase - origin);
    latest.sample += carried;
    return true;
}

/* A line that cannot be carried counts as a refused trim. */
HOT __attribute__((noinline)) static void catch_up(void) {
    latest.uncarried = !carry_line();
    if (latest.uncarried && !(latest.bend & CURVE_TOLERANT)) {
        latest.bend |= CURVE_ERROR;
    }
}

bool outputs_have_strayed(void) {
    return shape != NO_CURVE &&
           (reg_read(REG_OUTPUTS) & 1u << OUTPUTS_REFUSED_BIT || latest.uncarried);
}

/* The slope is written already. */
static inline void put_in_force(void) {
    reg_write(REG_CURVE_BEND, latest.bend);
    reg_write(REG_CURVE_ORIGIN_LOW, (uint32_t)latest.position);
    reg_write(REG_CURVE_ORIGIN_HIGH, (uint32_t)(latest.position >> 32));
    reg_write(REG_CURVE_PHASE, curve_phase());
    reg_write(REG_CURVE_SAMPLE, latest.sample);
}

/* So that a preset before the next update brings no old curve back. */
static void forget_curve(void) {
    latest.bend = CURVE_ERROR | CURVE_HOLD;
    latest.sample -= LINE_MAX_LIFE;
    latest.uncarried = false;
}

/* In samples. A batch takes as long to fill as to track, at worst. */
static uint32_t life_for(const struct plan *plan) {
    return 2 * plan->batch + 2 + (GRACE_TICKS - 1) / plan->tracker.period_ticks + plan->fault_delay;
}

/* A parabola would magnify a spike, and could expire while the tracker works on one. So with a
 * fault delay the curve is a line. The position port gives measured positions whatever the curve,
 * so it takes no parabola whose life would be cut short. */
static enum shape shape_for(const struct plan *plan) {
    if (!plan->feeds_outputs) {
        return NO_CURVE;
    }
    bool sparse = plan->batch <= PARABOLA_MAX_BATCH &&
                  plan->tracker.period_ticks >= PARABOLA_MIN_TICKS &&
                  (!build_has(BUILD_HAS_PORT_BIT) || life_for(plan) <= OUTPUTS_PARABOLA_LIFE);
    return sparse && plan->fault_delay == 0 ? PARABOLA : LINE;
}

static uint32_t curve_mode(enum shape wanted, const struct plan *plan) {
    uint32_t life = life_for(plan);
    uint32_t longest = wanted == LINE ? LINE_MAX_LIFE : OUTPUTS_PARABOLA_LIFE;
    bool trimmed = plan->batch > 1 || plan->tracker.period_ticks < UNTRIMMED_TICKS ||
                   wanted == LINE || build_has(BUILD_HAS_PORT_BIT);
    return (life < longest ? life : longest) << CURVE_LIFE_LSB |
           (wanted != NO_CURVE ? 1u << CURVE_ON_BIT : 0) |
           (wanted == LINE ? 1u << CURVE_COARSE_BIT : 0) | (trimmed ? 1u << CURVE_TRIM_BIT : 0);
}

/* The serial port is never on without the curve, whose expiry is what sets its error bit. */
RARE void outputs_configure(const struct settings *settings, const struct plan *plan,
                            const struct subnyq_state *state) {
    enum shape wanted = shape_for(plan);
    if (wanted == NO_CURVE) {
        serial_configure(settings);
    }
    reg_write(REG_CURVE_RATE, UINT32_MAX / plan->tracker.period_ticks);

    uint32_t held = interrupts_hold();
    if (wanted != shape) { /* ends the curve in force, whose unit of time is another */
        reg_write(REG_CURVE_MODE, mode & ~((uint32_t)LINE_MAX_LIFE << CURVE_LIFE_LSB));
        shape = wanted;
        forget_curve();
    }
    mode = curve_mode(wanted, plan);
    reg_write(REG_CURVE_MODE, mode);
    carry_step = greatest(CARRY_TICKS / plan->tracker.period_ticks, 1);
    batch = plan->fault_delay != 0 && plan->batch < SPIKE_BASELINE ? SPIKE_BASELINE : plan->batch;
    interrupts_restore(held);

    abz_configure(settings, state);
    serial_configure(settings);
}

RARE void outputs_start(int64_t position) {
    latest.sample = 0;
    older = newer = (struct anchor){(uint32_t)position, 0};
    forget_curve();
    abz_start(position);
}

RARE void outputs_preset(uint64_t distance, int64_t to) {
    older.position += (uint32_t)distance;
    newer.position += (uint32_t)distance;
    latest.position += distance;
    phase_offset -= (uint32_t)distance;
    if (shape == LINE) {
        catch_up();
    }
    struct abz_move move;
    abz_prepare_move(&move, distance);
    abz_pause(&move);
    put_in_force();
    abz_resume(&move);
    abz_restart_if_overrun(to);
}

RARE static uint32_t curve_flags_for(uint32_t flags) {
    const uint32_t blind = SUBNYQ_LOST | SUBNYQ_NO_SIGNAL;
    return (flags & FLAGS_UNTRUSTED ? CURVE_ERROR : 0u) |
           (flags & ~(FLAGS_UNTRUSTED | FAULT_TOLERANT) ? CURVE_WARNING : 0u) |
           (flags & FAULT_TOLERANT ? CURVE_TOLERANT : 0u) |
           (flags & SUBNYQ_UNSURE || (flags & blind) == blind ? CURVE_HOLD : 0u);
}

/* The mean velocity has less noise than the latest one. It is no better where they differ by more
 * than noise: under hard acceleration, and when the track has jumped. A tolerant curve also takes a
 * sudden step for noise, since a spike that was followed must not become its slope. */
static inline uint32_t steadier_velocity(const struct subnyq_state *state, uint32_t sample) {
    uint32_t velocity = (uint32_t)state->velocity;
    uint32_t position = (uint32_t)state->position;
    if (sample - newer.sample >= batch) {
        older = newer;
        newer = (struct anchor){position, sample};
    }
    int32_t samples = (int32_t)(sample - older.sample);
    if (samples <= 1) {
        return velocity;
    }
    uint32_t mean = (uint32_t)((int32_t)(position - older.position) / samples);
    uint32_t noise = VELOCITY_NOISE;
    if (latest.curve_flags & CURVE_TOLERANT) {
        noise += 2 * size_of((uint32_t)state->acceleration);
    }
    return is_within(mean - velocity, noise) ? mean : velocity;
}

HOT void outputs_update(const struct subnyq_state *state, uint32_t sample, uint32_t flags) {
    if (shape == NO_CURVE) {
        return;
    }
    if (__builtin_expect(flags != latest.track_flags, 0)) {
        latest.track_flags = flags;
        latest.curve_flags = curve_flags_for(flags);
    }
    uint32_t slope, bend = 0;
    bool fits;
    if (shape == PARABOLA) {
        bend = ((uint32_t)state->acceleration + BEND_UNIT / 2) & -(uint32_t)BEND_UNIT;
        slope = (uint32_t)state->velocity + (uint32_t)((int32_t)bend >> 1);
        fits = is_within(bend, BEND_LIMIT - 1);
    } else {
        latest.slope = slope = steadier_velocity(state, sample);
        fits = is_within(slope, LINE_SPEED_LIMIT - 1);
        slope *= CURVE_COARSE_SAMPLES;
    }
    if (__builtin_expect(!fits, 0)) {
        bend = CURVE_ERROR | CURVE_HOLD;
    }
    latest.bend = bend | latest.curve_flags;
    reg_write(REG_CURVE_SLOPE, slope);
    latest.position = (uint64_t)state->position;
    latest.sample = sample;
    if (USUALLY(!(state->flags & (SUBNYQ_BRIDGED | SUBNYQ_NO_SIGNAL)))) {
        phase_offset = fifo_sample(sample)->word - (uint32_t)state->position;
    }
    if (shape == LINE) {
        catch_up();
    }
    put_in_force();
}
