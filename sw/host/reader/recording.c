#include "sw/host/reader/recording.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "sw/client/text.h"
#include "sw/host/cli/quantity.h"
#include "sw/host/containers/foreign.h"
#include "sw/host/reader/input_file.h"
#include "sw/host/reader/names.h"

static bool open_source(struct source *source, int file, const struct raw_format *raw,
                        struct error *error) {
    bool is_sound = is_sound_file(file), is_table = is_table_file(file);
    if (raw && raw->skipped_bytes == 0 && (is_sound || is_table)) {
        return fail_usage(error, "it states its own format, so leave --file-format out");
    }
    return raw || is_table ? table_source_open(source, file, raw, error)
           : is_sound      ? sound_source_open(source, file, error)
                      : refuse_foreign_file(file, error) && text_source_open(source, file, error);
}

static bool add_file(struct recording *recording, const char *path, const struct raw_format *raw,
                     struct error *error) {
    struct source *source = &recording->source[recording->file_count];
    int *file = &recording->file[recording->file_count];
    if (!input_file_open(path, file, error)) {
        return false;
    }
    recording->file_count++;
    source->path = path;
    source->start_time = NAN;
    if (!open_source(source, *file, raw, error)) {
        return false;
    }
    for (size_t i = 0; i < source->channel_count; i++) {
        struct name *name = &source->channel[i].name;
        recording->channel_count++;
        if (!*name->text) {
            snprintf(name->text, sizeof name->text, "%zu", recording->channel_count);
        }
    }
    return true;
}

struct recording *recording_open(const char *const *paths, size_t path_count,
                                 const struct raw_format *raw, struct error *error) {
    if (path_count > RECORDING_MAX_FILES) {
        fail_usage(error, "give one file, or one for each of the two channels");
        return NULL;
    }
    struct recording *recording = calloc(1, sizeof *recording);
    if (!recording) {
        fail(error, "out of memory");
    }
    for (size_t i = 0; recording && i < path_count; i++) {
        if (!add_file(recording, paths[i], raw, error)) {
            fail_within(error, "%s", paths[i]);
            recording_close(recording);
            return NULL;
        }
    }
    return recording;
}

void recording_close(struct recording *recording) {
    for (size_t i = 0; recording && i < recording->file_count; i++) {
        if (recording->source[i].close) {
            recording->source[i].close(recording->source[i].self);
        }
        close(recording->file[i]);
    }
    free(recording);
}

const struct channel *recording_channel(const struct recording *recording, size_t channel) {
    const struct source *first = recording->source;
    return channel < first->channel_count ? &first->channel[channel]
                                          : &first[1].channel[channel - first->channel_count];
}

/* Whether `wanted` is the start or the end of a name such as "scope.ch1.data". */
static bool is_part_of(const char *wanted, const char *name) {
    size_t part = strlen(wanted), whole = strlen(name);
    return isalpha((unsigned char)*wanted) && part < whole &&
           ((name[part] == '.' && strncasecmp(name, wanted, part) == 0) ||
            (name[whole - part - 1] == '.' && strcasecmp(name + whole - part, wanted) == 0));
}

/* The unit may be left off. Returns how many channels have the name. */
static size_t find_by_name(const struct recording *recording, const char *wanted, size_t *channel) {
    size_t matches = 0;
    for (int loosely = 0; loosely < 3 && matches == 0; loosely++) {
        for (size_t i = 0; i < recording->channel_count; i++) {
            const char *name = recording_channel(recording, i)->name.text;
            struct name bare = cell_name(cell_trimmed(name, strcspn(name, "([_")));
            if (loosely == 2 ? is_part_of(wanted, name)
                : loosely    ? strcasecmp(name, wanted) == 0 || strcasecmp(bare.text, wanted) == 0
                             : strcmp(name, wanted) == 0) {
                *channel = i;
                matches++;
            }
        }
    }
    return matches;
}

