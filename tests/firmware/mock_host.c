#include <assert.h>
#include <string.h>

#include "sw/firmware/application/board.h"
#include "sw/firmware/application/requests.h"
#include "tests/firmware/mock.h"
#include "tests/firmware/mock_uart.h"

static const uint8_t *unsent;
static size_t unsent_count;
static struct frame_receiver receiver;

bool mock_uart_has_byte(void) {
    return unsent_count != 0;
}

uint8_t mock_uart_take(void) {
    assert(unsent_count != 0);
    unsent_count--;
    return *unsent++;
}

/* Whatever it is sent, the board sends nothing but intact frames. */
void mock_uart_put(uint8_t byte) {
    frame_receiver_add(&receiver, &byte, 1);
    enum frame_search found = frame_receiver_search(&receiver);
    const struct frame *frame = frame_received(&receiver);
    assert(found != FRAME_SKIPPED);
    if (found == FRAME_FOUND && frame->type < REPORT_HELLO) {
        mock.reply = *frame;
        mock.replies++;
    } else if (found == FRAME_FOUND && mock.on_report) {
        mock.on_report(frame);
    }
}

static void turn(void) {
    board_poll();
    requests_poll();
}

void mock_run(double seconds) {
    double end = mock_seconds() + seconds;
    while (mock_seconds() < end) {
        turn();
    }
}

void mock_send(const void *bytes, size_t count) {
    unsent = bytes;
    unsent_count = count;
    while (unsent_count) {
        turn();
    }
    unsent = NULL;
}

const struct frame *mock_request(enum message_type type, const void *payload, size_t size) {
    static uint16_t sequence;
    struct frame request = {.version = PROTOCOL_VERSION,
                            .type = (uint8_t)type,
                            .sequence = ++sequence,
                            .length = (uint16_t)size};
    if (size) {
        memcpy(request.payload, payload, size);
    }
    frame_seal(&request);
    uint32_t replies = mock.replies;
    double deadline = mock_seconds() + 1;
    mock_send(&request, frame_size(&request));
    while (mock.replies == replies || mock.reply.sequence != sequence) {
        assert(mock_seconds() < deadline);
        turn();
    }
    return &mock.reply;
}

const struct frame *mock_set(enum setting setting, int64_t value) {
    struct setting_entry entry = setting_entry_of(setting, value);
    return mock_request(REQUEST_SET, &entry, sizeof entry);
}

struct settings mock_get(void) {
    struct settings settings = {{0}};
    struct refusal refusal;
    bool valid = settings_unpack(&settings, mock_request(REQUEST_GET, NULL, 0),
                                 UNKNOWN_SETTINGS_REFUSE, &refusal);
    assert(valid);
    return settings;
}

struct board_info mock_info(void) {
    struct board_info info;
    bool whole = frame_unpack(mock_request(REQUEST_INFO, NULL, 0), &info, sizeof info);
    assert(whole);
    return info;
}
