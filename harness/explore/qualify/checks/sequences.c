/* The optional operations on several pages at once: runs, and two planes. */
#include "explore/qualify/trial.h"

#include <inttypes.h>

enum {
    LONGEST_FAILING_RUN = 5,
    BOTH_PLANES = 3
};

static nr_content bare_content(const nr_trial *trial, nr_spot at)
{
    nr_content content = nr_trial_content(trial, at);
    content.lacks_meta = true;
    return content;
}

static void read_bare(nr_trial *trial, nr_spot at)
{
    nr_trial_read(trial, at, bare_content(trial, at));
}

static nr_status try_run(nr_trial *trial, nr_spot first, uint32_t count, uint32_t *failed_page)
{
    uint8_t *data = nr_trial_allocate(trial, (size_t)count * trial->info.page_bytes);
    for (uint32_t i = 0; i < count; i++) {
        nr_trial_make(trial, bare_content(trial, (nr_spot){first.block, first.page + i}),
                      data + (size_t)i * trial->info.page_bytes, NULL);
    }
    nr_trial_begin(trial, "program_run(block %" PRIu32 ", pages %" PRIu32 " to %" PRIu32 ")",
                   first.block, first.page, first.page + count - 1);
    return nr_trial_end(trial, nr_flash_program_run(trial->flash, first.block, first.page, count,
                                                    data, failed_page));
}

static void run(nr_trial *trial, nr_spot first, uint32_t count)
{
    uint32_t failed_page = 0;
    nr_trial_expect(trial, try_run(trial, first, count, &failed_page), NR_OK);
    for (uint32_t i = count; i-- > 0;) {
        read_bare(trial, (nr_spot){first.block, first.page + i});
    }
}

static void start_for_runs(nr_trial *trial)
{
    if (!trial->driver->program_run) {
        nr_trial_skip(trial, "the driver has no program_run");
    }
    nr_trial_start(trial);
}

static void check_runs(nr_trial *trial)
{
    const uint32_t pages = trial->part->pages_per_block;
    start_for_runs(trial);
    run(trial, (nr_spot){nr_trial_block(trial, 0), 0}, pages);
    nr_spot next = {nr_trial_block(trial, trial->part->chip_enables - 1), 0};
    for (uint32_t count = 1; next.page + count <= pages / 2; next.page += count++) {
        run(trial, next, count);
    }
}

/* Only that one page fails, so its status bit is the only sign. */
static void fail_in_run(nr_trial *trial, uint32_t count, uint32_t failing, uint32_t good)
{
    const nr_spot first = {nr_trial_block(trial, 0), 1};
    uint32_t blamed = 0;
    trial->fail_after = (nr_spot){first.block, failing - 1};
    run(trial, (nr_spot){first.block, 0}, 1);
    nr_trial_given(trial, "When the program of page %" PRIu32 " fails", failing);
    nr_trial_expect(trial, try_run(trial, first, count, &blamed), NR_ERR_PROGRAM);
    if (blamed != failing) {
        nr_trial_fail(trial, "blamed the wrong page, %" PRIu32, blamed);
    }
    nr_trial_given(trial, "After a run in another block had failed");
    run(trial, (nr_spot){good, 0}, 3);
    nr_trial_erase(trial, good);
    nr_trial_given(trial, "After page %" PRIu32 " failed in a run", failing);
    for (uint32_t page = 0; page < failing; page++) {
        read_bare(trial, (nr_spot){first.block, page});
    }
}

static void check_run_failures(nr_trial *trial)
{
    start_for_runs(trial);
    const uint32_t good = nr_trial_block(trial, 0);
    for (uint32_t count = 1; count <= LONGEST_FAILING_RUN; count += 2) {
        for (uint32_t failing = 1; failing <= count; failing++) {
            fail_in_run(trial, count, failing, good);
        }
    }
}

static void check_slow_runs(nr_trial *trial)
{
    check_runs(trial);
    check_run_failures(trial);
}

static bool has_planes(const nr_datasheet *sheet)
{
    return sheet->info->planes > 1 && sheet->info->bus == NR_BUS_RAW;
}

static nr_status try_pair(nr_trial *trial, nr_spot at, uint32_t *failed_planes)
{
    if (at.page == NR_NO_ADDRESS) {
        nr_trial_begin(trial, "erase_planes(block %" PRIu32 ")", at.block);
        return nr_trial_end(trial, nr_flash_erase_planes(trial->flash, at.block, failed_planes));
    }
    uint8_t *data = nr_trial_allocate(trial, (size_t)2 * trial->info.page_bytes);
    nr_trial_make(trial, bare_content(trial, at), data, NULL);
    nr_trial_make(trial, bare_content(trial, (nr_spot){at.block + 1, at.page}),
                  data + trial->info.page_bytes, NULL);
    nr_trial_begin(trial, "program_planes(block %" PRIu32 ", page %" PRIu32 ")", at.block, at.page);
    return nr_trial_end(
        trial, nr_flash_program_planes(trial->flash, at.block, at.page, data, failed_planes));
}

