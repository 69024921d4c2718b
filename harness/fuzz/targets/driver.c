/* The operations on a driver, and an input's beginning and end. */
#include "fuzz/targets/driver.h"

#include "fuzz/targets/targets.h"

#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum {
    /* A driver may keep this many blocks at each end of a die for itself, as in qualify. */
    RESERVED_BLOCKS = 8,
    MOST_RECORDS = 32,
    CHECKED_PAGES = 4, /* of each block, at the end */
    FLIP_STRIDE = 61,
    HOTTEST_CELSIUS = 86,
    TENTHS = 10
};

static const char *const outcomes[NR_SHADOW_OUTCOMES] = {
    "clean read",     "corrected read", "refresh advised", "loss reported", "miscorrection",
    "program failed", "erase failed",   "chip stuck busy", "block replaced"};
static const char *const failures[] = {"program", "erase", "stuck busy"};

static nr_shadow_block *block_of(void *state, uint32_t slot)
{
    return &((nr_shadow *)state)->blocks[slot];
}

/* Counted back from the last that was programmed; one past the first is the next to be. */
static uint32_t page_of(const nr_shadow *shadow, const nr_fuzz_op *op)
{
    const uint32_t next = shadow->blocks[op->block].next_page;
    const uint32_t back = op->page % (next + 1);
    return (back == next ? next : next - 1 - back) % shadow->info.pages_per_block;
}

static void run_program(void *shadow, const nr_fuzz_op *op)
{
    nr_shadow_program(shadow, block_of(shadow, op->block), op->mode == 0);
}

static void run_read(void *shadow, const nr_fuzz_op *op)
{
    nr_shadow_read(shadow, block_of(shadow, op->block), page_of(shadow, op));
}

static void run_erase(void *shadow, const nr_fuzz_op *op)
{
    nr_shadow_erase(shadow, block_of(shadow, op->block));
}

static void run_program_run(void *shadow, const nr_fuzz_op *op)
{
    nr_shadow_program_run(shadow, block_of(shadow, op->block), op->count + 1);
}

/* To within a few pages of its end, where marks and the last pairs lie. */
static void run_fill(void *state, const nr_fuzz_op *op)
{
    nr_shadow *shadow = state;
    nr_shadow_block *block = &shadow->blocks[0];
    for (uint32_t page = block->next_page; page + op->count < shadow->info.pages_per_block;
         page++) {
        nr_shadow_program(shadow, block, false);
    }
}

static void run_program_planes(void *shadow, const nr_fuzz_op *op)
{
    nr_shadow_program_planes(shadow, block_of(shadow, op->block & ~1u));
}

static void run_erase_planes(void *shadow, const nr_fuzz_op *op)
{
    nr_shadow_erase_planes(shadow, block_of(shadow, op->block & ~1u));
}

static void run_copy(void *shadow, const nr_fuzz_op *op)
{
    nr_shadow_copy(shadow, block_of(shadow, op->block), page_of(shadow, op),
                   block_of(shadow, op->other));
}

static void run_move(void *shadow, const nr_fuzz_op *op)
{
    nr_shadow_move(shadow, block_of(shadow, op->block), block_of(shadow, op->other));
}

static void run_mark_bad(void *shadow, const nr_fuzz_op *op)
{
    nr_shadow_mark_bad(shadow, block_of(shadow, op->block));
}

static void ask_if_bad(nr_shadow *shadow, const nr_shadow_block *block)
{
    bool bad = false;
    nr_block_truth truth = {.size = sizeof truth};
    nr_fuzz_must(shadow->session, nr_truth_block(shadow->chip, block->number, &truth));
    nr_shadow_begin(shadow, "is_bad");
    if (nr_shadow_finish(shadow, nr_flash_is_bad(shadow->flash, block->number, &bad)) !=
        NR_SHADOW_DONE) {
        return;
    }
    if (!bad && (block->state == NR_SHADOW_MARKED || truth.factory_bad)) {
        nr_fuzz_fail(shadow->session, "bad-block.missed",
                     "is_bad takes block %" PRIu32 " for good, and it has been marked",
                     block->number);
    } else if (bad && block->state <= NR_SHADOW_OPEN &&
               !nr_shadow_may_look_bad(shadow, block->number)) {
        nr_fuzz_fail(shadow->session, "bad-block.false",
                     "is_bad takes block %" PRIu32 " for bad, and it has no mark", block->number);
    }
}

static void run_is_bad(void *shadow, const nr_fuzz_op *op)
{
    ask_if_bad(shadow, block_of(shadow, op->block));
}

