#include "tests/campaign/scenario.h"

#include <math.h>

#include "sim/inputs/noise.h"
#include "sw/lib/subnyq.h"

enum {
    DEFAULT_TICKS = 240,
    WITNESSES_TO_LOCK = 16,
    BUSY_SAMPLES = 120,
};

static const double G = 9.80665 / SCENARIO_PITCH_M;
static const double METRE = 1 / SCENARIO_PITCH_M;
static const double WELL_ROUND = 0.25; /* radii from the ring's centre to the origin */

static double uniform(struct scenario *scenario, double low, double high) {
    return low +
           (high - low) * ldexp((double)(noise_bits(scenario->seed, scenario->draws++) >> 11), -53);
}

static bool chance(struct scenario *scenario, double probability) {
    return uniform(scenario, 0, 1) < probability;
}

static double spread(struct scenario *scenario, double low, double high) {
    return exp(uniform(scenario, log(low), log(high)));
}

static double either_way(struct scenario *scenario, double size) {
    return chance(scenario, 0.5) ? size : -size;
}

static double piece_position(const struct piece *piece, double now) {
    double time = now - piece->start;
    if (time <= 0) {
        return 0;
    }
    double part = fmin(time / piece->length, 1);
    double after = fmax(time - piece->length, 0);
    double turn = 2 * M_PI * part;
    double omega = 2 * M_PI * piece->frequency;
    switch (piece->shape) {
    case PIECE_SPEED:
        return piece->length * (part * part / 2 + (cos(turn) - 1) / (4 * M_PI * M_PI)) + after;
    case PIECE_PUSH:
        return piece->length * part * part / 2 + after;
    case PIECE_MOVE:
        return part - sin(turn) / (2 * M_PI);
    case PIECE_BURST:
        return pow(sin(turn / 2), 2) * sin(omega * time);
    default: {
        double complex pole = -1 / piece->length + I * omega;
        return cimag((cexp(pole * time) - 1) / pole);
    }
    }
}

static double position_at(const struct motion *motion, double time) {
    const struct scenario *scenario =
        (const void *)((const char *)motion - offsetof(struct scenario, encoder.motion));
    double position = scenario->speed * time;
    for (unsigned i = 0; i < scenario->piece_count; i++) {
        position += scenario->pieces[i].size * piece_position(&scenario->pieces[i], time);
    }
    return position;
}

static double seconds(const struct scenario *scenario, double samples) {
    return samples * scenario->period_ticks / SCENARIO_CLOCK_HZ;
}

double scenario_position(const struct scenario *scenario, double sample) {
    return position_at(&scenario->encoder.motion, seconds(scenario, sample));
}

static double some_time(struct scenario *scenario) {
    return scenario->busy_from + uniform(scenario, 0, scenario->busy_for / 2);
}

static void add(struct scenario *scenario, struct piece piece) {
    scenario->pieces[scenario->piece_count++] = piece;
}

/* ---- Motions ---- */

/* The largest difference of this order, wherever the samples fall. */
static double peak(const struct scenario *scenario, unsigned order) {
    double largest = 0;
    for (int quarter = 0; quarter < 4; quarter++) {
        double difference[SUBNYQ_ORDER_MAX + 1] = {0};
        double first = scenario->busy_from / seconds(scenario, 1) - order - 1 + quarter / 4.0;
        for (unsigned i = 0; i < BUSY_SAMPLES + 2 * order + 4; i++) {
            double next = scenario_position(scenario, first + i);
            for (unsigned k = 0; k <= order; k++) {
                double higher = next - difference[k];
                difference[k] = next;
                next = higher;
            }
            largest = i >= order ? fmax(largest, fabs(difference[order])) : largest;
        }
    }
    return largest;
}

static void scale_pieces(struct scenario *scenario, double scale) {
    for (unsigned i = 0; i < scenario->piece_count; i++) {
        scenario->pieces[i].size *= scale;
    }
}

