#include "sw/firmware/realtime/rows.h"

#include <stdatomic.h>

enum {
    FRAMES = 5,
    SHORT_ROW_WORDS = ROW_BYTES_WITHOUT_CODES / 4,
    SHORT_FRAME_WORDS = (ROWS_FRAME_WORDS - 1) / SHORT_ROW_WORDS * SHORT_ROW_WORDS,
};

_Static_assert(offsetof(struct rows_frame, length) <= FRAME_MAX_PAYLOAD, "rows must fit a frame");

struct rows_room rows_room;

static struct rows_frame frames[FRAMES] __attribute__((section(".noinit")));
static struct rows_frame *open, *newest = frames, *oldest = frames;
static volatile uint32_t closed, released, dropped;
static struct rows_header header;
static uint32_t room_words; /* handed out at a time */
static struct rows_last last;
static volatile bool ended;
static struct rows_jump jump; /* for the next row */

static struct rows_frame *after(struct rows_frame *frame) {
    return frame == &frames[FRAMES - 1] ? frames : frame + 1;
}

static void hand_jump_to(struct rows_jump *place) {
    *place = jump;
    rows_forget_preset();
}

/* Rows that are not wanted go to one place that is never full. That spares the interrupt a test. */
void rows_pause(void) {
    static uint32_t discarded[ROW_WORDS];
    rows_close();
    rows_room = (struct rows_room){.next = discarded};
}

void rows_select(enum stream_mode mode, uint32_t stride, uint32_t period_ticks) {
    header = (struct rows_header){0, stride, period_ticks};
    if (mode != STREAM_OFF) {
        rows_room.row_words = mode == STREAM_ROWS         ? SHORT_ROW_WORDS
                              : mode == STREAM_PHASE_ROWS ? sizeof(struct phase_row) / 4
                                                          : ROW_WORDS;
        rows_room.end = rows_room.next;
        room_words = mode == STREAM_ROWS       ? SHORT_FRAME_WORDS
                     : mode == STREAM_RAW_ROWS ? ROWS_FRAME_WORDS
                                               : rows_room.row_words;
    }
}

bool rows_are_full(void) {
    return closed - released == FRAMES && rows_room.row_words != 0;
}

uint32_t rows_frames_waiting(void) {
    return closed - released;
}

bool rows_open(uint64_t sample) {
    if (rows_are_full()) {
        dropped++;
        return false;
    }
    open = newest;
    header.first_sample = sample;
    open->header = header;
    hand_jump_to(&open->jump);
    rows_room.next = open->words;
    rows_room.end = open->words + room_words;
    return true;
}

uint32_t *rows_unfinished(void) {
    return room_words == rows_room.row_words ? rows_room.next - room_words : NULL;
}

bool rows_make_room(void) {
    if (rows_room.next > open->words + (ROWS_FRAME_WORDS - room_words)) {
        return false;
    }
    rows_room.end += room_words;
    return true;
}

void rows_close(void) {
    if (open) {
        open->length = (uint32_t)((char *)rows_room.next - (char *)open);
        newest = after(open);
        open = NULL;
        rows_room.end = rows_room.next;
        closed++;
    }
}

void rows_preset(uint64_t distance) {
    rows_close();
    jump.happened = true;
    jump.distance += distance;
}

void rows_forget_preset(void) {
    jump.happened = false;
    jump.distance = 0;
}

void rows_drop(uint32_t count) {
    rows_close();
    dropped += rows_room.row_words != 0 ? count : 0;
}

uint32_t rows_dropped(void) {
    return dropped;
}

void rows_end(uint64_t sample, const struct subnyq_state *state, uint32_t flags,
              const struct subnyq_sample *measured) {
    rows_close();
    header.first_sample = sample;
    last.header = header;
    hand_jump_to(&last.jump);
    rows_fill(last.words, state, flags, measured);
    ended = true;
}

struct rows_frame *rows_oldest(void) {
    bool waits = closed != released;
    atomic_signal_fence(memory_order_acquire);
    return waits ? oldest : NULL;
}

void rows_release(void) {
    oldest = after(oldest);
    atomic_signal_fence(memory_order_release);
    released++;
}

struct rows_last *rows_take_last(void) {
    if (!ended || rows_oldest()) { /* in this order: no frame is queued after the end */
        return NULL;
    }
    ended = false;
    return &last;
}
