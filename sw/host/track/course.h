/* One pass of `auto` over a recording: a fast loop where the motion is calm, a search where it is
 * rough, and a join across each gap. The same input gives the same positions. */
#ifndef HOST_TRACK_COURSE_H
#define HOST_TRACK_COURSE_H

#include "sw/host/track/search.h"

enum {
    COURSE_CHOICES = 256
};

/* What is known beforehand. */
struct course_plan {
    int64_t start_speed; /* steps a sample, to within half a period */
    struct plausible_orders orders;
    size_t hint_count;
    struct hint hints[COURSE_CHOICES]; /* in their order */
};

/* What the pass found. */
struct course_log {
    uint64_t first;     /* the first sample with a signal */
    uint64_t broken_at; /* from here on, the speed is not tied to that at the start */
    uint64_t searched;  /* samples that the search has settled */
    bool has_overruled; /* an exact order */
    size_t choice_count;
    struct choice choices[COURSE_CHOICES]; /* the first that were not clear beyond all doubt */
};

/* Read `log`; the rest is private. */
struct course {
    struct course_log log;
    const struct unwrap_options *options;
    const struct course_plan *plan;
    size_t hints_used;
    bool has_begun, is_searching;
    unsigned orders;        /* those of the exact ones that give the positions so far */
    uint64_t searched_to;   /* bad samples before this one are left to the search */
    uint64_t calm_from;     /* where the fast loop took over */
    uint64_t given;         /* to the sink */
    uint16_t lasting_flags; /* SUBNYQ_LOST, once a sample has had it */
    struct reel reel;
    struct search search;
};

/* `course` need not be cleared. `flags` are added to every sample's. */
bool course_run(struct course *course, const struct phase_source *source,
                const struct unwrap_options *options, const struct course_plan *plan,
                uint16_t flags, const struct position_sink *sink, struct error *error);

#endif
