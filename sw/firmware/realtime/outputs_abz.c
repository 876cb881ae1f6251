#include "sw/firmware/realtime/outputs_abz.h"

#include <string.h>

#include "sw/firmware/drivers/build.h"
#include "sw/firmware/realtime/outputs_grid.h"

#define FRACTION(numerator, denominator) ((int64_t)(numerator) << 32 | (denominator))

enum {
    ON = 1 << ABZ_ON_BIT,
    HAS_INDEX = 1 << ABZ_HAS_INDEX_BIT,
    SHIFT = 1 << ABZ_SHIFT_BIT,
    GATED = 1 << ABZ_GATED_BIT,
    /* A longer count would reach from the next period's phase into a wide mark. */
    LONGEST_GATED_COUNT = SUBNYQ_STEPS_PER_PERIOD / 4,
};

static struct grid grid;
static uint32_t control;
static uint32_t control_settings; /* the spacing and the mark's polarity */
static uint64_t origin;           /* the position in the middle of count 0 */

/* Where Z is: in steps from the origin, and in counts modulo the revolution. */
static int64_t mark_distance;
static uint32_t mark_count;
static uint16_t gate_at;           /* the position, modulo a period, that has the mark's phase */
static volatile bool index_is_due; /* `mark_count` is not yet that of `mark_distance` */

bool abz_check(const struct settings *settings, struct refusal *refusal) {
    int64_t ratio = settings->value[SETTING_ABZ];
    int64_t edges = ratio >> 32;
    int64_t periods = ratio & UINT32_MAX;
    if (ratio == 0) {
        return true;
    }
    if (!build_has(BUILD_HAS_ABZ_BIT)) {
        return setting_refuse(refusal, REFUSED_NOT_BUILT, SETTING_ABZ, 0);
    }
    if (edges > GRID_LARGEST_TERM || periods > GRID_LARGEST_TERM) {
        *refusal = (struct refusal){REFUSED_MALFORMED, setting_id(SETTING_ABZ), 0};
        return false;
    }
    if (edges > periods * GRID_MOST_EDGES) {
        return setting_refuse(refusal, REFUSED_TOO_HIGH, SETTING_ABZ, FRACTION(GRID_MOST_EDGES, 1));
    }
    return periods <= edges * GRID_MOST_PERIODS ||
           setting_refuse(refusal, REFUSED_TOO_LOW, SETTING_ABZ, FRACTION(1, GRID_MOST_PERIODS));
}

static void write_control(uint32_t strobes) {
    reg_write(REG_ABZ_CONTROL, control | control_settings | strobes);
}

/* What the next SHIFT adds to two of the sums. `counts` is less than a revolution, if any. */
static void prepare_shift(uint32_t steps, uint32_t counts) {
    abz_write_words(ABZ_ROW_SHIFT + ABZ_SUM_OFFSET, steps, steps);
    abz_write_words(ABZ_ROW_SHIFT + ABZ_SUM_INDEX, counts ? counts - grid.revolution : 0, counts);
    abz_write_words(ABZ_ROW_SHIFT + ABZ_SUM_REMAINDER, 0, 0);
}

/* Counts differ by a step with the direction, so the bounds are that much wider than one. */
static void prepare_move(struct abz_move *move, uint32_t steps, uint16_t gate_position) {
    gate_at = gate_position;
    move->control = control | control_settings;
    move->gate[0] = gate_at + (grid.window + 1) / 2 - grid.whole / 2 - 1;
    move->gate[1] = move->gate[0] + grid.whole + 2;
    prepare_shift(-steps, 0);
}

static void write_counting_rows(void) {
    uint32_t words[ABZ_ROW_SHIFT] = {0};
    grid_counting_rows(&grid, words);
    for (uint32_t place = 0; place < ABZ_ROW_SHIFT; place += 2) {
        abz_write_words(place, words[place], words[place + ABZ_IF_NEGATIVE]);
    }
    reg_write(REG_ABZ_WINDOW, grid.window);
}

static void stop(void) {
    control = 0;
    write_control(0);
}

void abz_configure(const struct settings *settings, const struct subnyq_state *state) {
    struct grid wanted = grid_for(settings);
    bool changed = memcmp(&wanted, &grid, sizeof grid) != 0;
    uint32_t nanoseconds = (uint32_t)settings->value[SETTING_ABZ_SPACING];

    uint32_t held = interrupts_hold();
    control_settings = (nanoseconds * build_clock_mhz() - 1) / 1000 << ABZ_SPACING_LSB |
                       (uint32_t)settings->value[SETTING_MARK_POLARITY] << ABZ_MARK_LOW_BIT;
    write_control(0);
    if (changed) {
        stop();
        grid = wanted;
        if (grid.edges) {
            write_counting_rows();
        }
        abz_start(state->position);
    }
    interrupts_restore(held);
}

void abz_start(int64_t position) {
    stop();
    index_is_due = false;
    origin = (uint64_t)position;
    mark_count = 0;
    if (grid.edges) {
        control = ON;
        prepare_shift(-((uint32_t)origin + (grid.window + 1) / 2), 0);
        write_control(SHIFT);
    }
}

void abz_prepare_move(struct abz_move *move, uint64_t distance) {
    origin += distance;
    prepare_move(move, (uint32_t)distance, (uint16_t)(gate_at + distance));
}

void abz_restart_if_overrun(int64_t position) {
    if (reg_read(REG_OUTPUTS) & 1u << OUTPUTS_OVERRUN_BIT) {
        abz_start(position);
    }
}

void abz_gate(uint16_t position, bool is_timely, bool marks_repeat) {
    bool index_serves = marks_repeat && grid.revolution && control & HAS_INDEX;
    if (!(control & ON) || !is_timely || index_serves || grid.whole > LONGEST_GATED_COUNT) {
        control &= ~(uint32_t)GATED;
        write_control(0);
    } else if (!(control & GATED) || position != gate_at) {
        struct abz_move move;
        control |= GATED;
        prepare_move(&move, 0, position);
        abz_pause(&move);
        abz_resume(&move);
    }
}

void abz_note_mark(int64_t position) {
    int64_t distance = (int64_t)((uint64_t)position - origin);
    if (grid.edges && !(control & HAS_INDEX && distance == mark_distance)) {
        mark_distance = distance;
        index_is_due = true;
    }
}

/* The divisions take long, so the interrupt may run meanwhile, and may start the count afresh. */
void abz_place_index(void) {
    if (!index_is_due) {
        return;
    }
    uint32_t count = grid_count_at(&grid, mark_distance);
    uint32_t held = interrupts_hold();
    if (index_is_due) {
        index_is_due = false;
        control |= HAS_INDEX;
        prepare_shift(0, mark_count - count + (mark_count < count ? grid.revolution : 0));
        write_control(SHIFT);
        mark_count = count;
    }
    interrupts_restore(held);
}

bool abz_is_overspeed(void) {
    return (reg_read(REG_OUTPUTS) & 1u << OUTPUTS_OVERSPEED_BIT) != 0;
}
