#ifndef HOST_HOST_CLOCK_H
#define HOST_HOST_CLOCK_H

/* Seconds on this computer's clock, which never goes back. */
double host_clock(void);

#endif
