#include "stages.h"

enum {
    LONG_AGO = 1 << 30,
    NO_SAMPLE = INT32_MAX, /* as a word */
};

static uint32_t since(const struct stages *self, uint32_t clock) {
    return self->history.clock - clock;
}

IN_LINE void spend(struct stages *self, uint32_t cycles) {
    self->budget.debt += cycles;
}

/* Brings the standing flags and the next decision up to date with the stage. */
static void review(struct stages *self) {
    bool coasting = self->join.is_open || self->shows_bridge;
    bool unsure = coasting || self->stage == STAGE_WAITING || self->witnesses.doubted ||
                  self->witnesses.listening;
    self->status = (unsure ? SUBNYQ_UNSURE : 0U) | (coasting ? SUBNYQ_BRIDGED : 0U);
    self->due_at = self->stage == STAGE_GAP ? join_deadline(&self->join)
                   : self->join.is_open     ? self->history.began + self->join.stretch
                   : self->slip_watch.is_armed || self->stage == STAGE_FOLLOWING
                       ? (self->history.clock | (HISTORY_SAMPLES - 1)) + 1
                       : self->history.clock + LONG_AGO;
    self->count = self->count == LATE && unsure                          ? LATE
                  : self->stage == STAGE_WAITING && self->count == FRESH ? FRESH
                                                                         : COUNTING;
}

/* ---- Stretches and gaps ---- */

/* Samples to pass over in a gap. Coasting is cheap, so it goes on until the join can be paid for,
 * but not for so long that the join itself is in doubt. */
static uint32_t rest_in_gap(const struct stages *self) {
    const struct budget *budget = &self->budget;
    if (budget_allows(budget, REJOIN_CYCLES)) {
        return 0;
    }
    return least((budget->debt + REJOIN_CYCLES - budget->reserve) / (budget->spare + COAST_SAVING),
                 least((join_deadline(&self->join) - self->history.clock) * 3 / 8,
                       self->join.baseline * 5 / 2));
}

/* Coasts on the filter's course, and passes over so many samples whatever they hold. */
static void coast(struct stages *self, enum stage stage, uint32_t rest) {
    self->stage = stage;
    self->filter.dim_below = 0;
    self->on_confirmation = self->dim_below = 0;
    self->awake_at = self->history.clock + rest;
    self->left_at = self->followed_at = self->history.clock - LONG_AGO;
    self->bridge.state = BRIDGE_CLOSED;
    self->shows_bridge = false;
    self->spikes.length = 0;
}

static void stand_still(struct stages *self, uint32_t position) {
    self->slip_watch = (struct slip_watch){0};
    join_reset(&self->join, NULL);
    self->filter.estimate = (struct parabola){position, 0, 0};
    budget_repay(&self->budget, self->history.clock);
    coast(self, STAGE_WAITING, budget_wait(&self->budget, self->budget.reserve / 4));
}

static void seek_speed(struct stages *self) {
    self->knows_speed = self->witness_every == 0;
    self->origin_at = self->history.clock;
    witnesses_doubt(&self->witnesses, true);
}

/* Before a late signal has been trusted there is no count to lose, and it starts again. */
static void give_up(struct stages *self, struct reading *reading) {
    uint32_t position =
        self->stage >= STAGE_GAP ? self->filter.estimate.position : history_at(&self->history, 1);
    spend(self, reading_is_lost(reading) ? 0 : PAUSE_CYCLES);
    if (self->count == LATE) {
        reading->state.position = self->first_position;
        self->shown = position;
    } else {
        reading->state.flags |= SUBNYQ_LOST;
    }
    stand_still(self, position);
}

/* Begins a stretch at the latest sample: after a gap at the count nearest to the coasting course,
 * and otherwise with the reading where it stands. */
