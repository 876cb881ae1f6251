#include "sw/client/client.h"

#include <math.h>
#include <string.h>

#include "sw/client/phase_row.h"
#include "sw/client/steps.h"
#include "sw/lib/protocol/flags.h"

enum {
    ATTEMPTS = 10,
    SAVE_PATIENCE = 6, /* times the usual, since erasing flash is slow */
    QUIET_PARTS = 20,  /* a pause of this part of the patience ends an unfinished frame */
};

void client_init(struct client *client, struct transport transport, double patience_s) {
    *client = (struct client){.transport = transport, .patience_s = patience_s};
}

double client_now(const struct client *client) {
    return client->transport.now(client->transport.self);
}

static bool malformed(const struct frame *frame, struct error *error) {
    return fail(error, "the board sent a malformed message of type 0x%02X", frame->type);
}

static bool take_info(struct client *client, const struct frame *frame, struct error *error) {
    struct board_info info = {0};
    size_t bytes = frame->length < sizeof info ? frame->length : sizeof info;
    frame_unpack(frame, &info, bytes);
    if (bytes < offsetof(struct board_info, measured) || !info.clock_hz || !info.period_ticks) {
        return malformed(frame, error);
    }
    client->info = info;
    client->info_bytes = bytes;
    return true;
}

static bool take_row(struct client *client, struct streamed_row *next, struct error *error) {
    const struct streamed_row *latest = &client->latest;
    next->follows_loss = client->lost_frames > client->lost_frames_at_row;
    client->lost_frames_at_row = client->lost_frames;
    next->flags = next->row.flags | client->next_flags;
    next->jump = client->next_jump;
    client->next_jump = client->next_flags = 0;
    if (client->has_row && next->sample == latest->sample && client->ended) {
        return true;
    }
    uint64_t distance = next->sample - latest->sample;
    if (client->has_row && distance - 1 < INT64_MAX) {
        client->lost_rows +=
            (distance - 1) / (next->stride > latest->stride ? next->stride : latest->stride);
    }
    client->latest = *next;
    client->has_row = true;
    return !client->listener.row || client->listener.row(client->listener.self, next, error);
}

/* Hands out a row for each of its samples. `last` has the place of the phase row itself. */
static bool take_phase_row(struct client *client, const struct frame *frame, size_t offset,
                           const struct streamed_row *last, struct error *error) {
    struct phase_row packed;
    struct row rows[PHASE_ROW_SAMPLES];
    memcpy(&packed, (const uint8_t *)frame->payload + offset, sizeof packed);
    if (packed.count > PHASE_ROW_SAMPLES) {
        return malformed(frame, error);
    }
    const size_t count = phase_row_unpack(&packed, client->next_jump, rows);
    const uint64_t first = last->sample - (count - 1);
    if (client->has_row && client->latest.sample == first - 1) {
        rows[0].acceleration = (int32_t)((int64_t)rows[0].velocity - client->latest.row.velocity);
    }
    for (size_t i = 0; i < count; i++) {
        struct streamed_row next = {
            .sample = first + i, .stride = 1, .period_ticks = last->period_ticks, .row = rows[i]};
        if (!take_row(client, &next, error)) {
            return false;
        }
    }
    return true;
}

static bool take_rows(struct client *client, const struct frame *frame, struct error *error) {
    size_t row_bytes = frame->type == REPORT_ROWS         ? ROW_BYTES_WITHOUT_CODES
                       : frame->type == REPORT_PHASE_ROWS ? sizeof(struct phase_row)
                                                          : sizeof(struct row);
    struct rows_header header;
    if (!frame_unpack(frame, &header, sizeof header) || !header.stride || !header.period_ticks ||
        (frame->length - sizeof header) % row_bytes != 0) {
        return malformed(frame, error);
    }
    client->ended |= frame->type == REPORT_END;
    struct streamed_row next = {.sample = header.first_sample,
                                .stride = header.stride,
                                .period_ticks = header.period_ticks,
                                .has_codes = frame->type == REPORT_RAW_ROWS ||
                                             frame->type == REPORT_SUMMED_ROWS};
    for (size_t offset = sizeof header; offset < frame->length; offset += row_bytes) {
        memcpy(&next.row, (const uint8_t *)frame->payload + offset,
               row_bytes < sizeof next.row ? row_bytes : sizeof next.row);
        if (frame->type == REPORT_SUMMED_ROWS) {
            next.sum = next.row.acceleration;
            next.has_sum = next.sum != ROW_NO_SUM;
            next.row.acceleration = 0;
        }
        if (frame->type == REPORT_PHASE_ROWS ? !take_phase_row(client, frame, offset, &next, error)
                                             : !take_row(client, &next, error)) {
            return false;
        }
        next.sample += header.stride;
    }
    return true;
}

