#include "sw/firmware/drivers/link.h"

#include "sw/firmware/drivers/build.h"
#include "sw/firmware/drivers/clock.h"

/* An unfinished frame is given up after this much silence. USB may pause one for a few ms. */
enum {
    QUIET_US = 20000,
    RECEIVE_CHUNK = 64
};

_Static_assert(LINK_SHORT_PAYLOAD + FRAME_OVERHEAD <= UART_TX_CHUNK, "the UART must take it whole");
_Static_assert(FRAME_LONGEST_RECEIVED >= REQUEST_MAX_BYTES, "any request must fit");

static const uint8_t *unsent; /* of the payload */
static size_t unsent_count;
static uint16_t report_number;
static struct frame_receiver receiver;
static uint32_t heard_at;

/* `count` is a multiple of 4. The loads come first, since the core stalls on one that is used at
 * once. */
static void put(const uint8_t *bytes, size_t count) {
    for (const uint8_t *end = bytes + count; bytes != end; bytes += 4) {
        const uint32_t loaded[] = {bytes[0], bytes[1], bytes[2], bytes[3]};
        reg_write(REG_UART_TX, loaded[0]);
        reg_write(REG_UART_TX, loaded[1]);
        reg_write(REG_UART_TX, loaded[2]);
        reg_write(REG_UART_TX, loaded[3]);
    }
}

/* The UART must have room. The CRC follows the end of the payload. */
static void put_chunk(void) {
    size_t count = unsent_count < LINK_SHORT_PAYLOAD ? unsent_count : LINK_SHORT_PAYLOAD;
    put(unsent, count);
    unsent += count;
    unsent_count -= count;
    for (int i = 0; i < 4 && unsent_count == 0; i++) {
        reg_write(REG_UART_CRC, 0);
    }
}

bool link_is_free(void) {
    while (status_has(STATUS_TX_ROOM_BIT)) {
        if (unsent_count == 0) {
            return true;
        }
        put_chunk();
    }
    return false;
}

void link_wait_until_free(void) {
    while (!link_is_free()) {
    }
}

void link_send(enum message_type type, uint16_t sequence, const void *payload, size_t length) {
    const uint8_t header[FRAME_HEADER_BYTES] = {
        FRAME_SYNC & 0xFF, FRAME_SYNC >> 8,          PROTOCOL_VERSION, (uint8_t)type,
        (uint8_t)sequence, (uint8_t)(sequence >> 8), (uint8_t)length,  (uint8_t)(length >> 8)};
    link_wait_until_free();
    put(header, sizeof header);
    unsent = payload;
    unsent_count = length;
    put_chunk();
}

void link_report(enum message_type type, const void *payload, size_t length) {
    link_send(type, report_number++, payload, length);
}

static bool take_bytes(void) {
    uint8_t bytes[RECEIVE_CHUNK];
    size_t room = sizeof receiver.bytes - receiver.held;
    size_t count = 0;
    while (count < room && count < sizeof bytes && status_has(STATUS_RX_READY_BIT)) {
        bytes[count++] = (uint8_t)reg_read(REG_UART_RX);
    }
    if (count) {
        frame_receiver_add(&receiver, bytes, count);
        heard_at = clock_now();
    }
    return count != 0;
}

const struct frame *link_receive(void) {
    if (receiver.held == 0 && !take_bytes()) {
        return NULL;
    }
    enum frame_search found = frame_receiver_search(&receiver);
    if (found == FRAME_NEEDS_BYTES && !take_bytes() && clock_has_passed(heard_at, QUIET_US)) {
        frame_receiver_expire(&receiver);
    }
    return found == FRAME_FOUND ? frame_received(&receiver) : NULL;
}

uint32_t link_skipped_bytes(void) {
    return receiver.skipped;
}
