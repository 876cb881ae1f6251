/* Waits for a board to home, a short while at a time. The board gives up by itself unless it hears
 * from this client every HOME_PATIENCE_MS, so a client that dies leaves nothing armed. */
#ifndef HOST_LINK_HOMING_H
#define HOST_LINK_HOMING_H

#include "sw/client/client.h"

struct homing {
    struct client *client;
    uint32_t hellos;  /* the client's, at the beginning */
    uint64_t samples; /* the board's, when last asked */
};

/* `position` is in steps. */
bool homing_begin(struct homing *homing, struct client *client, int64_t position,
                  struct error *error);

/* Waits for 50 ms at most, and renews client->info. Fails if the board has stopped waiting without
 * a mark. */
bool homing_poll(struct homing *homing, bool *is_homed, struct error *error);

/* Ends the wait. The mark may have come just before. */
bool homing_cancel(struct homing *homing, bool *is_homed, struct error *error);

#endif
