/* The cells of a line of delimited text, and the numbers in them. */
#ifndef HOST_READER_CELLS_H
#define HOST_READER_CELLS_H

#include <stdbool.h>
#include <stddef.h>

enum {
    MAX_COLUMNS = 256,
    MAX_NAME_BYTES = 96
};

/* Without quotes or surrounding space; not terminated. */
struct cell {
    const char *text;
    size_t length;
};

struct cells {
    size_t count; /* up to the last that is not empty */
    bool too_many;
    struct cell cell[MAX_COLUMNS];
};

/* A space as `delimiter` stands for any run of spaces and tabs. */
void cells_split(struct cells *cells, const char *line, char delimiter);

/* Empty beyond the last. */
struct cell cell_at(const struct cells *cells, size_t column);

struct cell cell_trimmed(const char *text, size_t length);

struct name {
    char text[MAX_NAME_BYTES];
};

/* As valid UTF-8 with no control characters, shortened to fit. Other bytes count as Latin-1. */
struct name cell_name(struct cell cell);

/* Oscilloscopes write 9.9e37 for a sample that they did not take. */
#define LARGEST_SAMPLE 1e37

/* A number, and how it was printed. */
struct number {
    long double value; /* NaN for a spelling of infinity or not-a-number */
    int place;         /* power of ten of the last digit */
    int digits;        /* from the first that is not 0 */
    int decimals;
    char mark;     /* the decimal point or comma, or 0 */
    char unit;     /* 's', 'V' or 'm' if one was written, and then the value is in that; or 0 */
    bool padded;   /* the fraction ends in a 0 that a writer of short numbers would drop */
    bool is_clock; /* a time of day, in seconds */
};

/* Returns the length of the number that starts the cell, or 0. */
size_t number_at_start(struct cell cell, struct number *number);

/* The whole cell as a number, perhaps with a unit as in "2.5 mV", or as a time of day that may
 * follow a date. */
bool cell_number(struct cell cell, struct number *number);

long double ten_to_the(int exponent);

#endif
