/* The protocol client, on a scripted link. */
#include <string.h>

#include "sim/inputs/noise.h"
#include "sw/host/link/configure.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

enum {
    FRAME_ROWS = 5,
    FRAMES = 40,
    FRAME_BYTES = FRAME_OVERHEAD + sizeof(struct rows_header) + FRAME_ROWS * sizeof(struct row),
};

static struct {
    uint8_t bytes[65536];
    size_t length, taken;
    double time;
    unsigned requests, ignored; /* the first so many get no reply */
    struct settings settings;
    uint64_t rows;
} line;
static struct client client;
static struct error error;

static void queue(struct frame frame, const void *payload, size_t size) {
    frame.version = PROTOCOL_VERSION;
    if (size) {
        frame.length = (uint16_t)size;
        memcpy(frame.payload, payload, size);
    }
    frame_seal(&frame);
    memcpy(line.bytes + line.length, &frame, frame_size(&frame));
    line.length += frame_size(&frame);
}

static bool answer(void *self, const uint8_t *bytes, size_t count, struct error *unused) {
    (void)self, (void)unused;
    struct frame request;
    struct refusal refusal;
    memcpy(&request, bytes, count);
    assert_true(frame_is_intact(&request));
    if (line.requests++ < line.ignored) {
        queue((struct frame){.type = REPLY_DONE, .sequence = (uint16_t)(request.sequence - 1)},
              NULL, 0);
        return true;
    }
    struct frame reply = {.type = REPLY_DONE, .sequence = request.sequence};
    if (request.type == REQUEST_GET) {
        settings_pack(&line.settings, &reply);
    } else if (request.type == REQUEST_SET) {
        assert_true(settings_unpack(&line.settings, &request, UNKNOWN_SETTINGS_REFUSE, &refusal));
    }
    queue(reply, &client.info, request.type == REQUEST_INFO ? sizeof client.info : 0);
    return true;
}

static bool deliver(void *self, uint8_t *bytes, size_t capacity, size_t *count, double timeout_s,
                    struct error *unused) {
    (void)self, (void)unused;
    size_t piece = 1 + noise_bits(0, line.taken) % (capacity < 300 ? capacity : 300);
    *count = piece < line.length - line.taken ? piece : line.length - line.taken;
    memcpy(bytes, line.bytes + line.taken, *count);
    line.taken += *count;
    line.time += *count ? 0 : timeout_s + 1e-9;
    return true;
}

static double now(void *self) {
    (void)self;
    return line.time;
}

static bool check_row(void *self, const struct streamed_row *row, struct error *unused) {
    (void)self, (void)unused;
    assert_int_equal(row->row.position, row->sample * 1000);
    line.rows++;
    return true;
}

static int connect_afresh(void **state) {
    (void)state;
    memset(&line, 0, sizeof line);
    settings_set_defaults(&line.settings);
    client_init(&client, (struct transport){NULL, answer, deliver, now}, 1);
    client.listener.row = check_row;
    return 0;
}

static void queue_rows(void) {
    for (unsigned number = 0; number < FRAMES; number++) {
        struct {
            struct rows_header header;
            struct row rows[FRAME_ROWS];
        } report = {{UINT64_C(3) * FRAME_ROWS * number, 3, 2400}, {{0}}};
        for (uint64_t i = 0; i < FRAME_ROWS; i++) {
            report.rows[i].position = (int64_t)(report.header.first_sample + 3 * i) * 1000;
        }
        queue((struct frame){.type = REPORT_RAW_ROWS, .sequence = (uint16_t)(number - 7)}, &report,
              sizeof report);
    }
}

/* The last frame but one is hit too: its length may then reach past all that will ever come. */
static void any_damaged_or_lost_byte_costs_only_its_frame(void **state) {
    for (size_t trial = 0; trial < (size_t)4 * FRAME_BYTES; trial++) {
        size_t place = (size_t)(trial & 1 ? FRAMES - 2 : 6) * FRAME_BYTES + trial / 4;
        connect_afresh(state);
        queue_rows();
        if (trial & 2) {
            memmove(line.bytes + place, line.bytes + place + 1, --line.length - place);
        } else {
            line.bytes[place] ^= 0x02;
        }
        while (line.time < 1) {
            assert_true(client_poll(&client, 0.1, &error));
        }
        assert_int_equal(line.rows, (FRAMES - 1) * FRAME_ROWS);
        assert_int_equal(client.lost_rows, FRAME_ROWS);
        assert_int_equal(client.lost_frames, 1);
        assert_in_range(client.receiver.skipped, FRAME_BYTES - 1, FRAME_BYTES);
    }
}

static void a_request_is_retried_and_stale_replies_are_ignored(void **state) {
    (void)state;
    line.ignored = 3;
    queue_rows();
    assert_true(client_request(&client, REQUEST_STOP, NULL, 0, &error));
    assert_int_equal(line.requests, 4);
    assert_int_equal(line.rows, FRAMES * FRAME_ROWS);

    line.ignored = 1000;
    assert_false(client_request(&client, REQUEST_STOP, NULL, 0, &error));
    assert_string_equal(error.message, "the board did not answer within 1 s");
}

/* Rates just either side of half-way between two ticks, where whole nanoseconds are too coarse. */
static void a_rate_lands_on_the_nearest_tick(void **state) {
    static const uint32_t clocks_mhz[] = {24, 70, 75};
    for (uint32_t trial = 0; trial < 600; trial++) {
        uint32_t mhz = clocks_mhz[trial % 3];
        uint32_t ticks = 40 + trial / 6 * 37;
        bool slower = trial % 2;
        double between = (mhz * 1e6 / ticks + mhz * 1e6 / (ticks + 1)) / 2;
        struct short_text rate = quantity_format(between * (slower ? 1 - 1e-9 : 1 + 1e-9),
                                                 DIMENSION_FREQUENCY, NULL, 15);
        struct settings settings;
        connect_afresh(state);
        client.info = (struct board_info){.clock_hz = mhz * 1000000, .period_ticks = 1};
        assert_true(client_assign(&client, &(struct assignment){"rate", rate.text}, 1, "",
                                  &settings, &error));
        assert_int_equal((line.settings.value[SETTING_PERIOD] * mhz + 500) / 1000, ticks + slower);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_damaged_or_lost_byte_costs_only_its_frame),
        cmocka_unit_test_setup(a_request_is_retried_and_stale_replies_are_ignored, connect_afresh),
        cmocka_unit_test(a_rate_lands_on_the_nearest_tick),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
