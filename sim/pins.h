/* The pins of a simulated board, one bit each, and the devices that are wired to them. */
#ifndef SIM_PINS_H
#define SIM_PINS_H

#include <stdbool.h>
#include <stdint.h>

/* X(constant, port of the module `board`) */
#define INPUT_PINS(X)                                                                              \
    X(UART_RX, uart_rx)                                                                            \
    X(FLASH_MISO, flash_miso)                                                                      \
    X(BUTTON, button)                                                                              \
    X(MARK, mark)                                                                                  \
    X(TRIGGER, trigger)                                                                            \
    X(SERIAL_CLOCK, serial_clock)
#define OUTPUT_PINS(X)                                                                             \
    X(UART_TX, uart_tx)                                                                            \
    X(ADC_CS_N, adc_cs_n)                                                                          \
    X(ADC_SCLK, adc_sclk)                                                                          \
    X(ADC_SDI, adc_sdi)                                                                            \
    X(FLASH_CS_N, flash_cs_n)                                                                      \
    X(FLASH_SCK, flash_sck)                                                                        \
    X(FLASH_MOSI, flash_mosi)                                                                      \
    X(LED_ALIVE, led_alive)                                                                        \
    X(LED_SIGNAL, led_signal)                                                                      \
    X(LED_FAULT, led_fault)                                                                        \
    X(OUT_A, out_a)                                                                                \
    X(OUT_B, out_b)                                                                                \
    X(OUT_Z, out_z)                                                                                \
    X(FAULT, fault)                                                                                \
    X(SERIAL_DATA, serial_data)
/* The first two are the bits of the port adc_data. */
#define ALL_PINS(X) X(ADC_SIN, adc_sin) X(ADC_COS, adc_cos) INPUT_PINS(X) OUTPUT_PINS(X)

#define PIN_NUMBER(constant, port) PIN_NUMBER_##constant,
enum {
    ALL_PINS(PIN_NUMBER) PIN_COUNT
};
#define PIN_MASK(constant, port) PIN_##constant = 1 << PIN_NUMBER_##constant,
enum {
    ALL_PINS(PIN_MASK) PINS_ALL = (1 << PIN_COUNT) - 1
};

/* The pins just after a clock edge. An input driven now is seen by the next edge. */
struct wires {
    uint64_t tick; /* clock edges since power-up */
    uint32_t clock_hz;
    uint32_t levels;
    char failure[200]; /* the first broken rule, which ends the run; empty while all is well */
};

#define NEVER UINT64_MAX

/* A model embeds this as its first member. It costs time only when `step` is called, which is when
 * a pin in `watch` has changed or the tick `wake` has come. `wake` is NEVER on entry if it has. */
struct device {
    void (*step)(struct device *device, struct wires *wires, uint32_t changed);
    uint32_t watch;
    uint64_t wake;
    uint32_t seen;       /* the board's */
    struct device *next; /* the board's */
};

static inline bool wires_high(const struct wires *wires, uint32_t pin) {
    return (wires->levels & pin) != 0;
}

static inline void wires_drive(struct wires *wires, uint32_t pin, bool high) {
    wires->levels = high ? wires->levels | pin : wires->levels & ~pin;
}

static inline double wires_seconds_since(const struct wires *wires, uint64_t tick) {
    return (double)(int64_t)(wires->tick - tick) / wires->clock_hz;
}

/* The fewest whole ticks that last `seconds`. */
uint64_t wires_ticks(const struct wires *wires, double seconds);

__attribute__((format(printf, 2, 3))) void wires_fail(struct wires *wires, const char *format, ...);

#endif
