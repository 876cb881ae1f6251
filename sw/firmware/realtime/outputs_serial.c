#include "sw/firmware/realtime/outputs_serial.h"

#include "sw/firmware/drivers/build.h"

enum {
    FRACTION_BITS = 16, /* of the gateware's position */
    PERIOD_BITS = 32,

    /* Values of settings. */
    PROTOCOL_SSI = 2,
    STATUS_ERROR = 1,
    STATUS_BOTH = 2,
};

bool serial_check(const struct settings *settings, struct refusal *refusal) {
    const int64_t *value = settings->value;
    if (!(int32_t)value[SETTING_SERIAL]) {
        return true;
    }
    if (!build_has(BUILD_HAS_SERIAL_BIT)) {
        return setting_refuse(refusal, REFUSED_NOT_BUILT, SETTING_SERIAL, 0);
    }
    int32_t longest = PERIOD_BITS + (int32_t)value[SETTING_SERIAL_FRACTION];
    return (int32_t)value[SETTING_SERIAL_BITS] <= longest ||
           setting_refuse(refusal, REFUSED_TOO_HIGH, SETTING_SERIAL_BITS, longest);
}

static uint32_t port_for(const int64_t *value) {
    uint32_t last = FRACTION_BITS - (uint32_t)value[SETTING_SERIAL_FRACTION];
    uint32_t first = last + (uint32_t)value[SETTING_SERIAL_BITS] - 1;
    uint32_t timeout = (uint32_t)value[SETTING_SERIAL_TIMEOUT] * build_clock_mhz() / 1000;
    uint32_t port = first << SERIAL_FIRST_LSB | last << SERIAL_LAST_LSB |
                    timeout << SERIAL_TIMEOUT_LSB | 1u << SERIAL_ON_BIT;
    uint32_t status = STATUS_BOTH;
    if ((int32_t)value[SETTING_SERIAL] == PROTOCOL_SSI) {
        port |= 1u << SERIAL_SSI_BIT | (uint32_t)value[SETTING_SSI_CODE] << SERIAL_GRAY_BIT;
        status = (uint32_t)value[SETTING_SSI_STATUS];
    }
    return port | (status >= STATUS_ERROR ? 1u << SERIAL_ERROR_BIT : 0) |
           (status == STATUS_BOTH ? 1u << SERIAL_WARNING_BIT : 0);
}

void serial_configure(const struct settings *settings) {
    static uint32_t in_use;
    uint32_t port = (int32_t)settings->value[SETTING_SERIAL] ? port_for(settings->value) : 0;
    if (port != in_use) {
        in_use = port;
        reg_write(REG_SERIAL, port);
    }
}
