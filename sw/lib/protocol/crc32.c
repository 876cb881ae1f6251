#include "crc32.h"

/* tables[n][b] is what byte b, followed by n zero bytes, adds to the remainder. */
static uint32_t tables[4][256];

static void build_tables(void) {
    for (uint32_t byte = 0; byte < 256; byte++) {
        tables[0][byte] = crc32_of_byte(byte);
    }
    for (int n = 1; n < 4; n++) {
        for (int byte = 0; byte < 256; byte++) {
            uint32_t shorter = tables[n - 1][byte];
            tables[n][byte] = (shorter >> 8) ^ tables[0][shorter & 0xFF];
        }
    }
}

uint32_t crc32_of_words(const uint32_t *words, size_t count) {
    if (tables[3][255] == 0) {
        build_tables();
    }
    /* The core shifts one bit a cycle, so going through memory is the quick way to the bytes. */
    volatile union {
        uint32_t word;
        uint8_t bytes[4];
    } split;
    uint32_t remainder = UINT32_MAX;
    for (const uint32_t *end = words + count; words != end; words++) {
        split.word = remainder ^ *words;
        remainder = tables[3][split.bytes[0]] ^ tables[2][split.bytes[1]] ^
                    tables[1][split.bytes[2]] ^ tables[0][split.bytes[3]];
    }
    return ~remainder;
}
