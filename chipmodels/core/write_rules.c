#include "core/write_rules.h"

#include "core/chip.h"

#include <inttypes.h>

static bool is_mark_place(const nr_part *part, uint32_t page, uint32_t byte)
{
    for (uint32_t i = 0; i < part->marks.place_count; i++) {
        const nr_mark_place *place = &part->marks.places[i];
        if (place->page == page && byte >= place->byte && byte < place->byte + part->mark_span) {
            return true;
        }
    }
    return false;
}

bool nr_is_bad_block_mark(const nr_part *part, uint32_t page, const uint8_t *data)
{
    bool marks = false;
    for (uint32_t byte = 0; byte < nr_raw_page_bytes(part); byte++) {
        if (data[byte] == NR_ERASED) {
            continue;
        }
        if (!is_mark_place(part, page, byte)) {
            return false;
        }
        marks = true;
    }
    return marks;
}

static void check_health(nr_chip *chip, const nr_write_rules *rules, const char *factory_bad_rule,
                         nr_place place, const char *operation)
{
    const nr_block_state block = nr_array_block_state(chip->array, place.block);
    if (block.factory_bad) {
        nr_violate(chip, factory_bad_rule, place, "%s in a block that the factory marked bad",
                   operation);
    } else if (block.has_failed) {
        nr_violate(chip, rules->failed_block, place, "%s in a block that has reported a failure",
                   operation);
    }
}

bool nr_check_program(nr_chip *chip, const nr_write_request *request)
{
    const nr_write_rules *rules = request->rules;
    const nr_place place = {request->block, request->page};
    const nr_block_state block = nr_array_block_state(chip->array, place.block);
    const nr_page_state page = nr_array_page_state(chip->array, place.block, place.page);

    check_health(chip, rules, rules->program_factory_bad, place, "a program");
    if (block.torn_erase || page.torn) {
        nr_violate(chip, rules->torn, place, "a program, with no erase since %s was cut short",
                   page.torn ? "this page's last program" : "this block's last erase");
    }
    const bool out_of_order = rules->page_order && place.page + 1 < block.next_page;
    if (out_of_order) {
        nr_violate(chip, rules->page_order, place,
                   "page %" PRIu32 " programmed after page %" PRIu32, place.page,
                   block.next_page - 1);
    }
    const bool too_often = rules->partial_programs && page.programs >= rules->max_programs;
    if (too_often) {
        nr_violate(chip, rules->partial_programs, place,
                   "program number %" PRIu32 " of this page since its erase; the limit is %" PRIu32,
                   page.programs + 1, rules->max_programs);
    }
    return out_of_order || too_often;
}

void nr_check_erase(nr_chip *chip, const nr_write_request *request)
{
    const nr_place place = {request->block, NR_NO_ADDRESS};
    check_health(chip, request->rules, request->rules->erase_factory_bad, place, "an erase");
}
