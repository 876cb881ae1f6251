#include "sw/firmware/drivers/link.h"

#include "sw/firmware/drivers/build.h"
#include "sw/firmware/drivers/clock.h"

/* An unfinished frame is given up after this much silence. USB may pause one for a few ms. */
enum {
    QUIET_US = 20000,
    RECEIVE_CHUNK = 64
};

static const uint8_t *unsent, *unsent_end;
static struct frame report;
static uint16_t report_number;
static struct frame_receiver receiver;
static uint32_t heard_at;

bool link_is_free(void) {
    while (unsent != unsent_end && status_has(STATUS_TX_ROOM_BIT)) {
        const uint8_t *byte = unsent;
        unsent = unsent_end - byte > UART_TX_CHUNK ? byte + UART_TX_CHUNK : unsent_end;
        for (const uint8_t *end = unsent; byte != end; byte += 4) { /* frames are whole words */
            reg_write(REG_UART_TX, byte[0]);
            reg_write(REG_UART_TX, byte[1]);
            reg_write(REG_UART_TX, byte[2]);
            reg_write(REG_UART_TX, byte[3]);
        }
    }
    return unsent == unsent_end;
}

void link_wait_until_free(void) {
    while (!link_is_free()) {
    }
}

void link_send(const struct frame *frame) {
    link_wait_until_free();
    unsent = (const uint8_t *)frame;
    unsent_end = unsent + frame_size(frame);
    link_is_free();
}

void *link_begin_report(void) {
    link_wait_until_free();
    return report.payload;
}

void link_send_report(enum message_type type, size_t length) {
    report.version = PROTOCOL_VERSION;
    report.type = (uint8_t)type;
    report.sequence = report_number++;
    report.length = (uint16_t)length;
    frame_seal(&report);
    link_send(&report);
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
    return found == FRAME_FOUND ? &receiver.frame : NULL;
}

uint32_t link_skipped_bytes(void) {
    return receiver.skipped;
}
