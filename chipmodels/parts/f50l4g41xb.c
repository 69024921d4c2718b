/* ESMT F50L4G41XB, after revision 1.2 of its datasheet. */
#include "core/rom.h"
#include "parts/catalog.h"
#include "parts/spinand_clauses.h"
#include "spinand/table.h"

/* clang-format off */
/* Parameter Page Data Structure Table */
static const uint8_t parameter_page[NR_ONFI_PAGE_BYTES] = {
    [0]   = 'O', 'N', 'F', 'I',
    [8]   = 0x06, 0x00,             /* optional commands */
    [32]  = 'M', 'I', 'C', 'R', 'O', 'N', ' ', ' ', ' ', ' ', ' ', ' ',
    [44]  = 'M', 'T', '2', '9', 'F', '4', 'G', '0', '1', 'A', 'B', 'A', 'F', 'D', '3', 'W',
            ' ', ' ', ' ', ' ',
    [64]  = 0x2C,                   /* manufacturer */
    [80]  = 0x00, 0x10, 0x00, 0x00, /* data bytes in a page */
    [84]  = 0x00, 0x01,             /* spare bytes */
    [86]  = 0x00, 0x04, 0x00, 0x00, /* data bytes in a partial page */
    [90]  = 0x40, 0x00,             /* spare bytes */
    [92]  = 0x40, 0x00, 0x00, 0x00, /* pages in a block */
    [96]  = 0x00, 0x08, 0x00, 0x00, /* blocks */
    [100] = 0x01,                   /* logical units */
    [102] = 0x01,                   /* bits in a cell */
    [103] = 0x28, 0x00,             /* most bad blocks */
    [105] = 0x01, 0x05,             /* endurance */
    [107] = 0x08,                   /* guaranteed blocks */
    [110] = 0x04,                   /* programs of a page */
    [128] = 0x09,                   /* pin capacitance */
    [133] = 0x58, 0x02,             /* tPROG */
    [135] = 0x10, 0x27,             /* tERS */
    [137] = 0x73, 0x00,             /* tR */
    [175] = 0x02, 0x02, 0xB0, 0x0A, 0xB0, /* the vendor's */
    [248] = 0x08,                   /* ECC strength */
};
/* clang-format on */

static const nr_spi_table table = {
    .id = {0x2C, 0x34},
    .id_bytes = 2,
    .column_bits = 13,
    .has_continuous_read = true,
    .max_clock_hz =
        {
            [NR_SPI_FULL_SPEED] = NR_MHZ(104),
            [NR_SPI_DUAL_READ] = NR_MHZ(100),
            [NR_SPI_QUAD_READ] = NR_MHZ(50),
        },
    .t_cs = 80,
    .t_por = NR_US(1250),
    .t_first_reset = NR_US(1250),
    .t_deselect = NR_US(6),
    .t_ers = {NR_MS(2), NR_MS(10)},
    .ecc_off =
        {
            .t_rd = {0, NR_US(25)},
            .t_rcbsy = {0, NR_US(5)},
            .t_prog = {NR_US(200), NR_US(600)},
            .t_rst_read = NR_US(30),
            .t_rst_program = NR_US(35),
            .t_rst_erase = NR_US(525),
        },
    .ecc_on =
        {
            .t_rd = {NR_US(80), NR_US(135)},
            .t_rcbsy = {NR_US(80), NR_US(120)},
            .t_prog = {NR_US(220), NR_US(600)},
            .t_rst_read = NR_US(120),
            .t_rst_program = NR_US(125),
            .t_rst_erase = NR_US(615),
        },
    .ecc =
        {
            .m = 13,
            .bits = 8,
            .sectors = 8,
            .main = {0x0000, 512, 512},
            .metadata = {0x1040, 8, 8},
            .code = {0x1080, 16, 16},
            .eccs_corrected = {0, 1, 1, 1, 3, 3, 3, 5, 5},
            .eccs_uncorrectable = 2,
        },
    .max_programs = 4,
    .block_lock_at_power_up = 0x7C,
    .configuration_at_power_up = 0x10,
    .bp_for_half = 10,
    .protect_groups = 12,
    .blocks_per_group = 4,
    .parameter_page = parameter_page,
};

const nr_part nr_f50l4g41xb = {
    .info =
        {
            .name = "F50L4G41XB",
            .family = "spinand",
            .summary = "ESMT 4 Gb SLC SPI-NAND, with on-die ECC",
            .datasheet = "ESMT F50L4G41XB, revision 1.2",
            .bus = NR_BUS_SPI,
            .chip_enables = 1,
            .planes = 1,
            .blocks = 2048,
            .pages_per_block = 64,
            .page_bytes = 4096,
            .spare_bytes = 256,
            .rated_cycles = 100000,
            .min_valid_blocks = 2008,
        },
    .ratings =
        {
            .bits_per_cell = 1,
            .ecc_bits = 8,
            .codeword_bits = (512 + 8 + 16) * 8,
            .data_bits = 512 * 8,
            .rated_cycles = 100000,
            .blocks = 2048,
            .min_valid_blocks = 2008,
            .corner_count = 3,
            .corners = {{0, 10, 70}, {10000, 10, 55}, {100000, 1, 55}},
            .basis = "The datasheet gives 100,000 cycles, and 10 years at 70 C uncycled. Its "
                     "JESD47 claim is read as 10 years after 10,000 cycles and 1 year after "
                     "100,000, at 55 C.",
        },
    .marks =
        {
            .place_count = 2,
            .places = {{0, 4096}, {1, 4096}},
            .width = 1,
            .may_fill_page = true,
            .guaranteed_blocks = 8,
        },
    .mark_span = 4,
    .otp_first_page = 2,
    .otp_pages = 10,
    .parameters = {NR_ONFI_PAGE_BYTES, 8},
    .unique_id = {32, 16},
    .clauses = {nr_spinand_promises, nr_spinand_rules},
    .model = &nr_spinand_model,
    .table = &table,
};
