#include "sw/firmware/realtime/mark_layout.h"

#include <stdlib.h>

enum {
    LEAST_INCREMENT = 16
};

static int32_t sections_of(const struct mark_layout *layout) {
    return layout->lines ? layout->lines / layout->increment : layout->increment / 2 - 1;
}

bool mark_layout_is_valid(const struct mark_layout *layout) {
    const int32_t increment = layout->increment;
    return increment >= LEAST_INCREMENT && increment % 2 == 0 && layout->lines % increment == 0 &&
           sections_of(layout) < increment / 2;
}

int32_t mark_layout_wrap(const struct mark_layout *layout, int32_t place) {
    if (layout->lines) {
        place %= layout->lines;
        place += place < 0 ? layout->lines : 0;
    }
    return place;
}

int32_t mark_layout_beyond(const struct mark_layout *layout, int32_t place) {
    int32_t beyond = mark_layout_wrap(layout, place);
    int32_t gap = layout->lines;
    if (layout->increment && beyond >= 0) {
        gap = layout->increment / 2 + beyond / layout->increment + 1;
        beyond %= layout->increment;
        if (beyond >= gap) {
            beyond -= gap;
            gap = layout->increment - gap;
        }
    }
    return beyond > gap / 2 ? beyond - gap : beyond;
}

/* The place of a mark that lies `gap` from its neighbour, or -1 if no neighbours are so far apart.
 * A long gap ends at a coded mark, and a short one begins there. */
static int32_t place_after(const struct mark_layout *layout, int32_t gap) {
    const int32_t excess = abs(gap) - layout->increment / 2;
    const int32_t section = abs(excess) - 1;
    if (section < 0 || section >= sections_of(layout)) {
        return -1;
    }
    const int32_t coded = section * (layout->increment + 1) + layout->increment / 2 + 1;
    return (excess > 0) == (gap > 0) ? coded : coded + gap;
}

/* A mark that is passed again counts once, so a reversal confirms nothing. */
static void push(struct mark_trail *trail, int32_t gap) {
    int32_t carried = 0;
    unsigned kept = 0;
    for (unsigned i = 0; i < trail->count; i++) {
        const int32_t mark = trail->marks[i] - gap;
        if (mark != 0) {
            trail->marks[kept++] = carried;
            carried = mark;
        }
    }
    if (kept < MARK_TRAIL_LENGTH) {
        trail->marks[kept++] = carried;
    }
    trail->count = kept;
}

/* Two gaps that agree rule out any one fault. But a false mark that stands in for a missing one
 * makes two such gaps as well, so after any sign of trouble it takes three. */
enum mark_reading mark_trail_add(struct mark_trail *trail, const struct mark_layout *layout,
                                 int32_t gap, bool is_suspect, int32_t *place) {
    push(trail, gap);
    if (trail->count == 1 || gap == 0) {
        return MARKS_SAY_NOTHING;
    }
    *place = place_after(layout, gap);
    if (*place < 0) {
        return MARKS_DISAGREE;
    }
    int32_t fitting[MARK_TRAIL_LENGTH];
    unsigned count = 0;
    unsigned gaps = 0;
    for (unsigned i = 0; i < trail->count; i++) {
        const int32_t mark = trail->marks[i];
        if (mark_layout_beyond(layout, *place + mark) == 0) {
            for (unsigned other = 0; other < count; other++) {
                gaps += abs(mark - fitting[other]) < layout->increment;
            }
            fitting[count++] = mark;
        }
    }
    const bool all_fit = count == trail->count;
    if (gaps >= (all_fit && !is_suspect ? 2 : 3)) {
        return MARKS_CONFIRM;
    }
    return all_fit ? MARKS_SUGGEST : MARKS_DISAGREE;
}
