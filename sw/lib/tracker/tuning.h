/* Every constant that was chosen rather than derived, with its reason. Lengths are in steps.
 * A time (_US) becomes samples at the rate in use, but no fewer than its _SAMPLES. */
#ifndef SUBNYQ_TRACKER_TUNING_H
#define SUBNYQ_TRACKER_TUNING_H

#include "steps.h"

enum {
    /* ---- Steady motion ---- */

    /* Around the filter's prediction. Any wider, and motion within 80 % of order 2's limit could
     * pass through it a whole period off. */
    STEADY_GATE = PERIOD * 3 / 16,
    /* Without smoothing, a spike that passes the gate throws the next prediction 2.5 times as far.
     */
    UNSMOOTHED_GATE = PERIOD * 3 / 32,
    /* From this rate up, machines change so little in a sample that the filter can smooth. */
    SMOOTHING_FROM_HZ = 40000,
    /* Samples in the gate that end rough motion: more than half a cycle of most ringing. */
    SETTLED_SAMPLES = 8,
    /* The same on a budget, once rough motion has come back so soon. Each return costs two steps.
     */
    RINGING_SAMPLES = 32,

    /* ---- Outliers ---- */

    /* From steady motion, order 2's limit moves a sample by 1/4 period at most, unless the sample
     * or the witness before it moved too, by 1/ANNOUNCED of the rest or more. */
    LEAP = PERIOD / 4,
    ANNOUNCED = 4,
    /* After a spike the samples are back on the prediction, as near as the tolerances of a 1 Vpp
     * signal allow. Three of them show that the speed is back too. */
    LANDING_GATE = PERIOD / 16,
    LANDINGS = 3,
    /* A witness on a spike's flank lies between it and the prediction, give or take this. */
    PULSE_GATE = PERIOD / 8,
    /* A dropout leaves the offsets, whose phase would pass for motion. The 1 Vpp tolerances cannot
     * make a sample half as large as the last. */
    DIM_SHIFT = 1,
    /* Nor does a calibrated signal change by 1/RING_UNEVENNESS. An outlier that does is no motion.
     */
    RING_UNEVENNESS = 5,
    /* The prediction's noise grows fast, so longer gaps need a join. */
    MOST_OUTLIERS = 4,
    /* Room for two bursts of outliers, and the landings. */
    BRIDGE_SAMPLES = 10,
    /* One spike makes the next likely: drives switch at 1 kHz or more. */
    INTERFERENCE_US = 5000,
    INTERFERENCE_SAMPLES = 64,

    /* ---- Rough motion ---- */

    /* 80 % of an order's limit. A larger residual is flagged `margin`. */
    MARGIN = PERIOD * 2 / 5,
    /* With witnesses, order 2 has the first say up to here: MARGIN, and room for noise. */
    ORDER_2_GATE = PERIOD * 7 / 16,
    /* The same where order 3 fails too: MARGIN, and room for rounding. Large spikes lie beyond. */
    SUDDEN_GATE = MARGIN + PERIOD / 256,
    /* Beyond this residual, `auto` weighs the prediction's other neighbour too. */
    DOUBTFUL_RESIDUAL = PERIOD * 3 / 10,
    /* Higher orders add noise, and no headroom on any motion measured. */
    AUTO_ORDERS = 6,
    /* Motion with such differences can slip, so a witness that disagrees is believed. */
    VIOLENT = PERIOD / 4,
    /* Samples that are read again after a slip. Each costs a blend of the orders. */
    MOST_REREAD = 12,

    /* ---- Witnesses ---- */

    /* Every wrong speed puts some witness 1/4 period off; the rest is for noise and distortion. */
    WITNESS_TOLERANCE = PERIOD * 3 / 16,
    /* In rough motion a slip bends the track too, which hides some of its error. */
    ROUGH_TOLERANCE = PERIOD / 8,
    /* Whole periods a sample squared that a start looks for. In a period of fewer ticks than
     * SHORT_PERIOD_TICKS no machine accelerates so hard, and cycles are few. */
    SEARCHED_ACCELERATION = 4,
    SHORT_PERIOD_TICKS = 256,

