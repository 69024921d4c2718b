#include "explore/dump.h"

#include "input/image_file.h"

#include <errno.h>
#include <inttypes.h>
#include <nandrig/internal/erased.h>
#include <nandrig/internal/inspect.h>
#include <stdlib.h>
#include <string.h>

typedef struct transfer {
    nr_chip *chip;
    nr_flash *flash;
    const nr_dump_layout *layout;
    const nr_part_info *info;
    FILE *dump;
    nr_dump_tally *tally;
    nr_error *error;
    uint8_t *page; /* main and spare */
    size_t raw_bytes;
    size_t dump_bytes; /* of each page */
} transfer;

static nr_status begin(transfer *job)
{
    const nr_part *part = nr_chip_part(job->chip);
    *job->tally = (nr_dump_tally){0};
    job->info = nr_part_describe(part);
    job->raw_bytes = (size_t)job->info->page_bytes + job->info->spare_bytes;
    job->dump_bytes = job->layout->oob ? job->raw_bytes : job->info->page_bytes;
    job->page = malloc(job->raw_bytes);
    if (job->page == NULL) {
        return nr_error_set(job->error, NR_ERR_MEMORY, "out of memory");
    }
    nr_chip_power_cycle(job->chip);
    const nr_status status =
        nr_flash_open(nr_reference_driver(part), nr_chip_bus(job->chip), &job->flash);
    if (status != NR_OK) {
        return nr_error_set(job->error, status, "the reference driver cannot start the chip: %s",
                            nr_status_text(status));
    }
    return NR_OK;
}

static void end(transfer *job)
{
    nr_flash_close(job->flash);
    free(job->page);
}

static nr_status in_block(const transfer *job, uint32_t block, nr_status status)
{
    if (status == NR_OK) {
        return NR_OK;
    }
    return nr_error_set(job->error, status, "block %" PRIu32 ": %s", block, nr_status_text(status));
}

/* NR_ERR_NOT_FOUND at the end of the dump. */
static nr_status take_page(transfer *job)
{
    memset(job->page, NR_ERASED, job->raw_bytes);
    const size_t given = fread(job->page, 1, job->dump_bytes, job->dump);
    job->tally->bytes += given;
    if (ferror(job->dump)) {
        return nr_error_set(job->error, NR_ERR_IO, "%s", strerror(errno));
    }
    if (given > 0 && given < job->dump_bytes && !job->layout->pad) {
        return nr_error_set(job->error, NR_ERR_ARGUMENT,
                            "its %" PRIu64 " bytes are not whole pages of %zu; check --oob, or "
                            "let --pad fill the last page",
                            job->tally->bytes, job->dump_bytes);
    }
    return given > 0 ? NR_OK : NR_ERR_NOT_FOUND;
}

static nr_status program_page(transfer *job, uint32_t block, uint32_t page)
{
    job->tally->pages++;
    if (nr_is_erased(job->page, job->raw_bytes)) {
        return NR_OK;
    }
    if (!job->layout->oob && !job->layout->no_ecc) {
        return nr_flash_program(job->flash, block, page, job->page, NULL);
    }
    if (!job->layout->no_ecc) {
        nr_chip_encode_page(job->chip, job->page);
    }
    return nr_flash_program_raw(job->flash, block, page, job->page);
}

/* Starts with the block's first page in hand, and ends with the next block's. */
static nr_status import_block(transfer *job, uint32_t block)
{
    bool bad = false;
    nr_status status = in_block(job, block, nr_flash_is_bad(job->flash, block, &bad));
    if (status != NR_OK || bad) {
        job->tally->bad_blocks += bad;
        return status;
    }
    status = in_block(job, block, nr_flash_erase(job->flash, block));
    for (uint32_t page = 0; page < job->info->pages_per_block && status == NR_OK; page++) {
        status = in_block(job, block, program_page(job, block, page));
        if (status == NR_OK) {
            status = take_page(job);
        }
    }
    return status;
}

static nr_status import_blocks(transfer *job)
{
    const nr_dump_layout *layout = job->layout;
    nr_status status = take_page(job);
    if (status == NR_ERR_NOT_FOUND) {
        return nr_error_set(job->error, NR_ERR_ARGUMENT, "the file is empty");
    }
    for (uint32_t i = 0; i < layout->blocks && status == NR_OK; i++) {
        status = import_block(job, layout->first_block + i);
    }
    if (status == NR_OK) {
        return nr_error_set(job->error, NR_ERR_FULL,
                            "it does not fit: the %" PRIu32 " blocks from block %" PRIu32
                            ", of which %" PRIu32 " are bad, hold %" PRIu64 " bytes of it",
                            layout->blocks, layout->first_block, job->tally->bad_blocks,
                            job->tally->pages * job->dump_bytes);
    }
    return status == NR_ERR_NOT_FOUND ? NR_OK : status;
}

nr_status nr_dump_import(nr_chip *chip, const nr_dump_layout *layout, FILE *dump,
                         nr_dump_tally *tally, nr_error *error)
{
    transfer job = {.chip = chip, .layout = layout, .dump = dump, .tally = tally, .error = error};
    nr_status status = begin(&job);
    if (status == NR_OK) {
        status = import_blocks(&job);
    }
    end(&job);
    nr_chip_power_cycle(chip);
    return status;
}

static nr_status read_page(transfer *job, uint32_t block, uint32_t page, bool bad)
{
    const bool corrects = !job->layout->no_ecc && !bad;
    if (bad && job->layout->bad == NR_DUMP_PAD_BAD) {
        memset(job->page, NR_ERASED, job->raw_bytes);
        return NR_OK;
    }
    if (corrects && !job->layout->oob) {
        const nr_status status = nr_flash_read(job->flash, block, page, job->page, NULL, NULL);
        if (status != NR_ERR_ECC) {
            return status;
        }
        job->tally->lost_pages++;
    }
    const nr_status status = nr_flash_read_raw(job->flash, block, page, job->page);
    if (status == NR_OK && corrects && job->layout->oob) {
        job->tally->lost_pages += !nr_chip_correct_page(job->chip, job->page);
    }
    return status;
}

static nr_status export_block(transfer *job, uint32_t block)
{
    bool bad = false;
    nr_status status = nr_flash_is_bad(job->flash, block, &bad);
    job->tally->bad_blocks += bad;
    if (bad && job->layout->bad == NR_DUMP_SKIP_BAD) {
        return in_block(job, block, status);
    }
    for (uint32_t page = 0; page < job->info->pages_per_block && status == NR_OK; page++) {
        status = read_page(job, block, page, bad);
        if (status == NR_OK && fwrite(job->page, job->dump_bytes, 1, job->dump) != 1) {
            status = NR_ERR_IO;
        }
        job->tally->pages++;
        job->tally->bytes += job->dump_bytes;
    }
    return in_block(job, block, status);
}

nr_status nr_dump_export(nr_chip *chip, const nr_dump_layout *layout, FILE *dump,
                         nr_dump_tally *tally, nr_error *error)
{
    transfer job = {.chip = chip, .layout = layout, .dump = dump, .tally = tally, .error = error};
    nr_status status = begin(&job);
    for (uint32_t i = 0; i < layout->blocks && status == NR_OK; i++) {
        status = export_block(&job, layout->first_block + i);
    }
    end(&job);
    return status;
}
