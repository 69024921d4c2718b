/* Bit errors that follow the law: each mechanism flips the weakest cells that are open to it. */
#include "sensing.h"

#include <gsl/gsl_cdf.h>
#include <stddef.h>

/* A lower page loses a bit at one of the four states in each direction; an upper page at two. */
#define LOWER_ONE_WAY 4.0

typedef enum direction {
    UP,  /* towards a higher voltage */
    DOWN /* towards the erased state */
} direction;

/* Which cells a process can make wrong. */
typedef enum reach {
    REACH_BY_BIT,   /* as on SLC: up takes a 1, and down takes a 0 */
    REACH_BY_STATE, /* both pages of an MLC pair are programmed */
    REACH_FLICKERING,
    REACHES
} reach;

typedef struct process {
    nr_fault mechanism;
    direction direction;
    reach reach;
    uint64_t key;
    double hazard;
    /* With `layered`, only the zeros that this layer was the first to program. */
    bool layered;
    uint32_t layer;
} process;

typedef struct exposure {
    nr_sensing *sensing;
    const nr_profile *profile;
    const nr_rates *rates;
    double weakness;        /* this page's place in the spread */
    const nr_dose *pairing; /* the dose when its MLC pair was completed, or NULL */
} exposure;

static double spread_factor(double spread, uint64_t key, uint32_t counter)
{
    if (spread == 0) {
        return 1;
    }
    return nr_law_spread_factor(spread, gsl_cdf_ugaussian_Pinv(nr_draw_uniform(key, counter)));
}

nr_rates nr_cells_rates(const nr_medium *medium, uint32_t block, const nr_block_history *history)
{
    const nr_profile *profile = &medium->profile;
    const uint64_t key = nr_draw_key(medium->seed, NR_TOPIC_BLOCK_SPREAD, block);
    const double weakness = spread_factor(profile->value[NR_P_BLOCK_SPREAD], key, 0);
    nr_rates rates = nr_law_rates(profile, history->cycles + history->pattern_cycles);
    for (unsigned mechanism = 0; mechanism < NR_BIT_MECHANISMS; mechanism++) {
        rates.rber[mechanism] *= weakness;
    }
    return rates;
}

/* By rising voltage the states are (lower, upper) = 11, 10, 00, 01. */
static uint64_t open_by_state(const nr_sensing *sensing, direction way, uint32_t word)
{
    const nr_page_view *view = sensing->view;
    const uint64_t own = nr_sensing_asked_word(sensing, view->own, word);
    const uint64_t partner = nr_sensing_asked_word(sensing, view->partner, word);
    if (view->role == NR_PAGE_LOWER) {
        return (way == UP ? own : ~own) & ~partner;
    }
    return way == UP ? ~(own ^ partner) : own ^ partner;
}

static uint64_t first_programmed_by(const nr_sensing *sensing, uint32_t layer, uint32_t word)
{
    const nr_page_history *page = sensing->view->own;
    uint64_t zeros = ~nr_sensing_layer_word(sensing, page, layer, word);
    for (uint32_t earlier = 0; earlier < layer; earlier++) {
        if (page->layers[earlier].kind != NR_LAYER_REMNANT) {
            zeros &= nr_sensing_layer_word(sensing, page, earlier, word);
        }
    }
    return zeros;
}

static uint64_t open_cells(const nr_sensing *sensing, const process *flips, uint32_t word)
{
    if (flips->reach == REACH_BY_STATE) {
        return open_by_state(sensing, flips->direction, word);
    }
    if (flips->reach == REACH_FLICKERING) {
        return nr_sensing_flicker(sensing, flips->key, word);
    }
    if (flips->layered) {
        return first_programmed_by(sensing, flips->layer, word);
    }
    const uint64_t asked = nr_sensing_asked_word(sensing, sensing->view->own, word);
    return flips->direction == UP ? asked : ~asked;
}

static void flip_weak_cells(nr_sensing *sensing, const process *flips)
{
    nr_weak_cells walk;
    nr_weak_cells_start(&walk, flips->key, sensing->words, flips->hazard);
    uint32_t word;
    uint64_t mask;
    while (nr_weak_cells_next(&walk, &word, &mask)) {
        nr_sensing_spoil(sensing, word, mask & open_cells(sensing, flips, word), flips->mechanism);
    }
}

static inline void run(nr_sensing *sensing, const process *flips)
{
    if (nr_weak_cells_are_likely(flips->key, sensing->words, flips->hazard)) {
        flip_weak_cells(sensing, flips);
    }
}

/* The process that gives random data the rate `rber`. */
static inline process plan(const exposure *page, nr_fault mechanism, direction way, reach open,
                           double rber)
{
    const bool is_lower = open == REACH_BY_STATE && page->sensing->view->role == NR_PAGE_LOWER;
    return (process){
        .mechanism = mechanism,
        .direction = way,
        .reach = open,
        .key = nr_mix(page->sensing->key, (mechanism * REACHES + open) * 2U + way),
        .hazard = rber * page->weakness * (is_lower ? LOWER_ONE_WAY : NR_ONE_WAY),
    };
}

