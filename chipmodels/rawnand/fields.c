/* How the model's state is stored in an image. */
#include "core/fields.h"
#include "rawnand/rawnand.h"

static uint64_t planes(const nr_part *part)
{
    return part->info.planes;
}

static uint64_t plane_masks(const nr_part *part)
{
    return PLANE_BIT(part->info.planes);
}

static uint64_t past_columns(const nr_part *part)
{
    return nr_limit_columns(part) + 1;
}

static uint64_t register_bytes(const nr_part *part)
{
    return nr_die_register_bytes(part);
}

#define NR_PLANE  NR_BELOW(planes)
#define NR_PLANES NR_BELOW(plane_masks)

static const uint32_t latches[] = {
    LATCH_NONE,         LATCH_READ,      LATCH_ROW,          LATCH_READ_COLUMN, LATCH_PLANE_COLUMN,
    LATCH_SELECT_CACHE, LATCH_PROGRAM,   LATCH_WRITE_COLUMN, LATCH_SELECT_LUN,  LATCH_ID,
    LATCH_PARAMETERS,   LATCH_UNIQUE_ID, LATCH_GET_FEATURES, LATCH_SET_FEATURES};
static const uint32_t queue_kinds[] = {QUEUE_EMPTY, QUEUE_READ, QUEUE_PROGRAM, QUEUE_ROWS};
static const uint32_t load_kinds[] = {LOAD_NEW, LOAD_COPYBACK, LOAD_INTELLIGENT};
static const uint32_t job_kinds[] = {JOB_NONE,    JOB_READ,  JOB_FETCH,
                                     JOB_PROGRAM, JOB_ERASE, JOB_PROTECT_OTP};
static const uint32_t holds[] = {HOLD_NONE,  HOLD_POWER_UP, HOLD_FIRST_RESET, HOLD_RESET,
                                 HOLD_TIMER, HOLD_TRANSFER, HOLD_ARRAY};
static const uint32_t series_kinds[] = {SERIES_NONE, SERIES_READ, SERIES_CACHE_READ,
                                        SERIES_CACHE_PROGRAM, SERIES_INTELLIGENT};
static const uint32_t output_kinds[] = {OUTPUT_NONE,      OUTPUT_PAGE, OUTPUT_PARAMETERS,
                                        OUTPUT_UNIQUE_ID, OUTPUT_ID,   OUTPUT_FEATURE};
static const uint32_t status_views[] = {STATUS_OFF, STATUS_DIE, STATUS_PLANE, STATUS_BY_PLANES};
static const uint32_t choices[] = {CHOICE_MADE, CHOICE_AFTER_READ, CHOICE_AFTER_FETCH};

static const nr_field feature_fields[] = {
    {1, NR_AT(nr_raw_features, timing_mode), NR_NUMBER},
    {2, NR_AT(nr_raw_features, drive_strength), NR_NUMBER},
    {3, NR_AT(nr_raw_features, pull_down), NR_NUMBER},
    {4, NR_AT(nr_raw_features, array_mode), NR_NUMBER},
    {0},
};

static const nr_field latch_fields[] = {
    {1, NR_AT(nr_address_latch, command), NR_CHOICE(latches)},
    {2, NR_AT(nr_address_latch, count), NR_NUMBER},
    {3, NR_EACH(nr_address_latch, cycles), NR_BYTES},
    {4, NR_AT(nr_address_latch, plane), NR_PLANE},
    {5, NR_AT(nr_address_latch, data_bytes), NR_NUMBER},
    {6, NR_EACH(nr_address_latch, data), NR_BYTES},
    {0},
};

/* It may be nowhere, so nr_die_is_possible() bounds it. */
static const nr_field any_place_fields[] = {
    {1, NR_AT(nr_place, block), NR_NUMBER},
    {2, NR_AT(nr_place, page), NR_NUMBER},
    {0},
};

static const nr_field pages_fields[] = {
    {1, NR_AT(nr_pages, planes), NR_PLANES},
    {2, NR_AT(nr_pages, last), NR_PLANE},
    {3, NR_EACH(nr_pages, at), NR_RECORD(any_place_fields)},
    {0},
};

static const nr_field queue_fields[] = {
    {1, NR_AT(nr_queue, kind), NR_CHOICE(queue_kinds)},
    {2, NR_AT(nr_queue, pages), NR_RECORD(pages_fields)},
    {3, NR_AT(nr_queue, doomed), NR_FLAG},
    {0},
};