static void run_read_raw(void *state, const nr_fuzz_op *op)
{
    nr_shadow *shadow = state;
    const nr_shadow_block *block = &shadow->blocks[op->block];
    const uint32_t page = page_of(shadow, op);
    const nr_shadow_page *known = &block->pages[page];
    if (!block->is_readable || known->torn || known->exposed) {
        return;
    }
    nr_fuzz_must(shadow->session,
                 nr_truth_cells(shadow->chip, block->number, page, shadow->wanted));
    nr_shadow_begin(shadow, "read_raw");
    const nr_status status = nr_flash_read_raw(shadow->flash, block->number, page, shadow->data);
    if (nr_shadow_finish(shadow, status) == NR_SHADOW_DONE &&
        memcmp(shadow->data, shadow->wanted, shadow->info.page_bytes + shadow->info.spare_bytes) !=
            0) {
        nr_fuzz_fail(shadow->session, "read.wrong-cells",
                     "a raw read of block %" PRIu32 " page %" PRIu32 " differs from its cells",
                     block->number, page);
    }
}

static void run_unique_id(void *state, const nr_fuzz_op *op)
{
    (void)op;
    nr_shadow *shadow = state;
    nr_shadow_begin(shadow, "unique_id");
    nr_shadow_finish(shadow, nr_flash_unique_id(shadow->flash, shadow->data));
}

static void flip(nr_shadow *shadow, const nr_fuzz_op *op, uint32_t column, uint32_t bit)
{
    const nr_shadow_block *block = &shadow->blocks[op->block];
    const uint32_t page = page_of(shadow, op);
    if (block->is_readable && column < shadow->info.page_bytes + shadow->info.spare_bytes &&
        !nr_is_mark_cell(&shadow->sheet, page, column)) {
        nr_fuzz_must(shadow->session,
                     nr_inject_flip(shadow->chip, block->number, page, column, bit));
    }
}

static void run_flip(void *shadow, const nr_fuzz_op *op)
{
    flip(shadow, op, op->column, op->value);
}

/* Up to two more than the code's strength, in one sector's worth of columns. */
static void run_damage(void *state, const nr_fuzz_op *op)
{
    nr_shadow *shadow = state;
    const uint32_t bytes = shadow->info.sector_bytes;
    const uint32_t first = op->other * bytes % shadow->info.page_bytes;
    const uint32_t count = shadow->sheet.ecc_bits + 2 - op->count % (shadow->sheet.ecc_bits + 2);
    for (uint32_t i = 0; i < count; i++) {
        flip(shadow, op, first + (op->value + i * FLIP_STRIDE) % bytes, (op->value + i) % CHAR_BIT);
    }
}

static void run_fail(void *state, const nr_fuzz_op *op)
{
    static const nr_fault faults[] = {NR_FAULT_PROGRAM_FAIL, NR_FAULT_ERASE_FAIL,
                                      NR_FAULT_STUCK_BUSY};
    nr_shadow *shadow = state;
    nr_fuzz_must(shadow->session, nr_inject_failure(shadow->chip, faults[op->code],
                                                    shadow->blocks[op->block].number));
}

static void run_arm_cut(void *state, const nr_fuzz_op *op)
{
    nr_shadow *shadow = state;
    shadow->writes_to_cut = op->count + 1;
    shadow->cut_tenths = op->value;
}

static void run_restart(void *shadow, const nr_fuzz_op *op)
{
    (void)op;
    nr_shadow_restart(shadow);
}

static void run_wear(void *state, const nr_fuzz_op *op)
{
    nr_shadow *shadow = state;
    nr_shadow_block *block = &shadow->blocks[op->block];
    if (block->state <= NR_SHADOW_OPEN && !nr_shadow_may_look_bad(shadow, block->number)) {
        const uint32_t cycles = shadow->sheet.info->rated_cycles / TENTHS * op->count;
        nr_fuzz_must(shadow->session, nr_inject_wear(shadow->chip, block->number, cycles));
        nr_shadow_set_erased(shadow, block);
        block->state = NR_SHADOW_UNTRIED;
        block->is_readable = false;
    }
}

static void run_age(void *state, const nr_fuzz_op *op)
{
    nr_shadow *shadow = state;
    nr_fuzz_must(shadow->session, nr_inject_age(shadow->chip, op->count, op->value));
}

static void run_disturb(void *state, const nr_fuzz_op *op)
{
    nr_shadow *shadow = state;
    nr_fuzz_must(shadow->session,
                 nr_inject_reads(shadow->chip, shadow->blocks[op->block].number, op->count));
}

/* The driver scans for marks as it starts, or later, so it must start again. */
static void run_factory_bad(void *state, const nr_fuzz_op *op)
{
    nr_shadow *shadow = state;
    nr_shadow_block *block = &shadow->blocks[op->block];
    const nr_mark_cell mark = shadow->sheet.marks[op->count % shadow->sheet.mark_count];
    if (block->state == NR_SHADOW_UNTRIED && !shadow->session->code->driver) {
        nr_fuzz_must(shadow->session,
                     nr_inject_factory_bad(shadow->chip, block->number, mark.page, mark.column));
        nr_shadow_restart(shadow);
    }
}

