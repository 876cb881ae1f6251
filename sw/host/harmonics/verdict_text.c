#include "sw/host/harmonics/verdict_text.h"

static const struct verdict_text REFUSALS[] = {
    [HARMONICS_SHORT_TRAVEL] = {"too little trusted travel",
                                "record a smooth move of 10 periods or more"},
    [HARMONICS_HIDDEN] = {"the samples keep to a few phases, as at 1/4, 1/2 or 1 period a sample",
                          "record a sweep of speed, or a steady one under 1/20 period a sample"},
    [HARMONICS_TOO_LARGE] =
        {"the motion is too rough, or the error too large to undo",
         "check the signal with `subnyq plot`, and record a longer and smoother move"},
    [HARMONICS_NEGLIGIBLE] =
        {"no periodic error of 0.01 deg rms or more holds throughout",
         "if you expect one, record a sweep of speed while the signal stays the same"},
    [HARMONICS_UNCERTAIN] = {"no periodic error stands out from the noise and the speed ripple",
                             "record a longer and smoother move, with a sweep of speed"},
    [HARMONICS_HARMFUL] = {"the ripple is not the same throughout, so a part would get worse",
                           "record a smooth sweep of speed, while the signal stays the same"},
    [HARMONICS_RIPPLE] = {"the ripple changes along the move, so it may be true motion",
                          "record a smooth sweep of speed, away from resonances"},
};

const char ONE_SPEED_CAUTION[] = "caution         at one speed, true ripple that repeats every "
                                 "period is removed too: a sweep tells them apart\n";

const struct verdict_text *verdict_text(enum harmonics_verdict verdict) {
    return &REFUSALS[verdict];
}
