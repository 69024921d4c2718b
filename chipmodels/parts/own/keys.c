/* Each key: the families that honour it, where it is kept, and its range. */
#include "parts/own/draft.h"

#include <string.h>

enum {
    SPI = FAMILY_SPI,
    ONE = FAMILY_ONENAND,
    ONFI = FAMILY_ONFI,
    MLC = FAMILY_MLC,
    RAW = ONFI | MLC,
    ALL = SPI | ONE | RAW
};

/* clang-format off */
/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are paths of members. */
#define AT(member) offsetof(nr_draft, member), sizeof(((nr_draft *)NULL)->member)
#define RANGE(least, most) {NULL, least, most, false}
#define SCALAR(name, form, families, member, least, most) \
    {name, form, families, AT(member), 1, 1, 1, {RANGE(least, most)}}
#define NUMBER(name, families, member, least, most) \
    SCALAR(name, NR_KEY_NUMBER, families, member, least, most)
#define REGISTER(name, families, member, most) SCALAR(name, NR_KEY_REGISTER, families, member, 0, most)
#define SWITCH(name, families, member) SCALAR(name, NR_KEY_SWITCH, families, member, 0, 1)
#define TIME_IN(name, families, member, least, most) \
    SCALAR("timings." name, NR_KEY_TIME, families, member, least, most)
#define TIME(name, families, member) TIME_IN(name, families, member, 1, NR_MS(1000))
#define CYCLE(name, families, member) TIME_IN(name, families, member, 1, NR_US(1))
#define BUSY(name, families, member) \
    TIME_IN(name ".typ", families, member.typ, 0, NR_MS(1000)), TIME(name ".max", families, member.max)
#define CLOCK(name, speed) \
    NUMBER("timings." name, SPI, spi.max_clock_hz[speed], NR_MHZ(1), NR_MHZ(1000))
#define SPI_TIMES(name, times)                                \
    BUSY(name ".read", SPI, times.t_rd),                      \
    BUSY(name ".cache_read", SPI, times.t_rcbsy),             \
    BUSY(name ".program", SPI, times.t_prog),                 \
    TIME(name ".reset", SPI, times.t_rst_read),               \
    TIME(name ".reset_in_program", SPI, times.t_rst_program), \
    TIME(name ".reset_in_erase", SPI, times.t_rst_erase)
#define SPI_FIELD(name, field)                             \
    REGISTER(name ".column", SPI, field.first, 0x1FFF),    \
    NUMBER(name ".bytes", SPI, field.bytes, 1, 128),       \
    NUMBER(name ".stride", SPI, field.stride, 1, 256)
/* NOLINTEND(bugprone-macro-parentheses) */

