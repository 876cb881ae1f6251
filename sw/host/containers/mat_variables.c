#include "sw/host/containers/mat_variables.h"

#include <dlfcn.h>
#include <limits.h>
#include <matio.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "sw/host/containers/scratch.h"
#include "sw/host/count.h"

enum {
    CHUNK_VALUES = 1 << 18,
    MAX_RANK = 8,
    MAX_DEPTH = 16,
    MAX_VARIABLES = 65536,
    OLDEST_LIBRARY = 11,
    NEWEST_LIBRARY = 14,
};

/* The library is loaded on demand. Linked, it and the 35 that it needs would add 9 ms and 7 MB to
 * every run of the command. */
#define FUNCTIONS(F)                                                                               \
    F(Mat_Open)                                                                                    \
    F(Mat_GetVersion)                                                                              \
    F(Mat_VarReadNextInfo)                                                                         \
    F(Mat_VarGetNumberOfFields)                                                                    \
    F(Mat_VarGetStructFieldnames)                                                                  \
    F(Mat_VarReadData)                                                                             \
    F(Mat_VarReadDataLinear)

struct walk {
#define MEMBER(name) __typeof__(name) *(name);
    FUNCTIONS(MEMBER)
    mat_t *mat;
    struct table *table;
    int scratch;
    uint64_t values_left;
};

static bool load_library(struct walk *walk, struct error *error) {
    void *library = dlopen("libmatio.so", RTLD_LAZY);
    for (int version = NEWEST_LIBRARY; !library && version >= OLDEST_LIBRARY; version--) {
        char name[32];
        snprintf(name, sizeof name, "libmatio.so.%d", version);
        library = dlopen(name, RTLD_LAZY);
    }
#define LOAD(name) &&(walk->name = (__typeof__(name) *)dlsym(library, #name))
    return (library FUNCTIONS(LOAD)) ||
           fail(error, "a MATLAB file needs libmatio (Debian's libmatio11): %s", dlerror());
}

static const struct sample_type class_types[] = {
    [MAT_C_DOUBLE] = {'f', 8, false}, [MAT_C_SINGLE] = {'f', 4, false},
    [MAT_C_INT8] = {'i', 1, false},   [MAT_C_UINT8] = {'u', 1, false},
    [MAT_C_INT16] = {'i', 2, false},  [MAT_C_UINT16] = {'u', 2, false},
    [MAT_C_INT32] = {'i', 4, false},  [MAT_C_UINT32] = {'u', 4, false},
    [MAT_C_INT64] = {'i', 8, false},  [MAT_C_UINT64] = {'u', 8, false},
};

/* The two sides of an array that are not of length 1. */
struct shape {
    int axis[2];
    size_t side[2];
};

static bool find_shape(const matvar_t *variable, struct shape *shape) {
    *shape = (struct shape){{MAX_RANK, MAX_RANK}, {1, 1}};
    for (int axis = 0, count = 0; variable->dims && axis < variable->rank; axis++) {
        size_t side = variable->dims[axis];
        if (side == 0 || side > INT_MAX || axis == MAX_RANK || (side > 1 && count == 2)) {
            return false;
        }
        if (side > 1) {
            shape->axis[count] = axis;
            shape->side[count++] = side;
        }
    }
    return variable->dims && variable->rank > 0;
}

/* Reads a chunk from value `first` on, and returns its length, or 0. Each version has its own call
 * that is quick. */
