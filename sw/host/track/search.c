#include "sw/host/track/search.h"

#include <stdlib.h>

/* The chances that a sample's phase is false: with a sound amplitude, without, and after another.
 */
static const double SPIKE = 1e-4, SUSPECT_SPIKE = 0.05, LONGER_SPIKE = 0.3;
/* Users choose the rate so that some order keeps its margin. That counts for so much where it does
 * so through the rough motion, and for so much more where it does so everywhere. */
static const double MARGIN_ODDS = 30, EXACT_ODDS = 100;
/* To be trusted against an exact order, a reading with spikes must be so many times more
 * convincing; and a lower order so many, if the other strays for good. Nothing else will do. */
static const double EXACT_BENEFIT = 1000, STRAY_BENEFIT = 100;
static const double HINT_ODDS = 1e5;
static const double NEGLIGIBLE = 1e-8;
/* Most disturbances leave speed and acceleration as they were, to within about so many periods. */
static const double SAME_SPEED = 0.03, SAME_ACCELERATION = 0.1;
static const float FIRST_ERROR = 0.1F, CALM_ERROR = 0.005F;
/* With errors above these, in periods: the next count is tried too; skipped samples hid a jolt. */
static const float DOUBTFUL = 0.15F, HIDDEN_JOLT = 0.25F;

#define NEVER UINT64_MAX

enum {
    WARM_UP = 32,
    CALM_SAMPLES = 8,
    LONGEST_SPIKE = 6,
    LAST_SAMPLES = 4, /* of a recording: too few to tell a spike from motion */
    WARNING = STEPS * 2 / 5,
};

/* A path and one more sample. */
struct branch {
    int64_t position;
    double weight, rank;
    uint8_t parent, orders, exact;
    bool is_skip, hides_jolt;
};

struct branches {
    size_t count;
    struct branch items[SEARCH_WIDTH * SEARCH_BRANCHES];
};

static double score(double weight, unsigned orders, unsigned exact) {
    return weight * (orders ? MARGIN_ODDS : 1) * (exact ? EXACT_ODDS : 1);
}

static double score_of(const struct reading_path *path) {
    return score(path->weight, path->orders, path->exact);
}

/* Only false samples on a calm motion are a rival to an order that keeps its margin everywhere. */
static bool is_spiked(const struct reading_path *path) {
    return path->has_skipped && path->rough <= 1;
}

/* To overrule that order, they must come one at a time, or with a leap of the amplitude. */
static bool is_excused(const struct reading_path *path) {
    return path->has_skipped && path->rough == 0 && !path->has_burst;
}

static int lowest_order(const struct reading_path *path) {
    return __builtin_ctz(path->exact | 1U << EXACT_ORDERS);
}

static double odds_against(const struct search *search, const struct reading_path *winner,
                           const struct reading_path *rival, double ratio) {
    if (rival->exact) {
        if (lowest_order(winner) < lowest_order(rival) &&
            !(rival->exact & ~search->orders.strays)) {
            return ratio * STRAY_BENEFIT;
        }
        /* Spikes that undo each other's harm to it are no likelier than a move there and back. */
        const bool returns =
            rival->exact & search->orders.returns && !winner->exact && winner->has_spike;
        return is_excused(winner) && !returns ? ratio * EXACT_BENEFIT : 1;
    }
    return !winner->exact ? ratio : is_spiked(rival) ? ratio / MARGIN_ODDS : 0;
}

static unsigned orders_kept(const struct predictors *motion, int64_t position) {
    unsigned orders = 0;
    for (int n = 0; n < EXACT_ORDERS; n++) {
        position -= motion->difference[n];
        orders |= (unsigned)(llabs(position) < ORDER_MARGIN) << n;
    }
    return orders;
}

static struct reading_path *open_paths(struct search *search, const struct reel *reel,
                                       unsigned exact) {
    search->next = search->began = reel->done;
    search->count = 1;
    search->paths = search->store[0];
    search->spare = search->store[1];
    search->paths[0] = (struct reading_path){.weight = 1,
                                             .lost_from = NEVER,
                                             .unsure_from = NEVER,
                                             .orders = ALL_ORDERS,
                                             .exact = (uint8_t)exact};
    return search->paths;
}

