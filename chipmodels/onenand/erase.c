/* Block and multi-block erase, suspend and resume, and erase verify (3.13). */
#include "onenand/onenand.h"

static const nr_write_rules ERASE_RULES = {
    .erase_factory_bad = "onenand.rule.factory-bad",
    .failed_block = "onenand.rule.failed-block",
};

/* A resumed erase was checked when it first started. */
static const nr_write_rules NO_RULES = {0};

bool nr_one_is_being_erased(const nr_chip *chip, uint32_t block)
{
    const nr_one_volatile *now = nr_one_now(chip);
    for (uint32_t i = 0; i < now->erase_count; i++) {
        if (now->erases[i].block == block) {
            return true;
        }
    }
    return false;
}

static bool names_unlocked_block(const nr_chip *chip)
{
    return nr_one_lock_state(chip, nr_one_now(chip)->reg.block) == BLOCK_UNLOCKED;
}

static void refuse(nr_chip *chip)
{
    nr_one_finish(chip, STATUS_LOCK | STATUS_ERASE | STATUS_ERROR, INT_ERASE);
}

/* What 0094h and 0095h both do first. Returns false after refusing the command. */
static bool begin(nr_chip *chip)
{
    nr_one_volatile *now = nr_one_now(chip);
    if (now->in_otp) {
        nr_violate(chip, "onenand.rule.otp-erase", NR_NOWHERE, "an erase in OTP mode");
        refuse(chip);
        return false;
    }
    if (now->sequence != SEQUENCE_MULTI_ERASE) {
        now->erase_count = 0;
    }
    return true;
}

static void latch(nr_chip *chip)
{
    nr_one_volatile *now = nr_one_now(chip);
    if (!nr_one_is_being_erased(chip, now->reg.block)) {
        now->erases[now->erase_count++] = (nr_operation){.block = now->reg.block};
    }
}

void nr_one_multi_erase(nr_chip *chip)
{
    nr_one_volatile *now = nr_one_now(chip);
    if (!begin(chip)) {
        return;
    }
    if (now->erase_count == MAX_ERASE_BLOCKS - 1) {
        nr_violate(chip, "onenand.rule.multi-erase-count",
                   (nr_place){now->reg.block, NR_NO_ADDRESS},
                   "0095h with %d blocks latched; the last of %d must come with 0094h",
                   MAX_ERASE_BLOCKS - 1, MAX_ERASE_BLOCKS);
    } else if (names_unlocked_block(chip)) {
        latch(chip);
    }
    now->sequence = SEQUENCE_MULTI_ERASE;
    nr_one_start(chip, ONE_LATCHING, STATUS_ERASE,
                 nr_chip_busy_ns(chip, nr_one_table_of(chip)->t_lock));
}

void nr_one_end_latch(nr_chip *chip)
{
    nr_one_finish(chip, STATUS_ONGO | STATUS_ERASE, INT_ERASE);
}

static void start_erases(nr_chip *chip, const nr_write_rules *rules)
{
    nr_one_volatile *now = nr_one_now(chip);
    const nr_one_table *table = nr_one_table_of(chip);
    const uint64_t duration_ns =
        nr_chip_busy_ns(chip, now->erase_count > 1 ? table->t_multi_erase : table->t_erase);
    uint64_t busy_ns = duration_ns;
    for (uint32_t i = 0; i < now->erase_count; i++) {
        nr_operation *erase = &now->erases[i];
        const nr_write_request request = {erase->block, duration_ns, rules, 0, NULL, 0, false};
        /* Suspending does not cure an erase that was going to fail. */
        const bool was_failing = erase->fate == NR_FATE_FAILS;
        nr_operation_erase(chip, erase, &request);
        if (erase->fate == NR_FATE_HANGS) {
            busy_ns = NR_NEVER;
        } else if (was_failing) {
            erase->fate = NR_FATE_FAILS;
        }
    }
    nr_one_start(chip, ONE_ERASING, STATUS_ERASE, busy_ns);
}

void nr_one_erase(nr_chip *chip)
{
    if (!begin(chip)) {
        return;
    }
    /* Cases 2 and 3 of 3.13.2: the latched blocks wait for a better address. */
    if (!names_unlocked_block(chip)) {
        refuse(chip);
        return;
    }
    latch(chip);
    nr_one_now(chip)->sequence = SEQUENCE_NONE;
    start_erases(chip, &ERASE_RULES);
}

