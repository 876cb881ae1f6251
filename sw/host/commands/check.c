/* `subnyq check`: the first thing to run on a new board. */
#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sw/client/text.h"
#include "sw/host/advice/flag_advice.h"
#include "sw/host/files/row_format.h"
#include "sw/host/harmonics/survey.h"
#include "sw/host/link/interrupt.h"
#include "sw/host/link/live.h"
#include "sw/host/link/ports.h"
#include "sw/host/wiring/diagnosis.h"
#include "sw/lib/protocol/flags.h"

static const double JUDGE_EVERY_S = 0.2;
enum {
    AMPLE_POINTS = 600
};

enum mark_need {
    MARK_OPTIONAL,
    MARK_REQUIRED,
    MARK_NONE,
};

struct check {
    double timeout;
    int mark_need;

    struct board_info before;
    uint64_t rows;
    uint32_t flags;  /* of all the rows */
    uint64_t travel; /* steps, between rows that are trusted */
    struct row latest;
    struct trail trail;
    struct diagnosis diagnosis;
};

static bool take_row(void *self, const struct streamed_row *row, struct error *error) {
    (void)error;
    struct check *check = self;
    if (check->rows++ && !((row->flags | check->latest.flags) & (FLAGS_UNTRUSTED | FLAG_PRESET))) {
        check->travel += (uint64_t)row->row.position - (uint64_t)check->latest.position;
    }
    check->latest = row->row;
    check->flags |= row->row.flags;
    trail_add(&check->trail, point_of_codes(row->row.sin, row->row.cos));
    return true;
}

/* The counts came with the longer info. */
static bool counts_marks(const struct client *client) {
    return client->info_bytes > offsetof(struct board_info, presets);
}

/* A faulty signal makes the board ignore marks, so they are judged only on a good one. */
static bool judges_mark(const struct check *check, const struct client *client) {
    return check->mark_need != MARK_NONE && counts_marks(client) &&
           !findings_first(&check->diagnosis.findings, GRADE_FAULT);
}

static bool watch(struct check *check, struct live *live, struct error *error) {
    struct client *client = &live->client;
    double began_at = client_now(client), judged_at = began_at;
    bool has_asked_for_mark = false;
    fprintf(stderr, "Move the axis to and fro, through a few signal periods%s.\n",
            check->mark_need == MARK_NONE ? "" : " and over its reference mark");
    for (;;) {
        bool is_last = interrupted() || client_now(client) > began_at + check->timeout;
        if (!live_poll(live, error)) {
            return false;
        }
        if (!is_last && client_now(client) < judged_at + JUDGE_EVERY_S) {
            continue;
        }
        judged_at = client_now(client);
        diagnose(&check->diagnosis, &check->trail, &live->settings);
        if (!client_get_info(client, error)) {
            return false;
        }
        bool is_settled = check->diagnosis.has_moved && check->trail.count >= AMPLE_POINTS;
        bool awaits_mark = judges_mark(check, client) && client->info.marks == check->before.marks;
        if (is_last || (is_settled && !awaits_mark)) {
            return check->rows > 0 || fail(error, "the check ended before any row had come");
        }
        if (is_settled && !has_asked_for_mark) {
            fputs("The signal is usable. Now pass the mark, or press Ctrl-C if there is none.\n",
                  stderr);
            has_asked_for_mark = true;
        }
    }
}

static void judge_link(struct check *check, const struct client *client) {
    uint32_t damaged =
        client->receiver.skipped + client->info.skipped_bytes - check->before.skipped_bytes;
    printf("link        %" PRIu64 " rows came, %" PRIu64 " frames were lost, %" PRIu32
           " bytes were damaged\n",
           check->rows, client->lost_frames, damaged);
    if (damaged || client->lost_frames) {
        findings_add(&check->diagnosis.findings, GRADE_WARNING, "unreliable link",
                     "recordings will have gaps. Try a shorter USB cable, and no hub");
    }
}

/* Never minus zero. */
static double tenths(double value) {
    return (double)lround(10 * value) / 10;
}

static void print_signal(const struct diagnosis *diagnosis) {
    const struct point *low = &diagnosis->extent.lowest, *high = &diagnosis->extent.highest;
    const struct oval *oval = &diagnosis->oval;
    printf("sin (A0)    from %ld %% to %ld %% of full scale\n", percent(low->sin),
           percent(high->sin));
    printf("cos (A1)    from %ld %% to %ld %% of full scale\n", percent(low->cos),
           percent(high->cos));
    if (diagnosis->has_oval) {
        printf("ellipse     amplitude %.1f %%, offsets %.1f %% and %.1f %%, gain ratio %.3f, skew "
               "%.1f deg\n",
               100 * oval->amplitude, tenths(100 * oval->centre.sin),
               tenths(100 * oval->centre.cos), oval->gain_ratio, tenths(oval->skew * 180 / M_PI));
    }
}

