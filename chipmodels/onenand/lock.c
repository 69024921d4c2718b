/* Write protection of the array (3.4), and the OTP mode and its locks (3.14). */
#include "onenand/onenand.h"

static bool is_locked_for_good(const nr_chip *chip, uint32_t block)
{
    return block == 0 && (nr_one(chip)->otp_locks & STATUS_OTPBL);
}

uint16_t nr_one_lock_state(const nr_chip *chip, uint32_t block)
{
    return is_locked_for_good(chip, block) ? BLOCK_LOCKED : nr_one(chip)->blocks[block].lock;
}

static void set_every_block(nr_chip *chip, uint8_t lock)
{
    nr_one_block *blocks = nr_one(chip)->blocks;
    const uint32_t count = chip->part->info.blocks;
    for (uint32_t block = 0; block < count; block++) {
        blocks[block].lock = lock;
    }
}

void nr_one_lock_every_block(nr_chip *chip)
{
    set_every_block(chip, BLOCK_LOCKED);
    nr_one_now(chip)->reg.lock_status = BLOCK_LOCKED;
}

/* A lock that has once been seen stays, even if its cells later lose their charge. */
void nr_one_read_otp_locks(nr_chip *chip)
{
    nr_one_state *state = nr_one(chip);
    nr_chip_sense(chip, nr_otp_block(chip->part), 0, state->page_buffer);
    if (chip->live.failure != NR_OK) {
        return;
    }
    const uint8_t word = state->page_buffer[PAGE_MAIN_BYTES + SPARE_OTP_LOCK];
    if (!(word & OTP_WORD_OTPL)) {
        state->otp_locks |= STATUS_OTPL;
    }
    if (!(word & OTP_WORD_OTPBL)) {
        state->otp_locks |= STATUS_OTPBL;
    }
}

void nr_one_protect(nr_chip *chip)
{
    nr_one_volatile *now = nr_one_now(chip);
    now->target_block = now->reg.lock_block;
    if (now->reg.command == CMD_LOCK_TIGHT &&
        nr_one_lock_state(chip, now->target_block) == BLOCK_UNLOCKED) {
        nr_violate(chip, "onenand.rule.lock-tight-unlocked",
                   (nr_place){now->target_block, NR_NO_ADDRESS},
                   "LOCK-TIGHT of an unlocked block, which stays unlocked");
    }
    nr_one_start(chip, ONE_LOCKING, 0, nr_chip_busy_ns(chip, nr_one_table_of(chip)->t_lock));
}

void nr_one_unlock_all(nr_chip *chip)
{
    const uint16_t sba = nr_one_now(chip)->reg.lock_block;
    if (sba != 0) {
        nr_violate(chip, "onenand.rule.unlock-all-address", NR_NOWHERE,
                   "ALL BLOCK UNLOCK while SBA is %u", sba);
    }
    nr_one_start(chip, ONE_LOCKING, 0, nr_chip_busy_ns(chip, nr_one_table_of(chip)->t_abu));
}

/* 3.4.3 */
static void change_lock(nr_chip *chip)
{
    nr_one_volatile *now = nr_one_now(chip);
    uint8_t *lock = &nr_one(chip)->blocks[now->target_block].lock;
    if (*lock == BLOCK_LOCKED_TIGHT || is_locked_for_good(chip, now->target_block)) {
        return;
    }
    if (now->reg.command != CMD_LOCK_TIGHT) {
        *lock = now->reg.command == CMD_UNLOCK ? BLOCK_UNLOCKED : BLOCK_LOCKED;
    } else if (*lock == BLOCK_LOCKED) {
        *lock = BLOCK_LOCKED_TIGHT;
        now->was_locked_tight = true;
    }
}

void nr_one_end_protect(nr_chip *chip)
{
    nr_one_volatile *now = nr_one_now(chip);
    uint16_t status = STATUS_OK;
    if (now->reg.command != CMD_UNLOCK_ALL) {
        change_lock(chip);
    } else if (now->was_locked_tight) {
        status = STATUS_ERROR;
    } else {
        set_every_block(chip, BLOCK_UNLOCKED);
    }
    now->reg.lock_status = nr_one_lock_state(chip, now->reg.block);
    nr_one_finish(chip, status, 0);
}

void nr_one_otp_access(nr_chip *chip)
{
    nr_one_start(chip, ONE_ENTERING_OTP, 0, nr_chip_busy_ns(chip, nr_one_table_of(chip)->t_otp));
}

void nr_one_end_otp_access(nr_chip *chip)
{
    nr_one_now(chip)->in_otp = true;
    nr_one_finish(chip, STATUS_OK, 0);
}
