/* Faults of the processor, on the real core, and counts that cross a word. */
#include <math.h>
#include <string.h>

#include "registers.h"
#include "sim/library.h"
#include "tests/cosim/rig.h"
#include "tests/riscv/faults.h"

static const double RATE_HZ = 1e4;

static struct encoder ramp_to(double periods_per_sample) {
    return encoder_ideal(motion_ramp(0, periods_per_sample * RATE_HZ, 0.01));
}

static struct rig *run_faulty(struct encoder *encoder) {
    char image[PATH_MAX];
    struct error error;
    assert_true(library_path(image, "../../firmware/faulty.bin", &error));
    struct rig *rig = rig_open(&(struct bench_config){.firmware = image}, encoder);
    rig_set(rig, "rate=10kHz");
    rig_start(rig, (struct start_request){0});
    assert_done(rig, bench_wait(&rig->bench, 0.015, &rig->error));
    assert_false(wires_high(&rig->bench.board.wires, PIN_FAULT));
    return rig;
}

/* Once, and with no wait for a reply. */
static void inject(struct rig *rig, enum injected_fault fault, int64_t ticks) {
    struct burst_request request = {BURST_ON_COMMAND, fault, ticks};
    struct frame frame = {
        .version = PROTOCOL_VERSION, .type = REQUEST_BURST_ARM, .length = sizeof request};
    memcpy(frame.payload, &request, sizeof request);
    frame_seal(&frame);
    uart_write(&rig->bench.uart, (const uint8_t *)&frame, frame_size(&frame));
}

static uint32_t flags_after(struct rig *rig, double seconds) {
    assert_done(rig, bench_wait(&rig->bench, seconds, &rig->error));
    assert_done(rig, client_get_info(&rig->bench.client, &rig->error));
    return rig->bench.client.info.flags;
}

static void restarts_lost(enum injected_fault fault, double pin_within_s) {
    struct encoder encoder = ramp_to(0.1);
    struct rig *rig = run_faulty(&encoder);
    const struct wires *wires = &rig->bench.board.wires;
    inject(rig, fault, 0);
    assert_done(rig, bench_wait(&rig->bench, pin_within_s, &rig->error));
    assert_true(wires_high(wires, PIN_FAULT));
    assert_done(rig, bench_boot(&rig->bench, &rig->error));
    assert_int_equal(flags_after(rig, 0.005), SUBNYQ_LOST | FLAG_RESTARTED);
    assert_true(wires_high(wires, PIN_FAULT));

    assert_done(rig,
                client_request(&rig->bench.client, REQUEST_PRESET, &(int64_t){0}, 8, &rig->error));
    assert_int_equal(flags_after(rig, 0.001), 0);
    assert_false(wires_high(wires, PIN_FAULT));
    rig_close(rig);
}

static void a_trap_restarts_the_firmware_lost(void **state) {
    (void)state;
    restarts_lost(INJECT_TRAP, 0.002);
}

static void a_hang_restarts_the_firmware_lost(void **state) {
    (void)state;
    restarts_lost(INJECT_HANG, 0.177);
}

static void a_dead_interrupt_raises_the_fault_pin_before_the_watchdog(void **state) {
    (void)state;
    restarts_lost(INJECT_DEAD_HANG, FIFO_DEPTH / RATE_HZ + 0.002);
}

static void a_stall_is_caught_up_or_lost(void **state) {
    (void)state;
    struct encoder encoder = ramp_to(7.3);
    struct rig *rig = run_faulty(&encoder);
    int64_t period_ticks = rig->bench.client.info.period_ticks;

    inject(rig, INJECT_STALL, (FIFO_DEPTH - 8) * period_ticks);
    assert_int_equal(flags_after(rig, 0.05) & FLAGS_UNTRUSTED, 0);
    assert_true(rig_worst_error(rig) < 0.01);

    inject(rig, INJECT_STALL, (FIFO_DEPTH + 2) * period_ticks);
    assert_true(flags_after(rig, 0.05) & SUBNYQ_LOST);
    assert_true(rig_flags(rig, 0) & FLAG_GAP);
    assert_true(rig_worst_error(rig) < 0.01);
    const struct streamed_row *last = rig_last_row(rig);
    assert_true(fabs(last->row.velocity / 65536.0 - 7.3) < 0.01);
    assert_true(fabs((double)rig->bench.client.info.samples - bench_time(&rig->bench) * RATE_HZ) <
                50);
    rig_close(rig);
}

static void counts_cross_every_word_boundary_both_ways(void **state) {
    (void)state;
    const uint64_t boundaries[] = {1ull << 31, 1ull << 32, 1ull << 63, 0};
    /* Out to 8 periods and back, at up to 1.3 periods a sample. */
    struct encoder encoder = encoder_ideal(motion_sine(4, RATE_HZ / 20, 1));
    struct rig *rig = rig_open(NULL, &encoder);
    rig_set(rig, "rate=10kHz order=3 witness=off");
    for (size_t i = 0; i < sizeof boundaries / sizeof *boundaries; i++) {
        rig_start(rig, (struct start_request){21, boundaries[i] - 10,
                                              (int64_t)(boundaries[i] - 4ull * 65536)});
        assert_done(rig, bench_finish(&rig->bench, &rig->error));
        assert_int_equal(rig->row_count, 21);
        assert_int_equal(rig_last_row(rig)->sample, boundaries[i] + 10);
        assert_int_equal(rig_flags(rig, 0) & FLAGS_UNTRUSTED, 0);
        assert_true(rig_worst_error(rig) < 0.01);
        for (size_t row = 0; row < rig->row_count; row++) {
            assert_true(fabs(rig->rows[row].row.velocity / 65536.0) < 1.3);
        }
    }
    rig_close(rig);
}

/* The image's receiver is smaller than that of the host and of the mocked firmware. */
static void the_longest_request_is_served_behind_a_longer_frame(void **state) {
    (void)state;
    struct encoder encoder = ramp_to(0);
    struct rig *rig = rig_open(NULL, &encoder);
    struct client *client = &rig->bench.client;
    struct frame frame = {.version = PROTOCOL_VERSION,
                          .type = REQUEST_INFO,
                          .length = REQUEST_MAX_BYTES - FRAME_OVERHEAD + 4};
    frame_seal(&frame);
    uart_write(&rig->bench.uart, (const uint8_t *)&frame, frame_size(&frame));
    assert_done(
        rig, client_request(client, REQUEST_INFO, frame.payload, frame.length - 4U, &rig->error));
    assert_done(rig, client_get_info(client, &rig->error));
    assert_int_equal(client->info.skipped_bytes, frame_size(&frame));
    rig_close(rig);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_trap_restarts_the_firmware_lost),
        cmocka_unit_test(a_hang_restarts_the_firmware_lost),
        cmocka_unit_test(a_dead_interrupt_raises_the_fault_pin_before_the_watchdog),
        cmocka_unit_test(a_stall_is_caught_up_or_lost),
        cmocka_unit_test(counts_cross_every_word_boundary_both_ways),
        cmocka_unit_test(the_longest_request_is_served_behind_a_longer_frame),
    };
    cmocka_set_test_filter(argc > 1 ? argv[1] : NULL);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