/* Part files store these names, so a row may be widened or added, and never narrowed or renamed. */
static const nr_part_key keys[] = {
    {"id", NR_KEY_HEX, SPI | RAW, AT(id), 2, NR_MOST_ID_BYTES, 1, {RANGE(0, UINT8_MAX)}},
    {"id", NR_KEY_HEX, ONE, AT(id), 2, 2, 1, {RANGE(0, UINT16_MAX)}},

    NUMBER("geometry.chip_enables",     RAW,       part.info.chip_enables, 1, NR_RAW_MAX_DIES),
    NUMBER("geometry.chip_enables",     SPI | ONE, part.info.chip_enables, 1, 1),
    NUMBER("geometry.planes",           ONFI,      part.info.planes, 1, NR_RAW_MAX_PLANES),
    NUMBER("geometry.planes",           SPI | MLC, part.info.planes, 1, 2),
    NUMBER("geometry.planes",           ONE,       part.info.planes, 1, 1),
    NUMBER("geometry.plane_select_bit", SPI,       spi.plane_select_bit, 0, 15),
    NUMBER("geometry.blocks",           SPI | RAW, part.ratings.blocks, 128, 65536),
    NUMBER("geometry.blocks",           ONE,       part.ratings.blocks, 128, 4096),
    NUMBER("geometry.pages_per_block",  SPI | RAW, part.info.pages_per_block, 32, MOST_BLOCK_PAGES),
    NUMBER("geometry.pages_per_block",  ONE,       part.info.pages_per_block, 64, 64),
    NUMBER("geometry.page_bytes",       SPI,       part.info.page_bytes, 2048, 4096),
    NUMBER("geometry.page_bytes",       RAW,       part.info.page_bytes, 2048, 16384),
    NUMBER("geometry.page_bytes",       ONE,       part.info.page_bytes, 2048, 2048),
    NUMBER("geometry.spare_bytes",      SPI,       part.info.spare_bytes, 64, 512),
    NUMBER("geometry.spare_bytes",      RAW,       part.info.spare_bytes, 64, 4096),
    NUMBER("geometry.spare_bytes",      ONE,       part.info.spare_bytes, 64, 64),
    NUMBER("geometry.row_cycles",       RAW,       raw.row_cycles, 2, NR_RAW_MAX_ROW_CYCLES),

    CLOCK("clock_hz", NR_SPI_FULL_SPEED),
    CLOCK("dual_read_clock_hz", NR_SPI_DUAL_READ),
    CLOCK("quad_read_clock_hz", NR_SPI_QUAD_READ),
    CYCLE("deselect", SPI, spi.t_cs),
    TIME("power_up", SPI, spi.t_por),
    TIME("first_reset", SPI, spi.t_first_reset),
    BUSY("erase", SPI, spi.t_ers),
    SPI_TIMES("ecc_on", spi.ecc_on),
    SPI_TIMES("ecc_off", spi.ecc_off),

    NUMBER("timings.fastest_mode", ONFI, fastest_mode, 0, NR_RAW_TIMING_MODES - 1),
    CYCLE("read_cycle", MLC, raw.modes[0].t_rc),
    CYCLE("write_cycle", MLC, raw.modes[0].t_wc),
    TIME("power_up", ONFI, raw.times.t_power_up),
    TIME("first_reset", RAW, raw.times.t_por),
    BUSY("read", RAW, raw.times.t_r),
    BUSY("program", RAW, raw.times.t_prog),
    BUSY("program_upper", MLC, raw.times.t_prog_upper),
    BUSY("erase", RAW, raw.times.t_bers),
    BUSY("cache_read", RAW, raw.times.t_rcbsy),
    BUSY("cache_program", RAW, raw.times.t_cbsy),
    BUSY("cache_copy", MLC, raw.times.t_cbsy2),
    BUSY("next_plane", RAW, raw.times.t_dbsy),
    TIME("features", RAW, raw.times.t_feat),
    TIME("reset", RAW, raw.times.t_rst_read),
    TIME("reset_in_program", RAW, raw.times.t_rst_program),
    TIME("reset_in_erase", RAW, raw.times.t_rst_erase),

    CYCLE("read_cycle", ONE, one.t_rc),
    CYCLE("write_cycle", ONE, one.t_wc),
    BUSY("boot", ONE, one.t_boot),
    BUSY("read", ONE, one.t_rd2),
    BUSY("read_sector", ONE, one.t_rd1),
    BUSY("program", ONE, one.t_pgm2),
    BUSY("program_sector", ONE, one.t_pgm1),
    BUSY("erase", ONE, one.t_erase),
    BUSY("multi_erase", ONE, one.t_multi_erase),
    BUSY("erase_verify", ONE, one.t_rd3),
    BUSY("erase_suspend", ONE, one.t_esp),
    BUSY("lock", ONE, one.t_lock),
    BUSY("unlock_all", ONE, one.t_abu),
    TIME("reset", ONE, one.t_ready2),
    TIME("reset_in_program", ONE, one.t_ready2_program),
    TIME("reset_in_erase", ONE, one.t_ready2_erase),

    NUMBER("ecc.bits",         SPI,        part.ratings.ecc_bits, 1, NR_SPI_MAX_ECC_BITS),
    NUMBER("ecc.bits",         RAW,        part.ratings.ecc_bits, 1, 128),
    NUMBER("ecc.bits",         ONE,        part.ratings.ecc_bits, 1, 1),
    NUMBER("ecc.sector_bytes", SPI,        sector_bytes, 512, 1024),
    NUMBER("ecc.sector_bytes", RAW,        sector_bytes, 512, 2048),
    NUMBER("ecc.sector_bytes", ONE,        sector_bytes, 512, 512),
    SPI_FIELD("ecc.metadata", spi.ecc.metadata),
    SPI_FIELD("ecc.parity", spi.ecc.code),
    {"ecc.status.corrected", NR_KEY_LIST, SPI, AT(eccs), 2, NR_SPI_MAX_ECC_BITS + 1, 1, {RANGE(0, 7)}},
    NUMBER("ecc.status.uncorrectable", SPI, spi.ecc.eccs_uncorrectable, 1, 7),

    NUMBER("partial_programs", SPI | ONE | ONFI, max_programs, 1, 16),
    NUMBER("partial_programs", MLC, max_programs, 1, 1),
    {"pairing", NR_KEY_LIST, MLC, AT(pairs), 1, MOST_BLOCK_PAGES / 2, 2,
     {RANGE(0, MOST_BLOCK_PAGES - 1), RANGE(0, MOST_BLOCK_PAGES - 1)}},

    {"marks.places", NR_KEY_LIST, ALL, AT(places), 1, NR_MAX_MARK_PLACES, 2,
     {{"page", 0, MOST_BLOCK_PAGES - 1, false}, {"column", 0, UINT16_MAX, false}}},
    NUMBER("marks.bytes", SPI | RAW, part.marks.width, 1, 2),
    NUMBER("marks.bytes", ONE, part.marks.width, 2, 2),
    SWITCH("marks.may_fill_page", ALL, part.marks.may_fill_page),
    SWITCH("marks.may_vary", ALL, part.marks.may_vary),
    NUMBER("marks.guaranteed_blocks", ALL, part.marks.guaranteed_blocks, 0, 65536),

    REGISTER("power_up.block_lock", SPI, spi.block_lock_at_power_up, UINT8_MAX),
    REGISTER("power_up.configuration", SPI, spi.configuration_at_power_up, UINT8_MAX),
    REGISTER("power_up.configuration", ONE, one.configuration_at_power_up, UINT16_MAX),
    NUMBER("power_up.timing_mode", ONFI, raw.features_at_power_up.timing_mode, 0, NR_RAW_TIMING_MODES - 1),
    NUMBER("power_up.drive_strength", ONFI, raw.features_at_power_up.drive_strength, 0, 3),
    NUMBER("power_up.drive_strength", MLC, raw.features_at_power_up.drive_strength, 2, 6),
    NUMBER("power_up.pull_down", ONFI, raw.features_at_power_up.pull_down, 0, 3),

    SWITCH("features.continuous_read", SPI, spi.has_continuous_read),
    NUMBER("features.bp_for_half", SPI, spi.bp_for_half, 1, 14),

    NUMBER("ratings.cycles", ALL, part.ratings.rated_cycles, 100, 10000000),
    NUMBER("ratings.min_valid_blocks", ALL, part.ratings.min_valid_blocks, 1, 65536),
    {"ratings.retention", NR_KEY_LIST, ALL, AT(corners), 1, NR_MAX_CORNERS, 3,
     {{"cycles", 0, 10000000, false}, {"years", 0.01, 100, true}, {"celsius", -40, 150, true}}},

    {"parameter_page", NR_KEY_HEX, SPI | RAW, AT(own_page), NR_ONFI_PAGE_BYTES, NR_ONFI_PAGE_BYTES, 1,
     {RANGE(0, UINT8_MAX)}},
};
/* clang-format on */

uint32_t nr_family_of(const nr_part *part)
{
    if (part->info.bus != NR_BUS_RAW) {
        return part->info.bus == NR_BUS_SPI ? FAMILY_SPI : FAMILY_ONENAND;
    }
    const nr_raw_table *table = part->table;
    return table->dialect == &nr_onfi_dialect ? FAMILY_ONFI : FAMILY_MLC;
}

static const nr_part_key *search(const nr_part *part, const char *name, size_t index)
{
    const uint32_t families = part ? nr_family_of(part) : ALL;
    for (size_t i = 0; i < NR_COUNT(keys); i++) {
        if ((keys[i].families & families) &&
            (name ? strcmp(keys[i].name, name) == 0 : index-- == 0)) {
            return &keys[i];
        }
    }
    return NULL;
}

const nr_part_key *nr_part_key_at(const nr_part *part, size_t index)
{
    return search(part, NULL, index);
}

const nr_part_key *nr_part_find_key(const nr_part *part, const char *name)
{
    return search(part, name, 0);
}
