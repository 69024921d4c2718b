/* The raw NAND model's state: one die behind each chip enable. Names follow Micron's datasheet. */
#ifndef RAWNAND_DIE_H
#define RAWNAND_DIE_H

#include "core/chip.h"
#include "core/operation.h"
#include "rawnand/table.h"

enum {
    FEATURE_BYTES = 4,
    TIMING_MODE_NUMBER = 0x0F, /* P1 of feature 01h */
    TIMING_MODE_SYNCHRONOUS = 0x10,
    ARRAY_MODE_OTP = 0x01, /* P1 of feature 90h */
    DDR_BYTES = 2          /* in a synchronous data cycle */
};

/* The command that is collecting address cycles. */
typedef enum nr_latch {
    LATCH_NONE,
    LATCH_READ,         /* 00h */
    LATCH_ROW,          /* 60h */
    LATCH_READ_COLUMN,  /* 05h */
    LATCH_PLANE_COLUMN, /* 05h after 00h and an address */
    LATCH_SELECT_CACHE, /* 06h */
    LATCH_PROGRAM,      /* 80h, and what stands in its place */
    LATCH_WRITE_COLUMN, /* 85h inside a program */
    LATCH_SELECT_LUN,   /* 78h */
    LATCH_ID,           /* 90h */
    LATCH_PARAMETERS,   /* ECh */
    LATCH_UNIQUE_ID,    /* EDh */
    LATCH_GET_FEATURES, /* EEh */
    LATCH_SET_FEATURES  /* EFh */
} nr_latch;

typedef struct nr_address_latch {
    nr_latch command;
    uint32_t count; /* stops one past the room in `cycles` */
    uint8_t cycles[NR_RAW_COLUMN_CYCLES + NR_RAW_MAX_ROW_CYCLES];
    uint32_t plane;      /* of the address before a LATCH_PLANE_COLUMN */
    uint32_t data_bytes; /* after EFh */
    uint8_t data[FEATURE_BYTES * DDR_BYTES];
} nr_address_latch;

/* At most one page of each plane. Blocks count across dies. */
typedef struct nr_pages {
    uint32_t planes; /* a bit for each */
    uint32_t last;   /* the plane that was addressed last */
    nr_place at[NR_RAW_MAX_PLANES];
} nr_pages;

typedef enum nr_queue_kind {
    QUEUE_EMPTY,
    QUEUE_READ,
    QUEUE_PROGRAM,
    QUEUE_ROWS /* of 60h: an erase, or on MLC a read */
} nr_queue_kind;

/* The planes that have been addressed for the next array operation. */
typedef struct nr_queue {
    nr_queue_kind kind;
    nr_pages pages;
    bool doomed; /* an address was unusable, so the operation will not start */
} nr_queue;

typedef enum nr_load_kind {
    LOAD_NEW,        /* 80h */
    LOAD_COPYBACK,   /* 85h */
    LOAD_INTELLIGENT /* 8Ch */
} nr_load_kind;

/* A program from its first command to its 10h or 15h. */
typedef struct nr_load {
    bool open; /* false between 11h and the next plane's command */
    nr_load_kind kind;
    nr_place target;
    uint32_t copied;  /* the planes that began with 85h or 8Ch */
    bool in_sections; /* output has been selected since 11h */
    uint32_t bytes[NR_RAW_MAX_PLANES];
} nr_load;

typedef enum nr_job_kind {
    JOB_NONE,
    JOB_READ,  /* into the cache registers */
    JOB_FETCH, /* offers the pages last read, and reads its own into the data registers */
    JOB_PROGRAM,
    JOB_ERASE,
    JOB_PROTECT_OTP
} nr_job_kind;

/* An array operation. */
typedef struct nr_job {
    nr_job_kind kind;
    nr_pages pages;
    bool cached;          /* RDY returns while it runs */
    bool continues;       /* it follows a cache program of the same series */
    uint64_t transfer_ns; /* of a cached one: tRCBSY or tCBSY */
} nr_job;

/* What holds RDY at 0. */
typedef enum nr_hold {
    HOLD_NONE,
    HOLD_POWER_UP,
    HOLD_FIRST_RESET,
    HOLD_RESET,
    HOLD_TIMER,    /* tDBSY, tFEAT, tOBSY, or a transfer once its job has begun */
    HOLD_TRANSFER, /* a transfer before its job begins */
    HOLD_ARRAY
} nr_hold;

typedef enum nr_series_kind {
    SERIES_NONE,
    SERIES_READ, /* a page read that 31h or 3Fh may follow */
    SERIES_CACHE_READ,
    SERIES_CACHE_PROGRAM,
    SERIES_INTELLIGENT
} nr_series_kind;

typedef struct nr_series {
    nr_series_kind kind;
    nr_pages pages; /* those read or programmed last */
    bool settled;   /* status has shown the array idle since */
} nr_series;

