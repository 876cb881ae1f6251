/* The AD7380 in two-wire mode. Frame and registers follow the vendor's drivers. The launch edge,
 * the analog figures and all times but conversion, CS high and power-on are assumed. */
#include <math.h>

#include "sim/devices/adc.h"
#include "sim/inputs/noise.h"

static const double ACCESS_S = 8e-9;

enum {
    COMMAND_WRITE = 0x8000,
    CONFIGURATION_1 = 1,
    CONFIGURATION_2 = 2,
    LOW_THRESHOLD = 4,
    HIGH_THRESHOLD = 5,
    EXTERNAL_REFERENCE = 1 << 1,
    HARD_RESET = 0xFF,
    SOFT_RESET = 0x3C,
};

struct ad7380 {
    struct adc adc;
    bool selected;
    unsigned falls; /* of SCLK, in this frame */
    uint16_t command;
    uint16_t sin, cos;                    /* the words of this frame */
    uint16_t next_sin, next_cos;          /* and of the next */
    uint16_t changed_bits[8];             /* of each register, against its value after a reset */
    uint64_t cs_fell, cs_rose, sclk_fell; /* ticks */
};

static const uint16_t RESET_VALUES[8] = {[LOW_THRESHOLD] = 0x800, [HIGH_THRESHOLD] = 0x7FF};

static void launch(struct ad7380 *chip, struct wires *wires) {
    unsigned bit = 0x8000u >> chip->falls;
    adc_launch(&chip->adc, wires, chip->sin & bit, chip->cos & bit, ACCESS_S);
}

static void begin_frame(struct ad7380 *chip, struct wires *wires) {
    const struct adc *adc = &chip->adc;
    adc_require(adc, wires, "the wait after power-on", 1, 5e-3);
    adc_require(adc, wires, "the CS high time", chip->cs_rose, 10e-9);
    adc_require(adc, wires, "the time between conversions", chip->cs_fell, 250e-9);
    if (!chip->cs_fell) {
        uint64_t bits = noise_bits(1, wires->tick);
        chip->next_sin = (uint16_t)bits;
        chip->next_cos = (uint16_t)(bits >> 16);
    }
    struct codes codes = front_end_convert(adc->front_end, wires);
    chip->sin = chip->next_sin;
    chip->cos = chip->next_cos;
    chip->next_sin = (uint16_t)codes.sin;
    chip->next_cos = (uint16_t)codes.cos;
    chip->selected = true;
    chip->falls = 0;
    chip->cs_fell = wires->tick;
    launch(chip, wires);
}

static void write_register(struct ad7380 *chip, struct wires *wires, unsigned address,
                           uint16_t value) {
    if (address == CONFIGURATION_2 && value == HARD_RESET) {
        for (size_t i = 0; i < 8; i++) {
            chip->changed_bits[i] = 0;
        }
    } else if ((address == CONFIGURATION_1 && value & ~EXTERNAL_REFERENCE) ||
               (address == CONFIGURATION_2 && value != 0 && value != SOFT_RESET)) {
        wires_fail(wires, "ad7380: command 0x%04X selects a mode that is not modelled",
                   chip->command);
    } else if (address != CONFIGURATION_2) {
        chip->changed_bits[address] = value ^ RESET_VALUES[address];
    }
}

/* A read is answered in the next frame, on the first data pin, with its address. */
static void end_frame(struct ad7380 *chip, struct wires *wires) {
    unsigned address = chip->command >> 12 & 7;
    if (chip->falls == 16 && address >= CONFIGURATION_1 && address <= HIGH_THRESHOLD) {
        if (chip->command & COMMAND_WRITE) {
            write_register(chip, wires, address, chip->command & 0xFFF);
        } else {
            chip->next_sin =
                (uint16_t)(address << 12 | (RESET_VALUES[address] ^ chip->changed_bits[address]));
        }
    }
    chip->selected = false;
    chip->cs_rose = wires->tick;
}

static void sclk_falls(struct ad7380 *chip, struct wires *wires) {
    if (chip->falls == 0) {
        adc_require(&chip->adc, wires, "the time from CS to SCLK", chip->cs_fell, ACCESS_S);
    } else {
        adc_require(&chip->adc, wires, "the SCLK period", chip->sclk_fell, 12.5e-9);
    }
    chip->command = (uint16_t)(chip->command << 1 | wires_high(wires, PIN_ADC_SDI));
    chip->falls++;
    chip->sclk_fell = wires->tick;
}

static void edge(struct adc *adc, struct wires *wires, uint32_t changed) {
    struct ad7380 *chip = (struct ad7380 *)adc;
    bool cs_high = wires_high(wires, PIN_ADC_CS_N);
    if (changed & PIN_ADC_CS_N && !cs_high) {
        begin_frame(chip, wires);
    }
    if (changed & PIN_ADC_SCLK && chip->selected && chip->falls < 16) {
        if (wires_high(wires, PIN_ADC_SCLK)) {
            launch(chip, wires);
        } else {
            sclk_falls(chip, wires);
        }
    }
    if (cs_high && chip->selected) {
        end_frame(chip, wires);
    }
}

/* 91 dB of SNR is 0.65 codes rms, of which quantisation makes 0.29. */
const struct adc_model adc_ad7380 = {.name = "ad7380",
                                     .chip = "ad7380",
                                     .bits = 16,
                                     .noise = 0.58,
                                     .filter = {.delay = 1 / (2 * M_PI * 25e6)},
                                     .state_bytes = sizeof(struct ad7380),
                                     .edge = edge};