static void begin_stretch(struct stages *self, uint32_t word) {
    struct parabola *course = &self->filter.estimate;
    course->position += wrapped(word - course->position);
    history_draw(&self->history, course, self->stage == STAGE_GAP ? PREDICTOR_SAMPLES : 3, 0);
    self->history.began = self->history.clock;
    if (self->stage == STAGE_GAP) {
        self->stage = self->filter.smoothing ? STAGE_STEADY : STAGE_STARTING;
        witnesses_doubt(&self->witnesses, !self->knows_speed);
    } else {
        self->stage = STAGE_STARTING;
        self->shown = course->position;
        join_reset(&self->join, &self->history);
        seek_speed(self);
    }
}

/* Ends the stretch `back` samples ago. */
static void open_gap(struct stages *self, struct reading *reading, uint32_t back, bool is_blind) {
    struct parabola course = self->filter.estimate;
    if (budget_allows(&self->budget, JOIN_CYCLES) &&
        join_open(&self->join, &self->history, back, is_blind, &course)) {
        spend(self, JOIN_CYCLES);
        self->filter.estimate = course;
        coast(self, STAGE_GAP, rest_in_gap(self));
        self->slip_watch.is_armed &= since(self, self->slip_watch.margin_at) > back;
    } else {
        give_up(self, reading);
    }
}

static void add_periods(struct stages *self, struct parabola lacking) {
    self->filter.estimate.position += lacking.position;
    self->filter.estimate.velocity += lacking.velocity;
    self->filter.estimate.acceleration += lacking.acceleration;
    history_draw(&self->history, &lacking,
                 least(history_age(&self->history) + PREDICTOR_SAMPLES, HISTORY_SAMPLES),
                 UINT32_MAX);
}

static void decide_what_is_due(struct stages *self, struct reading *reading) {
    uint32_t lacking = 0;
    bool holds = true;
    /* A join may use what is kept back for giving up, since it is the one or the other. */
    const bool can_join = budget_allows(&self->budget, JOIN_CYCLES / 2);
    spend(self, PASS_CYCLES);
    if (self->stage == STAGE_GAP) {
        holds = self->history.clock != join_deadline(&self->join);
    } else if (self->join.is_open && history_age(&self->history) >= self->join.stretch) {
        holds = can_join && join_decide(&self->join, &self->history,
                                        self->filter.estimate.acceleration, &lacking);
        spend(self, JOIN_CYCLES);
    } else if (self->history.clock % HISTORY_SAMPLES == 0) {
        spend(self, self->stage == STAGE_FOLLOWING ? HISTORY_SAMPLES * FOLLOW_CYCLES : 0);
        /* What stays rough may be the signal, before its calibration. Smoothing makes that cheap.
         */
        if (self->is_slow && self->budget.spare != 0 && self->stage == STAGE_FOLLOWING &&
            since(self, self->left_at) >= RINGING_SAMPLES) {
            filter_smooth(&self->filter, !self->filter.smoothing);
        }
        holds =
            !self->slip_watch.is_armed || !slip_watch_sees_alias(&self->slip_watch, &self->history);
    }
    if (!holds) {
        give_up(self, reading);
    } else if (lacking != 0) {
        add_periods(self, (struct parabola){lacking, 0, 0});
    }
}

/* ---- Witnesses ---- */

/* The distance since the start is put right too. If a speed had been confirmed, it has slipped. */
static void take_alias(struct stages *self, struct reading *reading, const struct alias *alias) {
    if (self->knows_speed) {
        seek_speed(self);
        reading->state.flags |= SUBNYQ_LOST;
    }
    uint64_t samples = since(self, self->origin_at);
    uint64_t travel = PERIOD * (samples * (uint64_t)alias->speed -
                                samples * (samples - 1) / 2 * (uint64_t)alias->acceleration);
    add_periods(self, (struct parabola){(uint32_t)travel, (uint32_t)alias->speed * PERIOD,
                                        (uint32_t)alias->acceleration * PERIOD});
    self->shown += (uint32_t)travel;
    reading_move(reading, (int64_t)travel);
}

