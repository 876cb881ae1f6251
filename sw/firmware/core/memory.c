/* In place of the C library's, which are either slow or ten times as large. */
#include <stddef.h>
#include <stdint.h>

typedef uint32_t __attribute__((may_alias)) word;

void *memcpy(void *restrict to, const void *restrict from, size_t count) {
    char *next = to;
    const char *source = from;
    const char *end = source + count;
    if (((uintptr_t)to | (uintptr_t)from | count) % sizeof(word) == 0) {
        for (; source != end; source += sizeof(word), next += sizeof(word)) {
            *(word *)next = *(const word *)source;
        }
    }
    while (source != end) {
        *next++ = *source++;
    }
    return to;
}

void *memset(void *to, int byte, size_t count) {
    char *next = to;
    const char *end = next + count;
    if (byte == 0 && ((uintptr_t)to | count) % sizeof(word) == 0) {
        for (; next != end; next += sizeof(word)) {
            *(word *)next = 0;
        }
    }
    while (next != end) {
        *next++ = (char)byte;
    }
    return to;
}

int memcmp(const void *a, const void *b, size_t count) {
    const unsigned char *first = a, *second = b;
    int difference = 0;
    while (count-- && difference == 0) {
        difference = *first++ - *second++;
    }
    return difference;
}