static bool no_such_channel(const struct recording *recording, const char *wanted, size_t matches,
                            struct error *error) {
    char list[400] = "";
    for (size_t i = 0; i < recording->channel_count; i++) {
        text_append(list, sizeof list, ", ", "%s", recording_channel(recording, i)->name.text);
    }
    return fail_usage(error, "--channels: %s '%s'; the channels are %s",
                      matches ? "more than one channel is named" : "there is no channel", wanted,
                      list);
}

/* Where channels are named 2 and 4, "2,4" means those, and "1,2" the first and the second. */
static bool choose_listed(struct recording *recording, const char *list, struct error *error) {
    struct cells cells;
    cells_split(&cells, list, ',');
    if (cells.count != recording->chosen_count) {
        return fail_usage(error, "--channels: '%s' is not %s", list,
                          recording->chosen_count == 1 ? "one channel"
                                                       : "two channels, as SIN,COS");
    }
    bool all_named = true;
    for (size_t i = 0; i < cells.count; i++) {
        all_named &=
            find_by_name(recording, cell_name(cells.cell[i]).text, &recording->chosen[i]) == 1;
    }
    for (size_t i = 0; i < cells.count && !all_named; i++) {
        struct name wanted = cell_name(cells.cell[i]);
        int64_t number;
        size_t matches = find_by_name(recording, wanted.text, &recording->chosen[i]);
        if (integer_parse(wanted.text, 1, (int64_t)recording->channel_count, &number, error)) {
            recording->chosen[i] = (size_t)number - 1;
        } else if (matches != 1) {
            return no_such_channel(recording, wanted.text, matches, error);
        }
    }
    return cells.count == 1 || recording->chosen[0] != recording->chosen[1] ||
           fail_usage(error, "--channels: '%s' names the same channel twice", list);
}

enum role {
    ROLE_SIN,
    ROLE_COS,
    ROLE_NONE
};

/* "SinCos A" has none, but "sin_cos.cos" has. */
static enum role role_of(const struct recording *recording, size_t channel) {
    const char *name = recording_channel(recording, channel)->name.text;
    for (; name; name = strchr(name + 1, '.')) {
        bool is_sin = name_has_word(name, "sin sine sinus");
        bool is_cos = name_has_word(name, "cos cosine cosinus");
        if (is_sin == is_cos && !is_sin) {
            break;
        }
        if (is_sin != is_cos) {
            return is_sin ? ROLE_SIN : ROLE_COS;
        }
    }
    return ROLE_NONE;
}

static void choose_by_role(struct recording *recording) {
    size_t *chosen = recording->chosen, named[] = {SIZE_MAX, SIZE_MAX, SIZE_MAX};
    for (size_t i = recording->channel_count; i-- > 0;) {
        named[role_of(recording, i)] = i;
    }
    enum role first = role_of(recording, chosen[0]), second = role_of(recording, chosen[1]);
    bool is_swapped = first != second && (first == ROLE_COS || second == ROLE_SIN);
    if (named[ROLE_SIN] == SIZE_MAX || named[ROLE_COS] == SIZE_MAX ||
        (first != second && first != ROLE_NONE && second != ROLE_NONE)) {
        named[ROLE_SIN] = chosen[is_swapped];
        named[ROLE_COS] = chosen[!is_swapped];
    }
    chosen[0] = named[ROLE_SIN];
    chosen[1] = named[ROLE_COS];
}

bool recording_choose(struct recording *recording, const char *list, size_t count,
                      struct error *error) {
    if (recording->channel_count < count) {
        return fail(error,
                    "%s has one channel only (%s), and a sin/cos pair needs two: if each has "
                    "its own file, give both",
                    recording->source->path, recording->source->format);
    }
    recording->chosen_count = count;
    recording->chosen[0] = 0;
    recording->chosen[1] = recording->file_count > 1 ? recording->source->channel_count : 1;
    if (!list && count == 2) {
        choose_by_role(recording);
    }
    return !list || choose_listed(recording, list, error);
}