static void find_speed(struct stages *self, struct reading *reading) {
    struct witnesses *witnesses = &self->witnesses;
    if (self->join.is_open || self->stage == STAGE_BRIDGING ||
        !budget_allows(&self->budget, SEARCH_CYCLES)) {
        if (witnesses->listening) {
            witnesses_doubt(witnesses, true);
        }
        return; /* the verdict will come again */
    }
    struct alias alias =
        witness_plan_find_alias(&witnesses->plan, &witnesses->errors, self->history.clock,
                                witnesses->plan.tolerance >> self->knows_speed);
    spend(self, alias.tries * SEARCH_CYCLES);
    if (!alias.is_found) { /* a spike has hit a witness, or the track has slipped among them */
        if (witnesses->listening) {
            witnesses_doubt(witnesses, false);
        }
        return;
    }
    if (alias.speed != 0 || alias.acceleration != 0) {
        take_alias(self, reading, &alias);
    }
    self->bridge.state = BRIDGE_CLOSED;
    self->shows_bridge = false;
    witnesses_doubt(witnesses, false);
}

/* After a witness has disagreed in rough motion, or soon after it. A slip shows at the first
 * witness or the second. It is repaired if another order reads those samples within its limit, and
 * the witness then agrees closely. Returns whether the track still holds. */
static bool survives_witness(struct stages *self, const struct subnyq_sample *sample,
                             uint32_t *flags) {
    struct witnesses *witnesses = &self->witnesses;
    struct history *history = &self->history;
    const uint32_t reach = self->witness_every + 1;
    const uint32_t before = history_at(history, 1);
    const bool is_alone = !(witnesses->failed & (witnesses->failed - 1));
    if (!is_alone || !follower_was_violent(history, 2 * reach + 2)) {
        return is_alone;
    }
    if (reach > least(MOST_REREAD, since(self, self->origin_at)) ||
        !budget_allows(&self->budget, reach * BLEND_CYCLES)) {
        return false;
    }
    spend(self, reach * BLEND_CYCLES);
    self->stage = STAGE_FOLLOWING;
    if (follower_reread(&self->follower, history, &self->filter, reach) > ORDER_2_GATE ||
        !witness_is_within(
            sample,
            follower_witness_error(&self->follower, &self->history, &self->witnesses, sample),
            witnesses->plan.tolerance / 2)) {
        return false;
    }
    /* No order was asked of `auto`, so it may take the one that the witness prefers. */
    if (self->follower.order == SUBNYQ_ORDER_AUTO && history_at(history, 1) == before &&
        witnesses->doubted == witnesses->failed) {
        witnesses->pending = witnesses->doubted = witnesses->failed = 0;
    } else {
        witnesses_doubt(witnesses, false);
        self->on_confirmation = SUBNYQ_REPAIRED;
    }
    *flags |= SUBNYQ_MARGIN;
    return true;
}

/* ---- Samples that no loop takes ---- */

/* The second sample gives a speed and the third an acceleration, as if they had always been so. */
static void take_starting(struct stages *self, uint32_t word) {
    struct parabola track = history_parabola(&self->history, 0);
    bool is_third = history_age(&self->history) == 1;
    track.acceleration = wrapped(word - track.position - track.velocity);
    track = parabola_next(track);
    track.acceleration = is_third ? track.acceleration : 0;
    history_push(&self->history, track.position);
    self->filter.estimate = track;
    history_draw(&self->history, &self->filter.estimate, PREDICTOR_SAMPLES, 0);
    self->follower.at_order_2 = true;
    self->stage = is_third ? STAGE_STEADY : STAGE_STARTING;
}

/* Returns whether the track holds: a sample that no order foresaw may be a period off. */
static bool take_following(struct stages *self, uint32_t word, struct run *run, uint32_t *flags) {
    run->residual = follower_step(&self->follower, &self->history, &self->filter, word, false);
    spend(self, self->follower.at_order_2 ? 0 : BLEND_CYCLES);
    uint32_t size = size_of(run->residual);
    *flags |= size > MARGIN ? SUBNYQ_MARGIN : 0U;
    if (self->witness_every == 0 &&
        slip_watch_sees_noise(&self->slip_watch, self->history.clock, size)) {
        return false;
    }
    uint32_t acceleration = history_parabola(&self->history, 0).acceleration;
    uint32_t jerk = acceleration - history_parabola(&self->history, 1).acceleration;
    bool is_checked = self->witness_every != 0
                          ? self->knows_speed && self->follower.order <= 2
                          : self->bridge.state == BRIDGE_OPEN && self->bridge.is_leap;
    return !is_checked || size <= VIOLENT || is_within(acceleration, SUDDEN_GATE) ||
           is_within(jerk, ORDER_2_GATE);
}