static size_t read_chunk(const struct walk *walk, matvar_t *variable, struct shape shape,
                         size_t first, void *data) {
    size_t rows = shape.side[0], row = first % rows, left = rows * shape.side[1] - first;
    size_t count = left < CHUNK_VALUES ? left : CHUNK_VALUES;
    if (walk->Mat_GetVersion(walk->mat) != MAT_FT_MAT73) {
        bool failed = first > INT_MAX || walk->Mat_VarReadDataLinear(walk->mat, variable, data,
                                                                     (int)first, 1, (int)count);
        return failed ? 0 : count;
    }
    int start[MAX_RANK + 1] = {0}, stride[MAX_RANK + 1], edge[MAX_RANK + 1];
    for (int axis = 0; axis <= MAX_RANK; axis++) {
        stride[axis] = edge[axis] = 1;
    }
    size_t height = rows - row < count ? rows - row : count;
    size_t width = height == rows ? count / rows : 1;
    start[shape.axis[0]] = (int)row;
    start[shape.axis[1]] = (int)(first / rows);
    edge[shape.axis[0]] = (int)height;
    edge[shape.axis[1]] = (int)width;
    return walk->Mat_VarReadData(walk->mat, variable, data, start, stride, edge) ? 0
                                                                                 : height * width;
}

static bool write_at(int scratch, uint64_t offset, const void *bytes, size_t count,
                     struct error *error) {
    lseek(scratch, (off_t)offset, SEEK_SET);
    return scratch_write(scratch, bytes, count, error);
}

static bool copy_values(struct walk *walk, matvar_t *variable, struct shape shape,
                        const struct matrix *matrix, struct error *error) {
    static double real[CHUNK_VALUES], imaginary[CHUNK_VALUES];
    mat_complex_split_t both = {real, imaginary};
    size_t total = shape.side[0] * shape.side[1], bytes = matrix->element_bytes;
    bool fits = !__builtin_sub_overflow(walk->values_left, total, &walk->values_left);
    for (size_t done = 0, count; done < total; done += count) {
        uint64_t offset = matrix->first.offset + done * bytes;
        void *data = variable->isComplex ? (void *)&both : real;
        count = fits ? read_chunk(walk, variable, shape, done, data) : 0;
        if (count == 0) {
            return fail(error, "this MATLAB file is damaged: '%s' cannot be read",
                        matrix->first.name);
        }
        if (!write_at(walk->scratch, offset, real, count * bytes, error) ||
            (variable->isComplex && !write_at(walk->scratch, offset + matrix->imaginary_offset,
                                              imaginary, count * bytes, error))) {
            return false;
        }
    }
    return true;
}

/* A workspace may hold more vectors than a table does, and the longest are the recording. */
static bool drop_shorter_column(struct table *table, uint64_t count) {
    struct column *end = table->column + table->column_count, *shortest = table->column;
    for (struct column *column = table->column; column < end; column++) {
        shortest = column->count <= shortest->count ? column : shortest;
    }
    if (shortest == end || shortest->count >= count) {
        return false;
    }
    memmove(shortest, shortest + 1, (size_t)(end - shortest - 1) * sizeof *shortest);
    table->column_count--;
    return true;
}

static bool take_array(struct walk *walk, matvar_t *variable, const char *name, struct shape shape,
                       struct error *error) {
    struct table *table = walk->table;
    struct sample_type type = class_types[variable->class_type];
    size_t total = shape.side[0] * shape.side[1];
    size_t length = shape.side[shape.side[1] > shape.side[0]];
    struct matrix matrix = {.first = {.type = type, .offset = (uint64_t)file_size(walk->scratch)},
                            .rows = shape.side[0],
                            .columns = shape.side[1],
                            .imaginary_offset = variable->isComplex ? total * type.bytes : 0,
                            .element_bytes = type.bytes};
    table_name(matrix.first.name, name, "");
    if (total == 1 && table->scalar_count < TABLE_MAX_SCALARS) {
        struct scalar *scalar = &table->scalar[table->scalar_count++];
        table_name(scalar->name, name, "");
        matrix.first.stride = type.bytes;
        return copy_values(walk, variable, shape, &matrix, error) &&
               column_read(&matrix.first, walk->scratch, 0, 1, &scalar->value, error);
    }
    if (total == 1 || total / length > TABLE_MAX_COLUMNS / 2) {
        return true;
    }
    while (!table_add_matrix(table, &matrix)) {
        if (!drop_shorter_column(table, length)) {
            return true;
        }
    }
    return copy_values(walk, variable, shape, &matrix, error);
}

