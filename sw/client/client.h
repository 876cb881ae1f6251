/* The host's end of the protocol, for simulated and real boards alike. */
#ifndef CLIENT_CLIENT_H
#define CLIENT_CLIENT_H

#include "sw/client/transport.h"
#include "sw/lib/protocol/protocol.h"

struct streamed_row {
    uint64_t sample;
    uint32_t stride, period_ticks; /* neither is 0 */
    struct row row;                /* only a raw or summed stream has codes; or else they are 0 */
    uint32_t flags;                /* those of `row`, and FLAG_PRESET */
    int64_t jump; /* by which presets have moved the position since the row before */
    bool has_codes, has_sum;
    int32_t sum;       /* see ROW_NO_SUM. In a summed stream, the row's acceleration is 0 */
    bool follows_loss; /* a frame is missing before it, and so may flags be */
};

/* A phase row comes as one row for each sample, with a stride of 1.
 * Either function may be NULL. A failure in one fails the call that received the report. */
struct listener {
    void *self;
    bool (*row)(void *self, const struct streamed_row *row, struct error *error);
    bool (*latch)(void *self, const struct latch *latch, struct error *error);
};

struct client {
    struct transport transport;
    struct listener listener;
    double patience_s; /* how long a request is tried for, on the link's clock */
    uint16_t sequence; /* of the latest request */

    struct board_info info; /* from the latest client_get_info() or REPORT_HELLO */
    size_t info_bytes;      /* of it that the board sent; the rest is zeros */
    struct frame reply;     /* to the latest request */
    struct refusal refusal; /* why that was refused; the reason is 0 if it was not */
    uint32_t hellos;        /* times that the firmware was heard to start */
    bool ended;             /* REPORT_END has come since the latest REQUEST_START */

    /* Damage since streaming began. Rows that the board had no room for count too. */
    uint64_t lost_frames, lost_rows;
    struct frame_receiver receiver; /* counts the skipped bytes */

    bool pending, has_report, has_row, overhears;
    uint16_t overheard;          /* the number of another client's request */
    uint64_t lost_frames_at_row; /* the latest */
    uint16_t next_report;
    uint32_t next_flags; /* these two are for the next row */
    int64_t next_jump;
    struct streamed_row latest;
    double heard_at;
    size_t unread, unread_end;
    uint8_t input[4096];
};

void client_init(struct client *client, struct transport transport, double patience_s);

/* Sends a request until its reply comes, passing reports on meanwhile. Fails if it is refused. */
bool client_request(struct client *client, enum message_type type, const void *payload, size_t size,
                    struct error *error);

bool client_get_info(struct client *client, struct error *error);

/* For a relay that has passed on another client's REQUEST_INFO: the reply renews client->info. */
void client_overhear_info(struct client *client, uint16_t sequence);

/* The mean speed over a few milliseconds, in periods per second. Renews client->info, and adds the
 * flags of the first sample to its own. */
bool client_measure_speed(struct client *client, double *speed, struct error *error);

bool client_stream(struct client *client, enum stream_mode mode, uint32_t min_stride,
                   struct error *error);

/* Handles the next frame, if one comes within `timeout_s`. A signal may cut the wait short. */
bool client_poll(struct client *client, double timeout_s, struct error *error);

/* The link's own clock, in seconds. */
double client_now(const struct client *client);

#endif
