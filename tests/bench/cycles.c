/* Measures the costs of sw/firmware/costs.h at the pins, and fails if one is higher than stated.
 * `cycles BOARD` */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "sim/library.h"
#include "sw/firmware/costs.h"
#include "tests/cosim/rig.h"

enum {
    CALM_PERIOD_TICKS = 300,
    ROWS_PERIOD_TICKS = 1000, /* leaves the main loop time to send them between two interrupts */
    ROUGH_PERIOD_TICKS = 1000,
    SMALL_BATCH = 8,
    CUT_STRIDE = 16,
    DEFAULT_PERIOD_TICKS = 240,
    OUTPUTS_BATCH = 40,
    LARGE_BATCH = 64,
    OUTPUTS_PERIOD_TICKS = 180,
    PARABOLA_PERIOD_TICKS = 4800,
    SPARSE_WITNESS = 4,
    SETTLING_SAMPLES = 64,
    SETTLING_WITNESSES = 24,
    TIMED_SAMPLES = 256,
    CACHE_MISS_TICKS = 45, /* a line that is evicted and fetched again */
    UNSEEN_TICKS = 12,     /* of an interrupt: the pipeline's jumps into it and out of it */
};

/* Adds up the pulses that tests/riscv/timed_* put on two pins. */
struct stopwatch {
    struct device device;
    uint64_t began, ticks;
    uint32_t interrupts;
    bool times_stream;
};

static void watch(struct device *device, struct wires *wires, uint32_t changed) {
    struct stopwatch *stopwatch = (struct stopwatch *)device;
    uint64_t length = wires->tick - stopwatch->began;
    if (changed & PIN_FLASH_CS_N && wires_high(wires, PIN_FLASH_CS_N)) {
        stopwatch->ticks += length + UNSEEN_TICKS;
        stopwatch->interrupts++;
    } else if (changed & PIN_LED_FAULT && !wires_high(wires, PIN_LED_FAULT)) {
        stopwatch->ticks += stopwatch->times_stream ? length : 0;
    }
    stopwatch->began = wires->tick;
}

static struct encoder encoder;
static struct rig *rig;
static struct stopwatch stopwatch = {
    .device = {.step = watch, .watch = PIN_FLASH_CS_N | PIN_LED_FAULT, .wake = NEVER}};
static bool exceeded;

static void run_interrupts(uint32_t count) {
    for (uint32_t end = stopwatch.interrupts + count; stopwatch.interrupts < end;) {
        assert_done(rig, bench_wait(&rig->bench, 2e-6, &rig->error));
    }
}

struct mode {
    unsigned order, witness, batch;
    unsigned stride; /* 0 for no rows */
    bool streamed, summed, phased, burst, outputs;
    bool times_stream; /* the main loop's work on it counts too */
};

/* The iCEBreaker's with an output on. */
static const struct mode DEFAULT_MODE = {.witness = 2, .batch = 20, .stride = 10};

static double set_period(unsigned ticks) {
    double rate = (double)rig->bench.board.wires.clock_hz / ticks;
    char setting[40];
    snprintf(setting, sizeof setting, "rate=%.3f", rate);
    rig_set(rig, setting);
    return rate;
}

static double cycles_per_sample(struct mode mode) {
    const char order[] = {(char)('0' + mode.order), '\0'};
    char witness[16];
    char settings[200];
    snprintf(witness, sizeof witness, "%u", mode.witness);
    snprintf(settings, sizeof settings, "order=%s witness=%s batch=%u abz=%s",
             mode.order ? order : "auto", mode.witness ? witness : "off", mode.batch,
             mode.outputs ? "4" : "off");
    struct client *client = &rig->bench.client;
    assert_done(rig, bench_stop(&rig->bench, &rig->error));
    rig_set(rig, settings);
    enum stream_mode rows = mode.phased   ? STREAM_PHASE_ROWS
                            : mode.summed ? STREAM_SUMMED_ROWS
                                          : STREAM_RAW_ROWS;
    assert_done(rig, client_stream(client, mode.streamed ? rows : STREAM_OFF,
                                   mode.stride ? mode.stride : STREAM_MAX_STRIDE, &rig->error));
    assert_done(rig, bench_start(&rig->bench, &(struct start_request){0}, &rig->error));
    struct burst_request burst = {mode.burst ? BURST_ON_FAULT : BURST_CANCEL, 0, 0};
    assert_done(rig, client_request(client, REQUEST_BURST_ARM, &burst, sizeof burst, &rig->error));
    run_interrupts((SETTLING_SAMPLES + SETTLING_WITNESSES * mode.witness) / mode.batch + 1);
    stopwatch.times_stream = mode.times_stream;
    uint64_t before = stopwatch.ticks;
    uint32_t samples = mode.times_stream ? 24 * TIMED_SAMPLES : TIMED_SAMPLES;
    run_interrupts(samples / mode.batch);
    double cycles = (double)(stopwatch.ticks - before) / samples;
    assert_done(rig, client_get_info(client, &rig->error));
    assert_int_equal(client->info.flags & FLAGS_UNTRUSTED, 0);
    return cycles;
}