static const nr_field load_fields[] = {
    {1, NR_AT(nr_load, open), NR_FLAG},
    {2, NR_AT(nr_load, kind), NR_CHOICE(load_kinds)},
    {3, NR_AT(nr_load, target), NR_RECORD(nr_place_fields)},
    {4, NR_AT(nr_load, copied), NR_PLANES},
    {5, NR_AT(nr_load, in_sections), NR_FLAG},
    {6, NR_EACH(nr_load, bytes), NR_NUMBER},
    {0},
};

static const nr_field job_fields[] = {
    {1, NR_AT(nr_job, kind), NR_CHOICE(job_kinds)},
    {2, NR_AT(nr_job, pages), NR_RECORD(pages_fields)},
    {3, NR_AT(nr_job, cached), NR_FLAG},
    {4, NR_AT(nr_job, continues), NR_FLAG},
    {5, NR_AT(nr_job, transfer_ns), NR_DURATION},
    {0},
};

static const nr_field series_fields[] = {
    {1, NR_AT(nr_series, kind), NR_CHOICE(series_kinds)},
    {2, NR_AT(nr_series, pages), NR_RECORD(pages_fields)},
    {3, NR_AT(nr_series, settled), NR_FLAG},
    {0},
};

static const nr_field id_fields[] = {
    {1, NR_EACH(nr_raw_id, bytes), NR_BYTES},
    {2, NR_AT(nr_raw_id, count), NR_UP_TO(NR_RAW_MAX_ID_BYTES)},
    {0},
};

static const nr_field output_fields[] = {
    {1, NR_AT(nr_output, kind), NR_CHOICE(output_kinds)},
    {2, NR_AT(nr_output, plane), NR_PLANE},
    {3, NR_AT(nr_output, choice), NR_CHOICE(choices)},
    {4, NR_AT(nr_output, record), NR_RECORD(id_fields)},
    {0},
};

static const nr_field outcome_fields[] = {
    {1, NR_AT(nr_outcome, fail), NR_PLANES},
    {2, NR_AT(nr_outcome, failc), NR_PLANES},
    {3, NR_AT(nr_outcome, fail_unread), NR_PLANES},
    {4, NR_AT(nr_outcome, failc_unread), NR_PLANES},
    {5, NR_AT(nr_outcome, failed_in_series), NR_PLANES},
    {6, NR_AT(nr_outcome, otp_refused), NR_FLAG},
    {7, NR_AT(nr_outcome, of_cache_operation), NR_FLAG},
    {0},
};

static const nr_field register_fields[] = {
    {1, NR_AT(nr_registers, valid), NR_PLANES},
    {2, NR_AT(nr_registers, sources), NR_PLANES},
    {3, NR_AT(nr_registers, verified), NR_PLANES},
    {4, NR_AT(nr_registers, for_copyback), NR_FLAG},
    {5, NR_AT(nr_registers, fetched), NR_PLANES},
    {6, NR_EACH(nr_registers, filled), NR_BELOW(past_columns)},
    {0},
};

static const nr_field die_fields[] = {
    {1, NR_AT(nr_die, number), NR_UP_TO(NR_RAW_MAX_DIES - 1)},
    {2, NR_AT(nr_die, has_been_reset), NR_FLAG},
    {3, NR_AT(nr_die, has_had_command), NR_FLAG},
    {4, NR_AT(nr_die, itc_ends), NR_NUMBER},
    {5, NR_AT(nr_die, features), NR_RECORD(feature_fields)},
    {6, NR_AT(nr_die, ignoring), NR_FLAG},
    {7, NR_AT(nr_die, latch), NR_RECORD(latch_fields)},
    {8, NR_AT(nr_die, queue), NR_RECORD(queue_fields)},
    {9, NR_AT(nr_die, load), NR_RECORD(load_fields)},
    {10, NR_AT(nr_die, series), NR_RECORD(series_fields)},
    {11, NR_AT(nr_die, hold), NR_CHOICE(holds)},
    {12, NR_AT(nr_die, running), NR_RECORD(job_fields)},
    {13, NR_AT(nr_die, waiting), NR_RECORD(job_fields)},
    {14, NR_EACH(nr_die, operations), NR_RECORD(nr_operation_fields)},
    {15, NR_AT(nr_die, outcome), NR_RECORD(outcome_fields)},
    {16, NR_AT(nr_die, registers), NR_RECORD(register_fields)},
    {17, NR_AT(nr_die, column), NR_NUMBER},
    {18, NR_AT(nr_die, column_reported), NR_FLAG},
    {19, NR_AT(nr_die, output), NR_RECORD(output_fields)},
    {20, NR_AT(nr_die, status_view), NR_CHOICE(status_views)},
    {21, NR_AT(nr_die, status_plane), NR_PLANE},
    {0},
};

