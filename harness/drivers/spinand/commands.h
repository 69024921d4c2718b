/* The SPI-NAND driver's commands: each is one or a few transfers. Sections are those of ESMT's
 * F50L4G41XB datasheet. */
#ifndef DRIVERS_SPINAND_COMMANDS_H
#define DRIVERS_SPINAND_COMMANDS_H

#include <nandrig/bus.h>

enum {
    SPI_BLOCK_LOCK = 0xA0,
    SPI_CONFIGURATION = 0xB0,
    SPI_STATUS = 0xC0
};

enum {
    SPI_ECC_EN = 0x10,
    SPI_CFG_OTP = 0x40,
    SPI_DRIVE_STRENGTH = 0x0C
};

typedef enum nr_spi_eccs {
    SPI_ECCS_CLEAN = 0,
    SPI_ECCS_1_TO_3 = 1,
    SPI_ECCS_LOST = 2,
    SPI_ECCS_4_TO_6 = 3,
    SPI_ECCS_7_TO_8 = 5
} nr_spi_eccs;

nr_status nr_spi_host_get(nr_bus *bus, uint8_t feature, uint8_t *value);
nr_status nr_spi_host_set(nr_bus *bus, uint8_t feature, uint8_t value);

/* Lets whatever is in progress end, then resets the chip. */
nr_status nr_spi_host_reset(nr_bus *bus);
nr_status nr_spi_host_read_id(nr_bus *bus, uint8_t *id, size_t count);

/* Array to cache. */
nr_status nr_spi_host_fetch(nr_bus *bus, uint32_t row, nr_spi_eccs *eccs);
nr_status nr_spi_host_read_cache(nr_bus *bus, uint32_t column, uint8_t *data, size_t count);

nr_status nr_spi_host_write_enable(nr_bus *bus);
/* The first load of a page clears the cache; a patch keeps it. */
nr_status nr_spi_host_load(nr_bus *bus, uint32_t column, const uint8_t *data, size_t count);
nr_status nr_spi_host_patch(nr_bus *bus, uint32_t column, const uint8_t *data, size_t count);

/* Both need WEL, wait for the end, and give NR_ERR_PROGRAM or NR_ERR_ERASE as the status says. */
nr_status nr_spi_host_execute(nr_bus *bus, uint32_t row);
nr_status nr_spi_host_erase(nr_bus *bus, uint32_t row);

#endif
