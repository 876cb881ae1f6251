/* Runs the real image at the highest rates that it accepts, and fails if it does not sustain them.
 * `rates [SAMPLES]` */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "tests/cosim/counter.h"
#include "tests/cosim/dirt.h"
#include "tests/cosim/top_rate.h"

enum {
    FULL_RUN = 200000
};
static const double OFFSET = 0.03; /* for the calibration to find, which shows that it ran */

struct figure {
    const char *board, *adc, *settings;
    double target_hz;
};

static struct encoder imperfect(struct motion motion, double noise) {
    struct encoder encoder = encoder_ideal(motion);
    encoder.sin_offset = OFFSET;
    encoder.noise = noise;
    return encoder;
}

/* To 1.3 m/s and 19 g at a pitch of 20 um, from rest. */
static struct motion machine(void) {
    return motion_sine(450, 23, 1);
}

static void hold_clean(struct rig *rig, struct encoder *encoder, double rate, uint64_t samples) {
    *encoder = imperfect(motion_sine(1000, rate / 2000, 1), 0.001); /* to 3 periods a sample */
    clock_t began = clock();
    uint64_t first_tick = rig->bench.board.wires.tick;
    rig_run(rig, samples);
    double speed = (double)(rig->bench.board.wires.tick - first_tick) * CLOCKS_PER_SEC /
                   (double)(clock() - began);

    struct client *client = &rig->bench.client;
    assert_done(rig, client_get_info(client, &rig->error));
    assert_int_equal(rig_flags(rig, 0) & (SUBNYQ_LOST | FLAG_GAP), 0);
    assert_int_equal(rig_flags(rig, rig->row_count / 2) & FLAGS_UNTRUSTED, 0);
    assert_int_equal(client->info.dropped_rows + client->lost_rows, 0);
    assert_true(rig_worst_error(rig) < 0.1);
    struct settings learnt;
    assert_done(rig, client_get_settings(client, &learnt, &rig->error));
    double offset = (double)learnt.value[SETTING_SIN_OFFSET] / 1e6 / encoder->amplitude;
    assert_true(samples < FULL_RUN || fabs(offset - OFFSET) < OFFSET / 10);
    printf("%7.1f kS/s, %3u cycles; witness %2u, batch %2u, %4.0f rows/s; "
           "simulated at %.2f Mcycles/s\n",
           rate / 1e3, client->info.period_ticks, client->info.witness_every, client->info.batch,
           rate / client->info.stride, speed / 1e6);
}

/* Returns the worst error of an edge, in periods, once the fault pin has been clear for a moment.
 * As it clears, A/B may still have a few counts to make up. */
static double run_counted(struct rig *rig, uint64_t samples) {
    static struct counter counter;
    const double moment_s = 5e-6;
    double worst = 0;
    uint64_t edges = 0;
    counter_attach(&counter, rig);
    rig_start(rig, (struct start_request){.count = samples});
    for (unsigned clear_for = 0; !rig->bench.client.ended;) {
        counter_clear(&counter);
        assert_done(rig, bench_wait(&rig->bench, moment_s, &rig->error));
        const bool is_clear =
            counter.faults == 0 && !wires_high(&rig->bench.board.wires, PIN_FAULT);
        clear_for = is_clear ? clear_for + 1 : 0;
        if (clear_for > 2) { /* it cleared in the first of these */
            worst = fmax(worst, counter.worst_error);
            edges += counter.edges;
        }
    }
    assert_true(edges > samples / 20);
    return worst;
}

/* The paper's mode cannot carry a count over a dropout, but must not miss a sample either. */
static void hold_dirty(struct rig *rig, struct encoder *encoder, uint64_t samples) {
    const bool has_abz = rig->settings.value[SETTING_ABZ] != 0;
    assert_done(rig, bench_stop(&rig->bench, &rig->error));
    *encoder = imperfect(machine(), 0.002);
    add_dirt(encoder, 3e-3, 5.5e-3);
    double edge_error = 0;
    if (has_abz) {
        edge_error = run_counted(rig, samples);
    } else {
        rig_run(rig, samples);
    }
    struct client *client = &rig->bench.client;
    assert_done(rig, client_get_info(client, &rig->error));
    assert_int_equal(rig_flags(rig, 0) & (FLAG_GAP | FLAG_RESTARTED), 0);
    assert_int_equal(client->info.dropped_rows + client->lost_rows, 0);
    if (client->info.witness_every == 0) {
        printf("    with dirt: no sample or row lost\n");
        return;
    }
    assert_int_equal(rig_flags(rig, 0) & SUBNYQ_LOST, 0);
    assert_true(rig_worst_error(rig) < 0.1);
    printf("    with dirt: no count, sample or row lost; trusted rows within %.3f period\n",
           rig_worst_error(rig));
    if (has_abz) {
        printf("    A/B within %.2f period while the fault pin was clear\n", edge_error);
        assert_true(edge_error < 0.5); /* a trim passes a spike on */
    }
}

