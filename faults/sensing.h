/* One sensing of a page. It starts from what the host asked for, and each mechanism names the
 * cells that it makes wrong, 64 at a time. The first to name a cell is its cause. */
#ifndef FAULTS_SENSING_H
#define FAULTS_SENSING_H

#include <nandrig/internal/cells.h>

#include "draw.h"

#include <string.h>

enum {
    NR_WORD_BYTES = 8
};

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

/* Cell n of a word is bit n % 8 of its byte n / 8, on any host. Cells past the end of the page
 * are 1. */
static inline uint64_t nr_sensing_load_word(const uint8_t *page, uint32_t page_bytes, uint32_t word)
{
    const uint32_t first = word * NR_WORD_BYTES;
    uint64_t bits = UINT64_MAX;
    if (page_bytes - first >= NR_WORD_BYTES) {
        memcpy(&bits, page + first, NR_WORD_BYTES);
    } else {
        memcpy(&bits, page + first, page_bytes - first);
    }
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    bits = __builtin_bswap64(bits);
#endif
    return bits;
}

static inline uint64_t nr_sensing_layer_word(const nr_sensing *sensing, const nr_page_history *page,
                                             uint32_t layer, uint32_t word)
{
    const uint32_t page_bytes = sensing->view->medium->page_bytes;
    return nr_sensing_load_word(page->data + (size_t)layer * page_bytes, page_bytes, word);
}

static inline uint64_t nr_sensing_asked_word(const nr_sensing *sensing, const nr_page_history *page,
                                             uint32_t word)
{
    uint64_t asked = UINT64_MAX;
    for (uint32_t layer = 0; layer < page->layer_count; layer++) {
        if (page->layers[layer].kind != NR_LAYER_REMNANT) {
            asked &= nr_sensing_layer_word(sensing, page, layer, word);
        }
    }
    return asked;
}

/* Makes the cells of `mask` differ from what was asked, except those of a bad-block mark. */
void nr_sensing_spoil(nr_sensing *sensing, uint32_t word, uint64_t mask, nr_fault cause);

/* Half the cells of a word, and another half at the page's next read. */
uint64_t nr_sensing_flicker(const nr_sensing *sensing, uint64_t key, uint32_t word);

/* Damage from operations that did not finish, and from bad blocks. */
void nr_sensing_add_tears(nr_sensing *sensing);
/* Errors that follow the law. */
void nr_sensing_add_stress(nr_sensing *sensing);

#endif
