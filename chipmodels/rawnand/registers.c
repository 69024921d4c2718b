/* The cache and data registers. Clearing is put off until the bytes are needed, so that a whole
 * page of input or a read never pays for it. */
#include "rawnand/rawnand.h"

#include <inttypes.h>
#include <string.h>

enum {
    CACHE_REGISTER,
    DATA_REGISTER,
    REGISTERS_PER_PLANE
};

size_t nr_die_register_bytes(const nr_part *part)
{
    return (size_t)part->info.chip_enables * part->info.planes * REGISTERS_PER_PLANE *
           nr_raw_page_bytes(part);
}

static uint8_t *locate(const nr_chip *chip, const nr_die *die, uint32_t plane, uint32_t which)
{
    const size_t planes_before = (size_t)die->number * chip->part->info.planes + plane;
    return nr_raw_state_of(chip)->registers +
           (planes_before * REGISTERS_PER_PLANE + which) * nr_raw_page_bytes(chip->part);
}

static uint8_t *cache_up_to(const nr_chip *chip, nr_die *die, uint32_t plane, uint32_t end)
{
    uint8_t *cache = locate(chip, die, plane, CACHE_REGISTER);
    uint32_t *filled = &die->registers.filled[plane];
    if (*filled < end) {
        memset(cache + *filled, NR_ERASED, end - *filled);
        *filled = end;
    }
    return cache;
}

uint8_t *nr_die_cache(const nr_chip *chip, nr_die *die, uint32_t plane)
{
    return cache_up_to(chip, die, plane, nr_raw_page_bytes(chip->part));
}

uint8_t *nr_die_cache_to_fill(const nr_chip *chip, nr_die *die, uint32_t plane)
{
    die->registers.filled[plane] = nr_raw_page_bytes(chip->part);
    return locate(chip, die, plane, CACHE_REGISTER);
}

uint8_t *nr_die_data_register(const nr_chip *chip, const nr_die *die, uint32_t plane)
{
    return locate(chip, die, plane, DATA_REGISTER);
}

void nr_die_clear_registers(nr_die *die)
{
    die->registers = (nr_registers){0};
}

/* How many of `count` bytes lie within the page. */
static uint32_t within_page(nr_chip *chip, const nr_die *die, size_t count, const char *transfer)
{
    const uint32_t page_bytes = nr_raw_page_bytes(chip->part);
    const uint32_t room = die->column < page_bytes ? page_bytes - die->column : 0;
    if (count <= room) {
        return (uint32_t)count;
    }
    if (!die->column_reported) {
        nr_violate(chip, nr_die_rules_of(chip)->past_page_end, NR_NOWHERE,
                   "%s of %zu bytes from column %" PRIu32 "; the last is %" PRIu32, transfer, count,
                   die->column, page_bytes - 1);
    }
    return room;
}

void nr_die_write_cache(nr_chip *chip, nr_die *die, uint32_t plane, const uint8_t *data,
                        size_t count)
{
    const uint32_t bytes = within_page(chip, die, count, "input");
    if (bytes == 0) {
        return;
    }
    memcpy(cache_up_to(chip, die, plane, die->column) + die->column, data, bytes);
    die->column += bytes;
    if (die->registers.filled[plane] < die->column) {
        die->registers.filled[plane] = die->column;
    }
    if (die->load.bytes[plane] < nr_raw_page_bytes(chip->part)) {
        die->load.bytes[plane] += bytes;
    }
}

void nr_die_read_cache(nr_chip *chip, nr_die *die, uint8_t *data, size_t count)
{
    const uint32_t bytes = within_page(chip, die, count, "output");
    if (bytes == 0) {
        return;
    }
    memcpy(data, nr_die_cache(chip, die, die->output.plane) + die->column, bytes);
    die->column += bytes;
    die->registers.verified |= PLANE_BIT(die->output.plane);
}
