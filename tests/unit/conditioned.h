/* A conditioner and a watch on the ring, on the model of an encoder and an ADC. Time counts in
 * samples. */
#ifndef TESTS_UNIT_CONDITIONED_H
#define TESTS_UNIT_CONDITIONED_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include "sim/inputs/encoder.h"
#include "sw/lib/signal/conditioner.h"
#include "sw/lib/signal/ring.h"

#include <cmocka.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

#define assert_below(value, limit)                                                                 \
    do {                                                                                           \
        double value_ = (value);                                                                   \
        if (!(value_ < (limit))) {                                                                 \
            fail_msg("%s is %g, not below %g", #value, value_, (double)(limit));                   \
        }                                                                                          \
    } while (0)

struct conditioned {
    struct encoder encoder;
    struct settings settings;
    struct conditioner conditioner;
    struct ring ring;
    struct subnyq_state track;   /* by plain unwrapping */
    struct subnyq_sample sample; /* the latest */
    int adc_bits, time;
};

/* A perfect encoder at a steady speed, a 12-bit ADC and the default settings. */
struct conditioned conditioned_at(double speed);

/* Offsets of 10 %, a gain ratio of 1.25 or 0.8 and a skew of 10 degrees: bits 0 to 3 of `corner`
 * choose the signs. */
void conditioned_distort(struct conditioned *run, unsigned corner);

/* As a SET request does. */
void conditioned_set(struct conditioned *run, enum setting setting, int64_t value);

void conditioned_add(struct conditioned *run, enum event_kind kind, double start, double length,
                     double size);

/* A conversion at any time, of which the conditioner sees nothing. */
struct subnyq_sample conditioned_peek(struct conditioned *run, double time);

/* Returns the union of their flags and, as the tracker would raise them,
 * SUBNYQ_NO_SIGNAL and SUBNYQ_CLIPPED. */
uint32_t conditioned_run(struct conditioned *run, int samples);

/* The peak periodic error, in degrees, that the bank leaves on the encoder's ellipse at present. */
double conditioned_error(const struct conditioned *run);

/* Evenly from 0 to 1, in a sequence that is the same in every run of the program. */
double conditioned_random(void);

#endif
