#include "sw/host/advice/flag_advice.h"

#include "sw/host/count.h"

const struct flag_advice flag_advice[] = {
    {"The count is not confirmed yet", "Wait, and check the signal if it lasts"},
    {"The count may be wrong", "Remove the cause, then zero or home the axis"},
    {"The motion is nearly too rough to follow", "Raise the rate, or run `subnyq advise`"},
    {"A slip was found and undone", "Raise the rate, or run `subnyq advise`"},
    {"A spike or a dropout was ridden through", "Look for dirt and interference"},
    {"The axis went beyond max-speed or max-acceleration", "Check those limits, and the rate"},
    {"The signal is far too small or too large", "Check the cable and the encoder's supply"},
    {"A channel is at the end of its range", "Lower the gain"},
    {"The signal is weak", "Clean the scale, align the head, or raise the gain"},
    {"A channel is stuck or unplugged", "Check that channel's wires"},
    {"The signal needs more correction than is allowed",
     "Align the head, and look for a broken wire of a pair"},
    {"A reference mark was missing, out of place or unusable",
     "Check lines, mark-phase and the comparator"},
    {"Samples were missed, or a setting interrupted them", "Zero or home the axis"},
    {"The firmware restarted by itself", "Check the board's supply"},
    {"The A/B output cannot keep up", "Ask for fewer edges, or a shorter spacing"},
    {"The signal's ring has left the origin", "Check both channels' midpoint, and the light"},
    {"The position was redefined by zeroing or homing", "Nothing need be done"},
};
_Static_assert(COUNT(flag_advice) == FLAG_COUNT, "each flag needs its advice");
