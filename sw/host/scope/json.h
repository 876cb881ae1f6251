/* Short ways to build the page's JSON. Each takes NULL for an object, and then does nothing. */
#ifndef HOST_SCOPE_JSON_H
#define HOST_SCOPE_JSON_H

#include <cjson/cJSON.h>

/* To so many significant digits, which is far quicker than cJSON's own way. NAN becomes null. */
void json_add_numbers(cJSON *object, const char *name, const double *values, size_t count,
                      int digits);

/* Appends a new object to an array, and gives it. */
cJSON *json_append_object(cJSON *array);

/* Deletes the object. The text is for free(), and NULL when out of memory. */
char *json_finish(cJSON *object);

#endif
