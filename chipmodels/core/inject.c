/* Faults on demand, and the ground truth: addresses are checked here, and the array does the rest.
 */
#include "core/chip.h"
#include "core/rom.h"

#include <limits.h>

static nr_status check_page(const nr_chip *chip, uint32_t block, uint32_t page)
{
    if (!chip) {
        return NR_ERR_ARGUMENT;
    }
    const nr_part_info *info = &chip->part->info;
    return block < info->blocks && page < info->pages_per_block ? NR_OK : NR_ERR_RANGE;
}

/* The array now holds `standing` such faults there, so any more that waited are gone for good. */
static void count_request(nr_chip *chip, nr_request *request, uint32_t standing)
{
    chip->requested.count[request->fault]++;
    request->waiting = request->waiting < standing ? request->waiting + 1 : standing;
}

static nr_status flip(nr_chip *chip, nr_place place, uint32_t byte, uint32_t bit)
{
    if (byte >= nr_raw_page_bytes(chip->part) || bit >= CHAR_BIT) {
        return NR_ERR_RANGE;
    }
    nr_request *request = nr_requests_at(chip, NR_FAULT_PLACED_FLIP, place);
    if (!request) {
        return NR_ERR_MEMORY;
    }
    const uint32_t before = nr_array_flip_count(chip->array, place.block, place.page);
    const nr_status status = nr_array_flip(chip->array, place.block, place.page, byte, bit);
    /* A flip that undoes another asks for no fault. */
    if (nr_array_flip_count(chip->array, place.block, place.page) > before) {
        count_request(chip, request, before + 1);
    }
    return status;
}

nr_status nr_inject_flip(nr_chip *chip, uint32_t block, uint32_t page, uint32_t byte, uint32_t bit)
{
    const nr_status status = check_page(chip, block, page);
    return status != NR_OK ? status : flip(chip, (nr_place){block, page}, byte, bit);
}

static nr_status locate_otp(const nr_part *part, uint32_t page, nr_place *place)
{
    if (part->otp_pages == 0) {
        return NR_ERR_UNSUPPORTED;
    }
    *place = (nr_place){nr_otp_block(part), page};
    const bool inside =
        page >= part->otp_first_page && page - part->otp_first_page < part->otp_pages;
    return inside ? NR_OK : NR_ERR_RANGE;
}

static nr_status locate_rom(const nr_part *part, nr_area area, uint32_t page, uint32_t byte,
                            nr_place *place)
{
    const bool parameters = area == NR_AREA_PARAMETERS;
    const nr_rom_area *rom = parameters ? &part->parameters : &part->unique_id;
    if (rom->copies == 0) {
        return NR_ERR_UNSUPPORTED;
    }
    place->block = nr_rom_block(part);
    place->page = parameters ? NR_ROM_PARAMETER_PAGE : NR_ROM_UNIQUE_ID_PAGE;
    return page == 0 && byte < rom->copies * rom->copy_bytes ? NR_OK : NR_ERR_RANGE;
}

nr_status nr_inject_flip_area(nr_chip *chip, nr_area area, uint32_t page, uint32_t byte,
                              uint32_t bit)
{
    if (!chip || (uint32_t)area > NR_AREA_UNIQUE_ID) {
        return NR_ERR_ARGUMENT;
    }
    nr_place place = NR_NOWHERE;
    const nr_status status = area == NR_AREA_OTP ? locate_otp(chip->part, page, &place)
                                                 : locate_rom(chip->part, area, page, byte, &place);
    return status != NR_OK ? status : flip(chip, place, byte, bit);
}

