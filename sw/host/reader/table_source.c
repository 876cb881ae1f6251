/* The columns of a binary container: tells the times from the channels, and streams both. */
#include <ctype.h>
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sw/host/containers/mat.h"
#include "sw/host/containers/npy.h"
#include "sw/host/containers/scratch.h"
#include "sw/host/reader/names.h"
#include "sw/host/reader/table_rate.h"

enum {
    PROBES = 64,
    HEAD_VALUES = 256,
    /* Beside a longer one, a vector under this length is a setting, such as a range. */
    FEWEST_SAMPLES = 16,
};

struct table_source {
    const struct source *source;
    struct table table;
    int file, scratch; /* the first holds the values; the second is -1, or the same and ours */
    bool is_time[TABLE_MAX_COLUMNS];
    const struct column *channel[MAX_COLUMNS];
    const struct column *time; /* of the channels that are read; NULL if they have none */
    struct time_steps steps;
    uint64_t next;
};

/* The last part of a name that is no number: "values" of "signals.values.2". */
static struct name leaf_of(const struct column *column) {
    struct name leaf = cell_name((struct cell){column->name, strlen(column->name)});
    char *dot = strrchr(leaf.text, '.');
    for (; dot && isdigit((unsigned char)dot[1]); dot = strrchr(leaf.text, '.')) {
        *dot = '\0';
    }
    return dot ? cell_name((struct cell){dot + 1, strlen(dot + 1)}) : leaf;
}

static struct channel channel_of(const struct column *column) {
    return (struct channel){cell_name((struct cell){column->name, strlen(column->name)}),
                            name_unit(leaf_of(column).text)};
}

static double value_of(const struct table_source *self, const struct column *column,
                       uint64_t index) {
    struct error ignored; /* reading the column will tell */
    double value;
    return index < column->count && column_read(column, self->file, index, 1, &value, &ignored)
               ? value
               : NAN;
}

static bool has_same_ends(const struct table_source *self, const struct column *a,
                          const struct column *b) {
    return a->count == b->count && value_of(self, a, 0) == value_of(self, b, 0) &&
           value_of(self, a, a->count - 1) == value_of(self, b, a->count - 1);
}

/* Whether it never falls at points across its length, and if `evenly`, gains alike between most. */
static bool climbs(const struct table_source *self, const struct column *column, bool evenly) {
    uint64_t probes = column->count - 1 < PROBES ? column->count - 1 : PROBES, even = 0;
    uint64_t spacing = column->count > 1 ? (column->count - 1) / probes : 0;
    double latest = value_of(self, column, 0), gain[PROBES];
    for (uint64_t i = 0; spacing && i < probes; i++) {
        double value = value_of(self, column, (i + 1) * spacing);
        gain[i] = value - latest;
        latest = value;
        if (!(gain[i] >= 0)) {
            return false;
        }
    }
    for (uint64_t i = 0; spacing && i < probes; i++) {
        even += gain[i] > 0 && fabs(gain[i] - gain[probes / 2]) < gain[i] / 10;
    }
    return latest > value_of(self, column, 0) && (!evenly || even * 10 >= probes * 9);
}

/* A name may mislead, as "T" and "time_signal" would: a doubtful one needs the shape too. */
static bool is_named_as_time(const struct table_source *self, const struct column *column) {
    struct name leaf = leaf_of(column), word = name_first_word(leaf.text);
    bool is_sure = strlen(word.text) > 1 && strcmp(word.text, leaf.text) == 0 &&
                   strcmp(column->name + strlen(column->name) - strlen(leaf.text), leaf.text) == 0;
    bool is_named = is_one_of(word.text, TIME_WORDS " tout timestamps") ||
                    (strlen(leaf.text) > 1 && time_heading_unit(leaf.text) > 0);
    return is_named && (is_sure || climbs(self, column, false));
}

