/* `auto` on whole recordings of bare phases. With a count and a first seed, it runs so many motions
 * of each kind, and prints what became of them. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>

#include "sw/host/track/unwrap.h"

#include <cmocka.h>

enum {
    MOST_SAMPLES = 40000,
    PERIOD = SUBNYQ_STEPS_PER_PERIOD,
    UNTRUSTED = SUBNYQ_UNSURE | SUBNYQ_LOST
};

/* Lengths are in periods. */
static struct {
    size_t count, next, given;
    double truth[MOST_SAMPLES], spoilt_by[MOST_SAMPLES];
    uint32_t marks[MOST_SAMPLES];
    double phase;
    int64_t positions[MOST_SAMPLES];
    uint16_t flags[MOST_SAMPLES];
    struct unwrap_report report;
} run;

static unsigned short seed[3];
static unsigned motions = 40, first_seed;

static double uniform(double low, double high) {
    return low + (high - low) * erand48(seed);
}

static double scale_between(double low, double high) {
    return exp(uniform(log(low), log(high)));
}

static double normal(void) {
    const double radius = sqrt(-2 * log(uniform(1e-12, 1)));
    return radius * cos(uniform(0, 2 * M_PI));
}

static void begin(unsigned number, size_t count) {
    const uint64_t mixed = (first_seed + number + 1) * UINT64_C(0x9E3779B97F4A7C15);
    for (int i = 0; i < 3; i++) {
        seed[i] = (unsigned short)(mixed >> 16 * (i + 1));
    }
    run.count = count ? count : (size_t)scale_between(40, 600);
    run.phase = uniform(0, 1);
    for (size_t i = 0; i < run.count + 2000 && i < MOST_SAMPLES; i++) {
        run.truth[i] = run.spoilt_by[i] = 0;
        run.marks[i] = 0;
    }
}

static bool read_words(void *self, uint32_t *words, size_t *count, struct error *error) {
    (void)self, (void)error;
    for (*count = 0; *count < UNWRAP_BLOCK && run.next < run.count; run.next++) {
        const double phase = run.phase + run.truth[run.next] + run.spoilt_by[run.next];
        words[(*count)++] = (uint16_t)llround(phase * PERIOD) | run.marks[run.next];
    }
    return true;
}

static void rewind_words(void *self) {
    (void)self;
    run.next = 0;
}

static bool take(void *self, const struct unwrapped *block, struct error *error) {
    (void)self, (void)error;
    assert_int_equal(block->first, run.given);
    for (size_t i = 0; i < block->count; i++, run.given++) {
        run.positions[run.given] = block->positions[i];
        run.flags[run.given] = block->flags[i];
    }
    return true;
}

enum outcome {
    KEPT, /* right, and trusted at the end */
    FLAGGED,
    WRONG, /* and trusted, at any sample */
    MIMIC, /* wrong, because its samples are those of another motion with one spike */
    OUTCOMES
};

static enum outcome follow(struct unwrap_options options) {
    struct error error;
    run.given = 0;
    assert_true(unwrap(&(struct phase_source){NULL, read_words, rewind_words}, &options,
                       &(struct position_sink){NULL, take}, &run.report, &error));
    assert_int_equal(run.given, run.count);
    size_t first = 0, last = 0;
    while (first < run.count && run.marks[first] & SUBNYQ_SAMPLE_FAINT) {
        first++;
    }
    for (size_t i = first; i < run.count; i++) {
        const double position = (double)(run.positions[i] - run.positions[first]) / PERIOD;
        if (!(run.flags[i] & UNTRUSTED)) {
            last = i;
            if (fabs(position - run.truth[i] + run.truth[first]) > 0.5) {
                return WRONG;
            }
        }
    }
    return last + 5 >= run.count && !run.report.is_lost ? KEPT : FLAGGED;
}

static const struct unwrap_options AUTO = {0};

static double ease(double part) {
    part = fmin(fmax(part, 0), 1);
    return part * part * part * (10 - 15 * part + 6 * part * part);
}

static void integrate(unsigned times) {
    for (; times > 0; times--) {
        for (size_t i = 1; i < run.count; i++) {
            run.truth[i] += run.truth[i - 1];
        }
    }
}

/* Of the differences of this order, after a rest. */
static double peak(unsigned order) {
    double history[SUBNYQ_ORDER_MAX] = {run.truth[0]}, largest = 0;
    for (size_t i = 0; i < run.count; i++) {
        double difference = run.truth[i];
        for (unsigned n = 0; n < order; n++) {
            const double higher = difference - history[n];
            history[n] = difference;
            difference = higher;
        }
        largest = fmax(largest, fabs(difference));
    }
    return largest;
}

