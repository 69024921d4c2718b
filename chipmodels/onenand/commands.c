/* The commands of F220h (2.8.18) and of the boot partition (3.1), and when each is accepted. */
#include "onenand/onenand.h"

#include <string.h>

typedef enum command_kind {
    PLAIN,
    CACHE,
    ERASE,
    SUSPEND,
    RESET
} command_kind;

typedef struct command {
    uint16_t code;
    command_kind kind;
    const char *name;
    nr_one_handler *run;
} command;

/* clang-format off */
static const command commands[] = {
    {CMD_LOAD,              PLAIN,   "LOAD",              nr_one_load},
    {CMD_LOAD_SPARE,        PLAIN,   "LOAD SPARE",        nr_one_load_spare},
    {CMD_PROGRAM,           PLAIN,   "PROGRAM",           nr_one_program},
    {CMD_PROGRAM_SPARE,     PLAIN,   "PROGRAM SPARE",     nr_one_program_spare},
    {CMD_COPY_BACK,         PLAIN,   "COPY-BACK",         nr_one_copy_back},
    {CMD_UNLOCK,            PLAIN,   "UNLOCK",            nr_one_protect},
    {CMD_LOCK,              PLAIN,   "LOCK",              nr_one_protect},
    {CMD_LOCK_TIGHT,        PLAIN,   "LOCK-TIGHT",        nr_one_protect},
    {CMD_UNLOCK_ALL,        PLAIN,   "ALL BLOCK UNLOCK",  nr_one_unlock_all},
    {CMD_ERASE_VERIFY,      PLAIN,   "ERASE VERIFY",      nr_one_verify},
    {CMD_CACHE_READ,        CACHE,   "CACHE READ",        nr_one_cache_read},
    {CMD_FINISH_CACHE_READ, CACHE,   "FINISH CACHE READ", nr_one_finish_cache_read},
    {CMD_BLOCK_READ,        PLAIN,   "BURST BLOCK READ",  nr_one_block_read},
    {CMD_ERASE,             ERASE,   "BLOCK ERASE",       nr_one_erase},
    {CMD_MULTI_ERASE,       ERASE,   "MULTI-BLOCK ERASE", nr_one_multi_erase},
    {CMD_SUSPEND,           SUSPEND, "ERASE SUSPEND",     nr_one_suspend},
    {CMD_RESUME,            PLAIN,   "ERASE RESUME",      nr_one_resume},
    {CMD_CORE_RESET,        RESET,   "CORE RESET",        nr_one_core_reset},
    {CMD_HOT_RESET,         RESET,   "HOT RESET",         nr_one_hot_reset},
    {CMD_OTP_ACCESS,        PLAIN,   "OTP ACCESS",        nr_one_otp_access},
};

static const command boot_reset = {BOOT_RESET,   RESET, "HOT RESET",           nr_one_hot_reset};
static const command boot_load  = {BOOT_LOAD,    PLAIN, "LOAD INTO BUFFER",    nr_one_boot_load};
static const command boot_id    = {BOOT_READ_ID, PLAIN, "READ IDENTIFICATION", NULL};
/* clang-format on */

static const command *find(uint16_t code)
{
    for (size_t i = 0; i < NR_COUNT(commands); i++) {
        if (commands[i].code == code) {
            return &commands[i];
        }
    }
    return NULL;
}

const char *nr_one_command_name(uint16_t code)
{
    const command *found = find(code);
    return found ? found->name : NULL;
}

/* Returns false if the chip is too busy to hear the command. */
static bool is_heard(nr_chip *chip, const command *sent)
{
    const nr_one_activity activity = nr_one_now(chip)->activity;
    if (sent->kind == RESET && nr_one_is_resetting(chip)) {
        nr_violate(chip, "onenand.rule.reset-busy", NR_NOWHERE, "%s during %s, which ignores it",
                   sent->name, activity == ONE_BOOTING ? "the boot copy" : "another reset");
        return false;
    }
    if (activity == ONE_IDLE || sent->kind == RESET ||
        (sent->kind == SUSPEND && activity == ONE_ERASING)) {
        return true;
    }
    nr_violate(chip, "onenand.rule.command-busy", NR_NOWHERE,
               "%s (%04Xh) while the chip is busy, which ignores it", sent->name, sent->code);
    return false;
}

