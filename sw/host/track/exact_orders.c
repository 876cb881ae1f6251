#include "sw/host/track/exact_orders.h"

#include <string.h>

#include "sw/host/track/reel.h"
#include "sw/host/track/wide.h"

enum {
    LANES = 16 /* samples that the compiler may take at once */
};

void exact_orders_begin(struct exact_orders *exact) {
    exact->orders = ALL_ORDERS;
    for (int i = 0; i < EXACT_ORDERS; i++) {
        exact->latest[i] = SUBNYQ_SAMPLE_FAINT;
    }
}

static inline uint32_t is_beyond(uint32_t difference, uint32_t marks) {
    return (((difference + ORDER_MARGIN) & UINT16_MAX) > 2 * ORDER_MARGIN) &
           !(marks & WORD_MISSING);
}

WIDE void exact_orders_add(struct exact_orders *exact, const uint32_t *words, size_t count) {
    if (!exact->orders) {
        return;
    }
    uint32_t all[EXACT_ORDERS + UNWRAP_BLOCK + LANES], failed[LANES] = {0};
    memcpy(all, exact->latest, sizeof exact->latest);
    memcpy(all + EXACT_ORDERS, words, count * sizeof *words);
    for (size_t i = 0; i < LANES; i++) {
        all[EXACT_ORDERS + count + i] = SUBNYQ_SAMPLE_FAINT;
    }
    for (const uint32_t *w = all; w < all + count; w += LANES) {
        for (int i = 0; i < LANES; i++) {
            const uint32_t a = w[i + 4], b = w[i + 3], c = w[i + 2], d = w[i + 1], e = w[i];
            failed[i] |= is_beyond(a - b, a | b) | is_beyond(a - 2 * b + c, a | b | c) << 1 |
                         is_beyond(a - 3 * (b - c) - d, a | b | c | d) << 2 |
                         is_beyond(a - 4 * (b + d) + 6 * c + e, a | b | c | d | e) << 3;
        }
    }
    for (int i = 0; i < LANES; i++) {
        exact->orders &= ~failed[i];
    }
    memcpy(exact->latest, all + count, sizeof exact->latest);
}
