#include "core/chip.h"

#include <nandrig/internal/mishap.h>

void nr_chip_fit_in_place_of(nr_chip *chip, const nr_part *part)
{
    chip->bus.expected_part = part;
}

bool nr_chip_fail_transfer(nr_chip *chip, uint32_t count, size_t least_bytes)
{
    const bool was_armed = chip->bus.transfers_to_failure > 0;
    chip->bus.transfers_to_failure = count;
    chip->bus.least_failing_bytes = least_bytes;
    return was_armed;
}
