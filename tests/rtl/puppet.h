/* The state of tests/rtl/VexRiscv.v, which stands in for the core so that a test can work the bus.
 */
#ifndef TESTS_RTL_PUPPET_H
#define TESTS_RTL_PUPPET_H

#include <stdbool.h>
#include <stdint.h>

struct puppet {
    bool pending; /* set to start an access; cleared when it is answered */
    bool write;
    uint32_t address; /* in bytes */
    uint32_t data;    /* either way */
    bool interrupt, reset;
};

#endif