    /* ---- Joins ---- */

    /* Speed and acceleration beside a gap come from three points this far apart. Nearer ones
     * magnify the signal's errors, and farther ones the motion's. */
    BASELINE_US = 100,
    BASELINE_SAMPLES = 1,
    /* Each point is checked against neighbours so far off, and a sample more, that a spike cannot
     * cover it and one of them. */
    COVERED_US = 4,
    /* 10 g at a pitch of 20 um puts a point so far off the chord of two baselines, and some more.
     */
    CURVATURE = PERIOD / 32,
    /* A 300 us dropout, with the time to find a stretch among spikes. At 10 g and a pitch of 20 um,
     * a longer gap can hide half a period. */
    LONGEST_GAP_US = 450,
    LONGEST_GAP_SAMPLES = 5,
    /* A gap in which the signal never failed. A longer one is motion, not interference. */
    LONGEST_BURST_US = 100,
    LONGEST_BURST_SAMPLES = 16, /* at most */
    /* The outliers in a row that a bridge takes. */
    LONGEST_SPIKE_US = 25,
    LONGEST_SPIKE_SAMPLES = 2,
    /* Of the distance across a gap: what the signal's errors may add to the motion's. */
    JOIN_SLACK = PERIOD / 8,
    /* A side that strays further from its parabola is ringing, and tells nothing of the gap. */
    RIPPLE = PERIOD * 3 / 64,
    /* The same, times the gap's lever on it: 1/40 period beside a dropout of 300 us. */
    GEARED_RIPPLE = PERIOD * 5 / 8,
    /* If the motion beside a gap could err by more, a second count is within reach. */
    LIKELY_ERROR = PERIOD * 3 / 4,

    /* ---- Without witnesses ---- */

    /* The residuals of random phases average 1/4 period. A period's worth above this is noise. */
    CHANCE_RESIDUAL = PERIOD * 7 / 32,
    /* After a `margin`, ringing may take so long to die down and show an alias of rest. */
    ALIAS_WATCH_SAMPLES = 4096,
    ALIAS_SAMPLES = 16,
    ALIAS_GATE = PERIOD / 16,

    /* ---- Limits ---- */

    /* Three points this far apart fall inside any excess that lasts 1 ms. */
    LIMIT_BASELINE_US = 300,
    /* Longer baselines, each so many times the last, see small limits through the noise. */
    LIMIT_BASELINES = 3,
    LIMIT_BASELINE_RATIO = 8,
    /* Periodic error does not show as noise at low speed. This is what 0.6 % of harmonic gives. */
    LIMIT_SLACK = PERIOD / 256,

    /* ---- Work beyond the loops: the most cycles that each was seen to take on the slowest core.
     * tests/cosim/test_ride.c fails if they are too low. ---- */

    SPIKE_CYCLES = 200,   /* one that the steady loop takes, with its share of the witnesses */
    PASS_CYCLES = 2900,   /* out of a loop and back, through a cold cache */
    STEP_CYCLES = 2100,   /* more, to take a sample */
    START_CYCLES = 2300,  /* in all, for each sample that begins a stretch */
    FOLLOW_CYCLES = 50,   /* for each sample in the loop of rough motion, beyond the steady loop */
    PAUSE_CYCLES = 40000, /* not work: after a loss, they are left to the checks of the signal */
    LIMIT_CYCLES = 1700,  /* a check of the limits, and the call that it cuts in two */
    BLEND_CYCLES = 2800,
    JOIN_CYCLES = 2300,
    REJOIN_CYCLES = 15000, /* to begin a stretch, decide its join, and confirm it */
    COAST_SAVING = 35,     /* for each sample that is passed over */
    SEARCH_CYCLES = 1700,  /* for each speed tried */
};

#endif
