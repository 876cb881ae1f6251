#include "tests/campaign/scenario.h"

#include <math.h>

#include "sim/inputs/noise.h"
#include "sw/lib/subnyq.h"

/* Things happen for this long after the lock. Then there is time to find the velocity again. */
enum {
    BUSY_SAMPLES = 120,
    WITNESSES_TO_LOCK = 16,
    LONGEST_WAIT = 64
};

const char *const scenario_kind_names[KIND_COUNT] = {
    "inside 80 %", "noise, distortion", "spike",      "dropout", "just over", "speed step",
    "impact",      "vibration",         "short move", "mixed"};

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

static double either_way(struct scenario *scenario, double low, double high) {
    double size = spread(scenario, low, high);
    return chance(scenario, 0.5) ? size : -size;
}

#define PICK(scenario, choices)                                                                    \
    (choices)[(size_t)uniform(scenario, 0, (double)sizeof(choices) / sizeof *(choices))]

static double piece_position(const struct piece *piece, double sample) {
    double time = sample - piece->start;
    if (time <= 0) {
        return 0;
    }
    double part = fmin(time / piece->length, 1);
    double after = fmax(time - piece->length, 0);
    double turn = 2 * M_PI * part;
    switch (piece->shape) {
    case PIECE_SPEED:
        return piece->length * (part * part / 2 + (cos(turn) - 1) / (4 * M_PI * M_PI)) + after;
    case PIECE_PUSH:
        return piece->length * part * part / 2 + after;
    case PIECE_MOVE:
        return part - sin(turn) / (2 * M_PI);
    case PIECE_BURST:
        return pow(sin(turn / 2), 2) * sin(2 * M_PI * piece->frequency * time);
    default:
        return exp(-4 * part) * (1 - part) * sin(2 * M_PI * piece->frequency * time);
    }
}

double scenario_position(const struct scenario *scenario, double sample) {
    double position = scenario->speed * sample;
    for (unsigned i = 0; i < scenario->piece_count; i++) {
        position += scenario->pieces[i].size * piece_position(&scenario->pieces[i], sample);
    }
    return position;
}

static double seconds(const struct scenario *scenario, double samples) {
    return samples * scenario->period_ticks / SCENARIO_CLOCK_HZ;
}

static double position_at(const struct motion *motion, double time) {
    const struct scenario *scenario =
        (const void *)((const char *)motion - offsetof(struct scenario, encoder.motion));
    return scenario_position(scenario, time / seconds(scenario, 1));
}

static unsigned busy_from(const struct scenario *scenario) {
    return WITNESSES_TO_LOCK * scenario->witness_every;
}

/* Mostly after the lock. */
static double some_time(struct scenario *scenario) {
    double earliest = chance(scenario, 0.1) ? 2 : busy_from(scenario);
    return uniform(scenario, earliest, busy_from(scenario) + BUSY_SAMPLES / 2.0);
}

static void add(struct scenario *scenario, struct piece piece) {
    scenario->pieces[scenario->piece_count++] = piece;
}

