/* Micron MT29F8G08ABABA and MT29F8G08ABCBB in their packages, after revision A of the datasheet. */
#include "core/rom.h"
#include "parts/catalog.h"
#include "parts/onfi_clauses.h"
#include "rawnand/table.h"

/* clang-format off */
/* Table 8 */
#define EVERY_PACKAGE                                                                    \
    [0]   = 'O', 'N', 'F', 'I',                                                          \
    [4]   = 0x06, 0x00,             /* ONFI 1.0 and 2.0 */                               \
    [8]   = 0x3F, 0x00,             /* optional commands */                              \
    [32]  = 'M', 'I', 'C', 'R', 'O', 'N', ' ', ' ', ' ', ' ', ' ', ' ',                  \
    [44]  = 'M', 'T', '2', '9', 'F', '8', 'G', '0', '8', 'A', 'B',                       \
    [60]  = ' ', ' ', ' ', ' ',                                                          \
    [64]  = 0x2C,                   /* manufacturer */                                   \
    [80]  = 0x00, 0x10, 0x00, 0x00, /* data bytes in a page */                           \
    [84]  = 0xE0, 0x00,             /* spare bytes */                                    \
    [86]  = 0x00, 0x02, 0x00, 0x00, /* data bytes in a partial page */                   \
    [90]  = 0x1C, 0x00,             /* spare bytes */                                    \
    [92]  = 0x80, 0x00, 0x00, 0x00, /* pages in a block */                               \
    [96]  = 0x00, 0x08, 0x00, 0x00, /* blocks */                                         \
    [100] = 0x01,                   /* logical units */                                  \
    [101] = 0x23,                   /* column and row cycles */                          \
    [102] = 0x01,                   /* bits in a cell */                                 \
    [103] = 0x28, 0x00,             /* most bad blocks */                                \
    [105] = 0x01, 0x05,             /* endurance */                                      \
    [107] = 0x01,                   /* guaranteed blocks */                              \
    [110] = 0x04,                   /* programs of a page */                             \
    [112] = 0x04,                   /* ECC strength */                                   \
    [113] = 0x01, 0x0E,             /* plane bits, and what planes can do */             \
    [128] = 0x05,                   /* pin capacitance */                                \
    [129] = 0x1F, 0x00, 0x1F, 0x00, /* timing modes, without and with cache programs */  \
    [133] = 0xF4, 0x01,             /* tPROG */                                          \
    [135] = 0xB8, 0x0B,             /* tBERS */                                          \
    [137] = 0x19, 0x00,             /* tR */                                             \
    [139] = 0xC8, 0x00,             /* tCCS */                                           \
    [151] = 0x07,                   /* drive strengths */                                \
    [164] = 0x01, 0x00,             /* the vendor block's revision */                    \
    [166] = 0x01,                   /* two-plane read */                                 \
    [170] = 0x04, 0x10,             /* drive strength: settings, feature */              \
    [172] = 0x01, 0x81, 0x04,       /* pull-down: support, feature, settings */          \
    [175] = 0x02, 0x02, 0x01, 0x1E, 0x90, /* OTP: access, start, protect, pages, feature */ \
    [253] = 0x01                    /* this page's revision */

#define ABABA [6] = 0x18, [55] = 'A', 'B', 'A'
#define ABCBB [6] = 0x38, [55] = 'C', 'B', 'B', [141] = 0x1F, 0x00, 0x02 /* synchronous modes */

/* Bytes 144 to 150 are capacitances. */
static const uint8_t ababa_wp_page[NR_ONFI_PAGE_BYTES] = {
    EVERY_PACKAGE, ABABA, [58] = 'W', 'P', [150] = 0x0A,
};
static const uint8_t ababa_c3_page[NR_ONFI_PAGE_BYTES] = {
    EVERY_PACKAGE, ABABA, [58] = 'C', '3', [150] = 0x0A,
};
static const uint8_t abcbb_wp_page[NR_ONFI_PAGE_BYTES] = {
    EVERY_PACKAGE, ABCBB, [58] = 'W', 'P', [144] = 0x3F, 0x00, 0x1C, 0x00, 0x3F, 0x00, 0x0A,
};
static const uint8_t abcbb_h1_page[NR_ONFI_PAGE_BYTES] = {
    EVERY_PACKAGE, ABCBB, [58] = 'H', '1', [144] = 0x24, 0x00, 0x2D, 0x00, 0x28, 0x00, 0x05,
};

/* Tables 36 and 37 */
#define ASYNCHRONOUS \
    {{100, 100, 0, 0}, {45, 50, 0, 0}, {35, 35, 0, 0}, {30, 30, 0, 0}, {25, 25, 0, 0}}
#define SYNCHRONOUS \
    {{100, 100, 50, 100}, {45, 50, 30, 50}, {35, 35, 20, 30}, {30, 30, 15, 20}, {25, 25, 12, 15}}

