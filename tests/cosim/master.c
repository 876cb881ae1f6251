#include "tests/cosim/master.h"

#include <math.h>

enum {
    CRC_BITS = 6,
    CRC_POLYNOMIAL = 0x43,
    LONGEST_ACKNOWLEDGE = 8
};

struct master master_for(struct rig *rig, double clock_hz) {
    const int64_t *value = rig->settings.value;
    bool ssi = value[SETTING_SERIAL] == 2;
    return (struct master){.rig = rig,
                           .clock_hz = clock_hz,
                           .ssi = ssi,
                           .gray = ssi && value[SETTING_SSI_CODE],
                           .bits = (unsigned)value[SETTING_SERIAL_BITS],
                           .status_bits = ssi ? (unsigned)value[SETTING_SSI_STATUS] : 2};
}

void master_wait(struct master *master, double seconds) {
    struct board *board = &master->rig->bench.board;
    master->now = fmax(master->now, (double)board->wires.tick) + seconds * board->wires.clock_hz;
    assert_done(master->rig, board_run(board, (uint64_t)master->now, &master->rig->error));
}

static bool data_is_high(const struct master *master) {
    return wires_high(&master->rig->bench.board.wires, PIN_SERIAL_DATA);
}

uint64_t master_clock(struct master *master, unsigned pulses) {
    uint64_t levels = 0;
    for (unsigned half = 0; half < 2 * pulses; half++) {
        wires_drive(&master->rig->bench.board.wires, PIN_SERIAL_CLOCK, half % 2);
        master_wait(master, 0.5 / master->clock_hz);
        levels = half % 2 ? levels << 1 | data_is_high(master) : levels;
    }
    return levels;
}

/* The remainder of a long division, which shares nothing with the gateware's shift register. */
static unsigned crc_of(uint64_t message) {
    message <<= CRC_BITS;
    for (int bit = 63; bit >= CRC_BITS; bit--) {
        message ^= message >> bit ? (uint64_t)CRC_POLYNOMIAL << (bit - CRC_BITS) : 0;
    }
    return (unsigned)message;
}

/* The line stays high for a pulse, and then shows the acknowledge, start and control bits. */
static bool biss_header(struct master *master) {
    bool acknowledged = master_clock(master, 2) == 2;
    for (int pulse = 0; pulse < LONGEST_ACKNOWLEDGE; pulse++) {
        if (master_clock(master, 1)) {
            return master_clock(master, 1) == 0 && acknowledged;
        }
    }
    return false;
}

struct reading master_read(struct master *master) {
    const struct bench *bench = &master->rig->bench;
    master_wait(master, 0);
    struct reading reading = {.intact = data_is_high(master)};
    reading.time = (master->now - (double)bench->front_end.origin) / bench->board.wires.clock_hz;
    if (!master->ssi) {
        reading.time += 0.5 / master->clock_hz;
        reading.intact &= biss_header(master);
    }
    reading.word = master_clock(master, master->bits);
    uint64_t status = master_clock(master, master->status_bits) << (2 - master->status_bits);
    if (!master->ssi) {
        reading.crc = (unsigned)master_clock(master, CRC_BITS);
        reading.intact &= (reading.crc ^ crc_of(reading.word << 2 | status)) == (1 << CRC_BITS) - 1;
        status = ~status;
    }
    reading.intact &= master_clock(master, 1) == 0;
    reading.error = status & 2;
    reading.warning = status & 1;
    for (unsigned reach = 1; master->gray && reach < 64; reach *= 2) {
        reading.word ^= reading.word >> reach;
    }
    return reading;
}
