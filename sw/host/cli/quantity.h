/* Numbers with units, as users type them: 10kHz, 0.98ms, 1.27mm, 3m/s, 6000rpm. */
#ifndef HOST_CLI_QUANTITY_H
#define HOST_CLI_QUANTITY_H

#include <stdint.h>

#include "sw/client/error.h"
#include "sw/host/scale.h"

/* With the unit that values come in, which is also that of a bare number. */
enum dimension {
    DIMENSION_RATIO,     /* 1; also % and ppm */
    DIMENSION_TIME,      /* s */
    DIMENSION_FREQUENCY, /* Hz; also S/s */
    DIMENSION_LENGTH,    /* m */
    DIMENSION_VOLTAGE,   /* V */
    DIMENSION_ANGLE,     /* degrees; also rad and periods */
    /* These come in signal periods and seconds. They may be written in periods, or in the
     * scale's own kind of unit (m, or rev and deg); a bare number is in the scale's unit. */
    DIMENSION_TRAVEL,
    DIMENSION_SPEED,
    DIMENSION_ACCELERATION,
    DIMENSION_JERK,
    DIMENSION_SNAP,
};

/* `scale` may be NULL for the dimensions before DIMENSION_TRAVEL. Failures are usage errors. */
bool quantity_parse(const char *text, enum dimension dimension, const struct scale *scale,
                    long double *value, struct error *error);

/* What one `unit` is worth. Fails if it is no unit of that dimension. */
bool unit_parse(const char *unit, enum dimension dimension, const struct scale *scale,
                long double *value, struct error *error);

/* Also takes whole numbers written as 1e6. */
bool integer_parse(const char *text, int64_t lowest, int64_t highest, int64_t *value,
                   struct error *error);

/* Returned by value, for use as an argument of printf(). */
struct short_text {
    char text[64];
};

/* To at most `digits` significant digits, as "1.27 mm"; quantity_parse() reads it back. */
struct short_text quantity_format(long double value, enum dimension dimension,
                                  const struct scale *scale, int digits);

/* "20 um" becomes "20um", which is one word to a shell. */
struct short_text as_one_word(struct short_text text);

#endif
