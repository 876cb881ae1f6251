/* Pin-level ADC models. Each file sim/adcs/NAME.c defines `const struct adc_model adc_NAME`, and
 * the build lists it. */
#ifndef SIM_DEVICES_ADC_H
#define SIM_DEVICES_ADC_H

#include <stddef.h>

#include "sim/devices/front_end.h"

/* A model's state starts with this, and is otherwise zero at power-up. */
struct adc {
    struct device device;
    const struct adc_model *model;
    struct front_end *front_end;
    uint32_t next_data; /* the levels of both data pins, once they have settled */
};

struct adc_model {
    const char *name; /* for --adc */
    const char *chip; /* names the build of the gateware */
    unsigned bits;
    double noise; /* codes rms, besides quantisation */
    struct low_pass filter;
    size_t state_bytes;
    /* Called on each change of adc_cs_n or adc_sclk. */
    void (*edge)(struct adc *adc, struct wires *wires, uint32_t changed);
};

/* Ends with NULL. */
extern const struct adc_model *const adc_models[];

/* NULL for an unknown name. */
const struct adc_model *adc_model_named(const char *name);

/* Sets `front_end` up as the model's. The result is for free(); NULL when out of memory. */
struct adc *adc_create(const struct adc_model *model, struct front_end *front_end,
                       struct analog *input);

/* Puts one bit on each data pin. A clock edge within `access_s` from now reads the opposite. */
void adc_launch(struct adc *adc, struct wires *wires, bool sin, bool cos, double access_s);

/* Fails the run unless `least_s` has passed since a tick. Tick 0 stands for "not yet". */
void adc_require(const struct adc *adc, struct wires *wires, const char *what, uint64_t since,
                 double least_s);

#endif
