/* The bus of the SPI flash, for the boot ROM and the firmware alike. */
#ifndef FIRMWARE_SPI_H
#define FIRMWARE_SPI_H

#include <hardware.h>

enum flash_command {
    FLASH_PROGRAM = 0x02,
    FLASH_READ = 0x03,
    FLASH_READ_STATUS = 0x05,
    FLASH_WRITE_ENABLE = 0x06,
    FLASH_ERASE_SECTOR = 0x20,
    FLASH_WAKE = 0xAB,
};

/* Waits for the transfer under way, and returns the byte that it brought. */
__attribute__((always_inline)) static inline uint32_t spi_finish(void) {
    while (reg_read(REG_STATUS) & 1u << STATUS_FLASH_BUSY_BIT) {
    }
    return reg_read(REG_FLASH_RX) & 0xFF;
}

static inline uint32_t spi_transfer(uint32_t byte) {
    reg_write(REG_FLASH_TX, byte & 0xFF);
    return spi_finish();
}

static inline void spi_begin(enum flash_command command) {
    reg_write(REG_FLASH_SELECT, 1);
    spi_transfer(command);
}

static inline void spi_begin_at(enum flash_command command, uint32_t address) {
    spi_begin(command);
    spi_transfer(address >> 16);
    spi_transfer(address >> 8);
    spi_transfer(address);
}

static inline void spi_end(void) {
    reg_write(REG_FLASH_SELECT, 0);
}

#endif
