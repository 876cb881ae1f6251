#include "sw/host/files/motion_file.h"

#include <stdlib.h>

#include "sw/host/reader/names.h"

#define POSITION_WORDS "position pos displacement distance travel stroke angle weg"

/* The first that is named as a position, or else the only one that could be one. */
static bool choose_position(struct recording *recording, struct error *error) {
    size_t with_unit = 0;
    for (size_t i = 0; i < recording->channel_count; i++) {
        const struct channel *channel = recording_channel(recording, i);
        if (is_one_of(name_first_word(channel->name.text).text, POSITION_WORDS)) {
            recording->chosen[0] = i;
            return true;
        }
        if (unit_of_travel(channel->unit.text) && with_unit++ == 0) {
            recording->chosen[0] = i;
        }
    }
    return with_unit == 1 || recording->channel_count == 1 ||
           fail(error,
                "%s: no column is named as the position, such as position_m; choose one with "
                "--channels",
                recording->source->path);
}

static bool find_unit(const struct recording *recording, const struct scale *scale,
                      long double *periods, struct error *error) {
    const struct channel *channel = recording_channel(recording, recording->chosen[0]);
    const char *path = recording->source->path, *unit = unit_of_travel(channel->unit.text);
    if (*channel->unit.text && !unit) {
        return fail(error, "%s: column '%s' is in '%s', which is no unit of length or angle", path,
                    channel->name.text, channel->unit.text);
    }
    if (!unit) {
        warn_user("%s: column '%s' names no unit, and is taken to be in %s", path,
                  channel->name.text, scale_unit(scale));
    }
    return unit_parse(unit ? unit : "", DIMENSION_TRAVEL, scale, periods, error) ||
           fail_within(error, "%s", path);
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

bool motion_file_load(struct motion_file *motion, const char *path,
                      const struct arguments *arguments, const struct scale *scale,
                      struct error *error) {
    *motion = (struct motion_file){0};
    const char *channel = option_text(arguments, "channels");
    long double periods = 0;
    struct recording *recording = recording_open(&path, 1, error);
    bool loaded = recording && recording_choose(recording, channel, 1, error) &&
                  (channel || choose_position(recording, error)) &&
                  scan_with_options(recording, arguments, append_block, motion, error) &&
                  find_unit(recording, scale, &periods, error);
    if (loaded) {
        motion->interval = (double)timebase_period(recording->timebase);
        for (size_t i = motion->count; i-- > 0;) {
            motion->positions[i] =
                (double)((motion->positions[i] - motion->positions[0]) * periods);
        }
    } else {
        free(motion->positions);
        *motion = (struct motion_file){0};
    }
    recording_close(recording);
    return loaded;
}
