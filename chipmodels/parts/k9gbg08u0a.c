/* Samsung K9GBG08U0A and its stacks of two and four dies, after revision 1.0 of the datasheet. */
#include "core/rom.h"
#include "parts/catalog.h"
#include "parts/mlc_clauses.h"
#include "rawnand/table.h"

enum {
    DIE_BLOCKS = 4152,
    DIE_VALID_BLOCKS = 4036,
    PAGES = 128,
    ASSUMED_CYCLES = 3000
};

/* clang-format off */
/* 3.4, Paired Page Address Information */
static const uint16_t paired_pages[PAGES] = {
    0x02, 0x04, 0x00, 0x06, 0x01, 0x08, 0x03, 0x0A, 0x05, 0x0C, 0x07, 0x0E, 0x09, 0x10, 0x0B, 0x12,
    0x0D, 0x14, 0x0F, 0x16, 0x11, 0x18, 0x13, 0x1A, 0x15, 0x1C, 0x17, 0x1E, 0x19, 0x20, 0x1B, 0x22,
    0x1D, 0x24, 0x1F, 0x26, 0x21, 0x28, 0x23, 0x2A, 0x25, 0x2C, 0x27, 0x2E, 0x29, 0x30, 0x2B, 0x32,
    0x2D, 0x34, 0x2F, 0x36, 0x31, 0x38, 0x33, 0x3A, 0x35, 0x3C, 0x37, 0x3E, 0x39, 0x40, 0x3B, 0x42,
    0x3D, 0x44, 0x3F, 0x46, 0x41, 0x48, 0x43, 0x4A, 0x45, 0x4C, 0x47, 0x4E, 0x49, 0x50, 0x4B, 0x52,
    0x4D, 0x54, 0x4F, 0x56, 0x51, 0x58, 0x53, 0x5A, 0x55, 0x5C, 0x57, 0x5E, 0x59, 0x60, 0x5B, 0x62,
    0x5D, 0x64, 0x5F, 0x66, 0x61, 0x68, 0x63, 0x6A, 0x65, 0x6C, 0x67, 0x6E, 0x69, 0x70, 0x6B, 0x72,
    0x6D, 0x74, 0x6F, 0x76, 0x71, 0x78, 0x73, 0x7A, 0x75, 0x7C, 0x77, 0x7E, 0x79, 0x7F, 0x7B, 0x7D,
};

/* 5.26, as printed: the table is provisional, and describes another part. */
static const uint8_t id_table[NR_ONFI_PAGE_BYTES] = {
    [0]   = 'J', 'E', 'S', 'D',
    [4]   = 0x02, 0x00,             /* revision 1.0 */
    [32]  = 'S', 'A', 'M', 'S', 'U', 'N', 'G', ' ', ' ', ' ', ' ', ' ',
    [44]  = 'K', '9', '6', 'A', 'G', 'D', '8', 'U', '0', 'M',
            ' ', ' ', ' ', ' ', ' ', ' ', ' ', ' ', ' ', ' ',
    [64]  = 0xEC,                   /* manufacturer */
    [80]  = 0x00, 0x20, 0x00, 0x00, /* data bytes in a page */
    [84]  = 0x00, 0x02,             /* spare bytes */
    [92]  = 0x40, 0x00, 0x00, 0x00, /* pages in a block */
    [96]  = 0x38, 0x10, 0x00, 0x00, /* blocks */
    [100] = 0x01,                   /* logical units */
};
/* clang-format on */

static const nr_raw_table table = {
    .dialect = &nr_mlc_dialect,
    .id = {{0xEC, 0xD7, 0x94, 0x76, 0x64, 0x43}, 6},
    .signature = {{'J', 'E', 'D', 'E', 'C', 0x01}, 6},
    .row_cycles = 3,
    .modes = {{.t_wc = 25, .t_rc = 25}},
    .times =
        {
            .t_r = {NR_US(250), NR_US(300)},
            /* 2.8 gives only the mean of the two groups, 1.3 ms, and no least tCBSY. */
            .t_prog = {NR_US(700), NR_MS(5)},
            .t_prog_upper = {NR_US(1900), NR_MS(5)},
            .t_cbsy = {0, NR_US(3)},
            .t_bers = {NR_US(1500), NR_MS(10)},
            .t_dbsy = {500, NR_US(1)},
            .t_cbsy2 = {0, NR_US(500)},
            .t_rcbsy = {0, NR_US(90)},
            .t_feat = NR_US(1),
            .t_por = NR_MS(5),
            .t_rst_read = NR_US(10),
            .t_rst_program = NR_US(30),
            .t_rst_erase = NR_US(100),
        },
    .max_programs = 1,
    .features_at_power_up = {.drive_strength = 0x04},
    .parameter_page = id_table,
};

/* clang-format off */
#define PART(part_name, part_summary, dies) {                                                   \
    .info = {                                                                                   \
        .name = (part_name),                                                                    \
        .family = "mlc",                                                                        \
        .summary = (part_summary),                                                              \
        .datasheet = "Samsung K9GBG08U0A, K9LCG08U1A and K9HDG08U5A, revision 1.0",             \
        .bus = NR_BUS_RAW,                                                                      \
        .chip_enables = (dies),                                                                 \
        .planes = 2,                                                                            \
        .blocks = (dies) * DIE_BLOCKS,                                                          \
        .pages_per_block = PAGES,                                                               \
        .page_bytes = 8192,                                                                     \
        .spare_bytes = 640,                                                                     \
        .rated_cycles = ASSUMED_CYCLES,                                                         \
        .min_valid_blocks = (dies) * DIE_VALID_BLOCKS,                                          \
    },                                                                                          \
    .ratings = {                                                                                \
        .bits_per_cell = 2,                                                                     \
        .ecc_bits = 40,                                                                         \
        .codeword_bits = (1024 + 80) * 8,                                                       \
        .data_bits = 1024 * 8,                                                                  \
        .rated_cycles = ASSUMED_CYCLES,                                                         \
        .blocks = DIE_BLOCKS,                                                                   \
        .min_valid_blocks = DIE_VALID_BLOCKS,                                                   \
        .corner_count = 1,                                                                      \
        .corners = {{ASSUMED_CYCLES, 1, 30}},                                                   \
        .basis = "The datasheet gives no endurance or retention. 3,000 cycles, and then 1 year " \
                 "at 30 C, are assumed.",                                                       \
    },                                                                                          \
    .marks = {                                                                                  \
        .place_count = 4,                                                                       \
        .places = {{0, 8192}, {PAGES - 1, 8192}, {0, 0}, {PAGES - 1, 0}},                       \
        .width = 1,                                                                             \
        .guaranteed_blocks = 1,                                                                 \
        .may_vary = true,                                                                       \
    },                                                                                          \
    .mark_span = 1,                                                                             \
    .paired_pages = paired_pages,                                                               \
    .parameters = {NR_ONFI_PAGE_BYTES, 3},                                                      \
    .clauses = {nr_mlc_promises, nr_mlc_rules, (dies) > 1 ? nr_mlc_stacked_clauses : NULL},     \
    .model = &nr_rawnand_model,                                                                 \
    .table = &table,                                                                            \
}
/* clang-format on */

const nr_part nr_k9gbg08u0a = PART("K9GBG08U0A", "Samsung 32 Gb MLC NAND", 1);
const nr_part nr_k9lcg08u1a = PART("K9LCG08U1A", "Samsung 64 Gb MLC NAND, two chip enables", 2);
const nr_part nr_k9hdg08u5a = PART("K9HDG08U5A", "Samsung 128 Gb MLC NAND, four chip enables", 4);
