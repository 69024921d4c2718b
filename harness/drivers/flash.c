/* The flash seam: arguments are checked here, so that no driver has to. */
#include "drivers/flash.h"

#include <nandrig/internal/erased.h>
#include <stdlib.h>
#include <string.h>

/* Far above any NAND part. */
enum {
    MAX_BLOCKS = 1 << 20,
    MAX_PAGES_PER_BLOCK = 1 << 14,
    MAX_PAGE_BYTES = 1 << 20
};

static nr_status check_driver(const nr_flash_driver *driver)
{
    if (driver->size != sizeof *driver) {
        return driver->size < sizeof *driver ? NR_ERR_ARGUMENT : NR_ERR_UNSUPPORTED;
    }
    const bool whole = driver->init && driver->read && driver->program && driver->erase &&
                       driver->is_bad && driver->mark_bad;
    return whole ? NR_OK : NR_ERR_ARGUMENT;
}

static bool is_possible(const nr_flash_info *info)
{
    return info->blocks > 0 && info->blocks <= MAX_BLOCKS && info->pages_per_block > 0 &&
           info->pages_per_block <= MAX_PAGES_PER_BLOCK && info->page_bytes > 0 &&
           info->page_bytes <= MAX_PAGE_BYTES && info->spare_bytes <= MAX_PAGE_BYTES &&
           info->meta_bytes <= info->spare_bytes;
}

static nr_status make_buffers(nr_flash *flash)
{
    if (!is_possible(&flash->info)) {
        return NR_ERR_DEVICE;
    }
    flash->data = malloc((size_t)flash->info.page_bytes + flash->info.spare_bytes);
    if (!flash->data) {
        return NR_ERR_MEMORY;
    }
    flash->meta = flash->data + flash->info.page_bytes;
    return NR_OK;
}

nr_status nr_flash_open(const nr_flash_driver *driver, nr_bus *bus, nr_flash **flash)
{
    nr_status status = driver && bus && flash ? check_driver(driver) : NR_ERR_ARGUMENT;
    if (status != NR_OK) {
        return status;
    }
    nr_flash *opened = calloc(1, sizeof *opened);
    if (!opened) {
        return NR_ERR_MEMORY;
    }
    opened->driver = *driver;
    status = driver->init(bus, &opened->info, &opened->self);
    if (status != NR_OK) {
        free(opened);
        return status;
    }
    status = make_buffers(opened);
    if (status != NR_OK) {
        nr_flash_close(opened);
        return status;
    }
    *flash = opened;
    return NR_OK;
}

void nr_flash_close(nr_flash *flash)
{
    if (!flash) {
        return;
    }
    if (flash->driver.release) {
        flash->driver.release(flash->self);
    }
    free(flash->data);
    free(flash);
}

const nr_flash_info *nr_flash_describe(const nr_flash *flash)
{
    return flash ? &flash->info : NULL;
}

nr_status nr_flash_read(nr_flash *flash, uint32_t block, uint32_t page, uint8_t *data,
                        uint8_t *meta, nr_read_result *result)
{
    nr_read_result found = {.size = sizeof found};
    const bool too_small = result && result->size < sizeof found;
    nr_status status = nr_flash_check(flash, !data || too_small, block, page);
    if (status != NR_OK) {
        return status;
    }
    /* Whether a page is erased depends on its meta too, wanted or not. */
    meta = meta ? meta : flash->meta;
    status = flash->driver.read(flash->self, block, page, data, meta, &found);
    const bool erased = status == NR_OK && (result || flash->watcher) &&
                        nr_is_erased(data, flash->info.page_bytes) &&
                        nr_is_erased(meta, flash->info.meta_bytes);
    nr_flash_tell(flash, erased ? NR_FLASH_READ_NO_DATA : NR_FLASH_READ, block, page, status);
    if (result) {
        result->corrected = found.corrected;
        result->refresh = found.refresh;
        result->erased = erased;
    }
    return status;
}

nr_status nr_flash_program(nr_flash *flash, uint32_t block, uint32_t page, const uint8_t *data,
                           const uint8_t *meta)
{
    const nr_status status = nr_flash_check(flash, !data, block, page);
    if (status != NR_OK) {
        return status;
    }
    nr_flash_tell(flash, NR_FLASH_PROGRAM, block, page, NR_OK);
    return flash->driver.program(flash->self, block, page, data, meta);
}

