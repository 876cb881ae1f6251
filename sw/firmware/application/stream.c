#include "sw/firmware/application/stream.h"

#include <hardware.h>

#include "sw/firmware/application/planner.h"
#include "sw/firmware/application/row_timebase.h"
#include "sw/firmware/drivers/clock.h"
#include "sw/firmware/drivers/link.h"
#include "sw/firmware/realtime/latches.h"
#include "sw/firmware/realtime/rows.h"
#include "sw/firmware/realtime/sampling.h"

enum {
    LONGEST_WAIT_US = 10000 /* of a row, for its frame to fill */
};

static const uint8_t REPORTS[] = {[STREAM_ROWS] = REPORT_ROWS,
                                  [STREAM_RAW_ROWS] = REPORT_RAW_ROWS,
                                  [STREAM_SUMMED_ROWS] = REPORT_SUMMED_ROWS,
                                  [STREAM_PHASE_ROWS] = REPORT_PHASE_ROWS};

static struct stream_request selected;
static struct plan paced;
static bool in_row_timebase;
static bool sending; /* the link has the oldest frame */
static uint32_t sent_at;

static void send_jump(const struct rows_jump *jump) {
    if (jump->happened) {
        link_report(REPORT_PRESET, &jump->distance, sizeof jump->distance);
    }
}

/* The link must be free. Returns false if there was nothing to send. */
static bool send_rows(void) {
    if (sending) {
        rows_release();
    }
    struct rows_frame *frame = rows_oldest();
    sending = frame != NULL;
    if (frame) {
        send_jump(&frame->jump);
        if (in_row_timebase) {
            row_timebase_convert_rows(&frame->header, frame->words,
                                      frame->length - sizeof frame->header);
        }
        link_report(REPORTS[selected.mode], frame, frame->length);
        sent_at = clock_now();
        return true;
    }
    struct rows_last *last = rows_take_last();
    if (last) {
        send_jump(&last->jump);
        if (in_row_timebase) {
            row_timebase_convert_rows(&last->header, last->words, sizeof last->words);
        }
        link_report(REPORT_END, last, offsetof(struct rows_last, jump));
    }
    return last != NULL;
}

void stream_poll(void) {
    if (!sending && clock_has_passed(sent_at, LONGEST_WAIT_US)) {
        uint32_t held = interrupts_hold();
        rows_close();
        interrupts_restore(held);
    }
    /* This ends, since the link fills far faster than it empties. */
    while (link_is_free()) {
        struct latch latch;
        if (!in_row_timebase && latches_take(&latch)) {
            link_report(REPORT_LATCH, &latch, sizeof latch);
        } else if (!send_rows()) {
            break;
        }
    }
}

bool stream_is_on(void) {
    return selected.mode != STREAM_OFF;
}

uint32_t stream_stride(const struct plan *plan) {
    return selected.min_stride > plan->stride ? selected.min_stride : plan->stride;
}

void stream_select(const struct stream_request *request, const struct plan *plan) {
    uint32_t held = interrupts_hold();
    rows_pause();
    interrupts_restore(held);
    do {
        link_wait_until_free();
    } while (send_rows());

    paced = *plan;
    paced.copies_phases &= request->mode == STREAM_PHASE_ROWS;
    if (request->mode == STREAM_SUMMED_ROWS) {
        plan_sum_rows(&paced);
    }
    held = interrupts_hold();
    if (!stream_is_on()) {
        rows_forget_preset();
    }
    selected = *request;
    if (selected.mode == STREAM_PHASE_ROWS && !paced.copies_phases) {
        selected.mode = STREAM_ROWS;
    }
    in_row_timebase = false;
    sampling_pace(&paced, stream_stride(&paced));
    rows_select(selected.mode, stream_stride(&paced), plan->tracker.period_ticks);
    interrupts_restore(held);
}

const struct plan *stream_plan(void) {
    return &paced;
}

void stream_use_row_timebase(void) {
    in_row_timebase = true;
}

void stream_replan(const struct plan *plan) {
    stream_select(&selected, plan);
}
