/* The constants of the gateware that the firmware finds itself on. */
#ifndef FIRMWARE_BUILD_H
#define FIRMWARE_BUILD_H

#include <hardware.h>

static inline uint32_t build_clock_mhz(void) {
    return reg_read(REG_BUILD) >> BUILD_CLOCK_MHZ_LSB & 0xFF;
}

static inline uint32_t build_frame_ticks(void) {
    return reg_read(REG_BUILD) >> BUILD_FRAME_TICKS_LSB & 0xFF;
}

static inline uint32_t build_adc_bits(void) {
    return reg_read(REG_BUILD) >> BUILD_ADC_BITS_LSB & 0xFF;
}

static inline bool build_has(unsigned bit) {
    return (reg_read(REG_BUILD) & 1u << bit) != 0;
}

static inline bool status_has(unsigned bit) {
    return (reg_read(REG_STATUS) & 1u << bit) != 0;
}

#endif
