/* The settings in flash: two copies, written one after the other. See docs/settings.md. */
#ifndef FIRMWARE_STORE_H
#define FIRMWARE_STORE_H

#include "sw/lib/protocol/settings.h"

enum store_result {
    STORE_EMPTY,
    STORE_LOADED,
    STORE_UNUSABLE, /* both copies are damaged, or they are from a later release */
};

/* Applies the stored values to `settings`, which may be partly changed if they are unusable. */
enum store_result store_load(struct settings *settings);

/* Calls `meanwhile` while it waits for the flash. Returns whether both copies read back. */
bool store_save(const struct settings *settings, void (*meanwhile)(void));

#endif
