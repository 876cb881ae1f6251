#include "sw/host/track/exact_orders.h"

#include <string.h>

#include "sw/host/track/reel.h"

/* An order that needs so many times the speed of another has gained it from a false acceleration.
 */
static const double RUNAWAY = 16;

enum {
    LANES = 8 /* samples that the compiler may take at once */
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

void exact_orders_add(struct exact_orders *exact, const uint32_t *words, size_t count) {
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

/* The paper's method on the steps between the phases, in floating point, which cannot overflow. */
static double next_speed(double *difference, int order, double step) {
    double predicted = 0;
    for (int n = 1; n < order; n++) {
        predicted += difference[n];
    }
    difference[order] = remainder(step - predicted, STEPS);
    for (int n = order - 1; n >= 1; n--) {
        difference[n] += difference[n + 1];
    }
    return difference[1];
}

bool exact_orders_drop_runaways(unsigned *orders, const struct phase_source *source,
                                struct error *error) {
    double differences[EXACT_ORDERS][EXACT_ORDERS + 1] = {{0}}, peaks[EXACT_ORDERS] = {0};
    uint32_t words[UNWRAP_BLOCK], last = SUBNYQ_SAMPLE_FAINT;
    source->rewind(source->self);
    for (size_t count = UNWRAP_BLOCK; count == UNWRAP_BLOCK;) {
        if (!source->read(source->self, words, &count, error)) {
            return false;
        }
        for (size_t i = 0; i < count; last = words[i++]) {
            if (words[i] & WORD_MISSING && !(last & WORD_MISSING)) {
                return true; /* no fixed order crosses a gap */
            }
            for (int n = 0; n < EXACT_ORDERS && !(last & WORD_MISSING); n++) {
                const double speed = next_speed(differences[n], n + 1, (int16_t)(words[i] - last));
                peaks[n] = fmax(peaks[n], fabs(speed));
            }
        }
    }
    const unsigned before = *orders;
    for (int high = 2; high < EXACT_ORDERS; high++) {
        for (int low = 0; low < high; low++) {
            if (before >> low & 1 && peaks[high] > RUNAWAY * fmax(peaks[low], STEPS)) {
                *orders &= ~(1U << high);
            }
        }
    }
    return true;
}
