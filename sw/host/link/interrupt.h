/* Lets a command that runs until it is told to stop end in good order. */
#ifndef HOST_LINK_INTERRUPT_H
#define HOST_LINK_INTERRUPT_H

#include <stdbool.h>

/* From now on Ctrl-C, SIGTERM and SIGHUP only cut waits short, and a closed pipe is an error of
 * the write. */
void interrupt_catch(void);

bool interrupted(void);

#endif
