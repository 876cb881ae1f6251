#include "sim/devices/adc.h"

#include <stdlib.h>
#include <string.h>

#define DATA_PINS (PIN_ADC_SIN | PIN_ADC_COS)

#define ADC_MODEL(name) extern const struct adc_model adc_##name;
#include "adc_models.def"
#undef ADC_MODEL

const struct adc_model *const adc_models[] = {
#define ADC_MODEL(name) &adc_##name,
#include "adc_models.def"
    NULL,
};

const struct adc_model *adc_model_named(const char *name) {
    const struct adc_model *const *model = adc_models;
    while (*model && strcmp((*model)->name, name) != 0) {
        model++;
    }
    return *model;
}

static void drive_data(struct wires *wires, uint32_t data) {
    wires->levels = (wires->levels & ~(uint32_t)DATA_PINS) | (data & DATA_PINS);
}

static void step(struct device *device, struct wires *wires, uint32_t changed) {
    struct adc *adc = (struct adc *)device;
    if (device->wake == NEVER) {
        drive_data(wires, adc->next_data);
    }
    if (changed) {
        adc->model->edge(adc, wires, changed);
    }
}

struct adc *adc_create(const struct adc_model *model, struct front_end *front_end,
                       struct analog *input) {
    *front_end = (struct front_end){.input = input,
                                    .filter = model->filter,
                                    .bits = model->bits,
                                    .noise = model->noise,
                                    .origin = NEVER};
    struct adc *adc = calloc(1, model->state_bytes);
    if (adc) {
        *adc = (struct adc){
            .device = {.step = step, .watch = PIN_ADC_CS_N | PIN_ADC_SCLK, .wake = NEVER},
            .model = model,
            .front_end = front_end};
    }
    return adc;
}

void adc_launch(struct adc *adc, struct wires *wires, bool sin, bool cos, double access_s) {
    bool late = access_s * wires->clock_hz > 1;
    adc->next_data = (sin ? PIN_ADC_SIN : 0) | (cos ? PIN_ADC_COS : 0);
    drive_data(wires, late ? ~adc->next_data : adc->next_data);
    adc->device.wake = late ? wires->tick + wires_ticks(wires, access_s) - 1 : NEVER;
}

void adc_require(const struct adc *adc, struct wires *wires, const char *what, uint64_t since,
                 double least_s) {
    const double rounding_error = 1e-6;
    if (since && (double)(wires->tick - since) < least_s * wires->clock_hz - rounding_error) {
        wires_fail(wires, "%s timing broken: %s is %.1f ns, and must be %.1f ns or more",
                   adc->model->chip, what, wires_seconds_since(wires, since) * 1e9, least_s * 1e9);
    }
}