static bool take_report(struct client *client, const struct frame *frame, struct error *error) {
    if (client->has_report && frame->type != REPORT_HELLO) {
        client->lost_frames += (uint16_t)(frame->sequence - client->next_report);
    }
    client->has_report = true;
    client->next_report = (uint16_t)(frame->sequence + 1);
    if (frame->version != PROTOCOL_VERSION) {
        return true;
    }
    struct latch latch;
    switch (frame->type) {
    case REPORT_HELLO:
        client->hellos++;
        client->has_row = false;
        return take_info(client, frame, error);
    case REPORT_ROWS:
    case REPORT_RAW_ROWS:
    case REPORT_SUMMED_ROWS:
    case REPORT_PHASE_ROWS:
    case REPORT_END:
        return take_rows(client, frame, error);
    case REPORT_PRESET:
        client->next_flags = FLAG_PRESET;
        return frame_unpack(frame, &client->next_jump, sizeof client->next_jump) ||
               malformed(frame, error);
    case REPORT_LATCH:
        if (!frame_unpack(frame, &latch, sizeof latch)) {
            return malformed(frame, error);
        }
        return !client->listener.latch ||
               client->listener.latch(client->listener.self, &latch, error);
    default:
        return true; /* from a later release */
    }
}

static bool take_frame(struct client *client, const struct frame *frame, struct error *error) {
    if (frame->type >= REPORT_HELLO) {
        return take_report(client, frame, error);
    }
    if (client->pending && frame->sequence == client->sequence &&
        (frame->type == REPLY_DONE || frame->type == REPLY_REFUSED)) {
        client->reply = *frame;
        client->pending = false;
    } else if (client->overhears && frame->sequence == client->overheard) {
        client->overhears = false;
        return frame->type != REPLY_DONE || take_info(client, frame, error);
    }
    return true;
}

/* Searches the bytes that have come so far. */
static bool find_frame(struct client *client) {
    for (;;) {
        enum frame_search result = frame_receiver_search(&client->receiver);
        if (result == FRAME_FOUND) {
            return true;
        }
        if (result == FRAME_NEEDS_BYTES) {
            if (client->unread == client->unread_end) {
                return false;
            }
            client->unread += frame_receiver_add(&client->receiver, client->input + client->unread,
                                                 client->unread_end - client->unread);
        }
    }
}

bool client_poll(struct client *client, double timeout_s, struct error *error) {
    const struct transport *link = &client->transport;
    double deadline = client_now(client) + timeout_s;
    double quiet_s = client->patience_s / QUIET_PARTS;
    bool waited = false;
    while (!find_frame(client)) {
        double now = client_now(client);
        bool silent = waited && client->unread_end == 0;
        if (silent && client->receiver.held && now - client->heard_at >= quiet_s) {
            frame_receiver_expire(&client->receiver);
            continue;
        }
        if (silent || (waited && now >= deadline)) {
            return true;
        }
        client->unread = client->unread_end = 0;
        if (!link->receive(link->self, client->input, sizeof client->input, &client->unread_end,
                           fmax(0, fmin(deadline - now, quiet_s)), error)) {
            return false;
        }
        client->heard_at = client->unread_end ? client_now(client) : client->heard_at;
        waited = true;
    }
    return take_frame(client, frame_received(&client->receiver), error);
}

