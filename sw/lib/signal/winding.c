#include "winding.h"

enum {
    SECTOR_SHIFT = 10,
    ALL_OCTANTS = 0xFF,
    /* A change is by more than 1/CHANGE. The arcs of a ring up to 7 radii away differ by that, and
     * noise of 6 % hardly ever does so three times running. */
    CHANGE = 3,
};

void winding_observe(struct winding *winding, const struct subnyq_sample *sample) {
    if (sample->word & (SUBNYQ_SAMPLE_FAINT | SUBNYQ_SAMPLE_LOUD)) {
        return;
    }
    const uint32_t direction = (sample->word & UINT16_MAX) >> SECTOR_SHIFT;
    const uint32_t bit = 1U << direction % WINDING_SECTORS;
    const uint32_t before = winding->magnitude[direction % WINDING_SECTORS];
    const uint32_t now = (sample->magnitude & ~1U) | direction / WINDING_SECTORS;
    winding->magnitude[direction % WINDING_SECTORS] = (uint16_t)now;

    if (winding->left & bit) {
        const uint32_t rose = now > before ? bit : 0;
        const uint32_t low = rose ? before : now;
        if (low != 0 && !((now ^ before) & 1) && CHANGE * (now + before - 2 * low) > low) {
            const uint32_t turns = (rose ^ winding->rose) & bit;
            winding->is_off_centre |= (winding->twice & turns) != 0;
            winding->twice = (winding->twice & ~bit) | (winding->once & turns);
            winding->once |= bit;
            winding->rose ^= turns;
            winding->stale &= ~bit;
        } else { /* above Nyquist, two visits running may meet the same arc */
            winding->once &= ~(winding->stale & bit);
            winding->twice &= winding->once;
            winding->stale |= bit;
        }
    }
    const uint32_t near = bit << 1 | bit >> 1 | (bit == 1 ? 1U << 31 : bit >> 31);
    winding->left = (winding->left | ~near) & ~bit;

    winding->octants |= (uint8_t)(1U << direction / 8);
    if (winding->octants == ALL_OCTANTS) {
        winding->octants = 0;
        winding->once = winding->twice = 0;
        winding->is_off_centre = false;
    }
}