/* Takes a sample that has a phase. Returns whether the track holds, other than by a bridge. */
static bool take_one(struct stages *self, const struct subnyq_sample *sample, struct run *run,
                     uint32_t *flags) {
    struct history *history = &self->history;
    bool holds = true;
    if (self->stage == STAGE_STEADY) {
        bool follows_spike =
            since(self, self->spikes.latest_at) < 2 &&
            (self->spikes.length > 1 || !is_within(self->spikes.height, PERIOD / 3));
        bridge_open(&self->bridge, &self->filter, &self->witnesses, sample, run->residual);
        /* After a large residual, the signal is merely rough. */
        bool leaves_ring =
            is_within(run->residual, LANDING_GATE) && filter_leaves_ring(&self->filter, sample);
        self->filter.dim_below = self->bridge.filter.dim_below = 0;
        self->stage =
            self->join.is_open || follows_spike || leaves_ring ? STAGE_BRIDGING : STAGE_FOLLOWING;
        bool rings = self->budget.spare != 0 && since(self, self->followed_at) < RINGING_SAMPLES;
        self->follower.settles_at = rings ? RINGING_SAMPLES : SETTLED_SAMPLES;
        self->left_at = history->clock;
        self->left = self->filter.estimate;
        self->witnesses.spiked_at = history->clock - LONG_AGO;
        follower_begin(&self->follower);
    }
    if (self->stage >= STAGE_GAP) {
        self->filter.estimate = parabola_next(self->filter.estimate);
        history_push(history, 0);
        begin_stretch(self, sample->word);
        return true;
    }
    if (self->stage == STAGE_BRIDGING ||
        (self->follower.gate == ORDER_2_GATE &&
         bridge_has_no_rival(&self->bridge, history, &self->witnesses, sample))) {
        self->stage = STAGE_BRIDGING;
        history_push(history, 0);
        return false;
    }
    if (self->stage == STAGE_STARTING) {
        take_starting(self, sample->word);
    } else {
        holds = take_following(self, sample->word, run, flags);
    }
    if (sample->word & self->witnesses.mask) {
        uint32_t error = follower_witness_error(&self->follower, history, &self->witnesses, sample);
        bool agrees = witness_is_within(sample, error, self->witnesses.plan.rough_tolerance);
        run->verdict = witness_note(&self->witnesses, sample, error, agrees, history->clock);
    }
    return holds;
}

/* ---- Decisions ---- */

/* Returns whether the track still holds. */
static bool heed(struct stages *self, struct reading *reading, const struct run *run,
                 uint32_t *flags) {
    spend(self, PASS_CYCLES);
    if (run->verdict == VERDICT_CONFIRMED) {
        *flags |= self->on_confirmation;
        self->on_confirmation = 0;
        self->knows_speed = true;
    } else if (run->verdict == VERDICT_HEARD ||
               (run->verdict == VERDICT_CONTRADICTED && self->stage != STAGE_FOLLOWING)) {
        find_speed(self, reading);
    } else if (since(self, self->followed_at) <= 2 * self->witness_every + 2) {
        return survives_witness(self, run->next - 1, flags);
    } else if (self->knows_speed) {
        self->on_confirmation |= SUBNYQ_BRIDGED;
    }
    return true;
}

/* Weighs the bridge against the followed track, and returns whether one of them holds. The bridge
 * is shown where it is the likelier, and taken once it is crossed. */