static inline void add(const exposure *page, nr_fault mechanism, direction way, reach open,
                       double rber)
{
    if (rber > 0) {
        const process flips = plan(page, mechanism, way, open, rber);
        run(page->sensing, &flips);
    }
}

/* Their key leaves out the erase count, so the same cells return in every cycle. */
static inline void add_stuck_cells(const exposure *page, direction way)
{
    const nr_page_view *view = page->sensing->view;
    const uint64_t key = nr_draw_key(view->medium->seed, NR_TOPIC_STUCK_CELLS, view->block);
    process flips = plan(page, NR_FAULT_STUCK_CELL, way, REACH_BY_BIT,
                         page->rates->rber[NR_FAULT_STUCK_CELL] / 2);
    flips.key = nr_mix(key, view->page * 2U + way);
    run(page->sensing, &flips);
}

static void add_wear(const exposure *page)
{
    const nr_page_view *view = page->sensing->view;
    const double *rber = page->rates->rber;
    const bool holds_data = nr_cells_hold_data(view->own);
    /* The factory has checked that a good block ships blank, or its mark could not be trusted. */
    if (!holds_data && view->block_history->cycles == 0) {
        return;
    }
    add_stuck_cells(page, UP);
    add_stuck_cells(page, DOWN);
    add(page, NR_FAULT_ERASED_ZEROS, UP, REACH_BY_BIT, rber[NR_FAULT_ERASED_ZEROS]);
    if (holds_data) {
        add(page, NR_FAULT_WEAR, UP, REACH_BY_BIT, rber[NR_FAULT_WEAR] / 2);
        add(page, NR_FAULT_WEAR, DOWN, REACH_BY_BIT, rber[NR_FAULT_WEAR] / 2);
    }
}

static double disturb_rber(const exposure *page, nr_fault mechanism, const nr_dose *dose)
{
    if (mechanism == NR_FAULT_READ_DISTURB) {
        return nr_law_read_disturb(page->profile, page->rates, (double)dose->reads);
    }
    if (!nr_profile_is_enabled(page->profile, mechanism)) {
        return 0;
    }
    return page->rates->rber[mechanism] * dose->programs / NR_NEARBY_PROGRAMS +
           page->profile->value[NR_P_ABUSE_RBER] * dose->abuses;
}

/* Errors from before an MLC pair was completed are baked in. Later ones move its shared state. */
static void add_disturb(const exposure *page, nr_fault mechanism)
{
    const double now = disturb_rber(page, mechanism, &page->sensing->view->dose);
    const double alone = page->pairing != NULL ? disturb_rber(page, mechanism, page->pairing) : now;
    add(page, mechanism, UP, REACH_BY_BIT, alone);
    add(page, mechanism, UP, REACH_BY_STATE, now - alone);
}

static void add_retention(const exposure *page)
{
    const nr_page_view *view = page->sensing->view;
    const double alone_until = page->pairing != NULL ? page->pairing->clock : view->dose.clock;
    bool is_first = true;
    for (uint32_t i = 0; i < view->own->layer_count; i++) {
        const nr_layer *layer = &view->own->layers[i];
        if (layer->kind == NR_LAYER_REMNANT || layer->kind == NR_LAYER_MARK) {
            continue;
        }
        const double alone =
            nr_law_retention(page->profile, page->rates, alone_until - layer->clock);
        if (alone > 0) {
            process flips = plan(page, NR_FAULT_RETENTION, DOWN, REACH_BY_BIT, alone);
            flips.layered = true;
            flips.layer = i;
            run(page->sensing, &flips);
        }
        if (is_first && page->pairing != NULL) {
            const double now =
                nr_law_retention(page->profile, page->rates, view->dose.clock - layer->clock);
            add(page, NR_FAULT_RETENTION, DOWN, REACH_BY_STATE, now - alone);
        }
        is_first = false;
    }
}

static const nr_dose *pairing_dose(const nr_page_view *view)
{
    if (view->own->completes_pair) {
        return &view->own->own_dose;
    }
    return view->partner->completes_pair ? &view->partner->partner_dose : NULL;
}

void nr_sensing_add_stress(nr_sensing *sensing)
{
    const nr_page_view *view = sensing->view;
    const nr_profile *profile = &view->medium->profile;
    const uint64_t key = nr_draw_key(view->medium->seed, NR_TOPIC_PAGE_SPREAD, view->block);
    const exposure page = {
        .sensing = sensing,
        .profile = profile,
        .rates = view->rates,
        .weakness = spread_factor(profile->value[NR_P_PAGE_SPREAD], key, view->page),
        .pairing = pairing_dose(view),
    };
    add_wear(&page);
    add_disturb(&page, NR_FAULT_PROGRAM_DISTURB);
    add_disturb(&page, NR_FAULT_READ_DISTURB);
    add_retention(&page);
    if (nr_cells_hold_data(view->own)) {
        add(&page, NR_FAULT_MARGINAL_CELL, UP, REACH_FLICKERING,
            view->rates->rber[NR_FAULT_MARGINAL_CELL]);
    }
}