static void scale_to(unsigned order, double wanted) {
    const double factor = wanted / peak(order);
    for (size_t i = 0; i < run.count; i++) {
        run.truth[i] *= factor;
    }
}

static void add_noise(double rms, size_t from, size_t to) {
    for (size_t i = from; i < to && i < run.count; i++) {
        run.truth[i] += rms * normal();
    }
}

static void tones(unsigned order) {
    const double onset = scale_between(3, 100);
    for (int tone = (int)uniform(1, 4); tone > 0; tone--) {
        const double turn = scale_between(0.02, M_PI), start = uniform(0, 2 * M_PI);
        const double size = uniform(0.2, 1) / pow(2 * sin(turn / 2), order);
        for (size_t i = 0; i < run.count; i++) {
            run.truth[i] += size * ease((double)i / onset) * sin(turn * (double)i + start);
        }
    }
}

/* The highest difference is switched from one level to the next, as in a drive's profile. */
static void pushes(unsigned order) {
    const double length = scale_between(1, 40);
    double level = 1;
    run.count = order == 4 && run.count > 70 ? 70 : run.count; /* or it outruns the tracker */
    for (size_t i = (size_t)uniform(1, 30); i < run.count; i++) {
        level = uniform(0, length) > 1 ? level : uniform(0, 1) < 0.3 ? 0 : uniform(-1, 1);
        run.truth[i] = level;
    }
    integrate(order);
}

static void moves(unsigned order) {
    for (int move = (int)uniform(1, 5); move > 0; move--) {
        const double start = uniform(0, (double)run.count - 10), time = scale_between(2, 60);
        const double distance = uniform(-1, 1) * pow(time, order);
        for (size_t i = 0; i < run.count; i++) {
            run.truth[i] += distance * ease(((double)i - start) / time);
        }
    }
}

static void swing(double acceleration) {
    const double turn = scale_between(0.01, 0.1);
    for (size_t i = 0; i < run.count; i++) {
        run.truth[i] += acceleration / turn / turn * (1 - cos(turn * (double)i));
    }
}

static void rattles(unsigned order) {
    swing(uniform(0, 0.1) / (order == 1 ? 30 : 1));
    for (int burst = (int)uniform(1, 4); burst > 0; burst--) {
        const size_t from = (size_t)uniform(1, (double)run.count);
        add_noise(0.2 / pow(1.8, order), from, from + (size_t)scale_between(2, 30));
    }
}

static void noisy(unsigned order) {
    swing(uniform(0, 0.1) / (order == 1 ? 30 : 1));
    add_noise(0.12 / pow(1.8, order), 0, run.count);
}

/* From rest to rest at the limit, by a drive's profile: for order 1, to and fro. */
static void profiles(unsigned order) {
    run.count = 0;
    for (int move = (int)uniform(1, 4); move > 0; move--) {
        const size_t start = run.count + (size_t)scale_between(1, 100);
        size_t length = (size_t)scale_between(2, 120.0 / order / order);
        const double level = uniform(0, 1) < 0.5 ? -1 : 1;
        for (size_t i = run.count; i < start + length; i++) {
            run.truth[i] = i < start ? 0 : level;
        }
        for (unsigned n = 0; n < (order > 1 ? order - 1 : 1); n++) {
            const size_t delay = length + (size_t)scale_between(1, 40) - 1;
            for (size_t i = length; i < delay + length; i++) {
                run.truth[start + i] = i < delay ? 0 : -run.truth[start + i - delay];
            }
            length += delay;
        }
        run.count = start + length;
    }
    const size_t end = run.count + (size_t)scale_between(10, 300);
    while (run.count < end) {
        run.truth[run.count++] = 0;
    }
    integrate(order);
}

/* The highest difference is drawn afresh at each sample. */
static void walks(unsigned order) {
    run.count = order > 2 && run.count > 100 ? 100 : run.count;
    for (size_t i = 1; i < run.count; i++) {
        run.truth[i] = uniform(-1, 1);
    }
    integrate(order);
}

static const struct {
    const char *name;
    void (*make)(unsigned order);
} KINDS[] = {{"tones", tones}, {"pushes", pushes},     {"moves", moves}, {"rattles", rattles},
             {"noise", noisy}, {"profiles", profiles}, {"walks", walks}};

