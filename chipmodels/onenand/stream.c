/* Reads of many pages through alternate DataRAMs: cache read (3.8) and burst block read (3.9). */
#include "onenand/onenand.h"

#include <string.h>

enum {
    LEAST_BLOCK_READ_PAGES = 3
};

static bool is_whole_data_ram(uint16_t buffer)
{
    return (buffer & ~BSA_DATA_RAM_1) == BSA_DATA_RAM;
}

static void switch_ram(nr_one_span *span)
{
    span->ram = span->ram == RAM_DATA_0 ? RAM_DATA_1 : RAM_DATA_0;
}

/* At least `least_ns`, and until `background_ns` after the last page was delivered. */
static uint64_t next_page_ns(const nr_chip *chip, uint64_t least_ns, uint64_t background_ns)
{
    const uint64_t passed = chip->live.clock.now - nr_one_now(chip)->stream.delivered_at;
    const uint64_t left = passed < background_ns ? background_ns - passed : 0;
    return left > least_ns ? left : least_ns;
}

static const char *cache_setup_fault(const nr_one_volatile *now)
{
    if (now->reg.page % PAGE_SECTORS != 0) {
        return "FSA is not 0";
    }
    if (now->sequence == SEQUENCE_CACHE_READ) {
        return NULL;
    }
    if (now->reg.copy_page % PAGE_SECTORS != 0) {
        return "FCSA is not 0";
    }
    return is_whole_data_ram(now->reg.buffer) ? NULL : "F200h is neither 0800h nor 0C00h";
}

/* The page was sensed in the background, so only its transfer is left. */
static void deliver_sensed_page(nr_chip *chip)
{
    nr_one_volatile *now = nr_one_now(chip);
    const uint64_t sense_ns = nr_chip_busy_ns(chip, nr_one_table_of(chip)->t_rd1);
    const uint64_t load_ns = nr_one_load_ns(chip, &now->span);
    const uint64_t transfer_ns = load_ns > sense_ns ? load_ns - sense_ns : 0;
    now->span.place = now->stream.next;
    switch_ram(&now->span);
    nr_one_start(chip, ONE_CACHE_LOADING, STATUS_LOAD, next_page_ns(chip, transfer_ns, sense_ns));
}

void nr_one_cache_read(nr_chip *chip)
{
    nr_one_volatile *now = nr_one_now(chip);
    const char *fault = cache_setup_fault(now);
    if (fault) {
        nr_violate(chip, "onenand.rule.cache-setup", NR_NOWHERE, "CACHE READ while %s", fault);
        now->sequence = SEQUENCE_NONE;
        nr_one_invalid(chip);
        return;
    }
    if (now->sequence == SEQUENCE_CACHE_READ) {
        deliver_sensed_page(chip);
    } else {
        now->sequence = SEQUENCE_CACHE_READ;
        now->span = nr_one_span_at(chip, now->reg.copy_block, now->reg.copy_page);
        nr_one_start(chip, ONE_CACHE_LOADING, STATUS_LOAD, nr_one_load_ns(chip, &now->span));
    }
    now->stream.next = nr_one_place(chip, now->reg.block, now->reg.page);
}

void nr_one_finish_cache_read(nr_chip *chip)
{
    nr_one_volatile *now = nr_one_now(chip);
    if (now->sequence != SEQUENCE_CACHE_READ) {
        nr_violate(chip, "onenand.rule.cache-sequence", NR_NOWHERE,
                   "FINISH CACHE READ with no cache read open");
        nr_one_invalid(chip);
        return;
    }
    now->sequence = SEQUENCE_NONE;
    deliver_sensed_page(chip);
}

void nr_one_end_cache_load(nr_chip *chip)
{
    nr_one_volatile *now = nr_one_now(chip);
    const uint16_t ongoing = now->sequence == SEQUENCE_CACHE_READ ? STATUS_ONGO | STATUS_LOAD : 0;
    const uint16_t outcome =
        nr_one_fill_buffer(chip, &now->span) ? STATUS_OK : STATUS_LOAD | STATUS_ERROR;
    now->stream.delivered_at = chip->live.clock.now;
    nr_one_finish(chip, ongoing | outcome, INT_READ);
}

