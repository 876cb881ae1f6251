/* Between the mock's registers and its host. */
#ifndef TESTS_FIRMWARE_MOCK_UART_H
#define TESTS_FIRMWARE_MOCK_UART_H

#include <stdbool.h>
#include <stdint.h>

bool mock_uart_has_byte(void);
uint8_t mock_uart_take(void);
void mock_uart_put(uint8_t byte);
double mock_seconds(void);

#endif
