#include "sw/host/track/part.h"

#include "sw/host/track/unwrap_types.h"

enum {
    BLOCK = 1024
};

/* It never reads beyond the last pair that it can give, so nothing is held between calls. */
static bool read_part(void *self, double *sines, double *cosines, size_t capacity, size_t *count,
                      struct error *error) {
    struct part *part = self;
    for (*count = 0; *count < capacity && part->next < part->end;) {
        double own_sines[BLOCK], own_cosines[BLOCK];
        const uint64_t end =
            earlier(part->next + (capacity - *count - 1) * part->step + 1, part->end);
        const size_t wanted = earlier(end - part->taken, BLOCK);
        const bool is_direct = part->step == 1 && part->taken == part->next;
        size_t got;
        if (!part->whole.read(part->whole.self, is_direct ? sines + *count : own_sines,
                              is_direct ? cosines + *count : own_cosines, wanted, &got, error)) {
            return false;
        }
        *count += is_direct ? got : 0;
        part->next += is_direct ? got : 0;
        for (; part->next < part->taken + got; part->next += part->step, ++*count) {
            sines[*count] = own_sines[part->next - part->taken];
            cosines[*count] = own_cosines[part->next - part->taken];
        }
        part->taken += got;
        if (got < wanted) {
            break;
        }
    }
    return true;
}

static void rewind_part(void *self) {
    struct part *part = self;
    part->whole.rewind(part->whole.self);
    part->taken = 0;
    part->next = part->first;
}

struct pair_source part_source(struct part *part) {
    return (struct pair_source){part, read_part, rewind_part};
}