/* At a simple fraction of the sample rate, a moving axis draws the same few spots as one at rest.
 */
static void judge_travel(struct check *check) {
    double periods = fabs((double)(int64_t)check->travel) / SUBNYQ_STEPS_PER_PERIOD;
    if (!check->diagnosis.has_moved && periods > 2) {
        check->diagnosis.findings.count = 0;
        findings_add(&check->diagnosis.findings, GRADE_FAULT, "speed too steady",
                     "the board counted %.0f periods, but always sampled the same few phases, so "
                     "the signal cannot be judged. Repeat the check at a varying speed",
                     periods);
    }
}

static void judge_mark(struct check *check, const struct client *client) {
    struct findings *findings = &check->diagnosis.findings;
    enum grade grade = check->mark_need == MARK_REQUIRED ? GRADE_FAULT : GRADE_WARNING;
    uint16_t usable = (uint16_t)(client->info.marks - check->before.marks);
    uint16_t unusable = (uint16_t)(client->info.bad_marks - check->before.bad_marks);
    if (check->mark_need != MARK_NONE && !counts_marks(client)) {
        findings_add(findings, grade, "mark not checked", "the board's firmware is too old");
    }
    if (!judges_mark(check, client)) {
        return;
    }
    printf("mark        %u usable pulses, %u unusable\n", usable, unusable);
    if (!usable && unusable) {
        findings_add(findings, grade, "unusable mark",
                     "the pulses are too wide, or far from mark-phase. Check the comparator's "
                     "threshold and mark-polarity, or add 180 deg to mark-phase");
    } else if (!usable) {
        findings_add(findings, grade, "no mark",
                     "none came, so the axis cannot be homed. If the encoder has one and the axis "
                     "passed it, check the comparator and pin 8 of the ADC's Pmod");
    }
}

/* What the figure cannot show. A track that was lost already says nothing of this move. */
static void judge_track(struct check *check, const struct board_info *info) {
    struct findings *findings = &check->diagnosis.findings;
    uint32_t flags = check->flags & ~(uint32_t)SUBNYQ_UNSURE;
    printf("status      %s\n", status_format(info->flags).text);
    if (findings_first(findings, GRADE_FAULT)) {
        return;
    }
    for (int bit = 0; bit < FLAG_COUNT; bit++) {
        bool is_new_loss = (flags & ~check->before.flags & SUBNYQ_LOST) >> bit & 1;
        if (flags >> bit & 1) {
            findings_add(findings, is_new_loss ? GRADE_FAULT : GRADE_WARNING, flag_names[bit],
                         "%c%s. %s", tolower(*flag_advice[bit].meaning),
                         flag_advice[bit].meaning + 1, flag_advice[bit].cure);
        }
    }
}

/* The names of the findings of a grade, each once. */
static struct status_text names_of(const struct findings *findings, enum grade grade) {
    struct status_text names = {""};
    for (const struct finding *next = findings->list; next < findings->list + findings->count;
         next++) {
        if (next->grade == grade && !strstr(names.text, next->name)) {
            text_append(names.text, sizeof names.text, ", ", "%s", next->name);
        }
    }
    return names;
}

static bool give_verdict(const struct findings *findings, struct error *error) {
    for (const struct finding *next = findings->list; next < findings->list + findings->count;
         next++) {
        printf("%s     %s: %s.\n", next->grade == GRADE_FAULT ? "FAULT  " : "warning", next->name,
               next->text);
    }
    if (findings_first(findings, GRADE_FAULT)) {
        printf("verdict     FAIL: %s\n", names_of(findings, GRADE_FAULT).text);
        fflush(stdout);
        return fail(error, "the check failed: %s", names_of(findings, GRADE_FAULT).text);
    }
    printf("verdict     PASS%s%s\n", findings->count ? ", but: " : "",
           names_of(findings, GRADE_WARNING).text);
    return true;
}

