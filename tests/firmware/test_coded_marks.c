/* Distance-coded marks over whole scales, which are too long to co-simulate. The test moves the
 * track itself, and hands the firmware the edges. tests/cosim/test_reference.c does it by the pins.
 */
#include <stdlib.h>

#include "sim/inputs/noise.h"
#include "sw/firmware/realtime/axis.h"
#include "sw/firmware/realtime/reference.h"
#include "tests/firmware/fresh.h"

enum {
    PERIOD = SUBNYQ_STEPS_PER_PERIOD,
    MARK_PHASE = PERIOD / 8,
};

static const struct scale {
    int64_t increment, lines;
    bool reverse;
} SCALES[] = {{1000, 0, false},    {2000, 0, false},  {5000, 0, false},   {1000, 18000, false},
              {1000, 36000, true}, {-1000, 0, false}, {-500, 9000, true}, {1000, 0, true}};

static const struct scale *scale;
static int64_t increment, sign; /* of the count, along the scale */
static int64_t truth;           /* in steps from the first fixed mark */
static uint64_t draws, seed = 2718;
static int64_t odds = 10; /* against each fault of a dirty scale */

static int64_t draw(int64_t limit) {
    return (int64_t)(noise_bits(seed, draws++) % (uint64_t)limit);
}

/* The last few of a linear scale run into each other. */
static int64_t mark_count(void) {
    return scale->lines ? 2 * scale->lines / increment : increment - 6;
}

/* Numbers on a disc go on into the next turn, and must not be negative. */
static int64_t mark_at(int64_t number) {
    int64_t section = (scale->lines ? number % mark_count() : number) / 2;
    return (number / 2 * increment + number % 2 * (increment / 2 + section + 1)) * PERIOD;
}

static void use_scale(size_t number) {
    scale = &SCALES[number];
    increment = llabs(scale->increment);
    sign = (scale->increment < 0) == scale->reverse ? 1 : -1;
    struct setting_entry entries[] = {setting_entry_of(SETTING_CODED_MARKS, scale->increment),
                                      setting_entry_of(SETTING_LINES, scale->lines),
                                      setting_entry_of(SETTING_REVERSE, scale->reverse)};
    assert_int_equal(mock_request(REQUEST_SET, entries, sizeof entries)->type, REPLY_DONE);
    mock_run(0.005);
    interrupts_hold(); /* for good: no sample may move the track */
}

static void move_to(int64_t place) {
    axis.tracker.state.position += sign * (place - truth);
    truth = place;
}

static void start_at(int64_t place) {
    truth = place;
    axis_shift(-axis.tracker.state.position);
    reference_start();
}

/* From a quarter to one and a half periods wide, and up to an eighth of one off its place. */
static void pass_pulse(int64_t middle, int direction) {
    int64_t half_width = PERIOD / 8 + draw(PERIOD * 5 / 8);
    middle += draw(PERIOD / 4) - PERIOD / 8;
    for (int side = -1; side <= 1; side += 2) {
        move_to(middle + half_width * side * direction);
        int64_t phase = sign * truth + (scale->reverse ? -MARK_PHASE : MARK_PHASE);
        reference_edge(&(struct edge){.position = axis.tracker.state.position,
                                      .phase = (uint16_t)phase,
                                      .state = &axis.tracker.state,
                                      .of_mark = true,
                                      .rising = side < 0});
    }
    reference_poll();
}

static bool is_absolute(void) {
    int64_t error = axis.tracker.state.position - sign * truth;
    return (scale->lines ? error % (scale->lines * PERIOD) : error) == 0;
}

static bool is_referenced(void) {
    return reference_state() & BOARD_REFERENCED;
}

static uint32_t distrust(void) {
    return (axis.tracker.state.flags | axis_lasting_flags()) & FLAGS_UNTRUSTED;
}

/* Before it is referenced, a trusted position must still be the travel from the start. */
static void assert_not_wrong(int64_t start) {
    if (is_referenced() ? !is_absolute()
                        : !distrust() && axis.tracker.state.position != sign * (truth - start)) {
        fail_msg("wrong at %.2f on scale %d", (double)truth / PERIOD, (int)(scale - SCALES));
    }
}

