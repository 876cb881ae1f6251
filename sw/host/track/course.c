#include "sw/host/track/course.h"

#include <stdlib.h>
#include <string.h>

#include "sw/host/track/gap.h"
#include "sw/host/track/wide.h"

/* A choice with no rival above these odds is not worth a second look. */
static const double WORTH_NOTING = 1e-6;

enum {
    LONGEST_SEARCHED_GAP = 3,
    RUN_UP = 2,    /* samples before rough motion that are read again: a spike may begin gently */
    STRETCH = 128, /* samples that the fastest loop takes, or leaves */
    HISTORY = 3,   /* positions that the fast loop starts from */
};

static bool fill(struct reel *reel, const struct phase_source *source, uint64_t wanted,
                 struct error *error) {
    while (!reel->has_ended && reel->filled < wanted) {
        size_t count;
        if (!source->read(source->self, &reel->words[slot(reel->filled)], &count, error)) {
            return false;
        }
        reel->filled += count;
        reel->has_ended = count < UNWRAP_BLOCK;
    }
    return true;
}

WIDE static bool has_marks(const uint32_t *words, const uint16_t *flags) {
    uint32_t marks = 0;
    for (size_t i = 0; i < UNWRAP_BLOCK; i++) {
        marks |= (words[i] & (WORD_MISSING | SUBNYQ_SAMPLE_CLIPPED)) | flags[i];
    }
    return marks != 0;
}

static bool give_block(struct course *course, size_t count, const struct position_sink *sink,
                       struct error *error) {
    const struct reel *reel = &course->reel;
    const size_t first = slot(course->given);
    int64_t positions[2 + UNWRAP_BLOCK];
    uint16_t flags[UNWRAP_BLOCK] = {0}, lasting = course->lasting_flags;
    positions[0] = reel->positions[slot(course->given - 2)];
    positions[1] = reel->positions[slot(course->given - 1)];
    memcpy(positions + 2, &reel->positions[first], count * sizeof *positions);
    const bool is_marked =
        lasting || count < UNWRAP_BLOCK || has_marks(&reel->words[first], &reel->flags[first]);
    for (size_t i = 0; is_marked && i < count; i++) {
        const uint32_t word = reel->words[first + i];
        lasting |= reel->flags[first + i] & SUBNYQ_LOST;
        flags[i] = reel->flags[first + i] | lasting;
        if (word & (WORD_MISSING | SUBNYQ_SAMPLE_CLIPPED)) {
            flags[i] |= (uint16_t)((word & WORD_MISSING ? SUBNYQ_NO_SIGNAL : 0) |
                                   (word & SUBNYQ_SAMPLE_CLIPPED ? SUBNYQ_CLIPPED : 0));
        }
    }
    const struct unwrapped block = {course->given, count, positions + 2, flags};
    course->lasting_flags = lasting;
    course->given += count;
    return sink->take(sink->self, &block, error);
}

/* Samples before the first with a signal stand at its position, once that is in view. */
static void begin(struct course *course) {
    struct reel *reel = &course->reel;
    uint64_t first = reel->done;
    while (first < reel->filled && reel->words[slot(first)] & WORD_MISSING) {
        first++;
    }
    course->has_begun = first < reel->filled;
    const int64_t position = course->has_begun ? (uint16_t)reel->words[slot(first)] : 0;
    const uint64_t end = course->has_begun || reel->has_ended ? first : reel->done + UNWRAP_BLOCK;
    for (uint64_t back = 1; reel->done == 0 && back <= HISTORY; back++) {
        reel->positions[slot(-back)] =
            position - (first == 0 ? (int64_t)back * course->plan->start_speed : 0);
    }
    for (; reel->done < end; reel->done++) {
        reel->positions[slot(reel->done)] = position;
        reel->flags[slot(reel->done)] = SUBNYQ_UNSURE;
    }
    if (course->has_begun) {
        course->log.first = reel->first = reel->done++;
        reel->positions[slot(first)] = position;
        reel->flags[slot(first)] = 0;
        search_begin_first(&course->search, reel, course->plan->orders.exact,
                           course->plan->start_speed);
        course->is_searching = true;
    }
}

