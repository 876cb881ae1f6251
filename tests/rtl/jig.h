/* A board whose core is a puppet, with an ADC model whose codes are a hash of the tick. */
#ifndef TESTS_RTL_JIG_H
#define TESTS_RTL_JIG_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include "registers.h"
#include "sim/board.h"
#include "sim/devices/adc.h"
#include "sim/devices/uart.h"
#include "sw/lib/subnyq.h"
#include "tests/rtl/puppet.h"

/* Last, since its macro `fail` hides the host's function. */
#include <cmocka.h>

struct jig {
    struct analog input;
    struct board board;
    struct puppet *puppet;
    struct front_end front_end;
    struct adc *adc;
    struct uart uart;
    uint32_t frame_ticks;
};

/* Runs the tests on the library named by the first argument, with the ADC named by the second.
 * Each test's state is a new `struct jig`, just powered up. */
int jig_main(int argc, char **argv, struct CMUnitTest *tests, size_t count);

uint64_t jig_tick(const struct jig *jig);
void jig_wait(struct jig *jig, uint64_t ticks);
void jig_wait_for_adc(struct jig *jig); /* also sets `frame_ticks` */

uint32_t jig_load(struct jig *jig, uint32_t address);
void jig_store(struct jig *jig, uint32_t address, uint32_t data);
uint32_t jig_read(struct jig *jig, unsigned number);
void jig_write(struct jig *jig, unsigned number, uint32_t data);
bool jig_status(struct jig *jig, unsigned bit);

/* Stops, and starts again with this period and bank. Returns at the instant of sample 0. */
void jig_start(struct jig *jig, uint32_t period_ticks, unsigned bank);

/* Waits for a main sample, and reads it from the FIFO. */
struct subnyq_sample jig_sample(struct jig *jig, uint32_t number);

/* What a conversion so many ticks after sample 0 gives. */
struct codes jig_codes(struct jig *jig, uint64_t ticks);

#endif
