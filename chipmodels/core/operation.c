#include "core/operation.h"

#include "core/chip.h"
#include "core/write_rules.h"

/* An operation that sticks busy has stalled part of the way. */
static const double STALLED_PROGRESS = 0.5;

static void start(nr_chip *chip, nr_operation *operation, nr_operation_kind kind,
                  const nr_write_request *request)
{
    const bool is_erase = kind == NR_OPERATION_ERASE;
    *operation = (nr_operation){
        .kind = kind,
        .block = request->block,
        .page = is_erase ? 0 : request->page,
        .duration_ns = request->duration_ns,
        .running_since = chip->live.clock.now,
    };
    nr_cut_count(chip, is_erase ? NR_CUT_ERASE : NR_CUT_PROGRAM, request->duration_ns);
    nr_observer_queue(chip, (nr_write_event){is_erase, operation->block, operation->page,
                                             operation->duration_ns});
}

static void meet_requests(nr_chip *chip, const nr_operation *operation, nr_fault failure)
{
    const nr_place block = {operation->block, 0};
    nr_requests_meet(chip, NR_FAULT_FACTORY_BAD, block, UINT64_MAX);
    nr_requests_meet(chip, failure, block, operation->fate == NR_FATE_FAILS);
    nr_requests_meet(chip, NR_FAULT_STUCK_BUSY, block, operation->fate == NR_FATE_HANGS);
}

void nr_operation_program(nr_chip *chip, nr_operation *operation, const nr_write_request *request)
{
    start(chip, operation, NR_OPERATION_PROGRAM, request);
    nr_array_effect *effect = &operation->effect;
    effect->regions = request->regions;
    effect->is_mark = request->block < chip->part->info.blocks &&
                      nr_is_bad_block_mark(chip->part, request->page, request->data);
    if (!effect->is_mark) {
        effect->abusive = nr_check_program(chip, request) || request->abusive;
    }
    nr_chip_note(chip, nr_array_program_fate(chip->array, request->block, request->page,
                                             &operation->fate, &chip->fired));
    meet_requests(chip, operation, NR_FAULT_PROGRAM_FAIL);
}

void nr_operation_erase(nr_chip *chip, nr_operation *operation, const nr_write_request *request)
{
    start(chip, operation, NR_OPERATION_ERASE, request);
    nr_check_erase(chip, request);
    nr_chip_note(chip,
                 nr_array_erase_fate(chip->array, request->block, &operation->fate, &chip->fired));
    meet_requests(chip, operation, NR_FAULT_ERASE_FAIL);
}

static uint64_t elapsed(const nr_chip *chip, const nr_operation *operation)
{
    uint64_t done = operation->done_ns;
    if (operation->running_since != NR_NEVER) {
        done += chip->live.clock.now - operation->running_since;
    }
    return done < operation->duration_ns ? done : operation->duration_ns;
}

uint64_t nr_operation_remaining(const nr_chip *chip, const nr_operation *operation)
{
    if (operation->kind == NR_OPERATION_NONE) {
        return 0;
    }
    if (operation->fate == NR_FATE_HANGS) {
        return NR_NEVER;
    }
    return operation->duration_ns - elapsed(chip, operation);
}

static void apply(nr_chip *chip, nr_operation *operation, const uint8_t *data, double progress)
{
    nr_array_effect *effect = &operation->effect;
    effect->progress = progress;
    effect->fails = progress >= 1 && operation->fate != NR_FATE_PASSES;
    if (operation->kind == NR_OPERATION_PROGRAM) {
        nr_chip_note(chip, nr_array_program(chip->array, operation->block, operation->page, data,
                                            effect, &chip->fired));
    } else {
        nr_chip_note(chip, nr_array_erase(chip->array, operation->block, effect, &chip->fired));
    }
    operation->kind = NR_OPERATION_NONE;
}

bool nr_operation_finish(nr_chip *chip, nr_operation *operation, const uint8_t *data)
{
    if (operation->kind == NR_OPERATION_NONE) {
        return true;
    }
    apply(chip, operation, data, 1);
    return operation->fate == NR_FATE_PASSES;
}

void nr_operation_tear(nr_chip *chip, nr_operation *operation, const uint8_t *data)
{
    if (operation->kind == NR_OPERATION_NONE) {
        return;
    }
    double progress = (double)elapsed(chip, operation) / (double)operation->duration_ns;
    /* A failing operation never gets the cells right, however late it is stopped. */
    if (operation->fate != NR_FATE_PASSES && progress > STALLED_PROGRESS) {
        progress = STALLED_PROGRESS;
    }
    apply(chip, operation, data, progress);
}

void nr_operation_suspend(const nr_chip *chip, nr_operation *operation)
{
    operation->done_ns = elapsed(chip, operation);
    operation->running_since = NR_NEVER;
}

void nr_operation_resume(const nr_chip *chip, nr_operation *operation)
{
    if (operation->running_since == NR_NEVER) {
        operation->running_since = chip->live.clock.now;
    }
}
