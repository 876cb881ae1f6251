/* Builds a string in a buffer of `size` bytes. What does not fit is cut off. */
#ifndef CLIENT_TEXT_H
#define CLIENT_TEXT_H

#include <stddef.h>

/* `separator` goes between what is there and what is added, unless the text is still empty. */
__attribute__((format(printf, 4, 5))) void
text_append(char *text, size_t size, const char *separator, const char *format, ...);

#endif