static bool check_reply(struct client *client, struct error *error) {
    const struct frame *reply = &client->reply;
    if (reply->type == REPLY_DONE) {
        return reply->version == PROTOCOL_VERSION || malformed(reply, error);
    }
    if (!frame_unpack(reply, &client->refusal, sizeof client->refusal)) {
        return malformed(reply, error);
    }
    switch (client->refusal.reason) {
    case REFUSED_VERSION:
        return fail(error, "the board speaks version %lld of the protocol, and this command %d",
                    (long long)client->refusal.limit, PROTOCOL_VERSION);
    case REFUSED_UNKNOWN_REQUEST:
    case REFUSED_UNKNOWN_SETTING:
        return fail(error, "the board's firmware is too old for this");
    case REFUSED_NOT_BUILT:
        return fail(error, "the board's gateware was built without this");
    case REFUSED_NOT_READY:
        return fail(error, "the board is not sampling, or its ADC does not answer");
    case REFUSED_FLASH:
        return fail(error, "the board's flash did not take the settings");
    case REFUSED_CODED_MARKS:
        return fail(error, "the nominal increment must be even, and 16 or more; `lines` must be a "
                           "multiple of it, under half its square; and `origin` must be `first`");
    default:
        return fail(error, "the board refused the request (reason %u)", client->refusal.reason);
    }
}

static bool await_reply(struct client *client, double seconds, struct error *error) {
    double deadline = client_now(client) + seconds;
    while (client->pending && client_now(client) < deadline) {
        if (!client_poll(client, deadline - client_now(client), error)) {
            return false;
        }
    }
    return true;
}

bool client_request(struct client *client, enum message_type type, const void *payload, size_t size,
                    struct error *error) {
    if (size > REQUEST_MAX_BYTES - FRAME_OVERHEAD) {
        return fail(error, "a request of %zu bytes is too long for the board", size);
    }
    struct frame request = {.version = PROTOCOL_VERSION,
                            .type = (uint8_t)type,
                            .sequence = ++client->sequence,
                            .length = (uint16_t)size};
    if (size) {
        memcpy(request.payload, payload, size);
    }
    frame_seal(&request);

    const struct transport *link = &client->transport;
    double patience_s = client->patience_s * (type == REQUEST_SAVE ? SAVE_PATIENCE : 1);
    client->refusal = (struct refusal){0};
    client->pending = true;
    client->overhears = false;
    for (int attempt = 0; attempt < ATTEMPTS && client->pending; attempt++) {
        if (!link->send(link->self, (const uint8_t *)&request, frame_size(&request), error) ||
            !await_reply(client, patience_s / ATTEMPTS, error)) {
            return false;
        }
    }
    if (client->pending) {
        return fail(error, "the board did not answer within %g s", patience_s);
    }
    if (type == REQUEST_START) {
        client->ended = client->has_row = false;
    }
    return check_reply(client, error);
}

bool client_get_info(struct client *client, struct error *error) {
    return client_request(client, REQUEST_INFO, NULL, 0, error) &&
           take_info(client, &client->reply, error);
}

void client_overhear_info(struct client *client, uint16_t sequence) {
    client->overhears = true;
    client->overheard = sequence;
}

bool client_measure_speed(struct client *client, double *speed, struct error *error) {
    const double span_s = 5e-3;
    const struct board_info *now = &client->info;
    if (!client_get_info(client, error)) {
        return false;
    }
    struct board_info first = *now;
    for (double heard_at = client_now(client);
         client_now(client) < heard_at + client->patience_s;) {
        uint64_t samples = now->samples;
        if (!client_poll(client, span_s, error) || !client_get_info(client, error)) {
            return false;
        }
        heard_at = now->samples != samples ? client_now(client) : heard_at;
        if (now->presets != first.presets || now->samples < first.samples) {
            first = *now;
        }
        double seconds = (double)(now->samples - first.samples) * now->period_ticks / now->clock_hz;
        if (seconds >= span_s) {
            int64_t steps = steps_between(first.position, now->position);
            *speed = (double)steps / SUBNYQ_STEPS_PER_PERIOD / seconds;
            client->info.flags |= first.flags;
            return true;
        }
    }
    return fail(error, "the board is not sampling");
}

bool client_stream(struct client *client, enum stream_mode mode, uint32_t min_stride,
                   struct error *error) {
    struct stream_request request = {mode, min_stride};
    if (!client_request(client, REQUEST_STREAM, &request, sizeof request, error)) {
        return false;
    }
    if (mode != STREAM_OFF) {
        client->has_row = client->has_report = false;
        client->lost_frames = client->lost_rows = client->receiver.skipped = 0;
        client->lost_frames_at_row = 0;
    }
    return true;
}
