/* The news in words and numbers, as JSON for the page. Each text is for free(), and NULL when out
 * of memory. For one thread at a time. */
#ifndef HOST_SCOPE_REPORT_H
#define HOST_SCOPE_REPORT_H

#include "sw/host/scope/desk.h"

/* `span` chooses among the view's histories. */
char *report_state(struct news *news, unsigned span);

char *report_settings(const struct view *view);

#endif
