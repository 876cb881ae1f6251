#include "sw/host/files/motion_file.h"

#include <stdio.h>
#include <stdlib.h>

#include "sw/client/text.h"
#include "sw/host/files/jitter.h"
#include "sw/host/reader/names.h"

#define POSITION_WORDS "position pos"
#define TRAVEL_WORDS POSITION_WORDS " displacement distance travel stroke angle weg"
#define COUNT_WORDS "counts cnt cnts cts ticks steps increments"

/* NULL if the column has none. */
static const char *travel_unit_of(const struct channel *channel) {
    return *channel->unit.text ? unit_of_travel(channel->unit.text)
                               : name_unit_of_travel(channel->name.text);
}

static bool could_be_position(const struct channel *channel) {
    return name_has_word(channel->name.text, TRAVEL_WORDS) || travel_unit_of(channel);
}

/* One of `words`, and at most a unit besides: "Position (mm)", but not "Position error (mm)". */
static bool is_named_plainly(const char *name, const char *words) {
    struct name word;
    for (const char *at = name; name_next_word(name, &at, &word);) {
        if (!is_one_of(word.text, words) && !unit_of_travel(word.text)) {
            return false;
        }
    }
    return name_has_word(name, words);
}

static bool refuse_candidates(const struct recording *recording, struct error *error) {
    char list[400] = "";
    for (size_t i = 0; i < recording->channel_count; i++) {
        const struct channel *channel = recording_channel(recording, i);
        if (could_be_position(channel)) {
            text_append(list, sizeof list, ", ", "'%s'", channel->name.text);
        }
    }
    const char *path = recording->source->path;
    return *list ? fail(error,
                        "%s: several columns could be the position: %s; choose one with --channels",
                        path, list)
                 : fail(error,
                        "%s: no column is named as the position, such as position_m; choose one "
                        "with --channels",
                        path);
}

/* The only column that could be the position, or else the only one that is named plainly so. */
static bool choose_position(struct recording *recording, struct error *error) {
    /* Beside "Actual position", a plain "Distance" may well be the distance to go. */
    const char *plain_words = TRAVEL_WORDS;
    for (size_t i = 0; i < recording->channel_count; i++) {
        if (name_has_word(recording_channel(recording, i)->name.text, POSITION_WORDS)) {
            plain_words = POSITION_WORDS;
        }
    }
    size_t candidates = 0, plain = 0;
    for (size_t i = 0; i < recording->channel_count; i++) {
        const struct channel *channel = recording_channel(recording, i);
        if (could_be_position(channel)) {
            bool is_plain = is_named_plainly(channel->name.text, plain_words);
            recording->chosen[0] = is_plain || candidates == 0 ? i : recording->chosen[0];
            candidates++;
            plain += is_plain;
        }
    }
    return candidates == 1 || plain == 1 || recording->channel_count == 1 ||
           refuse_candidates(recording, error);
}

static bool find_unit(const struct recording *recording, double interval, const struct scale *scale,
                      long double *periods, struct error *error) {
    const struct channel *channel = recording_channel(recording, recording->chosen[0]);
    const char *path = recording->source->path, *unit = travel_unit_of(channel);
    if (!unit && (*channel->unit.text || name_has_word(channel->name.text, COUNT_WORDS))) {
        return fail(error, "%s: column '%s' is in '%s', which is no unit of length or angle", path,
                    channel->name.text, *channel->unit.text ? channel->unit.text : "counts");
    }
    if (!unit) {
        warn_user("%s: column '%s' names no unit, and is taken to be in %s", path,
                  channel->name.text, scale_unit(scale));
    }
    if (!unit_parse(unit ? unit : "", DIMENSION_TRAVEL, scale, periods, error)) {
        return fail_within(error, "%s", path);
    }
    fprintf(stderr, "motion          column '%s', in %s, at %s\n", channel->name.text,
            unit ? unit : scale_unit(scale),
            quantity_format(1 / interval, DIMENSION_FREQUENCY, NULL, 7).text);
    return true;
}

static bool append_block(void *context, const struct recording *recording, struct error *error) {
    struct motion_file *motion = context;
    size_t blocks = motion->count / RECORDING_BLOCK;
    if ((blocks & (blocks - 1)) == 0) {
        double *grown =
            reallocarray(motion->positions, (2 * blocks + 1) * RECORDING_BLOCK, sizeof *grown);
        if (!grown) {
            return fail(error, "%s: out of memory", recording->source->path);
        }
        motion->positions = grown;
    }
    for (size_t i = 0; i < recording->count; i++) {
        motion->positions[motion->count++] = recording->values[0][i];
    }
    return true;
}

static bool even_out(struct motion_file *motion, const struct recording *recording,
                     struct time_log *log, struct jitter *jitter, struct error *error) {
    motion->interval = (double)timebase_period(recording->timebase);
    if (!log->is_uneven) {
        return true;
    }
    double duration = motion->interval * (double)(motion->count - 1);
    for (size_t i = 0; i < log->count; i++) {
        log->times[i] = log->times[i] / log->times[log->count - 1] * duration;
    }
    if (!jitter_remove(log->times, &motion->positions, &motion->count, jitter, error)) {
        return fail_within(error, "%s", recording->source->path);
    }
    motion->interval = duration / (double)(motion->count - 1);
    return true;
}

static void print_jitter(const struct jitter *jitter, const char *path) {
    struct short_text largest = quantity_format(jitter->largest, DIMENSION_TIME, NULL, 2);
    if (jitter->stamps_are_true) {
        fprintf(stderr,
                "time stamps     uneven by up to %s; the motion is interpolated between them\n",
                largest.text);
    } else {
        fprintf(stderr,
                "time stamps     jitter by up to %s; the rows fit a steady clock better, with %zu "
                "missing\n",
                largest.text, jitter->missing_rows);
    }
    if (jitter->stays_rough) {
        warn_user("%s: no reading of the stamps makes the motion smooth, so it may seem rougher "
                  "than it was",
                  path);
    }
}

bool motion_file_load(struct motion_file *motion, const char *path,
                      const struct arguments *arguments, const struct scale *scale,
                      struct error *error) {
    *motion = (struct motion_file){0};
    const char *channel = option_text(arguments, "channels");
    long double periods = 0;
    struct time_log log = {0};
    struct jitter jitter = {0};
    struct recording *recording = recording_open_for(1, &path, 1, arguments, error);
    if (recording) {
        recording->source->time_log = &log;
        recording_rewind(recording);
    }
    bool loaded = recording && recording_choose(recording, channel, 1, error) &&
                  (channel || choose_position(recording, error)) &&
                  scan_with_options(recording, arguments, append_block, motion, error) &&
                  even_out(motion, recording, &log, &jitter, error) &&
                  find_unit(recording, motion->interval, scale, &periods, error);
    if (loaded && log.is_uneven) {
        print_jitter(&jitter, path);
    }
    if (loaded) {
        for (size_t i = motion->count; i-- > 0;) {
            motion->positions[i] =
                (double)((motion->positions[i] - motion->positions[0]) * periods);
        }
    } else {
        free(motion->positions);
        *motion = (struct motion_file){0};
    }
    recording_close(recording);
    free(log.times);
    return loaded;
}