static void sustain(struct figure figure, uint64_t samples) {
    struct encoder encoder = encoder_ideal(motion_ramp(0, 0, 1));
    struct rig *rig =
        rig_open(&(struct bench_config){.board = figure.board, .adc = figure.adc}, &encoder);
    rig_set(rig, figure.settings);
    const double rate = rig_set_top_rate(rig);
    printf("%-10s %-7s %-19s ", figure.board, figure.adc,
           *figure.settings ? figure.settings : "defaults");
    hold_clean(rig, &encoder, rate, samples);
    hold_dirty(rig, &encoder, samples);
    assert_true(rate >= figure.target_hz);
    rig_close(rig);
}

static void send_every_sample(const char *board, const char *adc, const char *rate, bool has_dirt,
                              uint64_t samples) {
    struct encoder encoder = imperfect(machine(), 0.002);
    if (has_dirt) {
        add_dirt(&encoder, 3e-3, 5.5e-3);
    }
    struct rig *rig = rig_open(&(struct bench_config){.board = board, .adc = adc}, &encoder);
    rig_set(rig, rate);
    rig_set(rig, "row-rate=all");
    rig->mode = STREAM_PHASE_ROWS;
    rig_run(rig, samples);

    size_t unsure = 0;
    for (size_t i = 0; i < rig->row_count; i++) {
        unsure += (rig->rows[i].flags & SUBNYQ_UNSURE) != 0;
    }
    printf("%-10s %-7s row-rate=all %s, %s: %zu rows of %llu, %.1f %% unsure, the rest "
           "within %.3f period\n",
           board, adc, rate, has_dirt ? "dirt" : "clean", rig->row_count,
           (unsigned long long)samples, 100.0 * (double)unsure / (double)samples,
           rig_worst_error(rig));
    assert_int_equal(rig->row_count, samples);
    assert_int_equal(rig_flags(rig, 0) & (SUBNYQ_LOST | FLAG_GAP), 0);
    assert_true(unsure < samples / (has_dirt ? 5 : 20) && rig_worst_error(rig) < 0.02);
    rig_close(rig);
}

/* Up to the ADC's full-power bandwidth, beyond which its model stands on nothing. */
static void highest_signal(uint64_t samples) {
    const double rate = 1e5;
    const double top_hz = 13.5e6;
    double ramp_time = (double)samples / 10 / rate;
    struct encoder encoder = encoder_ideal(motion_ramp(0, top_hz, ramp_time));
    struct rig *rig = rig_open(&(struct bench_config){.adc = "ad7476a"}, &encoder);
    rig_set(rig, "rate=100kHz");
    rig_run(rig, samples / 8);
    double tracked_hz = 0;
    for (size_t i = 0; i < rig->row_count && !(rig->rows[i].row.flags & SUBNYQ_LOST); i++) {
        if (!(rig->rows[i].row.flags & SUBNYQ_UNSURE)) {
            assert_true(fabs(rig_error(rig, &rig->rows[i])) < 0.25);
            tracked_hz = rig->rows[i].row.velocity * rate / SUBNYQ_STEPS_PER_PERIOD;
        }
    }
    printf("icebreaker ad7476a defaults at 100 kS/s: tracked to %.1f MHz, %.0f times Nyquist\n",
           tracked_hz / 1e6, tracked_hz / (rate / 2));
    assert_true(tracked_hz >= 10e6);
    rig_close(rig);
}

int main(int count, char **arguments) {
    uint64_t samples = count > 1 ? strtoull(arguments[1], NULL, 10) : FULL_RUN;
    setenv("CMOCKA_TEST_ABORT", "1", 1);
    setvbuf(stdout, NULL, _IOLBF, 0);
    static const struct figure figures[] = {
        {"icebreaker", "ad7476a", "order=3 witness=off", 700e3},
        {"icebreaker", "ad7476a", "", 300e3},
        {"icebreaker", "ad7476a", "abz=4", 250e3},
        {"ulx3s", "ad7476a", "order=3 witness=off", 1e6},
        {"ulx3s", "ad7380", "order=3 witness=off", 1.9e6},
        {"ulx3s", "ad7380", "", 886e3},
    };
    for (size_t i = 0; i < sizeof figures / sizeof *figures; i++) {
        sustain(figures[i], samples);
    }
    send_every_sample("icebreaker", "ad7476a", "rate=100kHz", false, samples / 2);
    send_every_sample("icebreaker", "ad7476a", "rate=60kHz", true, samples / 2);
    send_every_sample("ulx3s", "ad7380", "rate=100kHz", true, samples / 2);
    highest_signal(samples);
    return EXIT_DONE;
}
