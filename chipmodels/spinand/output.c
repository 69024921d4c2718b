/* READ FROM CACHE, plain and continuous. */
#include "spinand/spinand.h"

#include <inttypes.h>

/* Odd, so that the garbage takes every value. */
enum {
    GARBAGE_STEP = 0x6D
};

/* Continuous Read Mode Matrix */
bool nr_spi_is_continuous(const nr_chip *chip)
{
    return (nr_spi(chip)->now.configuration & B0_CONTI_RD) && nr_spi_ecc_enabled(chip) &&
           nr_spi_mode_of(chip) == MODE_NORMAL && nr_spi_table_of(chip)->has_continuous_read;
}

static size_t bytes_clocked(const nr_spi_request *request)
{
    return request->output_lost + request->output_bytes;
}

static void output_from_column(nr_chip *chip, const nr_spi_request *request)
{
    const uint32_t page_bytes = nr_raw_page_bytes(chip->part);
    const uint32_t column = request->address;
    if (column >= page_bytes) {
        nr_violate(chip, "spi.address.column", NR_NOWHERE,
                   "READ FROM CACHE at column %" PRIu32 " of %" PRIu32, column, page_bytes);
        return;
    }
    if (bytes_clocked(request) > page_bytes - column) {
        nr_violate(chip, "spi.read.past-end", NR_NOWHERE,
                   "%zu bytes read from column %" PRIu32 " of %" PRIu32, bytes_clocked(request),
                   column, page_bytes);
    }
    if (request->plane != nr_spi(chip)->now.plane) {
        nr_violate(chip, "spi.plane.select", NR_NOWHERE,
                   "READ FROM CACHE selects plane %" PRIu32 ", and the page is in the other",
                   request->plane);
    }
    nr_spi_output(request, 0, nr_spi_cache_of(chip, request->plane) + column, page_bytes - column);
}

static void output_block(nr_chip *chip, const nr_spi_request *request)
{
    const nr_part_info *info = &chip->part->info;
    nr_spi_volatile *now = &nr_spi(chip)->now;
    uint8_t *cache = nr_spi_cache(chip);
    const nr_place first = nr_spi_place(chip->part, now->cache_row);

    nr_spi_output(request, 0, cache, info->page_bytes);
    size_t position = info->page_bytes;
    for (uint32_t page = first.page + 1; page < info->pages_per_block; page++) {
        if (position >= bytes_clocked(request)) {
            break;
        }
        if (!now->cache_lost) {
            nr_chip_sense(chip, first.block, page, cache);
            const uint32_t errors = nr_spi_correct(chip, cache);
            now->errors = errors > now->errors ? errors : now->errors;
        }
        nr_spi_output(request, position, cache, info->page_bytes);
        position += info->page_bytes;
    }
}

void nr_spi_read_from_cache(nr_chip *chip, const nr_spi_request *request)
{
    if (nr_spi(chip)->now.cache_lost) {
        nr_violate(chip, "spi.continuous.cache-lost", NR_NOWHERE,
                   "READ FROM CACHE, with no PAGE READ since a continuous read");
    }
    if (nr_spi_is_continuous(chip)) {
        output_block(chip, request);
    } else {
        output_from_column(chip, request);
    }
}

void nr_spi_end_read_from_cache(nr_chip *chip, const nr_spi_request *request)
{
    (void)request;
    if (!nr_spi_is_continuous(chip)) {
        return;
    }
    uint8_t *cache = nr_spi_cache(chip);
    for (uint32_t byte = 0; byte < nr_raw_page_bytes(chip->part); byte++) {
        cache[byte] = (uint8_t)(byte * GARBAGE_STEP);
    }
    nr_spi_close_sequence(chip, "a continuous read");
    nr_spi(chip)->now.cache_lost = true;
    nr_spi_start(chip, SPI_DESELECTING, nr_spi_table_of(chip)->t_deselect);
}
