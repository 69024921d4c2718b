/* nandrig image import, and export */
#include "cli/image.h"

#include <errno.h>
#include <inttypes.h>
#include <nandrig/internal/file.h>
#include <string.h>
#include <sys/stat.h>

static bool is_same_file(const char *one, const char *other)
{
    struct stat first;
    struct stat second;
    return other != NULL && stat(one, &first) == 0 && stat(other, &second) == 0 &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

static nr_exit choose_layout(const nr_options *options, const nr_chip *chip, nr_dump_layout *layout)
{
    const nr_image_flags *flags = options->own;
    const nr_part_info *info = nr_part_describe(nr_chip_part(chip));
    const char *dump = options->operands[2];
    if (is_same_file(dump, options->operands[1]) || is_same_file(dump, flags->to)) {
        return nr_complain(NR_EXIT_USAGE, "%s cannot be both the image and the dump", dump);
    }
    const uint64_t left = flags->first_block < info->blocks ? info->blocks - flags->first_block : 0;
    const uint64_t blocks = nr_options_typed(options, "--blocks") != NULL ? flags->blocks : left;
    if (blocks == 0 || blocks > left) {
        return nr_complain(NR_EXIT_USAGE,
                           "--first-block and --blocks must give some of the %s's blocks, which "
                           "are 0 to %" PRIu32,
                           info->name, info->blocks - 1);
    }
    *layout = flags->layout;
    layout->first_block = (uint32_t)flags->first_block;
    layout->blocks = (uint32_t)blocks;
    return NR_EXIT_PASSED;
}

/* Whole blocks in one layout can be whole pages in the other, so the size alone lets it through. */
static void doubt_layout(const nr_chip *chip, const nr_dump_layout *layout, uint64_t bytes)
{
    const nr_part_info *info = nr_part_describe(nr_chip_part(chip));
    const uint64_t plain_block = (uint64_t)info->pages_per_block * info->page_bytes;
    const uint64_t raw_block = plain_block + (uint64_t)info->pages_per_block * info->spare_bytes;
    const bool fits_plain = bytes % plain_block == 0;
    const bool fits_raw = bytes % raw_block == 0;
    if (fits_plain != fits_raw && fits_raw != layout->oob) {
        nr_complain(NR_EXIT_PASSED, "warning: the dump is whole blocks only %s --oob",
                    fits_raw ? "with" : "without");
    }
}

nr_exit nr_image_import(const nr_options *options, nr_chip *chip)
{
    nr_dump_layout layout = {0};
    nr_exit status = choose_layout(options, chip, &layout);
    if (status != NR_EXIT_PASSED) {
        return status;
    }
    const char *path = options->operands[2];
    FILE *dump = fopen(path, "rb");
    if (dump == NULL) {
        return nr_complain(NR_EXIT_USAGE, "cannot read %s: %s", path, strerror(errno));
    }
    nr_dump_tally tally;
    nr_error error;
    const nr_status imported = nr_dump_import(chip, &layout, dump, &tally, &error);
    fclose(dump);
    if (imported != NR_OK) {
        nr_error_set(&error, imported, "cannot import %s: %s", path, error.message);
        return nr_refuse(imported, &error);
    }
    doubt_layout(chip, &layout, tally.bytes);
    status = nr_image_keep(options, chip);
    if (status == NR_EXIT_PASSED) {
        printf("Imported %" PRIu64 " pages; bad blocks skipped: %" PRIu32 "\n", tally.pages,
               tally.bad_blocks);
    }
    return status;
}

typedef struct export_job {
    nr_chip *chip;
    nr_dump_layout layout;
    nr_dump_tally *tally;
} export_job;

static nr_status fill(const void *context, FILE *stream, nr_error *error)
{
    const export_job *job = context;
    return nr_dump_export(job->chip, &job->layout, stream, job->tally, error);
}

nr_exit nr_image_export(const nr_options *options, nr_chip *chip)
{
    nr_dump_tally tally = {0};
    export_job job = {.chip = chip, .tally = &tally};
    const nr_exit status = choose_layout(options, chip, &job.layout);
    if (status != NR_EXIT_PASSED) {
        return status;
    }
    nr_error error;
    const nr_status exported = nr_file_fill(options->operands[2], fill, &job, &error);
    if (exported != NR_OK) {
        return exported == NR_ERR_IO ? nr_complain(NR_EXIT_BROKEN, "%s", error.message)
                                     : nr_refuse(exported, &error);
    }
    printf("Exported %" PRIu64 " pages; bad blocks: %" PRIu32 "; uncorrectable pages: %" PRIu64
           "\n",
           tally.pages, tally.bad_blocks, tally.lost_pages);
    return tally.lost_pages == 0 ? NR_EXIT_PASSED : NR_EXIT_FINDINGS;
}
