#include "tests/firmware/fresh.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "sw/firmware/application/board.h"

static void cut_power(void) {
    _exit(POWER_WAS_CUT);
}

int fresh_setup(void **state) {
    (void)state;
    mock_init();
    flash_free(&mock.flash);
    mock.flash.memory =
        mmap(NULL, FLASH_BYTES, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    memset(mock.flash.memory, 0xFF, FLASH_BYTES);
    mock.on_power_cut = cut_power;
    return 0;
}

int fresh_run(int (*body)(void)) {
    pid_t child = fork();
    if (child == 0) {
        setenv("CMOCKA_TEST_ABORT", "1", 1);
        board_power_up();
        _exit(body());
    }
    int status = 0;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_true(WIFEXITED(status));
    return WEXITSTATUS(status);
}

struct refusal refused(const struct frame *reply) {
    struct refusal refusal;
    assert_int_equal(reply->type, REPLY_REFUSED);
    assert_true(frame_unpack(reply, &refusal, sizeof refusal));
    return refusal;
}
