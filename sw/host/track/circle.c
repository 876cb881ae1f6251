#include "sw/host/track/circle.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sw/host/sort.h"
#include "sw/host/track/wide.h"

/* A fit counts if its residual is under this share of the points' breadth. Noise at rest has 0.65,
 * or 0.5 once trimmed. */
#define LOOSE_FIT 0.35
#define TRIMMED_FIT 0.2
/* Above this kurtosis, a few stray points make the shape. A circle has 1.5. */
#define STRAY_KURTOSIS 8.0
/* A circle on the rim of one so many times as large is hum or drift at a point of rest. */
#define DWARFING_RATIO 5.0
/* The least ratio of the near pairs' distance from the centre to that of the far ones. */
#define ROUNDNESS 0.67
/* As a share of its radius, how far a short arc reaches from its middle: 0.06 period. */
#define SHORT_ARC 0.4
/* A larger value is a dropout, as one that is not finite is. */
#define LARGEST 1e60

enum {
    SECTORS = 32,
    FEWEST_SWEPT_SECTORS = 7,
    FEWEST_POINTS = 24,
    FIRST_WINDOWS = 48, /* of each level are all tried, and then one in so many */
    SPARSE_WINDOWS = 256,
    WAKING_WINDOWS = 8, /* are tried after one that reaches further */
};

/* Of at most CIRCLE_VOTES values. */
static double quantile(const double *values, size_t count, double share) {
    double sorted[CIRCLE_VOTES];
    memcpy(sorted, values, count * sizeof *values);
    sort_doubles(sorted, count);
    return sorted[(size_t)(share * (double)count)];
}

static struct pair median_pair(const struct pair *points, size_t count) {
    double sines[CIRCLE_VOTES], cosines[CIRCLE_VOTES];
    for (size_t i = 0; i < count; i++) {
        sines[i] = points[i].sin;
        cosines[i] = points[i].cos;
    }
    return (struct pair){quantile(sines, count, 0.5), quantile(cosines, count, 0.5)};
}

static double distance(struct pair a, struct pair b) {
    return sqrt((a.sin - b.sin) * (a.sin - b.sin) + (a.cos - b.cos) * (a.cos - b.cos));
}

/* Least squares on the squared radius (Kasa's fit), about the points' mean. */
struct fit {
    struct pair mean, centre;
    double xx, xy, yy;
    double radius, residual, breadth, kurtosis;
};

static struct fit fit_circle(const struct pair *points, size_t count) {
    struct fit fit = {0};
    double share = 1 / (double)count, xz = 0, yz = 0, zz = 0;
    for (size_t i = 0; i < count; i++) {
        fit.mean.sin += points[i].sin * share;
        fit.mean.cos += points[i].cos * share;
    }
    for (size_t i = 0; i < count; i++) {
        double x = points[i].cos - fit.mean.cos, y = points[i].sin - fit.mean.sin;
        double z = (x * x + y * y) * share;
        fit.xx += x * x * share;
        fit.xy += x * y * share;
        fit.yy += y * y * share;
        xz += x * z;
        yz += y * z;
        zz += z * (x * x + y * y);
    }
    double spread = fit.xx + fit.yy, determinant = fit.xx * fit.yy - fit.xy * fit.xy;
    double x = (xz * fit.yy - yz * fit.xy) / (2 * determinant);
    double y = (yz * fit.xx - xz * fit.xy) / (2 * determinant);
    fit.centre = (struct pair){fit.mean.sin + y, fit.mean.cos + x};
    fit.radius = sqrt(x * x + y * y + spread);
    fit.residual = sqrt(fabs(zz - spread * spread - 2 * (x * xz + y * yz))) / (2 * fit.radius);
    fit.breadth = spread / 2 - sqrt(fmax(spread * spread / 4 - determinant, 0));
    fit.kurtosis = zz / (spread * spread);
    return fit;
}

/* The last bit of a converter at rest draws a square, which any circle fit takes. */
static bool is_dither(const struct pair *points, size_t count) {
    struct pair other = points[0];
    for (size_t i = 1; i < count; i++) {
        other.sin = other.sin == points[0].sin ? points[i].sin : other.sin;
        other.cos = other.cos == points[0].cos ? points[i].cos : other.cos;
        if ((points[i].sin != points[0].sin && points[i].sin != other.sin) ||
            (points[i].cos != points[0].cos && points[i].cos != other.cos)) {
            return false;
        }
    }
    return true;
}

