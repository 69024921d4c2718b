/* The parts' tables against the datasheets, to the nanosecond, and the models' limits on a table.
 * The campaigns see these figures through the bus, where a small slip can hide in a cycle. */
#include "onenand/table.h"
#include "rawnand/table.h"
#include "spinand/table.h"
#include "support/unit.h"

#include <string.h>

#define CHECK_US(time, microseconds) CHECK_EQUAL(time, (microseconds)*1000)
/* 0 stands for a typical figure that the datasheet does not give. */
#define CHECK_BUSY_US(time, typical, longest)                                                      \
    (CHECK_US((time).typ, typical), CHECK_US((time).max, longest))

/* AC Characteristics, and PROGRAM/READ/ERASE Characteristics */
TEST(parts, f50l4g41xb_has_its_datasheets_figures)
{
    const nr_spi_table *table = nr_part_find("F50L4G41XB")->table;
    CHECK_EQUAL(table->max_clock_hz[NR_SPI_FULL_SPEED], 104e6);
    CHECK_EQUAL(table->max_clock_hz[NR_SPI_DUAL_READ], 100e6);
    CHECK_EQUAL(table->max_clock_hz[NR_SPI_QUAD_READ], 50e6);
    CHECK_EQUAL(table->t_cs, 80);
    CHECK_US(table->t_por, 1250);
    CHECK_US(table->t_first_reset, 1250);
    CHECK_US(table->t_deselect, 6);
    CHECK_BUSY_US(table->t_ers, 2000, 10000);
    CHECK_BUSY_US(table->ecc_off.t_prog, 200, 600);
    CHECK_BUSY_US(table->ecc_on.t_prog, 220, 600);
    CHECK_BUSY_US(table->ecc_off.t_rd, 0, 25);
    CHECK_BUSY_US(table->ecc_on.t_rd, 80, 135);
    CHECK_BUSY_US(table->ecc_off.t_rcbsy, 0, 5);
    CHECK_BUSY_US(table->ecc_on.t_rcbsy, 80, 120);
    CHECK_US(table->ecc_off.t_rst_read, 30);
    CHECK_US(table->ecc_off.t_rst_program, 35);
    CHECK_US(table->ecc_off.t_rst_erase, 525);
    CHECK_US(table->ecc_on.t_rst_read, 120);
    CHECK_US(table->ecc_on.t_rst_program, 125);
    CHECK_US(table->ecc_on.t_rst_erase, 615);
    CHECK_EQUAL(table->max_programs, 4);
    /* The code is the model's own: the least field whose codewords hold 536 bytes. */
    CHECK(1U << (table->ecc.m - 1) <= 536 * 8 && 536 * 8 < 1U << table->ecc.m);
}

/* 3.3.1, and 5.4 to 5.11 */
TEST(parts, kfg1g16q2c_has_its_datasheets_figures)
{
    const nr_one_table *table = nr_part_find("KFG1G16Q2C")->table;
    CHECK_EQUAL(table->t_rc, 76);
    CHECK_EQUAL(table->t_wc, 70);
    CHECK_EQUAL(table->t_clk_latency_3, 1e9 / 40e6);
    CHECK_EQUAL(table->t_clk, 15);
    CHECK_EQUAL(table->t_clk_hf, 12);
    CHECK_EQUAL(table->t_clk_longest, 1e9 / 1e6);
    CHECK_BUSY_US(table->t_boot, 900, 2400);
    CHECK_EQUAL(table->t_rp, 200);
    CHECK_US(table->t_ready1, 5);
    CHECK_US(table->t_ready2, 10);
    CHECK_US(table->t_ready2_program, 20);
    CHECK_US(table->t_ready2_erase, 500);
    CHECK_BUSY_US(table->t_rd1, 23, 35);
    CHECK_BUSY_US(table->t_rd2, 30, 45);
    CHECK_BUSY_US(table->t_pgm1, 205, 720);
    CHECK_BUSY_US(table->t_pgm2, 220, 750);
    CHECK_BUSY_US(table->t_otp, 0.5, 0.7);
    CHECK_BUSY_US(table->t_lock, 0.5, 0.7);
    CHECK_BUSY_US(table->t_abu, 2, 3);
    CHECK_BUSY_US(table->t_esp, 400, 500);
    CHECK_BUSY_US(table->t_erase, 1500, 2000);
    CHECK_BUSY_US(table->t_multi_erase, 4000, 6000);
    CHECK_BUSY_US(table->t_rd3, 70, 100);
    CHECK_EQUAL(table->max_programs, 4);
    CHECK_EQUAL(table->t_wb, 200);
    CHECK_US(table->t_intl, 1);
}