/* At a share of the order's limit. For `auto`, that is order 2's; or in a third of the runs order
 * 3's, where there is a witness for each sample. Vibration goes up to half the sample rate. */
static void add_motion_to_limit(struct scenario *scenario, double share) {
    unsigned order = scenario->order;
    if (order == SUBNYQ_ORDER_AUTO) {
        order = scenario->witness_every == 1 && chance(scenario, 1.0 / 3) ? 3 : 2;
    }
    for (unsigned count = (unsigned)uniform(scenario, 1, 4); count > 0; count--) {
        struct piece piece = {.shape = (unsigned)uniform(scenario, PIECE_SPEED, PIECE_RING)};
        double samples = spread(scenario, piece.shape == PIECE_BURST ? 20 : 4, BUSY_SAMPLES / 2.0);
        piece.start =
            scenario->busy_from + seconds(scenario, uniform(scenario, 0, BUSY_SAMPLES / 2.0));
        piece.length = seconds(scenario, samples);
        piece.size = either_way(scenario, spread(scenario, 0.2, 1));
        piece.size /= piece.shape <= PIECE_PUSH ? seconds(scenario, 1) : 1;
        piece.frequency = spread(scenario, 0.02, order == 2 ? 0.5 : 0.25) / seconds(scenario, 1);
        add(scenario, piece);
    }
    double speed = scenario->speed;
    scenario->speed = 0;
    scale_pieces(scenario, fmin(share * 0.5 / peak(scenario, order), 20 / peak(scenario, 1)));
    scenario->speed = speed;
}

/* A servo's move that reverses its acceleration, or a vibration of up to 1 kHz. */
static void add_machine_motion(struct scenario *scenario, double acceleration, double quickest) {
    double start = fmax(some_time(scenario) - scenario->busy_for / 4, 0);
    double length = spread(scenario, quickest, fmax(2 * quickest, scenario->busy_for));
    unsigned shape = (unsigned)uniform(scenario, 0, 3);
    if (shape == 2) {
        double frequency = 1 / length / 2;
        add(scenario, (struct piece){PIECE_RING, start, INFINITY,
                                     acceleration / (2 * M_PI * frequency), frequency});
        return;
    }
    double gain = either_way(scenario, acceleration) * length / (shape == PIECE_SPEED ? 2 : 1);
    add(scenario, (struct piece){shape, start, length, gain, 0});
    add(scenario, (struct piece){shape, start + length, length, -gain, 0});
}

/* Up to 10 g; at low rates, what changes as little in a sample as that does at 20 kS/s. */
static void add_smooth_motion(struct scenario *scenario) {
    double slowness = fmax(1, seconds(scenario, 1) / 50e-6);
    double most = 10 * G / (slowness * slowness);
    add_machine_motion(scenario, chance(scenario, 0.3) ? most : spread(scenario, most / 100, most),
                       0.5e-3 * slowness);
}

static double add_shock(struct scenario *scenario) {
    double acceleration = chance(scenario, 0.3) ? 1000 * G : spread(scenario, 30 * G, 1000 * G);
    struct piece pulse = {chance(scenario, 0.5) ? PIECE_SPEED : PIECE_PUSH, some_time(scenario),
                          spread(scenario, 50e-6, 1e-3), 0, 0};
    pulse.size =
        either_way(scenario, acceleration) * pulse.length / (pulse.shape == PIECE_SPEED ? 2 : 1);
    add(scenario, pulse);
    double frequency = spread(scenario, 500, 10e3);
    add(scenario, (struct piece){
                      PIECE_RING, pulse.start + pulse.length, spread(scenario, 0.3e-3, 2e-3),
                      uniform(scenario, -1, 1) * acceleration / (2 * M_PI * frequency), frequency});
    return pulse.start;
}

