/* A controller's BiSS-C or SSI master. It runs the board through each frame, on a clock of its own,
 * and reads data at the falling edges, with no allowance for delay. */
#ifndef TESTS_COSIM_MASTER_H
#define TESTS_COSIM_MASTER_H

#include "tests/cosim/rig.h"

struct master {
    struct rig *rig;
    double clock_hz;
    bool ssi, gray;
    unsigned bits, status_bits;
    double now; /* in ticks of the board */
};

struct reading {
    bool intact; /* the line was idle before, the framing and any CRC are right */
    bool error, warning;
    uint64_t word; /* decoded from Gray */
    unsigned crc;  /* as on the wire */
    double time;   /* of the latch edge, in the input's time */
};

/* A master that is set up as the board is. */
struct master master_for(struct rig *rig, double clock_hz);

/* Lets so many seconds pass, which need not be whole ticks. */
void master_wait(struct master *master, double seconds);

/* Gives so many clock pulses, at most 64, and returns the level after each, the first on top. */
uint64_t master_clock(struct master *master, unsigned pulses);

/* One frame, up to its last clock edge. */
struct reading master_read(struct master *master);

#endif
