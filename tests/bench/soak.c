/* Random motion on the iCEBreaker at its top default rate, with spikes and dropouts, and with
 * commands and garbage arriving throughout. Fails if a count or a sample is lost. `soak [SAMPLES]`
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "sim/inputs/noise.h"
#include "tests/cosim/dirt.h"
#include "tests/cosim/top_rate.h"

enum {
    SEED = 1,
    SAMPLES_PER_KNOT = 8000,
    COMMANDS_PER_SAVE = 500
};

static double random_part(uint64_t stream, uint64_t index) {
    return (double)(noise_bits(SEED + stream, index) >> 11) / (double)(1ull << 52) - 1;
}

/* From rest, the speed wanders to some periods a sample either way. The acceleration reaches 40 g
 * at a pitch of 20 um; at much more, no count can be carried over a dropout. */
static struct motion random_motion(uint64_t samples, double rate) {
    size_t count = samples / SAMPLES_PER_KNOT + 4;
    double *knots = calloc(count, sizeof *knots);
    if (!knots) {
        abort();
    }
    double speed = 0;
    for (size_t i = 3; i < count; i++) {
        speed = 0.98 * speed + 0.8 * random_part(0, i);
        knots[i] = knots[i - 1] + speed * SAMPLES_PER_KNOT;
    }
    struct motion motion;
    assert_true(motion_spline(&motion, knots, count, SAMPLES_PER_KNOT / rate));
    return motion;
}

static void command(struct rig *rig, uint64_t number) {
    struct client *client = &rig->bench.client;
    uint64_t bits = noise_bits(SEED + 1, number);
    struct setting_entry pitch = setting_entry_of(SETTING_PITCH, (int64_t)(bits >> 24) + 1);
    switch (number % COMMANDS_PER_SAVE ? bits % 4 : 4) {
    case 0:
        assert_done(rig, client_get_info(client, &rig->error));
        break;
    case 1:
        assert_done(rig, client_request(client, REQUEST_GET, NULL, 0, &rig->error));
        break;
    case 2:
        assert_done(rig, client_request(client, REQUEST_SET, &pitch, sizeof pitch, &rig->error));
        break;
    case 3:
        uart_write(&rig->bench.uart, (const uint8_t *)&bits, sizeof bits);
        break;
    default:
        assert_done(rig, client_request(client, REQUEST_SAVE, NULL, 0, &rig->error));
    }
}

int main(int count, char **arguments) {
    uint64_t samples = count > 1 ? strtoull(arguments[1], NULL, 10) : 10000000;
    setenv("CMOCKA_TEST_ABORT", "1", 1);
    struct encoder encoder = encoder_ideal(motion_ramp(0, 0, 1));
    encoder.noise = 0.002;
    encoder.sin_offset = 0.03;
    encoder.gain = 1.05;
    struct rig *rig = rig_open(&(struct bench_config){.adc = "ad7476a"}, &encoder);
    struct client *client = &rig->bench.client;
    client->patience_s = 3;
    double rate = rig_set_top_rate(rig);
    encoder.motion = random_motion(samples, rate);
    add_dirt(&encoder, 3e-3, 10e-3);

    rig_start(rig, (struct start_request){.count = samples});
    uint64_t commands = 0;
    while (!client->ended) {
        command(rig, commands++);
        assert_done(rig, bench_step(&rig->bench, &rig->error));
        if (rig->row_count != 0 && rig_last_row(rig)->row.flags & SUBNYQ_LOST) {
            fail_msg("lost by sample %llu", (unsigned long long)rig_last_row(rig)->sample);
        }
    }
    assert_done(rig, client_get_info(client, &rig->error));
    size_t unsure = 0;
    double fastest = 0;
    for (size_t i = 0; i < rig->row_count; i++) {
        unsure += (rig->rows[i].row.flags & SUBNYQ_UNSURE) != 0;
        fastest = fmax(fastest, fabs((double)rig->rows[i].row.velocity / SUBNYQ_STEPS_PER_PERIOD));
    }
    const double dropouts = (double)samples / rate / DIRT_DROPOUTS_APART_S;
    printf("%llu samples at %.1f kS/s, up to %.1f periods a sample; %.0f dropouts, %llu commands\n"
           "%zu rows (%zu unsure, %u dropped); largest trusted error %.4f period\n"
           "stack high-water mark %u bytes\n",
           (unsigned long long)client->info.samples, rate / 1e3, fastest, dropouts,
           (unsigned long long)commands, rig->row_count, unsure, client->info.dropped_rows,
           rig_worst_error(rig), client->info.stack_bytes);
    assert_int_equal(client->info.samples, samples);
    assert_int_equal(rig_flags(rig, 0) & (SUBNYQ_LOST | FLAG_GAP), 0);
    assert_true(unsure < 3 * (dropouts + 1)); /* a start or a dropout touches up to three rows */
    assert_true(rig_worst_error(rig) < 0.1);
    rig_close(rig);
    motion_free(&encoder.motion);
    return EXIT_DONE;
}