static int64_t between(int64_t number, int direction) {
    int64_t periods = llabs(mark_at(number + direction) - mark_at(number)) / PERIOD;
    return mark_at(number) + direction * (PERIOD + draw((periods - 2) * PERIOD + 1));
}

/* Calls the body for each run of `length` marks, in both directions. */
static void for_each_run(int length, void (*body)(int64_t first, int direction)) {
    for (int64_t low = 1; low + (scale->lines ? 0 : length) <= mark_count(); low++) {
        body(low, 1);
        body(low + length - 1, -1);
    }
}

static void pass_three(int64_t first, int direction) {
    const int64_t start = between(first, -direction);
    start_at(start);
    pass_pulse(mark_at(first), direction);
    assert_true(!is_referenced() && !distrust());
    pass_pulse(mark_at(first + direction), direction);
    assert_true(!is_referenced() && distrust() == SUBNYQ_UNSURE && is_absolute());
    for (int i = 0; i < 4; i++) { /* back and forth over the two */
        pass_pulse(mark_at(first + (i == 0 || i == 3 ? direction : 0)),
                   i < 2 ? -direction : direction);
        assert_false(is_referenced());
    }
    pass_pulse(mark_at(first + 2 * (int64_t)direction), direction);
    assert_true(is_referenced() && !distrust() && is_absolute());
}

static void two_marks_give_the_position_and_a_third_confirms_it(void) {
    for_each_run(3, pass_three);
}

enum fault {
    MISSED,
    FALSE,
    SLIP,
    FAULTS
};

/* The fault comes with or after one of the first three marks. */
static void pass_eight(int64_t first, int direction) {
    for (int trial = 0; trial < 3 * FAULTS; trial++) {
        int64_t start = between(first, -direction);
        start_at(start);
        for (int64_t i = 0; i < 8; i++) {
            const int64_t number = first + i * direction;
            const int fault = i == trial / FAULTS ? trial % FAULTS : FAULTS;
            if (fault == FALSE) {
                pass_pulse(between(number, -direction), direction);
                assert_not_wrong(start);
            }
            if (fault == SLIP) {
                int64_t slip = draw(2) ? PERIOD : -PERIOD;
                axis.tracker.state.position += sign * slip;
                start -= slip;
            }
            if (fault != MISSED) {
                pass_pulse(mark_at(number), direction);
                assert_not_wrong(start);
            }
        }
        assert_true(is_referenced() && !distrust());
    }
}

static void no_single_fault_gives_a_wrong_position(void) {
    for_each_run(8, pass_eight);
}

/* Marks are missed and gaps have false ones, so often that they come together.
 * The axis turns round now and then, and the tracker loses count. False marks begin once the board
 * has seen that the scale is dirty, for the reason that the next test gives. */
static void a_dirty_scale_gives_no_wrong_position(void) {
    int64_t passed = 0, referenced = 0;
    for (int lap = 0; passed < 40000; lap++) {
        const int heading = lap % 2 ? -1 : 1;
        const int64_t last = scale->lines ? 5 * mark_count() : mark_count() - 1;
        int64_t number = heading > 0 ? 1 : last;
        int direction = heading;
        start_at(between(number, -direction));
        axis.row_flags = 0;
        axis_raise(SUBNYQ_LOST);
        for (; number >= 1 && number <= last; number += direction, passed++) {
            if (axis.row_flags & FLAG_MARK && draw(odds) == 0) {
                pass_pulse(between(number, -direction), direction);
                assert_not_wrong(0);
            }
            if (draw(odds) != 0) {
                pass_pulse(mark_at(number), direction);
                assert_not_wrong(0);
            }
            referenced += is_referenced();
            if (draw(50) == 0) {
                axis.tracker.state.position += (draw(2001) - 1000) * PERIOD;
                axis_raise(SUBNYQ_LOST);
            }
            if (draw(direction == heading ? 40 : 4) == 0) {
                number += direction;
                direction = -direction;
            }
        }
    }
    print_message("%d marks, referenced after %d\n", (int)passed, (int)referenced);
    assert_in_range(referenced, passed / 3, passed);
}