/* Two stray points and a cluster always lie on a circle; then one of them makes the breadth. */
static bool has_strays(const struct fit *fit, const struct pair *points, size_t count) {
    double angle = atan2(2 * fit->xy, fit->xx - fit->yy) / 2, sine = sin(angle),
           cosine = cos(angle);
    double fourth = 0;
    for (size_t i = 0; i < count; i++) {
        double across =
            (points[i].sin - fit->mean.sin) * cosine - (points[i].cos - fit->mean.cos) * sine;
        fourth += across * across * across * across / (double)count;
    }
    return fit->kurtosis > STRAY_KURTOSIS || fourth > STRAY_KURTOSIS * fit->breadth * fit->breadth;
}

static bool is_good(const struct fit *fit, const struct pair *points, size_t count, double share) {
    return fit->residual < share * sqrt(fit->breadth) &&
           fit->breadth > 1e-9 * fit->radius * fit->radius && !has_strays(fit, points, count);
}

static bool is_swept(struct pair centre, const struct pair *points, size_t count) {
    uint32_t seen = 0;
    for (size_t i = 0; i < count; i++) {
        double turns = atan2(points[i].sin - centre.sin, points[i].cos - centre.cos) / (2 * M_PI);
        seen |= isfinite(turns) ? UINT32_C(1) << (unsigned)((turns + 1) * SECTORS) % SECTORS : 0;
    }
    return __builtin_popcount(seen) >= FEWEST_SWEPT_SECTORS;
}

bool circle_of_turn(const struct pair *points, size_t count, struct circle *circle) {
    struct fit fit = fit_circle(points, count);
    *circle = (struct circle){fit.centre, fit.radius};
    return is_good(&fit, points, count, LOOSE_FIT) &&
           distance(fit.mean, fit.centre) < fit.radius / 2 && is_swept(fit.centre, points, count);
}

/* Only the broadest are kept. */
static void vote(struct circle_finder *finder, struct pair centre, double radius, double breadth,
                 const struct pair *points, size_t count) {
    bool is_full = finder->vote_count == CIRCLE_VOTES;
    if ((is_full && breadth <= finder->vote[finder->weakest].breadth) || is_dither(points, count)) {
        return;
    }
    for (size_t i = 0; i < count; i++) {
        radius =
            fmax(radius, fmax(fabs(points[i].sin - centre.sin), fabs(points[i].cos - centre.cos)));
    }
    finder->vote[is_full ? finder->weakest : finder->vote_count++] =
        (struct circle_vote){{centre, radius}, breadth, is_swept(centre, points, count)};
    for (size_t i = 0; i < finder->vote_count; i++) {
        if (finder->vote[i].breadth < finder->vote[finder->weakest].breadth) {
            finder->weakest = i;
        }
    }
}

/* Keeps the nine tenths of the points that lie nearest to a circle. */
static size_t trim(struct pair *points, size_t count, struct pair centre, double radius) {
    double misses[CIRCLE_WINDOW];
    for (size_t i = 0; i < count; i++) {
        misses[i] = fabs(distance(points[i], centre) - radius);
    }
    double limit = quantile(misses, count, 0.9);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        points[kept] = points[i];
        kept += misses[i] <= limit;
    }
    return kept;
}

/* For a window with spikes in it. */
static void try_trimmed(struct circle_finder *finder, const struct pair *window, size_t count) {
    struct pair points[CIRCLE_WINDOW];
    memcpy(points, window, count * sizeof *points);
    struct fit fit = {.centre = median_pair(points, count)};
    for (int round = 0; round < 3 && isfinite(fit.radius); round++) {
        count = trim(points, count, fit.centre, fit.radius);
        fit = fit_circle(points, count);
    }
    if (is_good(&fit, points, count, TRIMMED_FIT)) {
        turns_offer(&finder->turns, points, count, fit.breadth, fit.residual);
        vote(finder, fit.centre, fit.radius, fit.breadth, points, count);
    }
}

static void try_window(struct circle_finder *finder, const struct pair *points, size_t count) {
    struct fit fit = fit_circle(points, count);
    if (fit.breadth > 0 && !has_strays(&fit, points, count)) {
        turns_offer(&finder->turns, points, count, fit.breadth, fit.residual);
    }
    if (is_good(&fit, points, count, LOOSE_FIT)) {
        vote(finder, fit.centre, fit.radius, fit.breadth, points, count);
    } else if (count >= FEWEST_POINTS && fit.breadth > 0) {
        try_trimmed(finder, points, count);
    }
}

