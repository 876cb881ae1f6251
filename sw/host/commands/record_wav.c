#include "sw/host/commands/record_wav.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

#define MAX_PAIRS 1000000000 /* a WAV file counts its bytes in 32 bits */

bool wav_open(struct wav *wav, const char *path, const struct board_info *info, uint32_t stride,
              struct error *error) {
    *wav = (struct wav){.rate = (double)info->clock_hz / info->period_ticks / stride};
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
    char comment[64]; /* the header holds only whole hertz */
    snprintf(comment, sizeof comment, "sample interval = %.12g s", 1 / wav->rate);
    sf_set_string(wav->file, SF_STR_COMMENT, comment);
    return true;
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

bool wav_close(struct wav *wav, bool done, struct error *error) {
    if (sf_close(wav->file) != 0 && done) {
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
