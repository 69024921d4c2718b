/* The SPI-NAND driver's commands: each is one or a few transfers. Sections are those of ESMT's
 * F50L4G41XB datasheet. */
#ifndef DRIVERS_SPINAND_COMMANDS_H
#define DRIVERS_SPINAND_COMMANDS_H

#include <nandrig/internal/datasheet.h>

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

typedef struct nr_spi_link {
    nr_bus *bus;
    nr_datasheet sheet;
} nr_spi_link;

nr_status nr_spi_host_get(const nr_spi_link *link, uint8_t feature, uint8_t *value);
nr_status nr_spi_host_set(const nr_spi_link *link, uint8_t feature, uint8_t value);

/* Lets whatever is in progress end, then resets the chip. */
nr_status nr_spi_host_reset(const nr_spi_link *link);
nr_status nr_spi_host_read_id(const nr_spi_link *link, uint8_t *id, size_t count);

/* Array to cache. */
nr_status nr_spi_host_fetch(const nr_spi_link *link, uint32_t row, uint8_t *eccs);
nr_status nr_spi_host_read_cache(const nr_spi_link *link, uint32_t column, uint8_t *data,
                                 size_t count);

nr_status nr_spi_host_write_enable(const nr_spi_link *link);
/* The first load of a page clears the cache; a patch keeps it. */
nr_status nr_spi_host_load(const nr_spi_link *link, uint32_t column, const uint8_t *data,
                           size_t count);
nr_status nr_spi_host_patch(const nr_spi_link *link, uint32_t column, const uint8_t *data,
                            size_t count);

/* Both need WEL, wait for the end, and give NR_ERR_PROGRAM or NR_ERR_ERASE as the status says. */
nr_status nr_spi_host_execute(const nr_spi_link *link, uint32_t row);
nr_status nr_spi_host_erase(const nr_spi_link *link, uint32_t row);

#endif
