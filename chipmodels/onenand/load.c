/* Loads from the array into BufferRAM (3.6), and their error correction (3.16). */
#include "onenand/onenand.h"

#include <nandrig/internal/hamming.h>
#include <string.h>

/* Corrects one area of the `index`th sector loaded, and reports it (2.8.26-2.8.34). */
static void correct(uint16_t *ecc, uint32_t index, nr_hamming_area area, uint8_t *data,
                    const uint8_t *code)
{
    const nr_hamming_result result = nr_hamming_decode(area, data, code);
    if (result.outcome == NR_HAMMING_CLEAN) {
        return;
    }
    const bool is_main = area == NR_HAMMING_MAIN;
    const uint32_t field = 2 * index + (is_main ? 1 : 0);
    const uint32_t position_register = 1 + 2 * index + (is_main ? 0 : 1);
    const uint32_t verdict =
        result.outcome == NR_HAMMING_UNCORRECTABLE ? ECC_UNCORRECTABLE : ECC_CORRECTED;
    ecc[0] |= (uint16_t)(verdict << field * ECC_FIELD_BITS);
    /* With the low byte first, a bit's number is its word and its DQ side by side. */
    ecc[position_register] = (uint16_t)(result.byte * CHAR_BIT + result.bit);
}

static void fill_sector(nr_chip *chip, const nr_one_span *span, uint32_t index)
{
    nr_one_state *state = nr_one(chip);
    const size_t from = nr_one_page_sector(span, index);
    const size_t to = nr_one_ram_sector(span, index);
    const bool corrects = !nr_one_is_set(chip, CONFIG_ECC_BYPASS);
    uint8_t *main = state->main + to * SECTOR_MAIN_BYTES;
    uint8_t *spare = state->spare + to * SECTOR_SPARE_BYTES;

    memcpy(spare, state->page_buffer + PAGE_MAIN_BYTES + from * SECTOR_SPARE_BYTES,
           SECTOR_SPARE_BYTES);
    if (corrects) {
        correct(state->now.reg.ecc, index, NR_HAMMING_SPARE, spare + SPARE_PROTECTED,
                spare + SPARE_SPARE_CODE);
    }
    if (span->spare_only) {
        return;
    }
    memcpy(main, state->page_buffer + from * SECTOR_MAIN_BYTES, SECTOR_MAIN_BYTES);
    if (corrects) {
        correct(state->now.reg.ecc, index, NR_HAMMING_MAIN, main, spare + SPARE_MAIN_CODE);
    }
}

bool nr_one_fill_buffer(nr_chip *chip, const nr_one_span *span)
{
    nr_chip_sense(chip, span->place.block, span->place.page, nr_one(chip)->page_buffer);
    for (uint32_t index = 0; index < span->count; index++) {
        fill_sector(chip, span, index);
    }
    return !(nr_one_now(chip)->reg.ecc[0] & ECC_ANY_UNCORRECTABLE);
}

uint64_t nr_one_load_ns(const nr_chip *chip, const nr_one_span *span)
{
    const nr_one_table *table = nr_one_table_of(chip);
    return nr_one_span_ns(chip, span, table->t_rd1, table->t_rd2);
}

static void start_load(nr_chip *chip, bool spare_only)
{
    nr_one_volatile *now = nr_one_now(chip);
    now->span = nr_one_span_at(chip, now->reg.block, now->reg.page);
    now->span.spare_only = spare_only;
    if (now->span.ram == RAM_BOOT) {
        nr_one_finish(chip, STATUS_LOCK | STATUS_LOAD | STATUS_ERROR, INT_READ);
    } else {
        nr_one_start(chip, ONE_LOADING, STATUS_LOAD, nr_one_load_ns(chip, &now->span));
    }
}

void nr_one_load(nr_chip *chip)
{
    start_load(chip, false);
}

void nr_one_load_spare(nr_chip *chip)
{
    start_load(chip, true);
}

void nr_one_end_load(nr_chip *chip)
{
    const nr_one_volatile *now = nr_one_now(chip);
    const bool passed = !now->disturbed && nr_one_fill_buffer(chip, &now->span);
    nr_one_finish(chip, passed ? STATUS_OK : STATUS_LOAD | STATUS_ERROR, INT_READ);
}

/* 3.1.2 */
void nr_one_boot_load(nr_chip *chip)
{
    nr_one_volatile *now = nr_one_now(chip);
    now->span = (nr_one_span){
        .place = nr_one_place(chip, now->reg.block, now->reg.page),
        .count = PAGE_SECTORS,
        .ram = RAM_DATA_0,
    };
    nr_one_start(chip, ONE_BOOT_LOADING, STATUS_LOAD, nr_one_load_ns(chip, &now->span));
}

void nr_one_end_boot_load(nr_chip *chip)
{
    nr_one_registers *reg = &nr_one_now(chip)->reg;
    const uint32_t block_sectors = chip->part->info.pages_per_block * PAGE_SECTORS;
    reg->page = (uint16_t)((reg->page + (uint32_t)PAGE_SECTORS) % block_sectors);
    nr_one_end_load(chip);
}
