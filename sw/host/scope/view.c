#include "sw/host/scope/view.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sw/client/steps.h"
#include "sw/host/host_clock.h"

void view_init(struct view *view) {
    for (int i = 0; i < VIEW_SPANS; i++) {
        view->histories[i].span = pow(10, i - 1);
    }
}

const struct streamed_row *view_row(const struct view *view, size_t age) {
    return &view->recent[(view->rows - 1 - age) % VIEW_ROWS];
}

static double seconds_of(const struct view *view, const struct streamed_row *row,
                         uint64_t samples) {
    return (double)samples * row->period_ticks / view->info.clock_hz;
}

static double speed_of(const struct view *view, const struct streamed_row *row) {
    return (double)row->row.velocity / SUBNYQ_STEPS_PER_PERIOD / seconds_of(view, row, 1);
}

static void keep_peaks(struct view *view, const struct extremes *row) {
    for (int bit = 0; bit < FLAG_COUNT; bit++) {
        view->rows_flagged[bit] += row->flags >> bit & 1;
    }
    if (row->flags & FLAG_PRESET) {
        view->peaks.lowest = INT64_MAX; /* the old ones are on another scale */
        view->peaks.highest = INT64_MIN;
    }
    if (!(row->flags & FLAGS_UNTRUSTED)) {
        extremes_merge(&view->peaks, row);
    }
}

void view_add_row(struct view *view, const struct streamed_row *row) {
    const double longest_gap = 100; /* seconds: no plot shows more */
    const struct streamed_row *last = view_row(view, 0);
    if (row->sample <= last->sample || row->period_ticks != last->period_ticks ||
        row->flags & FLAG_PRESET) {
        view_break(view);
    }
    uint64_t samples = view->rows && row->sample > last->sample ? row->sample - last->sample : 0;
    uint32_t stride = row->stride > last->stride ? row->stride : last->stride;
    struct extremes extremes = {
        .rows = 1,
        .lowest = row->row.position,
        .highest = row->row.position,
        .slowest = speed_of(view, row),
        .fastest = speed_of(view, row),
        .least_margin = 1 - 2.0 * abs(row->row.residual) / SUBNYQ_STEPS_PER_PERIOD,
        .flags = row->flags,
        .follows_gap = !view->unbroken || samples > stride,
    };
    view->time += fmin(seconds_of(view, row, samples), longest_gap);
    view->recent[view->rows++ % VIEW_ROWS] = *row;
    view->unbroken += view->unbroken < VIEW_ROWS;
    view->row_at = host_clock();

    if (row->has_codes) {
        trail_add(&view->trail, point_of_codes(row->row.sin, row->row.cos));
    }
    for (int i = 0; i < VIEW_SPANS; i++) {
        history_add(&view->histories[i], view->time, &extremes);
    }
    keep_peaks(view, &extremes);
}

void view_break(struct view *view) {
    view->unbroken = 0;
}

void view_clear_peaks(struct view *view) {
    view->peaks = (struct extremes){0};
    memset(view->rows_flagged, 0, sizeof view->rows_flagged);
}

size_t view_even_rows(const struct view *view, size_t most) {
    const struct streamed_row *latest = view_row(view, 0);
    size_t count = 0;
    while (count < most && count < view->unbroken &&
           !(view_row(view, count)->row.flags & FLAGS_UNTRUSTED) &&
           view_row(view, count)->sample == latest->sample - count * latest->stride) {
        count++;
    }
    return count;
}

double view_speed(const struct view *view) {
    const struct streamed_row *latest = view_row(view, 0);
    size_t count =
        view_even_rows(view, 1 + (size_t)(0.01 / seconds_of(view, latest, latest->stride)));
    if (count < 2) {
        return speed_of(view, latest);
    }
    const struct streamed_row *first = view_row(view, count - 1);
    int64_t steps = steps_between(first->row.position, latest->row.position);
    return (double)steps / SUBNYQ_STEPS_PER_PERIOD /
           seconds_of(view, latest, latest->sample - first->sample);
}