/* The largest difference of this order, wherever the samples fall. */
static double peak(const struct scenario *scenario, unsigned order) {
    double largest = 0;
    for (int quarter = 0; quarter < 4; quarter++) {
        double difference[SUBNYQ_ORDER_MAX + 1] = {0};
        for (unsigned i = 0; i < busy_from(scenario) + BUSY_SAMPLES + 10; i++) {
            double next = scenario_position(scenario, i + quarter / 4.0);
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

/* Scales some smooth pieces to a share of the limit. For `auto`, that is order 2's or order 3's. */
static void add_smooth_motion(struct scenario *scenario, double share, unsigned most_pieces) {
    for (unsigned count = (unsigned)uniform(scenario, 1, most_pieces + 1); count > 0; count--) {
        struct piece piece = {.shape = (unsigned)uniform(scenario, PIECE_SPEED, PIECE_RING)};
        piece.start = some_time(scenario);
        piece.length = spread(scenario, piece.shape == PIECE_BURST ? 20 : 4, BUSY_SAMPLES / 2.0);
        piece.size = either_way(scenario, 0.2, 1);
        piece.frequency = spread(scenario, 0.02, 0.25);
        add(scenario, piece);
    }
    double speed = scenario->speed;
    scenario->speed = 0;
    unsigned order = scenario->order ? scenario->order : (unsigned)uniform(scenario, 2, 4);
    double scale = fmin(share * 0.5 / peak(scenario, order), 20 / peak(scenario, 1));
    for (unsigned i = 0; i < scenario->piece_count; i++) {
        scenario->pieces[i].size *= scale;
    }
    scenario->speed = speed;
}

static void add_violence(struct scenario *scenario, enum scenario_kind kind) {
    struct piece piece = {.start = some_time(scenario)};
    piece.size = either_way(scenario, 0.3, 15);
    if (kind == KIND_VIBRATION) {
        piece.shape = PIECE_BURST;
        piece.length = spread(scenario, 4, BUSY_SAMPLES / 2.0);
        piece.frequency = spread(scenario, 0.05, 2);
    } else {
        piece.shape = kind == KIND_JUMP ? PIECE_MOVE : PIECE_SPEED;
        piece.length =
            kind == KIND_SPEED_STEP ? spread(scenario, 0.01, 1) : spread(scenario, 0.5, 12);
        piece.size = kind != KIND_IMPACT && chance(scenario, 0.5) ? round(piece.size) : piece.size;
    }
    if (kind == KIND_IMPACT && scenario->speed != 0 && chance(scenario, 0.5)) {
        piece.size = -scenario->speed;
    }
    add(scenario, piece);
    if (kind == KIND_IMPACT) {
        piece.shape = PIECE_RING;
        piece.start += piece.length / 2;
        piece.length = spread(scenario, 10, BUSY_SAMPLES / 3.0);
        piece.size = either_way(scenario, 0.05, 3);
        piece.frequency = spread(scenario, 0.05, 0.8);
        add(scenario, piece);
    }
}

/* Covers one main sample, or the middle of an interval, where the witnesses lie. */
static void add_spike(struct scenario *scenario) {
    double start = floor(some_time(scenario)) + (chance(scenario, 0.7) ? -0.2 : 0.3);
    encoder_add_event(&scenario->encoder,
                      (struct event){EVENT_SPIKE, seconds(scenario, start), seconds(scenario, 0.4),
                                     either_way(scenario, 0.1, 0.5), 0});
}

static void add_dropout(struct scenario *scenario) {
    double start = some_time(scenario);
    encoder_add_event(&scenario->encoder,
                      (struct event){EVENT_DROPOUT, seconds(scenario, start),
                                     seconds(scenario, spread(scenario, 0.5, 12)), 0, 0});
}

/* Up to the tolerances of the 1 Vpp interface, uncalibrated. */
static void roughen_signal(struct scenario *scenario) {
    struct encoder *encoder = &scenario->encoder;
    encoder->gain = spread(scenario, 0.8, 1.25);
    encoder->skew = uniform(scenario, -10, 10) / 360;
    encoder->sin_offset = uniform(scenario, -0.1, 0.1);
    encoder->cos_offset = uniform(scenario, -0.1, 0.1);
    encoder->harmonic[3] = uniform(scenario, 0, 0.03);
    encoder->noise = spread(scenario, 0.003, 0.06);
}

static double start_speed(struct scenario *scenario) {
    double top = fmin(100, scenario->period_ticks / 2.0 - 45);
    double speed = uniform(scenario, -top, top);
    if (scenario->order == 1 || chance(scenario, 0.2)) {
        return 0;
    }
    return chance(scenario, 0.25) ? round(2 * speed) / 2 : speed;
}

static void add_happenings(struct scenario *scenario) {
    enum scenario_kind kind = scenario->kind;
    if (kind == KIND_INSIDE) {
        /* Unless a witness helps with each sample, `auto` promises only this much of that limit. */
        double headroom =
            scenario->order == SUBNYQ_ORDER_AUTO && scenario->witness_every > 1 ? 0.65 : 1;
        add_smooth_motion(
            scenario, headroom * (chance(scenario, 0.5) ? 0.8 : uniform(scenario, 0.2, 0.8)), 3);
    } else if (kind == KIND_JUST_OVER) {
        add_smooth_motion(scenario, uniform(scenario, 1, 1.5), 3);
    } else if (kind <= KIND_DROPOUT) {
        add_smooth_motion(scenario, spread(scenario, 0.002, 0.05), 2);
    } else if (kind != KIND_MIXED) {
        add_violence(scenario, kind);
    } else {
        add_smooth_motion(scenario, spread(scenario, 0.05, 1), 2);
        add_violence(scenario, (unsigned)uniform(scenario, KIND_SPEED_STEP, KIND_MIXED));
    }
    if (kind == KIND_SPIKE || (kind == KIND_MIXED && chance(scenario, 0.5))) {
        add_spike(scenario);
    }
    if (kind == KIND_DROPOUT || (kind == KIND_MIXED && chance(scenario, 0.5))) {
        add_dropout(scenario);
    }
    if (kind == KIND_ROUGH_SIGNAL || (kind != KIND_INSIDE && chance(scenario, 0.25))) {
        roughen_signal(scenario);
    }
}

void scenario_make(struct scenario *scenario, uint64_t seed, unsigned period_ticks) {
    static const unsigned orders[] = {0, 0, 0, 0, 0, 0, 0, 1, 2, 2, 2, 3, 3, 3, 4, 5};
    static const unsigned spacings[] = {1, 1, 1, 1, 1, 2, 3, 8};
    static const unsigned periods[] = {120, 240, 241, 480, 2400, 4800, 23520, 240000};
    *scenario = (struct scenario){.seed = seed, .kind = seed % KIND_COUNT};
    scenario->encoder = encoder_ideal((struct motion){.position = position_at});
    scenario->encoder.phase = uniform(scenario, 0, 1);
    scenario->encoder.seed = seed;
    scenario->order = PICK(scenario, orders);
    if (scenario->kind == KIND_INSIDE && chance(scenario, 0.1)) {
        scenario->order = (unsigned)uniform(scenario, 6, SUBNYQ_ORDER_MAX + 1);
    }
    scenario->witness_every = PICK(scenario, spacings);
    scenario->period_ticks = PICK(scenario, periods);
    scenario->period_ticks = period_ticks ? period_ticks : scenario->period_ticks;
    scenario->samples = 3 * busy_from(scenario) + BUSY_SAMPLES + LONGEST_WAIT + 20;
    scenario->speed = start_speed(scenario);
    add_happenings(scenario);
}
