/* WAV and its relatives, through libsndfile. */
#include <math.h>
#include <sndfile.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sw/host/reader/names.h"
#include "sw/host/reader/text_rate.h"

enum {
    BUFFER_VALUES = 16384
};

struct sound_source {
    SNDFILE *file;
    SF_INFO info;
    uint64_t samples;
    double buffer[BUFFER_VALUES];
};

/* libsndfile would also take some text for headerless audio, so it sees only these. */
bool is_sound_file(int file) {
    char magic[5] = "";
    return pread(file, magic, 4, 0) == 4 &&
           (is_one_of(magic, "RIFF RIFX RF64") || strcmp(magic, "fLaC") == 0);
}

static bool read_frames(void *self, const struct tap *taps, size_t tap_count, size_t capacity,
                        size_t *count, struct error *error) {
    struct sound_source *sound = self;
    size_t channels = (size_t)sound->info.channels, room = BUFFER_VALUES / channels;
    *count = 0;
    for (sf_count_t frames = 1; frames > 0 && *count < capacity;) {
        size_t wanted = capacity - *count < room ? capacity - *count : room;
        frames = sf_readf_double(sound->file, sound->buffer, (sf_count_t)wanted);
        for (size_t frame = 0; frame < (size_t)frames; frame++, sound->samples++, ++*count) {
            for (size_t i = 0; i < tap_count; i++) {
                double value = sound->buffer[frame * channels + taps[i].channel];
                if (!(fabs(value) < LARGEST_SAMPLE)) {
                    return fail(error, "sample %" PRIu64 " of channel %zu is not a finite number",
                                sound->samples + 1, taps[i].channel + 1);
                }
                taps[i].values[*count] = value;
            }
        }
    }
    return sf_error(sound->file) == SF_ERR_NO_ERROR || fail(error, "%s", sf_strerror(sound->file));
}

/* libsndfile reads what there is of a short file, and says so only in its log. */
static bool is_cut_short(SNDFILE *file) {
    char log[4096] = "";
    sf_command(file, SFC_GET_LOG_INFO, log, sizeof log - 1);
    const char *data = strstr(log, "\ndata : ");
    const char *remark = data ? strstr(data, "(should be") : NULL;
    return remark && remark < strchrnul(data + 1, '\n');
}

/* The header holds whole hertz only, so a comment may state the rate more exactly. */
static bool find_rate(struct source *source, bool given, struct error *error) {
    struct sound_source *sound = source->self;
    if (is_cut_short(sound->file)) {
        warn_user("%s is truncated: it holds fewer samples than its header says", source->path);
    }
    struct stated stated = stated_nothing();
    struct cells cells;
    cells_split(&cells, source->comment, ';');
    stated_take(&stated, &cells, NULL, (struct setting_place){.line = 1});
    if (!stated.interval.line ||
        fabsl(1 / stated.interval.interval - sound->info.samplerate) >= 1 ||
        !statement_timebase(&stated.interval, &source->timebase)) {
        source->timebase = (struct timebase){1, (uint64_t)sound->info.samplerate};
    }
    snprintf(source->rate_origin, sizeof source->rate_origin, "from the header");
    return given || sound->info.samplerate > 0 || fail(error, "the header gives no sample rate");
}

static void rewind_frames(void *self) {
    struct sound_source *sound = self;
    sf_seek(sound->file, 0, SEEK_SET);
    sound->samples = 0;
}

static void close_frames(void *self) {
    struct sound_source *sound = self;
    if (sound->file) {
        sf_close(sound->file);
    }
    free(sound);
}

bool sound_source_open(struct source *source, int file, struct error *error) {
    struct sound_source *sound = source->self = calloc(1, sizeof *sound);
    if (!sound) {
        return fail(error, "out of memory");
    }
    source->read = read_frames;
    source->find_rate = find_rate;
    source->rewind = rewind_frames;
    source->close = close_frames;

    /* Some releases close the descriptor after a failure whatever they are told: give them a copy.
     */
    lseek(file, 0, SEEK_SET);
    sound->file = sf_open_fd(dup(file), SFM_READ, &sound->info, SF_TRUE);
    if (!sound->file) {
        return fail(error, "not a readable WAV file: %s", sf_strerror(NULL));
    }
    if (sound->info.channels > MAX_COLUMNS) {
        return fail(error, "it has more than the limit of %d channels", MAX_COLUMNS);
    }
    SF_FORMAT_INFO encoding = {.format = sound->info.format & SF_FORMAT_SUBMASK, .name = "unknown"};
    sf_command(NULL, SFC_GET_FORMAT_INFO, &encoding, sizeof encoding);
    bool is_flac = (sound->info.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_FLAC;
    snprintf(source->format, sizeof source->format, "%s, %s", is_flac ? "FLAC" : "WAV",
             encoding.name);
    const char *comment = sf_get_string(sound->file, SF_STR_COMMENT);
    snprintf(source->comment, sizeof source->comment, "%s", comment ? comment : "");
    source->full_scale = encoding.format != SF_FORMAT_FLOAT && encoding.format != SF_FORMAT_DOUBLE;
    source->channel_count = (size_t)sound->info.channels;
    return true;
}
