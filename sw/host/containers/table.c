#include "sw/host/containers/table.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

bool sample_type_is_known(struct sample_type type) {
    bool is_usual = type.bytes == 2 || type.bytes == 4 || type.bytes == 8;
    return type.kind == 'f' ? is_usual
                            : (type.kind == 'i' || type.kind == 'u') &&
                                  (is_usual || type.bytes == 1 || type.bytes == 3);
}

void table_name(char name[TABLE_NAME_BYTES], const char *whole, const char *part) {
    char joined[2 * TABLE_NAME_BYTES];
    int length = snprintf(joined, sizeof joined, "%.*s%s%.*s", TABLE_NAME_BYTES - 1, whole,
                          *whole && *part ? "." : "", TABLE_NAME_BYTES - 1, part);
    int start = length < TABLE_NAME_BYTES ? 0 : length - (TABLE_NAME_BYTES - 1);
    memcpy(name, joined + start, (size_t)(length - start) + 1);
}

bool table_add_matrix(struct table *table, const struct matrix *matrix) {
    bool is_tall = matrix->rows >= matrix->columns;
    uint64_t width = is_tall ? matrix->columns : matrix->rows;
    uint64_t parts = matrix->imaginary_offset ? 2 : 1;
    if (width > (TABLE_MAX_COLUMNS - table->column_count) / parts) {
        return false;
    }
    bool is_interleaved = is_tall == matrix->is_by_rows;
    for (uint64_t i = 0; i < width; i++) {
        struct column column = matrix->first;
        column.count = is_tall ? matrix->rows : matrix->columns;
        column.stride = matrix->element_bytes * (is_interleaved ? width : 1);
        column.offset += matrix->element_bytes * i * (is_interleaved ? 1 : column.count);
        if (width > 1 && *column.name) {
            char number[24];
            snprintf(number, sizeof number, "%" PRIu64, i + 1);
            table_name(column.name, column.name, number);
        }
        if (parts == 2) {
            struct column imaginary = column;
            imaginary.offset += matrix->imaginary_offset;
            table_name(imaginary.name, column.name, "imag");
            table_name(column.name, column.name, "real");
            table->column[table->column_count++] = imaginary;
        }
        table->column[table->column_count++] = column;
    }
    return true;
}

static double half_float(uint64_t bits) {
    int exponent = (int)(bits >> 10 & 31), fraction = (int)(bits & 1023);
    double size = exponent == 31 ? NAN
                  : exponent     ? ldexp(1024 + fraction, exponent - 25)
                                 : ldexp(fraction, -24);
    return bits >> 15 ? -size : size;
}

/* `bytes` must be followed by enough others to make eight. */
static double value_at(const unsigned char *bytes, struct sample_type type) {
    _Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "as is the protocol");
    unsigned unused = 64 - 8U * type.bytes;
    uint64_t leftmost;
    memcpy(&leftmost, bytes, sizeof leftmost);
    leftmost = type.is_big_endian ? __builtin_bswap64(leftmost) : leftmost << unused;
    union {
        uint64_t bits;
        double wide;
        float narrow;
    } value = {leftmost >> unused};
    return type.kind == 'i'   ? (double)((int64_t)leftmost >> unused)
           : type.kind == 'u' ? (double)value.bits
           : type.bytes == 8  ? value.wide
           : type.bytes == 4  ? value.narrow
                              : half_float(value.bits);
}

bool column_read(const struct column *column, int file, uint64_t first, size_t count,
                 double *values, struct error *error) {
    unsigned char bytes[TABLE_MAX_STRIDE + sizeof(uint64_t)];
    size_t room = TABLE_MAX_STRIDE / column->stride;
    for (size_t done = 0; done < count;) {
        size_t wanted = count - done < room ? count - done : room;
        size_t size = (wanted - 1) * column->stride + column->type.bytes;
        ssize_t got =
            pread(file, bytes, size, (off_t)(column->offset + (first + done) * column->stride));
        if (got != (ssize_t)size) {
            return fail(error, "%s", got < 0 ? strerror(errno) : "the file is cut short");
        }
        memset(bytes + size, 0, sizeof(uint64_t));
        for (size_t i = 0; i < wanted; i++) {
            values[done++] = value_at(bytes + i * column->stride, column->type);
        }
    }
    return true;
}