void nr_one_end_erase(nr_chip *chip)
{
    nr_one_state *state = nr_one(chip);
    nr_one_volatile *now = &state->now;
    bool passed = true;
    for (uint32_t i = 0; i < now->erase_count; i++) {
        passed = nr_operation_finish(chip, &now->erases[i], NULL);
        state->blocks[now->erases[i].block].erase_failed = !passed;
    }
    /* Note 3 of 2.8.21: only 0071h tells how a multi-block erase went. */
    const bool reports_failure = !passed && now->erase_count == 1;
    nr_one_finish(chip, reports_failure ? STATUS_ERASE | STATUS_ERROR : STATUS_OK, INT_ERASE);
}

void nr_one_tear_erases(nr_chip *chip)
{
    nr_one_volatile *now = nr_one_now(chip);
    for (uint32_t i = 0; i < now->erase_count; i++) {
        nr_operation_tear(chip, &now->erases[i], NULL);
    }
}

void nr_one_suspend(nr_chip *chip)
{
    if (nr_one_now(chip)->activity != ONE_ERASING) {
        nr_violate(chip, "onenand.rule.suspend-idle", NR_NOWHERE,
                   "ERASE SUSPEND with no erase running");
        nr_one_invalid(chip);
        return;
    }
    const bool is_stuck = chip->live.clock.due[TIMER_BUSY] == NR_NEVER;
    if (!is_stuck) {
        nr_one_tear_erases(chip);
        nr_one_start(chip, ONE_SUSPENDING, STATUS_ERASE,
                     nr_chip_busy_ns(chip, nr_one_table_of(chip)->t_esp));
    }
}

void nr_one_end_suspend(nr_chip *chip)
{
    nr_one_now(chip)->suspended = true;
    nr_one_finish(chip, STATUS_OK, INT_RESET);
}

void nr_one_resume(nr_chip *chip)
{
    nr_one_volatile *now = nr_one_now(chip);
    if (!now->suspended) {
        nr_violate(chip, "onenand.rule.suspend-idle", NR_NOWHERE,
                   "ERASE RESUME with no erase suspended");
        nr_one_invalid(chip);
        return;
    }
    now->suspended = false;
    start_erases(chip, &NO_RULES);
}

void nr_one_verify(nr_chip *chip)
{
    nr_one_volatile *now = nr_one_now(chip);
    now->target_block = now->reg.block;
    nr_one_start(chip, ONE_VERIFYING, 0, nr_chip_busy_ns(chip, nr_one_table_of(chip)->t_rd3));
}

/* Every good block has a few wrong cells by nature, and the erase itself passes with them. */
static void overlook_natural(void *context, uint32_t byte, uint32_t bit, nr_fault cause)
{
    uint8_t *cells = context;
    switch (cause) {
    case NR_FAULT_WEAR:
    case NR_FAULT_RETENTION:
    case NR_FAULT_READ_DISTURB:
    case NR_FAULT_PROGRAM_DISTURB:
    case NR_FAULT_ERASED_ZEROS:
    case NR_FAULT_STUCK_CELL:
    case NR_FAULT_MARGINAL_CELL:
        cells[byte] |= (uint8_t)(1u << bit);
        break;
    default:
        break;
    }
}

static bool is_blank(nr_chip *chip, uint32_t block)
{
    uint8_t *cells = nr_one(chip)->page_buffer;
    for (uint32_t page = 0; page < chip->part->info.pages_per_block; page++) {
        nr_chip_note(chip, nr_array_peek(chip->array, block, page, cells));
        if (!nr_is_erased(cells, RAW_PAGE_BYTES)) {
            nr_chip_note(chip, nr_array_errors(chip->array, block, page, overlook_natural, cells));
        }
        if (!nr_is_erased(cells, RAW_PAGE_BYTES)) {
            /* Only a read counts the faults that it meets. */
            nr_chip_sense(chip, block, page, cells);
            return false;
        }
    }
    return true;
}

void nr_one_end_verify(nr_chip *chip)
{
    const uint32_t block = nr_one_now(chip)->target_block;
    const bool passed = !nr_one(chip)->blocks[block].erase_failed && is_blank(chip, block);
    nr_one_finish(chip, passed ? STATUS_OK : STATUS_ERASE | STATUS_ERROR, 0);
}