typedef enum nr_output_kind {
    OUTPUT_NONE,
    OUTPUT_PAGE,
    OUTPUT_PARAMETERS,
    OUTPUT_UNIQUE_ID,
    OUTPUT_ID,
    OUTPUT_FEATURE
} nr_output_kind;

typedef enum nr_status_view {
    STATUS_OFF,
    STATUS_DIE,      /* 70h */
    STATUS_PLANE,    /* 78h */
    STATUS_BY_PLANES /* F1h */
} nr_status_view;

/* Why the host has yet to choose a plane. */
typedef enum nr_choice {
    CHOICE_MADE,
    CHOICE_AFTER_READ,
    CHOICE_AFTER_FETCH
} nr_choice;

typedef struct nr_output {
    nr_output_kind kind;
    uint32_t plane;
    nr_choice choice;
    nr_raw_id record; /* of an ID or a feature */
} nr_output;

/* Each field but the last two has a bit for each plane. */
typedef struct nr_outcome {
    uint32_t fail;
    uint32_t failc;
    uint32_t fail_unread;
    uint32_t failc_unread;
    uint32_t failed_in_series;
    bool otp_refused;
    bool of_cache_operation;
} nr_outcome;

/* The page registers' bookkeeping. Each mask has a bit for each plane. */
typedef struct nr_registers {
    uint32_t valid;
    uint32_t sources;                   /* hold the latest page read */
    uint32_t verified;                  /* of those, output since */
    bool for_copyback;                  /* that read was a 35h */
    uint32_t fetched;                   /* the data register has a page for the cache register */
    uint32_t filled[NR_RAW_MAX_PLANES]; /* a cache register counts as FFh from here on */
} nr_registers;

/* All of it is lost with power. */
typedef struct nr_die {
    uint32_t number;
    bool has_been_reset;
    bool has_had_command;
    uint64_t itc_ends;
    nr_raw_features features;

    bool ignoring; /* the last command was refused, and its cycles are dropped */
    nr_address_latch latch;
    nr_queue queue;
    nr_load load;
    nr_series series;

    nr_hold hold;
    nr_job running;
    nr_job waiting;
    nr_operation operations[NR_RAW_MAX_PLANES];
    nr_outcome outcome;

    nr_registers registers;
    uint32_t column;
    bool column_reported; /* it was out of range as the host gave it */
    nr_output output;
    nr_status_view status_view;
    uint32_t status_plane;
} nr_die;

typedef struct nr_raw_state {
    bool otp_protected;
    nr_die dies[NR_RAW_MAX_DIES];
    uint8_t registers[]; /* for each die and plane, the cache and then the data register */
} nr_raw_state;

/* Of two timers that are due together, the array's goes first. */
enum {
    TIMER_ARRAY,
    TIMER_RDY,
    TIMERS_PER_DIE
};

#define PLANE_BIT(plane) (1u << (plane))

static inline nr_raw_state *nr_raw_state_of(const nr_chip *chip)
{
    return chip->state;
}

static inline const nr_raw_table *nr_raw_table_of(const nr_chip *chip)
{
    return chip->part->table;
}

static inline const nr_raw_times *nr_raw_times_of(const nr_chip *chip)
{
    return &nr_raw_table_of(chip)->times;
}

/* NULL while every CE# is high. */
static inline nr_die *nr_die_selected(const nr_chip *chip)
{
    const uint32_t chip_enable = chip->live.host.chip_enable;
    return chip_enable == NR_SELECT_NONE ? NULL : &nr_raw_state_of(chip)->dies[chip_enable];
}

static inline uint32_t nr_die_blocks(const nr_chip *chip)
{
    return chip->part->info.blocks / chip->part->info.chip_enables;
}

static inline uint32_t nr_die_plane_of(const nr_chip *chip, uint32_t block)
{
    return block % nr_die_blocks(chip) % chip->part->info.planes;
}

static inline uint32_t nr_die_timer(const nr_die *die, uint32_t timer)
{
    return die->number * TIMERS_PER_DIE + timer;
}

static inline bool nr_die_rdy(const nr_die *die)
{
    return die->hold == HOLD_NONE;
}

static inline bool nr_die_ardy(const nr_die *die)
{
    return nr_die_rdy(die) && die->running.kind == JOB_NONE;
}

static inline bool nr_die_is_synchronous(const nr_die *die)
{
    return (die->features.timing_mode & TIMING_MODE_SYNCHRONOUS) != 0;
}

static inline bool nr_die_in_otp_mode(const nr_die *die)
{
    return die->features.array_mode == ARRAY_MODE_OTP;
}

static inline bool nr_pages_has(const nr_pages *pages, uint32_t plane)
{
    return (pages->planes & PLANE_BIT(plane)) != 0;
}

static inline bool nr_pages_are_several(const nr_pages *pages)
{
    return (pages->planes & (pages->planes - 1)) != 0;
}

static inline bool nr_job_writes(const nr_job *job)
{
    return job->kind == JOB_PROGRAM || job->kind == JOB_ERASE || job->kind == JOB_PROTECT_OTP;
}

#endif