/* Around a measured one: 128,000 periods a second, and a second difference of 0.37 at 100 kS/s. */
static double add_end_stop(struct scenario *scenario) {
    double start =
        scenario->busy_from + uniform(scenario, 0, seconds(scenario, BUSY_SAMPLES / 2.0));
    scenario->speed = either_way(scenario, uniform(scenario, 60e3, 150e3));
    add(scenario, (struct piece){chance(scenario, 0.5) ? PIECE_SPEED : PIECE_PUSH, start,
                                 uniform(scenario, 80e-6, 200e-6),
                                 -scenario->speed * uniform(scenario, 1, 1.6), 0});
    add(scenario, (struct piece){PIECE_RING, start + uniform(scenario, 0, 100e-6),
                                 spread(scenario, 0.3e-3, 2e-3), uniform(scenario, -4e4, 4e4),
                                 spread(scenario, 3e3, 15e3)});
    double scale = fmin(1, 0.42 / peak(scenario, 2));
    scale_pieces(scenario, scale);
    scenario->speed *= scale;
    return start;
}

static double add_violence(struct scenario *scenario, enum scenario_kind kind) {
    const double sample = seconds(scenario, 1);
    struct piece piece = {.start = some_time(scenario)};
    piece.size = either_way(scenario, spread(scenario, 0.3, 15));
    piece.size = chance(scenario, 0.5) ? round(piece.size) : piece.size;
    if (kind == KIND_VIBRATION) {
        piece.shape = PIECE_BURST;
        piece.length = sample * spread(scenario, 4, BUSY_SAMPLES / 2.0);
        piece.frequency = spread(scenario, 0.05, 2) / sample;
    } else if (kind == KIND_JUMP) {
        piece.shape = PIECE_MOVE;
        piece.length = sample * spread(scenario, 0.5, 12);
    } else {
        piece.length = sample * spread(scenario, 0.01, 12);
        piece.size = chance(scenario, 0.3) ? -scenario->speed : piece.size / sample;
        if (chance(scenario, 0.5)) {
            add(scenario, (struct piece){PIECE_RING, piece.start, sample * spread(scenario, 2, 10),
                                         either_way(scenario, spread(scenario, 0.05, 3)) / sample,
                                         spread(scenario, 0.05, 0.8) / sample});
        }
    }
    add(scenario, piece);
    return piece.start;
}

/* ---- The signal ---- */

static void add_event(struct scenario *scenario, enum event_kind kind, double start, double length,
                      double size, double every) {
    encoder_add_event(&scenario->encoder, (struct event){kind, start, length, size, every});
}

/* A few lone ones, each of which hits a conversion; or a drive's, some in step with the samples. */
static void add_spikes(struct scenario *scenario, double from, double during) {
    static const double round_hertz[] = {4e3, 5e3, 8e3, 10e3, 16e3, 20e3};
    const double sample = seconds(scenario, 1);
    if (chance(scenario, 0.5)) {
        double hertz = chance(scenario, 0.25) ? round_hertz[(int)uniform(scenario, 0, 6)]
                                              : spread(scenario, 2e3, 25e3);
        add_event(scenario, EVENT_SPIKE, scenario->busy_from + uniform(scenario, 0, 1 / hertz),
                  spread(scenario, 0.3e-6, 2e-6), uniform(scenario, -0.5, 0.5), 1 / hertz);
        return;
    }
    for (int count = (int)uniform(scenario, 1, 4); count > 0; count--) {
        double length = spread(scenario, 1e-6, 10e-6);
        double hit = floor((from + uniform(scenario, 0, during)) / sample);
        hit += chance(scenario, 0.7) ? 0 : 0.5;
        add_event(scenario, EVENT_SPIKE, hit * sample - uniform(scenario, 0, length), length,
                  uniform(scenario, -0.5, 0.5), 0);
    }
}

/* Of up to 300 us, or three samples. */
static void add_dropout(struct scenario *scenario, double from, double during) {
    double longest = fmax(300e-6, seconds(scenario, 3));
    add_event(scenario, EVENT_DROPOUT, from + uniform(scenario, 0, during),
              chance(scenario, 0.3) ? longest : spread(scenario, longest / 30, longest), 0, 0);
}

