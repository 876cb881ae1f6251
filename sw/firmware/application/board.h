/* The board as a whole: its settings, their plan, and its background work. For the main loop. */
#ifndef FIRMWARE_BOARD_H
#define FIRMWARE_BOARD_H

#include "sw/firmware/realtime/plan.h"
#include "sw/lib/protocol/settings.h"

/* Takes the stored settings, starts sampling if the ADC works, and greets the host. */
void board_power_up(void);

/* One short turn of everything but requests. */
void board_poll(void);

/* The settings in use, with the latest calibration. */
const struct settings *board_settings(void);
const struct plan *board_plan(void);

/* Works out the plan for the settings, or refuses them. The board stays as it is. */
bool board_check(struct settings *wanted, struct plan *next, struct refusal *refusal);

/* Applies all of the settings, or refuses and changes nothing. An automatic rate is chosen afresh,
 * and written into `wanted`. */
bool board_configure(struct settings *wanted, struct refusal *refusal);

/* Starts a new track. Returns false if the ADC is not ready. */
bool board_start(const struct start_request *request);
void board_stop(void);

void board_describe(struct board_info *info);

#endif
