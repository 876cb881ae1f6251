/* CRC-32 as in zlib and Ethernet, a word at a time. */
#ifndef SUBNYQ_CRC32_H
#define SUBNYQ_CRC32_H

#include <stddef.h>
#include <stdint.h>

#define CRC32_POLYNOMIAL 0xEDB88320u /* reflected */

/* Of the words' bytes, least significant first. The first call builds 4 KiB of tables. */
uint32_t crc32_of_words(const uint32_t *words, size_t count);

#endif
