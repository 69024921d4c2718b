/* The cuts that a workload offers, their numbers, and the order in which a sample takes them. */
#ifndef EXPLORE_POWERCUT_CUTS_H
#define EXPLORE_POWERCUT_CUTS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum nr_site_kind {
    NR_SITE_PROGRAM,
    NR_SITE_UPPER_PAGE,
    NR_SITE_FIRST_PAGE,
    NR_SITE_ERASE,
    NR_SITE_RESCUE, /* a write while a block is replaced, or a page refreshed */
    NR_SITE_FORMAT,
    NR_SITE_BETWEEN_CALLS,
    NR_SITE_LONG_RUN, /* between calls too; its flavour says which run follows */
    NR_SITE_KINDS
} nr_site_kind;

typedef enum nr_long_run {
    NR_LONG_RUN_NONE,
    NR_LONG_RUN_FILL,
    NR_LONG_RUN_FAILING_PROGRAMS,
    NR_LONG_RUN_FAILING_ERASES,
    NR_LONG_RUN_LOST_PAGE,
    NR_LONG_RUN_COUNTERS,
    NR_LONG_RUN_BROWNOUTS,
    NR_LONG_RUN_FACTORY_BAD,
    NR_LONG_RUNS
} nr_long_run;

enum {
    NR_MOST_SITES = 1 << 23,
    NR_CUT_POINTS = 8 /* of each write; the last is just after it */
};

/* A write, or the end of a step. */
typedef struct nr_site {
    uint32_t step;  /* from 0 */
    uint32_t write; /* from 1; 0 for the end of the step */
    uint32_t block;
    uint32_t page;
    uint32_t first_cut;
    bool is_erase;
    bool allows_detour; /* the workload is the seeded one, and has placed no fault yet */
    uint8_t kind;
    uint8_t flavour; /* a sample spreads over those of a kind */
} nr_site;

/* In the order in which they happen. Cuts are numbered from 1, in that order too. */
typedef struct nr_sites {
    uint32_t count;
    nr_site items[NR_MOST_SITES];
} nr_sites;

/* How one cut is made, and what follows it. */
typedef struct nr_cut_plan {
    uint32_t at;
    uint64_t salt;
    bool deep;   /* writing goes on until the damaged block has been collected or used */
    bool again;  /* recovery is cut as well */
    bool detour; /* a fault of another kind follows the recovery */
    nr_long_run long_run;
} nr_cut_plan;

const char *nr_site_kind_name(nr_site_kind kind);
uint32_t nr_site_cuts(const nr_site *site);

/* Numbers the site, and returns false if there is no room for it. */
bool nr_sites_add(nr_sites *sites, nr_site site);
uint32_t nr_sites_cuts(const nr_sites *sites);
/* `cut` is from 1 to that count. */
const nr_site *nr_sites_find(const nr_sites *sites, uint32_t cut);
nr_cut_plan nr_cut_plan_of(const nr_site *site, uint32_t cut, uint64_t seed);

/* In thousandths of the busy time. */
uint32_t nr_cut_point(uint32_t point, uint64_t salt);

/* Fills `cuts`, in rising order, with `count` of them from place `first` in the seed's order of
 * all. That order takes rare kinds of write early. False for lack of memory. */
bool nr_sites_sample(const nr_sites *sites, uint64_t seed, size_t first, size_t count,
                     uint32_t *cuts);

#endif