/* The second longest of some distances from the middle point, so that one spike seldom counts. */
static double extent_of(const struct pair *points, uint64_t step) {
    const struct pair middle = points[CIRCLE_WINDOW / 2 * step];
    double longest = 0, second = 0;
    for (uint64_t i = 0; i < CIRCLE_WINDOW * step; i += 7 * step) {
        /* NOLINTNEXTLINE(clang-analyzer-core.Undefined*): the caller has counted the points */
        double length = fabs(points[i].sin - middle.sin) + fabs(points[i].cos - middle.cos);
        double lesser = length < longest ? length : longest;
        second = lesser > second ? lesser : second;
        longest = length > longest ? length : longest;
    }
    return second;
}

static bool is_worth_trying(struct circle_watch *watch, uint64_t number, double extent) {
    if (extent > 1.5 * watch->extent) {
        watch->awake_to = number + WAKING_WINDOWS;
        watch->extent = extent;
    }
    watch->extent *= number % SPARSE_WINDOWS == 0 ? 0.9 : 1;
    return number < FIRST_WINDOWS || number % SPARSE_WINDOWS == 0 || number < watch->awake_to;
}

static void gather(struct pair *to, const struct pair *from, uint64_t step, uint64_t count) {
#pragma GCC unroll 4
    for (uint64_t i = 0; i < count; i++) {
        to[i] = from[i * step];
    }
}

/* Most windows are neither tried nor the latest, and need no copy. */
static void add_points(struct circle_finder *finder, const struct pair *points, size_t count) {
    for (int level = 0; level < CIRCLE_LEVELS; level++) {
        struct pair *window = finder->window[level];
        uint64_t step = UINT64_C(1) << level, index = (finder->count + step - 1) >> level;
        for (uint64_t i = (index << level) - finder->count; i < count;) {
            const uint64_t room = CIRCLE_WINDOW - index % CIRCLE_WINDOW;
            const uint64_t left = (count - i + step - 1) >> level,
                           taken = left < room ? left : room;
            const bool is_passing = room == CIRCLE_WINDOW && left >= 2 * room;
            if (!is_passing) {
                gather(window + index % CIRCLE_WINDOW, points + i, step, taken);
            }
            if (taken == room &&
                is_worth_trying(&finder->watch[level], index / CIRCLE_WINDOW,
                                is_passing ? extent_of(points + i, step) : extent_of(window, 1))) {
                gather(window, points + i, step, is_passing ? taken : 0);
                try_window(finder, window, CIRCLE_WINDOW);
            }
            i += taken * step;
            index += taken;
        }
    }
    finder->count += count;
}

/* Fills `points` from a whole block. Returns false if that has a dropout. */
WIDE static bool pair_up(struct pair *restrict points, const double *restrict sines,
                         const double *restrict cosines) {
    int64_t kept = 0;
    for (size_t i = 0; i < CIRCLE_BLOCK; i++) {
        points[i].sin = sines[i];
        points[i].cos = cosines[i];
        kept += fabs(sines[i]) + fabs(cosines[i]) < LARGEST;
    }
    return kept == CIRCLE_BLOCK;
}

void circle_add(struct circle_finder *finder, const double *sines, const double *cosines,
                size_t count) {
    finder->samples += count;
    for (size_t i = 0; i < count;) {
        struct pair points[CIRCLE_BLOCK];
        const size_t end = count - i < CIRCLE_BLOCK ? count : i + CIRCLE_BLOCK;
        size_t kept =
            end - i == CIRCLE_BLOCK && pair_up(points, sines + i, cosines + i) ? CIRCLE_BLOCK : 0;
        for (i += kept; i < end; i++) {
            points[kept] = (struct pair){sines[i], cosines[i]};
            kept += fabs(sines[i]) + fabs(cosines[i]) < LARGEST;
        }
        add_points(finder, points, kept);
    }
}

static size_t points_at(const struct circle_finder *finder, int level) {
    uint64_t count = ((finder->count - 1) >> level) + 1;
    return count < CIRCLE_WINDOW ? count : CIRCLE_WINDOW;
}

static bool agree(const struct circle *a, const struct circle *b) {
    return distance(a->centre, b->centre) < a->amplitude / 4 && b->amplitude < 2 * a->amplitude &&
           a->amplitude < 2 * b->amplitude;
}

static bool dwarfs(const struct circle_vote *large, const struct circle *small) {
    double radius = large->circle.amplitude;
    return large->is_swept && radius > DWARFING_RATIO * small->amplitude &&
           fabs(distance(large->circle.centre, small->centre) - radius) < radius / 4;
}