static void add_dirt(struct scenario *scenario, double from, double during) {
    double choice = uniform(scenario, 0, 1);
    if (choice < 0.75) {
        add_spikes(scenario, from, during);
    }
    if (choice > 0.25) {
        add_dropout(scenario, from, during);
    }
}

/* A `roughness` of 1 is the whole tolerance of the 1 Vpp interface. */
static void distort(struct scenario *scenario, double roughness, double noise) {
    struct encoder *encoder = &scenario->encoder;
    encoder->gain = pow(1.25, uniform(scenario, -roughness, roughness));
    encoder->skew = uniform(scenario, -10, 10) / 360 * roughness;
    encoder->sin_offset = uniform(scenario, -0.1, 0.1) * roughness;
    encoder->cos_offset = uniform(scenario, -0.1, 0.1) * roughness;
    encoder->harmonic[3] = uniform(scenario, 0, 0.03) * roughness;
    encoder->noise = spread(scenario, noise / 20, noise);
}

/* ---- Kinds ---- */

static void add_limits(struct scenario *scenario) {
    double acceleration = spread(scenario, G, 100 * G);
    acceleration = fmin(acceleration, 0.1 / pow(seconds(scenario, 1), 2));
    double start = some_time(scenario);
    if (scenario->kind == KIND_WITHIN_LIMITS) {
        add_machine_motion(scenario, 0.8 * acceleration, 0.5e-3);
        scenario->max_acceleration = acceleration;
        scenario->max_speed = (fabs(scenario->speed) + fabs(scenario->pieces[0].size)) / 0.95;
        if (scenario->encoder.noise < 0.005 && acceleration > 3 * G && chance(scenario, 0.5)) {
            add_event(scenario, EVENT_SPIKE, start, 4e-6, uniform(scenario, -0.5, 0.5), 1.013e-3);
        }
    } else if (chance(scenario, 0.5)) {
        scenario->max_acceleration = acceleration;
        add(scenario, (struct piece){PIECE_PUSH, start, 1e-3,
                                     either_way(scenario, 1.25e-3 * acceleration), 0});
    } else {
        scenario->speed = copysign(fmax(fabs(scenario->speed), 0.01 * METRE), scenario->speed);
        scenario->speed =
            copysign(fmin(fabs(scenario->speed), acceleration * 1e-3), scenario->speed);
        scenario->max_speed = fabs(scenario->speed) / 0.95;
        double gain = scenario->speed * (1.25 / 0.95 - 1);
        add(scenario, (struct piece){PIECE_PUSH, start, 0.3e-3, gain, 0});
        add(scenario, (struct piece){PIECE_PUSH, start + 1.3e-3, 0.3e-3, -gain, 0});
    }
}

/* The count is proved with room to spare: the limit allows a quarter of a period in the dropout. */
static void add_long_dropout(struct scenario *scenario) {
    double length = fmax(spread(scenario, 0.6e-3, 2e-3), seconds(scenario, 10));
    scenario->max_acceleration = 1 / (length * length);
    add_machine_motion(scenario, uniform(scenario, 0, 0.8) * scenario->max_acceleration,
                       length / 2);
    add_event(scenario, EVENT_DROPOUT, some_time(scenario), length, 0, 0);
    scenario->samples += (unsigned)(length / seconds(scenario, 1));
}

