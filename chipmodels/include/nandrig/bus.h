/* The bus seam: all that a driver sees of a chip.
 *
 * Each call takes its time on a virtual clock; nothing sleeps. Breaking a datasheet rule is no
 * error here: the chip goes on as silicon would, and the violation is recorded (chip.h).
 * Any call that returns a status may give:
 *   NR_ERR_POWER        the chip had no power, or lost it. Input is lost, and output is all ones
 *   NR_ERR_IO           the host's controller failed the transfer, with the same effect. Only
 *                       `nandrig qualify` brings that about
 *   NR_ERR_UNSUPPORTED  the part has no such cycle or pin
 *   NR_ERR_ARGUMENT     a null pointer
 *   NR_ERR_MEMORY       the model could not store an effect; the chip then fails every call so,
 *                       until a snapshot is restored
 */
#ifndef NANDRIG_BUS_H
#define NANDRIG_BUS_H

#include <nandrig/status.h>

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Owned by its chip: see nr_chip_bus(). */
typedef struct nr_bus nr_bus;

/* One CS# low. The chip receives `header`, then `out`, as one stream of bytes, so the split
 * between the two is the caller's convenience. The host then clocks `in_bytes` more into `in`;
 * High-Z reads as FFh. */
typedef struct nr_spi_transfer {
    size_t size; /* sizeof(nr_spi_transfer) */
    const uint8_t *header;
    size_t header_bytes;
    const uint8_t *out;
    size_t out_bytes;
    uint8_t *in;
    size_t in_bytes;
    uint32_t opcode_lanes; /* each 1, 2 or 4; 0 for what the opcode needs */
    uint32_t address_lanes;
    uint32_t data_lanes;
} nr_spi_transfer;

nr_status nr_bus_spi(nr_bus *bus, const nr_spi_transfer *transfer);

/* Raw NAND. Chip enable 0 is asserted at first; NR_ERR_RANGE for one that the part lacks. */
#define NR_SELECT_NONE UINT32_MAX
nr_status nr_bus_select(nr_bus *bus, uint32_t chip_enable);
nr_status nr_bus_command(nr_bus *bus, uint8_t command);
nr_status nr_bus_address(nr_bus *bus, const uint8_t *cycles, size_t count);
nr_status nr_bus_data_in(nr_bus *bus, const uint8_t *data, size_t count); /* to the chip */
nr_status nr_bus_data_out(nr_bus *bus, uint8_t *data, size_t count);      /* from the chip */
/* Whether the host drives the ONFI synchronous interface. It starts asynchronous. */
nr_status nr_bus_set_synchronous(nr_bus *bus, bool synchronous);

/* OneNAND, by word address. Runs of words are bytes here, low byte first. The _words calls make an
 * asynchronous access to each address in turn; a burst is one synchronous access. */
nr_status nr_bus_read16(nr_bus *bus, uint16_t address, uint16_t *value);
nr_status nr_bus_write16(nr_bus *bus, uint16_t address, uint16_t value);
nr_status nr_bus_read_words(nr_bus *bus, uint16_t address, uint8_t *data, size_t words);
nr_status nr_bus_write_words(nr_bus *bus, uint16_t address, const uint8_t *data, size_t words);
nr_status nr_bus_burst_read(nr_bus *bus, uint16_t address, uint8_t *data, size_t words);
nr_status nr_bus_burst_write(nr_bus *bus, uint16_t address, const uint8_t *data, size_t words);

/* Levels are electrical: true is high. The host drives WP# and RP#, and both start high. */
typedef enum nr_pin {
    NR_PIN_WP,
    NR_PIN_RP,
    NR_PIN_RB, /* of the selected chip enable */
    NR_PIN_INT,
    NR_PIN_RDY
} nr_pin;

nr_status nr_bus_set_pin(nr_bus *bus, nr_pin pin, bool level);
nr_status nr_bus_get_pin(nr_bus *bus, nr_pin pin, bool *level);

/* The host's SCK, cycle rate or CLK. 0, as at first, is the fastest that each operation allows. */
nr_status nr_bus_set_clock(nr_bus *bus, uint32_t hertz);

/* Lets time pass. NR_ERR_RANGE if the clock would pass 2^63 ns. */
nr_status nr_bus_delay(nr_bus *bus, uint64_t nanoseconds);

/* Lets time pass until the ready signal (R/B#, OIP, INT), and no longer. After `limit_ns` it gives
 * NR_ERR_TIMEOUT; with NR_NO_LIMIT, as soon as nothing is left that could make the chip ready. */
#define NR_NO_LIMIT UINT64_MAX
nr_status nr_bus_wait_ready(nr_bus *bus, uint64_t limit_ns);

/* Call it where a driver polls for ready, to spare the rest of the loop. While nandrig tests a
 * store it waits for ready, if that will ever come. Anywhere else it does nothing, so that the loop
 * and its timeout are still put to the test by `nandrig qualify`. */
nr_status nr_bus_skip_polls(nr_bus *bus);

/* The clock, in nanoseconds. 0 for a null bus. */
uint64_t nr_bus_now(const nr_bus *bus);

#ifdef __cplusplus
}
#endif

#endif
