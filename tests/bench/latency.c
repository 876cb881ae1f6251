/* The time from a sample's instant to the first edge of A or B that it causes, at 100 kS/s or as
 * near as the board goes. The input stands still but for small steps, each just before a sample. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "tests/bench/top_rate.h"

enum {
    SETTLING_SAMPLES = 400,
    SAMPLES_PER_STEP = 67, /* a prime, so that steps meet every part of a batch and of a row */
    STEPS = 64,
};
static const double WANTED_RATE_HZ = 1e5;
static const double STEP_PERIODS = 0.02;

static double rate_hz;

static double staircase(const struct motion *motion, double time) {
    (void)motion;
    double steps = floor((time * rate_hz + 0.1 - SETTLING_SAMPLES) / SAMPLES_PER_STEP) + 1;
    return STEP_PERIODS * fmax(steps, 0);
}

struct stopwatch {
    struct device device;
    const struct bench *bench;
    double delay[STEPS]; /* 0 until an edge has come */
};

static void note_edge(struct device *device, struct wires *wires, uint32_t changed) {
    (void)wires, (void)changed;
    struct stopwatch *stopwatch = (struct stopwatch *)device;
    double samples = bench_time(stopwatch->bench) * rate_hz - SETTLING_SAMPLES;
    double step = floor(samples / SAMPLES_PER_STEP);
    if (step >= 0 && step < STEPS && stopwatch->delay[(int)step] == 0) {
        stopwatch->delay[(int)step] = (samples - step * SAMPLES_PER_STEP) / rate_hz;
    }
}

static void measure(const char *board, const char *adc, const char *settings) {
    struct encoder encoder = encoder_ideal((struct motion){.position = staircase});
    struct rig *rig = rig_open(&(struct bench_config){.board = board, .adc = adc}, &encoder);
    rig_set(rig, "abz=256 abz-spacing=1ns abz-hysteresis=3deg");
    rig_set(rig, settings);
    rate_hz = rig_set_top_rate(rig);
    if (rate_hz > WANTED_RATE_HZ) {
        rig_set(rig, "rate=100kHz");
        rate_hz = WANTED_RATE_HZ;
    }
    struct stopwatch stopwatch = {
        {.step = note_edge, .watch = PIN_OUT_A | PIN_OUT_B, .wake = NEVER}, &rig->bench, {0}};
    board_attach(&rig->bench.board, &stopwatch.device);
    rig_run(rig, SETTLING_SAMPLES + STEPS * SAMPLES_PER_STEP);
    assert_false(rig_flags(rig, rig->row_count / 8) & FLAGS_UNTRUSTED);

    double least = INFINITY;
    double most = 0;
    for (int step = 0; step < STEPS; step++) {
        assert_true(stopwatch.delay[step] > 0);
        least = fmin(least, stopwatch.delay[step]);
        most = fmax(most, stopwatch.delay[step]);
    }
    printf("%-10s %-7s %-32s %7.1f kS/s, batch %2u: sample to output in %.2f to %.2f us\n", board,
           adc, *settings ? settings : "defaults", rate_hz / 1e3, rig->bench.client.info.batch,
           least * 1e6, most * 1e6);
    rig_close(rig);
}

int main(void) {
    setenv("CMOCKA_TEST_ABORT", "1", 1);
    setvbuf(stdout, NULL, _IOLBF, 0);
    const char *modes[] = {"order=3 witness=off batch=1", ""};
    for (size_t mode = 0; mode < 2; mode++) {
        measure("icebreaker", "ad7476a", modes[mode]);
        measure("ulx3s", "ad7380", modes[mode]);
    }
    return EXIT_DONE;
}
