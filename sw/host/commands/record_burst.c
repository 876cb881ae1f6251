#include "sw/host/commands/record_burst.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "sw/host/commands/record_wav.h"
#include "sw/host/link/interrupt.h"
#include "sw/lib/subnyq.h"

static const double ASK_EVERY_S = 0.02;

const struct option_spec burst_options[] = {
    {"burst", NULL, "save 8192 consecutive ADC pairs at the full rate, as WAV", false},
    {"on", "now|fault|SPEED",
     "what triggers the burst: nothing, a track that turns unsure or lost, or this speed either "
     "way; default: now",
     false},
    {"before", "N", "pairs of the burst from before its trigger; default: 1024", false},
    {0},
};

static bool parse_request(const struct live *live, struct burst_request *request,
                          struct error *error) {
    const struct board_info *info = &live->planned;
    const char *on = option_text(live->arguments, "on");
    int64_t before = 1024;
    double speed = 0;
    request->trigger = !on || strcmp(on, "now") == 0 ? BURST_ON_COMMAND
                       : strcmp(on, "fault") == 0    ? BURST_ON_FAULT
                                                     : BURST_ON_SPEED;
    if (!option_integer(live->arguments, "before", 0, BURST_SAMPLES - 1, &before, error) ||
        (request->trigger == BURST_ON_SPEED &&
         !option_quantity(live->arguments, "on", DIMENSION_SPEED, &live->scale, POSITIVE, &speed,
                          error))) {
        return false;
    }
    double steps = speed * SUBNYQ_STEPS_PER_PERIOD * info->period_ticks / info->clock_hz;
    request->before = (uint32_t)before;
    request->speed = (int64_t)fmin(ceil(steps), 0x1p62);
    return true;
}

static bool read_part(struct client *client, uint32_t first, struct burst_part *part,
                      struct error *error) {
    if (!client_request(client, REQUEST_BURST_READ, &first, sizeof first, error)) {
        return false;
    }
    part->velocity_at = BURST_SAMPLES;
    if (!frame_unpack(&client->reply, part, sizeof *part) &&
        !frame_unpack(&client->reply, part, offsetof(struct burst_part, velocity_at))) {
        return fail(error, "the board sent a malformed part of the burst");
    }
    return (part->state != BURST_IDLE || fail(error, "the board restarted, and lost the burst")) &&
           (part->state != BURST_BROKEN || fail(error, "samples were missed during the burst"));
}

static void say_what_is_awaited(const struct live *live, enum burst_trigger trigger) {
    if (trigger == BURST_ON_COMMAND) {
        fputs("Armed: taking the burst.\n", stderr);
    } else {
        fprintf(stderr, "Armed: waiting for %s%s. Ctrl-C cancels the burst.\n",
                trigger == BURST_ON_FAULT ? "a " : "a speed of ",
                option_text(live->arguments, "on"));
    }
}

static bool await_burst(struct live *live, enum burst_trigger trigger, struct error *error) {
    struct client *client = &live->client;
    const struct board_info *info = &client->info;
    uint64_t armed_at = info->samples;
    struct burst_part part;
    bool waits = trigger != BURST_ON_COMMAND;
    say_what_is_awaited(live, trigger);
    while (read_part(client, 0, &part, error)) {
        if (waits && part.state != BURST_ARMED) {
            waits = false;
            fputs("Triggered: taking the burst.\n", stderr);
        }
        if (part.state == BURST_COMPLETE) {
            return true;
        }
        if (!client_poll(client, ASK_EVERY_S, error) || !client_get_info(client, error)) {
            return false;
        }
        double waited = (double)(info->samples - armed_at) * info->period_ticks / info->clock_hz;
        if (interrupted() || (part.state == BURST_ARMED && waited > live->duration)) {
            struct burst_request cancel = {.trigger = BURST_CANCEL};
            client_request(client, REQUEST_BURST_ARM, &cancel, sizeof cancel, error);
            return fail(error, "stopped before the burst was %s: nothing was saved",
                        part.state == BURST_ARMED ? "triggered" : "complete");
        }
    }
    return false;
}

static bool fetch_burst(struct client *client, struct wav *wav, struct error *error) {
    struct burst_part part;
    for (uint32_t first = 0; first < BURST_SAMPLES; first += BURST_PART_SAMPLES) {
        if (!read_part(client, first, &part, error)) {
            return false;
        }
        for (size_t i = 0; i < BURST_PART_SAMPLES; i++) {
            if (!wav_write(wav, part.codes[i][0], part.codes[i][1], error)) {
                return false;
            }
        }
    }
    if (part.velocity_at < BURST_SAMPLES) {
        wav_note_speed(wav, part.velocity_at, part.velocity);
    }
    fprintf(stderr, "trigger         pair %" PRIu32 ", at %.9g s\n", part.trigger,
            part.trigger / wav->rate);
    return true;
}

bool record_burst(struct live *live, struct error *error) {
    struct client *client = &live->client;
    struct burst_request request;
    struct wav wav;
    if (!live_plan(live, error) || !parse_request(live, &request, error) ||
        !wav_open(&wav, live, 1, error)) {
        return false;
    }
    if (!live_prepare(live, error)) {
        return wav_close(&wav, false, error);
    }
    interrupt_catch();
    bool armed = client_request(client, REQUEST_BURST_ARM, &request, sizeof request, error) ||
                 client_explain_refusal(client, &live->settings, "--", error) ||
                 fail_within(error, "--burst");
    return wav_close(&wav,
                     armed && await_burst(live, request.trigger, error) &&
                         fetch_burst(client, &wav, error),
                     error);
}
