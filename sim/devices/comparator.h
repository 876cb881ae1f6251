/* Drives the mark and trigger inputs from an encoder's marks and events, exact to the clock tick.
 */
#ifndef SIM_DEVICES_COMPARATOR_H
#define SIM_DEVICES_COMPARATOR_H

#include "sim/devices/front_end.h"
#include "sim/inputs/encoder.h"

/* Attach it after the ADC. It drives a pin only where the encoder has marks or events for it. */
struct comparator {
    struct device device;
    const struct encoder *encoder;
    const struct front_end *front_end;
};

void comparator_init(struct comparator *comparator, const struct encoder *encoder,
                     const struct front_end *front_end);

#endif
