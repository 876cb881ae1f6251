#include "sw/host/commands/record_wav.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

#include "sw/client/steps.h"
#include "sw/lib/protocol/flags.h"

#define MAX_PAIRS 1000000000 /* a WAV file counts its bytes in 32 bits */

enum {
    /* The notes are known only at the end, so the comment begins with room for them. */
    COMMENT_BYTES = 400,
    HEADER_BYTES = 1024
};

/* The header holds only whole hertz. */
static void format_comment(const struct wav *wav, char comment[COMMENT_BYTES]) {
    int length = snprintf(comment, COMMENT_BYTES, "sample interval = %.12g s", 1 / wav->rate);
    snprintf(comment + length, (size_t)(COMMENT_BYTES - length), "%-*s", COMMENT_BYTES - 1 - length,
             recorder_notes_format(&wav->notes).text);
}

bool wav_open(struct wav *wav, struct live *live, uint32_t stride, struct error *error) {
    const char *path = option_text(live->arguments, "out");
    const struct board_info *info = &live->planned;
    *wav = (struct wav){.rate = (double)info->clock_hz / info->period_ticks / stride, .live = live};
    if (!path || strcmp(path, "-") == 0) {
        return fail_usage(error, "ADC pairs go to a WAV file: name it with --out");
    }
    if (!output_open(&wav->output, path, error)) {
        return false;
    }
    SF_INFO format = {.samplerate = (int)lround(wav->rate),
                      .channels = 2,
                      .format = SF_FORMAT_WAV | SF_FORMAT_PCM_16};
    wav->file = sf_open_fd(dup(fileno(wav->output.stream)), SFM_WRITE, &format, SF_TRUE);
    if (!wav->file) {
        output_discard(&wav->output);
        return fail(error, "cannot write %s: %s", path, sf_strerror(NULL));
    }
    char comment[COMMENT_BYTES];
    format_comment(wav, comment);
    sf_set_string(wav->file, SF_STR_COMMENT, comment);
    return true;
}

static double periods_of(const struct wav *wav, int64_t steps) {
    const double sign = wav->live->settings.value[SETTING_REVERSE] ? -1 : 1;
    return sign * (double)steps / SUBNYQ_STEPS_PER_PERIOD;
}

void wav_note_speed(struct wav *wav, uint64_t pair, int64_t steps) {
    wav->notes.knows_speed = true;
    wav->notes.speed = periods_of(wav, steps) * wav->rate;
    wav->notes.speed_at = pair;
}

void wav_note_row(struct wav *wav, const struct streamed_row *row) {
    const int64_t step = steps_between(row->jump, steps_between(wav->position, row->row.position));
    const bool is_trusted = !(row->flags & FLAGS_UNTRUSTED);
    wav->position = row->row.position;
    wav->run = !is_trusted ? 0 : wav->pairs == wav->next_row ? wav->run + 1 : 1;
    wav->next_row = wav->pairs + 1;
    if (!wav->notes.knows_speed) {
        if (wav->run >= 2) {
            wav_note_speed(wav, wav->pairs, step);
        }
        return;
    }
    /* A lost frame may have held a preset, or a loss. */
    wav->was_lost |= row->flags & SUBNYQ_LOST || row->follows_loss;
    wav->travel = (int64_t)((uint64_t)wav->travel + (uint64_t)step);
    if (is_trusted && !wav->was_lost) {
        wav->notes.travel = periods_of(wav, wav->travel);
        wav->notes.travel_to = wav->pairs;
    }
}

bool wav_write(struct wav *wav, int16_t sin, int16_t cos, struct error *error) {
    if (wav->pairs == MAX_PAIRS) {
        return fail(error, "%s has reached the 4 GB that a WAV file holds", wav->output.name);
    }
    if (sf_writef_short(wav->file, (const short[]){sin, cos}, 1) != 1) {
        return fail(error, "cannot write %s: %s", wav->output.name, strerror(errno));
    }
    wav->pairs++;
    return true;
}

/* That in force at the end, if the board can still be reached. The defaults say nothing. */
static void note_calibration(struct wav *wav, bool is_reachable) {
    struct settings settings, defaults;
    if (!is_reachable || !client_get_settings(&wav->live->client, &settings, &(struct error){0})) {
        settings = wav->live->settings;
    }
    settings_set_defaults(&defaults);
    for (int i = 0; i < CALIBRATION_VALUES; i++) {
        const int64_t value = settings.value[SETTING_SIN_OFFSET + i];
        wav->notes.calibration.value[i] = (int32_t)value;
        wav->notes.knows_calibration |= value != defaults.value[SETTING_SIN_OFFSET + i];
    }
}

/* In place, which works on a full disk too. A device that cannot be read back goes without. */
static bool rewrite_comment(const struct wav *wav) {
    const int file = fileno(wav->output.stream);
    char header[HEADER_BYTES], comment[COMMENT_BYTES];
    format_comment(wav, comment);
    const ssize_t size = pread(file, header, sizeof header, 0);
    const char *place =
        size > 0 ? memmem(header, (size_t)size, comment, strcspn(comment, "=")) : NULL;
    return !place || pwrite(file, comment, COMMENT_BYTES - 1, place - header) == COMMENT_BYTES - 1;
}

bool wav_close(struct wav *wav, bool done, struct error *error) {
    note_calibration(wav, done);
    if ((sf_close(wav->file) != 0 || !rewrite_comment(wav)) && done) {
        done = fail(error, "cannot finish %s", wav->output.name);
    }
    if (wav->pairs == 0) {
        output_discard(&wav->output);
        return false;
    }
    fprintf(stderr, "pairs           %" PRIu64 " at %.10g Hz\n", wav->pairs, wav->rate);
    if (!done) {
        output_salvage(&wav->output, false, error);
    }
    return done && output_commit(&wav->output, error);
}
