#include "crc32.h"

/* Four bits at a time. The gateware sums what the board sends, so this is small rather than fast.
 */
uint32_t crc32_of_words(const uint32_t *words, size_t count) {
    static uint32_t table[16];
    for (uint32_t nibble = 1; table[15] == 0; nibble++) {
        table[nibble] = crc32_of_byte(nibble << 4);
    }
    uint32_t remainder = UINT32_MAX;
    for (const uint32_t *end = words + count; words != end; words++) {
        remainder ^= *words;
        for (int nibble = 0; nibble < 8; nibble++) {
            remainder = remainder >> 4 ^ table[remainder & 15];
        }
    }
    return ~remainder;
}
