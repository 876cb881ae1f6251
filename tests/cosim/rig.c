#include "tests/cosim/rig.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sw/client/steps.h"

static struct rig *latest;

/* Doubles the array whenever its count reaches a power of two. */
static void *with_room(void *array, size_t count, size_t size) {
    if ((count & (count - 1)) == 0) {
        array = realloc(array, (count ? 2 * count : 1) * size);
        assert_non_null(array);
    }
    return array;
}

static bool keep_row(void *self, const struct streamed_row *row, struct error *error) {
    (void)error;
    struct rig *rig = self;
    rig->rows = with_room(rig->rows, rig->row_count, sizeof *row);
    rig->rows[rig->row_count++] = *row;
    return true;
}

static bool keep_latch(void *self, const struct latch *latch, struct error *error) {
    (void)error;
    struct rig *rig = self;
    rig->latches = with_room(rig->latches, rig->latch_count, sizeof *latch);
    rig->latches[rig->latch_count++] = *latch;
    return true;
}

struct rig *rig_power_up(const struct bench_config *config, struct encoder *encoder) {
    static const struct bench_config defaults;
    struct rig *rig = calloc(1, sizeof *rig);
    if (!rig) {
        abort();
    }
    assert_done(
        rig, bench_open(&rig->bench, config ? config : &defaults, &encoder->analog, &rig->error));
    bench_attach_marks(&rig->bench, encoder);
    latest = rig;
    rig->encoder = encoder;
    rig->mode = STREAM_RAW_ROWS;
    rig->bench.client.listener = (struct listener){rig, keep_row, keep_latch};
    return rig;
}

struct rig *rig_open(const struct bench_config *config, struct encoder *encoder) {
    struct rig *rig = rig_power_up(config, encoder);
    assert_done(rig, bench_boot(&rig->bench, &rig->error));
    assert_done(rig, bench_stop(&rig->bench, &rig->error));
    return rig;
}

void rig_renew(struct rig *rig, struct motion motion) {
    assert_done(rig, bench_stop(&rig->bench, &rig->error));
    *rig->encoder = encoder_ideal(motion);
}

void rig_set(struct rig *rig, const char *assignments) {
    char text[1024];
    struct assignment list[SETTING_COUNT];
    size_t count = 0;
    char *rest = text;
    snprintf(text, sizeof text, "%s", assignments);
    for (char *word; count < SETTING_COUNT && (word = strtok_r(rest, " ", &rest)); count++) {
        list[count].name = strsep(&word, "=");
        list[count].text = word ? word : "";
    }
    assert_done(rig,
                client_assign(&rig->bench.client, list, count, "", &rig->settings, &rig->error));
}

void rig_start(struct rig *rig, struct start_request start) {
    assert_done(rig, bench_stop(&rig->bench, &rig->error));
    assert_done(rig, client_stream(&rig->bench.client, rig->mode, 1, &rig->error));
    rig->start = start;
    rig->row_count = rig->latch_count = 0;
    assert_done(rig, bench_start(&rig->bench, &start, &rig->error));
}

void rig_run(struct rig *rig, uint64_t count) {
    rig_start(rig, (struct start_request){.count = count});
    assert_done(rig, bench_finish(&rig->bench, &rig->error));
}

void rig_run_to(struct rig *rig, double time) {
    assert_done(rig, bench_wait(&rig->bench, time - bench_time(&rig->bench), &rig->error));
}

double rig_error(const struct rig *rig, const struct streamed_row *row) {
    const struct motion *motion = &rig->encoder->motion;
    double delay = rig->bench.front_end.filter.delay;
    double time = (double)(row->sample - rig->start.first_sample) * row->period_ticks /
                  rig->bench.board.wires.clock_hz;
    double truth = motion_position(motion, time - delay) - motion_position(motion, -delay);
    int64_t steps = steps_between(rig->start.first_position, row->row.position);
    return (double)steps / SUBNYQ_STEPS_PER_PERIOD -
           (rig->settings.value[SETTING_REVERSE] ? -truth : truth);
}

double rig_worst_error(const struct rig *rig) {
    double worst = 0;
    for (size_t i = 0; i < rig->row_count; i++) {
        if (!(rig->rows[i].row.flags & FLAGS_UNTRUSTED)) {
            worst = fmax(worst, fabs(rig_error(rig, &rig->rows[i])));
        }
    }
    return worst;
}

uint32_t rig_flags(const struct rig *rig, size_t first) {
    uint32_t flags = 0;
    for (size_t i = first; i < rig->row_count; i++) {
        flags |= rig->rows[i].row.flags;
    }
    return flags;
}

const struct streamed_row *rig_last_row(const struct rig *rig) {
    assert_true(rig->row_count > 0);
    return &rig->rows[rig->row_count - 1];
}

void rig_close(struct rig *rig) {
    bench_close(&rig->bench);
    free(rig->rows);
    free(rig->latches);
    free(rig);
}

int rig_teardown(void **state) {
    (void)state;
    rig_close(latest);
    return 0;
}