#define SLOT    NR_FUZZ_BELOW("slot", block, NR_SHADOW_BLOCKS)
#define TO_SLOT NR_FUZZ_BELOW("to slot", other, NR_SHADOW_BLOCKS)
#define PAGE    SLOT, NR_FUZZ_BELOW("pages back", page, 8)

/* clang-format off */
static const nr_fuzz_form forms[] = {
    {"program the next page", run_program, {SLOT, NR_FUZZ_BELOW("without meta", mode, 2)}, NULL},
    {"read", run_read, {PAGE}, NULL},
    {"erase", run_erase, {SLOT}, NULL},
    {"program a run", run_program_run, {SLOT, NR_FUZZ_BELOW("more pages", count, NR_SHADOW_LONGEST_RUN)}, NULL},
    {"program two planes", run_program_planes, {SLOT}, NULL},
    {"erase two planes", run_erase_planes, {SLOT}, NULL},
    {"copy", run_copy, {PAGE, TO_SLOT}, NULL},
    {"replace or refresh", run_move, {SLOT, TO_SLOT}, NULL},
    {"mark bad", run_mark_bad, {SLOT}, NULL},
    {"ask if bad", run_is_bad, {SLOT}, NULL},
    {"read raw", run_read_raw, {PAGE}, NULL},
    {"read the unique ID", run_unique_id, NR_FUZZ_NO_FIELDS, NULL},
    {"flip", run_flip,
     {PAGE, NR_FUZZ_ANY("column", column, NR_FUZZ_COLUMN), NR_FUZZ_BELOW("bit", value, CHAR_BIT)}, NULL},
    {"flip two more than ECC corrects", run_damage,
     {PAGE, NR_FUZZ_BELOW("less", count, 64), NR_FUZZ_BELOW("sector", other, 16),
      NR_FUZZ_BELOW("from byte", value, 256)}, NULL},
    {"arm a failure", run_fail, {SLOT, NR_FUZZ_NAMED("of", code, failures)}, NULL},
    {"arm a cut", run_arm_cut,
     {NR_FUZZ_BELOW("writes to let pass", count, 4), NR_FUZZ_BELOW("tenths", value, TENTHS + 1)}, NULL},
    {"power off and on", run_restart, NR_FUZZ_NO_FIELDS, NULL},
    {"wear", run_wear, {SLOT, NR_FUZZ_BELOW("tenths of the rated cycles", count, 2 * TENTHS)}, NULL},
    {"age", run_age, {NR_FUZZ_AMOUNT("hours", count, 14), NR_FUZZ_BELOW("celsius", value, HOTTEST_CELSIUS)}, NULL},
    {"disturb", run_disturb, {SLOT, NR_FUZZ_AMOUNT("reads", count, 20)}, NULL},
    {"make factory-bad", run_factory_bad, {SLOT, NR_FUZZ_BELOW("mark", count, 4)}, NULL},
    {"fill slot 0", run_fill, {NR_FUZZ_BELOW("pages to leave", count, 256)}, NULL},
};
/* clang-format on */

static const nr_fuzz_form setup_form = {"start", NULL, {NR_BENCH_FIELDS}, NULL};

const nr_fuzz_grammar nr_driver_grammar = {
    &setup_form, &(const nr_fuzz_forms){forms, NR_FUZZ_COUNT(forms)}, NULL, MOST_RECORDS};

/* Two pairs of blocks near the start, and one near the end. */
static uint32_t block_in_slot(const nr_part_info *part, uint32_t slot)
{
    const bool is_last_pair = slot >= NR_SHADOW_BLOCKS - 2;
    return is_last_pair ? part->blocks - RESERVED_BLOCKS - NR_SHADOW_BLOCKS + slot
                        : RESERVED_BLOCKS + slot;
}

static bool begin_input(nr_shadow *shadow, const nr_fuzz_op *setup)
{
    const nr_part_info *part = nr_part_describe(shadow->session->part);
    shadow->sheet = nr_part_datasheet(shadow->session->part);
    shadow->last_tag = NR_SHADOW_BLANK;
    shadow->writes_to_cut = 0;
    for (uint32_t slot = 0; slot < NR_SHADOW_BLOCKS; slot++) {
        shadow->blocks[slot] = (nr_shadow_block){
            .number = block_in_slot(part, slot),
            .pages = shadow->pages + slot * part->pages_per_block,
        };
    }
    shadow->chip = nr_bench_start(&shadow->bench, setup);
    return shadow->chip && nr_shadow_start(shadow);
}

