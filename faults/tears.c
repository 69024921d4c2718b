/* What a program or erase leaves when it stops short or fails. docs/failure-model.md gives the
 * windows. Such pages are few, so each of their words gets a mask of its own. */
#include "sensing.h"

#include <math.h>

/* Outside these, an operation leaves its cells unstable, and not plainly wrong. */
#define EARLY_END        0.05
#define LATE_START       0.95
#define ERASE_LATE_START 0.85
/* A program cut before this has barely charged its cells, so data written over it lasts a while. */
#define BARELY_STARTED 0.02

#define GROSS_FLICKER   0.02
#define FAILED_SHARE    0.5
#define MOST_DECAY      0.3
#define FAINT           0.25 /* of torn_flicker_rber, where a page must still pass as erased */
#define BAD_BLOCK_RATIO 2.0  /* of torn_exposed_rber */

/* Sub-keys of a page's key, above those of the law's mechanisms. */
enum {
    KEY_LAYER = 0x100,
    KEY_PAIRED = 0x200,
    KEY_BLANK = 0x300,
    KEY_BAD_BLOCK
};

typedef struct plateau {
    double until; /* progress */
    double share; /* of the cells */
} plateau;

/* Between the early and late windows: the cells that have reached their goal. */
static const plateau finished[] = {
    {0.15, 0.01}, {0.28, 0.1}, {0.45, 0.3}, {0.6, 0.5}, {0.75, 0.7}, {0.88, 0.95}, {1, 0.995},
};

/* Between the same windows: the wrong cells of a lower page whose upper page was cut. */
static const plateau paired[] = {
    {0.15, 0.002}, {0.28, 0.05}, {0.45, 0.25}, {0.6, 0.5}, {0.75, 0.25}, {0.88, 0.05}, {1, 0.002},
};

/* A set of cells: some always in it, and some at every other read. */
typedef struct damage {
    uint64_t key;
    double steady;
    double flickering;
    bool all_but; /* the set is the rest of the cells */
} damage;

static double share_at(const plateau *plateaus, double progress)
{
    while (plateaus->until < 1 && progress >= plateaus->until) {
        plateaus++;
    }
    return plateaus->share;
}

static double parameter(const nr_sensing *sensing, nr_parameter which)
{
    return sensing->view->medium->profile.value[which];
}

static uint64_t damaged_cells(const nr_sensing *sensing, const damage *set, uint32_t word)
{
    uint64_t cells = nr_draw_mask(set->key, word, set->steady);
    const uint64_t unsure = nr_draw_mask(nr_mix(set->key, UINT32_MAX), word, set->flickering);
    if (unsure != 0) {
        cells |= unsure & nr_sensing_flicker(sensing, set->key, word);
    }
    return set->all_but ? ~cells : cells;
}

/* The share of a layer's unstable cells that age and reads have exposed. The cube keeps it out of
 * sight while a file system mounts. */
static double decay(const nr_sensing *sensing, const nr_layer *layer)
{
    const nr_page_view *view = sensing->view;
    const double days = view->dose.clock - layer->clock;
    const double reads = (double)(view->block_history->reads - layer->block_reads);
    const double exposure =
        days / parameter(sensing, NR_P_TORN_DAYS) + reads / parameter(sensing, NR_P_TORN_READS);
    const double rber = parameter(sensing, NR_P_TORN_EXPOSED_RBER) * exposure * exposure * exposure;
    return fmin(NR_ONE_WAY * rber, MOST_DECAY);
}

/* Cells that show `rber` by flickering, and decay besides. */
static damage unstable(const nr_sensing *sensing, const nr_layer *layer, double rber)
{
    const double steady = decay(sensing, layer);
    return (damage){.steady = steady, .flickering = 2 * NR_ONE_WAY * rber + steady / 2};
}

static damage gross(const nr_sensing *sensing, const nr_layer *layer, double share)
{
    const double minority = fmin(share, 1 - share);
    return (damage){
        .steady = share + (1 - share) * decay(sensing, layer),
        .flickering = fmin(GROSS_FLICKER, minority),
    };
}

static damage lost_by_torn_program(const nr_sensing *sensing, const nr_layer *layer)
{
    if (layer->progress < EARLY_END) {
        damage lost = unstable(sensing, layer, FAINT * parameter(sensing, NR_P_TORN_FLICKER_RBER));
        lost.all_but = true;
        return lost;
    }
    if (layer->progress >= LATE_START) {
        return unstable(sensing, layer, parameter(sensing, NR_P_TORN_QUIET_RBER));
    }
    return gross(sensing, layer, 1 - share_at(finished, layer->progress));
}

static damage lost_by_remnant(const nr_sensing *sensing, const nr_layer *layer)
{
    if (layer->progress < EARLY_END) {
        return unstable(sensing, layer, parameter(sensing, NR_P_TORN_FLICKER_RBER));
    }
    return gross(sensing, layer, share_at(finished, layer->progress));
}

/* A whole program holds poorly in cells that an earlier operation left halfway. */
static damage lost_by_program(const nr_sensing *sensing, uint32_t index, nr_fault *cause)
{
    const nr_block_history *block = sensing->view->block_history;
    const nr_layer *layers = sensing->view->own->layers;
    bool weak = block->erase_progress > 0;
    bool at_once = weak && block->erase_progress < LATE_START;
    *cause = block->erase_cause;
    for (uint32_t earlier = 0; earlier < index; earlier++) {
        const nr_layer *layer = &layers[earlier];
        if (layer->kind == NR_LAYER_TORN) {
            weak = true;
            at_once |= layer->progress >= BARELY_STARTED && layer->progress < LATE_START;
            *cause = layer->cause;
        }
    }
    if (!weak) {
        return (damage){0};
    }
    damage lost = unstable(sensing, &layers[index], parameter(sensing, NR_P_TORN_QUIET_RBER));
    if (at_once) {
        lost.steady += NR_ONE_WAY * parameter(sensing, NR_P_TORN_EXPOSED_RBER);
    }
    return lost;
}