nr_status nr_inject_failure(nr_chip *chip, nr_fault fault, uint32_t block)
{
    if (fault != NR_FAULT_PROGRAM_FAIL && fault != NR_FAULT_ERASE_FAIL &&
        fault != NR_FAULT_STUCK_BUSY) {
        return NR_ERR_ARGUMENT;
    }
    nr_status status = check_page(chip, block, 0);
    if (status != NR_OK) {
        return status;
    }
    nr_request *request = nr_requests_at(chip, fault, (nr_place){block, 0});
    status = request ? nr_array_failure(chip->array, fault, block) : NR_ERR_MEMORY;
    if (status == NR_OK) {
        count_request(chip, request, 1);
    }
    return status;
}

nr_status nr_inject_factory_bad(nr_chip *chip, uint32_t block, uint32_t page, uint32_t byte)
{
    if (!chip) {
        return NR_ERR_ARGUMENT;
    }
    const nr_mark_place *first = &chip->part->marks.places[0];
    const nr_mark_place place = {
        .page = page == NR_NO_ADDRESS ? first->page : page,
        .byte = byte == NR_NO_ADDRESS ? first->byte : byte,
    };
    if (check_page(chip, block, place.page) != NR_OK ||
        place.byte > nr_raw_page_bytes(chip->part) - chip->part->marks.width) {
        return NR_ERR_RANGE;
    }
    nr_request *request = nr_requests_at(chip, NR_FAULT_FACTORY_BAD, (nr_place){block, 0});
    const nr_status status =
        request ? nr_array_factory_bad(chip->array, block, place) : NR_ERR_MEMORY;
    if (status == NR_OK) {
        count_request(chip, request, UINT32_MAX);
    }
    return status;
}

nr_status nr_inject_wear(nr_chip *chip, uint32_t block, uint32_t cycles)
{
    const nr_status status = check_page(chip, block, 0);
    return status != NR_OK ? status : nr_array_wear(chip->array, block, cycles);
}

nr_status nr_inject_age(nr_chip *chip, double hours, double celsius)
{
    return chip ? nr_array_age(chip->array, hours, celsius) : NR_ERR_ARGUMENT;
}

nr_status nr_inject_reads(nr_chip *chip, uint32_t block, uint64_t reads)
{
    const nr_status status = check_page(chip, block, 0);
    return status != NR_OK ? status : nr_array_reads(chip->array, block, reads);
}

nr_status nr_truth_cells(const nr_chip *chip, uint32_t block, uint32_t page, uint8_t *cells)
{
    const nr_status status = cells ? check_page(chip, block, page) : NR_ERR_ARGUMENT;
    return status != NR_OK ? status : nr_array_peek(chip->array, block, page, cells);
}

nr_status nr_truth_errors(const nr_chip *chip, uint32_t block, uint32_t page,
                          nr_error_visitor *visit, void *context)
{
    const nr_status status = visit ? check_page(chip, block, page) : NR_ERR_ARGUMENT;
    return status != NR_OK ? status : nr_array_errors(chip->array, block, page, visit, context);
}

nr_status nr_truth_block(const nr_chip *chip, uint32_t block, nr_block_truth *truth)
{
    if (!truth || truth->size < sizeof *truth) {
        return NR_ERR_ARGUMENT;
    }
    const nr_status status = check_page(chip, block, 0);
    if (status != NR_OK) {
        return status;
    }
    const nr_block_state state = nr_array_block_state(chip->array, block);
    truth->reads = state.reads;
    truth->cycles = state.cycles;
    truth->factory_bad = state.factory_bad;
    truth->grown_bad = state.grown_bad;
    return NR_OK;
}

uint64_t nr_truth_fired(const nr_chip *chip, nr_fault fault)
{
    return chip && (uint32_t)fault < NR_FAULT_KINDS ? chip->fired.count[fault] : 0;
}

bool nr_truth_extrapolated(const nr_chip *chip)
{
    return chip && chip->fired.extrapolated_reads > 0;
}

uint64_t nr_truth_requested(const nr_chip *chip, nr_fault fault)
{
    return chip && (uint32_t)fault < NR_FAULT_KINDS ? chip->requested.count[fault] : 0;
}
