#include "sw/host/files/capture.h"

#include <math.h>
#include <stdlib.h>

/* A pair that stays within this share of its distance from 0 is at rest. */
#define RESTING_SHARE 0.08
/* A circle under this share of its distance from 0 may be hum or drift on a pair at rest. */
#define TINY_SHARE 0.04

static bool add_block(void *finder, const struct recording *recording, struct error *error) {
    (void)error;
    for (size_t i = 0; i < recording->count; i++) {
        circle_add(finder, (struct pair){recording->values[0][i], recording->values[1][i]});
    }
    return true;
}

static bool parse_centre(const char *text, struct pair *centre, struct error *error) {
    struct cells cells;
    long double sine, cosine;
    cells_split(&cells, text, ',');
    if (cells.count != 2) {
        return fail_usage(error, "--centre: '%s' is not two values, as SIN,COS", text);
    }
    if (!quantity_parse(cell_name(cells.cell[0]).text, DIMENSION_VOLTAGE, NULL, &sine, error) ||
        !quantity_parse(cell_name(cells.cell[1]).text, DIMENSION_VOLTAGE, NULL, &cosine, error)) {
        return fail_within(error, "--centre");
    }
    *centre = (struct pair){(double)sine, (double)cosine};
    return true;
}

static struct circle find_circle(struct capture *capture, struct circle_finder *finder,
                                 const struct pair *given) {
    const char *path = capture->recording->source->path;
    struct circle circle;
    bool found = circle_find(finder, &circle);
    if (given) {
        double reach = circle_of_bulk(finder, given).amplitude;
        return (struct circle){*given, found ? fmax(circle.amplitude, reach) : reach};
    }
    struct circle bulk = circle_of_bulk(finder, NULL);
    double from_zero = hypot(bulk.centre.sin, bulk.centre.cos);
    bool rests = bulk.amplitude < from_zero * RESTING_SHARE || circle_is_arc_about_zero(finder);
    if (found) {
        double share = circle.amplitude / hypot(circle.centre.sin, circle.centre.cos);
        if (share >= TINY_SHARE) {
            return circle;
        }
        if (!rests || circle_is_round(finder, circle.centre)) {
            warn_user("%s: the circle's radius is only %.2g %% of its distance from 0,0; if it is "
                      "hum on an axis at rest, the motion is false: give the true --centre",
                      path, 100 * share);
            return circle;
        }
    }
    if (rests) {
        warn_user("%s: the pair moves too little to show its centre, which is taken to be 0,0; "
                  "--centre gives another",
                  path);
        return (struct circle){.amplitude = from_zero};
    }
    warn_user("%s: the two channels draw no circle, so they are no working sin/cos pair; see "
              "--channels and --centre",
              path);
    capture->is_shapeless = true;
    return bulk;
}

static bool measure(struct capture *capture, const struct arguments *arguments,
                    struct circle_finder *finder, struct error *error) {
    struct recording *recording = capture->recording;
    const char *channels = option_text(arguments, "channels"),
               *centre = option_text(arguments, "centre");
    struct pair given;
    if ((centre && !parse_centre(centre, &given, error)) ||
        !recording_choose(recording, channels, 2, error) ||
        !scan_with_options(recording, arguments, add_block, finder, error)) {
        return false;
    }
    struct circle circle = find_circle(capture, finder, centre ? &given : NULL);
    capture->samples = recording->samples;
    capture->timebase = recording->timebase;
    capture->interval = (double)timebase_period(recording->timebase);
    capture->centre = circle.centre;
    capture->amplitude = circle.amplitude > 0 ? circle.amplitude : 1;
    return true;
}

bool capture_open(struct capture *capture, const char *const *paths, size_t path_count,
                  const struct arguments *arguments, struct error *error) {
    return capture_open_assuming(capture, paths, path_count, arguments, 0, error);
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

bool capture_read(struct capture *capture, struct pair *pairs, size_t capacity, size_t *count,
                  struct error *error) {
    struct recording *recording = capture->recording;
    double gain = 1 / capture->amplitude;
    for (*count = 0; *count < capacity; ++*count, capture->next++) {
        if (capture->next == recording->count) {
            capture->next = 0;
            if (!recording_read(recording, error)) {
                return false;
            }
            if (recording->count == 0) {
                break;
            }
        }
        pairs[*count] =
            (struct pair){(recording->values[0][capture->next] - capture->centre.sin) * gain,
                          (recording->values[1][capture->next] - capture->centre.cos) * gain};
    }
    return true;
}

void capture_rewind(struct capture *capture) {
    recording_rewind(capture->recording);
    capture->next = 0;
}

void capture_close(struct capture *capture) {
    recording_close(capture->recording);
    capture->recording = NULL;
}
