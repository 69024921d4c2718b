/* Senses a page: the data that was asked for, and then each kind of error. */
#include "sensing.h"

#include <limits.h>
#include <string.h>

#define FILLED_PAGE_ZEROS 0.5

enum {
    PATTERN_SAMPLES = 64
};

static void store_word(uint8_t *page, uint32_t page_bytes, uint32_t word, uint64_t bits)
{
    const uint32_t first = word * NR_WORD_BYTES;
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    bits = __builtin_bswap64(bits);
#endif
    if (page_bytes - first >= NR_WORD_BYTES) {
        memcpy(page + first, &bits, NR_WORD_BYTES);
    } else {
        memcpy(page + first, &bits, page_bytes - first);
    }
}

uint64_t nr_sensing_flicker(const nr_sensing *sensing, uint64_t key, uint32_t word)
{
    return nr_mix(nr_mix(~key, sensing->view->own_reads), word);
}

/* The builtin is a call, wherever the instruction cannot be taken for granted. */
static uint32_t count_ones(uint64_t bits)
{
    const uint64_t pairs = bits - (bits >> 1 & UINT64_C(0x5555555555555555));
    const uint64_t low_pairs = UINT64_C(0x3333333333333333);
    const uint64_t nibbles = (pairs & low_pairs) + (pairs >> 2 & low_pairs);
    const uint64_t bytes = (nibbles + (nibbles >> 4)) & UINT64_C(0x0F0F0F0F0F0F0F0F);
    return (uint32_t)(bytes * (UINT64_MAX / UINT8_MAX) >> (NR_WORD_CELLS - CHAR_BIT));
}

static uint32_t count_ones_in(const uint8_t *bytes, uint32_t count)
{
    uint32_t zeros = 0;
    for (uint32_t word = 0; word * NR_WORD_BYTES < count; word++) {
        zeros += count_ones(~nr_sensing_load_word(bytes, count, word));
    }
    return count * CHAR_BIT - zeros;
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
    const uint32_t bytes_left = page_bytes - word * NR_WORD_BYTES;
    if (bytes_left < NR_WORD_BYTES) {
        mask &= (UINT64_C(1) << (bytes_left * CHAR_BIT)) - 1;
    }
    const uint64_t cells = nr_sensing_load_word(sensing->cells, page_bytes, word);
    mask &= ~(cells ^ nr_sensing_asked_word(sensing, sensing->view->own, word));
    store_word(sensing->cells, page_bytes, word, cells ^ mask);
    if (sensing->fired != NULL && is_counted_by_the_cell(cause)) {
        sensing->fired[cause] += count_ones(mask);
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
        const uint64_t mask = (uint64_t)(uint8_t)~mark->value << (byte % NR_WORD_BYTES * CHAR_BIT);
        clear_by_factory(sensing, byte / NR_WORD_BYTES, mask);
    }
    const uint64_t key = nr_mix(~sensing->key, NR_FAULT_FACTORY_BAD);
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
        .words = (view->medium->page_bytes + NR_WORD_BYTES - 1) / NR_WORD_BYTES,
        .key = nr_mix(nr_mix(block_key, block->cycles), view->page),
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

nr_cell_damage nr_cells_damage(const nr_page_view *view, uint8_t *cells, uint32_t sector_bytes)
{
    uint64_t fired[NR_FAULT_KINDS] = {0};
    nr_cell_damage damage = {0};
    nr_cells_sense(view, cells, fired, NULL);
    for (unsigned mechanism = 0; mechanism < NR_BIT_MECHANISMS; mechanism++) {
        damage.stressed += (uint32_t)fired[mechanism];
    }
    const nr_sensing sensing = {.view = view};
    const uint32_t page_bytes = view->medium->page_bytes;
    for (uint32_t word = 0; word * NR_WORD_BYTES < page_bytes; word++) {
        const uint64_t asked = nr_sensing_asked_word(&sensing, view->own, word);
        store_word(cells, page_bytes, word, nr_sensing_load_word(cells, page_bytes, word) ^ asked);
    }
    for (uint32_t first = 0; first < page_bytes;) {
        const uint32_t bytes =
            page_bytes - first < sector_bytes ? page_bytes - first : sector_bytes;
        const uint32_t wrong = count_ones_in(cells + first, bytes);
        damage.cells += wrong;
        damage.worst_sector = wrong > damage.worst_sector ? wrong : damage.worst_sector;
        first += bytes;
    }
    return damage;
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
    const uint32_t words = medium->page_bytes / NR_WORD_BYTES;
    uint32_t ones = 0;
    for (uint32_t sample = 0; sample < PATTERN_SAMPLES; sample++) {
        const uint32_t word = sample * words / PATTERN_SAMPLES;
        ones += count_ones(nr_sensing_load_word(data, medium->page_bytes, word));
    }
    const double imbalance = 2.0 * ones / (PATTERN_SAMPLES * NR_WORD_CELLS) - 1;
    return penalty * imbalance * imbalance;
}
