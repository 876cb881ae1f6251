/* The timed image keeps no settings in flash, which makes room for its marks. */
#include "sw/firmware/application/store.h"

enum store_result store_load(struct settings *settings) {
    (void)settings;
    return STORE_EMPTY;
}

bool store_save(const struct settings *settings, void (*meanwhile)(void)) {
    (void)meanwhile;
    (void)settings;
    return false;
}
