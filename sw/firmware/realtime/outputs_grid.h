/* Where the counts of A/B lie: the arithmetic of an exact ratio, with no hardware in it. */
#ifndef FIRMWARE_OUTPUTS_GRID_H
#define FIRMWARE_OUTPUTS_GRID_H

#include "registers.h"
#include "sw/lib/protocol/settings.h"

/* The limits within which nothing overflows, here or in the gateware. */
enum {
    GRID_MOST_EDGES = 16384,  /* in a period */
    GRID_MOST_PERIODS = 4096, /* to an edge */
    GRID_LARGEST_TERM = (1 << 23) - 1,
};

struct grid {
    uint32_t edges, periods; /* the ratio; 0 when A/B is off */
    uint32_t whole;          /* steps in a count, rounded down */
    uint32_t window;         /* for REG_ABZ_WINDOW */
    uint32_t revolution;     /* in counts; 0 unless that is a whole number */
};

struct grid grid_for(const struct settings *settings);

/* The gateware's table, up to the row ABZ_ROW_SHIFT. */
void grid_counting_rows(const struct grid *grid, uint32_t words[ABZ_ROW_SHIFT]);

/* The count nearest to `distance` steps from the middle of count 0, modulo a revolution or 2^32. */
uint32_t grid_count_at(const struct grid *grid, int64_t distance);

#endif
