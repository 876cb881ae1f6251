#include "sw/host/cli/bandwidth.h"

#include <string.h>

static const double LOWEST_HZ = 1e-6;

const struct option_spec bandwidth_options[] = {
    {"bandwidth", "HZ|off",
     "smooth position, velocity and acceleration, with the position's -3 dB point here; default: "
     "off",
     false},
    {0},
};

bool option_bandwidth(const struct arguments *arguments, double *hertz, struct error *error) {
    const char *text = option_text(arguments, "bandwidth");
    *hertz = 0;
    if (!text || strcmp(text, "off") == 0) {
        return true;
    }
    if (!option_quantity(arguments, "bandwidth", DIMENSION_FREQUENCY, NULL, POSITIVE, hertz,
                         error)) {
        struct error cause = *error;
        return fail_usage(error, "%s; it also takes off", cause.message);
    }
    return *hertz >= LOWEST_HZ ||
           fail_usage(error, "--bandwidth: '%s' is out of range: the lowest is %s", text,
                      quantity_format(LOWEST_HZ, DIMENSION_FREQUENCY, NULL, 3).text);
}

bool bandwidth_check(double hertz, double input_rate, struct error *error) {
    const double rounding = 1 + 1e-6; /* of the limit in the message */
    return hertz <= input_rate / 2 * rounding ||
           fail_usage(error, "--bandwidth: the filter runs at %s here, so the highest is %s",
                      quantity_format(input_rate, DIMENSION_FREQUENCY, NULL, 7).text,
                      quantity_format(input_rate / 2, DIMENSION_FREQUENCY, NULL, 7).text);
}
