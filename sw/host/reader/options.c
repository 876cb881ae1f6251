#include "sw/host/reader/options.h"

const struct option_spec reader_options[] = {
    {"channels", "SIN,COS",
     "the file's channels to use, by name or by number from 1; default: the first two signals. "
     "For a motion, the one that holds the position",
     false},
    {"file-rate", "HZ", "the file's sample rate, where it gives none or a wrong one", false},
    {0},
};

const struct option_spec centre_options[] = {
    {"centre", "SIN,COS",
     "the middle of each channel of a capture, in volts or the file's own unit; default: the "
     "centre of the circle that the pair draws",
     false},
    {0},
};

bool scan_with_options(struct recording *recording, const struct arguments *arguments,
                       block_visitor *visit, void *context, struct error *error) {
    double rate = 0;
    return option_quantity(arguments, "file-rate", DIMENSION_FREQUENCY, NULL, POSITIVE, &rate,
                           error) &&
           recording_scan(recording, rate, visit, context, error);
}
