/* Estimates the calibration from any selection of samples. It works in rounds: gather points all
 * around the circle, fit an ellipse, and weigh that against the earlier ones. */
#ifndef SUBNYQ_ESTIMATOR_H
#define SUBNYQ_ESTIMATOR_H

#include "ellipse.h"

struct estimator_round {
    struct ellipse_fit fit;
    uint32_t occupied; /* a bit for each sector with a point */
    int deep_sectors;  /* those with enough points */
    int patience;      /* samples until the round ends with the sectors that it has */
    int agreement;     /* samples taken, less samples turned away */
    bool solving;
    enum ellipse_progress progress;
    struct ellipse ellipse;
};

/* Read `mean` and `round.solving`; the rest is private. */
struct estimator {
    struct calibration mean;
    int32_t variance; /* of `mean` */
    int32_t noise;    /* the usual variance of one fit */
    int32_t usual_misfit;
    struct ellipse latest; /* its amplitude is 0 before the first */
    int quick_rounds;      /* still to come */
    uint16_t magnitudes[ELLIPSE_SECTORS];
    struct estimator_round round;
};

void estimator_init(struct estimator *estimator);

void estimator_observe(struct estimator *estimator, const struct subnyq_sample *sample);

/* Does a step of the fit: call it while `round.solving`. Returns true if that has brought `mean` up
 * to date. */
bool estimator_work(struct estimator *estimator);

/* Whether `mean` differs from `other` by more than noise explains. It must have been brought up to
 * date at least once. */
bool estimator_rules_out(const struct estimator *estimator, const struct calibration *other);

#endif
