#include "explore/powercut/cuts.h"

#include "explore/workload/steps.h"

#include <stdlib.h>

enum {
    MIDDLE_POINT = 3,
    ONE_IN = 4, /* of the cuts in programs go deep, and as many of all are cut again */
    FLAVOURS = UINT8_MAX + 1
};

/* One for each state that a torn operation leaves: see docs/failure-model.md. */
static const uint32_t points[NR_CUT_POINTS] = {10, 35, 100, 500, 800, 920, 980, NR_WHOLE};
static const uint32_t middles[] = {200, 350, 500, 700};

static const struct {
    const char *name;
    uint32_t weight;
} kinds[NR_SITE_KINDS] = {
    [NR_SITE_PROGRAM] = {"other programs", 6},
    [NR_SITE_UPPER_PAGE] = {"programs of upper pages", 4},
    [NR_SITE_FIRST_PAGE] = {"programs of first pages", 2},
    [NR_SITE_ERASE] = {"erases", 3},
    [NR_SITE_RESCUE] = {"replacement and refresh", 2},
    [NR_SITE_FORMAT] = {"format", 1},
    [NR_SITE_BETWEEN_CALLS] = {"between calls", 1},
    [NR_SITE_LONG_RUN] = {"before a long run", NR_LONG_RUNS},
};

const char *nr_site_kind_name(nr_site_kind kind)
{
    return kinds[kind].name;
}

uint32_t nr_site_cuts(const nr_site *site)
{
    return site->write > 0 ? NR_CUT_POINTS : 1;
}

uint32_t nr_sites_cuts(const nr_sites *sites)
{
    const nr_site *last = &sites->items[sites->count > 0 ? sites->count - 1 : 0];
    return sites->count > 0 ? last->first_cut + nr_site_cuts(last) - 1 : 0;
}

bool nr_sites_add(nr_sites *sites, nr_site site)
{
    if (sites->count == NR_MOST_SITES) {
        return false;
    }
    site.first_cut = nr_sites_cuts(sites) + 1;
    sites->items[sites->count++] = site;
    return true;
}

static int compare_cut_to_site(const void *key, const void *item)
{
    const uint32_t cut = *(const uint32_t *)key;
    const nr_site *site = item;
    return cut < site->first_cut ? -1 : cut - site->first_cut >= nr_site_cuts(site);
}

const nr_site *nr_sites_find(const nr_sites *sites, uint32_t cut)
{
    return bsearch(&cut, sites->items, sites->count, sizeof(nr_site), compare_cut_to_site);
}

uint32_t nr_cut_point(uint32_t point, uint64_t salt)
{
    return point == MIDDLE_POINT ? middles[salt % (sizeof middles / sizeof middles[0])]
                                 : points[point];
}

nr_cut_plan nr_cut_plan_of(const nr_site *site, uint32_t cut, uint64_t seed)
{
    const uint32_t point = cut - site->first_cut;
    const uint64_t turn = nr_mix(~seed, site->first_cut) % ONE_IN + point;
    const uint64_t salt = nr_mix(seed, cut);
    return (nr_cut_plan){
        .at = site->write > 0 ? nr_cut_point(point, salt) : NR_WHOLE,
        .salt = salt,
        .deep = site->is_erase || turn % ONE_IN == 0,
        .again = turn % ONE_IN == 1,
        .detour = site->allows_detour && point + 1 == nr_site_cuts(site),
        .long_run = site->kind == NR_SITE_LONG_RUN ? site->flavour : NR_LONG_RUN_NONE,
    };
}

/* A site's place in the order of its kind. */
typedef struct ranked {
    uint32_t site;
    uint32_t kind;
    uint32_t rank; /* among those of its flavour */
    uint32_t lot;
} ranked;

static int compare_ranked(const void *left, const void *right)
{
    const ranked *a = left;
    const ranked *b = right;
    if (a->kind != b->kind) {
        return a->kind < b->kind ? -1 : 1;
    }
    if (a->rank != b->rank) {
        return a->rank < b->rank ? -1 : 1;
    }
    if (a->lot != b->lot) {
        return a->lot < b->lot ? -1 : 1;
    }
    return a->site < b->site ? -1 : a->site > b->site;
}

static int compare_numbers(const void *left, const void *right)
{
    const uint32_t a = *(const uint32_t *)left;
    const uint32_t b = *(const uint32_t *)right;
    return a < b ? -1 : a > b;
}

/* Shuffles each kind, and then lets its flavours take turns. */
static void rank_sites(const nr_sites *sites, uint64_t seed, ranked *order)
{
    for (uint32_t i = 0; i < sites->count; i++) {
        order[i] = (ranked){i, sites->items[i].kind, 0, (uint32_t)nr_mix(seed, i)};
    }
    qsort(order, sites->count, sizeof *order, compare_ranked);
    uint32_t dealt[NR_SITE_KINDS][FLAVOURS] = {0};
    for (uint32_t i = 0; i < sites->count; i++) {
        order[i].rank = dealt[order[i].kind][sites->items[order[i].site].flavour]++;
    }
    qsort(order, sites->count, sizeof *order, compare_ranked);
}

typedef struct queue {
    const ranked *order;
    uint32_t sites;
    uint32_t cuts;
    uint32_t taken;
} queue;

/* Each pass over the sites gives each its next point, and neighbours have different ones. */
static uint32_t take_cut(const nr_sites *sites, queue *from)
{
    const uint32_t place = from->taken % from->sites;
    const uint32_t pass = from->taken++ / from->sites;
    const nr_site *site = &sites->items[from->order[place].site];
    const uint32_t stride = from->sites < NR_CUT_POINTS ? NR_CUT_POINTS / from->sites : 1;
    return site->first_cut + (place * stride + pass) % nr_site_cuts(site);
}

bool nr_sites_sample(const nr_sites *sites, uint64_t seed, size_t first, size_t count,
                     uint32_t *cuts)
{
    ranked *order = malloc((sites->count + 1) * sizeof *order);
    if (!order) {
        return false;
    }
    rank_sites(sites, seed, order);
    queue queues[NR_SITE_KINDS] = {0};
    for (uint32_t i = sites->count; i-- > 0;) {
        queue *own = &queues[order[i].kind];
        own->order = &order[i];
        own->sites++;
        own->cuts += nr_site_cuts(&sites->items[order[i].site]);
    }

    size_t place = 0;
    for (size_t turn = 0; place < first + count; turn++) {
        queue *from = &queues[turn % NR_SITE_KINDS];
        for (uint32_t i = 0; i < kinds[turn % NR_SITE_KINDS].weight; i++) {
            if (from->taken == from->cuts || place == first + count) {
                break;
            }
            const uint32_t cut = take_cut(sites, from);
            if (place++ >= first) {
                cuts[place - 1 - first] = cut;
            }
        }
    }
    free(order);
    qsort(cuts, count, sizeof *cuts, compare_numbers);
    return true;
}
