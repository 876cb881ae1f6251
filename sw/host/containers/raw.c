#include "sw/host/containers/raw.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "sw/host/cli/quantity.h"
#include "sw/host/containers/scratch.h"
#include "sw/host/count.h"

/* NumPy's long names, and those of SoX and FFmpeg. Both count bits. */
static const struct {
    const char *stem;
    char kind;
} stems[] = {{"int", 'i'}, {"uint", 'u'}, {"float", 'f'}, {"s", 'i'}, {"u", 'u'}, {"f", 'f'}};

static bool parse_type(const char *text, struct sample_type *type) {
    for (size_t i = 0; i < COUNT(stems); i++) {
        size_t length = strlen(stems[i].stem);
        if (strncasecmp(text, stems[i].stem, length) == 0 && isdigit((unsigned char)text[length])) {
            char *order;
            unsigned long bits = strtoul(text + length, &order, 10);
            *type = (struct sample_type){stems[i].kind, (uint8_t)(bits / 8),
                                         strcasecmp(order, "be") == 0};
            return bits == 8UL * type->bytes && sample_type_is_known(*type) &&
                   (!*order || type->is_big_endian || strcasecmp(order, "le") == 0);
        }
    }
    return false;
}

static bool parse_key(const char *text, struct raw_format *format, struct error *error) {
    bool is_skip = strncmp(text, "skip=", 5) == 0;
    int64_t value;
    if (!is_skip && strncmp(text, "channels=", 9) != 0) {
        return fail_usage(error, "'%s' is neither channels=N nor skip=BYTES", text);
    }
    if (!integer_parse(strchr(text, '=') + 1, !is_skip, is_skip ? INT64_MAX : TABLE_MAX_COLUMNS,
                       &value, error)) {
        return false;
    }
    *(is_skip ? &format->skipped_bytes : &format->channels) = (uint64_t)value;
    return true;
}

bool raw_format_parse(const char *text, struct raw_format *format, struct error *error) {
    char copy[128], *rest = copy;
    if (snprintf(copy, sizeof copy, "%s", text) >= (int)sizeof copy ||
        !parse_type(strsep(&rest, ","), &format->type)) {
        return fail_usage(error,
                          "'%s' is no sample type: give int or uint with 8, 16, 24, 32 or 64 bits, "
                          "or float with 16, 32 or 64, as int16; add be for big-endian",
                          copy);
    }
    while (rest) {
        if (!parse_key(strsep(&rest, ","), format, error)) {
            return false;
        }
    }
    return true;
}

void raw_describe(struct table *table, int file, const char *path,
                  const struct raw_format *format) {
    struct sample_type type = format->type;
    uint64_t size = (uint64_t)file_size(file), stride = format->channels * type.bytes;
    size -= size < format->skipped_bytes ? size : format->skipped_bytes;
    if (size % stride) {
        warn_user("%s ends %" PRIu64 " bytes into a sample: it is cut short, or its format is not "
                  "the one stated",
                  path, size % stride);
    }
    snprintf(table->format, sizeof table->format, "raw %s%d, %s-endian",
             type.kind == 'f'   ? "float"
             : type.kind == 'u' ? "uint"
                                : "int",
             8 * type.bytes, type.is_big_endian ? "big" : "little");
    for (uint64_t i = 0; i < format->channels; i++) {
        table->column[table->column_count++] = (struct column){
            "", type, size / stride, format->skipped_bytes + i * type.bytes, stride};
    }
}
