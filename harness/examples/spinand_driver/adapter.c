/* All that it takes to put the driver on nandrig: a board below it, and the flash seam above.
 *
 *     nandrig qualify --target build/examples/spinand_driver.so --part F50L4G41XB */
#include "board.h"
#include "spinand.h"

#include <nandrig/target.h>

enum {
    NS_PER_US = 1000,
    ADVISED_FLIPS = 4,
    REQUIRED_FLIPS = 7
};

static nr_bus *board_bus;
static nr_status bus_status;

bool board_spi_transfer(const uint8_t *header, size_t header_bytes, const uint8_t *out, uint8_t *in,
                        size_t count)
{
    const nr_spi_transfer transfer = {
        .size = sizeof transfer,
        .header = header,
        .header_bytes = header_bytes,
        .out = out,
        .out_bytes = out ? count : 0,
        .in = in,
        .in_bytes = in ? count : 0,
    };
    bus_status = nr_bus_spi(board_bus, &transfer);
    return bus_status == NR_OK;
}

/* The driver delays only between polls. */
void board_delay_us(uint32_t microseconds)
{
    nr_bus_skip_polls(board_bus);
    nr_bus_delay(board_bus, (uint64_t)microseconds * NS_PER_US);
}

static nr_status translate(spinand_result result)
{
    static const nr_status statuses[] = {
        [SPINAND_OK] = NR_OK,
        [SPINAND_TIMEOUT] = NR_ERR_TIMEOUT,
        [SPINAND_WRONG_CHIP] = NR_ERR_DEVICE,
        [SPINAND_UNCORRECTABLE] = NR_ERR_ECC,
        [SPINAND_PROGRAM_FAILED] = NR_ERR_PROGRAM,
        [SPINAND_ERASE_FAILED] = NR_ERR_ERASE,
        [SPINAND_BAD_BLOCK] = NR_ERR_BAD_BLOCK,
    };
    return result == SPINAND_BUS_ERROR ? bus_status : statuses[result];
}

static nr_status init(nr_bus *bus, nr_flash_info *info, void **self)
{
    board_bus = bus;
    *self = NULL;
    info->blocks = SPINAND_BLOCKS;
    info->pages_per_block = SPINAND_PAGES_PER_BLOCK;
    info->page_bytes = SPINAND_PAGE_BYTES;
    info->spare_bytes = SPINAND_SPARE_BYTES;
    info->meta_bytes = SPINAND_META_BYTES;
    info->sector_bytes = SPINAND_SECTOR_BYTES;
    info->ecc_bits = SPINAND_ECC_BITS;
    info->planes = 1;
    return translate(spinand_init());
}

static nr_status read_page(void *self, uint32_t block, uint32_t page, uint8_t *data, uint8_t *meta,
                           nr_read_result *result)
{
    (void)self;
    const nr_status status = translate(spinand_read(block, page, data, meta, &result->corrected));
    if (result->corrected >= REQUIRED_FLIPS) {
        result->refresh = NR_REFRESH_REQUIRED;
    } else if (result->corrected >= ADVISED_FLIPS) {
        result->refresh = NR_REFRESH_ADVISED;
    }
    return status;
}

static nr_status program(void *self, uint32_t block, uint32_t page, const uint8_t *data,
                         const uint8_t *meta)
{
    (void)self;
    return translate(spinand_program(block, page, data, meta));
}

static nr_status erase(void *self, uint32_t block)
{
    (void)self;
    return translate(spinand_erase(block));
}

static nr_status is_bad(void *self, uint32_t block, bool *bad)
{
    (void)self;
    return translate(spinand_is_bad(block, bad));
}

static nr_status mark_bad(void *self, uint32_t block)
{
    (void)self;
    return translate(spinand_mark_bad(block));
}

static const nr_flash_driver driver = {
    .size = sizeof driver,
    .name = "example SPI-NAND driver",
    .init = init,
    .read = read_page,
    .program = program,
    .erase = erase,
    .is_bad = is_bad,
    .mark_bad = mark_bad,
};

const nr_target nandrig_target = {NR_TARGET_HEAD, .driver = &driver};
