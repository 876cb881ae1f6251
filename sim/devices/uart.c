#include "sim/devices/uart.h"

#include "registers.h"

enum {
    FRAME_BITS = 10,
    STOP_BIT = 1 << (FRAME_BITS - 1),
};

static bool queue_put(struct byte_queue *queue, uint8_t byte) {
    if (queue->head - queue->tail == UART_QUEUE_BYTES) {
        return false;
    }
    queue->bytes[queue->head++ % UART_QUEUE_BYTES] = byte;
    return true;
}

static bool queue_take(struct byte_queue *queue, uint8_t *byte) {
    if (queue->head == queue->tail) {
        return false;
    }
    *byte = queue->bytes[queue->tail++ % UART_QUEUE_BYTES];
    return true;
}

static uint64_t tick_of(const struct uart_line *line, const struct wires *wires,
                        unsigned half_bits) {
    return line->start + (uint64_t)half_bits * wires->clock_hz / (UINT64_C(2) * UART_BAUD);
}

static void transmit(struct device *device, struct wires *wires, uint32_t changed) {
    (void)changed;
    struct uart_line *line = (struct uart_line *)device;
    if (line->bit % FRAME_BITS == 0) {
        uint8_t byte;
        line->bit = 0;
        if (!queue_take(&line->queue, &byte)) {
            return;
        }
        line->word = (unsigned)byte << 1 | STOP_BIT;
        line->start = wires->tick;
    }
    wires_drive(wires, PIN_UART_RX, line->word >> line->bit++ & 1);
    device->wake = tick_of(line, wires, 2 * line->bit);
}

/* Wakes only on edges and in the stop bit, and fills in the bits whose middles have passed. */
static void receive(struct device *device, struct wires *wires, uint32_t changed) {
    struct uart_line *line = (struct uart_line *)device;
    bool high = wires_high(wires, PIN_UART_TX);
    bool was_high = changed ? !high : high;
    while (line->bit && tick_of(line, wires, 2 * line->bit + 1) <= wires->tick) {
        line->word |= (unsigned)was_high << line->bit;
        line->bit = (line->bit + 1) % FRAME_BITS;
        if (line->bit == 0 && was_high) {
            queue_put(&line->queue, (uint8_t)(line->word >> 1));
        }
    }
    if (line->bit == 0 && changed && !high) {
        line->start = wires->tick;
        line->bit = 1;
        line->word = 0;
        device->wake = tick_of(line, wires, 2 * FRAME_BITS - 1);
    }
}

void uart_init(struct uart *uart) {
    *uart = (struct uart){
        .to_board.device = {.step = transmit, .wake = NEVER},
        .from_board.device = {.step = receive, .watch = PIN_UART_TX, .wake = NEVER},
    };
}

size_t uart_write(struct uart *uart, const uint8_t *bytes, size_t count) {
    size_t done = 0;
    while (done < count && queue_put(&uart->to_board.queue, bytes[done])) {
        done++;
    }
    if (uart->to_board.bit == 0) {
        uart->to_board.device.wake = 0;
    }
    return done;
}

size_t uart_read(struct uart *uart, uint8_t *bytes, size_t capacity) {
    size_t done = 0;
    while (done < capacity && queue_take(&uart->from_board.queue, &bytes[done])) {
        done++;
    }
    return done;
}
