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
    UNIT_MILLIHERTZ,
    UNIT_HARMONIC, /* a size in millidegrees * HARMONIC_ANGLES + an angle in tenths of a degree */
};

#define HARMONIC_ANGLES 3600
/* Of the sizes, each times its cycles, summed. Under a radian, the corrected phase always rises. */
#define HARMONIC_MOST_MILLIDEGREES 50000

enum {
    POLARITY_HIGH,
    POLARITY_LOW,
};

enum {
    ORIGIN_FIRST,
    ORIGIN_PHASE,
};

enum {
    AUTO_HOME_MARK = 1 << 0,
    AUTO_HOME_TRIGGER = 1 << 1,
};

#define WITNESS_DENSEST (-1)
#define ROW_RATE_AUTO 0
#define ROW_RATE_ALL (-1)

/* Samples from one row to the next, for a row rate other than `auto`: the nearest whole number, or
 * 0 if there are too few samples. */
uint32_t row_rate_stride(int64_t row_rate, uint64_t sample_millihertz);

struct settings {
    int64_t value[SETTING_COUNT];
};

/* `origin phase` tells the whole position, unless lines or a pitch say that there are more periods.
 */
static inline bool settings_make_phase_absolute(const struct settings *settings) {
    return (int32_t)settings->value[SETTING_ORIGIN] == ORIGIN_PHASE &&
           (int32_t)settings->value[SETTING_LINES] <= 1 && settings->value[SETTING_PITCH] == 0;
}

void settings_set_defaults(struct settings *settings);

/* A period turns `auto-rate` off, so that a client or a record that knows only the period means it.
 */
void settings_change(struct settings *settings, enum setting setting, int64_t value);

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

/* Applies the frame's entries in their order, checking each against its range. On false, `settings`
 * may be partly changed, so pass a copy. */
bool settings_unpack(struct settings *settings, const struct frame *frame,
                     enum unknown_settings unknown, struct refusal *refusal);

/* Fills in the refusal and returns false. */
bool setting_refuse(struct refusal *refusal, enum refusal_reason reason, enum setting setting,
                    int64_t limit);

#endif