/* Tables 36 and 37, by timing mode. Only the ABCBB has a clock. */
static void check_onfi_modes(const nr_raw_table *table, bool has_clock)
{
    static const uint32_t t_wc[] = {100, 45, 35, 30, 25, 0};
    static const uint32_t t_rc[] = {100, 50, 35, 30, 25, 0};
    static const uint32_t t_ck[] = {100, 50, 30, 20, 15, 12};
    REQUIRE(NR_COUNT(table->modes) == NR_COUNT(t_wc));
    for (size_t mode = 0; mode < NR_COUNT(t_wc); mode++) {
        const bool is_clocked = has_clock && mode < 5;
        CHECK_EQUAL(table->modes[mode].t_wc, t_wc[mode]);
        CHECK_EQUAL(table->modes[mode].t_rc, t_rc[mode]);
        CHECK_EQUAL(table->modes[mode].t_ck_max, is_clocked ? t_ck[mode] : 0);
        CHECK_EQUAL(table->modes[mode].t_ck_min, is_clocked ? t_ck[mode + 1] : 0);
    }
}

TEST(parts, every_mt29f8g08_has_its_datasheets_figures)
{
    static const char *const names[] = {"MT29F8G08ABABAWP", "MT29F8G08ABABAC3", "MT29F8G08ABCBBWP",
                                        "MT29F8G08ABCBBH1"};
    for (size_t i = 0; i < NR_COUNT(names); i++) {
        const nr_raw_table *table = nr_part_find(names[i])->table;
        check_onfi_modes(table, strstr(names[i], "ABCBB") != NULL);
        CHECK_EQUAL(table->max_programs, 4);
        CHECK_BUSY_US(table->times.t_bers, 700, 3000);
        CHECK_BUSY_US(table->times.t_cbsy, 3, 500);
        CHECK_BUSY_US(table->times.t_dbsy, 0.5, 1);
        CHECK_BUSY_US(table->times.t_rcbsy, 3, 25);
        CHECK_US(table->times.t_feat, 1);
        CHECK_US(table->times.t_itc, 1);
        CHECK_US(table->times.t_obsy, 30);
        CHECK_US(table->times.t_por, 1000);
        CHECK_BUSY_US(table->times.t_prog, 200, 500);
        CHECK_BUSY_US(table->times.t_r, 0, 25);
        CHECK_US(table->times.t_power_up, 100);
        CHECK_US(table->times.t_rst_read, 5);
        CHECK_US(table->times.t_rst_program, 10);
        CHECK_US(table->times.t_rst_erase, 500);
    }
}

/* 2.8 to 2.10. docs/parts/mlc.md gives the split of tPROG and the least tCBSY, which are assumed.
 */
TEST(parts, k9gbg08u0a_has_its_datasheets_figures)
{
    const nr_raw_table *table = nr_part_find("K9GBG08U0A")->table;
    CHECK_EQUAL(table->modes[0].t_wc, 25);
    CHECK_EQUAL(table->modes[0].t_rc, 25);
    CHECK_BUSY_US(table->times.t_r, 250, 300);
    CHECK_BUSY_US(table->times.t_prog, 700, 5000);
    CHECK_BUSY_US(table->times.t_prog_upper, 2 * 1300 - 700, 5000);
    CHECK_BUSY_US(table->times.t_dbsy, 0.5, 1);
    CHECK_BUSY_US(table->times.t_cbsy, 0, 3);
    CHECK_BUSY_US(table->times.t_cbsy2, 0, 500);
    CHECK_EQUAL(table->max_programs, 1);
    CHECK_BUSY_US(table->times.t_bers, 1500, 10000);
    CHECK_US(table->times.t_rst_read, 10);
    CHECK_US(table->times.t_rst_program, 30);
    CHECK_US(table->times.t_rst_erase, 100);
    CHECK_US(table->times.t_feat, 1);
    CHECK_BUSY_US(table->times.t_rcbsy, 0, 90);
    CHECK_US(table->times.t_por, 5000);
}