static bool weigh_bridge(struct stages *self, const struct subnyq_sample *sample, bool holds,
                         uint32_t *flags) {
    struct bridge *bridge = &self->bridge;
    struct history *history = &self->history;
    bridge_take(bridge, &self->witnesses, sample, holds, history_at(history, 0));
    bool differs = bridge->position[bridge->samples - 1] != history_at(history, 0);
    self->shows_bridge = bridge->state != BRIDGE_CLOSED &&
                         (!holds || bridge->is_leap || (differs && bridge->landings != 0));
    if (bridge->state == BRIDGE_CLOSED || (holds && bridge->state == BRIDGE_OPEN)) {
        return holds;
    }
    history->clock -= bridge->samples;
    for (uint32_t i = 0; i < bridge->samples; i++) {
        history_push(history, bridge->position[i]);
    }
    self->filter = bridge->filter;
    self->stage = STAGE_BRIDGING;
    if (bridge->state == BRIDGE_CROSSED) {
        if (self->shows_bridge) {
            witnesses_doubt(&self->witnesses, self->witnesses.listening);
        }
        *flags |= SUBNYQ_BRIDGED;
        self->on_confirmation = 0;
        bridge->state = BRIDGE_CLOSED;
        self->stage = STAGE_STEADY;
        self->shows_bridge = false;
        self->spikes.latest_at = history->clock - bridge->landings;
        self->spikes.height = bridge->height;
        self->spikes.length = 1;
        self->witnesses.spiked_at = history->clock;
        self->slip_watch.is_armed &= since(self, self->slip_watch.margin_at) >= bridge->samples;
        self->followed_at = history->clock - LONG_AGO;
    }
    return true;
}

/* Without witnesses, a leap must not end on the course that it left, but for whole periods. */
static bool settle_down(struct stages *self) {
    uint32_t rough_for = since(self, self->left_at);
    self->stage = STAGE_STEADY;
    spend(self, PASS_CYCLES);
    return self->witness_every != 0 || !self->bridge.is_leap || rough_for >= HISTORY_SAMPLES ||
           !slip_watch_sees_return(history_parabola(&self->history, 0),
                                   parabola_after(self->left, rough_for));
}

/* Takes the sample that the loops have left, and the rest of a start, which costs less at once.
 * Returns whether the track holds. Without a signal a gap opens; likewise without the cycles for
 * the step, and for a gap after it. */
static bool take_next(struct stages *self, struct reading *reading, struct run *run,
                      uint32_t *flags) {
    const struct subnyq_sample *sample = run->next++;
    const bool is_counting = self->stage < STAGE_STARTING;
    run->words |= sample->word;
    const uint32_t dim_below = self->filter.dim_below;
    *flags = self->stage == STAGE_STEADY && sample->magnitude < dim_below ? SUBNYQ_NO_SIGNAL : 0U;
    spend(self, is_counting ? PASS_CYCLES : START_CYCLES);
    if ((sample->word & NO_PHASE) || *flags ||
        !budget_allows(&self->budget,
                       is_counting ? STEP_CYCLES + BLEND_CYCLES + JOIN_CYCLES : PASS_CYCLES)) {
        history_push(&self->history, filter_prediction(&self->filter));
        open_gap(self, reading, 1, true);
        self->dim_below = self->stage == STAGE_GAP && *flags ? dim_below : 0;
        self->spikes.latest_at = self->history.clock - LANDINGS;
        return true;
    }
    spend(self, is_counting ? STEP_CYCLES : 0);
    bool holds = take_one(self, sample, run, flags);
    while (self->stage == STAGE_STARTING && run->next != run->end &&
           !(run->next->word & NO_PHASE)) {
        run->words |= run->next->word;
        spend(self, START_CYCLES);
        take_one(self, run->next++, run, flags);
    }
    return holds;
}

