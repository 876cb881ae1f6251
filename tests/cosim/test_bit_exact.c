/* The firmware on the core equals the host library, given only the codes seen on the ADC's pins. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "sim/inputs/noise.h"
#include "sw/lib/signal/phase.h"
#include "tests/cosim/rig.h"

enum {
    SAMPLES = 128,
    MAX_FRAMES = 4 * SAMPLES + 1024,
    TRACKER_FLAGS = 0xFF,
};

/* A logic analyser on the ADC's pins. */
struct sniffer {
    struct device device;
    size_t count;
    struct adc_frame {
        uint64_t tick;
        uint16_t sin, cos;
    } frames[MAX_FRAMES];
};

static void sniff(struct device *device, struct wires *wires, uint32_t changed) {
    struct sniffer *sniffer = (struct sniffer *)device;
    uint32_t before = wires->levels ^ changed;
    uint32_t fallen = changed & before;
    if (fallen & PIN_ADC_CS_N) {
        assert_true(sniffer->count < MAX_FRAMES);
        sniffer->frames[sniffer->count++] = (struct adc_frame){wires->tick, 0, 0};
    } else if (fallen & PIN_ADC_SCLK && sniffer->count && !wires_high(wires, PIN_ADC_CS_N)) {
        struct adc_frame *frame = &sniffer->frames[sniffer->count - 1];
        frame->sin = (uint16_t)(frame->sin << 1 | ((before & PIN_ADC_SIN) != 0));
        frame->cos = (uint16_t)(frame->cos << 1 | ((before & PIN_ADC_COS) != 0));
    }
}

struct target {
    struct bench_config config;
    unsigned frame_ticks;
    bool every_order;
};

static struct sniffer sniffer;

/* The signal is either well inside these thresholds or gone. */
static const struct phase_bank BANK = {
    .gain = PHASE_UNIT_GAIN, .faint_below = 600, .loud_above = UINT16_MAX, .clipped_from = 32752};

/* Also asserts that there was a conversion at exactly this tick of the run. */
static struct subnyq_sample measure_at(const struct rig *rig, uint64_t tick) {
    size_t i = 0;
    while (i + 1 < sniffer.count && sniffer.frames[i].tick != sniffer.frames[0].tick + tick) {
        i++;
    }
    assert_int_equal(sniffer.frames[i].tick - sniffer.frames[0].tick, tick);
    if (rig->bench.client.info.adc_bits == 16) {
        const struct adc_frame *next = &sniffer.frames[i + 1];
        return phase_measure(&BANK, (int16_t)next->sin, (int16_t)next->cos);
    }
    const struct adc_frame *same = &sniffer.frames[i];
    return phase_measure(&BANK, (int16_t)(same->sin << 4 ^ 0x8000),
                         (int16_t)(same->cos << 4 ^ 0x8000));
}

static struct subnyq_sample sample_of(const struct rig *rig, const struct subnyq_config *config,
                                      uint64_t number) {
    struct subnyq_sample sample = measure_at(rig, number * config->period_ticks);
    if (config->witness_every && number > 0 && (number - 1) % config->witness_every == 0) {
        uint32_t slot = (uint32_t)((number - 1) / config->witness_every % SUBNYQ_WITNESS_SLOTS);
        uint32_t word =
            measure_at(rig, (number - 1) * config->period_ticks + config->witness_ticks[slot]).word;
        sample.witness = (uint16_t)word;
        sample.word |= SUBNYQ_SAMPLE_WITNESS | slot << SUBNYQ_SAMPLE_SLOT_SHIFT;
        if (word & (SUBNYQ_SAMPLE_FAINT | SUBNYQ_SAMPLE_LOUD)) {
            sample.word |= SUBNYQ_SAMPLE_WITNESS_BAD;
        }
    }
    return sample;
}

