/* What sets one raw NAND part apart from another. */
#ifndef RAWNAND_TABLE_H
#define RAWNAND_TABLE_H

#include "core/model.h"
#include "core/part.h"

enum {
    NR_RAW_MAX_DIES = 4,   /* one to a chip enable */
    NR_RAW_MAX_PLANES = 4, /* the lowest bits of a block's number give its plane */
    NR_RAW_COLUMN_CYCLES = 2,
    NR_RAW_MAX_ROW_CYCLES = 3,
    NR_RAW_MAX_ID_BYTES = 8,
    NR_RAW_TIMING_MODES = 6
};

/* What 90h gives at one address. The bytes repeat. */
typedef struct nr_raw_id {
    uint8_t bytes[NR_RAW_MAX_ID_BYTES];
    uint32_t count;
} nr_raw_id;

/* Cycle times in nanoseconds. A mode that the interface lacks is zeroed. */
typedef struct nr_raw_timing_mode {
    uint32_t t_wc;
    uint32_t t_rc;
    uint32_t t_ck_min; /* synchronous */
    uint32_t t_ck_max;
} nr_raw_timing_mode;

typedef struct nr_raw_times {
    nr_busy_time t_r;
    nr_busy_time t_prog;       /* on MLC, of a lower page */
    nr_busy_time t_prog_upper; /* only with paired pages */
    nr_busy_time t_bers;
    nr_busy_time t_dbsy;
    nr_busy_time t_cbsy;
    nr_busy_time t_cbsy2; /* of an intelligent copy-back program */
    nr_busy_time t_rcbsy;
    uint64_t t_feat;
    uint64_t t_itc;
    uint64_t t_obsy;
    uint64_t t_power_up; /* before the chip takes its first command */
    uint64_t t_por;      /* of the first RESET */
    uint64_t t_rst_read; /* and of an idle chip */
    uint64_t t_rst_program;
    uint64_t t_rst_erase;
} nr_raw_times;

/* P1 of each feature. */
typedef struct nr_raw_features {
    uint8_t timing_mode;
    uint8_t drive_strength;
    uint8_t pull_down;
    uint8_t array_mode;
} nr_raw_features;

typedef struct nr_raw_table {
    const struct nr_dialect *dialect;
    nr_raw_times times;
    nr_raw_id id;
    nr_raw_id signature; /* "ONFI" or "JEDEC" */
    uint32_t row_cycles;
    nr_raw_timing_mode modes[NR_RAW_TIMING_MODES];
    uint32_t max_programs;
    uint32_t max_otp_programs;
    nr_raw_features features_at_power_up;
    const uint8_t *parameter_page; /* NR_ONFI_PAGE_BYTES, without any CRC */
} nr_raw_table;

extern const nr_model nr_rawnand_model;

/* The two command sets, each with its rules. */
extern const struct nr_dialect nr_onfi_dialect;
extern const struct nr_dialect nr_mlc_dialect;

#endif
