/* Errors follow Student's t with 3 degrees of freedom: one that is twice as large is 16 times less
 * likely, however small they have been. Half of the weight goes to their usual size, and half to
 * their latest, so that a jolt is paid for once. */
#include "sw/host/track/predictors.h"

#include <math.h>
#include <string.h>

#include "sw/lib/subnyq.h"

static const float PER_STEP = 1.0F / SUBNYQ_STEPS_PER_PERIOD;
/* No signal is trusted to be cleaner, so that the evidence of a perfect one stays finite. */
static const float LEAST_ERROR = 0.004F;
static const float USUAL_GROWTH = 1.2F; /* up or down in each sample, which finds the median */
static const float RECENT_DECAY = 0.5F;
/* The weights add up to about so many times the largest. If they were scaled to their true sum, a
 * runaway would gain from putting the low orders out of the contest. */
static const float USUAL_TOTAL = 3;

/* Fading memory of 0.7 a sample, for a steady speed and for a steady acceleration. */
static const struct filter GAINS[PREDICTOR_FILTERS] = {{0.51F, 0.09F, 0}, {0.657F, 0.243F, 0.027F}};

static inline float larger(float a, float b) {
    return a > b ? a : b;
}

void predictors_begin(struct predictors *predictors, const int64_t difference[3], float error) {
    *predictors = (struct predictors){0};
    memcpy(predictors->difference, difference, 3 * sizeof *difference);
    predictors->filters[PREDICTOR_FILTERS - 1].acceleration = (float)difference[2] * PER_STEP;
    for (int i = 0; i < PREDICTORS; i++) {
        predictors->usual[i] = predictors->recent[i] = error;
    }
}

static void expect(const struct predictors *predictors, float expected[PREDICTORS]) {
    expected[0] = (float)-predictors->difference[1] * PER_STEP;
    expected[1] = 0;
    for (int n = 2; n < PREDICTOR_ORDERS; n++) {
        expected[n] = expected[n - 1] + (float)predictors->difference[n] * PER_STEP;
    }
    for (int i = 0; i < PREDICTOR_FILTERS; i++) {
        const struct filter *filter = &predictors->filters[i];
        expected[PREDICTOR_ORDERS + i] = filter->lead + filter->speed_lead + filter->acceleration;
    }
}

static void weigh(const float *restrict errors, float widening, float *restrict sharpness,
                  float *restrict height) {
    float highest = 0;
    for (int i = 0; i < PREDICTORS; i++) {
        sharpness[i] = 1 / ((errors[i] + LEAST_ERROR) * widening);
        height[i] = sharpness[i] * sharpness[i] * sharpness[i];
    }
    for (int i = 0; i < PREDICTORS; i++) {
        highest = larger(highest, height[i]);
    }
    const float share = 1 / ((float)M_PI * USUAL_TOTAL * highest);
    for (int i = 0; i < PREDICTORS; i++) {
        height[i] *= share * sharpness[i];
    }
}

struct forecast predictors_forecast(const struct predictors *predictors, unsigned skipped) {
    struct forecast forecast;
    const float widening = (float)(skipped + 1) * (float)(skipped + 2) / 2;
    expect(predictors, forecast.expected);
    weigh(predictors->usual, widening, forecast.sharpness, forecast.height);
    weigh(predictors->recent, widening, forecast.sharpness + PREDICTORS,
          forecast.height + PREDICTORS);
    int best = PREDICTORS - 1;
    for (int i = 0; i < PREDICTORS - 1; i++) {
        best = predictors->usual[i] * USUAL_GROWTH < predictors->usual[best] ? i : best;
    }
    forecast.best = forecast.expected[best];
    return forecast;
}

float forecast_density(const struct forecast *forecast, float bend) {
    float terms[PREDICTORS], density = 0;
    for (int i = 0; i < PREDICTORS; i++) {
        const float error = bend - forecast->expected[i];
        const float usual = error * forecast->sharpness[i];
        const float recent = error * forecast->sharpness[PREDICTORS + i];
        terms[i] =
            forecast->height[i] / ((1 + usual * usual) * (1 + usual * usual)) +
            forecast->height[PREDICTORS + i] / ((1 + recent * recent) * (1 + recent * recent));
    }
    for (int i = 0; i < PREDICTORS; i++) {
        density += terms[i];
    }
    return density;
}

void predictors_coast(struct predictors *predictors, int64_t position) {
    for (int n = 0; n < PREDICTOR_ORDERS; n++) {
        const int64_t higher = position - predictors->difference[n];
        predictors->difference[n] = position;
        position = higher;
    }
    const float bend = (float)predictors->difference[2] * PER_STEP;
    const float tiny = 1e-9F; /* keeps a filter at rest out of the slow subnormal numbers */
    for (int i = 0; i < PREDICTOR_FILTERS; i++) {
        struct filter *filter = &predictors->filters[i];
        const float error = bend - filter->lead - filter->speed_lead - filter->acceleration + tiny;
        filter->lead = (GAINS[i].lead - 1) * error;
        filter->speed_lead += filter->acceleration + GAINS[i].speed_lead * error - bend;
        filter->acceleration += GAINS[i].acceleration * error;
    }
}

void predictors_learn(struct predictors *predictors, int64_t position) {
    float expected[PREDICTORS];
    expect(predictors, expected);
    predictors_coast(predictors, position);
    const float bend = (float)predictors->difference[2] * PER_STEP;
    for (int i = 0; i < PREDICTORS; i++) {
        const float error = larger(fabsf(bend - expected[i]), PER_STEP);
        const float usual = predictors->usual[i];
        const float low = usual * (1 / USUAL_GROWTH);
        const float high = usual * USUAL_GROWTH + LEAST_ERROR / 8;
        predictors->usual[i] = larger(low, error < high ? error : high);
        predictors->recent[i] = larger(error, predictors->recent[i] * RECENT_DECAY);
    }
}
