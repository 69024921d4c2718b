/* The cold, warm, hot and core resets (3.3). */
#include "onenand/onenand.h"

#include <inttypes.h>
#include <string.h>

/* Note 1a of the register reset table. */
enum {
    CONFIG_PIN_BITS = CONFIG_RDY_POL | CONFIG_INT_POL | CONFIG_IOBE | CONFIG_RDY_CONF
};

void nr_one_power_on(nr_chip *chip)
{
    nr_one_state *state = nr_one(chip);
    const nr_one_table *table = nr_one_table_of(chip);
    memset(&state->now, 0, sizeof state->now);
    memset(state->main, 0, sizeof state->main);
    memset(state->spare, 0, sizeof state->spare);
    state->now.reg.configuration = table->configuration_at_power_up;
    state->now.reset.boot_ram_at = NR_NEVER;
    nr_one_lock_every_block(chip);
    nr_one_read_otp_locks(chip);
    nr_one_start(chip, ONE_BOOTING, STATUS_LOAD, nr_chip_busy_ns(chip, table->t_boot));
}

void nr_one_end_boot(nr_chip *chip)
{
    nr_one_volatile *now = nr_one_now(chip);
    const nr_one_span boot_code = {.count = BOOT_SECTORS, .ram = RAM_BOOT};
    now->reg.status = nr_one_fill_buffer(chip, &boot_code) ? STATUS_OK : STATUS_LOAD | STATUS_ERROR;
    now->reset.boot_ram_at = 0;
    now->activity = ONE_BOOTED;
    if (chip->live.host.rp_high) {
        nr_one_finish(chip, now->reg.status, INT_READ);
    }
}

bool nr_one_is_resetting(const nr_chip *chip)
{
    const nr_one_activity activity = nr_one_now(chip)->activity;
    return activity == ONE_BOOTING || activity == ONE_BOOTED || activity == ONE_HELD ||
           activity == ONE_RESETTING;
}

void nr_one_tear(nr_chip *chip)
{
    nr_operation_tear(chip, &nr_one_now(chip)->program, nr_one(chip)->page_buffer);
    nr_one_tear_erases(chip);
}

/* The Load, Prog or Erase bit of what a reset would abort now, or 0. */
static uint16_t work_in_hand(const nr_one_volatile *now)
{
    const bool is_ongoing = (now->reg.status & STATUS_ONGO) != 0;
    if (!is_ongoing || now->sequence == SEQUENCE_MULTI_ERASE) {
        return 0;
    }
    return now->reg.status & (STATUS_LOAD | STATUS_PROG | STATUS_ERASE);
}

/* 5.6 */
static uint64_t recovery_ns(const nr_one_table *table, uint16_t aborted)
{
    if (aborted == STATUS_ERASE) {
        return table->t_ready2_erase;
    }
    return aborted == STATUS_PROG ? table->t_ready2_program : table->t_ready2;
}

static void plan_recovery(nr_chip *chip)
{
    nr_one_volatile *now = nr_one_now(chip);
    const uint16_t aborted = work_in_hand(now);
    now->reset.has_aborted = aborted != 0;
    now->reset.busy_ns = recovery_ns(nr_one_table_of(chip), aborted);
    if (aborted) {
        now->reset.status = aborted | STATUS_ERROR | STATUS_RSTB;
        memset(now->reg.ecc, 0, sizeof now->reg.ecc);
    } else {
        now->reset.status = now->reg.status & STATUS_ONGO ? STATUS_OK : now->reg.status;
    }
}

/* What all three resets do. */
static void stop_core(nr_chip *chip)
{
    nr_one_volatile *now = nr_one_now(chip);
    nr_one_tear(chip);
    nr_timer_stop(chip, TIMER_BUSY);
    /* RP# can fall in a reset, while the core still recovers from what that one aborted. */
    if (now->activity != ONE_RESETTING) {
        plan_recovery(chip);
    }
    now->reset.clears_registers = false;
    now->sequence = SEQUENCE_NONE;
    now->in_otp = false;
}

static void reset_registers(nr_chip *chip)
{
    nr_one_volatile *now = nr_one_now(chip);
    const uint16_t defaults = nr_one_table_of(chip)->configuration_at_power_up;
    const uint16_t kept = now->reg.configuration & CONFIG_PIN_BITS;
    now->reg = (nr_one_registers){
        .configuration = (uint16_t)((defaults & ~CONFIG_PIN_BITS) | kept),
        .lock_block = now->reg.lock_block,
        .lock_status = now->reg.lock_status,
    };
    now->boot_mode = BOOT_MODE_DATA;
    now->suspended = false;
    now->source_came_last = false;
    now->reset.clears_registers = true;
    if (!now->reset.has_aborted) {
        now->reset.status = STATUS_OK;
    }
}

static void recover(nr_chip *chip)
{
    nr_one_start(chip, ONE_RESETTING, STATUS_RSTB, nr_one_now(chip)->reset.busy_ns);
}

static void recover_with_boot_ram(nr_chip *chip)
{
    nr_one_now(chip)->reset.boot_ram_at = chip->live.clock.now + nr_one_table_of(chip)->t_ready1;
    recover(chip);
}

void nr_one_core_reset(nr_chip *chip)
{
    stop_core(chip);
    recover(chip);
}

void nr_one_hot_reset(nr_chip *chip)
{
    stop_core(chip);
    reset_registers(chip);
    recover_with_boot_ram(chip);
}

static void hold(nr_chip *chip)
{
    nr_one_volatile *now = nr_one_now(chip);
    stop_core(chip);
    reset_registers(chip);
    nr_one_lock_every_block(chip);
    now->reg.lock_block = 0;
    now->reset.rp_fell_at = chip->live.clock.now;
    now->int_pin_falls_at = 0;
    now->activity = ONE_HELD;
}

static void release(nr_chip *chip)
{
    const uint64_t pulse_ns = chip->live.clock.now - nr_one_now(chip)->reset.rp_fell_at;
    const uint64_t t_rp = nr_one_table_of(chip)->t_rp;
    if (pulse_ns < t_rp) {
        nr_violate(chip, "onenand.rule.rp-pulse", NR_NOWHERE,
                   "RP# was low for %" PRIu64 " ns; tRP is %" PRIu64, pulse_ns, t_rp);
    }
    recover_with_boot_ram(chip);
}

/* 2.4, 6.15: RP# does not matter during the boot copy. */
void nr_one_rp_changed(nr_chip *chip)
{
    const nr_one_volatile *now = nr_one_now(chip);
    if (now->activity == ONE_BOOTED) {
        nr_one_finish(chip, now->reg.status, INT_READ);
    } else if (now->activity == ONE_HELD) {
        release(chip);
    } else if (now->activity != ONE_BOOTING) {
        hold(chip);
    }
}

void nr_one_end_reset(nr_chip *chip)
{
    nr_one_finish(chip, nr_one_now(chip)->reset.status, INT_RESET);
}
