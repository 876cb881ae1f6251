#include "paper.h"

void paper_step(uint32_t *difference, unsigned order, uint32_t phase) {
    /* Predict: if the highest difference is 0, the next position is the sum of the others. */
    uint32_t predicted = 0;
    for (unsigned n = 0; n < order; n++) {
        predicted += difference[n];
    }

    /* Measure: of all positions that have this phase, the nearest to the prediction is taken. */
    difference[order] = wrapped(phase - predicted);

    /* Integrate: each difference grows by the one above it. */
    for (unsigned n = order; n-- > 0;) {
        difference[n] += difference[n + 1];
    }
}