/* Blaming a sound plane as well only wastes a block. */
static void fail_each_plane(nr_trial *trial, uint32_t page, nr_fault fault, nr_status wanted)
{
    for (uint32_t failing = 1; failing <= BOTH_PLANES; failing++) {
        const uint32_t block = nr_trial_block_pair(trial, trial->part->chip_enables - 1);
        uint32_t blamed = 0;
        for (uint32_t plane = 0; plane < 2; plane++) {
            if (failing >> plane & 1) {
                nr_trial_must(trial, nr_inject_failure(trial->chip, fault, block + plane));
            }
        }
        nr_trial_given(trial, "When the planes in mask %" PRIu32 " fail", failing);
        nr_trial_expect(trial, try_pair(trial, (nr_spot){block, page}, &blamed), wanted);
        if ((blamed & failing) != failing) {
            nr_trial_fail(trial, "blamed the wrong planes, mask %" PRIu32, blamed);
        }
        if (blamed != failing) {
            nr_trial_note(trial, "A failure of mask %" PRIu32 " is blamed on both planes.",
                          failing);
        }
    }
}

static void check_plane_programs(nr_trial *trial)
{
    uint32_t blamed = 0;
    if (!trial->driver->program_planes) {
        nr_trial_skip(trial, "the driver has no program_planes");
    }
    nr_trial_start(trial);
    const uint32_t block = nr_trial_block_pair(trial, 0);
    fail_each_plane(trial, 0, NR_FAULT_PROGRAM_FAIL, NR_ERR_PROGRAM);
    nr_trial_given(trial, "On sound blocks");
    for (nr_spot at = {block, 0}; at.page < 3; at.page++) {
        nr_trial_expect(trial, try_pair(trial, at, &blamed), NR_OK);
        read_bare(trial, at);
        read_bare(trial, (nr_spot){block + 1, at.page});
    }
}

static void check_plane_erases(nr_trial *trial)
{
    uint32_t blamed = 0;
    if (!trial->driver->erase_planes) {
        nr_trial_skip(trial, "the driver has no erase_planes");
    }
    const uint32_t marked = NR_TRIAL_RESERVED + 1;
    nr_trial_must(trial, nr_inject_factory_bad(trial->chip, marked, NR_NO_ADDRESS, NR_NO_ADDRESS));
    nr_trial_start(trial);
    const uint32_t block = nr_trial_block_pair(trial, 0);
    nr_trial_fill(trial, block, 1);
    nr_trial_fill(trial, block + 1, 1);
    fail_each_plane(trial, NR_NO_ADDRESS, NR_FAULT_ERASE_FAIL, NR_ERR_ERASE);
    nr_trial_given(trial, "On sound blocks");
    nr_trial_expect(trial, try_pair(trial, (nr_spot){block, NR_NO_ADDRESS}, &blamed), NR_OK);
    nr_trial_read(trial, (nr_spot){block, 0}, NR_BLANK);
    nr_trial_read(trial, (nr_spot){block + 1, 0}, NR_BLANK);
    nr_trial_given(trial, "With a factory mark on the second block");
    if (try_pair(trial, (nr_spot){marked - 1, NR_NO_ADDRESS}, &blamed) == NR_OK) {
        nr_trial_fail(trial, "reported success");
    }
}

const nr_requirement nr_sequence_requirements[] = {
    {"run.pages", "program_run stores runs of any length",
     "Close the last page with the command that waits for the array.", NR_ON_CACHE,
     .check = check_runs},
    {"run.failure", "program_run names the page that failed, wherever it is in the run",
     "In a cache program the status speaks of the page before: check it from the second page on, "
     "and both bits after the last.",
     NR_ON_CACHE, .check = check_run_failures},
    {"timing.slowest-run", "program_run works when the chip takes its maximum times",
     "Allow the last page of a cache program twice the maximum program time.", NR_ON_TIMES,
     .check = check_slow_runs, .slowest = true},
    {"planes.program", "program_planes stores both pages at the slowest, and names a failed plane",
     "Wait between the planes, and read each plane's own status.", NR_ON_PLANES,
     .check = check_plane_programs, .applies = has_planes, .slowest = true},
    {"planes.erase", "erase_planes erases both blocks at the slowest, and names a failed plane",
     "Check both blocks for marks first, and read each plane's own status.", NR_ON_PLANES,
     .check = check_plane_erases, .applies = has_planes, .slowest = true},
    {0},
};