enum {
    CLASSES = 4 * sizeof KINDS / sizeof *KINDS /* each kind for the orders 1 to 4 */
};

/* Whether the first error follows a sample that was taken for a spike. */
static bool looks_like_a_spike(void) {
    const int64_t *x = run.positions;
    size_t i = 1;
    while (fabs((double)(x[i] - x[0]) / PERIOD - run.truth[i] + run.truth[0]) < 0.5) {
        i++;
    }
    return i >= 2 && (run.flags[i] | run.flags[i - 1] | run.flags[i - 2]) & SUBNYQ_BRIDGED;
}

static void tally(const char *name, unsigned order, const unsigned counts[OUTCOMES]) {
    if (first_seed) {
        printf("%-10s order %u: %6u kept, %5u flagged, %u wrong, %u like a spike\n", name, order,
               counts[KEPT], counts[FLAGGED], counts[WRONG], counts[MIMIC]);
    }
}

static void it_is_never_wrong_and_trusted_where_an_order_has_a_margin(void **state) {
    (void)state;
    unsigned all[OUTCOMES] = {0};
    for (unsigned kind = 0; kind < CLASSES; kind++) {
        const unsigned order = 1 + kind % 4;
        unsigned counts[OUTCOMES] = {0};
        for (unsigned number = 0; number < motions; number++) {
            begin(number * CLASSES + kind, 0);
            KINDS[kind / 4].make(order);
            scale_to(order, 0.39);
            add_noise(scale_between(1e-5, 0.02 / pow(1.8, order)), 0, run.count);
            scale_to(order, number % 2 ? 0.399 : uniform(0.25, 0.4));
            if (number % 8 == 0) {
                assert_int_equal(follow((struct unwrap_options){.order = order}), KEPT);
            }
            enum outcome outcome = follow(AUTO);
            if (outcome == WRONG && looks_like_a_spike()) {
                outcome = MIMIC;
            }
            if (outcome == WRONG) {
                printf("wrong: %s of order %u, number %u\n", KINDS[kind / 4].name, order, number);
            }
            counts[outcome]++;
            all[outcome]++;
        }
        tally(KINDS[kind / 4].name, order, counts);
    }
    assert_int_equal(all[WRONG], 0);
    assert_true(all[MIMIC] <= 2 + 0.001 * CLASSES * motions);
    assert_true(all[KEPT] > 0.87 * CLASSES * motions);
}

/* Nothing is promised here: many such motions are, sample for sample, a gentler one. */
static void beyond_every_order_it_is_mostly_right_or_flagged(void **state) {
    (void)state;
    unsigned counts[OUTCOMES] = {0};
    for (unsigned number = 0; number < 4 * motions; number++) {
        const unsigned order = 1 + number % 4;
        begin(number, 0);
        (number / 4 % 3 == 0 ? tones : number / 4 % 3 == 1 ? moves : rattles)(order);
        unsigned best = 1;
        for (unsigned n = 2; n <= 4; n++) {
            best = peak(n) < peak(best) ? n : best;
        }
        scale_to(best, uniform(0.5, 1));
        add_noise(1e-3, 0, run.count);
        if (peak(1) < 1000) {
            counts[follow(AUTO)]++;
        }
    }
    tally("beyond", 0, counts);
    assert_true(counts[WRONG] + counts[MIMIC] < counts[KEPT] + counts[FLAGGED]);
}

/* A swing of up to some periods a sample, with bursts of so many spoilt samples. */
static void count_bursts(const char *name, uint32_t mark, double longest, double least_kept,
                         double most_wrong) {
    unsigned counts[OUTCOMES] = {0};
    for (unsigned number = 0; number < motions; number++) {
        begin(number, 600);
        swing(scale_between(1e-4, 0.02));
        add_noise(scale_between(1e-4, 2e-3), 0, run.count);
        for (size_t from = 30; from < 550; from += (size_t)uniform(40, 200)) {
            for (size_t left = (size_t)uniform(1, longest + 1); left > 0; left--) {
                run.spoilt_by[from + left] = uniform(-0.49, 0.49);
                run.marks[from + left] = mark;
            }
        }
        counts[follow(AUTO)]++;
    }
    tally(name, 0, counts);
    assert_true(counts[WRONG] <= most_wrong * motions);
    assert_true(counts[KEPT] >= least_kept * motions);
}

