/* Finds the Verilated boards and the firmware image, in lib/subnyq beside the program or in
 * ../lib/subnyq. */
#ifndef SIM_LIBRARY_H
#define SIM_LIBRARY_H

#include <limits.h>

#include "sim/gateware.h"
#include "sw/host/error.h"

bool library_path(char path[PATH_MAX], const char *name, struct error *error);

/* Loads BOARD-CHIP.so, or BOARD-CHIP-VARIANT.so, for the rest of the program's life. */
bool library_load(const struct gateware **gateware, const char *board, const char *chip,
                  const char *variant, struct error *error);

#endif
