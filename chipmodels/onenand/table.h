/* What sets one OneNAND part apart from another. The address map fixes the page at four sectors of
 * 512 + 16 bytes, and a block at no more than 64 pages. */
#ifndef ONENAND_TABLE_H
#define ONENAND_TABLE_H

#include "core/model.h"
#include "core/part.h"

typedef struct nr_one_table {
    uint16_t manufacturer_id;
    uint16_t device_id;
    uint16_t configuration_at_power_up;
    uint32_t max_programs;

    uint64_t t_rc;
    uint64_t t_wc;
    uint64_t t_clk_latency_3; /* the shortest periods of CLK */
    uint64_t t_clk;
    uint64_t t_clk_hf;
    uint64_t t_clk_longest;

    nr_busy_time t_boot; /* from power-up to the end of the boot copy */
    uint64_t t_rp;
    uint64_t t_ready1;
    uint64_t t_ready2; /* when idle or loading */
    uint64_t t_ready2_program;
    uint64_t t_ready2_erase;

    nr_busy_time t_rd1; /* a sector */
    nr_busy_time t_rd2; /* a page */
    nr_busy_time t_rd3; /* an erase verify */
    nr_busy_time t_pgm1;
    nr_busy_time t_pgm2;
    nr_busy_time t_erase;
    nr_busy_time t_multi_erase;
    nr_busy_time t_esp;
    nr_busy_time t_otp;
    nr_busy_time t_lock;
    nr_busy_time t_abu;
    uint64_t t_intl;
    uint64_t t_wb;
} nr_one_table;

extern const nr_model nr_onenand_model;

#endif
