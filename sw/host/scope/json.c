#include "sw/host/scope/json.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

void json_add_numbers(cJSON *object, const char *name, const double *values, size_t count,
                      int digits) {
    char *text = NULL;
    size_t length;
    FILE *stream = open_memstream(&text, &length);
    if (!stream) {
        return;
    }
    fputc('[', stream);
    for (size_t i = 0; i < count; i++) {
        fputs(i ? "," : "", stream);
        if (isfinite(values[i])) {
            fprintf(stream, "%.*g", digits, values[i]);
        } else {
            fputs("null", stream);
        }
    }
    fputc(']', stream);
    if (fclose(stream) == 0) {
        cJSON_AddRawToObject(object, name, text);
    }
    free(text);
}

cJSON *json_append_object(cJSON *array) {
    cJSON *object = array ? cJSON_CreateObject() : NULL;
    cJSON_AddItemToArray(array, object);
    return object;
}

char *json_finish(cJSON *object) {
    char *text = cJSON_PrintUnformatted(object);
    cJSON_Delete(object);
    return text;
}
