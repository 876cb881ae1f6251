#include "sw/firmware/application/requests.h"

#include "sw/firmware/application/board.h"
#include "sw/firmware/application/planner.h"
#include "sw/firmware/application/row_timebase.h"
#include "sw/firmware/application/store.h"
#include "sw/firmware/application/stream.h"
#include "sw/firmware/drivers/build.h"
#include "sw/firmware/drivers/clock.h"
#include "sw/firmware/drivers/link.h"
#include "sw/firmware/realtime/burst.h"
#include "sw/firmware/realtime/reference.h"
#include "sw/firmware/realtime/sampling.h"

/* The latest reply, kept for a repeated request. */
static struct {
    uint8_t type; /* 0 if none is kept */
    uint16_t sequence, length;
    union {
        struct board_info info;
        struct trial trial;
        struct refusal refusal;
    } payload;
} reply;
static uint32_t answered_crc; /* with the reply's sequence number, it tells a repeated request */
static uint32_t asked_at;
static bool home_is_attended;

static bool refuse(struct refusal *refusal, enum refusal_reason reason) {
    *refusal = (struct refusal){.reason = reason};
    return false;
}

/* For a request that only reads, and so can be carried out again. */
static bool answer_at_length(const void *message, size_t size) {
    link_send(REPLY_DONE, reply.sequence, message, size);
    link_wait_until_free();
    reply.type = 0;
    return true;
}

RARE static bool list_settings(void) {
    struct frame frame;
    settings_pack(board_settings(), &frame);
    return answer_at_length(frame.payload, frame.length);
}

static bool describe(bool in_row_timebase) {
    board_describe(&reply.payload.info);
    if (in_row_timebase) {
        row_timebase_convert_info(&reply.payload.info);
    }
    reply.length = sizeof reply.payload.info;
    return true;
}

RARE static bool try_out(struct settings *wanted, bool with_burst, struct refusal *refusal) {
    struct plan plan;
    if (!board_check(wanted, &plan, refusal) ||
        (with_burst && !plan_allows_burst(&plan, wanted, refusal))) {
        return false;
    }
    reply.payload.trial = (struct trial){plan.tracker.period_ticks, plan.stride, 0};
    plan_sum_rows(&plan);
    reply.payload.trial.summed_stride = plan.stride;
    reply.length = sizeof reply.payload.trial;
    return true;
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

static void declare(int64_t position, enum message_type type) {
    home_is_attended = type == REQUEST_HOME_ATTENDED;
    if (type == REQUEST_PRESET) {
        reference_zero(position);
    } else {
        reference_home(position);
    }
}

static bool declare_position(const struct frame *request, struct refusal *refusal) {
    int64_t position;
    if (!frame_unpack(request, &position, sizeof position)) {
        return refuse(refusal, REFUSED_MALFORMED);
    }
    if (!sampling_is_running()) {
        return refuse(refusal, REFUSED_NOT_READY);
    }
    declare(position, request->type);
    return true;
}

/* The inputs `zero` and `home` are requests too. Each waits until sampling runs. */
static void serve_inputs(void) {
    uint32_t wanted = reg_read(REG_STATUS) & (1u << STATUS_ZERO_BIT | 1u << STATUS_HOME_BIT);
    if (wanted && sampling_is_running()) {
        declare(0, wanted & 1u << STATUS_HOME_BIT ? REQUEST_HOME : REQUEST_PRESET);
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

RARE static bool read_burst(const struct frame *request, struct refusal *refusal) {
    uint32_t first;
    struct burst_part part;
    if (!frame_unpack(request, &first, sizeof first) ||
        first > BURST_SAMPLES - BURST_PART_SAMPLES) {
        return refuse(refusal, REFUSED_MALFORMED);
    }
    burst_read(first, &part);
    return answer_at_length(&part, sizeof part);
}

static bool carry_out(const struct frame *request, struct refusal *refusal) {
    if (request->version != PROTOCOL_VERSION) {
        *refusal = (struct refusal){.reason = REFUSED_VERSION, .limit = PROTOCOL_VERSION};
        return false;
    }
    bool in_row_timebase = row_timebase_applies(
        request, (int32_t)board_settings()->value[SETTING_AUTO_RATE] && !stream_is_on());
    switch (request->type) {
    case REQUEST_INFO:
        return describe(in_row_timebase);
    case REQUEST_GET:
        return list_settings();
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
    case REQUEST_HOME_ATTENDED:
        return declare_position(request, refusal);
    case REQUEST_HOME_CANCEL:
        reference_cancel_home();
        return true;
    case REQUEST_BURST_ARM:
        return arm_burst(request, refusal);
    case REQUEST_BURST_READ:
        return read_burst(request, refusal);
    default:
        return refuse(refusal, REFUSED_UNKNOWN_REQUEST);
    }
}

static void make_reply(const struct frame *request) {
    reply.type = REPLY_DONE;
    reply.sequence = request->sequence;
    reply.length = 0;
    if (!carry_out(request, &reply.payload.refusal)) {
        reply.type = REPLY_REFUSED;
        reply.length = sizeof reply.payload.refusal;
    }
}

/* A killed client cannot cancel its home, which could then move the position at any time. */
static void watch_attendance(const struct frame *request) {
    bool has_left = request ? (uint16_t)(request->sequence - reply.sequence) > 1
                            : clock_has_passed(asked_at, 1000 * HOME_PATIENCE_MS);
    if (has_left) {
        home_is_attended = false;
        reference_cancel_home();
    }
}

void requests_poll(void) {
    serve_inputs();
    const struct frame *request = link_receive();
    if (home_is_attended) {
        watch_attendance(request);
    }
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
    if (reply.type != 0) {
        link_send(reply.type, reply.sequence, &reply.payload, reply.length);
    }
    asked_at = clock_now();
}
