/* Senses a page: the data that was asked for, and then each kind of error. */
#include "sensing.h"

#include <limits.h>
#include <string.h>

#define FILLED_PAGE_ZEROS 0.5

enum {
    WORD_BYTES = 8,
    PATTERN_SAMPLES = 64
};

/* Cell n of a word is bit n % 8 of its byte n / 8, on any host. */
static uint64_t load_word(const uint8_t *page, uint32_t page_bytes, uint32_t word)
{
    const uint32_t first = word * WORD_BYTES;
    uint64_t bits = UINT64_MAX;
    if (page_bytes - first >= WORD_BYTES) {
        memcpy(&bits, page + first, WORD_BYTES);
    } else {
        memcpy(&bits, page + first, page_bytes - first);
    }
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    bits = __builtin_bswap64(bits);
#endif
    return bits;
}

static void store_word(uint8_t *page, uint32_t page_bytes, uint32_t word, uint64_t bits)
{
    const uint32_t first = word * WORD_BYTES;
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    bits = __builtin_bswap64(bits);
#endif
    if (page_bytes - first >= WORD_BYTES) {
        memcpy(page + first, &bits, WORD_BYTES);
    } else {
        memcpy(page + first, &bits, page_bytes - first);
    }
}

uint64_t nr_sensing_layer_word(const nr_sensing *sensing, const nr_page_history *page,
                               uint32_t layer, uint32_t word)
{
    const uint32_t page_bytes = sensing->view->medium->page_bytes;
    return load_word(page->data + (size_t)layer * page_bytes, page_bytes, word);
}

