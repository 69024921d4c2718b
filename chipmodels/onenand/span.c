/* What the address and buffer registers choose (2.8.9-2.8.17). */
#include "onenand/onenand.h"

#include <inttypes.h>

nr_place nr_one_place(nr_chip *chip, uint16_t block, uint16_t page)
{
    const nr_one_volatile *now = nr_one_now(chip);
    const nr_place place = {now->in_otp ? nr_otp_block(chip->part) : block, page / PAGE_SECTORS};
    if (now->suspended && nr_one_is_being_erased(chip, place.block)) {
        nr_violate(chip, "onenand.rule.suspend-block", place,
                   "a load or program of a block whose erase is suspended");
    }
    return place;
}

static nr_one_ram ram_of(uint16_t buffer)
{
    if (!(buffer & BSA_DATA_RAM)) {
        return RAM_BOOT;
    }
    return buffer & BSA_DATA_RAM_1 ? RAM_DATA_1 : RAM_DATA_0;
}

nr_one_span nr_one_span_at(nr_chip *chip, uint16_t block, uint16_t page)
{
    const uint16_t buffer = nr_one_now(chip)->reg.buffer;
    const nr_one_span span = {
        .place = nr_one_place(chip, block, page),
        .sector = page % PAGE_SECTORS,
        .count = buffer & BSC ? buffer & BSC : PAGE_SECTORS,
        .ram = ram_of(buffer),
        .ram_sector = (buffer & BSA_SECTOR) >> BSA_SHIFT,
    };
    if (span.sector + span.count > PAGE_SECTORS) {
        nr_violate(chip, "onenand.rule.sector-overrun", span.place,
                   "%" PRIu32 " sectors from sector %" PRIu32 ", which wrap to the page's start",
                   span.count, span.sector);
    }
    return span;
}

size_t nr_one_ram_sector(const nr_one_span *span, uint32_t index)
{
    if (span->ram == RAM_BOOT) {
        return (span->ram_sector + index) % BOOT_SECTORS;
    }
    const size_t first = span->ram == RAM_DATA_0 ? BOOT_SECTORS : BOOT_SECTORS + PAGE_SECTORS;
    return first + (span->ram_sector + index) % PAGE_SECTORS;
}

size_t nr_one_page_sector(const nr_one_span *span, uint32_t index)
{
    return (span->sector + index) % PAGE_SECTORS;
}

/* Notes 2 to 4 of 5.9. */
uint64_t nr_one_span_ns(const nr_chip *chip, const nr_one_span *span, nr_busy_time sector,
                        nr_busy_time page)
{
    const uint64_t steps = PAGE_SECTORS - 1;
    const uint64_t taken = span->spare_only ? 0 : span->count - 1;
    return (nr_chip_busy_ns(chip, sector) * (steps - taken) + nr_chip_busy_ns(chip, page) * taken) /
           steps;
}
