/* Tracking happens in sampling.c's interrupt. This loop gets the cycles that are left. */
#include "sw/firmware/board.h"
#include "sw/firmware/requests.h"

int main(void) {
    board_power_up();
    for (;;) {
        board_poll();
        requests_poll();
    }
}
