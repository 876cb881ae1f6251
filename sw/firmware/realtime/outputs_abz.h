/* Sets up the A/B/Z output, whose counting is all in the gateware. */
#ifndef FIRMWARE_OUTPUTS_ABZ_H
#define FIRMWARE_OUTPUTS_ABZ_H

#include <hardware.h>

#include "sw/lib/protocol/settings.h"
#include "sw/lib/subnyq.h"

/* For the main loop. A new ratio, hysteresis or revolution starts the count afresh. */
bool abz_check(const struct settings *settings, struct refusal *refusal);
/* `state` is the tracker's own, and is read with interrupts held. */
void abz_configure(const struct settings *settings, const struct subnyq_state *state);

bool abz_is_overspeed(void);

/* Moves Z to the mark that was noted last. */
void abz_place_index(void);

/* The rest is for when interrupts are held. Notes where the reference mark is. */
void abz_note_mark(int64_t position);

/* Lets the mark input make Z where the position, modulo a period, has this value; unless the input
 * is not timely, or the marks repeat with the revolution and Z already does so too. */
void abz_gate(uint16_t position, bool is_timely, bool marks_repeat);

/* Makes `position` the middle of the present count. */
void abz_start(int64_t position);

/* Between abz_pause() and abz_resume() the curve may be moved, and no edge comes of it. The pause
 * must be short, so all is worked out before it. */
struct abz_move {
    uint32_t control, gate[2];
};

void abz_prepare_move(struct abz_move *move, uint64_t distance);

static inline void abz_write_words(uint32_t place, uint32_t word, uint32_t word_if_negative) {
    reg_write(REG_ABZ_TABLE_PLACE, place);
    reg_write(REG_ABZ_TABLE_WORD, word);
    reg_write(REG_ABZ_TABLE_PLACE, place + ABZ_IF_NEGATIVE);
    reg_write(REG_ABZ_TABLE_WORD, word_if_negative);
}

static inline void abz_pause(const struct abz_move *move) {
    reg_write(REG_ABZ_CONTROL, move->control | 1u << ABZ_PAUSE_BIT);
    abz_write_words(ABZ_ROW_GATE, move->gate[0], move->gate[1]);
}

static inline void abz_resume(const struct abz_move *move) {
    reg_write(REG_ABZ_CONTROL, move->control | 1u << ABZ_SHIFT_BIT);
}

/* After a move to `position`: a counter that had given up starts afresh there. */
void abz_restart_if_overrun(int64_t position);

#endif
