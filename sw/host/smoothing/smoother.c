#include "sw/host/smoothing/smoother.h"

#include <complex.h>
#include <math.h>
#include <string.h>

#include "sw/client/steps.h"

static const double TURN = 6.283185307179586;
/* A pause of so many times the inputs' mean age leaves too little of them to go on from. */
static const double LONGEST_PAUSE = 8;

enum {
    MOST_PLACES = 16
};

/* The settled filter's gain at a frequency in cycles a sample, where `loss` is the part of a weight
 * that each span takes. The loop follows the spans' means, with time in spans, and is read at so
 * many `places` in each. */
static double gain_at(double frequency, double span, unsigned places, double loss) {
    const double kept = 1 - loss, angle = TURN * frequency * span;
    const double gains[] = {1 - kept * kept * kept, 1.5 * loss * loss * (1 + kept),
                            loss * loss * loss};
    const double complex difference = 2 * I * sin(angle / 2) * cexp(-I * angle / 2);
    const double complex ratio = difference / (loss + kept * difference);
    const double complex innovation = ratio * ratio * ratio;
    const double complex acceleration = gains[2] * innovation / difference;
    const double complex velocity =
        ((1 - difference) * acceleration + gains[1] * innovation) / difference;
    const double complex position = 1 - (1 - gains[0]) * innovation;
    double complex total = 0;
    for (unsigned place = 0; place < places; place++) {
        const double age = (double)place / places, lead = (span - 1) / (2 * span) - age;
        const double bend = (lead * lead - (1 - 1 / (span * span)) / 12) / 2;
        const double complex change = (gains[0] + lead * gains[1] + bend * gains[2]) * innovation;
        total += (position + lead * velocity + bend * acceleration - age * change) *
                 cexp(I * angle * age);
    }
    return cabs(total) / places * sin(angle / 2) / (span * sin(angle / 2 / span));
}

void smoother_begin(struct smoother *smoother, uint32_t span, uint32_t stride, double bandwidth) {
    unsigned places = 1;
    while (places < MOST_PLACES && (uint64_t)places * stride % span != 0) {
        places++;
    }
    double too_little = bandwidth * span / 8, enough = 1;
    for (int halvings = 0; halvings < 40; halvings++) {
        double loss = sqrt(too_little * enough);
        *(gain_at(bandwidth, span, places, loss) < sqrt(0.5) ? &too_little : &enough) = loss;
    }
    *smoother = (struct smoother){
        .span = span, .fading = -log1p(-too_little) / span, .span_weight = 1 - too_little};
}

void smoother_restart(struct smoother *smoother) {
    smoother->inputs = 0;
}

/* Turns weighted sums of 1, t and t^2 into those for ages that are `pause` greater. */
static void add_age(double *one, double *age, double *square, double pause) {
    *square += pause * (2 * *age + pause * *one);
    *age += pause * *one;
}

static void go_on(struct smoother *smoother, double pause, int64_t position) {
    double(*matrix)[SMOOTHER_TERMS] = smoother->matrix;
    double *terms = smoother->terms, *misfit = smoother->misfit;
    const double weight =
        pause == smoother->span ? smoother->span_weight : exp(-smoother->fading * pause);
    add_age(&misfit[0], &misfit[1], &misfit[2], pause);
    for (int i = 0; i < SMOOTHER_TERMS; i++) {
        add_age(&matrix[0][i], &matrix[1][i], &matrix[2][i], pause);
    }
    for (int i = 0; i < SMOOTHER_TERMS; i++) {
        add_age(&matrix[i][0], &matrix[i][1], &matrix[i][2], pause);
        misfit[i] *= weight;
        for (int j = 0; j < SMOOTHER_TERMS; j++) {
            matrix[i][j] *= weight;
        }
    }

    const double travel = (double)steps_between(smoother->position, position);
    terms[0] += (smoother->speed * pause - travel) - pause * (terms[1] - pause * terms[2]);
    terms[1] -= 2 * pause * terms[2];
    const double whole = rint(terms[1]);
    smoother->speed -= whole;
    terms[1] -= whole;
}