static void spikes_and_dropouts_cost_no_count(void **state) {
    (void)state;
    /* Two opposite spikes may be, sample for sample, a move within the margin of order 2. */
    count_bursts("spikes", 0, 1, 0.9, 0);
    /* A few such bursts are, sample for sample, a quick step of one period. */
    count_bursts("bursts", 0, 4, 0.8, 0.03);
    count_bursts("off ring", UNWRAP_SUSPECT, 8, 0.85, 0.002);
    count_bursts("dropouts", SUBNYQ_SAMPLE_FAINT, 8, 0.97, 0);
}

static void cruise(double speed, size_t from, size_t to, double ramp) {
    for (size_t i = 1; i < run.count; i++) {
        const double time = (double)i;
        const double rise = from ? fmin(fmax((time - (double)from) / ramp, 0), 1) : 1;
        run.truth[i] += speed * (rise - fmin(fmax((time - (double)to) / ramp, 0), 1));
    }
}

static void a_long_dropout_needs_a_limit(void **state) {
    (void)state;
    for (size_t length = 100; length <= 20000; length *= 200) {
        begin(0, 30000);
        cruise(2.31, 100, run.count, 100);
        integrate(1);
        for (size_t i = 0; i < length; i++) {
            run.marks[3000 + i] = SUBNYQ_SAMPLE_FAINT;
        }
        assert_int_equal(follow(AUTO), FLAGGED);
        assert_int_equal(run.flags[2999], 0);
        assert_int_equal(follow((struct unwrap_options){.max_acceleration = 1e-3 * PERIOD}),
                         FLAGGED);
        assert_int_equal(follow((struct unwrap_options){.max_acceleration = 1e-4 * PERIOD}),
                         length == 100 ? KEPT : FLAGGED);
    }
}

static void a_rest_anywhere_gives_the_speed_at_the_start(void **state) {
    (void)state;
    unsigned counts[OUTCOMES] = {0};
    for (unsigned number = 0; number < motions; number++) {
        begin(number, 2000);
        const double ramp = uniform(150, 500);
        cruise(round(uniform(-12, 12)) + uniform(0.01, 0.99), 0, (size_t)uniform(20, 300), ramp);
        cruise(uniform(-12, 12), (size_t)uniform(1300, 2500), run.count, ramp);
        integrate(1);
        add_noise(scale_between(1e-4, 5e-3), 0, run.count);
        counts[follow(AUTO)]++;
    }
    tally("rests", 0, counts);
    assert_int_equal(counts[WRONG], 0);
    assert_true(counts[KEPT] >= 0.99 * motions);
}

static void a_speed_that_passes_a_whole_number_is_no_rest(void **state) {
    (void)state;
    for (unsigned number = 0; number < motions / 2; number++) {
        begin(number, (size_t)scale_between(500, MOST_SAMPLES));
        const double top = number % 2 ? 1 + uniform(-1, 1) * scale_between(1e-5, 0.01) : 3.3;
        for (size_t i = 0; i < run.count; i++) {
            run.truth[i] = 0.2 + (top - 0.2) * sin(3 * (double)i / (double)run.count);
        }
        integrate(1);
        add_noise(scale_between(1e-4, 4e-3), 0, run.count);
        assert_int_equal(follow(AUTO), KEPT);
        assert_int_equal(run.report.basis, SPEED_ASSUMED);
    }
}

static void a_cruise_at_a_whole_number_is_outvoted_or_flagged(void **state) {
    (void)state;
    const struct {
        size_t from, to;
        enum outcome outcome;
    } cases[] = {{12, 2000, KEPT}, {300, 2000, KEPT}, {1, 1500, KEPT}, {1, 2000, FLAGGED}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        begin(0, 2000);
        cruise(5, cases[i].from, cases[i].to, 100);
        for (size_t j = 1; j < run.count; j++) { /* it sets off at the first sample itself */
            run.truth[j] = (run.truth[j] + run.truth[j + 1 < run.count ? j + 1 : j]) / 2;
        }
        integrate(1);
        assert_int_equal(follow(AUTO), cases[i].outcome);
        assert_true(run.report.other_rest_at > 0);
        assert_int_equal(follow((struct unwrap_options){.knows_speed = true}), KEPT);
    }
}

/* Order 1 keeps its margin too, since the speed steps over each half period. */
static void a_round_acceleration_is_not_a_sawtooth(void **state) {
    (void)state;
    for (int parts = 3; parts <= 5; parts += 2) {
        begin(0, 400);
        cruise(5, 50, 250, 5 * parts);
        integrate(1);
        assert_int_equal(follow(AUTO), KEPT);
    }
}

