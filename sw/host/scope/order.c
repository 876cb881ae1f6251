#include "sw/host/scope/order.h"

#include <cjson/cJSON.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>

#include "sw/host/count.h"

/* A value follows its option's "=", or else "--", so that none can pass for an option. */
static const struct action {
    const char *name, *command, *option, *value_option, *extension;
    int most_values;
} actions[] = {
    {"zero", "zero", .most_values = 1},
    {"home", "home", .most_values = 1},
    {"set", "set", .most_values = ORDER_MOST_VALUES},
    {"save", "save", .most_values = 0},
    {"calibrate", "calibrate", .value_option = "--duration=", .most_values = 1},
    {"record", "record", "--absolute", "--duration=", "csv", .most_values = 1},
    {"burst", "record", "--burst", "--on=", "wav", .most_values = 1},
};

static bool add_word(struct order *order, const char *start, const char *rest,
                     struct error *error) {
    size_t room = sizeof order->words - order->length;
    size_t length = (size_t)snprintf(order->words + order->length, room, "%s%s", start, rest);
    order->length += length < room ? length + 1 : 0;
    return length < room || fail_usage(error, "the command is too long");
}

/* The name is that of no existing file. */
static bool add_file(struct order *order, const struct action *action, const char *folder,
                     struct error *error) {
    char stamp[24], count[16] = "";
    struct tm now;
    struct stat existing;
    strftime(stamp, sizeof stamp, "%Y%m%d-%H%M%S", localtime_r(&(time_t){time(NULL)}, &now));
    int tries = 1;
    do {
        snprintf(order->file, sizeof order->file, "%s-%s%s.%s", action->name, stamp, count,
                 action->extension);
        snprintf(order->path, sizeof order->path, "%s/%s", folder, order->file);
        snprintf(count, sizeof count, "-%d", ++tries);
    } while (lstat(order->path, &existing) == 0);
    return add_word(order, "--out=", order->path, error);
}

static bool add_values(struct order *order, const struct action *action, const cJSON *values,
                       struct error *error) {
    int count = cJSON_GetArraySize(values);
    if (values && (!cJSON_IsArray(values) || count > action->most_values)) {
        return fail_usage(error, "%s takes a list of at most %d values", action->name,
                          action->most_values);
    }
    bool added = count == 0 || action->value_option || add_word(order, "--", "", error);
    for (int i = 0; added && i < count; i++) {
        const char *text = cJSON_GetStringValue(cJSON_GetArrayItem(values, i));
        added = text
                    ? add_word(order, action->value_option ? action->value_option : "", text, error)
                    : fail_usage(error, "each value must be a string");
    }
    return added;
}

static bool read_order(struct order *order, const cJSON *request, const char *folder,
                       struct error *error) {
    const char *name = cJSON_GetStringValue(cJSON_GetObjectItem(request, "action"));
    for (const struct action *action = actions; name && action < actions + COUNT(actions);
         action++) {
        if (strcmp(action->name, name) == 0) {
            *order = (struct order){.command = action->command};
            return (!action->option || add_word(order, action->option, "", error)) &&
                   (!action->extension || add_file(order, action, folder, error)) &&
                   add_values(order, action, cJSON_GetObjectItem(request, "values"), error);
        }
    }
    return fail_usage(error, "the request names no known action");
}

bool order_parse(struct order *order, const char *json, size_t length, const char *folder,
                 struct error *error) {
    cJSON *request = cJSON_ParseWithLength(json, length);
    bool parsed = read_order(order, request, folder, error);
    cJSON_Delete(request);
    return parsed;
}

const char *order_next_word(const struct order *order, const char *word) {
    const char *next = word ? word + strlen(word) + 1 : order->words;
    return next < order->words + order->length ? next : NULL;
}
