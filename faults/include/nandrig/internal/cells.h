/* What the cells of a page hold, given their history. Pure functions, which allocate nothing. */
#ifndef NANDRIG_INTERNAL_CELLS_H
#define NANDRIG_INTERNAL_CELLS_H

#include <nandrig/internal/history.h>
#include <nandrig/internal/law.h>

/* One chip's cells. */
typedef struct nr_medium {
    nr_profile profile;
    uint64_t seed;
    uint32_t page_bytes;
} nr_medium;

typedef enum nr_page_role {
    NR_PAGE_SLC,
    NR_PAGE_LOWER,
    NR_PAGE_UPPER,
    NR_PAGE_ROM /* errs only by its flips */
} nr_page_role;

typedef struct nr_page_view {
    const nr_medium *medium;
    uint32_t block;
    uint32_t page;
    nr_page_role role;
    const nr_block_history *block_history;
    const nr_rates *rates;          /* from nr_cells_rates() */
    const nr_page_history *own;     /* never NULL; an erased page's is all zeros */
    const nr_page_history *partner; /* likewise, for the page that shares its cells */
    nr_dose dose;
    uint32_t own_reads; /* decides which flickering cells are wrong this time */
} nr_page_view;

/* The law at a block's wear, with that block's place in the spread. It changes only by erases. */
nr_rates nr_cells_rates(const nr_medium *medium, uint32_t block, const nr_block_history *history);

/* Fills `cells`. Unless NULL, `fired` gains the wrong cells of each kind that is counted by the
 * cell, and `causes`, a byte for each cell, gets 1 + the nr_fault of each wrong one. */
void nr_cells_sense(const nr_page_view *view, uint8_t *cells, uint64_t fired[NR_FAULT_KINDS],
                    uint8_t *causes);

/* The wrong cells of a page. */
typedef struct nr_cell_damage {
    uint32_t cells;
    uint32_t worst_sector; /* in any of the runs of `sector_bytes` that make up the page */
    uint32_t stressed;     /* by the law's mechanisms */
} nr_cell_damage;

/* `cells` is scratch of a page's size, and `sector_bytes` is not 0. */
nr_cell_damage nr_cells_damage(const nr_page_view *view, uint8_t *cells, uint32_t sector_bytes);

/* Whether the host has programmed data, and not just a mark. */
bool nr_cells_hold_data(const nr_page_history *page);

/* Whether an erase that got this far leaves anything of the old data. */
bool nr_cells_erase_leaves_data(double progress);

/* The extra cycles that an MLC block would suffer if all its pages held this data. */
double nr_cells_pattern_wear(const nr_medium *medium, const uint8_t *data);

#endif
