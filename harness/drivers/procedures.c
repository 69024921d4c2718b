/* The calls of the flash seam that are made of a driver's simpler ones, block replacement and
 * refresh among them. */
#include "drivers/flash.h"

#include <string.h>

enum {
    /* Parity that has been programmed has about six zeros for each bit that it corrects. */
    BLANK_ZEROS_PER_ECC_BIT = 3
};

nr_status nr_flash_read_bytes(nr_flash *flash, uint32_t block, uint32_t page, size_t offset,
                              size_t count, uint8_t *bytes)
{
    nr_status status = nr_flash_check(flash, !bytes, block, page);
    if (status != NR_OK) {
        return status;
    }
    if (offset > flash->info.page_bytes || count > flash->info.page_bytes - offset) {
        return NR_ERR_RANGE;
    }
    status = nr_flash_read(flash, block, page, flash->data, NULL, NULL);
    if (status == NR_OK) {
        memcpy(bytes, flash->data + offset, count);
    }
    return status;
}

nr_status nr_flash_copy(nr_flash *flash, uint32_t block, uint32_t page, uint32_t to_block,
                        uint32_t to_page)
{
    nr_status status = nr_flash_check(flash, false, block, page);
    if (status == NR_OK) {
        status = nr_flash_check(flash, false, to_block, to_page);
    }
    if (status != NR_OK) {
        return status;
    }
    if (flash->driver.copy) {
        nr_flash_tell(flash, NR_FLASH_PROGRAM, to_block, to_page, NR_OK);
        status = flash->driver.copy(flash->self, block, page, to_block, to_page);
        nr_flash_tell(flash, NR_FLASH_READ, block, page, status == NR_ERR_ECC ? status : NR_OK);
        return status;
    }
    status = nr_flash_read(flash, block, page, flash->data, flash->meta, NULL);
    if (status != NR_OK) {
        return status;
    }
    return nr_flash_program(flash, to_block, to_page, flash->data, flash->meta);
}

nr_status nr_flash_program_run(nr_flash *flash, uint32_t block, uint32_t page, uint32_t count,
                               const uint8_t *data, uint32_t *failed_page)
{
    nr_status status = nr_flash_check(flash, !data || !failed_page, block, page);
    if (status != NR_OK) {
        return status;
    }
    if (count == 0 || count > flash->info.pages_per_block - page) {
        return NR_ERR_RANGE;
    }
    *failed_page = page;
    if (flash->driver.program_run) {
        nr_flash_tell(flash, NR_FLASH_PROGRAM, block, page, NR_OK);
        return flash->driver.program_run(flash->self, block, page, count, data, failed_page);
    }
    for (uint32_t i = 0; i < count && status == NR_OK; i++) {
        *failed_page = page + i;
        status = nr_flash_program(flash, block, page + i, data + (size_t)i * flash->info.page_bytes,
                                  NULL);
    }
    return status;
}

static bool has_few_zeros(const nr_flash *flash, const uint8_t *cells, size_t count)
{
    uint64_t zeros = 0;
    for (size_t i = 0; i < count; i++) {
        zeros += (uint64_t)__builtin_popcount((uint8_t)~cells[i]);
    }
    return zeros <= (uint64_t)BLANK_ZEROS_PER_ECC_BIT * flash->info.ecc_bits;
}

/* Read disturb takes a blank page past ECC before the data beside it. */
static nr_status check_blank(nr_flash *flash, uint32_t block, uint32_t page)
{
    const nr_flash_info *info = &flash->info;
    if (!flash->driver.read_raw || info->sector_bytes == 0) {
        return NR_ERR_ECC;
    }
    const nr_status status = nr_flash_read_raw(flash, block, page, flash->data);
    if (status != NR_OK) {
        return status;
    }
    bool is_blank = has_few_zeros(flash, flash->data + info->page_bytes, info->spare_bytes);
    for (size_t at = 0; at < info->page_bytes && is_blank; at += info->sector_bytes) {
        const size_t left = info->page_bytes - at;
        is_blank = has_few_zeros(flash, flash->data + at,
                                 left < info->sector_bytes ? left : info->sector_bytes);
    }
    return is_blank ? NR_OK : NR_ERR_ECC;
}

/* Reads a page into the flash's buffers. */
static nr_status fetch(nr_flash *flash, uint32_t block, uint32_t page, bool *erased)
{
    nr_read_result found = {.size = sizeof found};
    nr_status status = nr_flash_read(flash, block, page, flash->data, flash->meta, &found);
    if (status == NR_ERR_ECC) {
        status = check_blank(flash, block, page);
        found.erased = status == NR_OK;
        memset(flash->data, UINT8_MAX, (size_t)flash->info.page_bytes + flash->info.meta_bytes);
    }
    *erased = found.erased;
    return status;
}

/* Erases `to_block`, and copies the pages below `end` into it, corrected by the host. One that
 * reads as erased is programmed too: it may hold data of all FFh, and on MLC its paired page needs
 * it. */
static nr_status move_pages(nr_flash *flash, uint32_t block, uint32_t end, uint32_t to_block)
{
    nr_status status = block == to_block ? NR_ERR_ARGUMENT : nr_flash_erase(flash, to_block);
    for (uint32_t page = 0; page < end && status == NR_OK; page++) {
        bool erased = false;
        status = fetch(flash, block, page, &erased);
        if (status == NR_OK) {
            status = nr_flash_program(flash, to_block, page, flash->data, flash->meta);
        }
    }
    return status;
}

/* The page after the last that does not read as erased. */
static nr_status find_end(nr_flash *flash, uint32_t block, uint32_t *end)
{
    for (*end = flash->info.pages_per_block; *end > 0; --*end) {
        bool erased = false;
        const nr_status status = fetch(flash, block, *end - 1, &erased);
        if (!erased) {
            return status == NR_ERR_ECC ? NR_OK : status;
        }
    }
    return NR_OK;
}

nr_status nr_flash_replace(nr_flash *flash, uint32_t block, uint32_t page, uint32_t to_block,
                           const uint8_t *data, const uint8_t *meta)
{
    nr_status status = nr_flash_check(flash, !data, block, page);
    if (status == NR_OK) {
        status = move_pages(flash, block, page, to_block);
    }
    if (status == NR_OK) {
        status = nr_flash_program(flash, to_block, page, data, meta);
    }
    return status != NR_OK ? status : nr_flash_mark_bad(flash, block);
}

nr_status nr_flash_refresh(nr_flash *flash, uint32_t block, uint32_t to_block)
{
    uint32_t end = 0;
    nr_status status = nr_flash_check(flash, false, block, 0);
    if (status == NR_OK) {
        status = find_end(flash, block, &end);
    }
    return status != NR_OK ? status : move_pages(flash, block, end, to_block);
}
