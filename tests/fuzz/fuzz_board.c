/* The board's end of the protocol: the firmware on mock registers. An input is a series of pieces,
 * each a kind, a length and that many bytes, sent bare or sealed as a request so that the CRC is no
 * obstacle. Each request must be answered, and a refused one must change nothing. */
#include <assert.h>
#include <string.h>

#include "sw/firmware/application/board.h"
#include "sw/firmware/realtime/sampling.h"
#include "tests/firmware/mock.h"

enum {
    BARE_FROM = 0x80,
    TYPES = 16,
    MOST_PIECES = 8
};

static void send_request(enum message_type type, const uint8_t *payload, size_t size) {
    struct settings before = *board_settings();
    bool was_sampling = sampling_is_running();
    if (mock_request(type, payload, size)->type == REPLY_REFUSED) {
        assert(memcmp(&before, board_settings(), sizeof before) == 0);
        assert(was_sampling || !sampling_is_running());
    }
}

/* Stopped and with default settings, so that an input does not depend on those before it. */
static void start_afresh(void) {
    static bool powered;
    if (!powered) {
        powered = true;
        mock_init();
        mock.flash.erase_s = mock.flash.program_s = 0;
        board_power_up();
    }
    struct settings defaults;
    struct refusal refusal;
    settings_set_defaults(&defaults);
    board_stop();
    bool accepted = board_configure(&defaults, &refusal);
    assert(accepted);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    start_afresh();
    for (int piece = 0; piece < MOST_PIECES && size >= 2; piece++) {
        uint8_t kind = data[0];
        size_t length = data[1] < size - 2 ? data[1] : size - 2;
        if (kind >= BARE_FROM) {
            mock_send(data + 2, length);
        } else {
            send_request(kind % TYPES, data + 2, length / 4 * 4);
        }
        data += 2 + length;
        size -= 2 + length;
    }
    assert(mock_info().clock_hz == MOCK_CLOCK_HZ);
    return 0;
}
