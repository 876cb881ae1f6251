/* The AD7476A's frame, power-down and worst-case timing, from its data sheet (rev. G). */
#include "sim/adcs/ad7476a.h"

#include <math.h>

#include "sim/inputs/noise.h"

static const double CS_TO_DATA_S = 22e-9;
static const double SCLK_TO_DATA_S = 40e-9;
static const double RELEASE_S = 36e-9;
static const double QUIET_S = 50e-9;

static uint16_t straight_binary(int16_t code) {
    return (uint16_t)(code + 0x8000) >> 4;
}

static void launch(struct ad7476a *chip, struct wires *wires, double access_s) {
    unsigned bit = 0x8000u >> chip->falls;
    adc_launch(&chip->adc, wires, chip->sin & bit, chip->cos & bit, access_s);
}

/* Floating pins read as anything. */
static void release(struct ad7476a *chip, struct wires *wires) {
    uint64_t bits = noise_bits(0, wires->tick);
    adc_launch(&chip->adc, wires, bits & 1, bits & 2, 0);
    chip->released = wires->tick;
}

static void begin_frame(struct ad7476a *chip, struct wires *wires) {
    const struct adc *adc = &chip->adc;
    adc_require(adc, wires, "the CS high time", chip->cs_rose, 10e-9);
    adc_require(adc, wires, "the quiet time, with the release of the bus", chip->released,
                RELEASE_S + QUIET_S);
    adc_require(adc, wires, "the acquisition time", chip->tracking_since, 250e-9);
    adc_require(adc, wires, "the time between conversions", chip->cs_fell, 1e-6);

    struct codes codes = front_end_convert(adc->front_end, wires);
    if (!chip->awake) {
        uint64_t bits = noise_bits(1, wires->tick);
        codes = (struct codes){(int16_t)bits, (int16_t)(bits >> 16)};
    }
    chip->sin = straight_binary(codes.sin);
    chip->cos = straight_binary(codes.cos);
    chip->selected = true;
    chip->falls = 0;
    chip->cs_fell = wires->tick;
    launch(chip, wires, CS_TO_DATA_S);
}

static void end_frame(struct ad7476a *chip, struct wires *wires) {
    if (chip->falls >= 2) {
        chip->awake = chip->falls >= 10;
    }
    if (chip->falls < 16) {
        release(chip, wires);
    }
    if (chip->tracking_since < chip->cs_fell) {
        chip->tracking_since = wires->tick;
    }
    chip->selected = false;
    chip->cs_rose = wires->tick;
}

static void sclk_falls(struct ad7476a *chip, struct wires *wires) {
    const struct adc *adc = &chip->adc;
    if (chip->falls == 0) {
        adc_require(adc, wires, "the time from CS to SCLK", chip->cs_fell, 10e-9);
    } else {
        uint64_t period = wires->tick - chip->sclk_fell;
        uint64_t high = wires->tick - chip->sclk_rose;
        adc_require(adc, wires, "the SCLK period", chip->sclk_fell, 50e-9);
        if (period > wires->clock_hz / 20000) {
            wires_fail(wires, "ad7476a timing broken: SCLK is slower than 20 kHz");
        }
        if (5 * high < 2 * period || 5 * high > 3 * period) {
            wires_fail(wires, "ad7476a timing broken: the SCLK duty is %.0f %%, not 40 to 60 %%",
                       100.0 * (double)high / (double)period);
        }
    }
    chip->sclk_fell = wires->tick;
    if (++chip->falls < 16) {
        launch(chip, wires, SCLK_TO_DATA_S);
    } else {
        release(chip, wires);
    }
}

void ad7476a_edge(struct adc *adc, struct wires *wires, uint32_t changed) {
    struct ad7476a *chip = (struct ad7476a *)adc;
    bool cs_high = wires_high(wires, PIN_ADC_CS_N);
    if (changed & PIN_ADC_CS_N && !cs_high) {
        begin_frame(chip, wires);
    }
    if (changed & PIN_ADC_SCLK && chip->selected && chip->falls < 16) {
        if (wires_high(wires, PIN_ADC_SCLK)) {
            chip->sclk_rose = wires->tick;
            chip->tracking_since = chip->falls == 13 ? wires->tick : chip->tracking_since;
        } else {
            sclk_falls(chip, wires);
        }
    }
    if (cs_high && chip->selected) {
        end_frame(chip, wires);
    }
}

/* The full-power bandwidth is taken as one pole. */
const struct adc_model adc_ad7476a = {
    .name = "ad7476a", .filter = {.delay = 1 / (2 * M_PI * 13.5e6)}, AD7476A_MODEL};