/* Where none has the name, the time is the first that climbs evenly, and any copy of that. */
static void find_times(struct table_source *self, uint64_t shortest) {
    const struct table *table = &self->table;
    const struct column *unnamed = NULL;
    bool has_named = false, has_channel = false;
    for (size_t i = 0; i < table->column_count; i++) {
        self->is_time[i] =
            table->column[i].count >= shortest && is_named_as_time(self, &table->column[i]);
        has_named |= self->is_time[i];
    }
    for (size_t i = 0; i < table->column_count && !has_named; i++) {
        const struct column *column = &table->column[i];
        struct name leaf = leaf_of(column);
        if (column->count >= shortest && (has_channel || i + 1 < table->column_count)) {
            self->is_time[i] = !name_has_word(leaf.text, "sin cos position pos") &&
                               !name_unit_of_travel(leaf.text) && climbs(self, column, true) &&
                               (!unnamed || has_same_ends(self, column, unnamed));
            unnamed = self->is_time[i] ? column : unnamed;
            has_channel |= !self->is_time[i];
        }
    }
}

static int longest_first(const void *first, const void *second) {
    const struct column *a = *(const struct column *const *)first;
    const struct column *b = *(const struct column *const *)second;
    return a->count != b->count ? (a->count < b->count) - (a->count > b->count) : (a > b) - (a < b);
}

/* A shell lists cos.mat before sin.mat, whatever their vectors are called. */
static void name_after_file(struct name *name, const char *path) {
    static const char roles[] = "sin sine sinus cos cosine cosinus";
    const char *file = basename(path);
    const struct name stem = cell_name((struct cell){file, strcspn(file, ".")});
    if (name_has_word(stem.text, roles) && !name_has_word(name->text, roles)) {
        char joined[TABLE_NAME_BYTES];
        table_name(joined, stem.text, name->text);
        *name = cell_name((struct cell){joined, strlen(joined)});
    }
}

static bool find_channels(struct table_source *self, struct source *source, bool may_have_times,
                          struct error *error) {
    const struct table *table = &self->table;
    uint64_t shortest = 0;
    for (size_t i = 0; i < table->column_count; i++) {
        shortest = table->column[i].count > shortest ? table->column[i].count : shortest;
    }
    shortest = shortest < FEWEST_SAMPLES ? shortest : FEWEST_SAMPLES;
    if (may_have_times) {
        find_times(self, shortest);
    }
    for (size_t i = 0; i < table->column_count; i++) {
        if (table->column[i].count >= shortest && !self->is_time[i]) {
            self->channel[source->channel_count++] = &table->column[i];
        }
    }
    qsort(self->channel, source->channel_count, sizeof(const struct column *), longest_first);
    for (size_t i = 0; i < source->channel_count; i++) {
        source->channel[i] = channel_of(self->channel[i]);
    }
    if (source->channel_count == 1) {
        name_after_file(&source->channel->name, source->path);
    }
    return source->channel_count > 0 || fail(error, "there are times, but no channel");
}

/* Of the times with its length, the one whose name starts most like its own. */
static const struct column *time_of(const struct table_source *self, const struct column *channel) {
    const struct column *best = NULL;
    for (size_t i = 0, most_alike = 0; i < self->table.column_count; i++) {
        const struct column *time = &self->table.column[i];
        size_t alike = 0;
        while (time->name[alike] && time->name[alike] == channel->name[alike]) {
            alike++;
        }
        if (self->is_time[i] && time->count == channel->count && (!best || alike > most_alike)) {
            best = time;
            most_alike = alike;
        }
    }
    return best;
}

/* Times that came from a text file are still rounded as they were there. Printing the digits that
 * the type is sure of shows that rounding, and its own. */
static struct number time_number(const struct column *time, double value) {
    int digits = time->type.kind != 'f' ? 20 : time->type.bytes == 8 ? DBL_DIG : FLT_DIG;
    char text[40];
    struct number number = {0};
    cell_number((struct cell){text, (size_t)snprintf(text, sizeof text, "%.*g", digits, value)},
                &number);
    return number;
}

