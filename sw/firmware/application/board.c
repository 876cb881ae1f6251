#include "sw/firmware/application/board.h"

#include "sw/firmware/application/conditioning.h"
#include "sw/firmware/application/phase_table.h"
#include "sw/firmware/application/planner.h"
#include "sw/firmware/application/store.h"
#include "sw/firmware/application/stream.h"
#include "sw/firmware/drivers/build.h"
#include "sw/firmware/drivers/clock.h"
#include "sw/firmware/drivers/indicators.h"
#include "sw/firmware/drivers/link.h"
#include "sw/firmware/realtime/axis.h"
#include "sw/firmware/realtime/outputs.h"
#include "sw/firmware/realtime/outputs_abz.h"
#include "sw/firmware/realtime/pulses.h"
#include "sw/firmware/realtime/reference.h"
#include "sw/firmware/realtime/rows.h"
#include "sw/firmware/realtime/sampling.h"
#include "sw/lib/protocol/flags.h"
#include "sw/lib/signal/phase_error.h"

static struct settings settings;
static struct plan plan;
static enum store_result stored;
static bool awaiting_adc; /* sampling is to start by itself once the ADC is ready */

static bool same_tracking(const struct plan *a, const struct plan *b) {
    return a->tracker.order == b->tracker.order &&
           a->tracker.witness_every == b->tracker.witness_every &&
           a->tracker.period_ticks == b->tracker.period_ticks &&
           a->timing.max_speed == b->timing.max_speed &&
           a->timing.max_acceleration == b->timing.max_acceleration;
}

bool board_check(struct settings *wanted, struct plan *next, struct refusal *refusal) {
    if (wanted->value[SETTING_PITCH] && (int32_t)wanted->value[SETTING_LINES]) {
        setting_refuse(refusal, REFUSED_TOO_HIGH,
                       (int32_t)settings.value[SETTING_LINES] ? SETTING_PITCH : SETTING_LINES, 0);
        return false;
    }
    return plan_make(next, wanted, refusal) && conditioning_check(wanted, refusal) &&
           phase_error_check(wanted, refusal) && reference_check(wanted, refusal) &&
           outputs_check(wanted, next, refusal);
}

bool board_configure(struct settings *wanted, struct refusal *refusal) {
    struct plan next;
    if (!board_check(wanted, &next, refusal)) {
        return false;
    }
    bool interrupts_track = sampling_is_running() && (!same_tracking(&plan, &next) ||
                                                      (int32_t)wanted->value[SETTING_REVERSE] !=
                                                          (int32_t)settings.value[SETTING_REVERSE]);
    bool repaces = !sampling_is_running() || next.batch != plan.batch ||
                   next.stride != plan.stride || next.feeds_outputs != plan.feeds_outputs ||
                   next.fault_delay != plan.fault_delay;
    if (interrupts_track) {
        sampling_stop();
    }
    settings = *wanted;
    plan = next;
    conditioning_configure(&settings);
    phase_table_configure(&settings);
    reference_configure(&settings, plan.feeds_outputs);
    outputs_configure(&settings, &plan, &axis.tracker.state);
    axis_set_fault_delay(plan.fault_delay);
    if (interrupts_track || repaces) {
        stream_replan(&plan);
    }
    if (interrupts_track) {
        conditioning_start();
        sampling_resume(stream_plan());
    }
    return true;
}

void board_stop(void) {
    awaiting_adc = false;
    sampling_stop();
    stream_replan(&plan);
}

bool board_start(const struct start_request *request) {
    if (!status_has(STATUS_ADC_READY_BIT)) {
        return false;
    }
    board_stop();
    phase_table_settle();
    conditioning_start();
    uint32_t held = interrupts_hold();
    sampling_start(stream_plan(), request);
    reference_take_first_sample();
    interrupts_restore(held);
    return true;
}

static void start_unasked(void) {
    uint32_t held = interrupts_hold(); /* no sample may pass as trusted before the flags are up */
    if (board_start(&(struct start_request){0})) {
        if (status_has(STATUS_RESTARTED_BIT)) {
            axis_raise(SUBNYQ_LOST | FLAG_RESTARTED);
        }
        if (stored == STORE_UNUSABLE) {
            axis_raise(SUBNYQ_LOST);
        }
    }
    interrupts_restore(held);
}