/* A vote weighs by how much of its circle it saw. With `small`, only what dwarfs it can win. */
static const struct circle *most_supported(const struct circle_finder *finder,
                                           const struct circle *small) {
    const struct circle *best = NULL;
    double best_support = 0;
    for (const struct circle_vote *a = finder->vote; a < finder->vote + finder->vote_count; a++) {
        double support = 0;
        for (const struct circle_vote *b = finder->vote; b < finder->vote + finder->vote_count;
             b++) {
            support += agree(&a->circle, &b->circle) ? b->breadth / pow(b->circle.amplitude, 2) : 0;
        }
        if (support > best_support && (!small || dwarfs(a, small))) {
            best = &a->circle;
            best_support = support;
        }
    }
    return best;
}

double circle_find(struct circle_finder *finder, struct circle *circle) {
    /* Each level's window now holds its latest points. */
    for (int level = 0; level < CIRCLE_LEVELS; level++) {
        if (level == 0 || points_at(finder, level) >= FEWEST_POINTS) {
            try_window(finder, finder->window[level], points_at(finder, level));
        }
    }
    const struct circle *best = most_supported(finder, NULL);
    if (!best) {
        return 0;
    }
    const struct circle *larger = most_supported(finder, best);
    best = larger ? larger : best;
    double breadths[CIRCLE_VOTES], amplitudes[CIRCLE_VOTES];
    struct pair centres[CIRCLE_VOTES];
    for (size_t i = 0; i < finder->vote_count; i++) {
        breadths[i] = agree(best, &finder->vote[i].circle) ? finder->vote[i].breadth : 0;
    }
    double broad = quantile(breadths, finder->vote_count, 0.999) / 2;
    size_t count = 0;
    for (size_t i = 0; i < finder->vote_count; i++) {
        centres[count] = finder->vote[i].circle.centre;
        amplitudes[count] = finder->vote[i].circle.amplitude;
        count += breadths[i] >= broad;
    }
    *circle = (struct circle){median_pair(centres, count), quantile(amplitudes, count, 0.75)};
    return 2 * broad;
}

/* The first whose window spans the whole record. */
static int bulk_level(const struct circle_finder *finder) {
    int level = 0;
    while (level + 1 < CIRCLE_LEVELS && (finder->count - 1) >> level >= CIRCLE_WINDOW) {
        level++;
    }
    return level;
}

struct circle circle_of_bulk(const struct circle_finder *finder, const struct pair *from) {
    int level = bulk_level(finder);
    size_t count = points_at(finder, level);
    struct pair middle = median_pair(finder->window[level], count);
    double distances[CIRCLE_WINDOW];
    for (size_t i = 0; i < count; i++) {
        distances[i] = distance(finder->window[level][i], from ? *from : middle);
    }
    return (struct circle){middle, quantile(distances, count, 0.85)};
}

bool circle_is_round(const struct circle_finder *finder, struct pair centre) {
    int level = bulk_level(finder);
    size_t count = points_at(finder, level);
    double distances[CIRCLE_WINDOW];
    for (size_t i = 0; i < count; i++) {
        distances[i] = distance(finder->window[level][i], centre);
    }
    return quantile(distances, count, 0.15) > ROUNDNESS * quantile(distances, count, 0.85);
}

bool circle_is_left(const struct circle_finder *finder, const struct circle *circle) {
    int level = bulk_level(finder);
    size_t count = points_at(finder, level), far = 0;
    for (size_t i = 0; i < count; i++) {
        far += distance(finder->window[level][i], circle->centre) > 3 * circle->amplitude;
    }
    return 12 * far > count;
}

static double spread_of(const double *values, size_t count) {
    return quantile(values, count, 0.9) - quantile(values, count, 0.1);
}

bool circle_is_arc_about_zero(const struct circle_finder *finder) {
    int level = bulk_level(finder);
    size_t count = points_at(finder, level);
    double sines[CIRCLE_WINDOW], cosines[CIRCLE_WINDOW], radii[CIRCLE_WINDOW];
    for (size_t i = 0; i < count; i++) {
        sines[i] = finder->window[level][i].sin;
        cosines[i] = finder->window[level][i].cos;
        radii[i] = hypot(sines[i], cosines[i]);
    }
    double reach = circle_of_bulk(finder, NULL).amplitude, across = spread_of(radii, count);
    /* A dead channel draws a line, which may be a tangent; but then it is steadier than the radius.
     */
    double steadier = fmin(spread_of(sines, count), spread_of(cosines, count));
    return reach < SHORT_ARC * quantile(radii, count, 0.5) && across < reach / 2 &&
           across < 0.8 * steadier;
}
