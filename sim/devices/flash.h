/* An SPI NOR flash in mode 0. It starts in deep sleep, as the FPGA leaves it after configuring.
 * A command that the real part would ignore fails the run, but for those that a restarted firmware
 * cannot avoid: it may find the flash busy. */
#ifndef SIM_DEVICES_FLASH_H
#define SIM_DEVICES_FLASH_H

#include "sim/pins.h"

#define FLASH_BYTES (4u << 20) /* the smallest that a supported board carries */
#define FLASH_SECTOR_BYTES 4096u
#define FLASH_PAGE_BYTES 256u

struct flash {
    struct device device;
    uint8_t *memory;           /* FLASH_BYTES of it */
    double erase_s, program_s; /* busy times */
    uint64_t bytes_written;    /* each byte of an erase or of a program counts one */
    /* When `bytes_written` reaches this, the next byte is left half done and the run fails with
     * "power cut". NEVER at first. */
    uint64_t power_cut_at;

    bool selected, asleep, write_enabled;
    uint64_t ready_at, busy_until; /* ticks */
    uint32_t bits, address;
    uint8_t command, incoming, outgoing;
    uint8_t page[FLASH_PAGE_BYTES];
};

/* Makes a blank flash. Returns false when out of memory. */
bool flash_init(struct flash *flash);

void flash_free(struct flash *flash);

#endif
