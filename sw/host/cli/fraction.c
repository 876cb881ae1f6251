#include "sw/host/cli/fraction.h"

#include <inttypes.h>
#include <stdio.h>

enum {
    MAX_TERM = (1 << 23) - 1,
    MAX_DIGITS = 18
};

/* Multiplies `*term` by a decimal number with its point removed, and `*other` by the power of ten
 * that makes up for that. Returns the rest of the text, or NULL. */
static const char *take_decimal(const char *text, uint64_t *term, uint64_t *other) {
    uint64_t digits = 0, power = 1;
    bool after_point = false;
    for (int count = 0; count < MAX_DIGITS; count++, text++) {
        if (*text >= '0' && *text <= '9') {
            digits = digits * 10 + (uint64_t)(*text - '0');
            power *= after_point ? 10 : 1;
        } else if (*text == '.' && !after_point) {
            after_point = true;
        } else {
            break;
        }
    }
    bool overflows =
        __builtin_mul_overflow(*term, digits, term) || __builtin_mul_overflow(*other, power, other);
    return digits == 0 || overflows ? NULL : text;
}

bool fraction_parse(const char *text, int64_t *value, struct error *error) {
    uint64_t numerator = 1, denominator = 1;
    const char *rest = take_decimal(text, &numerator, &denominator);
    if (rest && *rest == '/') {
        rest = take_decimal(rest + 1, &denominator, &numerator);
    }
    if (!rest || *rest) {
        return fail_usage(error, "'%s' is not a ratio above zero, such as 16, 12.5 or 20000/21",
                          text);
    }
    uint64_t divisor = numerator;
    for (uint64_t next = denominator, remainder; next; divisor = next, next = remainder) {
        remainder = divisor % next;
    }
    numerator /= divisor;
    denominator /= divisor;
    if (numerator > MAX_TERM || denominator > MAX_TERM) {
        return fail_usage(error, "'%s' has a term above %d, even when reduced", text, MAX_TERM);
    }
    *value = (int64_t)(numerator << 32 | denominator);
    return true;
}

struct short_text fraction_format(int64_t value) {
    struct short_text result;
    uint32_t numerator = (uint32_t)((uint64_t)value >> 32), denominator = (uint32_t)value;
    if (denominator == 1) {
        snprintf(result.text, sizeof result.text, "%" PRIu32, numerator);
    } else {
        snprintf(result.text, sizeof result.text, "%" PRIu32 "/%" PRIu32, numerator, denominator);
    }
    return result;
}
