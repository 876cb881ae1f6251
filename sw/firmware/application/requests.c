#include "sw/firmware/application/requests.h"

#include <hardware.h>
#include <string.h>

#include "sw/firmware/application/board.h"
#include "sw/firmware/application/planner.h"
#include "sw/firmware/application/row_timebase.h"
#include "sw/firmware/application/store.h"
#include "sw/firmware/application/stream.h"
#include "sw/firmware/drivers/build.h"
#include "sw/firmware/drivers/link.h"
#include "sw/firmware/realtime/axis.h"
#include "sw/firmware/realtime/burst.h"
#include "sw/firmware/realtime/reference.h"
#include "sw/firmware/realtime/sampling.h"

static struct frame reply;
static uint32_t answered_crc; /* with the reply's sequence number, it tells a repeated request */

static bool refuse(struct refusal *refusal, enum refusal_reason reason) {
    *refusal = (struct refusal){.reason = reason};
    return false;
}

static bool answer(const void *message, uint16_t size) {
    memcpy(reply.payload, message, size);
    reply.length = size;
    return true;
}

static bool describe(bool in_row_timebase) {
    struct board_info info;
    board_describe(&info);
    if (in_row_timebase) {
        row_timebase_convert_info(&info);
    }
    return answer(&info, sizeof info);
}

static bool try_out(struct settings *wanted, bool with_burst, struct refusal *refusal) {
    struct plan plan;
    if (!board_check(wanted, &plan, refusal) ||
        (with_burst && !plan_allows_burst(&plan, wanted, refusal))) {
        return false;
    }
    struct trial trial = {plan.tracker.period_ticks, plan.stride, 0};
    plan_sum_rows(&plan);
    trial.summed_stride = plan.stride;
    return answer(&trial, sizeof trial);
}

static bool set(const struct frame *request, struct refusal *refusal) {
    struct settings wanted = *board_settings();
    return settings_unpack(&wanted, request, UNKNOWN_SETTINGS_REFUSE, refusal) &&
           (request->type == REQUEST_SET
                ? board_configure(&wanted, refusal)
                : try_out(&wanted, request->type == REQUEST_TRY_BURST, refusal));
}

static bool start(const struct frame *request, struct refusal *refusal) {
    struct start_request run;
    if (!frame_unpack(request, &run, sizeof run)) {
        return refuse(refusal, REFUSED_MALFORMED);
    }
    return board_start(&run) || refuse(refusal, REFUSED_NOT_READY);
}

static bool select_stream(const struct frame *request, bool in_row_timebase,
                          struct refusal *refusal) {
    struct stream_request stream;
    if (!frame_unpack(request, &stream, sizeof stream) || stream.mode > STREAM_PHASE_ROWS ||
        stream.min_stride > STREAM_MAX_STRIDE) {
        return refuse(refusal, REFUSED_MALFORMED);
    }
    stream_select(&stream, board_plan());
    if (in_row_timebase) {
        stream_use_row_timebase();
    }
    return true;
}

static void declare(int64_t position, bool at_mark) {
    if (at_mark) {
        reference_home(position);
        return;
    }
    uint32_t held = interrupts_hold();
    reference_preset(axis_snapshot().position, position);
    axis_preset(position);
    interrupts_restore(held);
}

static bool declare_position(const struct frame *request, struct refusal *refusal) {
    int64_t position;
    if (!frame_unpack(request, &position, sizeof position)) {
        return refuse(refusal, REFUSED_MALFORMED);
    }
    if (!sampling_is_running()) {
        return refuse(refusal, REFUSED_NOT_READY);
    }
    declare(position, request->type == REQUEST_HOME);
    return true;
}

/* The inputs `zero` and `home` are requests too. Each waits until sampling runs. */
static void serve_inputs(void) {
    uint32_t wanted = reg_read(REG_STATUS) & (1u << STATUS_ZERO_BIT | 1u << STATUS_HOME_BIT);
    if (wanted && sampling_is_running()) {
        declare(0, wanted & 1u << STATUS_HOME_BIT);
        reg_write(REG_SERVED, wanted);
    }
}

static bool arm_burst(const struct frame *request, struct refusal *refusal) {
    struct burst_request burst;
    if (!frame_unpack(request, &burst, sizeof burst) || burst.trigger > BURST_CANCEL ||
        burst.before >= BURST_SAMPLES || burst.speed < 0) {
        return refuse(refusal, REFUSED_MALFORMED);
    }
    if (burst.trigger != BURST_CANCEL) {
        if (build_has(BUILD_NO_BURST_BIT)) {
            return refuse(refusal, REFUSED_NOT_BUILT);
        }
        if (!sampling_is_running()) {
            return refuse(refusal, REFUSED_NOT_READY);
        }
        if (!plan_allows_burst(board_plan(), board_settings(), refusal)) {
            return false;
        }
    }
    burst_arm(&burst);
    return true;
}

static bool read_burst(const struct frame *request, struct refusal *refusal) {
    uint32_t first;
    struct burst_part part;
    if (!frame_unpack(request, &first, sizeof first) ||
        first > BURST_SAMPLES - BURST_PART_SAMPLES) {
        return refuse(refusal, REFUSED_MALFORMED);
    }
    burst_read(first, &part);
    return answer(&part, sizeof part);
}

static bool carry_out(const struct frame *request, struct refusal *refusal) {
    if (request->version != PROTOCOL_VERSION) {
        *refusal = (struct refusal){.reason = REFUSED_VERSION, .limit = PROTOCOL_VERSION};
        return false;
    }
    bool in_row_timebase = row_timebase_applies(
        request, board_settings()->value[SETTING_AUTO_RATE] && !stream_is_on());
    switch (request->type) {
    case REQUEST_INFO:
        return describe(in_row_timebase);
    case REQUEST_GET:
        settings_pack(board_settings(), &reply);
        return true;
    case REQUEST_SET:
    case REQUEST_TRY:
    case REQUEST_TRY_BURST:
        return set(request, refusal);
    case REQUEST_SAVE:
        return store_save(board_settings(), board_poll) || refuse(refusal, REFUSED_FLASH);
    case REQUEST_STOP:
        board_stop();
        return true;
    case REQUEST_START:
        return start(request, refusal);
    case REQUEST_STREAM:
        return select_stream(request, in_row_timebase, refusal);
    case REQUEST_PRESET:
    case REQUEST_HOME:
        return declare_position(request, refusal);
    case REQUEST_BURST_ARM:
        return arm_burst(request, refusal);
    case REQUEST_BURST_READ:
        return read_burst(request, refusal);
    default:
        return refuse(refusal, REFUSED_UNKNOWN_REQUEST);
    }
}

static void make_reply(const struct frame *request) {
    struct refusal refusal;
    reply.type = REPLY_DONE;
    reply.sequence = request->sequence;
    reply.length = 0;
    if (!carry_out(request, &refusal)) {
        reply.type = REPLY_REFUSED;
        answer(&refusal, sizeof refusal);
    }
}

void requests_poll(void) {
    serve_inputs();
    const struct frame *request = link_receive();
    /* A line that echoes would otherwise have the board answer its own frames for ever. */
    if (request == NULL || request->type >= REPLY_DONE) {
        return;
    }
    link_wait_until_free(); /* the last reply may still be going out */
    uint32_t crc = request->payload[request->length / 4];
    bool repeated = reply.type != 0 && request->sequence == reply.sequence && crc == answered_crc;
    if (!repeated || request->type == REQUEST_INFO) {
        answered_crc = crc;
        make_reply(request);
    }
    link_send(reply.type, reply.sequence, reply.payload, reply.length);
}