static void of_two_exact_orders_the_lower_gives_the_flagged_positions(void **state) {
    (void)state;
    begin(0, 600);
    for (size_t i = 0; i < run.count; i++) {
        run.truth[i] = 0.35 * fabs((double)(i % 100) - 50);
    }
    assert_int_equal(follow(AUTO), FLAGGED);
    assert_true(llabs(run.positions[500] - run.positions[0]) < PERIOD / 100);
}

static void a_later_rest_settles_a_close_choice(void **state) {
    (void)state;
    for (int stops = 0; stops < 2; stops++) {
        begin(0, 2000);
        cruise(0.55, 200, stops ? 1000 : run.count, 100);
        for (size_t i = 201; i < 300; i++) {
            run.truth[i] = 0.55;
        }
        integrate(1);
        assert_int_equal(follow(AUTO), stops ? KEPT : FLAGGED);
    }
}

/* The first blocks are given before it turns out that a survey is needed. */
static void a_late_rattle_follows_a_long_calm(void **state) {
    (void)state;
    for (unsigned number = 0; number < 8; number++) {
        begin(number, 9000);
        cruise(3.3, 200, 8000, 500);
        integrate(1);
        add_noise(0.03, 3060 + 2 * number, 3080);
        assert_int_equal(follow(AUTO), KEPT);
        assert_int_equal(run.report.basis, SPEED_OF_REST);
    }
}

static void a_known_speed_may_be_anywhere(void **state) {
    (void)state;
    for (unsigned order = 0; order <= 2; order += 2) {
        begin(0, 3000);
        for (size_t i = 0; i < run.count; i++) {
            run.truth[i] = -7.1 * (double)i + 1e-3 * (double)(i * i);
        }
        struct unwrap_options options = {order, .knows_speed = true, .speed = -7.3 * PERIOD};
        assert_int_equal(follow(options), KEPT);
        options.speed = -3.4 * PERIOD;
        options.speed_at = 2000;
        assert_int_equal(follow(options), KEPT);
        assert_int_equal(run.report.basis, SPEED_KNOWN);
    }
}

static void noise_is_lost_and_any_length_will_do(void **state) {
    (void)state;
    static const size_t lengths[] = {1, 2, 3, 9, 1023, 1024, 1025, 2048, 17000};
    for (size_t i = 0; i < sizeof lengths / sizeof *lengths; i++) {
        for (size_t dead = 0; dead <= lengths[i]; dead += 1 + lengths[i] / 3) {
            begin(0, lengths[i]);
            for (size_t j = 0; j < run.count; j++) {
                run.truth[j] = 0.31 * (double)j;
                run.marks[j] = j < dead ? SUBNYQ_SAMPLE_FAINT : 0;
            }
            assert_int_equal(follow(AUTO), KEPT);
            assert_int_equal(follow((struct unwrap_options){.order = 2}), KEPT);
        }
    }
    begin(0, 3000);
    add_noise(3, 100, run.count);
    assert_int_equal(follow(AUTO) == KEPT, false);
    assert_true(run.flags[150] & SUBNYQ_LOST);
    run.count = 0;
    assert_int_equal(follow(AUTO), KEPT);
}

int main(int argc, char **argv) {
    if (argc > 1) {
        motions = (unsigned)strtoul(argv[1], NULL, 10);
        first_seed = argc > 2 ? (unsigned)strtoul(argv[2], NULL, 10) : 1000000000;
    }
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_is_never_wrong_and_trusted_where_an_order_has_a_margin),
        cmocka_unit_test(beyond_every_order_it_is_mostly_right_or_flagged),
        cmocka_unit_test(spikes_and_dropouts_cost_no_count),
        cmocka_unit_test(a_long_dropout_needs_a_limit),
        cmocka_unit_test(a_rest_anywhere_gives_the_speed_at_the_start),
        cmocka_unit_test(a_speed_that_passes_a_whole_number_is_no_rest),
        cmocka_unit_test(a_cruise_at_a_whole_number_is_outvoted_or_flagged),
        cmocka_unit_test(a_round_acceleration_is_not_a_sawtooth),
        cmocka_unit_test(of_two_exact_orders_the_lower_gives_the_flagged_positions),
        cmocka_unit_test(a_later_rest_settles_a_close_choice),
        cmocka_unit_test(a_late_rattle_follows_a_long_calm),
        cmocka_unit_test(a_known_speed_may_be_anywhere),
        cmocka_unit_test(noise_is_lost_and_any_length_will_do),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
