/* Where the numbers of a binary file lie. Each container is turned into this, and what the columns
 * mean is left to the reader. */
#ifndef HOST_CONTAINERS_TABLE_H
#define HOST_CONTAINERS_TABLE_H

#include <stddef.h>
#include <stdint.h>

#include "sw/client/error.h"

enum {
    TABLE_MAX_COLUMNS = 256,
    TABLE_MAX_SCALARS = 1024,
    TABLE_NAME_BYTES = 96,
    TABLE_MAX_STRIDE = 65536
};

struct sample_type {
    char kind; /* 'i', 'u' or 'f', as in NumPy */
    uint8_t bytes;
    bool is_big_endian;
};

bool sample_type_is_known(struct sample_type type);

struct column {
    char name[TABLE_NAME_BYTES]; /* parts joined by dots, as "scope.ch1"; may be empty */
    struct sample_type type;
    uint64_t count;
    uint64_t offset, stride; /* in bytes; the stride is TABLE_MAX_STRIDE at most */
};

/* Start it zeroed. */
struct table {
    char format[64];
    size_t column_count, scalar_count;
    struct column column[TABLE_MAX_COLUMNS];
    struct scalar {
        char name[TABLE_NAME_BYTES];
        double value;
    } scalar[TABLE_MAX_SCALARS];
};

/* A matrix at `first.offset`, whose longer side is taken for time. */
struct matrix {
    struct column first; /* only its name, type and offset */
    uint64_t rows, columns;
    bool is_by_rows;           /* or else a column's values lie together */
    uint64_t imaginary_offset; /* from a real part; 0 if there is none */
    uint64_t element_bytes;
};

/* Adds its columns. A complex one becomes two: the imaginary part, which is a phasor's sine, and
 * then the real one. Returns false, and adds nothing, if they do not fit. */
bool table_add_matrix(struct table *table, const struct matrix *matrix);

/* Joins the parts with a dot. Of a name that is too long, the end is kept. */
void table_name(char name[TABLE_NAME_BYTES], const char *whole, const char *part);

/* Reads values `first` on, which the column must have. */
bool column_read(const struct column *column, int file, uint64_t first, size_t count,
                 double *values, struct error *error);

#endif
