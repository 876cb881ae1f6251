#include "witness.h"

HOT_LOOP APART enum verdict witness_note(struct witnesses *witnesses,
                                         const struct subnyq_sample *sample, uint32_t error,
                                         bool agrees, uint32_t clock) {
    unsigned slot = slot_of(sample);
    uint32_t bit = 1U << slot;
    uint32_t doubted = witnesses->doubted;
    uint32_t failed = witnesses->failed;
    enum verdict verdict = VERDICT_NONE;
    witnesses->errors.error[slot] = error;
    witnesses->errors.clock[slot] = clock;
    if (agrees || witnesses->listening) {
        if (failed & bit) {
            witnesses->spiked_at = clock;
        }
        if (witnesses->listening ? !(doubted & ~bit) : doubted == bit) {
            verdict = witnesses->listening ? VERDICT_HEARD : VERDICT_CONFIRMED;
        }
        doubted &= ~bit;
        failed &= ~bit;
    } else {
        /* Where spikes are about, a witness that fails alone is given one more cycle. */
        uint32_t before = slot == 0 ? 1U << (SUBNYQ_WITNESS_SLOTS - 1) : bit >> 1;
        if ((failed & (bit | before)) || clock - witnesses->spiked_at >= witnesses->memory) {
            verdict = failed & bit ? VERDICT_CONTRADICTED : VERDICT_DISAGREES;
            doubted |= bit;
        }
        failed |= bit;
    }
    witnesses->doubted = doubted;
    witnesses->failed = failed;
    witnesses->pending = (doubted | failed | witnesses->listening) ? UINT32_MAX : 0;
    return verdict;
}

void witnesses_doubt(struct witnesses *witnesses, bool listening) {
    witnesses->pending = witnesses->mask ? UINT32_MAX : 0;
    witnesses->doubted = witnesses->mask ? ALL_SLOTS : 0;
    witnesses->failed = 0;
    witnesses->listening = listening && witnesses->mask;
}