TEST(parts, marks_are_where_and_what_each_datasheet_says)
{
    static const struct {
        const char *name;
        nr_bad_marks marks;
        uint32_t span;
    } stated[] = {
        {"F50L4G41XB", {2, {{0, 4096}, {1, 4096}}, 1, true, 8, false}, 4},
        {"KFG1G16Q2C", {2, {{0, 2048}, {1, 2048}}, 2, true, 1, true}, 2},
        {"MT29F8G08ABABA", {1, {{0, 4096}}, 1, true, 1, false}, 1},
        {"K9GBG08U0A", {4, {{0, 8192}, {127, 8192}, {0, 0}, {127, 0}}, 1, false, 1, true}, 1},
    };
    for (size_t i = 0; i < NR_COUNT(stated); i++) {
        const nr_part *part = nr_part_find(stated[i].name);
        const nr_bad_marks *marks = &stated[i].marks;
        CHECK_EQUAL(part->marks.place_count, marks->place_count);
        CHECK_BYTES(part->marks.places, marks->places, sizeof marks->places);
        CHECK_EQUAL(part->marks.width, marks->width);
        CHECK_EQUAL(part->marks.may_fill_page, marks->may_fill_page);
        CHECK_EQUAL(part->marks.guaranteed_blocks, marks->guaranteed_blocks);
        CHECK_EQUAL(part->marks.may_vary, marks->may_vary);
        CHECK_EQUAL(part->mark_span, stated[i].span);
        CHECK_EQUAL(part->info.min_valid_blocks, part->ratings.min_valid_blocks);
    }
}

static nr_status opening(const nr_part *part)
{
    nr_chip *chip = NULL;
    const nr_status status = nr_chip_open(part, NULL, &chip);
    nr_chip_close(chip);
    return status;
}

#define CHECK_EDGE(field, last_taken, first_refused)                                               \
    do {                                                                                           \
        const uint32_t before = (field);                                                           \
        (field) = (last_taken);                                                                    \
        CHECK_EQUAL(opening(&part), NR_OK);                                                        \
        (field) = (first_refused);                                                                 \
        CHECK_EQUAL(opening(&part), NR_ERR_RANGE);                                                 \
        (field) = before;                                                                          \
    } while (0)

/* FBA has 16 bits, FPA 6, and the buffers four sectors of 512 + 16 bytes. */
TEST(parts, onenand_takes_what_its_address_map_can_reach)
{
    nr_part part = *nr_part_find("KFG1G16Q2C");
    CHECK_EDGE(part.info.blocks, 65536, 65537);
    CHECK_EDGE(part.info.pages_per_block, 64, 65);
    CHECK_EDGE(part.info.page_bytes, 2048, 2056);
    CHECK_EDGE(part.info.spare_bytes, 64, 72);
}

TEST(parts, raw_nand_takes_a_table_up_to_each_limit)
{
    nr_part part = *nr_part_find("MT29F8G08ABABA");
    nr_raw_table table = *(const nr_raw_table *)part.table;
    part.table = &table;
    CHECK_EDGE(part.info.chip_enables, 4, 5);
    CHECK_EDGE(part.info.planes, 4, 5);
    CHECK_EDGE(part.info.planes, 1, 0);
    CHECK_EDGE(table.row_cycles, 3, 4);
    CHECK_EDGE(table.id.count, 8, 9);
    CHECK_EDGE(table.signature.count, 8, 9);
    CHECK_EDGE(table.modes[0].t_wc, 1, 0);
    CHECK_EDGE(table.modes[0].t_rc, 1, 0);
    table.modes[5] = table.modes[0];
    CHECK_EDGE(table.features_at_power_up.timing_mode, 5, 6);
}

TEST(parts, spi_nand_takes_up_to_256_bytes_of_parity_in_a_page)
{
    for (uint32_t bytes = 32; bytes <= 33; bytes++) {
        const nr_part_setting settings[] = {{"geometry.spare_bytes", 512},
                                            {"ecc.metadata.column", 4100},
                                            {"ecc.metadata.bytes", 8},
                                            {"ecc.parity.column", 4200},
                                            {"ecc.parity.bytes", bytes}};
        nr_part *part = NULL;
        char why[120] = "";
        const nr_status status = nr_part_derive(nr_part_find("F50L4G41XB"), "mine", settings,
                                                NR_COUNT(settings), &part, why, sizeof why);
        CHECK_EQUAL(status, bytes == 32 ? NR_OK : NR_ERR_RANGE);
        CHECK_EQUAL(strstr(why, "more than 256 in a page") != NULL, bytes == 33);
        nr_part_free(part);
    }
}
