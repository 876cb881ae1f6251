/* The USB bridge's end of the UART: 8N1 at exactly UART_BAUD, whatever the board's clock. */
#ifndef SIM_DEVICES_UART_H
#define SIM_DEVICES_UART_H

#include <stddef.h>

#include "sim/pins.h"

#define UART_QUEUE_BYTES 65536

struct byte_queue {
    size_t head, tail; /* running counts of bytes in and out */
    uint8_t bytes[UART_QUEUE_BYTES];
};

struct uart_line {
    struct device device;
    uint64_t start; /* tick of the start bit's edge */
    unsigned bit;   /* next of the ten; 0 while idle */
    unsigned word;
    struct byte_queue queue;
};

/* Attach both lines. Like a real bridge, it drops bytes that have no stop bit or find no room. */
struct uart {
    struct uart_line to_board, from_board;
};

void uart_init(struct uart *uart);

/* Both return the number of bytes moved. */
size_t uart_write(struct uart *uart, const uint8_t *bytes, size_t count);
size_t uart_read(struct uart *uart, uint8_t *bytes, size_t capacity);

#endif
