#include "tests/campaign/phase_check.h"

#include <stdlib.h>

#include "sw/client/phase_row.h"
#include "sw/lib/protocol/flags.h"

static void compare(struct phase_check *check) {
    struct row rows[PHASE_ROW_SAMPLES];
    const uint32_t flags = check->packed.flags;
    if (flags & FLAGS_UNTRUSTED) {
        return;
    }
    for (size_t i = phase_row_unpack(&check->packed, 0, rows); i-- > 0;) {
        const bool is_unsure = rows[i].flags & SUBNYQ_UNSURE;
        /* For two samples after a spike the tracker shows its filter, and the host the phase. */
        const int64_t tolerance =
            (flags | (i < 2 ? check->flags_before : 0)) & (SUBNYQ_BRIDGED | SUBNYQ_NO_SIGNAL)
                ? SUBNYQ_STEPS_PER_PERIOD / 4
                : 0;
        check->samples++;
        check->unsure += is_unsure;
        check->wrong += !is_unsure && llabs(rows[i].position - check->positions[i + 1]) > tolerance;
    }
}

void phase_check_add(struct phase_check *check, unsigned number, uint16_t phase,
                     const struct subnyq_state *state, uint32_t flags) {
    struct phase_row *packed = &check->packed;
    if (number != 0) {
        packed->phases[++packed->count] = phase;
        check->positions[packed->count] = packed->position = state->position;
        packed->velocity = (int32_t)state->velocity;
        packed->travel = (uint32_t)(state->position - check->positions[0]);
        packed->flags |= (uint16_t)flags;
        if (packed->count < PHASE_ROW_SAMPLES) {
            return;
        }
        compare(check);
    }
    check->flags_before = flags | packed->flags;
    *packed = (struct phase_row){.phases = {phase}};
    check->positions[0] = state->position;
}
