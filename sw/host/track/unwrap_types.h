/* What goes into unwrap() and what comes out, for it and for its parts. */
#ifndef HOST_TRACK_UNWRAP_TYPES_H
#define HOST_TRACK_UNWRAP_TYPES_H

#include "sw/client/error.h"
#include "sw/lib/subnyq.h"

enum {
    UNWRAP_BLOCK = 1024,     /* the most samples in a call, to the source or to the sink */
    UNWRAP_LAG = 16384,      /* the sink is never so many samples behind the source */
    UNWRAP_SUSPECT = 1 << 21 /* in a word: the amplitude has leapt, so the phase may be false */
};

/* Of two samples. */
static inline uint64_t earlier(uint64_t a, uint64_t b) {
    return a < b ? a : b;
}

/* Words are as in struct subnyq_sample: a phase, with SUBNYQ_SAMPLE_FAINT where it is missing. */
struct phase_source {
    void *self;
    /* Gives UNWRAP_BLOCK words, or fewer at the end. */
    bool (*read)(void *self, uint32_t *words, size_t *count, struct error *error);
    void (*rewind)(void *self); /* comes before each pass */
};

/* Where it was measured, a position is its phase plus whole periods; the first is within the first
 * period. The two before positions[0] may be read too. Flags are those of subnyq.h. */
struct unwrapped {
    uint64_t first; /* the number of the first sample */
    size_t count;
    const int64_t *positions;
    const uint16_t *flags;
};

struct position_sink {
    void *self;
    bool (*take)(void *self, const struct unwrapped *block, struct error *error);
};

/* All zeros is `auto` with nothing known. Lengths are in steps, and times in samples. */
struct unwrap_options {
    unsigned order;          /* 1 to SUBNYQ_ORDER_MAX is the paper's method */
    uint32_t longest_gap;    /* that is bridged on likelihood alone, if it is above 16 */
    double max_acceleration; /* proves the count across longer gaps; 0 if not known */
    bool knows_speed;
    double speed; /* to within half a period a sample */
    uint64_t speed_at;
};

/* What the whole periods of the speed were taken from. */
enum speed_basis {
    SPEED_ASSUMED, /* nothing: the start is taken to be below the Nyquist speed */
    SPEED_KNOWN,   /* the options */
    SPEED_OF_REST,
    SPEED_UNCLEAR, /* rests that disagree: all samples are SUBNYQ_UNSURE */
};

struct unwrap_report {
    enum speed_basis basis;
    uint64_t rest_at;       /* a sample of the rest that gave the speed */
    uint64_t other_rest_at; /* one of a stretch that looks like rest but is read as motion, or 0 */
    bool is_lost;           /* from some sample on, the count is in doubt */
};

#endif
