/* The SPI flash, which the boot ROM has woken. */
#ifndef FIRMWARE_FLASH_H
#define FIRMWARE_FLASH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

void flash_read(uint32_t address, void *bytes, size_t count);

/* Erases the sector at `address` and writes the bytes to its start, calling `meanwhile` while the
 * flash is busy. Returns whether they read back. */
bool flash_rewrite(uint32_t address, const void *bytes, size_t count, void (*meanwhile)(void));

#endif
