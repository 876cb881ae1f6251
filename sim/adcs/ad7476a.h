/* Two AD7476A on one chip select and clock, for the models that carry them. */
#ifndef SIM_ADCS_AD7476A_H
#define SIM_ADCS_AD7476A_H

#include "sim/devices/adc.h"

struct ad7476a {
    struct adc adc;
    bool selected, awake;
    unsigned falls;    /* of SCLK, in this frame */
    uint16_t sin, cos; /* the frame's two words */
    uint64_t cs_fell, cs_rose, sclk_fell, sclk_rose, released, tracking_since; /* ticks */
};

void ad7476a_edge(struct adc *adc, struct wires *wires, uint32_t changed);

/* 71 dB of SNR is 0.41 codes rms, of which quantisation makes 0.29. */
#define AD7476A_MODEL                                                                              \
    .chip = "ad7476a", .bits = 12, .noise = 0.29, .state_bytes = sizeof(struct ad7476a),           \
    .edge = ad7476a_edge

#endif
