/* What the commands that take --port have in common. */
#ifndef HOST_LINK_LIVE_H
#define HOST_LINK_LIVE_H

#include "sw/host/link/configure.h"
#include "sw/host/link/row_feed.h"
#include "sw/host/link/serial.h"

/* --port, and for commands that stream, --duration and --zero. */
extern const struct option_spec port_options[], stream_options[];

struct live {
    const struct arguments *arguments;
    struct serial serial;
    struct client client;
    struct settings settings;
    struct scale scale;
    struct board_info planned; /* from live_plan(): the info with the period and stride to come */
    struct row_feed feed;      /* likewise, for --bandwidth */
    bool needs_codes;          /* set before live_plan(), if the feed's rows must have them */
    double duration;           /* seconds of the board's time; INFINITY without --duration */
    uint32_t hellos;           /* the client's, when streaming began */
    uint64_t sample;           /* of the latest row that live_poll() has seen */
    double row_seen_at;        /* on the link's clock */
};

/* Connects to the board on --port, or else on SUBNYQ_PORT, and reads its state and settings. `live`
 * must then stay where it is. After a failure there is nothing to close. */
bool live_open(struct live *live, const struct arguments *arguments, struct error *error);
void live_close(struct live *live);

/* Calls `work` between those two. */
bool live_run(const struct arguments *arguments, bool (*work)(struct live *, struct error *),
              struct error *error);

/* As client_assign(), and tells of each setting that changed without being named, and if the
 * change has cost the position. */
bool live_assign(struct live *live, const struct assignment *assignments, size_t count,
                 const char *dashes, struct error *error);

/* Checks the options against the board, and leaves that as it is. `settings`, `scale`, `planned`
 * and `feed` are then as live_prepare() will make them, so that a command can refuse whatever else
 * it must first. Only a firmware that cannot try settings out has to take them here. */
bool live_plan(struct live *live, struct error *error);

/* Applies the settings that are given as options, tells of each change, and carries out --zero.
 * Fails unless the board samples. */
bool live_prepare(struct live *live, struct error *error);

/* Asks for rows that are at least `min_stride` samples apart. */
bool live_stream(struct live *live, enum stream_mode mode, uint32_t min_stride,
                 struct listener listener, struct error *error);

/* Passes on the reports of a short while. Fails when the stream has dried up. */
bool live_poll(struct live *live, struct error *error);

/* Ends the stream, if the board can still be reached. Damage counts no further. */
void live_stop_stream(struct live *live);

/* After a stream with these flags in it, says which limits of the calibration the signal is beyond,
 * if the board can still be reached. */
void live_explain_calibration(struct live *live, uint32_t flags);

/* The command's operand, in steps; 0 without one. */
bool live_position_operand(const struct live *live, int64_t *steps, struct error *error);

/* A setting's value as `set` takes it. The period is the one that the clock divides to. */
struct short_text live_setting_text(const struct live *live, const char *name);

/* Prints that as "name=value". */
void live_print_setting(const struct live *live, const char *name);

#endif