void search_begin(struct search *search, const struct reel *reel, unsigned exact) {
    struct reading_path *path = open_paths(search, reel, exact);
    const uint64_t known = reel->done - reel->first;
    uint64_t sample = reel->done - (known < WARM_UP ? known : WARM_UP);
    const int64_t *x = reel->positions;
    const int64_t speed = x[slot(sample)] - x[slot(sample - 1)];
    const int64_t before = x[slot(sample - 1)] - x[slot(sample - 2)];
    predictors_begin(&path->motion, (int64_t[]){x[slot(sample)], speed, speed - before},
                     known < WARM_UP ? FIRST_ERROR : CALM_ERROR);
    while (++sample < reel->done) {
        predictors_learn(&path->motion, x[slot(sample)]);
    }
    search->speed = in_periods(path->motion.difference[1]);
    search->acceleration = predictors_acceleration(&path->motion);
}

/* The first step is the one nearest to the speed. Either the axis was already going at that speed,
 * or it set off just then, as the fixed orders have it. */
void search_begin_first(struct search *search, const struct reel *reel, unsigned exact,
                        int64_t speed) {
    struct reading_path *paths = open_paths(search, reel, exact);
    const int64_t first = reel->positions[slot(reel->done - 1)];
    predictors_begin(&paths[0].motion, (int64_t[]){first, speed, 0}, FIRST_ERROR);
    search->speed = NAN;
    search->acceleration = 0;
    const uint32_t word = reel->words[slot(reel->done)];
    if (reel->done == reel->filled || word & WORD_MISSING) {
        return;
    }
    const int64_t second = nearest_to(first + speed, word);
    paths[1] = paths[0];
    paths[1].orders = (uint8_t)orders_kept(&paths[1].motion, second);
    predictors_coast(&paths[1].motion, second);
    predictors_begin(&paths[0].motion, (int64_t[]){second, second - first, 0}, FIRST_ERROR);
    paths[0].orders &= (uint8_t)(llabs(second - first) < ORDER_MARGIN ? ~0U : ~1U);
    search->count = speed == 0 ? 2 : 1;
    for (size_t i = 0; i < search->count; i++) {
        paths[i].exact &= paths[i].orders;
        search->nodes[search->next % SEARCH_DEPTH][i] = (struct search_node){second, 0, 0};
    }
    search->next++;
}

static struct branch *add_branch(struct branches *branches, const struct reading_path *path,
                                 struct branch branch) {
    const int64_t speed = branch.position - path->motion.difference[0];
    if (speed != (int32_t)speed) {
        return NULL;
    }
    branch.orders = path->orders & (uint8_t)orders_kept(&path->motion, branch.position);
    branch.exact = path->exact & branch.orders;
    branches->items[branches->count] = branch;
    return &branches->items[branches->count++];
}

/* Each count that a predictor points to. */
static void add_counts(struct branches *branches, const struct reading_path *path, uint8_t parent,
                       const struct forecast *forecast, uint32_t word) {
    const int64_t steady = path->motion.difference[0] + path->motion.difference[1];
    const int64_t best = nearest_to(steady + in_steps(forecast->best), word);
    const float error = (float)in_periods(best - steady) - forecast->best;
    int64_t counts[PREDICTORS + 2] = {best, error > 0 ? best - STEPS : best + STEPS};
    size_t count = fabsf(error) > DOUBTFUL ? 2 : 1;
    for (int i = 0; i < PREDICTORS && count < SEARCH_BRANCHES - 1; i++) {
        const float apart = fabsf(forecast->expected[i] - forecast->best - error);
        const bool is_kept = i < EXACT_ORDERS && path->orders >> i & 1;
        if (apart < 0.5F || (!is_kept && path->motion.recent[i] > 1)) {
            continue;
        }
        counts[count] = nearest_to(steady + in_steps(forecast->expected[i]), word);
        size_t same = 0;
        while (counts[same] != counts[count]) {
            same++;
        }
        count += same == count;
    }
    for (size_t i = 0; i < count; i++) {
        const float bend = (float)in_periods(counts[i] - steady);
        add_branch(branches, path,
                   (struct branch){.position = counts[i],
                                   .weight = path->weight * forecast_density(forecast, bend),
                                   .parent = parent,
                                   .hides_jolt = path->skipped > 1 &&
                                                 fabsf(bend - forecast->best) > HIDDEN_JOLT});
    }
}

