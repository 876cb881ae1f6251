#include "sw/firmware/application/store.h"

#include "registers.h"
#include "sw/firmware/drivers/flash.h"
#include "sw/lib/protocol/stored.h"

enum {
    COPIES = 2,
    SECTOR_BYTES = 4096,
    NO_COPY = -1
};

static uint32_t address_of(int copy) {
    return FLASH_SETTINGS_OFFSET + (uint32_t)copy * SECTOR_BYTES;
}

static bool read_copy(int copy, struct frame *frame) {
    flash_read(address_of(copy), frame, FRAME_HEADER_BYTES);
    if (frame->length > FRAME_MAX_PAYLOAD) {
        return false;
    }
    flash_read(address_of(copy), frame, frame_size(frame));
    return frame_is_intact(frame) && frame->type == STORE_TYPE;
}

/* Leaves the newest intact copy in `frame`, and returns its number. */
static int read_newest(struct frame *frame) {
    bool has_first = read_copy(0, frame);
    uint16_t first_save = frame->sequence;
    if (read_copy(1, frame) && (!has_first || (int16_t)(frame->sequence - first_save) >= 0)) {
        return 1;
    }
    return read_copy(0, frame) ? 0 : NO_COPY;
}

static bool is_blank(int copy) {
    uint32_t word;
    flash_read(address_of(copy), &word, sizeof word);
    return word == UINT32_MAX;
}

enum store_result store_load(struct settings *settings) {
    struct frame frame;
    struct refusal refusal;
    if (read_newest(&frame) == NO_COPY) {
        /* The first save ever writes copy 1 only once copy 0 is whole. */
        return is_blank(1) ? STORE_EMPTY : STORE_UNUSABLE;
    }
    return frame.version == STORE_VERSION &&
                   settings_unpack(settings, &frame, UNKNOWN_SETTINGS_SKIP, &refusal)
               ? STORE_LOADED
               : STORE_UNUSABLE;
}

bool store_save(const struct settings *settings, void (*meanwhile)(void)) {
    struct frame frame;
    int newest = read_newest(&frame);
    frame.sequence = newest == NO_COPY ? 0 : (uint16_t)(frame.sequence + 1);
    frame.version = STORE_VERSION;
    frame.type = STORE_TYPE;
    settings_pack(settings, &frame);
    frame_seal(&frame);

    int first = newest == 0 ? 1 : 0; /* the newest copy stays until another is whole */
    return flash_rewrite(address_of(first), &frame, frame_size(&frame), meanwhile) &&
           flash_rewrite(address_of(COPIES - 1 - first), &frame, frame_size(&frame), meanwhile);
}
