/* Feeds a tracker from a simple true motion, for the tracker's tests. */
#ifndef TESTS_UNIT_TRACK_FEED_H
#define TESTS_UNIT_TRACK_FEED_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "sw/lib/protocol/flags.h"

enum {
    FEED_FRAME_TICKS = 34,
    FEED_PERIOD_TICKS = 2400,
    FEED_CLOCK_HZ = 24000000,
};

/* In periods and samples. A push adds an even acceleration for a while. */
struct axis {
    double phase, speed, acceleration;
    struct push {
        double start, length, acceleration;
    } push[4];
    struct ring {
        double start, amplitude, frequency; /* of a vibration that sets in smoothly */
    } ring;
    double noise;      /* rms, on each conversion */
    double distortion; /* the peak of an error at twice the signal's frequency */
    uint64_t seed;
};

struct feed {
    struct axis axis;
    struct subnyq_config config;
    struct subnyq_tracker tracker;
    unsigned number; /* of the next sample */
};

double axis_position(const struct axis *axis, double time);

/* Plans the witnesses, if any, for `period_ticks` or else FEED_PERIOD_TICKS. */
struct feed feed_open(struct subnyq_config config, struct axis axis);

/* The same at a rate in hertz, which the tracker is told. */
struct feed feed_open_timed(struct subnyq_config config, struct axis axis, double rate,
                            struct subnyq_timing timing);

/* Measures the next sample, without tracking it. */
struct subnyq_sample feed_measure(struct feed *feed);

/* Tracks the next sample with `shift` periods added to its phase and `bits` to its word. */
uint32_t feed_spoiled(struct feed *feed, double shift, uint32_t bits);

/* Tracks samples, and returns the union of their flags. */
uint32_t feed_run(struct feed *feed, unsigned count);

/* The track less the truth at the latest sample, in periods and periods a sample. */
double feed_error(const struct feed *feed);
double feed_speed_error(const struct feed *feed);

/* The latest sample is trusted, and has the right count. */
void feed_assert_right(const struct feed *feed);

/* From 0 up to 1; each call gives the next of a fixed series. */
double feed_random(void);

#endif
