#include "sw/host/commands/sim_input.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sw/host/commands/sim_spec.h"
#include "sw/host/count.h"
#include "sw/host/files/capture.h"
#include "sw/host/files/motion_file.h"

const struct option_spec sim_input_options[] = {
    {"motion", "NAME|FILE",
     "profile1, profile2, ramp[:from=,to=,time=], sine[:amplitude=,frequency=], "
     "scurve[:distance=,speed=,acceleration=,rest=], or a CSV file of time_s,position_m",
     false},
    {"capture", "FILE", "a recorded sin/cos pair; twice for a file per channel", false},
    {"duration", "TIME", "how long to run; default: as long as the input", false},
    {"encoder", "KEY=VALUE,...",
     "amplitude, gain, sin-offset, cos-offset, skew, phase, h2 to h5, noise, hum, hum-frequency, "
     "crosstalk, mark, mark-width, mark-every, mark-inverted, coded-marks; default: a perfect "
     "encoder",
     false},
    {"event", "KIND:at=TIME,...",
     "spike, dropout, clip, stuck-sin, stuck-cos, unplug, fade, drift, light, smudge, offset, "
     "no-mark, false-mark or trigger, with at, for, every, and its size as by, to or level; may be "
     "repeated",
     false},
    {0},
};

static bool load_motion(struct motion *motion, const char *text, const struct arguments *arguments,
                        const struct scale *scale, struct error *error) {
    bool looks_like_file = strpbrk(text, "./") && !strchr(text, ':');
    if (spec_names_motion(text) || (!looks_like_file && access(text, F_OK) != 0)) {
        return spec_parse_motion(text, scale, motion, error);
    }
    struct motion_file file;
    return motion_file_load(&file, text, arguments, scale, error) &&
           (motion_spline(motion, file.positions, file.count, file.interval) ||
            fail(error, "%s does not fit in memory", text));
}

static bool read_samples(struct sim_input *input, struct capture *capture, struct error *error) {
    struct playback *playback = &input->playback;
    struct pair pairs[1024];
    const size_t capacity = COUNT(pairs);
    playback->interval = capture->interval;
    playback->samples = calloc(capture->samples + 1, sizeof *playback->samples);
    if (!playback->samples) {
        return fail(error, "the capture does not fit in memory");
    }
    for (size_t count = capacity; count == capacity;) {
        if (!capture_read(capture, pairs, capacity, &count, error)) {
            return false;
        }
        for (size_t i = 0; i < count && playback->count < capture->samples; i++) {
            ring_watch_add(&input->ring, pairs[i]);
            playback->samples[playback->count++] =
                (float complex)(CAPTURE_FULL_SCALE_SHARE * (pairs[i].cos + I * pairs[i].sin));
        }
    }
    return playback->count > 0 || fail(error, "the capture has no samples");
}

static bool load_capture(struct sim_input *input, const struct arguments *arguments,
                         struct error *error) {
    const char *paths[2];
    size_t count = option_texts(arguments, "capture", paths, 2);
    if (count > 2) {
        return fail_usage(error, "--capture takes one file, or one for each of the two channels");
    }
    if (option_text(arguments, "encoder")) {
        return fail_usage(error, "--encoder goes with --motion: a capture has its own encoder");
    }
    for (size_t i = 0; i < input->encoder.event_count; i++) {
        if (input->encoder.events[i].kind != EVENT_TRIGGER) {
            return fail_usage(error, "--event: only 'trigger' goes with --capture");
        }
    }
    struct capture capture;
    if (!capture_open(&capture, paths, count, arguments, error)) {
        return false;
    }
    bool read = read_samples(input, &capture, error);
    input->is_shapeless = capture.shape.kind == SHAPE_NONE;
    capture_close(&capture);
    input->analog = &input->playback.analog;
    input->duration = (double)(input->playback.count - 1) * input->playback.interval;
    return read;
}

static bool parse_encoder(struct encoder *encoder, const struct arguments *arguments,
                          const struct scale *scale, struct error *error) {
    for (size_t i = 0; i < arguments->given_count; i++) {
        const struct given_option *option = &arguments->given[i];
        struct event event;
        if (strcmp(option->spec.name, "encoder") == 0 &&
            !spec_parse_encoder(option->text, scale, encoder, error)) {
            return false;
        }
        if (strcmp(option->spec.name, "event") == 0) {
            if (!spec_parse_event(option->text, &event, error)) {
                return false;
            }
            if (!encoder_add_event(encoder, event)) {
                return fail_usage(error, "more than %d events", ENCODER_MAX_EVENTS);
            }
        }
    }
    return true;
}

bool sim_input_load(struct sim_input *input, const struct arguments *arguments,
                    const struct scale *scale, struct error *error) {
    const char *motion = option_text(arguments, "motion");
    double duration = NAN;
    input->is_capture = option_text(arguments, "capture") != NULL;
    if (!motion && !input->is_capture && option_text(arguments, "serve")) {
        motion = "sine";
    }
    if ((motion != NULL) == input->is_capture) {
        return fail_usage(error, "give either --motion or --capture");
    }
    input->encoder = encoder_ideal(motion_ramp(0, 0, 1));
    if (!option_quantity(arguments, "duration", DIMENSION_TIME, NULL, POSITIVE, &duration, error) ||
        !parse_encoder(&input->encoder, arguments, scale, error)) {
        return false;
    }
    if (!motion) {
        bool loaded = load_capture(input, arguments, error);
        input->duration = fmin(input->duration, duration);
        return loaded;
    }
    if (option_text(arguments, "channels") && spec_names_motion(motion)) {
        return fail_usage(error, "--channels goes with a file");
    }
    bool loaded = load_motion(&input->encoder.motion, motion, arguments, scale, error);
    input->analog = &input->encoder.analog;
    input->duration = isnan(duration) ? input->encoder.motion.duration : duration;
    return loaded;
}

double sim_input_position(struct sim_input *input, double time) {
    return input->is_capture ? playback_position(&input->playback, time)
                             : motion_position(&input->encoder.motion, time);
}

void sim_input_free(struct sim_input *input) {
    motion_free(&input->encoder.motion);
    playback_free(&input->playback);
}
