/* Finds the Verilated boards and the firmware image, in lib/subnyq beside the program or in
 * ../lib/subnyq. */
#ifndef SIM_LIBRARY_H
#define SIM_LIBRARY_H

#include <limits.h>

#include "sim/gateware.h"
#include "sw/client/error.h"

bool library_path(char path[PATH_MAX], const char *name, struct error *error);

/* Loads BOARD-CHIP[-OPTION][-VARIANT].so for the rest of the program's life. Both may be NULL. The
 * option is left out for a board that has no such build. */
bool library_load(const struct gateware **gateware, const char *board, const char *chip,
                  const char *option, const char *variant, struct error *error);

#endif
