/* How likely is the next position of a motion? A bank of predictors says, each weighed by how well
 * it has done: the orders 1 to 6, and two filters that see through noise and rattle. */
#ifndef HOST_TRACK_PREDICTORS_H
#define HOST_TRACK_PREDICTORS_H

#include <stdint.h>

enum {
    PREDICTOR_ORDERS = 6,
    PREDICTOR_FILTERS = 2,
    PREDICTORS = PREDICTOR_ORDERS + PREDICTOR_FILTERS
};

/* Read `difference`: the position in steps, and its differences. Floats are in periods. */
struct predictors {
    int64_t difference[PREDICTOR_ORDERS];
    struct filter {
        float lead, speed_lead, acceleration; /* the leads are over the motion's own values */
    } filters[PREDICTOR_FILTERS];
    float usual[PREDICTORS], recent[PREDICTORS]; /* sizes of their errors */
};

/* Lengths are second differences, in periods. */
struct forecast {
    float expected[PREDICTORS];
    float sharpness[2 * PREDICTORS], height[2 * PREDICTORS];
    float best; /* what the usually best predictor expects */
};

/* A motion with this position, speed and acceleration, and errors of this size. */
void predictors_begin(struct predictors *predictors, const int64_t difference[3], float error);

/* The latest `skipped` positions were guesses. */
struct forecast predictors_forecast(const struct predictors *predictors, unsigned skipped);

/* For each period of the second difference. */
float forecast_density(const struct forecast *forecast, float bend);

/* Takes the next position. */
void predictors_learn(struct predictors *predictors, int64_t position);

/* The same for a guess, which says nothing about their errors. */
void predictors_coast(struct predictors *predictors, int64_t position);

/* Smoothed, in periods a sample squared. */
static inline float predictors_acceleration(const struct predictors *predictors) {
    return predictors->filters[PREDICTOR_FILTERS - 1].acceleration;
}

#endif