void board_power_up(void) {
    struct settings wanted;
    struct refusal refusal;
    sampling_stop();
    settings_set_defaults(&wanted);
    stored = store_load(&wanted);
    if (stored == STORE_UNUSABLE || !board_configure(&wanted, &refusal)) {
        stored = STORE_UNUSABLE;
        settings_set_defaults(&wanted);
        board_configure(&wanted, &refusal);
    }
    while (!status_has(STATUS_ADC_READY_BIT) && !status_has(STATUS_ADC_FAULT_BIT)) {
        clock_feed_watchdog();
    }
    awaiting_adc = true;
    start_unasked();

    struct board_info info;
    board_describe(&info);
    link_report(REPORT_HELLO, &info, sizeof info);
}

/* Flags A/B's overspeed, and keeps Z on the reference mark. */
static void poll_quadrature(void) {
    uint32_t overspeed = abz_is_overspeed() ? FLAG_OVERSPEED : 0;
    if (overspeed != (axis.standing_flags & FLAG_OVERSPEED)) {
        axis_stand(FLAG_OVERSPEED, overspeed);
    }
    if (!plan.feeds_outputs) {
        return;
    }
    int64_t mark;
    uint32_t held = interrupts_hold();
    if (reference_mark(&mark)) {
        abz_note_mark(mark);
    }
    if (axis_is_measuring()) {
        const struct subnyq_state *state = &axis.tracker.state;
        abz_gate((uint16_t)((uint16_t)state->position - axis_phase() + pulses_mark_phase()),
                 pulses_are_timely((int32_t)state->velocity), reference_mark_repeats());
    }
    interrupts_restore(held);
    abz_place_index();
}

void board_poll(void) {
    /* An overflow that stays means that the interrupt is dead, which a restart must mend. */
    if (!(reg_read(REG_FIFO_HEAD) & FIFO_OVERFLOW)) {
        clock_feed_watchdog();
    }
    if (awaiting_adc) {
        start_unasked();
    }
    indicators_poll();
    edges_poll();
    stream_poll();
    poll_quadrature();
    reference_poll();
    conditioning_poll();
    phase_table_poll();
    sampling_poll();
}

const struct settings *board_settings(void) {
    conditioning_export(&settings);
    return &settings;
}

const struct plan *board_plan(void) {
    return &plan;
}

static uint32_t state_bits(void) {
    uint32_t reference = reference_state();
    return (sampling_is_running() ? reference | BOARD_SAMPLING
                                  : reference & ~(uint32_t)BOARD_REFERENCED) |
           (status_has(STATUS_ADC_READY_BIT) ? BOARD_ADC_READY : 0u) |
           (status_has(STATUS_ADC_FAULT_BIT) ? BOARD_ADC_FAULT : 0u) |
           (phase_table_is_changing() ? BOARD_ADJUSTING : 0u) |
           (stored == STORE_LOADED ? BOARD_SETTINGS_LOADED : 0u) |
           (stored == STORE_UNUSABLE ? BOARD_SETTINGS_REFUSED : 0u) |
           (build_has(BUILD_HAS_ABZ_BIT) ? BOARD_HAS_ABZ : 0u) |
           (build_has(BUILD_HAS_SERIAL_BIT) ? BOARD_HAS_SERIAL : 0u);
}

void board_describe(struct board_info *info) {
    uint32_t state = state_bits(); /* first, so that the position is not older than the homing */
    struct axis_snapshot now = axis_snapshot();
    bool has_samples = state & BOARD_SAMPLING && now.samples >= CONDITIONING_AMPLITUDE_SAMPLES;
    info->clock_hz = build_clock_mhz() * 1000000;
    info->adc_bits = build_adc_bits();
    info->state = state;
    info->flags = now.flags;
    info->period_ticks = plan.tracker.period_ticks;
    info->witness_every = plan.tracker.witness_every;
    info->batch = plan.batch;
    info->stride = stream_stride(&plan);
    info->skipped_bytes = link_skipped_bytes();
    info->dropped_rows = rows_dropped();
    info->stack_bytes = stack_high_water();
    info->marks = pulses_counts().marks;
    info->bad_marks = pulses_counts().bad_marks;
    info->samples = now.samples;
    info->position = now.position;
    info->amplitude = has_samples ? conditioning_amplitude() : 0;
    info->presets = now.presets;
    conditioning_measured(info->measured);
}