static void add_branches(struct branches *branches, const struct reading_path *path, uint8_t parent,
                         uint32_t word) {
    const struct forecast forecast = predictors_forecast(&path->motion, path->skipped);
    const size_t first = branches->count;
    double chance = 1;
    if (!(word & WORD_MISSING)) {
        add_counts(branches, path, parent, &forecast, word);
        chance = path->skipped ? LONGER_SPIKE : word & UNWRAP_SUSPECT ? SUSPECT_SPIKE : SPIKE;
        const bool fits = branches->count > first && !(word & UNWRAP_SUSPECT) && !path->skipped &&
                          branches->items[first].weight > path->weight / 2;
        if (fits || path->skipped >= LONGEST_SPIKE) {
            return;
        }
    }
    const int64_t steady = path->motion.difference[0] + path->motion.difference[1];
    struct branch *skip = add_branch(branches, path,
                                     (struct branch){.position = steady + in_steps(forecast.best),
                                                     .weight = path->weight * chance,
                                                     .parent = parent,
                                                     .is_skip = true});
    if (skip && !(word & WORD_MISSING)) {
        skip->exact = 0;
    }
}

/* The first sample that is still open at which two paths are a count apart, or NEVER. */
static uint64_t parting_of(const struct search *search, const struct reel *reel, size_t a,
                           size_t b) {
    uint64_t parting = NEVER;
    for (uint64_t sample = search->next; sample-- > reel->done && a != b;) {
        const struct search_node *nodes = search->nodes[sample % SEARCH_DEPTH];
        parting = llabs(nodes[a].position - nodes[b].position) > STEPS / 2 ? sample : parting;
        a = nodes[a].parent;
        b = nodes[b].parent;
    }
    return parting;
}

static void cast_doubt(struct reading_path *path, uint64_t from, uint64_t to, bool lasts) {
    if (lasts) {
        path->lost_from = earlier(path->lost_from, from);
    } else if (from != NEVER) {
        path->unsure_from = earlier(path->unsure_from, from);
        path->unsure_to = to;
    }
}

/* A close rival may itself stand for others. */
static void inherit_doubts(struct reading_path *path, const struct reading_path *rival) {
    path->lost_from = earlier(path->lost_from, rival->lost_from);
}

static bool go_on_alike(const struct reading_path *a, const struct reading_path *b) {
    return a->motion.difference[1] == b->motion.difference[1] &&
           a->motion.difference[2] == b->motion.difference[2] &&
           a->motion.difference[3] == b->motion.difference[3] && a->skipped == b->skipped;
}

static bool may_absorb(const struct reading_path *kept, const struct reading_path *other) {
    return !other->exact || kept->exact || is_excused(kept);
}

/* Nothing that follows can tell the two apart, so the likelier one stands for both. */
static void absorb(const struct search *search, const struct reel *reel, struct reading_path *kept,
                   const struct reading_path *other) {
    const int64_t apart = other->motion.difference[0] - kept->motion.difference[0];
    const bool is_close =
        odds_against(search, kept, other, score_of(other) / score_of(kept)) * SEARCH_TRUST > 1;
    if (is_close) {
        inherit_doubts(kept, other);
        const uint64_t parting = parting_of(search, reel, kept->parent, other->parent);
        cast_doubt(kept, apart ? earlier(parting, search->next) : parting, search->next,
                   apart != 0);
    }
    if (apart == 0 || is_close) {
        kept->orders |= other->orders;
        kept->exact |= other->exact;
    }
}

static void grow(struct reading_path *path, const struct reading_path *parent,
                 const struct branch *branch, uint64_t sample, uint32_t word) {
    *path = *parent;
    path->parent = branch->parent;
    path->orders = branch->orders;
    path->exact = branch->exact;
    (branch->is_skip ? predictors_coast : predictors_learn)(&path->motion, branch->position);
    if (branch->hides_jolt) {
        cast_doubt(path, sample - path->skipped, sample, true);
    }
    path->has_spike |= branch->is_skip && !(word & WORD_BAD);
    path->has_burst |= branch->is_skip && path->skipped && !(word & WORD_BAD);
    path->skipped = branch->is_skip ? path->skipped + 1 : 0;
    path->has_skipped |= branch->is_skip;
    const bool is_calm =
        !(word & WORD_BAD) && !branch->is_skip && llabs(path->motion.difference[3]) < CALM;
    path->rough +=
        !branch->is_skip && !parent->skipped && llabs(path->motion.difference[3]) >= CALM;
    path->calm = is_calm ? path->calm + 1 : 0;
}

/* No order follows a residual this large with a margin. */
static uint16_t flags_of(const struct reading_path *path) {
    if (path->skipped) {
        return UNMEASURED;
    }
    for (int n = 1; n <= EXACT_ORDERS; n++) {
        if (llabs(path->motion.difference[n]) <= WARNING) {
            return 0;
        }
    }
    return SUBNYQ_MARGIN;
}