static void assert_rows_equal_library(const struct rig *rig, unsigned frame_ticks) {
    const struct board_info *info = &rig->bench.client.info;
    struct subnyq_config config = {.order = (unsigned)rig->settings.value[SETTING_ORDER],
                                   .witness_every = info->witness_every,
                                   .period_ticks = info->period_ticks};
    struct subnyq_tracker tracker;
    assert_true(!config.witness_every || subnyq_plan_witnesses(&config, frame_ticks));
    assert_true(
        subnyq_init_timed(&tracker, &config, &(struct subnyq_timing){.clock_hz = info->clock_hz}));
    assert_true(rig->row_count >= SAMPLES / info->stride);
    assert_int_equal(rig_last_row(rig)->sample, SAMPLES - 1);

    uint64_t number = 0;
    for (const struct streamed_row *next = rig->rows; next <= rig_last_row(rig); next++) {
        struct subnyq_sample sample = {0};
        uint32_t flags = 0;
        while (number <= next->sample) {
            sample = sample_of(rig, &config, number++);
            flags |= subnyq_track(&tracker, &sample, 1);
        }
        assert_int_equal(next->row.sin, sample.sin);
        assert_int_equal(next->row.cos, sample.cos);
        /* After a loss the board spares its cycles, so it begins again at another sample. */
        if ((flags & SUBNYQ_LOST) && (config.order == SUBNYQ_ORDER_AUTO || config.witness_every)) {
            assert_true(next->row.flags & SUBNYQ_LOST);
            continue;
        }
        assert_int_equal(next->row.position, tracker.state.position);
        assert_int_equal(next->row.velocity, (int32_t)tracker.state.velocity);
        assert_int_equal(next->row.acceleration, (int32_t)tracker.state.acceleration);
        assert_int_equal(next->row.residual, (int16_t)tracker.state.residual);
        assert_int_equal(next->row.flags & TRACKER_FLAGS, flags & TRACKER_FLAGS);
    }
}

/* A swing to 4 periods per sample, a dropout, a spike and a jolt: not all orders survive it, and
 * what they do then must be equal too. */
static void script(struct encoder *encoder, double period, bool flying, uint64_t seed) {
    double *knots = calloc(SAMPLES, sizeof *knots);
    for (int n = 0; knots && n < SAMPLES; n++) {
        knots[n] = 60 * pow(sin(n / 30.0), 4) + (flying ? -17.3 * n : 0) + 0.8 * fmax(n - 100, 0);
    }
    motion_free(&encoder->motion);
    assert_true(motion_spline(&encoder->motion, knots, SAMPLES, period));
    encoder->seed = seed;
    encoder->phase = (double)(noise_bits(seed, 0) % 1000) / 1000;
    encoder->noise = 0.001;
    encoder->event_count = 0;
    encoder_add_event(encoder, (struct event){EVENT_DROPOUT, 55 * period, 2 * period, 0, 0});
    encoder_add_event(encoder, (struct event){EVENT_SPIKE, 80 * period, period / 99, 0.3, 0});
}

static void compare_modes(void **state) {
    static const char *const modes[] = {
        "rate=10kHz order=auto witness=1",    "rate=25kHz order=auto witness=off",
        "rate=20kHz order=auto witness=auto", "rate=100kHz order=3 witness=off",
        "rate=10kHz order=2 witness=3",
    };
    const size_t common = sizeof modes / sizeof *modes;
    const struct target *target = *state;
    struct encoder encoder = encoder_ideal(motion_ramp(0, 0, 1));
    struct rig *rig = rig_open(&target->config, &encoder);
    sniffer.device =
        (struct device){.step = sniff,
                        .wake = NEVER,
                        .watch = PIN_ADC_CS_N | PIN_ADC_SCLK | PIN_ADC_SIN | PIN_ADC_COS};
    board_attach(&rig->bench.board, &sniffer.device);
    rig_set(rig, "calibrate=off");
    uint32_t flags = 0;
    for (size_t i = 0; i < common + (target->every_order ? 2 * SUBNYQ_ORDER_MAX : 0); i++) {
        char mode[64];
        snprintf(mode, sizeof mode, "rate=10kHz order=%zu witness=%s", (i - common) / 2 + 1,
                 (i - common) % 2 ? "1" : "off");
        puts(i < common ? modes[i] : mode);
        rig_set(rig, i < common ? modes[i] : mode);
        const struct board_info *info = &rig->bench.client.info;
        script(&encoder, (double)info->period_ticks / info->clock_hz, info->witness_every == 1, i);
        sniffer.count = 0;
        rig_run(rig, SAMPLES);
        assert_rows_equal_library(rig, target->frame_ticks);
        flags |= rig_flags(rig, 0);
    }
    const uint32_t exercised = SUBNYQ_UNSURE | SUBNYQ_LOST | SUBNYQ_MARGIN | SUBNYQ_NO_SIGNAL;
    assert_int_equal(flags & exercised, exercised);
    motion_free(&encoder.motion);
    rig_close(rig);
}

int main(void) {
    static struct target icebreaker = {{.adc = "ad7476a"}, 34, true};
    static struct target ulx3s = {{.board = "ulx3s", .adc = "ad7380"}, 36, false};
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(compare_modes, &icebreaker),
        cmocka_unit_test_prestate(compare_modes, &ulx3s),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
