#include "sim/inputs/motion.h"

#include <math.h>
#include <stdlib.h>

double motion_position(const struct motion *motion, double time) {
    return motion->position(motion, time) + motion->start_speed * time;
}

double motion_speed(const struct motion *motion, double time) {
    const double step = 1e-7;
    return (motion_position(motion, time + step) - motion_position(motion, time - step)) / step / 2;
}

static double ramp_position(const struct motion *motion, double time) {
    double accelerating = fmin(time, motion->duration);
    return motion->ramp.acceleration * accelerating * (time - accelerating / 2);
}

struct motion motion_ramp(double start_speed, double end_speed, double duration) {
    return (struct motion){.position = ramp_position,
                           .duration = duration,
                           .start_speed = start_speed,
                           .ramp = {(end_speed - start_speed) / duration}};
}

static double sine_position(const struct motion *motion, double time) {
    return motion->sine.amplitude * (1 - cos(2 * M_PI * motion->sine.frequency * time));
}

struct motion motion_sine(double amplitude, double frequency, double duration) {
    return (struct motion){
        .position = sine_position, .duration = duration, .sine = {amplitude, frequency}};
}

/* The distance covered while, and after, a raised cosine of acceleration lifts the speed from 0 to
 * 1 in `ramp_time`. */
static double speed_step(double time, double ramp_time) {
    if (time <= 0) {
        return 0;
    }
    if (time >= ramp_time) {
        return time - ramp_time / 2;
    }
    double part = time / ramp_time;
    return ramp_time * (part * part / 2 + (cos(2 * M_PI * part) - 1) / (4 * M_PI * M_PI));
}

static double scurve_position(const struct motion *motion, double time) {
    double ramp_time = motion->scurve.ramp_time;
    return motion->scurve.speed * (speed_step(time - motion->scurve.rest, ramp_time) -
                                   speed_step(time - motion->scurve.braking_starts, ramp_time));
}

struct motion motion_scurve(double distance, double speed, double acceleration, double rest) {
    double top_speed = fmin(speed, sqrt(fabs(distance) * acceleration / 2));
    double ramp_time = 2 * top_speed / acceleration;
    double braking_starts = rest + (top_speed > 0 ? fabs(distance) / top_speed : 0);
    return (struct motion){
        .position = scurve_position,
        .duration = braking_starts + ramp_time + rest,
        .scurve = {copysign(top_speed, distance), rest, ramp_time, braking_starts}};
}

/* A die-casting shot, in metres and seconds: slow approach, fast fill, hard stop, short ring. */
struct shot {
    double approach_speed, fill_ramp, stop_starts, ring_delay, duration; /* chosen */
    double fill_speed, stop_ramp, ring_amplitude, ring_hz;               /* fitted to the peaks */
};

static const struct shot SHOTS[] = {
    {0.45, 0.06, 0.850, 0.030, 1.0, 5.99, 39.719e-3, 0.17521e-3, 287.092},
    {0.30, 0.08, 1.395, 0.009, 1.5, 3.34, 9.7063e-3, 0.15328e-3, 286.654},
};

static double ring(const struct shot *shot, double time) {
    const double rise_time = 5e-3;
    if (time <= 0) {
        return 0;
    }
    double rise = time / rise_time;
    double envelope = rise * rise * rise * exp(3 * (1 - rise));
    return shot->ring_amplitude * envelope * sin(2 * M_PI * shot->ring_hz * time);
}

static double profile_position(const struct motion *motion, double time) {
    const double stroke = 0.690;
    const double approach_starts = 0.02;
    const double approach_ramp = 0.1;
    const struct shot *shot = motion->profile.shot;

    double stop_middle = shot->stop_starts + shot->stop_ramp / 2;
    double approach = shot->approach_speed * (stop_middle - approach_starts - approach_ramp / 2);
    double extra_speed = shot->fill_speed - shot->approach_speed;
    double fill_starts = stop_middle - (stroke - approach) / extra_speed - shot->fill_ramp / 2;

    double metres = shot->approach_speed * speed_step(time - approach_starts, approach_ramp) +
                    extra_speed * speed_step(time - fill_starts, shot->fill_ramp) -
                    shot->fill_speed * speed_step(time - shot->stop_starts, shot->stop_ramp) +
                    ring(shot, time - shot->stop_starts - shot->ring_delay);
    return metres / motion->profile.pitch;
}

struct motion motion_profile(unsigned number, double pitch) {
    const struct shot *shot = &SHOTS[number - 1];
    return (struct motion){
        .position = profile_position, .duration = shot->duration, .profile = {shot, pitch}};
}

/* Beyond the ends, the outer cubics go on for one interval and then their speed is kept. */
static double spline_position(const struct motion *motion, double time) {
    double last = (double)(motion->spline.count - 1);
    double index = time / motion->spline.interval;
    double bounded = fmin(fmax(index, -1), last + 1);
    size_t piece = (size_t)fmin(fmax(bounded, 0), last - 1);
    const double *knot = motion->spline.knots + piece;
    const double *curvature = motion->spline.curvatures + piece;

    double x = bounded - (double)piece;
    double linear = knot[1] - knot[0] - (2 * curvature[0] + curvature[1]) / 6;
    double square = curvature[0] / 2;
    double cube = (curvature[1] - curvature[0]) / 6;
    double slope = linear + x * (2 * square + x * 3 * cube);
    return knot[0] - motion->spline.knots[0] + x * (linear + x * (square + x * cube)) +
           slope * (index - bounded);
}

/* Solves m[i-1] + 4 m[i] + m[i+1] = 6 (y[i-1] - 2 y[i] + y[i+1]) for four or more knots. With no
 * knot at y[1], the first equation is 6 m[1] = its right side; likewise the last. */
static void solve_curvatures(const double *y, double *m, double *upper, size_t count) {
    size_t last = count - 1;
    for (size_t i = 1; i < last; i++) {
        m[i] = y[i - 1] - 2 * y[i] + y[i + 1];
        if (i > 1 && i < last - 1) {
            upper[i] = 1 / (4 - upper[i - 1]);
            m[i] = (6 * m[i] - m[i - 1]) * upper[i];
        }
    }
    for (size_t i = last - 2; i > 1; i--) {
        m[i] -= upper[i] * m[i + 1];
    }
    m[0] = 2 * m[1] - m[2];
    m[last] = 2 * m[last - 1] - m[last - 2];
}

bool motion_spline(struct motion *motion, double *knots, size_t count, double interval) {
    double *curvatures = calloc(count, sizeof *curvatures);
    double *scratch = calloc(count, sizeof *scratch);
    bool allocated = curvatures != NULL && scratch != NULL;
    if (allocated && count == 3) {
        curvatures[0] = curvatures[1] = curvatures[2] = knots[0] - 2 * knots[1] + knots[2];
    } else if (allocated && count > 3) {
        solve_curvatures(knots, curvatures, scratch, count);
    }
    free(scratch);
    *motion = (struct motion){.position = spline_position,
                              .duration = interval * (double)(count - 1),
                              .spline = {knots, curvatures, count, interval}};
    return allocated;
}

void motion_free(struct motion *motion) {
    if (motion->position == spline_position) {
        free(motion->spline.knots);
        free(motion->spline.curvatures);
    }
    *motion = (struct motion){0};
}
