/* Finds a ring that no longer encloses the origin, from any selection of samples in their order.
 *
 * The phase of such a ring swings to and fro, and crosses each direction twice a period: on the
 * near arc, and on the far one. So one direction shows two magnitudes in turn, while the phase
 * never goes round. A vibration retraces its own path, and a fade changes the magnitude only one
 * way. */
#ifndef SUBNYQ_WINDING_H
#define SUBNYQ_WINDING_H

#include "../subnyq.h"

enum {
    WINDING_SECTORS = 32 /* in half a period; opposite directions share one */
};

/* Starts as all zeros. The masks have a bit for each sector. */
struct winding {
    bool is_off_centre;   /* until the phase goes round again */
    uint8_t octants;      /* visited since it last did */
    uint32_t left;        /* the phase has been well away since its last visit */
    uint32_t rose;        /* the magnitude's latest change was upwards */
    uint32_t once, twice; /* it has changed so often, each time the other way */
    uint32_t stale;       /* it did not at the last visit; a second such visit ends the count */
    uint16_t magnitude[WINDING_SECTORS]; /* at the last visit; bit 0 tells which half that was in */
};

void winding_observe(struct winding *winding, const struct subnyq_sample *sample);

#endif
