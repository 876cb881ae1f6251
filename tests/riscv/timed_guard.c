/* Keeps the watch on the ring out of the interrupt, since the plan's costs leave it out. A fault
 * delay, which costs nothing on a clean signal, lets it back in. */
#include "sw/firmware/realtime/plan.h"

bool real_pace(const struct plan *plan) __asm__("__real_ring_guard_pace");
bool timed_pace(const struct plan *plan) __asm__("__wrap_ring_guard_pace");

bool timed_pace(const struct plan *plan) {
    struct plan timed = *plan;
    timed.idle_cycles = plan->fault_delay != 0 ? plan->idle_cycles : 0;
    return real_pace(&timed);
}