/* By Cramer's rule, which the scale of the ages does not affect. */
static void solve(struct smoother *smoother) {
    double(*m)[SMOOTHER_TERMS] = smoother->matrix;
    const double *b = smoother->misfit;
    const double c00 = m[1][1] * m[2][2] - m[1][2] * m[1][2];
    const double c01 = m[0][2] * m[1][2] - m[0][1] * m[2][2];
    const double c02 = m[0][1] * m[1][2] - m[0][2] * m[1][1];
    const double c11 = m[0][0] * m[2][2] - m[0][2] * m[0][2];
    const double c12 = m[0][1] * m[0][2] - m[0][0] * m[1][2];
    const double c22 = m[0][0] * m[1][1] - m[0][1] * m[0][1];
    const double inverse = 1 / (m[0][0] * c00 + m[0][1] * c01 + m[0][2] * c02);
    smoother->change[0] = (c00 * b[0] + c01 * b[1] + c02 * b[2]) * inverse;
    smoother->change[1] = (c01 * b[0] + c11 * b[1] + c12 * b[2]) * inverse;
    smoother->change[2] = (c02 * b[0] + c12 * b[1] + c22 * b[2]) * inverse;
    for (int i = 0; i < SMOOTHER_TERMS; i++) {
        smoother->terms[i] += smoother->change[i];
    }
    memset(smoother->misfit, 0, sizeof smoother->misfit);
}

/* A lone sample among means is noisier, and weighs less. If such inputs go on for half a time
 * constant they weigh fully, or the means before them would slow the response. */
static double weigh(struct smoother *smoother, uint32_t count) {
    smoother->lone_weight = count < smoother->span
                                ? fmin(1, smoother->lone_weight + 2 * (1 - smoother->span_weight))
                                : 0;
    return count < smoother->span ? fmax(smoother->lone_weight, 1.0 / smoother->span) : 1;
}

void smoother_add(struct smoother *smoother, uint64_t sample, int64_t position, double offset,
                  uint32_t count) {
    double(*matrix)[SMOOTHER_TERMS] = smoother->matrix;
    const double pause = (double)(sample - smoother->sample);
    if (smoother->inputs == 0 ||
        (pause != smoother->span &&
         pause > LONGEST_PAUSE * (matrix[0][1] / matrix[0][0] + smoother->span))) {
        *smoother = (struct smoother){.span = smoother->span,
                                      .fading = smoother->fading,
                                      .span_weight = smoother->span_weight};
    } else {
        go_on(smoother, pause, position);
    }
    smoother->sample = sample;
    smoother->position = position;

    const double weight = weigh(smoother, count);
    const double oldest = count - 1;
    const double powers[SMOOTHER_TERMS] = {1, oldest / 2, oldest * (2 * oldest + 1) / 6};
    double residual = offset + smoother->speed * powers[1];
    for (int i = 0; i < SMOOTHER_TERMS; i++) {
        residual -= smoother->terms[i] * powers[i];
    }
    for (int i = 0; i < SMOOTHER_TERMS; i++) {
        smoother->misfit[i] += weight * residual * powers[i];
        for (int j = 0; j < SMOOTHER_TERMS; j++) {
            matrix[i][j] += weight * powers[i] * powers[j];
        }
    }
    if (smoother_has_fit(smoother)) {
        solve(smoother);
    } else if (++smoother->inputs == SMOOTHER_TERMS) {
        solve(smoother);
        memset(smoother->change, 0, sizeof smoother->change); /* there is no fit to pass from */
    }
}

struct smoothed smoother_at(const struct smoother *smoother, double age) {
    double terms[SMOOTHER_TERMS];
    for (int i = 0; i < SMOOTHER_TERMS; i++) {
        terms[i] = smoother->terms[i] - age / smoother->span * smoother->change[i];
    }
    return (struct smoothed){terms[0] + age * (terms[1] - smoother->speed + age * terms[2]),
                             smoother->speed - terms[1] - 2 * age * terms[2], 2 * terms[2]};
}
