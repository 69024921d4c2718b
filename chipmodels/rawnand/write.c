/* Programs and erases, from their closing command to the cells. */
#include "rawnand/rawnand.h"

#include <string.h>

/* Returns false if WP# forbids the operation. */
static bool prepare(nr_chip *chip, nr_die *die)
{
    die->output.kind = OUTPUT_NONE;
    die->registers.sources = 0;
    die->registers.for_copyback = false;
    if (nr_dialect_of(chip)->status_after_write) {
        die->status_view = STATUS_DIE;
    }
    if (!chip->live.host.wp_high && die->running.kind == JOB_NONE) {
        nr_die_clear_outcome(chip, die);
        die->series = (nr_series){0};
    }
    return chip->live.host.wp_high;
}

void nr_die_erase_setup(nr_chip *chip, nr_die *die)
{
    (void)chip;
    nr_die_latch(die, LATCH_ROW);
}

void nr_die_erase_multi_plane(nr_chip *chip, nr_die *die)
{
    nr_die_enqueue_latched(chip, die, QUEUE_ROWS);
    nr_die_dummy_busy(chip, die);
}

void nr_die_erase_block(nr_chip *chip, nr_die *die)
{
    nr_job job = {.kind = JOB_ERASE};
    nr_die_enqueue_latched(chip, die, QUEUE_ROWS);
    if (nr_die_dequeue(die, &job.pages) && prepare(chip, die)) {
        die->series = (nr_series){0};
        nr_die_clear_registers(die);
        nr_die_submit(chip, die, &job);
    }
}

void nr_die_submit_program(nr_chip *chip, nr_die *die, const nr_pages *pages, nr_series_kind series)
{
    const nr_raw_times *times = nr_raw_times_of(chip);
    const nr_job job = {
        .kind = JOB_PROGRAM,
        .pages = *pages,
        .cached = series != SERIES_NONE,
        .continues =
            die->series.kind == SERIES_CACHE_PROGRAM || die->series.kind == SERIES_INTELLIGENT,
        .transfer_ns =
            nr_chip_busy_ns(chip, series == SERIES_INTELLIGENT ? times->t_cbsy2 : times->t_cbsy),
    };
    if (prepare(chip, die)) {
        die->series = (nr_series){.kind = series, .pages = *pages};
        nr_die_submit(chip, die, &job);
    }
}

/* A cache program has moved its page to the data register. Any other holds RDY to its end, so its
 * page can stay where the host put it. */
static uint8_t *data_of(const nr_chip *chip, nr_die *die, uint32_t plane)
{
    if (die->running.kind != JOB_PROGRAM) {
        return NULL;
    }
    return die->running.cached ? nr_die_data_register(chip, die, plane)
                               : nr_die_cache(chip, die, plane);
}

static uint64_t program_ns(const nr_chip *chip, nr_place place)
{
    const nr_raw_times *times = nr_raw_times_of(chip);
    const bool is_upper = nr_part_paired_page(chip->part, place.page) < place.page;
    return nr_chip_busy_ns(chip, is_upper ? times->t_prog_upper : times->t_prog);
}

/* Where a program may go to a block that has just failed: the host sent it before the chip could
 * tell it so, or had to send it to close the series. */
static uint32_t excused_planes(const nr_chip *chip, const nr_die *die)
{
    if (!die->running.continues) {
        return 0;
    }
    const bool closes = !die->running.cached && nr_dialect_of(chip)->series_needs_closing;
    return closes ? die->outcome.failed_in_series : die->outcome.failc_unread;
}

static nr_write_rules rules_for(const nr_chip *chip, const nr_die *die, uint32_t plane)
{
    const bool is_otp = nr_die_in_otp_mode(die);
    const nr_raw_table *table = nr_raw_table_of(chip);
    nr_write_rules rules = is_otp ? table->dialect->rules.otp_write : table->dialect->rules.write;
    rules.max_programs = is_otp ? table->max_otp_programs : table->max_programs;
    if (excused_planes(chip, die) & PLANE_BIT(plane)) {
        rules.failed_block = NULL;
    }
    return rules;
}

static void begin_program(nr_chip *chip, nr_die *die, uint32_t plane)
{
    const nr_job *job = &die->running;
    const nr_place place = job->pages.at[plane];
    const nr_write_rules rules = rules_for(chip, die, plane);
    if (job->cached) {
        memcpy(nr_die_data_register(chip, die, plane), nr_die_cache(chip, die, plane),
               nr_raw_page_bytes(chip->part));
    }
    const nr_write_request request = {
        .block = place.block,
        .page = place.page,
        .data = data_of(chip, die, plane),
        .duration_ns = program_ns(chip, place),
        .rules = &rules,
        .regions = nr_pages_are_several(&job->pages) ? 0 : PROGRAMMED_ALONE,
    };
    nr_operation_program(chip, &die->operations[plane], &request);
    if (!die->operations[plane].effect.is_mark && !nr_die_in_otp_mode(die)) {
        nr_dialect_of(chip)->check_program(chip, &request);
    }
}

static void begin_erase(nr_chip *chip, nr_die *die, uint32_t plane)
{
    const nr_write_request request = {
        .block = die->running.pages.at[plane].block,
        .duration_ns = nr_chip_busy_ns(chip, nr_raw_times_of(chip)->t_bers),
        .rules = &nr_die_rules_of(chip)->write,
    };
    nr_operation_erase(chip, &die->operations[plane], &request);
}

static void release_registers(const nr_chip *chip, nr_die *die)
{
    if (!nr_dialect_of(chip)->keeps_registers) {
        nr_die_clear_registers(die);
    }
}

uint64_t nr_die_begin_write(nr_chip *chip, nr_die *die)
{
    const nr_job *job = &die->running;
    nr_die_shift_outcome(chip, die, job->continues);
    if (job->kind == JOB_PROTECT_OTP) {
        return nr_chip_busy_ns(chip, nr_raw_times_of(chip)->t_prog);
    }
    uint64_t longest = 0;
    for (uint32_t plane = 0; plane < chip->part->info.planes; plane++) {
        if (!nr_pages_has(&job->pages, plane)) {
            continue;
        }
        if (job->kind == JOB_ERASE) {
            begin_erase(chip, die, plane);
        } else {
            begin_program(chip, die, plane);
        }
        const uint64_t remaining = nr_operation_remaining(chip, &die->operations[plane]);
        longest = remaining > longest ? remaining : longest;
    }
    if (job->cached) {
        release_registers(chip, die);
    }
    return longest;
}

void nr_die_end_write(nr_chip *chip, nr_die *die)
{
    if (die->running.kind == JOB_PROTECT_OTP) {
        nr_raw_state_of(chip)->otp_protected = true;
    }
    for (uint32_t plane = 0; plane < chip->part->info.planes; plane++) {
        if (nr_pages_has(&die->running.pages, plane) &&
            !nr_operation_finish(chip, &die->operations[plane], data_of(chip, die, plane))) {
            die->outcome.fail |= PLANE_BIT(plane);
            die->outcome.fail_unread |= PLANE_BIT(plane);
        }
    }
    if (!die->running.cached) {
        release_registers(chip, die);
    }
}

void nr_die_tear_write(nr_chip *chip, nr_die *die)
{
    for (uint32_t plane = 0; plane < chip->part->info.planes; plane++) {
        if (die->operations[plane].kind != NR_OPERATION_NONE) {
            nr_operation_tear(chip, &die->operations[plane], data_of(chip, die, plane));
        }
    }
}