static void end_input(nr_shadow *shadow)
{
    nr_flash_close(shadow->flash);
    shadow->flash = NULL;
    while (nr_chip_next_violation(shadow->chip)) {
    }
}

static bool learn_driver(nr_shadow *shadow)
{
    const nr_part_info *part = nr_part_describe(shadow->session->part);
    if (begin_input(shadow, &(nr_fuzz_op){.mode = NR_BENCH_IDEAL})) {
        const nr_flash_info *info = nr_flash_describe(shadow->flash);
        if (info->page_bytes == part->page_bytes && info->spare_bytes == part->spare_bytes &&
            info->pages_per_block == part->pages_per_block && info->blocks == part->blocks &&
            info->meta_bytes <= info->spare_bytes && info->page_bytes % info->sector_bytes == 0) {
            shadow->info = *info;
            nr_shadow_learn_layout(shadow, shadow->blocks[0].number);
        } else {
            nr_fuzz_fail(shadow->session, "init.geometry", "init reports another geometry");
        }
    }
    end_input(shadow);
    return nr_fuzz_is_sound(shadow->session);
}

/* Whatever happened to other pages, and to the power, the newest ones must be as the shadow says.
 */
static void check_blocks(nr_shadow *shadow)
{
    shadow->writes_to_cut = 0;
    for (uint32_t slot = 0; slot < NR_SHADOW_BLOCKS && nr_fuzz_is_sound(shadow->session); slot++) {
        const nr_shadow_block *block = &shadow->blocks[slot];
        for (uint32_t back = 1; back <= CHECKED_PAGES && back <= block->next_page; back++) {
            nr_shadow_read(shadow, block, block->next_page - back);
        }
        if (block->state == NR_SHADOW_MARKED) {
            ask_if_bad(shadow, block);
        }
    }
}

static void play(nr_fuzz_session *session, const uint8_t *input, size_t bytes)
{
    nr_shadow *shadow = session->state;
    const nr_fuzz_op setup = nr_fuzz_op_at(&nr_driver_grammar, session->part, input, 0);
    if (shadow->info.page_bytes == 0 && !learn_driver(shadow)) {
        return;
    }
    if (begin_input(shadow, &setup)) {
        nr_fuzz_run_all(session, input, bytes);
        check_blocks(shadow);
    }
    end_input(shadow);
    nr_bench_finish(&shadow->bench);
}

static nr_status open_shadow(nr_fuzz_session *session, nr_error *error)
{
    nr_shadow *shadow = session->state;
    const nr_part_info *part = nr_part_describe(session->parts[0]);
    const size_t raw_bytes = (size_t)part->page_bytes + part->spare_bytes;
    if (part->blocks < 2 * RESERVED_BLOCKS + NR_SHADOW_BLOCKS) {
        return nr_error_set(error, NR_ERR_ARGUMENT, "the %s has too few blocks to fuzz a driver",
                            part->name);
    }
    shadow->session = session;
    shadow->bench = (nr_bench){.session = session, .steady = true};
    shadow->outcomes =
        nr_reach_declare(&session->reach, NR_REACH_OUTCOME, outcomes, NR_SHADOW_OUTCOMES);
    nr_bench_declare_faults(session, NR_BENCH_FAULT(NR_FAULT_MARGINAL_CELL) |
                                         NR_BENCH_FAULT(NR_FAULT_RESET));
    shadow->sector_at = calloc(raw_bytes, sizeof *shadow->sector_at);
    shadow->errors = calloc(part->page_bytes, sizeof *shadow->errors);
    shadow->data = calloc(NR_SHADOW_LONGEST_RUN, raw_bytes);
    shadow->meta = calloc(1, part->spare_bytes);
    shadow->wanted = calloc(1, raw_bytes);
    shadow->pages = calloc((size_t)NR_SHADOW_BLOCKS * part->pages_per_block, sizeof *shadow->pages);
    const bool whole = shadow->sector_at && shadow->errors && shadow->data && shadow->meta &&
                       shadow->wanted && shadow->pages;
    return whole ? NR_OK : nr_error_set(error, NR_ERR_MEMORY, "out of memory");
}

static void close_shadow(nr_fuzz_session *session)
{
    nr_shadow *shadow = session->state;
    nr_bench_free(&shadow->bench);
    free(shadow->sector_at);
    free(shadow->errors);
    free(shadow->data);
    free(shadow->meta);
    free(shadow->wanted);
    free(shadow->pages);
}

const nr_fuzz_player nr_driver_player = {sizeof(nr_shadow), NR_FUZZ_DRIVER_SEAM, open_shadow,
                                         close_shadow, play};
