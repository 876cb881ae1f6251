/* Tracking happens in realtime/sampling.c's interrupt. This loop gets the cycles that are left. */
#include "sw/firmware/application/board.h"
#include "sw/firmware/application/requests.h"

int main(void) {
    board_power_up();
    for (;;) {
        board_poll();
        requests_poll();
    }
}