static bool begin(struct table_source *self, const struct column *first, const struct column *last,
                  struct error *error) {
    if (first->count != last->count) {
        return fail(error,
                    "'%s' has %" PRIu64 " samples, and '%s' has %" PRIu64
                    "; choose a pair with --channels",
                    first->name, first->count, last->name, last->count);
    }
    const struct column *time = self->time = time_of(self, first), *other = time_of(self, last);
    if (!time) {
        return true;
    }
    if (other && other != time && !has_same_ends(self, time, other)) {
        return fail(error,
                    "'%s' and '%s' hold different times, so the channels were not sampled together",
                    time->name, other->name);
    }
    struct number head[HEAD_VALUES];
    struct time_style style;
    size_t count = 0;
    for (; count < HEAD_VALUES && fabs(value_of(self, time, count)) < LARGEST_SAMPLE; count++) {
        head[count] = time_number(time, value_of(self, time, count));
    }
    time_style_of(head, count, &style);
    time_steps_begin(&self->steps, &style, "sample", self->source->time_log);
    return true;
}

static bool read_finite(const struct table_source *self, const struct column *column,
                        uint64_t first, size_t count, double *values, struct error *error) {
    if (!column_read(column, self->file, first, count, values, error)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        if (!(fabs(values[i]) < LARGEST_SAMPLE)) {
            return fail(error, "sample %" PRIu64 " of column %td%s%s is not a finite number",
                        first + i + 1, column - self->table.column + 1, *column->name ? ", " : "",
                        column->name);
        }
    }
    return true;
}

static bool check_times(struct table_source *self, size_t count, double *room,
                        struct error *error) {
    bool even = read_finite(self, self->time, self->next, count, room, error);
    for (size_t i = 0; even && i < count; i++) {
        struct number time = time_number(self->time, room[i]);
        even = time_steps_add(&self->steps, &time, self->next + i + 1, error);
    }
    return even;
}

static bool read_columns(void *context, const struct tap *taps, size_t tap_count, size_t capacity,
                         size_t *count, struct error *error) {
    struct table_source *self = context;
    const struct column *first = self->channel[tap_count ? taps[0].channel : 0];
    const struct column *last = self->channel[tap_count ? taps[tap_count - 1].channel : 0];
    if (self->steps.count == 0 && !begin(self, first, last, error)) {
        return false;
    }
    *count = first->count - self->next < capacity ? first->count - self->next : capacity;
    /* Only on the first pass. */
    if (self->time && tap_count && self->steps.count == self->next &&
        !check_times(self, *count, taps->values, error)) {
        return false;
    }
    for (const struct tap *tap = taps; tap < taps + tap_count; tap++) {
        if (!read_finite(self, self->channel[tap->channel], self->next, *count, tap->values,
                         error)) {
            return false;
        }
    }
    self->next += *count;
    return true;
}

static bool find_rate(struct source *source, bool given, struct error *error) {
    const struct table_source *self = source->self;
    struct name time = self->time ? leaf_of(self->time) : (struct name){""};
    return table_rate_find(source, &self->table, self->steps.count ? &self->steps : NULL, time.text,
                           given, error);
}

static void rewind_columns(void *context) {
    ((struct table_source *)context)->next = 0;
}

static void close_columns(void *context) {
    struct table_source *self = context;
    if (self->scratch >= 0) {
        close(self->scratch);
    }
    free(self);
}

static bool describe(struct table_source *self, const struct raw_format *raw, struct error *error) {
    int file = self->file;
    if (raw) {
        raw_describe(&self->table, file, self->source->path, raw);
        return true;
    }
    if (is_npy_file(file)) {
        return npy_describe(&self->table, file, self->source->path, error);
    }
    bool unpacked =
        scratch_open(&self->scratch, error) && mat_unpack(&self->table, file, self->scratch, error);
    self->file = self->scratch;
    return unpacked;
}

bool is_table_file(int file) {
    return is_npy_file(file) || is_mat_file(file);
}

bool table_source_open(struct source *source, int file, const struct raw_format *raw,
                       struct error *error) {
    struct table_source *self = source->self = calloc(1, sizeof *self);
    if (!self) {
        return fail(error, "out of memory");
    }
    self->source = source;
    self->file = file;
    self->scratch = -1;
    source->read = read_columns;
    source->find_rate = find_rate;
    source->rewind = rewind_columns;
    source->close = close_columns;
    if (!describe(self, raw, error) || !find_channels(self, source, !raw, error)) {
        return false;
    }
    snprintf(source->format, sizeof source->format, "%s", self->table.format);
    source->gives_no_rate = !time_of(self, self->channel[0]) && !table_states_rate(&self->table);
    return true;
}
