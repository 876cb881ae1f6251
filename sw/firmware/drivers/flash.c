#include "sw/firmware/drivers/flash.h"

#include <string.h>

#include "sw/firmware/drivers/build.h"
#include "sw/firmware/drivers/clock.h"
#include "sw/firmware/drivers/spi.h"

enum {
    PAGE_BYTES = 256,
    STATUS_BUSY = 1,
    TIMEOUT_US = 1000000
};

void flash_read(uint32_t address, void *bytes, size_t count) {
    if (build_has(BUILD_NO_FLASH_BIT)) { /* the ROM stands in for every sector */
        memcpy(bytes, rom_bytes(), count);
        return;
    }
    spi_begin_at(FLASH_READ, address);
    for (uint8_t *byte = bytes; count; count--) {
        *byte++ = (uint8_t)spi_transfer(0);
    }
    spi_end();
}

static bool wait_until_idle(void (*meanwhile)(void)) {
    uint32_t began = clock_now();
    uint32_t status;
    do {
        meanwhile();
        spi_begin(FLASH_READ_STATUS);
        status = spi_transfer(0);
        spi_end();
    } while (status & STATUS_BUSY && !clock_has_passed(began, TIMEOUT_US));
    return !(status & STATUS_BUSY);
}

static void start_write(enum flash_command command, uint32_t address, const uint8_t *bytes,
                        size_t count) {
    spi_begin(FLASH_WRITE_ENABLE);
    spi_end();
    spi_begin_at(command, address);
    for (size_t i = 0; i < count; i++) {
        spi_transfer(bytes[i]);
    }
    spi_end();
}

static bool holds(uint32_t address, const uint8_t *bytes, size_t count) {
    spi_begin_at(FLASH_READ, address);
    size_t equal = 0;
    while (equal < count && spi_transfer(0) == bytes[equal]) {
        equal++;
    }
    spi_end();
    return equal == count;
}

bool flash_rewrite(uint32_t address, const void *bytes, size_t count, void (*meanwhile)(void)) {
    start_write(FLASH_ERASE_SECTOR, address, NULL, 0);
    bool good = wait_until_idle(meanwhile);
    for (uint32_t done = 0; good && done < count; done += PAGE_BYTES) {
        const uint8_t *page = (const uint8_t *)bytes + done;
        size_t length = count - done < PAGE_BYTES ? count - done : PAGE_BYTES;
        start_write(FLASH_PROGRAM, address + done, page, length);
        good = wait_until_idle(meanwhile) && holds(address + done, page, length);
    }
    return good;
}