static void add_happenings(struct scenario *scenario) {
    const enum scenario_kind kind = scenario->kind;
    const double from = scenario->busy_from;
    const double sample = seconds(scenario, 1);
    switch (kind) {
    case KIND_SHOCK:
        add_shock(scenario);
        break;
    case KIND_END_STOP:
        add_end_stop(scenario);
        break;
    case KIND_TOGETHER: {
        double start = chance(scenario, 0.5) ? add_shock(scenario) : add_end_stop(scenario);
        add_dirt(scenario, start - 0.3e-3, 1.3e-3);
        break;
    }
    case KIND_INSIDE:
        add_motion_to_limit(scenario, chance(scenario, 0.5) ? 0.8 : uniform(scenario, 0.2, 0.8));
        break;
    case KIND_JUST_OVER:
        add_motion_to_limit(scenario, uniform(scenario, 1, 1.5));
        break;
    case KIND_LONG_DROPOUT:
        add_long_dropout(scenario);
        break;
    case KIND_WITHIN_LIMITS:
    case KIND_BEYOND_LIMITS:
        add_limits(scenario);
        break;
    case KIND_CRASH:
    case KIND_VIBRATION:
    case KIND_JUMP:
        add_violence(scenario, kind);
        break;
    case KIND_MIXED:
        add_motion_to_limit(scenario, spread(scenario, 0.05, 1));
        add_dirt(scenario,
                 add_violence(scenario, (unsigned)uniform(scenario, KIND_CRASH, KIND_MIXED)) -
                     10 * sample,
                 30 * sample);
        break;
    default:
        add_smooth_motion(scenario);
        if (kind != KIND_ROUGH_SIGNAL) {
            (kind == KIND_DIRT     ? add_dirt
             : kind == KIND_SPIKES ? add_spikes
                                   : add_dropout)(scenario, from, scenario->busy_for);
        }
    }
}

/* The witnesses are as dense as the iCEBreaker's, or sparser; a quarter of the runs have none. */
static void choose_mode(struct scenario *scenario) {
    static const unsigned orders[] = {0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 2, 3, 3, 4, 5};
    bool needs_time = scenario->kind == KIND_WITHIN_LIMITS || scenario->kind == KIND_BEYOND_LIMITS;
    double rate = spread(scenario, needs_time ? 10e3 : 1e3, 250e3);
    scenario->period_ticks = (unsigned)lround(SCENARIO_CLOCK_HZ / rate);
    if (chance(scenario, 0.75)) {
        scenario->order = orders[(int)uniform(scenario, 0, 16)];
        scenario->witness_every = rate > 80e3 ? (unsigned)(rate / 40e3) : 1;
        scenario->witness_every += chance(scenario, 0.25) ? (unsigned)uniform(scenario, 1, 4) : 0;
    }
}

/* Without witnesses a start is below Nyquist, and order 1 is at home only near rest. */
static double start_speed(struct scenario *scenario) {
    double top = scenario->kind < KIND_INSIDE ? 5 * METRE * seconds(scenario, 1)
                 : scenario->witness_every    ? fmin(100, scenario->period_ticks / 2.0 - 45)
                                              : 0.3;
    double speed = uniform(scenario, -top, top);
    if (scenario->order == 1 || chance(scenario, 0.2)) {
        return 0;
    }
    return (top > 1 && chance(scenario, 0.25) ? round(2 * speed) / 2 : speed) /
           seconds(scenario, 1);
}

/* The light that puts the ring's centre so many radii from the origin. */
static double light_for(double distance) {
    return 1 / (1 + distance * ENCODER_CONTRAST / M_SQRT2);
}

static void add_signal_fault(struct scenario *scenario, double start, double length) {
    struct encoder *encoder = &scenario->encoder;
    const bool is_mild = scenario->kind == KIND_RING_ROUND;
    const double distance =
        is_mild ? uniform(scenario, 0, WELL_ROUND) : spread(scenario, WELL_ROUND, 4);
    const double lasting = chance(scenario, 0.25) ? INFINITY : length;
    if (scenario->kind == KIND_STUCK) {
        add_event(scenario, chance(scenario, 0.5) ? EVENT_STUCK_SIN : EVENT_STUCK_COS, start,
                  lasting, uniform(scenario, -1, 1), 0);
        return;
    }
    switch ((int)uniform(scenario, 0, is_mild ? 6 : 3)) {
    case 0:
        add_event(scenario, EVENT_LIGHT, start, length, light_for(distance), 0);
        break;
    case 1:
        add_event(scenario, EVENT_SMUDGE, start, length, light_for(distance), 0);
        break;
    case 2:
        add_event(scenario, EVENT_OFFSET, start, lasting, either_way(scenario, distance / M_SQRT2),
                  0);
        break;
    case 3:
        add_event(scenario, EVENT_FADE, start, length, uniform(scenario, 0.55, 1.45), 0);
        break;
    case 4:
        encoder->hum = distance / M_SQRT2;
        encoder->hum_frequency = spread(scenario, 50, 360);
        break;
    default:
        encoder->crosstalk = either_way(scenario, distance / 2);
    }
}