uint32_t stages_take_slowly(struct stages *self, struct reading *reading, struct run *run,
                            bool takes_next) {
    budget_repay(&self->budget, self->history.clock);
    if (self->budget.gauge) {
        self->budget.gauge(&self->budget, run->next - !takes_next);
    }
    uint32_t flags = 0;
    bool holds = !takes_next || take_next(self, reading, run, &flags);
    self->followed_at = self->stage == STAGE_FOLLOWING ? self->history.clock : self->followed_at;
    if (run->verdict != VERDICT_NONE) { /* a repair mends a sample that no order foresaw */
        holds = heed(self, reading, run, &flags) &&
                (holds || (flags & SUBNYQ_MARGIN && run->verdict == VERDICT_DISAGREES));
    }
    if (self->bridge.state == BRIDGE_OPEN) {
        holds = weigh_bridge(self, run->next - 1, holds, &flags);
    } else if (holds && self->stage == STAGE_FOLLOWING &&
               self->follower.settled >= self->follower.settles_at) {
        holds = settle_down(self);
    }
    if (!holds) {
        open_gap(self, reading, self->witness_every + 2, false);
    } else if (self->history.clock == self->due_at) {
        decide_what_is_due(self, reading);
    }
    bool needs_more = self->stage != STAGE_STEADY || run->verdict >= VERDICT_DISAGREES ||
                      (run->verdict == VERDICT_HEARD && self->witnesses.listening);
    if (self->stage < STAGE_STARTING && needs_more && !budget_allows(&self->budget, 0)) {
        open_gap(self, reading, 0, true);
    }
    review(self);
    return flags;
}

/* What a join or a second reading changed before this sample would now move the position. */
bool stages_preset(struct stages *self, int64_t position) {
    bool is_blind = self->stage >= STAGE_GAP && (self->word & NO_PHASE) && self->word != NO_SAMPLE;
    self->first_position = position;
    self->origin_at = self->history.clock;
    if (self->stage <= STAGE_FOLLOWING && !self->shows_bridge) {
        join_reset(&self->join, NULL);
        self->bridge.state = BRIDGE_CLOSED;
        self->left_at = self->history.clock - LONG_AGO;
    } else {
        stand_still(self, self->shown);
        if (!(self->word & NO_PHASE)) {
            begin_stretch(self, self->word);
        }
    }
    review(self);
    return !is_blind || self->count != COUNTING;
}

void stages_gap(struct stages *self) {
    self->word = NO_SAMPLE;
    stand_still(self, self->shown);
    review(self);
}

/* At a high rate with too few cycles to follow rough motion, there are none to weigh it against a
 * spike either. */
void stages_set_budget(struct stages *self, struct budget budget) {
    self->spikes.are_presumed = budget.spare != 0 && budget.spare < FOLLOW_CYCLES &&
                                self->bridge.longest_spike == MOST_OUTLIERS;
    self->spikes.spacing = greatest(LANDINGS, budget.spare ? SPIKE_CYCLES / budget.spare : 0);
    self->budget = budget;
}

void stages_init(struct stages *self, const struct subnyq_config *config,
                 const struct subnyq_timing *timing, struct sample_rate rate) {
    uint32_t memory = samples_in(rate, INTERFERENCE_US, INTERFERENCE_SAMPLES, LONG_AGO);
    bool witnessed = config->witness_every != 0;
    bool smooths = rate.clock_hz / rate.period_ticks >= SMOOTHING_FROM_HZ;
    *self = (struct stages){
        .absent = NO_PHASE | (witnessed ? SUBNYQ_SAMPLE_WITNESS_BAD : 0U),
        .filter = {.dim_shift = timing->clock_hz != 0 ? DIM_SHIFT : 16},
        .is_slow = !smooths,
        .spikes = {.latest_at = -(uint32_t)LONG_AGO, .spacing = LANDINGS, .memory = memory},
        .witnesses = {witnessed ? SUBNYQ_SAMPLE_WITNESS : 0U, .memory = memory,
                      .spiked_at = -memory},
        .follower = {config->order,
                     witnessed && config->order <= 2 && config->order != 1 ? ORDER_2_GATE
                                                                           : STEADY_GATE,
                     0, false, SETTLED_SAMPLES},

        .witness_every = config->witness_every,
        .bridge.longest_spike =
            samples_in(rate, LONGEST_SPIKE_US, LONGEST_SPIKE_SAMPLES, MOST_OUTLIERS),
    };
    filter_smooth(&self->filter, smooths);
    if (witnessed) {
        witness_plan_init(&self->witnesses.plan, config);
    }
    join_init(&self->join, rate, (uint64_t)timing->max_acceleration);
    stages_gap(self);
}