/* libmatio misses the class in HDF5 that Python wrote, but HDF5 can convert any number. */
static void try_as_doubles(const struct walk *walk, matvar_t *variable, struct shape shape) {
    double first[2];
    variable->class_type = MAT_C_DOUBLE;
    variable->data_type = MAT_T_DOUBLE;
    variable->data_size = sizeof *first;
    shape.side[0] = shape.side[1] = 1;
    void *data = variable->isComplex ? (void *)&(mat_complex_split_t){first, first + 1} : first;
    if (read_chunk(walk, variable, shape, 0, data) == 0) {
        variable->class_type = MAT_C_EMPTY;
    }
}

static bool take_variable(struct walk *walk, matvar_t *variable, const char *name, int depth,
                          struct error *error) {
    struct shape shape;
    if (!variable || depth > MAX_DEPTH || !find_shape(variable, &shape)) {
        return true;
    }
    if (variable->class_type == MAT_C_EMPTY && walk->Mat_GetVersion(walk->mat) == MAT_FT_MAT73) {
        try_as_doubles(walk, variable, shape);
    }
    bool is_struct = variable->class_type == MAT_C_STRUCT;
    if (!is_struct && variable->class_type != MAT_C_CELL) {
        bool has_samples = variable->class_type < COUNT(class_types) &&
                           class_types[variable->class_type].bytes && !variable->isLogical;
        return !has_samples || take_array(walk, variable, name, shape, error);
    }
    matvar_t **members = variable->data;
    size_t elements = shape.side[0] * shape.side[1];
    size_t fields = is_struct ? walk->Mat_VarGetNumberOfFields(variable) : 1;
    char *const *field_names = is_struct ? walk->Mat_VarGetStructFieldnames(variable) : NULL;
    for (size_t i = 0; members && i < elements * fields; i++) {
        char number[24] = "", member[TABLE_NAME_BYTES];
        if (elements > 1) {
            snprintf(number, sizeof number, "%zu", i / fields + 1);
        }
        table_name(member, name, number);
        table_name(member, member,
                   field_names && field_names[i % fields] ? field_names[i % fields] : "");
        if (!take_variable(walk, members[i], member, depth + 1, error)) {
            return false;
        }
    }
    return true;
}

/* Reading values loses the library's place in the file, so all variables are listed first. */
static size_t list_variables(const struct walk *walk, matvar_t **list) {
    size_t count = 0;
    while (count < MAX_VARIABLES && (list[count] = walk->Mat_VarReadNextInfo(walk->mat))) {
        count++;
    }
    return count;
}

bool mat_variables_copy(struct table *table, const struct mat_copy *copy, struct error *error) {
    static matvar_t *list[MAX_VARIABLES];
    struct walk walk = {.table = table, .scratch = copy->scratch, .values_left = copy->most_values};
    char path[32];
    snprintf(path, sizeof path, "/proc/self/fd/%d", copy->file);
    if (!load_library(&walk, error)) {
        return false;
    }
    walk.mat = walk.Mat_Open(path, MAT_ACC_RDONLY);
    size_t count = walk.mat ? list_variables(&walk, list) : 0;
    if (count == MAX_VARIABLES) {
        return fail(error, "it has more than the limit of %d variables", MAX_VARIABLES - 1);
    }
    if (count < copy->variables) {
        return fail(error,
                    "this MATLAB file is cut short or damaged, or libmatio cannot read its "
                    "variable %zu; try saving it with -v7",
                    count + 1);
    }
    for (matvar_t **next = list; next < list + count; next++) {
        /* The contents of objects are kept in a vector of bytes that has no name. */
        const char *name = (*next)->name;
        if (name && *name && !take_variable(&walk, *next, name, 0, error)) {
            return false;
        }
    }
    return true;
}
