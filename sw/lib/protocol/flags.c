#include "flags.h"

const char *const flag_names[FLAG_COUNT] = {
    "unsure",    "lost",      "margin",    "repaired",   "bridged",     "limit",
    "no-signal", "clipped",   "weak",      "stuck",      "calibration", "mark",
    "gap",       "restarted", "overspeed", "off-centre", "preset",
};
