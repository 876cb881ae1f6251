#include "sim/devices/flash.h"

#include <stdlib.h>
#include <string.h>

#include "sim/inputs/noise.h"

enum command {
    IGNORED = 0x00,
    PROGRAM = 0x02,
    READ = 0x03,
    WRITE_DISABLE = 0x04,
    READ_STATUS = 0x05,
    WRITE_ENABLE = 0x06,
    ERASE_SECTOR = 0x20,
    WAKE = 0xAB,
    SLEEP = 0xB9,
};

enum {
    ADDRESS_END = 4, /* bytes of command and address */
    STATUS_BUSY = 1 << 0,
    STATUS_WRITE_ENABLED = 1 << 1,
};

static const double WAKE_S = 3e-6;

static uint8_t accept_command(const struct flash *flash, struct wires *wires, uint8_t command) {
    if (command != WAKE && (flash->asleep || wires->tick < flash->ready_at)) {
        wires_fail(wires, "flash: command 0x%02X came during deep sleep", command);
    }
    return wires->tick < flash->busy_until && command != READ_STATUS ? IGNORED : command;
}

static void take_byte(struct flash *flash, struct wires *wires) {
    uint32_t bytes = flash->bits / 8;
    if (bytes == 1) {
        flash->command = accept_command(flash, wires, flash->incoming);
    } else if (bytes <= ADDRESS_END) {
        flash->address = (flash->address << 8 | flash->incoming) % FLASH_BYTES;
    }
    uint32_t address = flash->address + bytes - ADDRESS_END;
    flash->outgoing = 0xFF;
    if (flash->command == READ_STATUS) {
        flash->outgoing = wires->tick < flash->busy_until ? STATUS_BUSY | STATUS_WRITE_ENABLED
                          : flash->write_enabled          ? STATUS_WRITE_ENABLED
                                                          : 0;
    } else if (flash->command == READ && bytes >= ADDRESS_END) {
        flash->outgoing = flash->memory[address % FLASH_BYTES];
    } else if (flash->command == PROGRAM && bytes > ADDRESS_END) {
        flash->page[(address - 1) % FLASH_PAGE_BYTES] = flash->incoming;
    }
}

static void write_byte(struct flash *flash, struct wires *wires, uint32_t address, uint8_t value) {
    uint8_t *byte = &flash->memory[address];
    if (flash->bytes_written < flash->power_cut_at) {
        *byte = value;
    } else if (flash->bytes_written == flash->power_cut_at) {
        *byte ^= (uint8_t)((*byte ^ value) & noise_bits(flash->power_cut_at, address));
        wires_fail(wires, "power cut");
    }
    flash->bytes_written++;
}

static bool begin_write(struct flash *flash, struct wires *wires, double seconds) {
    if (!flash->write_enabled) {
        wires_fail(wires, "flash: command 0x%02X came without write enable", flash->command);
        return false;
    }
    flash->write_enabled = false;
    flash->busy_until = wires->tick + wires_ticks(wires, seconds);
    return true;
}

static void erase(struct flash *flash, struct wires *wires) {
    uint32_t sector = flash->address & ~(FLASH_SECTOR_BYTES - 1);
    for (uint32_t i = 0; i < FLASH_SECTOR_BYTES; i++) {
        write_byte(flash, wires, sector + i, 0xFF);
    }
}

/* Programming only clears bits, and wraps round within the page. */
static void program(struct flash *flash, struct wires *wires, uint32_t count) {
    uint32_t page = flash->address & ~(FLASH_PAGE_BYTES - 1);
    for (uint32_t i = 0; i < count && i < FLASH_PAGE_BYTES; i++) {
        uint32_t place = (flash->address + i) % FLASH_PAGE_BYTES;
        write_byte(flash, wires, page + place, flash->memory[page + place] & flash->page[place]);
    }
}

static void execute(struct flash *flash, struct wires *wires, uint32_t bytes) {
    switch (flash->command) {
    case WAKE:
        flash->ready_at = flash->asleep ? wires->tick + wires_ticks(wires, WAKE_S) : 0;
        flash->asleep = false;
        break;
    case SLEEP:
        flash->asleep = true;
        break;
    case WRITE_ENABLE:
    case WRITE_DISABLE:
        flash->write_enabled = flash->command == WRITE_ENABLE;
        break;
    case ERASE_SECTOR:
        if (bytes == ADDRESS_END && begin_write(flash, wires, flash->erase_s)) {
            erase(flash, wires);
        }
        break;
    case PROGRAM:
        if (bytes > ADDRESS_END && begin_write(flash, wires, flash->program_s)) {
            program(flash, wires, bytes - ADDRESS_END);
        }
        break;
    case IGNORED:
    case READ:
    case READ_STATUS:
        break;
    default:
        wires_fail(wires, "flash: command 0x%02X is not modelled", flash->command);
    }
}

static void step(struct device *device, struct wires *wires, uint32_t changed) {
    struct flash *flash = (struct flash *)device;
    if (changed & PIN_FLASH_CS_N) {
        if (flash->selected && flash->bits > 0 && flash->bits % 8 == 0) {
            execute(flash, wires, flash->bits / 8);
        }
        flash->selected = !wires_high(wires, PIN_FLASH_CS_N);
        flash->bits = flash->address = 0;
        flash->outgoing = 0xFF;
        wires_drive(wires, PIN_FLASH_MISO, true);
    } else if (flash->selected && wires_high(wires, PIN_FLASH_SCK)) {
        flash->incoming = (uint8_t)(flash->incoming << 1 | wires_high(wires, PIN_FLASH_MOSI));
        if (++flash->bits % 8 == 0) {
            take_byte(flash, wires);
        }
    } else if (flash->selected) {
        wires_drive(wires, PIN_FLASH_MISO, flash->outgoing & 0x80 >> flash->bits % 8);
    }
}

bool flash_init(struct flash *flash) {
    *flash = (struct flash){
        .device = {.step = step, .watch = PIN_FLASH_CS_N | PIN_FLASH_SCK, .wake = NEVER},
        .memory = malloc(FLASH_BYTES),
        .erase_s = 45e-3,
        .program_s = 0.4e-3,
        .power_cut_at = NEVER,
        .asleep = true};
    if (flash->memory) {
        memset(flash->memory, 0xFF, FLASH_BYTES);
    }
    return flash->memory != NULL;
}

void flash_free(struct flash *flash) {
    free(flash->memory);
    flash->memory = NULL;
}
