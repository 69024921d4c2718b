/* The model's table, its pins, and the start and end of each busy period. */
#include "onenand/onenand.h"

enum {
    MAX_BLOCKS = UINT16_MAX + 1 /* FBA is one register */
};

static size_t state_bytes(const nr_part *part)
{
    return sizeof(nr_one_state) + part->info.blocks * sizeof(nr_one_block);
}

static nr_status create(nr_chip *chip)
{
    const nr_part_info *info = &chip->part->info;
    const bool fits_map = info->page_bytes == PAGE_MAIN_BYTES &&
                          info->spare_bytes == PAGE_SPARE_BYTES &&
                          info->pages_per_block <= MAX_BLOCK_PAGES && info->blocks <= MAX_BLOCKS;
    return fits_map ? NR_OK : NR_ERR_RANGE;
}

void nr_one_start(nr_chip *chip, nr_one_activity activity, uint16_t status, uint64_t busy_ns)
{
    nr_one_volatile *now = nr_one_now(chip);
    now->activity = activity;
    now->reg.status = STATUS_ONGO | status;
    nr_timer_start(chip, TIMER_BUSY, busy_ns);
}

void nr_one_finish(nr_chip *chip, uint16_t status, uint16_t interrupt)
{
    nr_one_volatile *now = nr_one_now(chip);
    now->activity = ONE_IDLE;
    now->reg.status = status;
    now->reg.interrupt |= INT_MASTER | interrupt;
}

void nr_one_invalid(nr_chip *chip)
{
    nr_one_finish(chip, STATUS_ERROR, 0);
}

static void on_timer(nr_chip *chip, uint32_t timer)
{
    static nr_one_handler *const ends[] = {
        [ONE_BOOTING] = nr_one_end_boot,
        [ONE_RESETTING] = nr_one_end_reset,
        [ONE_LOADING] = nr_one_end_load,
        [ONE_BOOT_LOADING] = nr_one_end_boot_load,
        [ONE_CACHE_LOADING] = nr_one_end_cache_load,
        [ONE_BLOCK_LOADING] = nr_one_end_block_load,
        [ONE_COPY_LOADING] = nr_one_end_copy_load,
        [ONE_PROGRAMMING] = nr_one_end_program,
        [ONE_LATCHING] = nr_one_end_latch,
        [ONE_ERASING] = nr_one_end_erase,
        [ONE_SUSPENDING] = nr_one_end_suspend,
        [ONE_VERIFYING] = nr_one_end_verify,
        [ONE_LOCKING] = nr_one_end_protect,
        [ONE_ENTERING_OTP] = nr_one_end_otp_access,
    };
    (void)timer;
    nr_one_handler *end = ends[nr_one_now(chip)->activity];
    if (end) {
        end(chip);
    } else {
        nr_chip_note(chip, NR_ERR_INTERNAL);
    }
}

static bool is_ready(const nr_chip *chip)
{
    return (nr_one_now(chip)->reg.interrupt & INT_MASTER) != 0;
}

static void inject_reset(nr_chip *chip)
{
    if (!nr_one_is_resetting(chip)) {
        nr_one_hot_reset(chip);
    }
}

static void pin_changed(nr_chip *chip, nr_pin pin)
{
    (void)pin;
    nr_one_rp_changed(chip);
}

/* 2.8.19. Without IOBE both pins float, and the board pulls them up. */
static bool get_pin(const nr_chip *chip, nr_pin pin)
{
    if (!nr_one_is_set(chip, CONFIG_IOBE)) {
        return true;
    }
    if (pin == NR_PIN_RDY) {
        return nr_one_is_set(chip, CONFIG_RDY_POL);
    }
    /* 5.10: in auto mode the pin lags the bit. */
    const bool lags = chip->live.clock.now < nr_one_now(chip)->int_pin_falls_at;
    return (is_ready(chip) || lags) == nr_one_is_set(chip, CONFIG_INT_POL);
}

static bool is_poll(const nr_chip *chip, const nr_trace_entry *entry)
{
    (void)chip;
    return entry->kind == NR_TRACE_READ_WORDS && entry->received.count == WORD_BYTES &&
           (entry->where == REG_INTERRUPT || entry->where == REG_STATUS);
}

const nr_model nr_onenand_model = {
    .state_bytes = state_bytes,
    .create = create,
    .power_on = nr_one_power_on,
    .power_off = nr_one_tear,
    .reset = inject_reset,
    .on_timer = on_timer,
    .is_ready = is_ready,
    .is_poll = is_poll,
    .pins = NR_PIN_BIT(NR_PIN_RP) | NR_PIN_BIT(NR_PIN_INT) | NR_PIN_BIT(NR_PIN_RDY),
    .pin_changed = pin_changed,
    .get_pin = get_pin,
    .describe = nr_one_describe,
    .fields = nr_one_fields,
    .is_possible = nr_one_is_possible,
    .encode = nr_one_encode,
    .correct = nr_one_correct,
    .read_words = nr_one_read_words,
    .write_words = nr_one_write_words,
    .burst_read = nr_one_burst_read,
    .burst_write = nr_one_burst_write,
};