uint64_t nr_sensing_asked_word(const nr_sensing *sensing, const nr_page_history *page,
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

uint64_t nr_sensing_flicker(const nr_sensing *sensing, uint64_t key, uint32_t word)
{
    return nr_draw(nr_draw(~key, sensing->view->own_reads), word);
}

/* The other kinds are events, which are counted once, as they happen. */
static bool is_counted_by_the_cell(nr_fault cause)
{
    return (unsigned)cause < NR_BIT_MECHANISMS || cause == NR_FAULT_PLACED_FLIP ||
           cause == NR_FAULT_DAMAGED_COPY;
}

static void make_wrong(nr_sensing *sensing, uint32_t word, uint64_t mask, nr_fault cause)
{
    const uint32_t page_bytes = sensing->view->medium->page_bytes;
    const uint32_t bytes_left = page_bytes - word * WORD_BYTES;
    if (bytes_left < WORD_BYTES) {
        mask &= (UINT64_C(1) << (bytes_left * CHAR_BIT)) - 1;
    }
    const uint64_t cells = load_word(sensing->cells, page_bytes, word);
    mask &= ~(cells ^ nr_sensing_asked_word(sensing, sensing->view->own, word));
    store_word(sensing->cells, page_bytes, word, cells ^ mask);
    if (sensing->fired != NULL && is_counted_by_the_cell(cause)) {
        sensing->fired[cause] += (uint64_t)__builtin_popcountll(mask);
    }
    for (; sensing->causes != NULL && mask != 0; mask &= mask - 1) {
        const uint32_t cell = word * NR_WORD_CELLS + (uint32_t)__builtin_ctzll(mask);
        sensing->causes[cell] = (uint8_t)(cause + 1);
    }
}

void nr_sensing_spoil(nr_sensing *sensing, uint32_t word, uint64_t mask, nr_fault cause)
{
    const nr_page_history *page = sensing->view->own;
    for (uint32_t layer = 0; mask != 0 && layer < page->layer_count; layer++) {
        if (page->layers[layer].kind == NR_LAYER_MARK) {
            mask &= nr_sensing_layer_word(sensing, page, layer, word);
        }
    }
    if (mask != 0) {
        make_wrong(sensing, word, mask, cause);
    }
}

static void start_from_asked(nr_sensing *sensing)
{
    const nr_page_history *page = sensing->view->own;
    const uint32_t page_bytes = sensing->view->medium->page_bytes;
    if (page->layer_count == 0) {
        memset(sensing->cells, UINT8_MAX, page_bytes);
    } else if (page->layer_count == 1 && page->layers[0].kind != NR_LAYER_REMNANT) {
        memcpy(sensing->cells, page->data, page_bytes);
    } else {
        for (uint32_t word = 0; word < sensing->words; word++) {
            store_word(sensing->cells, page_bytes, word,
                       nr_sensing_asked_word(sensing, page, word));
        }
    }
}

static void clear_by_factory(nr_sensing *sensing, uint32_t word, uint64_t mask)
{
    const uint64_t ones = nr_sensing_asked_word(sensing, sensing->view->own, word);
    make_wrong(sensing, word, mask & ones, NR_FAULT_FACTORY_BAD);
}

static void add_factory_mark(nr_sensing *sensing, const nr_factory_mark *mark)
{
    for (uint32_t byte = mark->byte; byte < mark->byte + mark->width; byte++) {
        const uint64_t mask = (uint64_t)(uint8_t)~mark->value << (byte % WORD_BYTES * CHAR_BIT);
        clear_by_factory(sensing, byte / WORD_BYTES, mask);
    }
    const uint64_t key = nr_draw(~sensing->key, NR_FAULT_FACTORY_BAD);
    for (uint32_t word = 0; mark->fills_page && word < sensing->words; word++) {
        clear_by_factory(sensing, word, nr_draw_mask(key, word, FILLED_PAGE_ZEROS));
    }
    if (sensing->fired != NULL) {
        sensing->fired[NR_FAULT_FACTORY_BAD]++;
    }
}

void nr_cells_sense(const nr_page_view *view, uint8_t *cells, uint64_t fired[NR_FAULT_KINDS],
                    uint8_t *causes)
{
    const nr_block_history *block = view->block_history;
    const uint64_t block_key = nr_draw_key(view->medium->seed, NR_TOPIC_CELLS, view->block);
    nr_sensing sensing = {
        .view = view,
        .words = (view->medium->page_bytes + WORD_BYTES - 1) / WORD_BYTES,
        .key = nr_draw(nr_draw(block_key, block->cycles), view->page),
        .cells = cells,
        .fired = fired,
        .causes = causes,
    };
    start_from_asked(&sensing);
    for (uint32_t i = 0; i < view->own->flip_count; i++) {
        const nr_flip *flip = &view->own->flips[i];
        make_wrong(&sensing, flip->cell / NR_WORD_CELLS,
                   UINT64_C(1) << (flip->cell % NR_WORD_CELLS), flip->cause);
    }
    if (view->role == NR_PAGE_ROM) {
        return;
    }
    for (uint32_t i = 0; i < block->mark_count; i++) {
        if (block->marks[i].page == view->page) {
            add_factory_mark(&sensing, &block->marks[i]);
        }
    }
    nr_sensing_add_tears(&sensing);
    nr_sensing_add_stress(&sensing);
}

bool nr_cells_hold_data(const nr_page_history *page)
{
    for (uint32_t layer = 0; layer < page->layer_count; layer++) {
        const nr_layer_kind kind = page->layers[layer].kind;
        if (kind != NR_LAYER_MARK && kind != NR_LAYER_REMNANT) {
            return true;
        }
    }
    return false;
}

double nr_cells_pattern_wear(const nr_medium *medium, const uint8_t *data)
{
    const double penalty = medium->profile.value[NR_P_PATTERN_WEAR];
    if (penalty == 0) {
        return 0;
    }
    const uint32_t words = medium->page_bytes / WORD_BYTES;
    int ones = 0;
    for (uint32_t sample = 0; sample < PATTERN_SAMPLES; sample++) {
        const uint32_t word = sample * words / PATTERN_SAMPLES;
        ones += __builtin_popcountll(load_word(data, medium->page_bytes, word));
    }
    const double imbalance = 2.0 * ones / (PATTERN_SAMPLES * NR_WORD_CELLS) - 1;
    return penalty * imbalance * imbalance;
}
