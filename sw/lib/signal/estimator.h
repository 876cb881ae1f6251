/* Estimates the calibration from any selection of samples. It works in rounds: gather points all
 * around the ring, fit an ellipse, and weigh that against the earlier ones.
 *
 * It takes only the ADC's codes from a sample, and sees them through a map of its own, the view, in
 * which the ring is nearly a circle about the origin. So it works whatever the bank holds. The view
 * follows the estimate, or the signal's outline where that shows it to be far out. */
#ifndef SUBNYQ_ESTIMATOR_H
#define SUBNYQ_ESTIMATOR_H

#include "ellipse.h"
#include "outline.h"

/* An ellipse in the ADC's codes. */
struct estimate {
    struct calibration shape;
    int32_t amplitude;   /* millionths of full scale */
    int32_t uncertainty; /* as in struct ellipse */
};

struct estimator_round {
    struct ellipse_fit fit;
    uint32_t occupied; /* a bit for each sector with a point */
    int deep_sectors;  /* those with enough points */
    int patience;      /* samples until the round ends with the sectors that it has */
    int agreement;     /* samples taken, less samples turned away */
    bool solving;
    enum ellipse_progress progress;
    struct ellipse ellipse;   /* in the view */
    struct estimate estimate; /* its amplitude is 0 until it has been worked out */
};

/* Read `mean`, `ring` and `radius`; the rest is private. */
struct estimator {
    struct calibration mean;
    struct circle_map ring; /* the same, as a map */
    int32_t radius;         /* of the ring after that map; 0 until `mean` is first up to date */
    int32_t variance;       /* of `mean` */
    int32_t noise;          /* the usual variance of one fit */
    int32_t usual_misfit;
    struct estimate latest; /* its amplitude is 0 before the first */
    int32_t last_fade;      /* the square of the amplitude's change, up to that one */
    int quick_rounds;       /* still to come */
    struct circle_map view;
    int32_t view_sin, view_cos; /* its offsets, in codes */
    bool view_is_rough;         /* it is an outline's, and no fit has borne it out */
    struct outline outline;
    int outline_pause; /* samples */
    bool outline_waits;
    uint32_t faint_below;              /* the square of a radius, in codes */
    uint32_t squares[ELLIPSE_SECTORS]; /* likewise, of the latest sample in each sector */
    struct estimator_round round;
};

/* `guess` need not be right, but saves about a period of travel if it is near. */
void estimator_init(struct estimator *estimator, const struct circle_map *guess);

/* A ring whose amplitude is under so many codes is taken for noise or hum. Call after init. */
void estimator_set_least_amplitude(struct estimator *estimator, uint16_t codes);

void estimator_observe(struct estimator *estimator, const struct subnyq_sample *sample);

enum estimator_progress {
    ESTIMATOR_IDLE, /* there was nothing to do */
    ESTIMATOR_BUSY,
    ESTIMATOR_UPDATED, /* `mean` has been brought up to date */
};

/* Does a short step of whatever the samples have left to do. */
enum estimator_progress estimator_work(struct estimator *estimator);

/* Whether `mean` differs from `other` by more than noise explains. It must have been brought up to
 * date at least once. */
bool estimator_rules_out(const struct estimator *estimator, const struct calibration *other);

#endif
