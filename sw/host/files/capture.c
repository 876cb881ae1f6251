#include "sw/host/files/capture.h"

#include <stdlib.h>
#include <string.h>

#include "sw/host/files/recorder_notes.h"

static bool add_block(void *finder, const struct recording *recording, struct error *error) {
    (void)error;
    circle_add(finder, recording->values[0], recording->values[1], recording->count);
    return true;
}

/* A board's notes hold for its channels in its order. */
static struct recorder_notes notes_of(const struct recording *recording) {
    const struct source *first = recording->source, *last = first + recording->file_count - 1;
    struct recorder_notes notes = {
        .full_scale = first->full_scale == last->full_scale ? first->full_scale : 0};
    if (first == last && recording->chosen[0] == 0 && recording->chosen[1] == 1) {
        recorder_notes_parse(first->comment, &notes);
        notes.knows_calibration &= notes.full_scale > 0;
    }
    return notes;
}

static bool measure(struct capture *capture, const struct arguments *arguments,
                    struct circle_finder *finder, struct error *error) {
    struct recording *recording = capture->recording;
    struct pair centre;
    if (!option_centre(arguments, &centre, error) ||
        !recording_choose(recording, option_text(arguments, "channels"), 2, error) ||
        !scan_with_options(recording, arguments, add_block, finder, error)) {
        return false;
    }
    capture->shape = shape_of(finder, option_text(arguments, "centre") ? &centre : NULL);
    capture->notes = notes_of(recording);
    capture->samples = recording->samples;
    capture->timebase = recording->timebase;
    capture->interval = (double)timebase_period(recording->timebase);
    return true;
}

bool capture_open(struct capture *capture, const char *const *paths, size_t path_count,
                  const struct arguments *arguments, struct error *error) {
    if (!capture_open_assuming(capture, paths, path_count, arguments, 0, error)) {
        return false;
    }
    shape_warn(&capture->shape, capture->recording->source->path);
    return true;
}

bool capture_open_assuming(struct capture *capture, const char *const *paths, size_t path_count,
                           const struct arguments *arguments, double rate, struct error *error) {
    *capture = (struct capture){
        .recording = recording_open_with_options(paths, path_count, arguments, error)};
    if (!capture->recording) {
        return false;
    }
    capture->recording->assumed_rate = rate;
    struct circle_finder *finder = calloc(1, sizeof *finder);
    bool measured =
        finder ? measure(capture, arguments, finder, error) : fail(error, "out of memory");
    free(finder);
    if (!measured) {
        capture_close(capture);
    }
    return measured;
}

static bool read_pairs(void *self, double *sines, double *cosines, size_t capacity, size_t *count,
                       struct error *error) {
    struct capture *capture = self;
    struct recording *recording = capture->recording;
    for (*count = 0; *count < capacity;) {
        if (capture->next == recording->count) {
            capture->next = 0;
            if (!recording_read(recording, error)) {
                return false;
            }
            if (recording->count == 0) {
                break;
            }
        }
        const size_t left = recording->count - capture->next, room = capacity - *count;
        const size_t taken = left < room ? left : room;
        memcpy(sines + *count, recording->values[0] + capture->next, taken * sizeof *sines);
        memcpy(cosines + *count, recording->values[1] + capture->next, taken * sizeof *cosines);
        capture->next += taken;
        *count += taken;
    }
    return true;
}

static void rewind_pairs(void *self) {
    struct capture *capture = self;
    recording_rewind(capture->recording);
    capture->next = 0;
}

struct pair_source capture_source(struct capture *capture) {
    return (struct pair_source){capture, read_pairs, rewind_pairs};
}

bool capture_read(struct capture *capture, struct pair *pairs, size_t capacity, size_t *count,
                  struct error *error) {
    const struct circle *circle = &capture->shape.circle;
    const double gain = 1 / circle->amplitude;
    for (*count = 0; *count < capacity; ++*count) {
        struct pair pair;
        size_t read;
        if (!read_pairs(capture, &pair.sin, &pair.cos, 1, &read, error)) {
            return false;
        }
        if (read == 0) {
            break;
        }
        pairs[*count] = (struct pair){(pair.sin - circle->centre.sin) * gain,
                                      (pair.cos - circle->centre.cos) * gain};
    }
    return true;
}

void capture_close(struct capture *capture) {
    recording_close(capture->recording);
    capture->recording = NULL;
}