/* A cost that comes once a batch or a row may be off by what moving code about does to a cache. */
static void report(const char *name, double measured, unsigned stated) {
    bool is_over =
        floor(measured) > stated + (stated > 4 * CACHE_MISS_TICKS ? CACHE_MISS_TICKS : 0);
    exceeded |= is_over;
    printf("  %s %6.1f (%u)%s", name, measured, stated, is_over ? " EXCEEDED" : "");
}

/* Each cost is the difference between two runs that differ in that alone. */
static void report_cost(double in_small, double in_large, double spared, struct cost stated) {
    double batch = (in_small - in_large) / (1.0 / SMALL_BATCH - 1.0 / LARGE_BATCH);
    report("sample", in_large - batch / LARGE_BATCH - spared, stated.sample);
    report("batch", batch, stated.batch);
}

static void measure_order(const struct costs *costs, unsigned order, unsigned witness) {
    struct mode mode = {.order = order, .witness = witness, .batch = SMALL_BATCH};
    double in_small = cycles_per_sample(mode);
    mode.batch = LARGE_BATCH;
    double in_large = cycles_per_sample(mode);
    mode.witness = 1;
    double check = witness ? (cycles_per_sample(mode) - in_large) / (1 - 1.0 / witness) : 0;
    printf(order ? "order %u   " : "order auto", order);
    printf(", witnesses %-3s", witness ? "on" : "off");
    report_cost(in_small, in_large, witness ? check / witness : 0,
                tracking_cost(costs, order, witness).cost);
    if (witness) {
        report("witness", check, costs->witness);
    }
    printf("\n");
}

/* The rows are made, but not sent. Each but the last of a batch costs a call of the tracker. */
static void measure_cut(const struct costs *costs, unsigned order, unsigned witness) {
    struct mode mode = {.order = order, .witness = witness, .batch = LARGE_BATCH};
    mode.stride = LARGE_BATCH;
    double whole = cycles_per_sample(mode);
    mode.stride = CUT_STRIDE;
    double cut = (cycles_per_sample(mode) - whole) / (1.0 / CUT_STRIDE - 1.0 / LARGE_BATCH);
    mode.batch = mode.stride = SMALL_BATCH;
    double row = cycles_per_sample(mode);
    mode.stride = 0;
    row = (row - cycles_per_sample(mode)) * SMALL_BATCH;
    printf("order %u, witness %u, a row", order, witness);
    report("within a batch", cut - row, tracking_cost(costs, order, witness).call);
    printf("\n");
}

static void measure_extras(const struct costs *costs) {
    const struct mode small = {.order = 3, .batch = SMALL_BATCH};
    const struct mode large = {.order = 3, .batch = LARGE_BATCH};
    double small_base = cycles_per_sample(small);
    double large_base = cycles_per_sample(large);

    struct mode mode = small;
    mode.burst = true;
    double in_small = cycles_per_sample(mode) - small_base;
    mode.batch = LARGE_BATCH;
    printf("%-25s", "more with a burst");
    report_cost(in_small, cycles_per_sample(mode) - large_base, 0, costs->burst);

    mode = small;
    mode.times_stream = true;
    small_base = cycles_per_sample(mode);
    mode.stride = SMALL_BATCH; /* so that no row cuts a batch */
    mode.streamed = true;
    printf("\n%-25s", "more for each");
    report("row", (cycles_per_sample(mode) - small_base) * SMALL_BATCH, costs->row);
    printf("\n");
}

static double cycles_for_sums(unsigned stride) {
    struct mode mode = {.witness = 1, .batch = stride, .stride = stride, .streamed = true};
    double base = cycles_per_sample(mode);
    mode.summed = true;
    return cycles_per_sample(mode) - base;
}

static void measure_sums(const struct costs *costs) {
    double in_small = cycles_for_sums(SMALL_BATCH);
    printf("%-25s", "more with sums");
    report_cost(in_small, cycles_for_sums(LARGE_BATCH), 0, costs->sum);
    printf("\n");
}

