/* What the rests of a recording tell about its start, and about the close choices before them. */
#ifndef HOST_TRACK_HINDSIGHT_H
#define HOST_TRACK_HINDSIGHT_H

#include "sw/host/track/course.h"
#include "sw/host/track/rests.h"

/* Of a pass that started below the Nyquist speed: returns the whole periods a sample to add to its
 * speed, and says in `report` why. */
int64_t hindsight_start(const struct course_log *log, const struct rests *rests,
                        struct unwrap_report *report);

/* Of a pass that started at the right speed: gives `plan` its hints. */
void hindsight_hints(const struct course_log *log, const struct rests *rests,
                     struct course_plan *plan, struct unwrap_report *report);

#endif
