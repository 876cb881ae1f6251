#include "sw/host/files/recorder_notes.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sw/client/text.h"

static const struct item {
    const char *name, *unit;
    double lowest, highest;
} SPEED = {"speed", " periods/s", -1e12, 1e12}, PLACE = {"at pair", "", 0, 1e15},
  TRAVEL = {"travel", " periods", -1e15, 1e15}, END = {"to pair", "", 0, 1e15},
  CALIBRATION[CALIBRATION_VALUES] = {
      [SIN_OFFSET] = {"sin-offset", "", -1, 1},
      [COS_OFFSET] = {"cos-offset", "", -1, 1},
      [GAIN_RATIO] = {"gain-ratio", "", 0.3, 3},
      [SKEW] = {"skew", " deg", -60, 60},
};

static void append(struct notes_text *notes, const struct item *item, double value) {
    text_append(notes->text, sizeof notes->text, "", "; %s = %.15g%s", item->name, value,
                item->unit);
}

struct notes_text recorder_notes_format(const struct recorder_notes *notes) {
    struct notes_text text = {""};
    if (notes->knows_speed) {
        append(&text, &SPEED, notes->speed);
        append(&text, &PLACE, (double)notes->speed_at);
    }
    if (notes->knows_speed && notes->travel_to) {
        append(&text, &TRAVEL, notes->travel);
        append(&text, &END, (double)notes->travel_to);
    }
    for (int i = 0; notes->knows_calibration && i < CALIBRATION_VALUES; i++) {
        append(&text, &CALIBRATION[i], (double)notes->calibration.value[i] / MILLION);
    }
    return text;
}

static bool find(const char *comment, const struct item *item, double *value) {
    char key[32], *end;
    snprintf(key, sizeof key, "; %s = ", item->name);
    const char *start = strstr(comment, key);
    if (!start) {
        return false;
    }
    start += strlen(key);
    *value = strtod(start, &end);
    const size_t length = strlen(item->unit);
    return end > start && strncmp(end, item->unit, length) == 0 && strchr("; ", end[length]) &&
           *value >= item->lowest && *value <= item->highest;
}

void recorder_notes_parse(const char *comment, struct recorder_notes *notes) {
    double speed, place, value;
    if (find(comment, &SPEED, &speed) && find(comment, &PLACE, &place)) {
        notes->knows_speed = true;
        notes->speed = speed;
        notes->speed_at = (uint64_t)place;
        if (find(comment, &TRAVEL, &notes->travel) && find(comment, &END, &value) &&
            value > place) {
            notes->travel_to = (uint64_t)value;
        }
    }
    struct calibration calibration;
    for (int i = 0; i < CALIBRATION_VALUES; i++) {
        if (!find(comment, &CALIBRATION[i], &value)) {
            return;
        }
        calibration.value[i] = (int32_t)lround(value * MILLION);
    }
    notes->knows_calibration = true;
    notes->calibration = calibration;
}