static bool read_source(struct recording *recording, size_t file, size_t *count,
                        struct error *error) {
    struct source *source = &recording->source[file];
    size_t first = file ? recording->source->channel_count : 0, tap_count = 0;
    struct tap taps[MAX_CHOSEN];
    for (size_t i = 0; i < recording->chosen_count; i++) {
        if (recording->chosen[i] - first < source->channel_count) {
            taps[tap_count++] = (struct tap){recording->chosen[i] - first, recording->values[i]};
        }
    }
    if (!source->read(source->self, taps, tap_count, RECORDING_BLOCK, count, error)) {
        return fail_within(error, "%s", source->path);
    }
    for (const struct tap *tap = taps; tap < taps + tap_count; tap++) {
        double volts = (double)unit_volts(source->channel[tap->channel].unit.text);
        for (size_t i = 0; volts > 0 && i < *count; i++) {
            tap->values[i] *= volts;
        }
    }
    return true;
}

bool recording_read(struct recording *recording, struct error *error) {
    for (size_t file = 0; file < recording->file_count; file++) {
        size_t count;
        if (!read_source(recording, file, &count, error)) {
            return false;
        }
        if (file > 0 && count != recording->count) {
            bool is_shorter = count < recording->count;
            return fail(error, "%s has fewer samples than %s", recording->source[is_shorter].path,
                        recording->source[!is_shorter].path);
        }
        recording->count = count;
    }
    return true;
}

static bool settle_rate(struct recording *recording, double given_rate, struct error *error) {
    struct source *first = recording->source, *last = first + recording->file_count - 1;
    if (given_rate == 0 && first->gives_no_rate && last->gives_no_rate) {
        given_rate = recording->assumed_rate;
    }
    for (struct source *source = first; source <= last; source++) {
        if (!source->find_rate(source, given_rate > 0, error)) {
            return fail_within(error, "%s", source->path);
        }
    }
    if (given_rate > 0) {
        recording->rate_origin = "as given";
        return timebase_near(1.0L / given_rate, 0, &recording->timebase) ||
               fail_usage(error, "a rate of %g Hz is out of range", given_rate);
    }
    recording->rate_origin = first->rate_origin;
    recording->timebase = first->timebase;
    long double period = timebase_period(first->timebase), other = timebase_period(last->timebase);
    if (fabsl(period - other) * recording->samples > period / 2) {
        return fail(error, "the rate is ambiguous: %s has %.9Lg Hz, and %s has %.9Lg Hz",
                    first->path, 1 / period, last->path, 1 / other);
    }
    return !(fabsl(first->start_time - last->start_time) > period / 2) ||
           fail(error, "%s starts at %.9Lg s, and %s at %.9Lg s: they were not sampled together",
                first->path, first->start_time, last->path, last->start_time);
}

static void widen_ranges(struct recording *recording) {
    for (size_t channel = 0; channel < recording->chosen_count; channel++) {
        const double *values = recording->values[channel];
        double lowest = recording->samples ? recording->lowest[channel] : values[0];
        double highest = recording->samples ? recording->highest[channel] : values[0];
        for (size_t i = 0; i < recording->count; i++) {
            lowest = values[i] < lowest ? values[i] : lowest;
            highest = values[i] > highest ? values[i] : highest;
        }
        recording->lowest[channel] = lowest;
        recording->highest[channel] = highest;
    }
}

void recording_rewind(struct recording *recording) {
    for (size_t i = 0; i < recording->file_count; i++) {
        recording->source[i].rewind(recording->source[i].self);
    }
    recording->count = 0;
}

bool recording_scan(struct recording *recording, double given_rate, block_visitor *visit,
                    void *context, struct error *error) {
    do {
        if (!recording_read(recording, error) || (visit && !visit(context, recording, error))) {
            return false;
        }
        widen_ranges(recording);
        recording->samples += recording->count;
    } while (recording->count == RECORDING_BLOCK);
    if (recording->samples < 2) {
        return fail(error, "%s has %s, and two or more are needed", recording->source->path,
                    recording->samples ? "only one sample" : "no samples");
    }
    if (!settle_rate(recording, given_rate, error)) {
        return false;
    }
    recording_rewind(recording);
    return true;
}