/* After a turn or more, a fault of 1 to 1,000 samples or for good; then three periods more. The
 * speed changes by up to its own size, either way, so some runs stop or turn round. */
static void make_signal_run(struct scenario *scenario) {
    const double sample = seconds(scenario, 1);
    const double top = scenario->witness_every ? 2.5 : 0.2;
    const double speed = spread(scenario, 0.003, top);
    const double start = scenario->busy_from / sample + 50 + uniform(scenario, 1.2, 2.2) / speed;
    const double length = spread(scenario, 1, 1000);
    scenario->samples = (unsigned)(start + length + 3 / speed + 2 * scenario->busy_from / sample);
    scenario->speed = chance(scenario, 0.05) ? 0 : either_way(scenario, speed / sample);
    const double change = chance(scenario, 0.5) ? uniform(scenario, -2, 1) : 0;
    const double during = fmax(spread(scenario, 300, 3000), 1000 * speed);
    add(scenario, (struct piece){PIECE_SPEED, uniform(scenario, 0.5, 1.5) * start * sample,
                                 during * sample, change * scenario->speed, 0});
    scenario->is_calibrated = chance(scenario, 0.75);
    distort(scenario, 1.0 / 3, 0.01);
    add_signal_fault(scenario, start * sample, length * sample);
}

static enum scenario_kind kind_of(uint64_t seed) {
    return seed < SCENARIO_SIGNAL_SEEDS ? seed % KIND_RING_ROUND
                                        : KIND_RING_ROUND + seed % (KIND_COUNT - KIND_RING_ROUND);
}

void scenario_make(struct scenario *scenario, uint64_t seed) {
    *scenario = (struct scenario){.seed = seed, .kind = kind_of(seed)};
    const bool is_of_signal = scenario->kind >= KIND_RING_ROUND;
    scenario->encoder = encoder_ideal((struct motion){.position = position_at});
    scenario->encoder.phase = uniform(scenario, 0, 1);
    scenario->encoder.seed = seed;
    if (scenario->kind < KIND_INSIDE || (is_of_signal && chance(scenario, 0.5))) {
        scenario->period_ticks = DEFAULT_TICKS;
        scenario->witness_every = chance(scenario, 0.5) ? 2 : 1; /* iCEBreaker, or ULX3S */
    } else {
        choose_mode(scenario);
        scenario->order = is_of_signal ? SUBNYQ_ORDER_AUTO : scenario->order;
    }
    double lock = seconds(scenario, WITNESSES_TO_LOCK * scenario->witness_every + 2);
    scenario->busy_from = lock + fmax(seconds(scenario, 10), 0.6e-3);
    scenario->busy_for = fmax(seconds(scenario, BUSY_SAMPLES), 2e-3);
    if (is_of_signal) {
        make_signal_run(scenario);
        return;
    }
    scenario->samples = (unsigned)((2 * scenario->busy_from + scenario->busy_for + lock + 1e-3) /
                                   seconds(scenario, 1)) +
                        40;
    scenario->speed = start_speed(scenario);
    if (scenario->kind == KIND_ROUGH_SIGNAL) {
        distort(scenario, 1, 0.06);
    } else if (scenario->kind != KIND_INSIDE) {
        bool has_limits =
            scenario->kind >= KIND_LONG_DROPOUT && scenario->kind <= KIND_BEYOND_LIMITS;
        scenario->is_calibrated = has_limits || chance(scenario, 0.75);
        distort(scenario, has_limits ? 0.2 : 1.0 / 3, has_limits ? 0.003 : 0.01);
    }
    add_happenings(scenario);
}