/* Takes out the branch that ranks highest. */
static struct branch take_best(struct branches *branches) {
    size_t best = 0;
    for (size_t i = 1; i < branches->count; i++) {
        best = branches->items[i].rank > branches->items[best].rank ? i : best;
    }
    const struct branch branch = branches->items[best];
    branches->items[best] = branches->items[--branches->count];
    return branch;
}

/* Ranks them, and drops the negligible. Returns the weight of the best. */
static double thin_out(struct branches *branches) {
    double top = 0, weight = 1;
    for (size_t i = 0; i < branches->count; i++) {
        struct branch *branch = &branches->items[i];
        branch->rank = score(branch->weight, branch->orders, branch->exact);
        weight = branch->rank > top ? branch->weight : weight;
        top = branch->rank > top ? branch->rank : top;
    }
    size_t kept = 0;
    for (size_t i = 0; i < branches->count; i++) {
        const struct branch branch = branches->items[i];
        branches->items[kept] = branch;
        kept += branch.rank >= top * NEGLIGIBLE || branch.exact;
    }
    branches->count = kept;
    return weight;
}

void search_step(struct search *search, const struct reel *reel) {
    const uint32_t word = reel->words[slot(search->next)];
    struct branches branches;
    branches.count = 0;
    for (size_t i = 0; i < search->count; i++) {
        add_branches(&branches, &search->paths[i], (uint8_t)i, word);
    }
    if (branches.count == 0) { /* all have run away */
        branches.items[branches.count++] =
            (struct branch){.position = nearest_to(search->paths[0].motion.difference[0], word),
                            .weight = 1,
                            .hides_jolt = true};
    }
    const double unit = thin_out(&branches);

    /* The last places are kept for the fixed orders, however unlikely they are. */
    struct reading_path *paths = search->spare;
    size_t count = 0;
    while (branches.count && count < SEARCH_WIDTH) {
        const struct branch branch = take_best(&branches);
        if (count >= SEARCH_WIDTH - EXACT_ORDERS && !branch.exact) {
            continue;
        }
        struct reading_path *path = &paths[count];
        grow(path, &search->paths[branch.parent], &branch, search->next, word);
        path->weight = fmax(branch.weight / unit, 1e-200);
        size_t twin = 0;
        while (twin < count && !go_on_alike(&paths[twin], path)) {
            twin++;
        }
        if (twin < count && may_absorb(&paths[twin], path)) {
            absorb(search, reel, &paths[twin], path);
        } else {
            search->nodes[search->next % SEARCH_DEPTH][count++] =
                (struct search_node){branch.position, flags_of(path), branch.parent};
        }
    }
    search->spare = search->paths;
    search->paths = paths;
    search->count = count;
    search->next++;
}

bool search_is_full(const struct search *search, const struct reel *reel) {
    return search->next - reel->done >= SEARCH_DEPTH - 1;
}

unsigned search_orders(const struct search *search) {
    return search->paths[0].exact;
}

static void write_path(const struct search *search, struct reel *reel, size_t index) {
    const struct reading_path *path = &search->paths[index];
    for (uint64_t sample = search->next; sample-- > reel->done;) {
        const struct search_node *node = &search->nodes[sample % SEARCH_DEPTH][index];
        const bool is_unsure = sample >= path->unsure_from && sample <= path->unsure_to;
        reel->positions[slot(sample)] = node->position;
        reel->flags[slot(sample)] = (uint16_t)(node->flags | (is_unsure ? SUBNYQ_UNSURE : 0) |
                                               (sample >= path->lost_from ? SUBNYQ_LOST : 0));
        index = node->parent;
    }
}

void search_preview(const struct search *search, struct reel *reel) {
    write_path(search, reel, 0);
}

static double likeness(double change, double usual) {
    change = fmin(fabs(change), 1);
    return 1 / (change * change + usual * usual);
}

/* Of the net change, from the calm before to the calm after. */
static double plausibility(const struct search *search, const struct reading_path *path) {
    const double after = predictors_acceleration(&path->motion), before = search->acceleration;
    const double gain = in_periods(path->motion.difference[1]) - search->speed;
    const double usual_gain = (double)(search->next - search->began) * (before + after) / 2;
    const double steady = likeness(fmin(fabs(after), fabs(after - before)), SAME_ACCELERATION);
    return isnan(gain) ? steady * steady
                       : steady * likeness(fmin(fabs(gain), fabs(gain - usual_gain)), SAME_SPEED);
}