#define TABLE(interface, page) {                        \
    .dialect = &nr_onfi_dialect,                        \
    .id = {{0x2C, 0x28, 0x00, 0x26, 0x85}, 5},          \
    .signature = {{'O', 'N', 'F', 'I'}, 4},             \
    .row_cycles = 3,                                    \
    .modes = interface, /* NOLINT(bugprone-macro-parentheses): a braced list */ \
    .times = {                                          \
        .t_r = {0, NR_US(25)},                          \
        .t_prog = {NR_US(200), NR_US(500)},             \
        .t_bers = {NR_US(700), NR_MS(3)},               \
        .t_dbsy = {500, NR_US(1)},                      \
        .t_cbsy = {NR_US(3), NR_US(500)},               \
        .t_rcbsy = {NR_US(3), NR_US(25)},               \
        .t_feat = NR_US(1),                             \
        .t_itc = NR_US(1),                              \
        .t_obsy = NR_US(30),                            \
        .t_power_up = NR_US(100),                       \
        .t_por = NR_MS(1),                              \
        .t_rst_read = NR_US(5),                         \
        .t_rst_program = NR_US(10),                     \
        .t_rst_erase = NR_US(500),                      \
    },                                                  \
    .max_programs = 4,                                  \
    .max_otp_programs = 8,                              \
    .features_at_power_up = {.drive_strength = 0x02},   \
    .parameter_page = (page),                           \
}

static const nr_raw_table ababa_wp = TABLE(ASYNCHRONOUS, ababa_wp_page);
static const nr_raw_table ababa_c3 = TABLE(ASYNCHRONOUS, ababa_c3_page);
static const nr_raw_table abcbb_wp = TABLE(SYNCHRONOUS, abcbb_wp_page);
static const nr_raw_table abcbb_h1 = TABLE(SYNCHRONOUS, abcbb_h1_page);

#define PART(part_name, part_summary, interface_clauses, part_table) {                          \
    .info = {                                                                                   \
        .name = (part_name),                                                                    \
        .family = "onfi",                                                                       \
        .summary = (part_summary),                                                              \
        .datasheet = "Micron MT29F8G08ABABA and MT29F8G08ABCBB, advance revision A",            \
        .bus = NR_BUS_RAW,                                                                      \
        .chip_enables = 1,                                                                      \
        .planes = 2,                                                                            \
        .blocks = 2048,                                                                         \
        .pages_per_block = 128,                                                                 \
        .page_bytes = 4096,                                                                     \
        .spare_bytes = 224,                                                                     \
        .rated_cycles = 100000,                                                                 \
        .min_valid_blocks = 2008,                                                               \
    },                                                                                          \
    .ratings = {                                                                                \
        .bits_per_cell = 1,                                                                     \
        .ecc_bits = 4,                                                                          \
        .codeword_bits = 540 * 8,                                                               \
        .data_bits = 512 * 8,                                                                   \
        .rated_cycles = 100000,                                                                 \
        .blocks = 2048,                                                                         \
        .min_valid_blocks = 2008,                                                               \
        .corner_count = 2,                                                                      \
        .corners = {{10000, 10, 55}, {100000, 1, 55}},                                          \
        .basis = "The datasheet gives 100,000 cycles and 10 years, with no conditions. They are " \
                 "read as JESD47 does: 10 years after 10,000 cycles and 1 year after 100,000, " \
                 "at 55 C.",                                                                    \
    },                                                                                          \
    .marks = {                                                                                  \
        .place_count = 1,                                                                       \
        .places = {{0, 4096}},                                                                  \
        .width = 1,                                                                             \
        .may_fill_page = true,                                                                  \
        .guaranteed_blocks = 1,                                                                 \
    },                                                                                          \
    .mark_span = 1,                                                                             \
    .otp_first_page = 2,                                                                        \
    .otp_pages = 30,                                                                            \
    .parameters = {NR_ONFI_PAGE_BYTES, 16},                                                     \
    .unique_id = {32, 16},                                                                      \
    .clauses = {nr_onfi_promises, nr_onfi_rules, (interface_clauses)},                          \
    .model = &nr_rawnand_model,                                                                 \
    .table = &(part_table),                                                                     \
}

#define ABABA_PART(name, table) \
    PART(name, "Micron 8 Gb SLC ONFI 2.0 NAND, asynchronous", nr_onfi_async_only_clauses, table)
#define ABCBB_PART(name, table) \
    PART(name, "Micron 8 Gb SLC ONFI 2.0 NAND, also synchronous", nr_onfi_sync_clauses, table)
/* clang-format on */

const nr_part nr_mt29f8g08ababa = ABABA_PART("MT29F8G08ABABA", ababa_wp);
const nr_part nr_mt29f8g08ababawp = ABABA_PART("MT29F8G08ABABAWP", ababa_wp);
const nr_part nr_mt29f8g08ababac3 = ABABA_PART("MT29F8G08ABABAC3", ababa_c3);
const nr_part nr_mt29f8g08abcbb = ABCBB_PART("MT29F8G08ABCBB", abcbb_wp);
const nr_part nr_mt29f8g08abcbbwp = ABCBB_PART("MT29F8G08ABCBBWP", abcbb_wp);
const nr_part nr_mt29f8g08abcbbh1 = ABCBB_PART("MT29F8G08ABCBBH1", abcbb_h1);
