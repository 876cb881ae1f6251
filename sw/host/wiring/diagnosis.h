/* Names the likely wiring fault, from the figure that the two channels draw. The limits are the
 * board's own settings. No I/O. See docs/bring-up.md. */
#ifndef HOST_WIRING_DIAGNOSIS_H
#define HOST_WIRING_DIAGNOSIS_H

#include "sw/host/wiring/shape.h"
#include "sw/lib/protocol/settings.h"

enum {
    MOST_FINDINGS = 12
};

enum grade {
    GRADE_WARNING, /* the board copes */
    GRADE_FAULT,
};

struct findings {
    size_t count;
    struct finding {
        enum grade grade;
        const char *name;
        char text[400]; /* what was seen, and what to look at */
    } list[MOST_FINDINGS];
};

__attribute__((format(printf, 4, 5))) void findings_add(struct findings *findings, enum grade grade,
                                                        const char *name, const char *format, ...);

/* NULL if there is none of that grade. */
const struct finding *findings_first(const struct findings *findings, enum grade grade);

struct diagnosis {
    bool has_moved; /* enough to judge by. Otherwise the findings hold only if the axis did move */
    bool has_oval;
    struct extent extent;
    struct oval oval;
    struct findings findings;
};

void diagnose(struct diagnosis *diagnosis, const struct trail *trail,
              const struct settings *settings);

#endif
