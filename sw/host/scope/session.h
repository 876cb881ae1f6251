/* The board's side of the scope: keeps the desk's news up to date, and carries out its orders. */
#ifndef HOST_SCOPE_SESSION_H
#define HOST_SCOPE_SESSION_H

#include "sw/host/link/live.h"
#include "sw/host/scope/desk.h"

/* Streams from a board until Ctrl-C, which gives true, or until the board is unplugged, falls
 * silent or restarts. Leaves no job running. */
bool session_run(struct live *live, struct desk *desk, struct error *error);

/* Shows why there is no board. An order that still waits fails with that. */
void session_report_trouble(struct desk *desk, const struct error *trouble);

#endif
