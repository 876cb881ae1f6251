/* Fits the settings into the cycles that the core has, or refuses them. */
#ifndef FIRMWARE_PLANNER_H
#define FIRMWARE_PLANNER_H

#include "sw/firmware/realtime/plan.h"
#include "sw/lib/protocol/settings.h"

/* With `auto-rate` on, this chooses the period and writes it into the settings. A refusal names the
 * nearest period or row rate that the other settings allow. */
bool plan_make(struct plan *plan, struct settings *settings, struct refusal *refusal);

/* Changes the plan's rows to summed ones, as close together as link and core allow. If the core has
 * no time for sums, the plan stays as it is. */
void plan_sum_rows(struct plan *plan);

/* Whether the cycles that are left over will do to keep a burst. Refuses likewise. */
bool plan_allows_burst(const struct plan *plan, const struct settings *settings,
                       struct refusal *refusal);

#endif