const nr_field nr_die_fields[] = {
    {1, NR_AT(nr_raw_state, otp_protected), NR_FLAG},
    {2, NR_EACH(nr_raw_state, dies), NR_RECORD(die_fields)},
    {3, NR_TAIL(nr_raw_state, registers, register_bytes), NR_BYTES},
    {0},
};

static bool lie_below(const nr_chip *chip, const nr_pages *pages, uint64_t blocks, bool or_nowhere)
{
    for (uint32_t plane = 0; plane < NR_RAW_MAX_PLANES; plane++) {
        const nr_place place = pages->at[plane];
        const bool exists = place.block < blocks && place.page < chip->part->info.pages_per_block;
        const bool is_used = nr_pages_has(pages, plane) || (pages->planes && plane == pages->last);
        if (is_used && !exists && !(or_nowhere && place.page == NR_NO_ADDRESS)) {
            return false;
        }
    }
    return true;
}

static bool has_possible_addresses(const nr_chip *chip, const nr_die *die)
{
    const uint64_t blocks = chip->part->info.blocks;
    const uint64_t all_blocks = nr_limit_blocks(chip->part);
    const bool series_goes_on = die->series.kind != SERIES_NONE && !nr_die_in_otp_mode(die);
    return die->load.target.block < blocks && lie_below(chip, &die->queue.pages, blocks, false) &&
           (!series_goes_on || lie_below(chip, &die->series.pages, blocks, false)) &&
           lie_below(chip, &die->running.pages, all_blocks, !nr_job_writes(&die->running)) &&
           lie_below(chip, &die->waiting.pages, all_blocks, !nr_job_writes(&die->waiting));
}

static bool has_possible_interface(const nr_chip *chip, const nr_die *die)
{
    const uint32_t number = die->features.timing_mode & TIMING_MODE_NUMBER;
    if (number >= NR_RAW_TIMING_MODES) {
        return false;
    }
    const nr_raw_timing_mode *mode = &nr_raw_table_of(chip)->modes[number];
    const bool synchronous = nr_die_is_synchronous(die);
    const uint32_t repeats = synchronous ? DDR_BYTES : 1;
    const uint32_t record_bytes = die->output.record.count * repeats;
    const bool offers_record = die->output.kind == OUTPUT_ID || die->output.kind == OUTPUT_FEATURE;
    const bool takes_features = die->latch.command == LATCH_SET_FEATURES;
    return (synchronous ? mode->t_ck_min : mode->t_wc) != 0 &&
           (!takes_features || die->latch.data_bytes <= FEATURE_BYTES * repeats) &&
           (!offers_record || record_bytes == 0 || die->column < record_bytes);
}

/* A program's data is found through its job. */
static bool has_possible_operations(const nr_die *die)
{
    for (uint32_t plane = 0; plane < NR_RAW_MAX_PLANES; plane++) {
        const bool has_job =
            die->running.kind == JOB_PROGRAM && nr_pages_has(&die->running.pages, plane);
        if (die->operations[plane].kind == NR_OPERATION_PROGRAM && !has_job) {
            return false;
        }
    }
    return true;
}

bool nr_die_is_possible(const nr_chip *chip)
{
    const uint32_t dies = chip->part->info.chip_enables;
    for (uint32_t timer = dies * TIMERS_PER_DIE; timer < NR_TIMERS; timer++) {
        if (chip->live.clock.due[timer] != NR_NEVER) {
            return false;
        }
    }
    for (uint32_t number = 0; number < dies; number++) {
        const nr_die *die = &nr_raw_state_of(chip)->dies[number];
        if (die->number != number || !has_possible_addresses(chip, die) ||
            !has_possible_interface(chip, die) || !has_possible_operations(die)) {
            return false;
        }
    }
    return true;
}
