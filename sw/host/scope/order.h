/* What a button of the page asks for, as a command line of `subnyq`. The page chooses among a few
 * actions and gives their values. It names no option and no file. */
#ifndef HOST_SCOPE_ORDER_H
#define HOST_SCOPE_ORDER_H

#include <limits.h>
#include <stddef.h>

#include "sw/client/error.h"

enum {
    ORDER_MOST_VALUES = 64,
    ORDER_TEXT_BYTES = 8192,
};

struct order {
    const char *command;
    char file[64]; /* that it writes, within the scope's folder; or empty */
    char path[PATH_MAX + 64];
    size_t length;
    char words[ORDER_TEXT_BYTES]; /* the command's arguments, each ending with a zero */
};

/* From JSON such as {"action": "zero", "values": ["5mm"]}. The command judges the values. */
bool order_parse(struct order *order, const char *json, size_t length, const char *folder,
                 struct error *error);

/* Steps through the words, starting from NULL. Returns NULL after the last. */
const char *order_next_word(const struct order *order, const char *word);

#endif
