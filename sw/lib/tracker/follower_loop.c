/* The loop of rough motion. It is compiled for speed, unlike the rest of the follower. */
#include "follower.h"

void follower_run(struct follower *follower, struct run *shared_run, struct history *history,
                  struct filter *shared_filter, struct witnesses *witnesses) {
    struct run run = *shared_run;
    const uint32_t witnessed = witnesses->mask;
    const uint32_t gate = least(follower->gate, MARGIN);
    struct filter filter = *shared_filter;
    struct parabola track = history_parabola(history, 0);
    uint32_t clock = history->clock;
    uint32_t settled = follower->settled;
    history->clock += run_left(&run);
    do {
        uint32_t word = run.next->word;
        track.acceleration = ((word - track.position - track.velocity + gate) & PHASE_MASK) - gate;
        if (RARELY(!is_within(track.acceleration, gate)) || RARELY(word & NO_PHASE)) {
            break;
        }
        track = parabola_next(track);
        history->position[++clock % HISTORY_SAMPLES] = track.position;
        settled = follower_settle(&filter, track.position, settled);
        run.next++;
        if (!run_take(&run, word, track.acceleration, witnesses, witnessed,
                      &witnesses->plan.rough_tolerance, track, history)) {
            break;
        }
    } while (run.next != run.end && settled != follower->settles_at);
    history->clock = clock;
    shared_filter->estimate = filter.estimate;
    follower->settled = settled;
    *shared_run = run;
}
