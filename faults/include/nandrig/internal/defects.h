/* Faults of whole blocks and records, drawn from the seed. */
#ifndef NANDRIG_INTERNAL_DEFECTS_H
#define NANDRIG_INTERNAL_DEFECTS_H

#include <nandrig/internal/cells.h>

typedef struct nr_block_destiny {
    bool factory_bad;
    uint32_t mark_number; /* counts the die's factory-bad blocks, so marks can take turns */
    double life;          /* the cycle in which it goes bad; infinite if it never does */
} nr_block_destiny;

/* The first `guaranteed` blocks of a die are neither factory-bad nor early to fail. */
nr_block_destiny nr_defects_destiny(const nr_medium *medium, uint32_t block,
                                    uint32_t blocks_per_die, uint32_t guaranteed);

/* Whether wear makes the next such operation fail. */
bool nr_defects_program_fails(const nr_medium *medium, uint32_t block, uint32_t cycles, double life,
                              double place_in_block);
bool nr_defects_erase_fails(const nr_medium *medium, uint32_t block, uint32_t cycles, double life);
bool nr_defects_sticks_busy(const nr_medium *medium, uint32_t block,
                            const nr_block_history *history);

/* Whether that copy of a record is damaged, and then in which of its cells. One of the first three
 * is always whole. */
bool nr_defects_damaged_copy(const nr_medium *medium, uint32_t page, uint32_t copy, uint32_t copies,
                             uint32_t copy_bytes, uint32_t *cell);

#endif
