/* The board's settings, as listed in settings.def, and their form in messages and in flash. */
#ifndef SUBNYQ_SETTINGS_H
#define SUBNYQ_SETTINGS_H

#include "protocol.h"

/* Places in struct settings. Unlike ids, these may change between releases. */
enum setting {
#define SETTING(id, NAME, ...) SETTING_##NAME,
#include "settings.def"
#undef SETTING
    SETTING_COUNT,
};

/* What a value counts. The host parses and prints by this. */
enum setting_unit {
    UNIT_NUMBER,
    UNIT_WORD, /* only the named values */
    UNIT_NANOSECONDS,
    UNIT_FEMTOMETRES,
    UNIT_STEPS_PER_S,  /* 65536 steps are a signal period */
    UNIT_STEPS_PER_S2, /* per second squared */
    UNIT_MILLIONTHS,   /* of one; written as a ratio or in percent */
    UNIT_MICRODEGREES,
    UNIT_FRACTION,
};

#define WITNESS_DENSEST (-1)

struct settings {
    int64_t value[SETTING_COUNT];
};

void settings_set_defaults(struct settings *settings);

uint32_t setting_id(enum setting setting);

/* Returns SETTING_COUNT for an unknown id. */
enum setting setting_with_id(uint32_t id);

struct setting_entry setting_entry_of(enum setting setting, int64_t value);

int64_t setting_entry_value(const struct setting_entry *entry);

/* Makes every setting the frame's payload. */
void settings_pack(const struct settings *settings, struct frame *frame);

/* What to do about an id from a later release. */
enum unknown_settings {
    UNKNOWN_SETTINGS_REFUSE,
    UNKNOWN_SETTINGS_SKIP,
};

/* Applies the frame's entries, checking each against its range. On false, `settings` may be
 * partly changed, so pass a copy. */
bool settings_unpack(struct settings *settings, const struct frame *frame,
                     enum unknown_settings unknown, struct refusal *refusal);

/* Fills in the refusal and returns false. */
bool setting_refuse(struct refusal *refusal, enum refusal_reason reason, enum setting setting,
                    int64_t limit);

#endif
