#include <assert.h>
#include <hardware.h>
#include <math.h>
#include <string.h>

#include "sw/firmware/realtime/sampling.h"
#include "sw/lib/protocol/crc32.h"
#include "sw/lib/signal/phase.h"
#include "tests/firmware/mock.h"
#include "tests/firmware/mock_uart.h"

enum {
    TICKS_PER_READ = 40,
    FRAME_TICKS = 34,
    REGISTERS = 64,
    AMPLITUDE = 20000
};

struct mock mock;

static struct wires wires = {.clock_hz = MOCK_CLOCK_HZ, .levels = PIN_FLASH_CS_N};
static uint32_t written[REGISTERS];
static struct subnyq_sample ring[2 * FIFO_DEPTH]; /* it repeats, as on the bus */
static uint32_t head, flash_byte, crc;
static bool overflowed, interrupts_on = true;
static uint64_t sample_due, fed_at;
static double position, position_time;

void mock_init(void) {
    bool allocated = flash_init(&mock.flash);
    assert(allocated);
    mock.flash.asleep = false;
    mock.flash.erase_s = 1e-3;
    mock.flash.program_s = 1e-4;
}

static bool running(void) {
    return written[REG_CONTROL] & 1u << CONTROL_RUN_BIT;
}

static uint32_t waiting(void) {
    return (head - written[REG_FIFO_TAIL]) & UINT16_MAX;
}

static struct subnyq_sample convert(uint64_t tick) {
    double time = (double)tick / MOCK_CLOCK_HZ;
    position += mock.speed * (time - position_time);
    position_time = time;
    const uint32_t *words =
        written + REG_BANKS + (written[REG_CONTROL] & 1u << CONTROL_BANK_BIT ? BANK_WORDS : 0);
    struct phase_bank bank = {(int16_t)words[BANK_GAIN],         (int16_t)words[BANK_CROSS],
                              (int16_t)words[BANK_SIN_BIAS],     (int16_t)words[BANK_COS_BIAS],
                              (uint16_t)words[BANK_FAINT_BELOW], (uint16_t)words[BANK_LOUD_ABOVE],
                              (uint16_t)words[BANK_CLIPPED_FROM]};
    return phase_measure(&bank, (int16_t)(AMPLITUDE * sin(2 * M_PI * position)),
                         (int16_t)(AMPLITUDE * cos(2 * M_PI * position)));
}

static void take_sample(void) {
    uint32_t period = written[REG_LAST_TICK] + 1;
    uint32_t every = written[REG_WITNESS_EVERY];
    assert(period >= FRAME_TICKS);
    uint32_t marks = 0;
    uint16_t witness = 0;
    if (every && head && (head - 1) % every == 0) {
        uint32_t slot = (head - 1) / every % SUBNYQ_WITNESS_SLOTS;
        uint32_t ticks = written[REG_WITNESS_TICKS + slot];
        assert(ticks >= FRAME_TICKS && ticks + FRAME_TICKS <= period);
        witness = (uint16_t)convert(sample_due - period + ticks).word;
        marks = SUBNYQ_SAMPLE_WITNESS | slot << SUBNYQ_SAMPLE_SLOT_SHIFT;
    }
    struct subnyq_sample sample = convert(sample_due);
    sample.word |= marks;
    sample.witness = witness;
    if (waiting() < FIFO_DEPTH) {
        ring[head % FIFO_DEPTH] = ring[FIFO_DEPTH + head % FIFO_DEPTH] = sample;
    } else {
        overflowed = true;
    }
    head++;
    sample_due += period;
}

static void pass(uint64_t ticks) {
    wires.tick += ticks;
    assert(wires.tick - fed_at < 1u << WATCHDOG_LOG2_TICKS);
    while (running() && sample_due <= wires.tick) {
        take_sample();
    }
    if (interrupts_on && (overflowed || waiting() > written[REG_FIFO_THRESHOLD])) {
        interrupts_on = false;
        sampling_interrupt();
        interrupts_on = true;
    }
}

