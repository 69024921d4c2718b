/* What the driver needs from a board. Firmware has these already; adapter.c has them for nandrig.
 */
#ifndef BOARD_H
#define BOARD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* One CS# low: sends `header`, then sends `count` bytes from `out` or receives them into `in`,
 * whichever is not NULL. False if the controller failed. */
bool board_spi_transfer(const uint8_t *header, size_t header_bytes, const uint8_t *out, uint8_t *in,
                        size_t count);

void board_delay_us(uint32_t microseconds);

#endif
