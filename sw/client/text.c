#include "sw/client/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void text_append(char *text, size_t size, const char *separator, const char *format, ...) {
    size_t used = strlen(text);
    snprintf(text + used, size - used, "%s", used ? separator : "");
    used = strlen(text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text + used, size - used, format, arguments);
    va_end(arguments);
}