static uint32_t block_read_pages(const nr_one_registers *reg)
{
    return reg->page_count != 0 ? reg->page_count : MAX_BLOCK_PAGES;
}

static const char *block_read_setup_fault(const nr_chip *chip)
{
    const nr_one_volatile *now = nr_one_now(chip);
    const uint32_t pages = block_read_pages(&now->reg);
    if (!nr_one_is_set(chip, CONFIG_RM)) {
        return "RM is 0";
    }
    if (!now->auto_int) {
        return "INT has been cleared by hand";
    }
    if (!is_whole_data_ram(now->reg.buffer)) {
        return "F200h is neither 0800h nor 0C00h";
    }
    if (now->reg.page % PAGE_SECTORS != 0) {
        return "FSA is not 0";
    }
    if (pages < LEAST_BLOCK_READ_PAGES) {
        return "FPC is 1 or 2";
    }
    const bool fits = now->reg.page / PAGE_SECTORS + pages <= chip->part->info.pages_per_block;
    return fits ? NULL : "FPA and FPC run past the block";
}

void nr_one_block_read(nr_chip *chip)
{
    nr_one_volatile *now = nr_one_now(chip);
    const char *fault = block_read_setup_fault(chip);
    if (fault) {
        nr_violate(chip, "onenand.rule.block-read-setup", NR_NOWHERE, "BURST BLOCK READ while %s",
                   fault);
        nr_one_invalid(chip);
        return;
    }
    now->sequence = SEQUENCE_BLOCK_READ;
    now->span = nr_one_span_at(chip, now->reg.block, now->reg.page);
    now->stream = (nr_one_stream){.pages_left = block_read_pages(&now->reg)};
    nr_one_start(chip, ONE_BLOCK_LOADING, STATUS_LOAD, nr_one_load_ns(chip, &now->span));
}

/* Note 1 of 2.8.26, and note 1 of the output modes of 2.8.21. */
static uint16_t accumulated(uint16_t ecc_status)
{
    if (ecc_status & ECC_ANY_UNCORRECTABLE) {
        return ecc_status & ECC_ANY_UNCORRECTABLE;
    }
    return ecc_status & ECC_ANY_CORRECTED ? ECC_CORRECTED : 0;
}

void nr_one_end_block_load(nr_chip *chip)
{
    nr_one_volatile *now = nr_one_now(chip);
    nr_one_fill_buffer(chip, &now->span);
    now->stream.ecc_status |= now->reg.ecc[0];
    memset(now->reg.ecc, 0, sizeof now->reg.ecc);
    now->stream.pages_left--;
    now->stream.delivered_at = chip->live.clock.now;
    nr_one_finish(chip, STATUS_ONGO | STATUS_LOAD, INT_READ);
}

static void end_page_readout(nr_chip *chip)
{
    nr_one_volatile *now = nr_one_now(chip);
    if (now->stream.pages_left == 0) {
        const bool is_lost = (now->stream.ecc_status & ECC_ANY_UNCORRECTABLE) != 0;
        now->sequence = SEQUENCE_NONE;
        now->reg.ecc[0] = accumulated(now->stream.ecc_status);
        nr_one_finish(chip, is_lost ? STATUS_LOAD | STATUS_ERROR : STATUS_OK, INT_READ);
        return;
    }
    const uint64_t busy_ns =
        next_page_ns(chip, nr_one_table_of(chip)->t_intl, nr_one_load_ns(chip, &now->span));
    now->span.place.page++;
    switch_ram(&now->span);
    now->reg.interrupt = 0;
    nr_one_start(chip, ONE_BLOCK_LOADING, STATUS_LOAD, busy_ns);
}

void nr_one_note_read(nr_chip *chip, uint16_t address, size_t words)
{
    const nr_one_volatile *now = nr_one_now(chip);
    if (now->sequence != SEQUENCE_BLOCK_READ || now->activity != ONE_IDLE) {
        return;
    }
    const nr_one_region *region = nr_one_region_of(address);
    const bool is_page = region->area == AREA_MAIN && region->ram == now->span.ram;
    if (is_page && address + words >= region->first + region->words) {
        end_page_readout(chip);
    }
}
