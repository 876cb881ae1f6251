/* The status flags that arise outside the tracker, and the names of all flags. */
#ifndef SUBNYQ_FLAGS_H
#define SUBNYQ_FLAGS_H

#include "../subnyq.h"

enum {
    FLAG_WEAK = 1 << 8,         /* the amplitude is under the warning level */
    FLAG_STUCK = 1 << 9,        /* one channel moves and the other does not */
    FLAG_CALIBRATION = 1 << 10, /* the signal needs more correction than is allowed */
    FLAG_MARK = 1 << 11,        /* a reference mark was missing or out of place */
    FLAG_GAP = 1 << 12,         /* samples were missed */
    FLAG_RESTARTED = 1 << 13,   /* the firmware restarted after a trap or a hang */
    FLAG_OVERSPEED = 1 << 14,   /* the controller output cannot keep up */
    FLAG_OFF_CENTRE = 1 << 15,  /* the signal's ring does not enclose the origin */
    FLAG_PRESET = 1 << 16,      /* the position was redefined; in no row, see REPORT_PRESET */
    FLAG_COUNT = 17,

    FLAGS_UNTRUSTED = SUBNYQ_UNSURE | SUBNYQ_LOST,
    FLAGS_UNCOUNTABLE = FLAG_STUCK | FLAG_OFF_CENTRE, /* the track must be lost while one stands */
};

/* By bit number. */
extern const char *const flag_names[FLAG_COUNT];

#endif
