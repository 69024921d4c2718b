/* Wears, writes, ages and reads a chip.
 *
 * Pages of a block share its weakness, so each block gives one page, and the counts are binomial.
 */
#include "explore/measure.h"

#include <gsl/gsl_rng.h>
#include <nandrig/flash.h>
#include <nandrig/inject.h>
#include <stdlib.h>
#include <string.h>

enum {
    SEEDS_APART = 1000003, /* so that neighbouring --seed values share no chip */
    DATA_SHIFTS = 65521,   /* each page's data is a window on one run of random bytes */
    SHIFT_PER_PAGE = 4099,
    FIRST_INNER_PAGE = 1
};

typedef struct rig {
    const nr_bench *bench;
    const nr_part_info *info;
    nr_chip *chip;
    nr_flash *flash;
    uint32_t blocks;
    uint8_t *noise;
    uint8_t *page;
    uint8_t *written; /* a flag for each block */
} rig;

static const uint8_t *data_of(const rig *on, uint32_t block, uint32_t page)
{
    const uint64_t number = (uint64_t)block * on->info->pages_per_block + page;
    return on->noise + number * SHIFT_PER_PAGE % DATA_SHIFTS;
}

/* Where pages are paired, lower and upper pages take turns. */
static uint32_t sampled_page(const rig *on, uint32_t block)
{
    return block % 2 == 0 ? FIRST_INNER_PAGE
                          : nr_part_paired_page(on->bench->part, FIRST_INNER_PAGE);
}

/* The law is for a full block: the page's neighbours and its partner must be programmed. */
static uint32_t last_page(const rig *on, uint32_t block)
{
    const uint32_t next = sampled_page(on, block) + 1;
    const uint32_t partner = nr_part_paired_page(on->bench->part, next - 1);
    const uint32_t last = partner > next ? partner : next;
    return last < on->info->pages_per_block ? last : on->info->pages_per_block - 1;
}

static nr_status write_block(rig *on, uint32_t block, nr_stress stress)
{
    bool bad = false;
    nr_status status = nr_flash_is_bad(on->flash, block, &bad);
    if (status != NR_OK || bad) {
        return status;
    }
    status = nr_inject_wear(on->chip, block, (uint32_t)stress.cycles);
    for (uint32_t page = 0; page <= last_page(on, block) && status == NR_OK; page++) {
        const uint8_t *data = data_of(on, block, page);
        status = nr_flash_program(on->flash, block, page, data, data + on->info->page_bytes);
    }
    on->written[block] = true;
    return status == NR_OK ? nr_inject_reads(on->chip, block, (uint64_t)stress.reads) : status;
}

typedef struct counter {
    uint32_t main_bytes;
    double errors;
} counter;

static void count_error(void *context, uint32_t byte, uint32_t bit, nr_fault cause)
{
    (void)bit;
    (void)cause;
    counter *count = context;
    count->errors += byte < count->main_bytes;
}

static nr_status read_block(rig *on, uint32_t block, nr_tally *tally)
{
    const uint32_t page = sampled_page(on, block);
    counter count = {on->info->page_bytes, 0};
    nr_status status = nr_truth_errors(on->chip, block, page, count_error, &count);
    if (status == NR_OK) {
        status = nr_flash_read(on->flash, block, page, on->page, NULL, NULL);
    }
    if (status != NR_OK && status != NR_ERR_ECC) {
        return status;
    }
    /* A miscorrected page is lost too. */
    const bool wrong = memcmp(on->page, data_of(on, block, page), on->info->page_bytes) != 0;
    tally->pages++;
    tally->lost_pages += status == NR_ERR_ECC || wrong;
    tally->errors += count.errors;
    tally->squared_errors += count.errors * count.errors;
    return NR_OK;
}

static nr_status run(rig *on, nr_stress stress, nr_tally *tally)
{
    nr_status status = NR_OK;
    for (uint32_t block = 0; block < on->blocks && status == NR_OK; block++) {
        status = write_block(on, block, stress);
    }
    if (status == NR_OK) {
        status = nr_inject_age(on->chip, stress.days * NR_HOURS_PER_DAY, NR_REFERENCE_CELSIUS);
    }
    for (uint32_t block = 0; block < on->blocks && status == NR_OK; block++) {
        status = on->written[block] ? read_block(on, block, tally) : NR_OK;
    }
    return status;
}

static nr_status make_buffers(rig *on)
{
    const size_t raw_bytes = (size_t)on->info->page_bytes + on->info->spare_bytes;
    on->noise = malloc(DATA_SHIFTS + raw_bytes);
    on->page = calloc(1, raw_bytes);
    on->written = calloc(1, on->blocks);
    gsl_rng *generator = gsl_rng_alloc(gsl_rng_mt19937);
    const bool whole = on->noise && on->page && on->written && generator;
    for (size_t i = 0; whole && i < DATA_SHIFTS + raw_bytes; i++) {
        on->noise[i] = (uint8_t)gsl_rng_get(generator);
    }
    gsl_rng_free(generator);
    return whole ? NR_OK : NR_ERR_MEMORY;
}

/* Far past the ratings most blocks are dead, and which ones does not depend on their bit errors. */
static nr_status open_chip(rig *on, size_t index)
{
    nr_profile profile = *on->bench->profile;
    nr_profile_enable(&profile, NR_FAULT_GROWN_BAD, false);
    nr_profile_enable(&profile, NR_FAULT_STUCK_BUSY, false);
    const nr_chip_options options = {
        .size = sizeof options, .seed = on->bench->seed * SEEDS_APART + index, .profile = &profile};
    const nr_status status = nr_chip_open(on->bench->part, &options, &on->chip);
    if (status != NR_OK) {
        return status;
    }
    return nr_flash_open(nr_reference_driver(on->bench->part), nr_chip_bus(on->chip), &on->flash);
}

nr_status nr_measure(void *context, nr_stress stress, size_t index, nr_tally *tally,
                     nr_error *error)
{
    const nr_bench *bench = context;
    rig on = {.bench = bench, .info = nr_part_describe(bench->part)};
    on.blocks = bench->blocks < on.info->blocks ? bench->blocks : on.info->blocks;
    *tally = (nr_tally){0};
    nr_status status = stress.cycles <= UINT32_MAX ? make_buffers(&on) : NR_ERR_RANGE;
    if (status == NR_OK) {
        status = open_chip(&on, index);
    }
    if (status == NR_OK) {
        status = run(&on, stress, tally);
    }
    nr_flash_close(on.flash);
    nr_chip_close(on.chip);
    free(on.noise);
    free(on.page);
    free(on.written);
    if (status != NR_OK) {
        const nr_status kind = status == NR_ERR_RANGE ? status : NR_ERR_INTERNAL;
        return nr_error_set(error, kind, "measuring %s at %.0f cycles: %s", on.info->name,
                            stress.cycles, nr_status_text(status));
    }
    return NR_OK;
}