nr_status nr_flash_erase(nr_flash *flash, uint32_t block)
{
    const nr_status status = nr_flash_check(flash, false, block, 0);
    if (status != NR_OK) {
        return status;
    }
    nr_flash_tell(flash, NR_FLASH_ERASE, block, 0, NR_OK);
    return flash->driver.erase(flash->self, block);
}

nr_status nr_flash_is_bad(nr_flash *flash, uint32_t block, bool *bad)
{
    const nr_status status = nr_flash_check(flash, !bad, block, 0);
    return status != NR_OK ? status : flash->driver.is_bad(flash->self, block, bad);
}

nr_status nr_flash_mark_bad(nr_flash *flash, uint32_t block)
{
    nr_status status = nr_flash_check(flash, false, block, 0);
    if (status != NR_OK) {
        return status;
    }
    nr_flash_tell(flash, NR_FLASH_MARK, block, 0, NR_OK);
    status = flash->driver.mark_bad(flash->self, block);
    nr_flash_tell(flash, NR_FLASH_MARKED, block, 0, NR_OK);
    return status;
}

nr_status nr_flash_read_raw(nr_flash *flash, uint32_t block, uint32_t page, uint8_t *raw)
{
    const nr_status status = nr_flash_check(flash, !raw, block, page);
    if (status != NR_OK) {
        return status;
    }
    if (!flash->driver.read_raw) {
        return NR_ERR_UNSUPPORTED;
    }
    const nr_status read = flash->driver.read_raw(flash->self, block, page, raw);
    nr_flash_tell(flash, NR_FLASH_READ_NO_DATA, block, page, read);
    return read;
}

nr_status nr_flash_program_raw(nr_flash *flash, uint32_t block, uint32_t page, const uint8_t *raw)
{
    const nr_status status = nr_flash_check(flash, !raw, block, page);
    if (status != NR_OK) {
        return status;
    }
    if (!flash->driver.program_raw) {
        return NR_ERR_UNSUPPORTED;
    }
    nr_flash_tell(flash, NR_FLASH_PROGRAM, block, page, NR_OK);
    return flash->driver.program_raw(flash->self, block, page, raw);
}

static nr_status check_planes(const nr_flash *flash, bool missing, uint32_t block, uint32_t page)
{
    const nr_status status = nr_flash_check(flash, missing, block, page);
    if (status != NR_OK) {
        return status;
    }
    return block % 2 == 0 && block + 1 < flash->info.blocks ? NR_OK : NR_ERR_RANGE;
}

nr_status nr_flash_program_planes(nr_flash *flash, uint32_t block, uint32_t page,
                                  const uint8_t *data, uint32_t *failed_planes)
{
    const nr_status status = check_planes(flash, !data || !failed_planes, block, page);
    if (status != NR_OK) {
        return status;
    }
    *failed_planes = 0;
    if (!flash->driver.program_planes) {
        return NR_ERR_UNSUPPORTED;
    }
    nr_flash_tell(flash, NR_FLASH_PROGRAM, block, page, NR_OK);
    nr_flash_tell(flash, NR_FLASH_PROGRAM, block + 1, page, NR_OK);
    return flash->driver.program_planes(flash->self, block, page, data, failed_planes);
}

nr_status nr_flash_erase_planes(nr_flash *flash, uint32_t block, uint32_t *failed_planes)
{
    const nr_status status = check_planes(flash, !failed_planes, block, 0);
    if (status != NR_OK) {
        return status;
    }
    *failed_planes = 0;
    if (!flash->driver.erase_planes) {
        return NR_ERR_UNSUPPORTED;
    }
    nr_flash_tell(flash, NR_FLASH_ERASE, block, 0, NR_OK);
    nr_flash_tell(flash, NR_FLASH_ERASE, block + 1, 0, NR_OK);
    return flash->driver.erase_planes(flash->self, block, failed_planes);
}

nr_status nr_flash_unique_id(nr_flash *flash, uint8_t *id)
{
    if (!flash || !id) {
        return NR_ERR_ARGUMENT;
    }
    return flash->driver.unique_id ? flash->driver.unique_id(flash->self, id) : NR_ERR_UNSUPPORTED;
}
