#include "settings.h"

enum {
    WIDE = -1
};

/* Narrow, and apart from the ids, to spare the firmware's RAM. */
static const struct {
    int32_t lowest, initial;
    int32_t highest; /* or WIDE */
} specs[SETTING_COUNT] = {
#define SETTING(id, NAME, name, unit, lowest, highest, initial, ...)                               \
    {lowest, initial, (highest) > INT32_MAX ? WIDE : (int32_t)(highest)},
#include "settings.def"
#undef SETTING
};

static int64_t highest_of(enum setting setting) {
    int64_t found = specs[setting].highest;
#define SETTING(id, NAME, name, unit, lowest, highest, ...)                                        \
    found = (highest) > INT32_MAX && setting == SETTING_##NAME ? (highest) : found;
#include "settings.def"
#undef SETTING
    return found;
}

static const uint8_t ids[SETTING_COUNT] = {
#define SETTING(id, ...) id,
#include "settings.def"
#undef SETTING
};

_Static_assert(SETTING_COUNT * sizeof(struct setting_entry) <= FRAME_MAX_PAYLOAD,
               "all settings must fit one frame");

void settings_set_defaults(struct settings *settings) {
    for (int setting = 0; setting < SETTING_COUNT; setting++) {
        settings->value[setting] = specs[setting].initial;
    }
}

void settings_change(struct settings *settings, enum setting setting, int64_t value) {
    settings->value[setting] = value;
    if (setting == SETTING_PERIOD) {
        settings->value[SETTING_AUTO_RATE] = 0;
    }
}

uint32_t setting_id(enum setting setting) {
    return ids[setting];
}

enum setting setting_with_id(uint32_t id) {
    enum setting setting = 0;
    while (setting < SETTING_COUNT && ids[setting] != id) {
        setting++;
    }
    return setting;
}

struct setting_entry setting_entry_of(enum setting setting, int64_t value) {
    return (struct setting_entry){ids[setting], (uint32_t)value, (int32_t)(value >> 32)};
}

int64_t setting_entry_value(const struct setting_entry *entry) {
    return entry->value_high * (INT64_C(1) << 32) + entry->value_low;
}

void settings_pack(const struct settings *settings, struct frame *frame) {
    struct setting_entry *entries = (struct setting_entry *)frame->payload;
    for (enum setting setting = 0; setting < SETTING_COUNT; setting++) {
        entries[setting] = setting_entry_of(setting, settings->value[setting]);
    }
    frame->length = SETTING_COUNT * sizeof *entries;
}

bool setting_refuse(struct refusal *refusal, enum refusal_reason reason, enum setting setting,
                    int64_t limit) {
    *refusal = (struct refusal){reason, ids[setting], limit};
    return false;
}

bool settings_unpack(struct settings *settings, const struct frame *frame,
                     enum unknown_settings unknown, struct refusal *refusal) {
    const struct setting_entry *entry = (const struct setting_entry *)frame->payload;
    if (frame->length % sizeof *entry) {
        *refusal = (struct refusal){.reason = REFUSED_MALFORMED};
        return false;
    }
    for (size_t left = frame->length / sizeof *entry; left; left--, entry++) {
        enum setting setting = setting_with_id(entry->id);
        int64_t value = setting_entry_value(entry);
        if (setting == SETTING_COUNT) {
            if (unknown == UNKNOWN_SETTINGS_SKIP) {
                continue;
            }
            *refusal = (struct refusal){.reason = REFUSED_UNKNOWN_SETTING, .setting = entry->id};
            return false;
        }
        if (value < specs[setting].lowest) {
            return setting_refuse(refusal, REFUSED_TOO_LOW, setting, specs[setting].lowest);
        }
        if (value > highest_of(setting)) {
            return setting_refuse(refusal, REFUSED_TOO_HIGH, setting, highest_of(setting));
        }
        settings_change(settings, setting, value);
    }
    return true;
}

uint32_t row_rate_stride(int64_t row_rate, uint64_t sample_millihertz) {
    const uint64_t rate = (uint64_t)row_rate;
    if (row_rate == ROW_RATE_ALL) {
        return 1;
    }
    if (rate > sample_millihertz + sample_millihertz / 64) { /* beyond what rounding explains */
        return 0;
    }
    uint64_t stride = (sample_millihertz + rate / 2) / rate;
    return stride < UINT32_MAX ? (uint32_t)stride : UINT32_MAX;
}
