#include "sw/host/containers/npy.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sw/host/containers/scratch.h"

#define MAGIC "\x93NUMPY"

enum {
    MAX_HEADER_BYTES = 32768
};

bool is_npy_file(int file) {
    char magic[sizeof MAGIC - 1];
    return pread(file, magic, sizeof magic, 0) == sizeof magic &&
           memcmp(magic, MAGIC, sizeof magic) == 0;
}

static bool damaged(struct error *error) {
    return fail(error, "the header of this NumPy file is damaged or cut short");
}

/* The header is a Python dictionary. These step through it, and over spaces. */
static bool take(const char **at, const char *text) {
    const char *start = *at + strspn(*at, " ");
    bool is_there = strncmp(start, text, strlen(text)) == 0;
    *at = is_there ? start + strlen(text) : *at;
    return is_there;
}

static bool take_string(const char **at, char text[TABLE_NAME_BYTES]) {
    const char *end = take(at, "'") || take(at, "\"") ? strchr(*at, (*at)[-1]) : NULL;
    if (end) {
        snprintf(text, TABLE_NAME_BYTES, "%.*s", (int)(end - *at), *at);
        *at = end + 1;
    }
    return end;
}

static const char *value_of(const char *header, const char *key) {
    const char *at = strstr(header, key);
    return at ? at + strlen(key) : "";
}

/* As "<f8". A kind that holds no samples, such as text, gives only its size. */
static bool take_type(const char **at, struct matrix *matrix, struct error *error) {
    char text[TABLE_NAME_BYTES] = "";
    if (!take_string(at, text) || strlen(text) < 2 || !strchr("<>|=", *text)) {
        return fail(error, "the type of this NumPy array is nested or damaged; save plain numbers");
    }
    if (text[1] == 'O') {
        return fail(error,
                    "this NumPy file holds pickled Python objects; save an array of numbers");
    }
    uint64_t bytes = strtoull(text + 2, NULL, 10);
    if (bytes == 0 || bytes > TABLE_MAX_STRIDE) {
        return damaged(error);
    }
    bool is_complex = text[1] == 'c';
    matrix->element_bytes = text[1] == 'U' ? 4 * bytes : bytes;
    bytes /= is_complex ? 2 : 1;
    matrix->imaginary_offset = is_complex ? bytes : 0;
    matrix->first.type = (struct sample_type){(char)(is_complex ? 'f' : text[1]),
                                              (uint8_t)(bytes > 8 ? 0 : bytes), *text == '>'};
    return true;
}

/* Sides of length 1 do not count. */
static bool read_shape(const char *header, struct matrix *matrix, struct error *error) {
    const char *at = value_of(header, "'shape':"), *order = value_of(header, "'fortran_order':");
    uint64_t sides[2] = {1, 1};
    size_t count = 0;
    matrix->is_by_rows = take(&order, "False");
    if (!take(&at, "(") || !(matrix->is_by_rows || take(&order, "True"))) {
        return damaged(error);
    }
    while (!take(&at, ")")) {
        char *end;
        uint64_t side = strtoull(at, &end, 10);
        if (end == at) {
            return damaged(error);
        }
        if (side != 1 && count == 2) {
            return fail(error, "this NumPy array has more than two dimensions; save one recording, "
                               "as samples by channels");
        }
        if (side != 1) {
            sides[count++] = side;
        }
        at = end + (*end == 'L');
        take(&at, ",");
    }
    matrix->rows = sides[0];
    matrix->columns = sides[1];
    return (sides[0] && sides[1]) || fail(error, "this NumPy array has no samples");
}

static bool add_matrix(struct table *table, const struct matrix *matrix, struct error *error) {
    return table_add_matrix(table, matrix) ||
           fail(error, "it has more than the limit of %d channels", TABLE_MAX_COLUMNS);
}

/* As "('t', '<f8'), ('sin', '<i2')]". Leaves the size of a record in `records`. */
static bool add_fields(struct table *table, const char *at, struct matrix *records,
                       struct error *error) {
    if (records->columns != 1) {
        return fail(error, "this NumPy array of records has two dimensions; save one row of it");
    }
    while (!take(&at, "]")) {
        struct matrix field = *records;
        field.first.offset += records->element_bytes;
        if (!take(&at, "(") || !take_string(&at, field.first.name) || !take(&at, ",")) {
            return damaged(error);
        }
        if (!take_type(&at, &field, error) ||
            (sample_type_is_known(field.first.type) && !add_matrix(table, &field, error))) {
            return false;
        }
        records->element_bytes += field.element_bytes;
        if (!take(&at, ")") || records->element_bytes > TABLE_MAX_STRIDE) {
            return fail(error, "field '%s' holds arrays; save each channel as a field of its own",
                        field.first.name);
        }
        take(&at, ",");
    }
    for (size_t i = 0; i < table->column_count; i++) {
        table->column[i].stride = records->element_bytes;
    }
    return true;
}

static bool add_array(struct table *table, const char *at, struct matrix *matrix, const char *path,
                      struct error *error) {
    if (matrix->columns == 1 && strcmp(path, "-") != 0) {
        const char *name = basename(path);
        snprintf(matrix->first.name, TABLE_NAME_BYTES, "%.*s", (int)strcspn(name, "."), name);
    }
    return take_type(&at, matrix, error) &&
           (!sample_type_is_known(matrix->first.type) || add_matrix(table, matrix, error));
}

static bool check_size(const struct matrix *matrix, int file, const char *path,
                       struct error *error) {
    uint64_t needed, held = (uint64_t)file_size(file) - matrix->first.offset;
    if (__builtin_mul_overflow(matrix->rows, matrix->columns, &needed) ||
        __builtin_mul_overflow(needed, matrix->element_bytes, &needed) || held < needed) {
        return fail(error, "this NumPy file is cut short: it holds less than its header says");
    }
    if (held > needed) {
        warn_user("%s: the %" PRIu64 " bytes after its first array are not read", path,
                  held - needed);
    }
    return true;
}

bool npy_describe(struct table *table, int file, const char *path, struct error *error) {
    unsigned char start[12];
    if (pread(file, start, sizeof start, 0) != sizeof start) {
        return damaged(error);
    }
    if (start[6] < 1 || start[6] > 3) {
        return fail(error, "version %d of the NumPy format is not known", start[6]);
    }
    char header[MAX_HEADER_BYTES + 1];
    size_t offset = start[6] == 1 ? 10 : 12, length = start[8] + 256U * start[9];
    if ((offset == 12 && (start[10] || start[11])) || length > MAX_HEADER_BYTES ||
        pread(file, header, length, (off_t)offset) != (ssize_t)length) {
        return damaged(error);
    }
    header[length] = '\0';
    snprintf(table->format, sizeof table->format, "NumPy array");

    struct matrix matrix = {.first.offset = offset + length};
    const char *type = value_of(header, "'descr':");
    return read_shape(header, &matrix, error) &&
           (take(&type, "[") ? add_fields(table, type, &matrix, error)
                             : add_array(table, type, &matrix, path, error)) &&
           (table->column_count > 0 ||
            fail(error, "this NumPy array holds no integers, and no floats of up to 64 bits")) &&
           check_size(&matrix, file, path, error);
}
