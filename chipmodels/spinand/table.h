/* What sets one SPI-NAND part apart from another. */
#ifndef SPINAND_TABLE_H
#define SPINAND_TABLE_H

#include "core/model.h"
#include "core/part.h"

#include <nandrig/internal/datasheet.h>

enum {
    NR_SPI_MAX_ID_BYTES = 8,
    NR_SPI_MAX_PLANES = 2,
    NR_SPI_MAX_ECC_BITS = 24,
    NR_SPI_MAX_ECC_AREA = 256, /* the ECC bytes of all sectors */
    NR_SPI_MAX_CODEWORD = 1280 /* a sector's main, metadata and ECC bytes */
};

typedef enum nr_spi_speed {
    NR_SPI_FULL_SPEED,
    NR_SPI_DUAL_READ,
    NR_SPI_QUAD_READ,
    NR_SPI_SPEEDS
} nr_spi_speed;

/* The busy times that depend on ECC_EN. */
typedef struct nr_spi_times {
    nr_busy_time t_rd;
    nr_busy_time t_rcbsy;
    nr_busy_time t_prog;
    uint64_t t_rst_read;
    uint64_t t_rst_program;
    uint64_t t_rst_erase;
} nr_spi_times;

typedef struct nr_spi_ecc {
    uint32_t m; /* BCH over GF(2^m) */
    uint32_t bits;
    uint32_t sectors;
    nr_sector_field main;
    nr_sector_field metadata;
    nr_sector_field code;
    uint8_t eccs_corrected[NR_SPI_MAX_ECC_BITS + 1]; /* by the errors in the worst sector */
    uint8_t eccs_uncorrectable;
} nr_spi_ecc;

typedef struct nr_spi_table {
    uint8_t id[NR_SPI_MAX_ID_BYTES];
    uint32_t id_bytes;
    uint32_t column_bits;
    uint32_t plane_select_bit; /* of the column address, if there are two planes */
    bool has_continuous_read;  /* without it, bit 0 of B0h is only stored */
    uint32_t max_clock_hz[NR_SPI_SPEEDS];
    uint64_t t_cs;
    uint64_t t_por;
    uint64_t t_first_reset;
    uint64_t t_deselect; /* after a continuous read */
    nr_busy_time t_ers;
    nr_spi_times ecc_off;
    nr_spi_times ecc_on;
    nr_spi_ecc ecc;
    uint32_t max_programs;
    uint8_t block_lock_at_power_up;
    uint8_t configuration_at_power_up;
    uint32_t bp_for_half; /* the BP value that locks half the blocks; each one less halves that */
    uint32_t protect_groups;
    uint32_t blocks_per_group;
    const uint8_t *parameter_page; /* NR_ONFI_PAGE_BYTES, without the CRC */
} nr_spi_table;

extern const nr_model nr_spinand_model;

#endif
