/* Decides from a board's raw rows what its harmonics should be. No I/O.
 *
 * The phase is measured afresh from each row's ADC pair, with one fixed ellipse, and the row's
 * position gives only the whole periods. So the correction that the board has now does not matter.
 */
#ifndef HOST_HARMONICS_SURVEY_H
#define HOST_HARMONICS_SURVEY_H

#include "sw/host/harmonics/harmonics.h"
#include "sw/lib/protocol/settings.h"

struct survey_row {
    uint64_t sample;  /* counted from the first row; it must rise */
    int64_t position; /* counted from the first row too */
    int16_t sin, cos;
};

enum survey_outcome {
    SURVEY_REFUSED,  /* `learnt.verdict` says why */
    SURVEY_HARMS,    /* some stretch of the motion is better off with what the board has */
    SURVEY_NO_GAIN,  /* the board is as good already, as far as these rows can tell */
    SURVEY_IMPROVES, /* `settings` are better than the board's */
};

/* In periods. Errors are those about a smooth motion, with the noise. */
struct survey_point {
    double phase, before, after;
};

/* It takes 3 MiB, so keep it off the stack. Only `outcome` and `learnt` hold after a refusal. */
struct survey {
    enum survey_outcome outcome;
    struct harmonics learnt;
    struct settings settings; /* the board's, with the new harmonics and the ellipse held */
    double before, after;     /* rms, in periods: as the rows are, and with `settings` */
    double plain_after;       /* `after` gives rough stretches less weight, and this does not */
    size_t point_count;
    struct survey_point points[EXCERPT_POINTS];

    struct excerpt excerpt;
};

/* Give only rows whose phase was measured and whose count is sure. `settings` are the board's, as
 * they were after the last row. Returns false when out of memory. */
bool survey_rows(struct survey *survey, const struct survey_row *rows, size_t count,
                 const struct settings *settings);

/* The stride to ask for, given the board's own, so that rows see all phases at round speeds too. */
uint32_t survey_stride(uint32_t planned);

#endif