/* Follows order 3 up to `end`, or until order 1 could keep its margin and disagree. */
static void follow_calm(struct course *course, uint64_t end) {
    struct reel *reel = &course->reel;
    uint64_t sample = reel->done;
    int64_t position = reel->positions[slot(sample - 1)];
    int64_t speed = position - reel->positions[slot(sample - 2)];
    int64_t acceleration =
        speed - reel->positions[slot(sample - 2)] + reel->positions[slot(sample - 3)];
    unsigned orders = course->orders;
    for (end = llabs(speed) < INT32_MAX ? end : sample; sample < end; sample++) {
        const uint32_t word = reel->words[slot(sample)];
        const int64_t jerk = (int16_t)(word - (uint32_t)(position + speed + acceleration));
        if (word & WORD_BAD || llabs(jerk) >= CALM) {
            break;
        }
        if (orders & 1 && llabs(speed + acceleration + jerk) >= ORDER_MARGIN) {
            if (llabs(speed + acceleration + jerk) > STEPS - ORDER_MARGIN) {
                break;
            }
            orders &= ~1U;
        }
        acceleration += jerk;
        speed += acceleration;
        position += speed;
        orders &= llabs(acceleration) < ORDER_MARGIN ? ~0U : ~2U;
        reel->positions[slot(sample)] = position;
        reel->flags[slot(sample)] = 0;
    }
    reel->done = sample;
    course->orders = orders;
}

/* Does what follow_calm() would for the next STRETCH samples, if that is to take them all and to
 * keep its orders. The tests are then made apart from the sums, many at once. */
WIDE static bool follow_stretch(struct reel *reel, unsigned orders) {
    const uint32_t *words = &reel->words[slot(reel->done)];
    int64_t *positions = &reel->positions[slot(reel->done)];
    int32_t jerks[STRETCH];
    uint32_t faults = 0;
    for (int i = -HISTORY; i < 0; i++) {
        faults |= (uint16_t)(words[i] ^ (uint32_t)positions[i]);
    }
    for (int i = 0; i < STRETCH; i++) {
        jerks[i] =
            (int32_t)((words[i] - words[i - 3] - 3 * (words[i - 1] - words[i - 2])) << 16) >> 16;
        faults |= (words[i] & WORD_BAD) | (abs(jerks[i]) >= CALM);
    }
    int64_t position = positions[-1], speed = position - positions[-2];
    int64_t acceleration = speed - positions[-2] + positions[-3];
    if (faults || llabs(speed) >= INT32_MAX / 2) {
        return false;
    }
    for (int i = 0; i < STRETCH; i++) {
        acceleration += jerks[i];
        speed += acceleration;
        positions[i] = position += speed;
    }
    uint64_t beyond = 0;
    for (int i = 0; i < STRETCH; i++) {
        const int64_t step = positions[i] - positions[i - 1];
        const int64_t change = step - positions[i - 1] + positions[i - 2];
        /* The top bit is set unless each is within the margin. */
        beyond |= (uint64_t)((ORDER_MARGIN - 1 - step) | (ORDER_MARGIN - 1 + step)) >> 63 |
                  (uint64_t)((ORDER_MARGIN - 1 - change) | (ORDER_MARGIN - 1 + change)) >> 63 << 1;
    }
    if (beyond & orders) {
        return false;
    }
    memset(&reel->flags[slot(reel->done)], 0, STRETCH * sizeof *reel->flags);
    reel->done += STRETCH;
    return true;
}

/* A stretch must not wrap round the reel. */
static void follow(struct course *course, uint64_t end) {
    struct reel *reel = &course->reel;
    for (uint64_t next = reel->done; reel->done == next && next < end;) {
        const bool fits =
            next + STRETCH <= end && slot(next) >= HISTORY && slot(next) + STRETCH <= REEL_SAMPLES;
        next = earlier(next + STRETCH, end);
        if (!fits || !follow_stretch(reel, course->orders)) {
            follow_calm(course, next);
        }
    }
}

static void settle(struct course *course, bool ends) {
    const struct course_plan *plan = course->plan;
    const struct hint *hint = NULL;
    for (; course->hints_used < plan->hint_count; course->hints_used++) {
        const struct hint *next = &plan->hints[course->hints_used];
        if (next->at > course->search.next) {
            break;
        }
        hint = next->at == course->search.next || next->is_vague ? next : hint;
    }
    const struct choice choice = search_settle(&course->search, &course->reel, ends, hint);
    struct course_log *log = &course->log;
    log->searched += course->reel.done - choice.from;
    log->has_overruled |= choice.overrules;
    if (choice.worst > WORTH_NOTING && log->choice_count < COURSE_CHOICES) {
        log->choices[log->choice_count++] = choice;
    } else if (choice.worst * SEARCH_TRUST > 1) {
        log->broken_at = earlier(log->broken_at, choice.at);
    }
    course->orders = search_orders(&course->search);
    course->is_searching = !ends;
    course->calm_from = course->reel.done;
}

