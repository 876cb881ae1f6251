#include "sw/host/scope/report.h"

#include <math.h>

#include "sw/host/advice/flag_advice.h"
#include "sw/host/cli/setting_text.h"
#include "sw/host/files/row_format.h"
#include "sw/host/host_clock.h"
#include "sw/host/scope/figures.h"
#include "sw/host/scope/json.h"
#include "sw/lib/protocol/flags.h"

/* Seconds without a word from the board, after which its position is not shown. */
static const double STALE_S = 2;

static struct short_text rate_text(const struct board_info *info) {
    return quantity_format((long double)info->clock_hz / info->period_ticks, DIMENSION_FREQUENCY,
                           NULL, 9);
}

static void add_speed(cJSON *object, const char *name, double speed, const struct scale *scale) {
    cJSON_AddStringToObject(object, name, quantity_format(speed, DIMENSION_SPEED, scale, 4).text);
}

static void add_flag(cJSON *list, int bit, uint64_t rows) {
    cJSON *flag = json_append_object(list);
    cJSON_AddStringToObject(flag, "name", flag_names[bit]);
    cJSON_AddStringToObject(flag, "meaning", flag_advice[bit].meaning);
    cJSON_AddStringToObject(flag, "cure", flag_advice[bit].cure);
    cJSON_AddNumberToObject(flag, "rows", (double)rows);
}

/* A warning on a single row stays long enough to be read. */
static uint32_t recent_warnings(const struct view *view) {
    const struct history *second = &view->histories[1];
    uint32_t flags = 0;
    for (unsigned place = HISTORY_BINS * 3 / 4; place < HISTORY_BINS; place++) {
        const struct extremes *bin = history_bin(second, place);
        flags = bin->flags & FLAG_PRESET ? 0 : flags | bin->flags;
    }
    return flags & ~(uint32_t)FLAGS_UNTRUSTED;
}

/* Where rows are rare or absent, the board's latest answer stands in for them. */
static void add_readout(cJSON *state, const struct view *view, const struct scale *scale) {
    const struct streamed_row *latest = view_row(view, 0);
    bool has_rows = view->unbroken && view->row_at > view->info_at - STALE_S;
    bool is_row_newer = has_rows && view->row_at > view->info_at - 0.5;
    int64_t position = is_row_newer ? latest->row.position : view->info.position;
    uint32_t flags = (is_row_newer ? latest->row.flags : view->info.flags) |
                     (has_rows ? recent_warnings(view) : 0);
    cJSON *readout = cJSON_AddObjectToObject(state, "readout");
    cJSON_AddStringToObject(readout, "position", position_format(position, scale).text);
    cJSON_AddNumberToObject(readout, "decimals", position_decimals(scale));
    if (has_rows) {
        add_speed(readout, "speed", view_speed(view), scale);
    }
    cJSON_AddStringToObject(readout, "rate", rate_text(&view->info).text);
    cJSON_AddBoolToObject(readout, "hasAdc", (view->info.state & BOARD_ADC_READY) != 0);
    cJSON_AddBoolToObject(readout, "isSampling", (view->info.state & BOARD_SAMPLING) != 0);
    cJSON_AddBoolToObject(readout, "isHoming", (view->info.state & BOARD_HOMING) != 0);
    cJSON_AddBoolToObject(readout, "isReferenced",
                          view->info.state & BOARD_REFERENCED && !(flags & SUBNYQ_LOST));
    cJSON *list = cJSON_AddArrayToObject(readout, "flags");
    for (int bit = 0; bit < FLAG_COUNT; bit++) {
        if (flags >> bit & 1) {
            add_flag(list, bit, view->rows_flagged[bit]);
        }
    }
}

static void add_peaks(cJSON *state, const struct view *view, const struct scale *scale) {
    const struct extremes *kept = &view->peaks;
    cJSON *peaks = cJSON_AddObjectToObject(state, "peaks");
    if (kept->rows && kept->lowest <= kept->highest) {
        cJSON_AddStringToObject(peaks, "lowest", position_format(kept->lowest, scale).text);
        cJSON_AddStringToObject(peaks, "highest", position_format(kept->highest, scale).text);
        add_speed(peaks, "speed", fmax(kept->fastest, -kept->slowest), scale);
        cJSON_AddNumberToObject(peaks, "margin", floor(100 * kept->least_margin));
    }
    cJSON *list = cJSON_AddArrayToObject(peaks, "flags");
    for (int bit = 0; bit < FLAG_COUNT; bit++) {
        if (view->rows_flagged[bit]) {
            add_flag(list, bit, view->rows_flagged[bit]);
        }
    }
}

static void add_log(cJSON *state, struct news *news) {
    cJSON *log = cJSON_AddArrayToObject(state, "log");
    const struct entry *entry;
    for (unsigned age = 0; (entry = news_entry(news, age)); age++) {
        cJSON *item = json_append_object(log);
        cJSON_AddNumberToObject(item, "number", entry->number);
        cJSON_AddStringToObject(item, "command", entry->command);
        cJSON_AddStringToObject(item, "output", entry->output);
        cJSON_AddStringToObject(item, "file", entry->has_file ? entry->file : "");
        cJSON_AddBoolToObject(item, "hasEnded", entry->has_ended);
        cJSON_AddNumberToObject(item, "status", entry->status);
    }
}

char *report_state(struct news *news, unsigned span) {
    const struct view *view = &news->view;
    struct scale scale = scale_of(&view->settings);
    bool is_fresh = host_clock() < fmax(view->row_at, view->info_at) + STALE_S;
    cJSON *state = cJSON_CreateObject();
    cJSON_AddStringToObject(state, "port", news->port);
    cJSON_AddStringToObject(state, "trouble", news->trouble);
    cJSON_AddStringToObject(state, "notice", news->notice);
    cJSON_AddStringToObject(state, "unit", scale_unit(&scale));
    cJSON_AddNumberToObject(state, "rows", (double)view->rows);
    cJSON_AddNumberToObject(state, "missingRows", (double)news->missing_rows);
    if (is_fresh && !*news->trouble) {
        add_readout(state, view, &scale);
    }
    add_peaks(state, view, &scale);
    add_log(state, news);
    figures_add_signal(cJSON_AddObjectToObject(state, "signal"), view);
    figures_add_history(cJSON_AddObjectToObject(state, "history"), view, span);
    figures_add_spectrum(cJSON_AddObjectToObject(state, "spectrum"), view);
    return json_finish(state);
}

static void add_setting(cJSON *list, const char *name, const char *value, struct option_spec spec) {
    cJSON *item = json_append_object(list);
    cJSON_AddStringToObject(item, "name", name);
    cJSON_AddStringToObject(item, "value", value);
    cJSON_AddStringToObject(item, "form", spec.value);
    cJSON_AddStringToObject(item, "help", spec.help);
}

char *report_settings(const struct view *view) {
    const struct option_spec rate = {.value = "HZ", .help = "main sample rate"};
    struct scale scale = scale_of(&view->settings);
    cJSON *list = cJSON_CreateArray();
    for (enum setting setting = 0; setting < SETTING_COUNT && view->info.clock_hz; setting++) {
        if (setting == SETTING_PERIOD) {
            add_setting(list, "rate", rate_text(&view->info).text, rate);
        } else {
            add_setting(list, setting_name(setting),
                        setting_format(setting, view->settings.value[setting], &scale).text,
                        setting_option(setting));
        }
    }
    return json_finish(list);
}