static void measure_phases(const struct costs *costs) {
    struct mode mode = {.order = 3,
                        .batch = PHASE_ROW_SAMPLES,
                        .stride = PHASE_ROW_SAMPLES,
                        .streamed = true,
                        .times_stream = true};
    double base = cycles_per_sample(mode);
    mode.phased = true;
    rig_set(rig, "row-rate=all");
    printf("%-25s", "more with phases");
    report("row", (cycles_per_sample(mode) - base) * PHASE_ROW_SAMPLES, costs->phases);
    rig_set(rig, "row-rate=auto");
    printf("\n");
}

static void report_outputs(const struct costs *costs, const char *name, struct mode mode) {
    double base = cycles_per_sample(mode);
    mode.outputs = true;
    report(name, (cycles_per_sample(mode) - base) * mode.batch, outputs_cost(costs, mode.batch));
}

/* At a short period, since a line is carried over the samples that come during its batch. */
static void measure_outputs(const struct costs *costs) {
    rig_set(rig, "batch=auto order=3 witness=off");
    set_period(OUTPUTS_PERIOD_TICKS);
    printf("%-25s", "more with an output");
    report_outputs(costs, "short batch", (struct mode){.order = 3, .batch = SMALL_BATCH});
    report_outputs(costs, "long batch", (struct mode){.order = 3, .batch = OUTPUTS_BATCH});
    set_period(DEFAULT_PERIOD_TICKS);
    report_outputs(costs, "by default", DEFAULT_MODE);
    encoder.motion = motion_sine(12, set_period(PARABOLA_PERIOD_TICKS) / 300, 1);
    report_outputs(costs, "each sample", (struct mode){.witness = 1, .batch = 1, .stride = 1});
    printf("\n");
}

/* tests/riscv/timed_guard.c says why a fault delay is set. */
static void measure_guard(void) {
    const struct mode mode = {.witness = 2, .batch = 20, .stride = 10, .times_stream = true};
    rig_set(rig, "batch=auto abz=off");
    encoder.motion = motion_sine(12, set_period(DEFAULT_PERIOD_TICKS) / 300, 1);
    double base = cycles_per_sample(mode);
    rig_set(rig, "fault-delay=1ms");
    printf("%-25s", "more to watch the ring");
    report("sample", cycles_per_sample(mode) - base, RING_GUARD_LEAST_IDLE);
    printf("\n");
    rig_set(rig, "fault-delay=0s");
}

static void measure_rough(const struct costs *costs) {
    struct mode mode = {.witness = 1, .batch = SMALL_BATCH};
    double in_small = cycles_per_sample(mode);
    mode.batch = LARGE_BATCH;
    printf("%-25s", "rough, with its witness");
    report_cost(in_small, cycles_per_sample(mode), costs->witness, costs->rough.cost);
    printf("\n");
}

int main(int count, char **arguments) {
    char image[PATH_MAX];
    struct error error;
    if (count != 2 || !library_path(image, "../../firmware/timed.bin", &error)) {
        fprintf(stderr, "usage: cycles BOARD, after `make bench`\n");
        return EXIT_USAGE;
    }
    setenv("CMOCKA_TEST_ABORT", "1", 1);
    setvbuf(stdout, NULL, _IOLBF, 0);
    encoder = encoder_ideal(motion_ramp(0, 0, 1));
    encoder.noise = 0.002;
    rig = rig_open(&(struct bench_config){.board = arguments[1], .firmware = image}, &encoder);
    board_attach(&rig->bench.board, &stopwatch.device);
    uint32_t clock_hz = rig->bench.board.wires.clock_hz;
    encoder.motion = motion_sine(12, set_period(CALM_PERIOD_TICKS) / 300, 1); /* order 1 can do */

    const struct costs *costs = clock_hz > 50000000 ? &FAST_CORE_COSTS : &LITE_CORE_COSTS;
    printf("%s: cycles measured (and as the firmware plans)\n", arguments[1]);
    measure_order(costs, 3, 0); /* each of the tracker's loops, at its highest order */
    measure_order(costs, SUBNYQ_ORDER_MAX, 0);
    measure_order(costs, SUBNYQ_ORDER_AUTO, 0);
    measure_order(costs, SUBNYQ_ORDER_AUTO, SPARSE_WITNESS);
    set_period(ROWS_PERIOD_TICKS);
    measure_extras(costs);
    measure_sums(costs);
    measure_phases(costs);
    measure_cut(costs, 3, 0);
    measure_cut(costs, SUBNYQ_ORDER_MAX, 0);
    measure_cut(costs, SUBNYQ_ORDER_AUTO, 1);
    measure_outputs(costs);
    measure_guard();
    encoder.motion = motion_sine(0.6, set_period(ROUGH_PERIOD_TICKS) / 8, 1); /* 0.35 of order 2 */
    measure_rough(costs);
    rig_close(rig);
    return exceeded ? EXIT_FAILED : EXIT_DONE;
}
