#include "sw/host/link/homing.h"

static const double ASK_EVERY_S = 0.05;

static bool is_too_old(const struct client *client) {
    return client->refusal.reason == REFUSED_UNKNOWN_REQUEST;
}

bool homing_begin(struct homing *homing, struct client *client, int64_t position,
                  struct error *error) {
    *homing = (struct homing){client, client->hellos, client->info.samples};
    return client_request(client, REQUEST_HOME_ATTENDED, &position, sizeof position, error) ||
           (is_too_old(client) &&
            client_request(client, REQUEST_HOME, &position, sizeof position, error));
}

static bool ask(struct homing *homing, bool *is_homed, struct error *error) {
    struct client *client = homing->client;
    if (!client_get_info(client, error)) {
        return false;
    }
    if (client->hellos != homing->hellos || client->info.samples < homing->samples) {
        return fail(error, "the board restarted before a mark came");
    }
    homing->samples = client->info.samples;
    *is_homed = !(client->info.state & (BOARD_HOMING | BOARD_HOME_CANCELLED));
    return true;
}

bool homing_poll(struct homing *homing, bool *is_homed, struct error *error) {
    return client_poll(homing->client, ASK_EVERY_S, error) && ask(homing, is_homed, error) &&
           (!(homing->client->info.state & BOARD_HOME_CANCELLED) ||
            fail(error,
                 "the board stopped waiting for the mark: it was zeroed, or heard nothing from "
                 "here for %d ms",
                 HOME_PATIENCE_MS));
}

bool homing_cancel(struct homing *homing, bool *is_homed, struct error *error) {
    if (client_request(homing->client, REQUEST_HOME_CANCEL, NULL, 0, error)) {
        return ask(homing, is_homed, error);
    }
    return is_too_old(homing->client) &&
           fail(error, "no reference mark has come, and the board's firmware is too old to stop "
                       "waiting for one: `zero` ends that");
}
