#include "sw/firmware/conditioning.h"

#include <hardware.h>

#include "sw/lib/phase.h"

bool conditioning_check(const struct settings *settings, struct refusal *refusal) {
    (void)settings, (void)refusal;
    return true;
}

void conditioning_configure(const struct settings *settings) {
    int gain = settings->value[SETTING_REVERSE] ? -PHASE_UNIT_GAIN : PHASE_UNIT_GAIN;
    reg_write(REG_BANKS + BANK_GAIN, (uint16_t)gain);
    reg_write(REG_BANKS + BANK_CROSS, 0);
    reg_write(REG_BANKS + BANK_SIN_BIAS, 0);
    reg_write(REG_BANKS + BANK_COS_BIAS, 0);
    reg_write(REG_BANKS + BANK_FAINT_BELOW, 600);
    reg_write(REG_BANKS + BANK_LOUD_ABOVE, UINT16_MAX);
    reg_write(REG_BANKS + BANK_CLIPPED_FROM, INT16_MAX - 15);
}

void conditioning_export(struct settings *settings) {
    (void)settings;
}

void conditioning_start(void) {
}

void conditioning_poll(void) {
}