/* These three pulses are exactly those of another part of the scale, so nothing can tell. */
static void stand_in_for_a_mark(int64_t first, int direction) {
    const int64_t second = first + direction;
    const int64_t start = between(first, -direction);
    start_at(start);
    pass_pulse(mark_at(first), direction);
    pass_pulse(mark_at(second) + 2 * (int64_t)PERIOD, direction);
    pass_pulse(mark_at(second + direction), direction);
    pass_pulse(mark_at(second + 2 * (int64_t)direction), direction);
    assert_not_wrong(start);
}

static void a_false_mark_in_place_of_the_second_is_found_out_by_the_fourth(void) {
    for_each_run(4, stand_in_for_a_mark);
}

static void pass_mirrored(int64_t first, int direction) {
    sign = -sign;
    start_at(between(first, -direction));
    for (int64_t i = 0; i < 6; i++) {
        pass_pulse(mark_at(first + i * direction), direction);
        assert_false(is_referenced());
    }
    sign = -sign;
}

static void a_scale_that_runs_the_other_way_is_never_believed(void) {
    for_each_run(6, pass_mirrored);
}

static void (*body_in_hand)(void);
static size_t scale_in_hand;

static int run_in_child(void) {
    use_scale(scale_in_hand);
    body_in_hand();
    return 0;
}

#define ON_EACH_SCALE(body)                                                                        \
    static void test_##body(void **state) {                                                        \
        (void)state;                                                                               \
        body_in_hand = (body);                                                                     \
        for (scale_in_hand = 0; scale_in_hand < sizeof SCALES / sizeof *SCALES; scale_in_hand++) { \
            assert_int_equal(fresh_run(run_in_child), 0);                                          \
        }                                                                                          \
    }

ON_EACH_SCALE(two_marks_give_the_position_and_a_third_confirms_it)
ON_EACH_SCALE(no_single_fault_gives_a_wrong_position)
ON_EACH_SCALE(a_dirty_scale_gives_no_wrong_position)
ON_EACH_SCALE(a_false_mark_in_place_of_the_second_is_found_out_by_the_fourth)
ON_EACH_SCALE(a_scale_that_runs_the_other_way_is_never_believed)

BOARD_TEST(a_layout_that_no_scale_has_is_refused) {
    assert_int_equal(refused(mock_set(SETTING_CODED_MARKS, 999)).reason, REFUSED_CODED_MARKS);
    assert_int_equal(refused(mock_set(SETTING_CODED_MARKS, -2)).reason, REFUSED_CODED_MARKS);
    assert_int_equal(mock_set(SETTING_CODED_MARKS, 1000)->type, REPLY_DONE);
    assert_int_equal(refused(mock_set(SETTING_LINES, 2048)).reason, REFUSED_CODED_MARKS);
    assert_int_equal(refused(mock_set(SETTING_LINES, 500000)).reason, REFUSED_CODED_MARKS);
    assert_int_equal(refused(mock_set(SETTING_ORIGIN, ORIGIN_PHASE)).reason, REFUSED_CODED_MARKS);
    assert_int_equal(mock_set(SETTING_LINES, 499000)->type, REPLY_DONE);
}

/* test_coded_marks [SEED ODDS] */
int main(int count, char **arguments) {
    if (count == 3) {
        seed = strtoull(arguments[1], NULL, 10);
        odds = strtoll(arguments[2], NULL, 10);
    }
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_two_marks_give_the_position_and_a_third_confirms_it),
        cmocka_unit_test(test_no_single_fault_gives_a_wrong_position),
        cmocka_unit_test(test_a_dirty_scale_gives_no_wrong_position),
        cmocka_unit_test(test_a_false_mark_in_place_of_the_second_is_found_out_by_the_fourth),
        cmocka_unit_test(test_a_scale_that_runs_the_other_way_is_never_believed),
        cmocka_unit_test(a_layout_that_no_scale_has_is_refused),
    };
    return cmocka_run_group_tests(tests, fresh_setup, NULL);
}
