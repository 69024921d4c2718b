/* What has been done to a block and its pages. With a profile and a seed, it fixes every cell. */
#ifndef NANDRIG_INTERNAL_HISTORY_H
#define NANDRIG_INTERNAL_HISTORY_H

#include <nandrig/fault.h>

#include <stdbool.h>
#include <stdint.h>

enum {
    NR_MAX_LAYERS = 8,
    NR_MAX_FACTORY_MARKS = 4
};

typedef enum nr_layer_kind {
    NR_LAYER_PROGRAM,
    NR_LAYER_MARK,
    NR_LAYER_TORN,
    NR_LAYER_FAILED,
    NR_LAYER_REMNANT /* what the cells held when an erase began that did not finish its work */
} nr_layer_kind;

/* One program of a page. Each keeps its own data and age. */
typedef struct nr_layer {
    nr_layer_kind kind;
    nr_fault cause;       /* of the damage, in the last three kinds */
    double progress;      /* of the program; in a remnant, of the erase */
    double clock;         /* the chip's age then, in days at the reference temperature */
    uint64_t block_reads; /* the block's count then */
    uint32_t salt;      /* counts the programs and erases of the block, so that no two tear alike */
    bool harms_partner; /* a torn upper page, whose lower page held data */
} nr_layer;

/* A cell that was made wrong on request. */
typedef struct nr_flip {
    uint32_t cell; /* byte * 8 + bit */
    nr_fault cause;
} nr_flip;

/* The stress that has reached a page since its block was erased. */
typedef struct nr_dose {
    double clock;      /* the chip's age */
    uint64_t reads;    /* of the block's other pages */
    uint32_t programs; /* of this page and its neighbours */
    uint32_t abuses;   /* those of them that broke a rule */
} nr_dose;

typedef struct nr_page_history {
    uint32_t layer_count;
    uint32_t flip_count;
    nr_layer *layers; /* oldest first */
    nr_flip *flips;
    uint8_t *data; /* a page of bytes for each layer */
    /* On MLC, the page of a pair that was programmed second keeps both doses at that moment. */
    bool completes_pair;
    nr_dose own_dose;
    nr_dose partner_dose;
} nr_page_history;

typedef struct nr_factory_mark {
    uint32_t page;
    uint32_t byte;
    uint32_t width;
    bool fills_page;
    uint8_t value; /* of each of its bytes */
} nr_factory_mark;

typedef struct nr_block_history {
    uint64_t reads;      /* since the last erase */
    uint64_t operations; /* programs and erases ever started */
    uint32_t cycles;
    uint32_t changes;      /* programs and unfinished erases in this cycle */
    double pattern_cycles; /* extra wear from unbalanced data */
    double pattern_load;   /* what the next erase will add to that */
    /* Above 0 if the last erase did not finish its work: how far it got, and why no further. */
    double erase_progress;
    nr_fault erase_cause;
    bool factory_bad;
    uint32_t mark_count; /* until the first erase */
    nr_factory_mark marks[NR_MAX_FACTORY_MARKS];
} nr_block_history;

#endif
