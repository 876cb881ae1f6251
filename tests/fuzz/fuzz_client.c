/* The host's end of the protocol, down to the CSV that it writes, on whatever a board might send.
 *
 * Random bytes never pass a CRC, so the input is a script. Each step is a kind, a length and that
 * many bytes, which are sent as they are, sealed in a frame, or left for a pause. */
#include <stdlib.h>
#include <string.h>

#include "sw/host/link/configure.h"
#include "sw/host/link/row_log.h"

enum {
    KIND_PAUSE = 0x00,
    KIND_BYTES = 0x01, /* any other is the type of a frame */
    LARGEST_PIECE = 100,
};

struct script {
    const uint8_t *next, *end;
    struct frame frame;
    const uint8_t *unsent;
    size_t unsent_count;
    uint16_t request;
    double time;
};

static bool note_request(void *self, const uint8_t *bytes, size_t count, struct error *error) {
    (void)error;
    struct frame request;
    memcpy(&request, bytes, count);
    if (count > REQUEST_MAX_BYTES || !frame_is_intact(&request)) {
        abort();
    }
    ((struct script *)self)->request = request.sequence;
    return true;
}

static void take_step(struct script *script) {
    uint8_t kind = *script->next++;
    size_t length = *script->next++;
    size_t left = (size_t)(script->end - script->next);
    length = length < left ? length : left;
    script->unsent = script->next;
    script->unsent_count = kind == KIND_PAUSE ? 0 : length;
    if (kind > KIND_BYTES) {
        uint16_t report = (uint16_t)(script->frame.sequence + 1 + length % 4);
        script->frame = (struct frame){.version = PROTOCOL_VERSION,
                                       .type = kind,
                                       .sequence = kind < REPORT_HELLO ? script->request : report,
                                       .length = (uint16_t)(length / 4 * 4)};
        memcpy(script->frame.payload, script->next, length);
        frame_seal(&script->frame);
        script->unsent = (const uint8_t *)&script->frame;
        script->unsent_count = frame_size(&script->frame);
    }
    script->next += length;
}

static bool play(void *self, uint8_t *bytes, size_t capacity, size_t *count, double timeout_s,
                 struct error *error) {
    struct script *script = self;
    if (script->unsent_count == 0) {
        if (script->end - script->next < 2) {
            return fail(error, "end of the script");
        }
        take_step(script);
    }
    *count = script->unsent_count < LARGEST_PIECE ? script->unsent_count : LARGEST_PIECE;
    if (*count > capacity) {
        abort();
    }
    memcpy(bytes, script->unsent, *count);
    script->unsent += *count;
    script->unsent_count -= *count;
    script->time += *count ? 1e-3 : timeout_s + 1e-6;
    return true;
}

static double now(void *self) {
    return ((struct script *)self)->time;
}

/* Each stage goes on whatever became of the one before, as far as a command could. */
static void converse(struct client *client, struct row_log *log, struct error *error) {
    static const struct assignment assignments[] = {{"rate", "33kHz"}, {"max-speed", "2"}};
    struct settings settings;
    if (!client_get_info(client, error)) {
        return;
    }
    client_assign(client, assignments, 2, "", &settings, error);
    if (!client_get_settings(client, &settings, error) ||
        !client_stream(client, STREAM_ROWS, 1, error)) {
        return;
    }
    struct scale scale = scale_of(&settings);
    for (enum setting setting = 0; setting < SETTING_COUNT; setting++) {
        setting_format(setting, settings.value[setting], &scale);
    }
    row_log_begin(log, &client->info, scale);
    client->listener = (struct listener){log, row_log_row, row_log_latch};
    while (client_poll(client, 1, error)) {
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static FILE *sink;
    sink = sink ? sink : fopen("/dev/null", "w");
    struct script script = {.next = data, .end = data + size};
    struct row_log log = {.rows.stream = sink, .latches.stream = sink};
    struct client client;
    struct error error;
    client_init(&client, (struct transport){&script, note_request, play, now}, 1);
    converse(&client, &log, &error);
    return 0;
}
