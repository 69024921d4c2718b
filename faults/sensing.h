/* One sensing of a page. It starts from what the host asked for, and each mechanism names the
 * cells that it makes wrong, 64 at a time. The first to name a cell is its cause. */
#ifndef FAULTS_SENSING_H
#define FAULTS_SENSING_H

#include <nandrig/internal/cells.h>

#include "draw.h"

/* Half the cells of random data are open to an error in one direction. */
#define NR_ONE_WAY 2.0

typedef struct nr_sensing {
    const nr_page_view *view;
    uint32_t words;
    uint64_t key; /* of this page in this cycle */
    uint8_t *cells;
    uint64_t *fired;
    uint8_t *causes;
} nr_sensing;

/* In these words, cells past the end of the page are 1. */
uint64_t nr_sensing_layer_word(const nr_sensing *sensing, const nr_page_history *page,
                               uint32_t layer, uint32_t word);
uint64_t nr_sensing_asked_word(const nr_sensing *sensing, const nr_page_history *page,
                               uint32_t word);

/* Makes the cells of `mask` differ from what was asked, except those of a bad-block mark. */
void nr_sensing_spoil(nr_sensing *sensing, uint32_t word, uint64_t mask, nr_fault cause);

/* Half the cells of a word, and another half at the page's next read. */
uint64_t nr_sensing_flicker(const nr_sensing *sensing, uint64_t key, uint32_t word);

/* Damage from operations that did not finish, and from bad blocks. */
void nr_sensing_add_tears(nr_sensing *sensing);
/* Errors that follow the law. */
void nr_sensing_add_stress(nr_sensing *sensing);

#endif