/* 3.8, 3.13.2, 3.13.4. Returns false if what is open has made the command fail. */
static bool fits_sequence(nr_chip *chip, const command *sent)
{
    nr_one_volatile *now = nr_one_now(chip);
    if (now->sequence == SEQUENCE_CACHE_READ && sent->kind != CACHE) {
        nr_violate(chip, "onenand.rule.cache-sequence", NR_NOWHERE,
                   "%s in a cache read, before 000Ch", sent->name);
        now->sequence = SEQUENCE_NONE;
        nr_one_finish(chip, STATUS_LOAD | STATUS_ERROR, INT_READ);
        return false;
    }
    if (now->sequence == SEQUENCE_MULTI_ERASE && sent->kind != ERASE) {
        const bool suspends = sent->kind == SUSPEND;
        nr_violate(chip,
                   suspends ? "onenand.rule.suspend-latch" : "onenand.rule.multi-erase-cancelled",
                   NR_NOWHERE, "%s after 0095h, which drops the latched blocks", sent->name);
        now->sequence = SEQUENCE_NONE;
        if (suspends) {
            nr_one_invalid(chip);
        }
        return !suspends;
    }
    if (now->suspended && (sent->kind == ERASE || sent->kind == SUSPEND)) {
        nr_violate(chip, "onenand.rule.suspend-command", NR_NOWHERE,
                   "%s while an erase is suspended", sent->name);
        nr_one_invalid(chip);
        return false;
    }
    return true;
}

static void execute(nr_chip *chip, const command *sent)
{
    nr_one_volatile *now = nr_one_now(chip);
    /* 2.8.18.1 */
    now->auto_int = (now->reg.interrupt & INT_MASTER) != 0;
    if (now->auto_int) {
        now->reg.interrupt = 0;
        now->int_pin_falls_at = chip->live.clock.now + nr_one_table_of(chip)->t_wb;
    }
    if (sent->kind == RESET) {
        sent->run(chip);
        return;
    }
    memset(now->reg.ecc, 0, sizeof now->reg.ecc);
    now->disturbed = false;
    if (fits_sequence(chip, sent)) {
        sent->run(chip);
    }
}

static void refuse_unknown(nr_chip *chip)
{
    nr_violate(chip, "onenand.rule.unknown-command", NR_NOWHERE, "%04Xh is no command",
               nr_one_now(chip)->reg.command);
    nr_one_invalid(chip);
}

void nr_one_write_command(nr_chip *chip, uint16_t code)
{
    const command unknown = {code, PLAIN, "an unknown command", refuse_unknown};
    const command *found = find(code);
    const command *sent = found ? found : &unknown;
    if (is_heard(chip, sent)) {
        nr_one_now(chip)->reg.command = code;
        execute(chip, sent);
    }
}

void nr_one_write_boot_partition(nr_chip *chip, uint16_t address, uint16_t value)
{
    nr_one_volatile *now = nr_one_now(chip);
    const bool confirms = now->boot_mode == BOOT_MODE_LOAD && value == BOOT_LOAD_CONFIRM;
    now->boot_mode = BOOT_MODE_DATA;
    if (confirms || value == BOOT_RESET) {
        const command *sent = confirms ? &boot_load : &boot_reset;
        if (is_heard(chip, sent)) {
            execute(chip, sent);
        }
    } else if (value == BOOT_LOAD) {
        now->boot_mode = BOOT_MODE_LOAD;
    } else if (value == BOOT_READ_ID) {
        now->boot_mode = is_heard(chip, &boot_id) ? BOOT_MODE_ID : BOOT_MODE_DATA;
    } else {
        nr_violate(chip, "onenand.rule.boot-write", NR_NOWHERE,
                   "%04Xh written to %04Xh in the boot partition is no command", value, address);
    }
}
