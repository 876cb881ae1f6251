/* The firmware's state is static, so each power-up is a child process. */
#ifndef TESTS_FIRMWARE_FRESH_H
#define TESTS_FIRMWARE_FRESH_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "tests/firmware/mock.h"

enum {
    POWER_WAS_CUT = 77
};

/* Sets the mock up, with a blank flash that outlasts power-ups. */
int fresh_setup(void **state);

/* Powers the board up and calls `body`. Returns what that returned, or POWER_WAS_CUT. */
int fresh_run(int (*body)(void));

/* Asserts that the reply is a refusal, and returns that. */
struct refusal refused(const struct frame *reply);

/* A test whose body runs on a board of its own. */
#define BOARD_TEST(name)                                                                           \
    static void name##_body(void);                                                                 \
    static int name##_child(void) {                                                                \
        name##_body();                                                                             \
        return 0;                                                                                  \
    }                                                                                              \
    static void name(void **state) {                                                               \
        (void)state;                                                                               \
        assert_int_equal(fresh_run(name##_child), 0);                                              \
    }                                                                                              \
    static void name##_body(void)

#endif
