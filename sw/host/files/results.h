/* Writes results as CSV, and sums them up. See docs/files.md. */
#ifndef HOST_FILES_RESULTS_H
#define HOST_FILES_RESULTS_H

#include "sw/host/files/output.h"
#include "sw/host/files/row_format.h"
#include "sw/lib/protocol/flags.h"
#include "sw/lib/protocol/protocol.h"

struct results {
    struct output *output;
    struct scale scale;
    struct timebase timebase;
    struct row_format format;
    double bandwidth; /* in cycles a sample; 0 unless the rows are smoothed */

    bool has_witnesses; /* may be set after results_begin() */

    uint64_t rows;
    uint64_t first_sample, last_sample;
    struct result last;
    uint64_t trusted_rows;
    double peak_speed, untrusted_peak_speed; /* in steps per sample */
    uint64_t rows_flagged[FLAG_COUNT], first_flagged[FLAG_COUNT];
};

/* As output_open(), but refuses a name that promises a WAV file. */
bool results_open(struct output *output, const char *path, struct error *error);

/* Writes the header line. */
void results_begin(struct results *results, struct output *output, struct scale scale,
                   struct timebase timebase);

/* Before the first row: gives the columns the decimals that thinned or smoothed rows need. */
void results_refine(struct results *results, const struct row_recipe *recipe);

/* The row's sample counts from time 0. Fails when the output does. */
bool results_add(struct results *results, const struct result *row, struct error *error);

static inline bool results_have(const struct results *results, uint32_t flag) {
    return results->rows_flagged[__builtin_ctz(flag)] > 0;
}

/* Prints the final position, the peak speed and the flags to standard error. */
void results_print_summary(const struct results *results);

/* For the end of a command: fail_lost() if the last row is `lost`. */
bool results_verdict(const struct results *results, struct error *error);

#endif