/* Which of a layer's zeros read as 1. */
static damage lost_by_layer(const nr_sensing *sensing, uint32_t index, nr_fault *cause)
{
    const nr_layer *layer = &sensing->view->own->layers[index];
    *cause = layer->cause;
    switch (layer->kind) {
    case NR_LAYER_PROGRAM:
        return lost_by_program(sensing, index, cause);
    case NR_LAYER_TORN:
        return lost_by_torn_program(sensing, layer);
    case NR_LAYER_FAILED:
        return (damage){.steady = FAILED_SHARE};
    case NR_LAYER_REMNANT:
        return lost_by_remnant(sensing, layer);
    case NR_LAYER_MARK:
        break;
    }
    return (damage){0};
}

/* A cell reads 0 if any layer holds it there. */
static void add_layer_damage(nr_sensing *sensing)
{
    const nr_page_history *page = sensing->view->own;
    const uint32_t count = page->layer_count;
    const bool was_erased_whole = !(sensing->view->block_history->erase_progress > 0);
    if (count == 1 && page->layers[0].kind == NR_LAYER_PROGRAM && was_erased_whole) {
        return;
    }
    damage lost[NR_MAX_LAYERS];
    nr_fault causes[NR_MAX_LAYERS];
    bool any = false;
    for (uint32_t i = 0; i < count; i++) {
        lost[i] = lost_by_layer(sensing, i, &causes[i]);
        /* A remnant is cut again by each torn erase, and must lose other cells each time. */
        lost[i].key = nr_mix(nr_mix(sensing->key, KEY_LAYER + i), page->layers[i].salt);
        any |= lost[i].steady > 0 || lost[i].flickering > 0 || lost[i].all_but ||
               page->layers[i].kind == NR_LAYER_REMNANT;
    }
    for (uint32_t word = 0; any && word < sensing->words; word++) {
        uint64_t zeros[NR_MAX_LAYERS];
        uint64_t held = 0;
        for (uint32_t i = 0; i < count; i++) {
            zeros[i] = ~nr_sensing_layer_word(sensing, page, i, word);
            held |= zeros[i] != 0 ? zeros[i] & ~damaged_cells(sensing, &lost[i], word) : 0;
        }
        const uint64_t asked = nr_sensing_asked_word(sensing, page, word);
        for (uint32_t i = 0; i < count; i++) {
            const bool is_remnant = page->layers[i].kind == NR_LAYER_REMNANT;
            nr_sensing_spoil(sensing, word, zeros[i] & (is_remnant ? held & asked : ~held),
                             causes[i]);
        }
    }
}

static void add_damage(nr_sensing *sensing, const damage *set, nr_fault cause)
{
    for (uint32_t word = 0; word < sensing->words; word++) {
        nr_sensing_spoil(sensing, word, damaged_cells(sensing, set, word), cause);
    }
}

static void add_paired_damage(nr_sensing *sensing)
{
    const nr_page_history *upper = sensing->view->partner;
    for (uint32_t i = 0; i < upper->layer_count; i++) {
        const nr_layer *layer = &upper->layers[i];
        if (!layer->harms_partner) {
            continue;
        }
        damage set = {.key = nr_mix(nr_mix(sensing->key, KEY_PAIRED), layer->salt)};
        if (layer->progress < EARLY_END || layer->progress >= LATE_START) {
            set.steady = FAINT * parameter(sensing, NR_P_TORN_FLICKER_RBER);
        } else {
            set.steady = share_at(paired, layer->progress);
        }
        add_damage(sensing, &set, NR_FAULT_PAIRED_PAGE);
    }
}

/* Zeros that come and go in the blank pages of a block whose erase did not finish. */
static void add_blank_damage(nr_sensing *sensing)
{
    const nr_block_history *block = sensing->view->block_history;
    const double rber = nr_cells_erase_leaves_data(block->erase_progress)
                            ? FAINT * parameter(sensing, NR_P_TORN_FLICKER_RBER)
                            : parameter(sensing, NR_P_TORN_QUIET_RBER);
    const damage set = {.key = nr_mix(sensing->key, KEY_BLANK), .flickering = 2 * rber};
    add_damage(sensing, &set, block->erase_cause);
}

void nr_sensing_add_tears(nr_sensing *sensing)
{
    const nr_page_view *view = sensing->view;
    add_layer_damage(sensing);
    if (view->role == NR_PAGE_LOWER) {
        add_paired_damage(sensing);
    }
    if (view->block_history->erase_progress > 0 && view->own->layer_count == 0) {
        add_blank_damage(sensing);
    }
    if (view->block_history->factory_bad && nr_cells_hold_data(view->own)) {
        const damage set = {
            .key = nr_mix(sensing->key, KEY_BAD_BLOCK),
            .steady = BAD_BLOCK_RATIO * parameter(sensing, NR_P_TORN_EXPOSED_RBER),
        };
        add_damage(sensing, &set, NR_FAULT_FACTORY_BAD);
    }
}

bool nr_cells_erase_leaves_data(double progress)
{
    return progress < ERASE_LATE_START;
}
