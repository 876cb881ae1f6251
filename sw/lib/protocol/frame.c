#include "frame.h"

#include <string.h>

#include "crc32.h"

static uint32_t crc_of(const struct frame *frame) {
    return crc32_of_words((const uint32_t *)frame, (FRAME_HEADER_BYTES + frame->length) / 4u);
}

static bool header_is_plausible(const struct frame *frame) {
    return frame->sync == FRAME_SYNC && frame->length <= FRAME_MAX_PAYLOAD &&
           frame->length % 4 == 0;
}

void frame_seal(struct frame *frame) {
    frame->sync = FRAME_SYNC;
    frame->payload[frame->length / 4] = crc_of(frame);
}

size_t frame_size(const struct frame *frame) {
    return FRAME_OVERHEAD + (size_t)frame->length;
}

bool frame_is_intact(const struct frame *frame) {
    return header_is_plausible(frame) && frame->payload[frame->length / 4] == crc_of(frame);
}

bool frame_unpack(const struct frame *frame, void *message, size_t size) {
    if (frame->length < size) {
        return false;
    }
    memcpy(message, frame->payload, size);
    return true;
}

static void remove_bytes(struct frame_receiver *receiver, size_t count) {
    receiver->held -= count;
    for (size_t i = 0; i < receiver->held; i++) { /* memmove() would cost the firmware's RAM */
        receiver->bytes[i] = receiver->bytes[i + count];
    }
}

static void remove_delivered(struct frame_receiver *receiver) {
    if (receiver->delivered) {
        remove_bytes(receiver, receiver->delivered);
        receiver->delivered = 0;
    }
}

static void skip_to_next_sync(struct frame_receiver *receiver) {
    size_t count = 1;
    while (count < receiver->held && receiver->bytes[count] != (FRAME_SYNC & 0xFF)) {
        count++;
    }
    remove_bytes(receiver, count);
    receiver->skipped += (uint32_t)count;
}

size_t frame_receiver_add(struct frame_receiver *receiver, const uint8_t *bytes, size_t count) {
    remove_delivered(receiver);
    size_t room = sizeof receiver->bytes - receiver->held;
    size_t taken = count < room ? count : room;
    memcpy(receiver->bytes + receiver->held, bytes, taken);
    receiver->held += taken;
    return taken;
}

enum frame_search frame_receiver_search(struct frame_receiver *receiver) {
    remove_delivered(receiver);
    const struct frame *frame = frame_received(receiver);
    if (receiver->held < FRAME_HEADER_BYTES) {
        return FRAME_NEEDS_BYTES;
    }
    const bool fits = header_is_plausible(frame) && frame_size(frame) <= sizeof receiver->bytes;
    if (fits && receiver->held < frame_size(frame)) {
        return FRAME_NEEDS_BYTES;
    }
    if (!fits || !frame_is_intact(frame)) {
        skip_to_next_sync(receiver);
        return FRAME_SKIPPED;
    }
    receiver->delivered = frame_size(frame);
    return FRAME_FOUND;
}

void frame_receiver_expire(struct frame_receiver *receiver) {
    remove_delivered(receiver);
    if (receiver->held) {
        skip_to_next_sync(receiver);
    }
}
