/* Digilent's Pmod AD1: two AD7476A, each behind a two-pole filter. Its manual gives neither corner
 * nor Q, so a Butterworth response at 500 kHz is assumed. */
#include <math.h>

#include "sim/adcs/ad7476a.h"

#define CORNER (2 * M_PI * 500e3)

const struct adc_model adc_pmod_ad1 = {
    .name = "pmod-ad1", .filter = {M_SQRT2 / CORNER, 1 / (CORNER * CORNER)}, AD7476A_MODEL};
