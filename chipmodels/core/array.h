/* The cell array: full size, sparse and copy-on-write. It keeps what was done to each page, and
 * asks faults/ what the cells hold now. It knows no bus and no clock.
 *
 * Callers have checked their addresses. A call that gives NR_ERR_MEMORY has changed nothing. */
#ifndef CORE_ARRAY_H
#define CORE_ARRAY_H

#include <nandrig/inject.h>
#include <nandrig/internal/cells.h>

enum {
    NR_MAX_MARK_PLACES = 4
};

typedef struct nr_mark_place {
    uint32_t page;
    uint32_t byte;
} nr_mark_place;

/* Where the factory may mark a bad block. */
typedef struct nr_bad_marks {
    uint32_t place_count;
    nr_mark_place places[NR_MAX_MARK_PLACES];
    uint32_t width;             /* bytes in a mark */
    bool may_fill_page;         /* the factory may have cleared any other cell of that page too */
    uint32_t guaranteed_blocks; /* at the start of each chip enable, none is factory-bad */
    bool may_vary;              /* a mark is promised only not to be all ones */
} nr_bad_marks;

typedef struct nr_array_layout {
    uint32_t blocks;
    uint32_t blocks_per_die; /* the datasheet's minimum of valid blocks holds for each die */
    uint32_t pages_per_block;
    uint32_t page_bytes; /* main and spare */
    nr_bad_marks marks;
    /* NULL on SLC. Else, for each page, the one that shares its cells; the smaller number is the
     * lower page. It outlives the array. */
    const uint16_t *paired_pages;
} nr_array_layout;

/* Two blocks lie past the last, and are never bad. */
enum {
    NR_OTP_BLOCK_OFFSET = 0, /* errs like any other SLC block */
    NR_ROM_BLOCK_OFFSET = 1, /* errs only by placed flips and damaged copies */
    NR_HIDDEN_BLOCKS = 2
};

/* Calls that can fire a fault add to `fired`, by kind. */
typedef struct nr_fault_tally {
    uint64_t count[NR_FAULT_KINDS];
    uint64_t extrapolated_reads; /* of data under a stress outside the profile's range */
} nr_fault_tally;

typedef struct nr_array nr_array;

/* Copies the profile. */
nr_status nr_array_create(const nr_array_layout *layout, const nr_profile *profile, uint64_t seed,
                          nr_array **array);
/* In constant time. The two then change independently. */
nr_status nr_array_clone(const nr_array *array, nr_array **copy);
void nr_array_destroy(nr_array *array);

/* Senses a page, which disturbs the block's other pages. */
nr_status nr_array_read(nr_array *array, uint32_t block, uint32_t page, uint8_t *cells,
                        nr_fault_tally *fired);
/* What nr_array_read() would give now, and how that differs from what was asked of the cells. */
nr_status nr_array_peek(const nr_array *array, uint32_t block, uint32_t page, uint8_t *cells);
nr_status nr_array_errors(const nr_array *array, uint32_t block, uint32_t page,
                          nr_error_visitor *visit, void *context);
/* The same errors, only counted. */
nr_status nr_array_damage(const nr_array *array, uint32_t block, uint32_t page,
                          uint32_t sector_bytes, nr_cell_damage *damage);

/* How an operation will end, which is settled as it starts. */
typedef enum nr_fate {
    NR_FATE_PASSES,
    NR_FATE_FAILS,
    NR_FATE_HANGS
} nr_fate;

/* Uses up an injected failure, if one is waiting. */
nr_status nr_array_program_fate(nr_array *array, uint32_t block, uint32_t page, nr_fate *fate,
                                nr_fault_tally *fired);
nr_status nr_array_erase_fate(nr_array *array, uint32_t block, nr_fate *fate,
                              nr_fault_tally *fired);

typedef struct nr_array_effect {
    double progress;  /* 1 if it ran to its end; less if it was torn */
    bool fails;       /* it ran to its end, and left the page or block unreliable */
    bool abusive;     /* a program that broke a page-order or partial-program rule */
    bool is_mark;     /* a program of a bad-block mark: it takes even if it fails */
    uint32_t regions; /* a program's flags, kept for the model until the next erase */
} nr_array_effect;

/* Clears the cells that are 0 in `data`. */
nr_status nr_array_program(nr_array *array, uint32_t block, uint32_t page, const uint8_t *data,
                           const nr_array_effect *effect, nr_fault_tally *fired);
nr_status nr_array_erase(nr_array *array, uint32_t block, const nr_array_effect *effect,
                         nr_fault_tally *fired);

/* Since the last erase that ran to its end. Torn programs count; marks do not. */
typedef struct nr_page_state {
    uint32_t programs;
    uint32_t regions; /* of all those programs, ORed */
    bool torn;
} nr_page_state;

typedef struct nr_block_state {
    uint64_t reads;
    uint32_t cycles;
    uint32_t next_page; /* one past the highest page that has been programmed */
    bool factory_bad;   /* for good, even when its mark has been erased */
    bool grown_bad;
    bool has_failed; /* a program or erase of it has ever failed */
    bool torn_erase;
} nr_block_state;

nr_page_state nr_array_page_state(const nr_array *array, uint32_t block, uint32_t page);
nr_block_state nr_array_block_state(const nr_array *array, uint32_t block);
/* The placed flips that stand in a page. */
uint32_t nr_array_flip_count(const nr_array *array, uint32_t block, uint32_t page);

/* Damages some of the `copies` records of `copy_bytes` in a ROM page, as the profile says, and
 * never all of the first three. The damage is counted when the page is read. */
nr_status nr_array_damage_copies(nr_array *array, uint32_t page, uint32_t copy_bytes,
                                 uint32_t copies);

/* As the nr_inject_ calls of the same names. NR_ERR_RANGE for an impossible amount. */
nr_status nr_array_flip(nr_array *array, uint32_t block, uint32_t page, uint32_t byte,
                        uint32_t bit);
nr_status nr_array_failure(nr_array *array, nr_fault fault, uint32_t block);
nr_status nr_array_factory_bad(nr_array *array, uint32_t block, nr_mark_place place);
nr_status nr_array_wear(nr_array *array, uint32_t block, uint32_t cycles);
nr_status nr_array_age(nr_array *array, double hours, double celsius);
nr_status nr_array_reads(nr_array *array, uint32_t block, uint64_t reads);

#endif
