/* A bench for cmocka tests: every step asserts that it worked, and rows and latches are kept.
 *
 *     struct encoder encoder = encoder_ideal(motion_ramp(0, 1e5, 0.01));
 *     struct rig *rig = rig_open(NULL, &encoder);
 *     rig_set(rig, "rate=10kHz order=3");
 *     rig_run(rig, 100);
 *     assert_true(rig_worst_error(rig) < 0.01);
 *     rig_close(rig);
 */
#ifndef TESTS_COSIM_RIG_H
#define TESTS_COSIM_RIG_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include "sim/bench.h"
#include "sw/host/link/configure.h"
#include "sw/lib/protocol/flags.h"

/* Last, since its macro `fail` hides the host's function. */
#include <cmocka.h>

/* Fails the test with the message, unless `call`, which reports to rig->error, gives true. */
#define assert_done(rig, call)                                                                     \
    do {                                                                                           \
        if (!(call)) {                                                                             \
            fail_msg("%s", (rig)->error.message);                                                  \
        }                                                                                          \
    } while (0)

struct rig {
    struct bench bench;
    struct error error;
    struct encoder *encoder;
    struct settings settings; /* the board's, after rig_set() */
    enum stream_mode mode;    /* that rig_start() asks for; raw rows at first */
    struct start_request start;
    struct streamed_row *rows; /* since the latest start */
    size_t row_count;
    struct latch *latches;
    size_t latch_count;
};

/* Powers up without running, so that devices can be attached and the flash changed. `config` may be
 * NULL. The encoder is read throughout: a test may change it between runs. */
struct rig *rig_power_up(const struct bench_config *config, struct encoder *encoder);

/* Also boots, and stops sampling. */
struct rig *rig_open(const struct bench_config *config, struct encoder *encoder);

/* Stops sampling, and makes the encoder an ideal one on this motion. */
void rig_renew(struct rig *rig, struct motion motion);

/* Takes settings as `subnyq set` does, separated by spaces. */
void rig_set(struct rig *rig, const char *assignments);

/* Stops, asks for rows, and samples afresh from the input's time 0. */
void rig_start(struct rig *rig, struct start_request start);

/* Starts, and runs to the last of `count` samples. */
void rig_run(struct rig *rig, uint64_t count);

/* Runs on until the input's time is so many seconds. */
void rig_run_to(struct rig *rig, double time);

/* A row's position less the truth, in periods, the front end's delay aside. */
double rig_error(const struct rig *rig, const struct streamed_row *row);

/* The largest such error among the rows that are neither `unsure` nor `lost`. */
double rig_worst_error(const struct rig *rig);

/* The union of the flags of the rows from `first` on. */
uint32_t rig_flags(const struct rig *rig, size_t first);

const struct streamed_row *rig_last_row(const struct rig *rig);

void rig_close(struct rig *rig);

/* The teardown of a group of tests that share a rig: closes the one that was powered up last. */
int rig_teardown(void **state);

#endif
