/* Samsung KFG1G16Q2C, after revision 1.1 of its datasheet. */
#include "onenand/table.h"
#include "parts/catalog.h"
#include "parts/onenand_clauses.h"

static const nr_one_table table = {
    .manufacturer_id = 0x00EC,
    .device_id = 0x0034,
    .configuration_at_power_up = 0x40C0,
    .max_programs = 4,

    .t_rc = 76,
    .t_wc = 70,
    .t_clk_latency_3 = 25,
    .t_clk = 15,
    .t_clk_hf = 12,
    .t_clk_longest = NR_US(1),

    /* 6.15: the copy starts 400 us after power-up. */
    .t_boot = {NR_US(400 + 500), NR_US(400) + NR_MS(2)},
    .t_rp = 200,
    .t_ready1 = NR_US(5),
    .t_ready2 = NR_US(10),
    .t_ready2_program = NR_US(20),
    .t_ready2_erase = NR_US(500),

    .t_rd1 = {NR_US(23), NR_US(35)},
    .t_rd2 = {NR_US(30), NR_US(45)},
    .t_rd3 = {NR_US(70), NR_US(100)},
    .t_pgm1 = {NR_US(205), NR_US(720)},
    .t_pgm2 = {NR_US(220), NR_US(750)},
    .t_erase = {NR_US(1500), NR_MS(2)},
    .t_multi_erase = {NR_MS(4), NR_MS(6)},
    .t_esp = {NR_US(400), NR_US(500)},
    .t_otp = {500, 700},
    .t_lock = {500, 700},
    .t_abu = {NR_US(2), NR_US(3)},
    .t_intl = NR_US(1),
    .t_wb = 200,
};

const nr_part nr_kfg1g16q2c = {
    .info =
        {
            .name = "KFG1G16Q2C",
            .family = "onenand",
            .summary = "Samsung 1 Gb SLC OneNAND, with on-chip ECC",
            .datasheet = "Samsung KFG1G16Q2C, revision 1.1",
            .bus = NR_BUS_ONENAND,
            .chip_enables = 1,
            .planes = 1,
            .blocks = 1024,
            .pages_per_block = 64,
            .page_bytes = 2048,
            .spare_bytes = 64,
            .rated_cycles = 100000,
            .min_valid_blocks = 1004,
        },
    .ratings =
        {
            .bits_per_cell = 1,
            .ecc_bits = 1,
            .codeword_bits = 512 * 8 + 24,
            .data_bits = 512 * 8,
            .rated_cycles = 100000,
            .blocks = 1024,
            .min_valid_blocks = 1004,
            .corner_count = 2,
            .corners = {{10000, 10, 55}, {100000, 1, 55}},
            .basis = "The datasheet gives 10 years after 10,000 cycles and 1 year after 100,000. "
                     "It names no temperature for them; 55 C is assumed.",
        },
    .marks =
        {
            .place_count = 2,
            .places = {{0, 2048}, {1, 2048}},
            .width = 2,
            .may_fill_page = true,
            .guaranteed_blocks = 1,
            .may_vary = true,
        },
    .mark_span = 2,
    .otp_pages = 50,
    .clauses = {nr_onenand_promises, nr_onenand_rules},
    .model = &nr_onenand_model,
    .table = &table,
};
