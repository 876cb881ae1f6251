/* True motions. Positions are in signal periods, and 0 at time 0. Every motion is defined, and
 * smooth, before its start and after its end too. */
#ifndef SIM_INPUTS_MOTION_H
#define SIM_INPUTS_MOTION_H

#include <stdbool.h>
#include <stddef.h>

/* The encoder and the sample period of Buckner, Reed and Aylor. */
#define PAPER_PITCH_M 1.27e-3
#define PAPER_PERIOD_S 0.98e-3

struct motion {
    double (*position)(const struct motion *motion, double time);
    double duration;
    double start_speed; /* a steady speed that is added to the shape */
    union {
        struct {
            double acceleration;
        } ramp;
        struct {
            double amplitude, frequency;
        } sine;
        struct {
            double speed, rest, ramp_time, braking_starts;
        } scurve;
        struct {
            const struct shot *shot;
            double pitch;
        } profile;
        struct {
            double *knots, *curvatures;
            size_t count;
            double interval;
        } spline;
    };
};

double motion_position(const struct motion *motion, double time);
double motion_speed(const struct motion *motion, double time);
void motion_free(struct motion *motion);

/* Even acceleration to `end_speed`, which is then kept. */
struct motion motion_ramp(double start_speed, double end_speed, double duration);

/* amplitude * (1 - cos(2 pi frequency time)), which starts at rest. */
struct motion motion_sine(double amplitude, double frequency, double duration);

/* A move with raised-cosine acceleration, within a peak speed and acceleration (both positive),
 * and `rest` seconds of standstill on either side. */
struct motion motion_scurve(double distance, double speed, double acceleration, double rest);

/* Profile 1 or 2 of the paper, as docs/paper.md reconstructs it. `pitch` is in metres. */
struct motion motion_profile(unsigned number, double pitch);

/* The not-a-knot cubic spline through two or more evenly spaced positions. Takes over `knots`,
 * which came from malloc(). Returns false when out of memory. */
bool motion_spline(struct motion *motion, double *knots, size_t count, double interval);

#endif