/* In whole periods. */
static int64_t lead_of(const struct reading_path *path, const struct reading_path *over, int n) {
    return llround(in_periods(path->motion.difference[n] - over->motion.difference[n]));
}

static size_t highest(const double *scores, size_t count) {
    size_t best = 0;
    for (size_t i = 1; i < count; i++) {
        best = scores[i] > scores[best] ? i : best;
    }
    return best;
}

/* Scores the paths, and returns the best. */
static size_t choose(const struct search *search, const struct hint *hint, double *scores) {
    const struct reading_path *paths = search->paths;
    for (size_t i = 0; i < search->count; i++) {
        scores[i] = score_of(&paths[i]) *
                    (paths[0].calm >= CALM_SAMPLES ? plausibility(search, &paths[i]) : 1);
    }
    const struct reading_path *likeliest = &paths[highest(scores, search->count)];
    for (size_t i = 0; hint && i < search->count; i++) {
        const bool fits =
            lead_of(&paths[i], likeliest, 1) == hint->faster && !lead_of(&paths[i], likeliest, 2);
        scores[i] *= fits ? HINT_ODDS : 1;
    }
    /* Only spikes or a later rest overrule the lowest exact order. */
    size_t best = highest(scores, search->count);
    const bool overrules = (hint && hint->faster) || is_excused(&paths[best]);
    for (size_t i = 0; !overrules && i < search->count; i++) {
        best = lowest_order(&paths[i]) < lowest_order(&paths[best]) ? i : best;
    }
    return best;
}

bool search_is_calm(const struct search *search) {
    if (search->paths[0].calm < CALM_SAMPLES) {
        return false;
    }
    double scores[SEARCH_WIDTH] = {0};
    return search->paths[choose(search, NULL, scores)].calm >= CALM_SAMPLES;
}

/* Goes on with the paths that agree with the best one before `sample`. */
static void keep_paths(struct search *search, size_t best, const bool *agrees) {
    struct search_node *nodes = search->nodes[(search->next - 1) % SEARCH_DEPTH];
    struct search_node kept[SEARCH_WIDTH] = {nodes[best]};
    struct reading_path *paths = search->spare;
    size_t count = 1;
    paths[0] = search->paths[best];
    for (size_t i = 0; i < search->count; i++) {
        if (i != best && agrees[i]) {
            kept[count] = nodes[i];
            paths[count++] = search->paths[i];
        }
    }
    for (size_t i = 0; i < count; i++) {
        nodes[i] = kept[i];
    }
    search->spare = search->paths;
    search->paths = paths;
    search->count = count;
}

struct choice search_settle(struct search *search, struct reel *reel, bool ends,
                            const struct hint *hint) {
    struct choice choice = {.from = reel->done, .at = search->next};
    if (search->next == reel->done) {
        return choice;
    }
    const uint64_t end = ends ? search->next : search->next - SEARCH_DEPTH / 2;
    double scores[SEARCH_WIDTH] = {0};
    bool agrees[SEARCH_WIDTH] = {0};
    const size_t best = choose(search, hint, scores);
    struct reading_path *winner = &search->paths[best];
    for (size_t i = 0; i < search->count; i++) {
        const struct reading_path *rival = &search->paths[i];
        const uint64_t parting = parting_of(search, reel, best, i);
        agrees[i] = parting >= end;
        if (agrees[i]) {
            winner->exact |= ends ? rival->exact : 0;
            continue;
        }
        const int64_t faster = lead_of(rival, winner, 1), harder = lead_of(rival, winner, 2);
        const double ratio = scores[i] / scores[best];
        const double odds = odds_against(search, winner, rival, ratio);
        const bool is_at_end = reel->has_ended && parting + LAST_SAMPLES >= reel->filled;
        if (odds * SEARCH_TRUST > 1) {
            inherit_doubts(winner, rival);
            cast_doubt(winner, parting, search->next,
                       (faster || harder || lead_of(rival, winner, 0)) && !is_at_end);
        }
        choice.overrules |= rival->exact != 0;
        choice.worst =
            faster || harder || rival->exact ? fmax(choice.worst, fmax(odds, ratio)) : choice.worst;
        if (faster && !harder && llabs(faster) <= SEARCH_REACH) {
            choice.odds[faster + SEARCH_REACH] =
                fmax(choice.odds[faster + SEARCH_REACH], fmax(odds, ratio));
        }
    }
    if (hint && hint->is_vague) {
        cast_doubt(winner, reel->done, search->next, true);
    }
    write_path(search, reel, best);
    keep_paths(search, best, agrees);
    reel->done = end;
    return choice;
}
