/* The time from a sample's instant to the first edge of A or B that it causes.
 * The input stands still but for small steps, each just before a sample. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "tests/cosim/rig.h"

enum {
    SETTLING_SAMPLES = 400,
    SAMPLES_PER_STEP = 67, /* a prime, so that steps meet every part of a batch and of a row */
    STEPS = 128,
};
static const double RATE_HZ = 1e5;
static const double STEP_PERIODS = 0.02;

static double staircase(const struct motion *motion, double time) {
    (void)motion;
    double steps = floor((time * RATE_HZ + 0.1 - SETTLING_SAMPLES) / SAMPLES_PER_STEP) + 1;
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
    double samples = bench_time(stopwatch->bench) * RATE_HZ - SETTLING_SAMPLES;
    double step = floor(samples / SAMPLES_PER_STEP);
    if (step >= 0 && step < STEPS && stopwatch->delay[(int)step] == 0) {
        stopwatch->delay[(int)step] = (samples - step * SAMPLES_PER_STEP) / RATE_HZ;
    }
}

static bool measure(const char *board, const char *adc, double target_s) {
    struct encoder encoder = encoder_ideal((struct motion){.position = staircase});
    struct rig *rig = rig_open(&(struct bench_config){.board = board, .adc = adc}, &encoder);
    rig_set(rig, "rate=100kHz abz=256 abz-spacing=1ns abz-hysteresis=3deg");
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
    printf("%-10s %-7s defaults at 100 kS/s, batch %2u: sample to output in %.2f to %.2f us\n",
           board, adc, rig->bench.client.info.batch, least * 1e6, most * 1e6);
    rig_close(rig);
    return most <= target_s;
}

int main(void) {
    setenv("CMOCKA_TEST_ABORT", "1", 1);
    bool met = measure("icebreaker", "ad7476a", 8e-6);
    met &= measure("ulx3s", "ad7476a", 2.4e-6);
    met &= measure("ulx3s", "ad7380", 2.4e-6);
    return met ? EXIT_DONE : EXIT_FAILED;
}