static bool check_adc(struct check *check, const struct board_info *info) {
    struct findings *findings = &check->diagnosis.findings;
    if (!(info->state & BOARD_ADC_READY)) {
        findings_add(findings, GRADE_FAULT, "no ADC",
                     "it does not answer. Check its place on the header, its supply and both data "
                     "wires, and that the bitstream was built for this ADC");
    } else if (!(info->state & BOARD_SAMPLING)) {
        findings_add(findings, GRADE_FAULT, "not sampling",
                     "a program has stopped the board. Press its restart button");
    } else {
        printf("ADC         answers, with %" PRIu32 " bits at %s\n", info->adc_bits,
               quantity_format((long double)info->clock_hz / info->period_ticks,
                               DIMENSION_FREQUENCY, NULL, 6)
                   .text);
    }
    fflush(stdout);
    return findings->count == 0;
}

static bool check_board(struct check *check, struct live *live, struct error *error) {
    struct client *client = &live->client;
    check->before = client->info;
    printf("port        %s is a board\n", live->serial.path);
    if (!check_adc(check, &client->info)) {
        return give_verdict(&check->diagnosis.findings, error);
    }
    interrupt_catch();
    /* A stream that an earlier command left on would hide the stride that the board planned. */
    struct trial planned;
    bool watched = client_get_trial(client, &planned, error) &&
                   live_stream(live, STREAM_RAW_ROWS, survey_stride(planned.stride),
                               (struct listener){.self = check, .row = take_row}, error) &&
                   watch(check, live, error);
    live_stop_stream(live);
    if (!watched) {
        return false;
    }
    judge_travel(check);
    judge_link(check, client);
    print_signal(&check->diagnosis);
    judge_mark(check, client);
    judge_track(check, &client->info);
    return give_verdict(&check->diagnosis.findings, error);
}

static bool check_first_board(struct check *check, const char *const *ports, size_t count,
                              struct error *error) {
    for (size_t i = 0; i < count; i++) {
        struct arguments only_port = {.given = {{port_options[0], ports[i]}}, .given_count = 1};
        struct live live;
        if (live_open(&live, &only_port, error)) {
            bool passed = check_board(check, &live, error);
            live_close(&live);
            return passed;
        }
        printf("port        %s\n", error->message);
        fflush(stdout);
    }
    struct error last = *error;
    return fail(error,
                "%s. Check the USB cable and the LEDs, and run `make flash` on a new board. An "
                "iCEBreaker answers on its second port",
                count == 1 ? last.message
                : count    ? "no board answers on those ports"
                           : "no board's USB bridge is plugged in");
}

static bool run_check(const struct arguments *arguments, struct error *error) {
    static const char *const needs[] = {"optional", "required", "none", NULL};
    struct check check = {.timeout = 20};
    if (!option_quantity(arguments, "timeout", DIMENSION_TIME, NULL, POSITIVE, &check.timeout,
                         error) ||
        !option_word(arguments, "mark", needs, &check.mark_need, error)) {
        return false;
    }
    struct port_name found[MOST_PORTS];
    const char *ports[MOST_PORTS + 1] = {option_text(arguments, "port")};
    const char *usual = getenv("SUBNYQ_PORT");
    size_t count = ports[0] != NULL;
    for (size_t i = 0; i < arguments->operand_count; i++) {
        ports[count++] = arguments->operands[i];
    }
    if (count == 0 && usual && *usual) {
        ports[count++] = usual;
    } else if (count == 0) {
        count = ports_of_bridges(found, "/sys/class/tty");
        for (size_t i = 0; i < count; i++) {
            ports[i] = found[i].text;
        }
    }
    return check_first_board(&check, ports, count, error);
}

static const struct option_spec options[] = {
    {"mark", "optional|required|none",
     "whether a missing reference mark is a warning, a fault, or not looked for; default: optional",
     false},
    {"timeout", "TIME", "how long to wait for the move and the mark; default: 20 s", false},
    {0},
};

static const struct command check_command = {
    .name = "check",
    .summary = "find a board, test its wiring, and name the likely fault",
    .usage = "[--port DEVICE | DEVICE...] [OPTIONS]",
    .description =
        "Tests the link and the ADC, asks you to move the axis, and judges both channels and the "
        "reference mark. It changes neither the position nor any setting. The exit status is 1 "
        "after a fault, and 0 after warnings alone.\n"
        "Of several devices, it checks the first that is a board. With none, it tries the ports "
        "behind the boards' kinds of USB bridge.",
    .example = "subnyq check\n"
               "subnyq check --port /dev/ttyUSB1 --mark required",
    .max_operands = MOST_PORTS,
    .options = {port_options, options},
    .run = run_check,
};
REGISTER_COMMAND(check_command)
