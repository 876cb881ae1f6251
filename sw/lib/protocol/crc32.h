/* CRC-32 as in zlib and Ethernet, a word at a time. */
#ifndef SUBNYQ_CRC32_H
#define SUBNYQ_CRC32_H

#include <stddef.h>
#include <stdint.h>

#define CRC32_POLYNOMIAL 0xEDB88320u /* reflected */

/* What one byte adds to the remainder: an entry of the usual table. */
static inline uint32_t crc32_of_byte(uint32_t byte) {
    for (int bit = 0; bit < 8; bit++) {
        byte = (byte >> 1) ^ (byte & 1 ? CRC32_POLYNOMIAL : 0);
    }
    return byte;
}

/* Of the words' bytes, least significant first. */
uint32_t crc32_of_words(const uint32_t *words, size_t count);

#endif
