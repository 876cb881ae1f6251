/* The boot ROM: copies the firmware from flash to RAM, checks it and runs it.
 * docs/firmware.md gives the image's format, and pack.py writes it. */
#include "sw/firmware/drivers/spi.h"
#include "sw/lib/protocol/crc32.h"

enum {
    IMAGE_MAGIC = 0x31514E53, /* "SNQ1" */
    WAKE_TICKS = 8192,        /* 100 us at 80 MHz */
    BLINK_TICKS = 1 << (WATCHDOG_LOG2_TICKS - 1),
};

static void wait(uint32_t ticks) {
    reg_write(REG_WATCHDOG, 0);
    while (reg_read(REG_WATCHDOG_TICKS) < ticks) {
    }
    reg_write(REG_WATCHDOG, 0);
}

static uint32_t read_word(void) {
    uint32_t word = 0;
    for (int shift = 0; shift < 32; shift += 8) {
        word |= spi_transfer(0) << shift;
    }
    return word;
}

/* Returns the CRC-32 of what it copied. Each byte is summed while the next is on the wire. */
static uint32_t copy_to_ram(uint32_t length) {
    uint32_t table[256];
    for (uint32_t byte = 0; byte < 256; byte++) {
        table[byte] = crc32_of_byte(byte);
    }
    uint32_t remainder = UINT32_MAX;
    uint8_t *ram = (uint8_t *)RAM_BASE;
    reg_write(REG_FLASH_TX, 0);
    for (const uint8_t *end = ram + length; ram != end; ram++) {
        uint32_t byte = spi_finish();
        reg_write(REG_FLASH_TX, 0);
        *ram = (uint8_t)byte;
        remainder = table[(remainder ^ byte) & 0xFF] ^ (remainder >> 8);
        reg_write(REG_WATCHDOG, 0);
    }
    spi_finish();
    return ~remainder;
}

static bool load_image(void) {
    spi_begin(FLASH_WAKE);
    spi_end();
    wait(WAKE_TICKS);

    spi_begin_at(FLASH_READ, FLASH_IMAGE_OFFSET);
    uint32_t magic = read_word();
    uint32_t length = read_word();
    uint32_t crc = read_word();
    bool good = magic == IMAGE_MAGIC && length != 0 &&
                length <= PROGRAM_RAM_BYTES - BOOT_STACK_BYTES && copy_to_ram(length) == crc;
    spi_end();
    return good;
}

/* It tries again and again, since a flash that is still erasing answers nothing. */
__attribute__((used, noreturn)) static void boot(void) {
    while (!load_image()) {
        reg_write(REG_INDICATORS, 1 << INDICATOR_FAULT_BIT);
        wait(BLINK_TICKS);
        wait(BLINK_TICKS);
        reg_write(REG_INDICATORS, 0);
        wait(BLINK_TICKS);
        wait(BLINK_TICKS);
    }
    __asm__ volatile("fence.i; jr %0" : : "r"(RAM_BASE) : "memory");
    __builtin_unreachable();
}

__asm__(".pushsection .text.start, \"ax\"\n"
        ".global _start\n"
        "_start: la sp, stack_top\n"
        "j boot\n"
        ".popsection");
