/* The queue of rows. The interrupt writes each row straight into the payload of a frame, and the
 * main loop sends it from there. */
#ifndef FIRMWARE_ROWS_H
#define FIRMWARE_ROWS_H

#include "sw/lib/protocol/protocol.h"
#include "sw/lib/subnyq.h"

enum {
    ROW_WORDS = sizeof(struct row) / 4,
    ROWS_FRAME_WORDS = 24 * ROW_WORDS,
};

/* Whether the position was redefined since the row before, and by how much. Without padding, it
 * fits beside a frame's length. */
struct __attribute__((packed, aligned(4))) rows_jump {
    uint64_t distance;
    uint32_t happened;
};

/* Its rows are evenly spaced, so a missing one ends it. So does a preset. */
struct rows_frame {
    struct rows_header header;
    uint32_t words[ROWS_FRAME_WORDS];
    uint32_t length;       /* of header and rows, in bytes */
    struct rows_jump jump; /* before the first row */
};

/* Private: the room in the open frame. */
extern struct rows_room {
    uint32_t *next, *end;
    uint32_t row_words;
} rows_room;

/* ---- With interrupts held ---- */

/* Closes the open frame, and discards the rows from here on. */
void rows_pause(void);

/* After a pause, makes the rows from here on of this kind. */
void rows_select(enum stream_mode mode, uint32_t stride, uint32_t period_ticks);

/* Begins a frame whose first row is this sample. If there is no room, the row counts as dropped. */
bool rows_open(uint64_t sample);

/* Queues the open frame, if there is one. */
void rows_close(void);

/* The position has been redefined, and so has moved by this distance. */
void rows_preset(uint64_t distance);

/* For a row that has none before it. */
void rows_forget_preset(void);

static inline bool rows_have_room(void) {
    return rows_room.next != rows_room.end;
}

/* Lays out a struct row, which need not be aligned to its 64 bits. */
static inline void rows_fill(uint32_t words[ROW_WORDS], const struct subnyq_state *state,
                             uint32_t flags, const struct subnyq_sample *measured) {
    typedef uint16_t __attribute__((may_alias)) half_word;
    typedef uint32_t __attribute__((may_alias)) whole_word;
    words[0] = (uint32_t)state->position;
    words[1] = (uint32_t)((uint64_t)state->position >> 32);
    words[2] = (uint32_t)state->velocity;
    words[3] = (uint32_t)state->acceleration;
    ((half_word *)words)[offsetof(struct row, flags) / 2] = (uint16_t)flags;
    ((half_word *)words)[offsetof(struct row, residual) / 2] = (uint16_t)state->residual;
    words[5] = ((const whole_word *)measured)[offsetof(struct subnyq_sample, sin) / 4];
}

/* There must be room. Codes that are not wanted lie under the next row. */
static inline void rows_add(const struct subnyq_state *state, uint32_t flags,
                            const struct subnyq_sample *measured) {
    uint32_t *words = rows_room.next;
    rows_room.next = words + rows_room.row_words;
    rows_fill(words, state, flags, measured);
}

/* Summed rows and phase rows get room for one at a time, so that other rows need no test for them.
 * When a row has used the room up, this gives it if it is of those kinds, or else NULL. */
uint32_t *rows_unfinished(void);

/* After that row is finished. Returns whether the frame has room for another. */
bool rows_make_room(void);

/* Counts rows that there was no time to make. */
void rows_drop(uint32_t count);

/* The last row of a counted run, which is never dropped. */
void rows_end(uint64_t sample, const struct subnyq_state *state, uint32_t flags,
              const struct subnyq_sample *measured);

/* ---- From anywhere ---- */

/* No frame is open, and none could be. */
bool rows_are_full(void);

/* With the one that is being sent. A link that is kept busy has no other. */
uint32_t rows_frames_waiting(void);
uint32_t rows_dropped(void);

/* ---- For the main loop ---- */

/* The oldest queued frame, or NULL. It is the caller's until rows_release(). */
struct rows_frame *rows_oldest(void);
void rows_release(void);

struct rows_last {
    struct rows_header header;
    uint32_t words[ROW_WORDS];
    struct rows_jump jump;
};

/* Gives the row of rows_end() once, after all frames before it have been released; or NULL. */
struct rows_last *rows_take_last(void);

#endif