/* Whether the phases run on calmly through these samples, whatever their amplitude does. */
static bool is_calm_across(const struct reel *reel, uint64_t from, uint64_t to) {
    const uint32_t *words = reel->words;
    for (uint64_t sample = from; sample < earlier(to + HISTORY, reel->filled); sample++) {
        if (sample < reel->first + HISTORY || words[slot(sample)] & WORD_MISSING) {
            return false;
        }
        const uint32_t jerk = words[slot(sample)] - words[slot(sample - 3)] -
                              3 * (words[slot(sample - 1)] - words[slot(sample - 2)]);
        if (abs((int16_t)jerk) >= CALM) {
            return false;
        }
    }
    return true;
}

/* Deals with the bad samples from `from` on, or leaves them to the search. */
static void meet_bad_samples(struct course *course, uint64_t from) {
    struct reel *reel = &course->reel;
    const uint64_t view = earlier(reel->filled, from + REEL_AHEAD - REEL_BEHIND);
    uint64_t to = from, missing = 0;
    for (; to < view && reel->words[slot(to)] & WORD_BAD; to++) {
        missing += (reel->words[slot(to)] & WORD_MISSING) != 0;
    }
    if (is_calm_across(reel, from, to)) {
        for (uint64_t sample = from; sample < to; sample++) {
            reel->words[slot(sample)] &= ~(uint32_t)UNWRAP_SUSPECT;
        }
        return;
    }
    course->searched_to = to;
    if (to - from <= LONGEST_SEARCHED_GAP) {
        return;
    }
    if (course->is_searching) {
        search_preview(&course->search, reel);
    }
    struct gap gap;
    bool is_found = gap_find(&gap, reel, from, to, course->options);
    if (missing <= LONGEST_SEARCHED_GAP && !(gap.is_certain && gap.to <= to + (to - from))) {
        return;
    }
    if (course->is_searching) {
        settle(course, true);
        is_found = gap_find(&gap, reel, from, to, course->options);
    }
    gap.is_certain |= to == reel->filled && to - from <= gap_longest(course->options);
    gap_fill(&gap, is_found, reel);
    course->calm_from = reel->done;
    course->log.broken_at =
        gap.is_certain ? course->log.broken_at : earlier(course->log.broken_at, from);
    course->orders = course->plan->orders.exact;
}

/* Returns false at the end of the recording. */
static bool take_step(struct course *course, uint64_t end) {
    struct reel *reel = &course->reel;
    struct search *search = &course->search;
    const uint64_t done = reel->done, next = course->is_searching ? search->next : done;
    if (next == reel->filled) {
        if (course->is_searching) {
            settle(course, true);
        }
        return false;
    }
    if (!course->has_begun) {
        begin(course);
    } else if (reel->words[slot(next)] & WORD_BAD && next >= course->searched_to) {
        meet_bad_samples(course, next);
    } else if (course->is_searching) {
        search_step(search, reel);
        if (search_is_calm(search) || search_is_full(search, reel)) {
            settle(course, search_is_calm(search));
        }
    } else {
        follow(course, end);
        if (reel->done == done) {
            reel->done -= earlier(RUN_UP, done - course->calm_from);
            search_begin(search, reel, course->orders);
            course->is_searching = true;
        }
    }
    return true;
}

bool course_run(struct course *course, const struct phase_source *source,
                const struct unwrap_options *options, const struct course_plan *plan,
                uint16_t flags, const struct position_sink *sink, struct error *error) {
    struct reel *reel = &course->reel;
    course->log.first = course->log.broken_at = UINT64_MAX;
    course->log.choice_count = course->hints_used = 0;
    course->options = options;
    course->plan = plan;
    course->search.orders = plan->orders;
    course->log.has_overruled = false;
    course->log.searched = 0;
    course->has_begun = course->is_searching = reel->has_ended = false;
    course->searched_to = course->given = reel->first = reel->done = reel->filled = 0;
    course->lasting_flags = flags;
    source->rewind(source->self);
    for (bool goes_on = true; goes_on;) {
        const uint64_t end = course->given + UNWRAP_BLOCK + RUN_UP;
        if (!fill(reel, source, end + SEARCH_DEPTH + REEL_AHEAD, error)) {
            return false;
        }
        while (goes_on && reel->done < end) {
            goes_on = take_step(course, earlier(end, reel->filled));
        }
        while (course->given + (goes_on ? UNWRAP_BLOCK + RUN_UP : 1) <= reel->done) {
            if (!give_block(course, earlier(UNWRAP_BLOCK, reel->done - course->given), sink,
                            error)) {
                return false;
            }
        }
    }
    return true;
}