double mock_seconds(void) {
    return (double)wires.tick / MOCK_CLOCK_HZ;
}

void mock_stall(double seconds) {
    uint32_t held = interrupts_hold();
    pass(wires_ticks(&wires, seconds));
    interrupts_restore(held);
}

static void drive_flash(uint32_t pin, bool high) {
    if (wires_high(&wires, pin) != high) {
        wires_drive(&wires, pin, high);
        mock.flash.device.step(&mock.flash.device, &wires, pin);
    }
    if (strcmp(wires.failure, "power cut") == 0) {
        mock.on_power_cut();
    }
    assert(wires.failure[0] == '\0');
}

static void transfer(uint32_t byte) {
    flash_byte = 0;
    for (uint32_t bit = 0x80; bit; bit >>= 1) {
        wires_drive(&wires, PIN_FLASH_MOSI, byte & bit);
        flash_byte |= wires_high(&wires, PIN_FLASH_MISO) ? bit : 0;
        drive_flash(PIN_FLASH_SCK, true);
        drive_flash(PIN_FLASH_SCK, false);
    }
}

static uint32_t status(void) {
    return 1u << (mock.adc_broken ? STATUS_ADC_FAULT_BIT : STATUS_ADC_READY_BIT) |
           (uint32_t)mock.restarted << STATUS_RESTARTED_BIT |
           (uint32_t)!mock.uart_stalled << STATUS_TX_ROOM_BIT |
           (uint32_t)mock_uart_has_byte() << STATUS_RX_READY_BIT;
}

uint32_t reg_read(unsigned number) {
    pass(interrupts_on ? TICKS_PER_READ : 1);
    switch (number) {
    case REG_BUILD:
        return MOCK_CLOCK_HZ / 1000000 << BUILD_CLOCK_MHZ_LSB |
               FRAME_TICKS << BUILD_FRAME_TICKS_LSB | 12 << BUILD_ADC_BITS_LSB |
               1 << BUILD_HAS_ABZ_BIT | 1 << BUILD_HAS_SERIAL_BIT;
    case REG_STATUS:
        return status();
    case REG_FIFO_HEAD:
        return (head & UINT16_MAX) | (uint32_t)overflowed << FIFO_OVERFLOW_BIT;
    case REG_UART_RX:
        return mock_uart_take();
    case REG_FLASH_RX:
        return flash_byte;
    case REG_WATCHDOG_TICKS:
        return (uint32_t)(wires.tick - fed_at);
    default:
        return 0;
    }
}

void reg_write(unsigned number, uint32_t value) {
    assert(number < REGISTERS);
    if (number == REG_CONTROL && !running()) {
        sample_due = wires.tick + 1;
    }
    written[number] = value;
    if (!running()) {
        head = written[REG_FIFO_TAIL] = 0;
        overflowed = false;
    }
    switch (number) {
    case REG_INDICATORS:
        mock.indicators = value;
        break;
    case REG_FIFO_TAIL:
        overflowed = overflowed && !(value & 1u << FIFO_OVERFLOW_BIT);
        break;
    case REG_UART_TX:
        mock_uart_put((uint8_t)value);
        crc = ~(~crc >> 8 ^ crc32_of_byte((~crc ^ value) & 0xFF));
        break;
    case REG_UART_CRC:
        mock_uart_put((uint8_t)crc);
        crc >>= 8;
        break;
    case REG_FLASH_TX:
        transfer(value);
        break;
    case REG_FLASH_SELECT:
        drive_flash(PIN_FLASH_CS_N, !value);
        break;
    case REG_WATCHDOG:
        fed_at = wires.tick;
        break;
    default:
        break;
    }
}

const struct subnyq_sample *fifo_ring(void) {
    return ring;
}

uint32_t interrupts_hold(void) {
    uint32_t held = interrupts_on;
    interrupts_on = false;
    return held;
}

void interrupts_restore(uint32_t held) {
    interrupts_on = interrupts_on || held;
}

uint32_t stack_high_water(void) {
    return 0;
}
