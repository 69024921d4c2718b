/* From the array into the data register, and on into the cache. */
#include "spinand/spinand.h"

#include <inttypes.h>
#include <string.h>

enum {
    FLAG_SET = 0x00,
    FLAG_CLEAR = 0xFF
};

void nr_spi_close_sequence(nr_chip *chip, const char *what)
{
    nr_spi_volatile *now = &nr_spi(chip)->now;
    if (now->sequence == SEQUENCE_RUNNING) {
        nr_violate(chip, "spi.cache.unfinished", NR_NOWHERE, "%s after 30h, with no 3Fh between",
                   what);
    }
    now->sequence = SEQUENCE_NONE;
}

static bool is_otp_readable(const nr_part *part, uint32_t row)
{
    return row < part->otp_first_page + part->otp_pages;
}

static void check_row(nr_chip *chip, uint32_t row)
{
    const nr_spi_mode mode = nr_spi_mode_of(chip);
    if (mode == MODE_OTP && !is_otp_readable(chip->part, row)) {
        nr_violate(chip, "spi.otp.address", NR_NOWHERE, "PAGE READ of row %" PRIX32 "h in OTP mode",
                   row);
    } else if ((mode == MODE_OTP_LOCK || mode == MODE_PROTECT_DISABLE) && row != 0) {
        nr_violate(chip, "spi.config.operation", NR_NOWHERE,
                   "PAGE READ of row %" PRIX32 "h with B0h = %02Xh, which has only row 0", row,
                   nr_spi(chip)->now.configuration);
    }
}

void nr_spi_page_read(nr_chip *chip, const nr_spi_request *request)
{
    nr_spi_volatile *now = &nr_spi(chip)->now;
    nr_spi_close_sequence(chip, "PAGE READ");
    check_row(chip, request->address);
    now->sequence = nr_spi_mode_of(chip) == MODE_NORMAL ? SEQUENCE_OPEN : SEQUENCE_NONE;
    now->target_row = request->address;
    now->errors = 0;
    nr_spi_start(chip, SPI_READING, nr_chip_busy_ns(chip, nr_spi_times_of(chip)->t_rd));
}

static bool mode_flag(const nr_chip *chip, uint32_t row)
{
    switch (nr_spi_mode_of(chip)) {
    case MODE_PROTECT_STATUS:
        return nr_spi_is_protected(chip, nr_spi_place(chip->part, row).block);
    case MODE_OTP_LOCK:
        return row == 0 && nr_spi(chip)->otp_locked;
    case MODE_PROTECT_DISABLE:
        return row == 0 && nr_spi(chip)->protect_disabled;
    default:
        return false;
    }
}

/* Fills the data register from the target row. Returns whether ECC covers what it got. */
static bool sense(nr_chip *chip)
{
    const nr_part *part = chip->part;
    const nr_spi_mode mode = nr_spi_mode_of(chip);
    const uint32_t row = nr_spi(chip)->now.target_row;
    uint8_t *cells = nr_spi_data_register(chip);
    nr_spi(chip)->now.data_row = row;
    if (mode == MODE_NORMAL) {
        const nr_place place = nr_spi_place(part, row);
        nr_chip_sense(chip, place.block, place.page, cells);
        return true;
    }
    if (mode == MODE_OTP && is_otp_readable(part, row)) {
        /* The ROM block keeps the unique ID and the parameters at their own rows. */
        const bool is_otp = row >= part->otp_first_page;
        nr_chip_sense(chip, is_otp ? nr_otp_block(part) : nr_rom_block(part), row, cells);
        return is_otp;
    }
    memset(cells, mode_flag(chip, row) ? FLAG_SET : FLAG_CLEAR, nr_raw_page_bytes(part));
    return false;
}

static void fill_cache(nr_chip *chip, bool has_ecc)
{
    nr_spi_volatile *now = &nr_spi(chip)->now;
    now->plane = nr_spi_plane_of(chip->part, now->data_row);
    memcpy(nr_spi_cache(chip), nr_spi_data_register(chip), nr_raw_page_bytes(chip->part));
    nr_spi_renew_cache(chip);
    now->cache_row = now->data_row;
    if (has_ecc && nr_spi_ecc_enabled(chip)) {
        now->errors = nr_spi_correct(chip, nr_spi_cache(chip));
    }
}

void nr_spi_end_page_read(nr_chip *chip)
{
    fill_cache(chip, sense(chip));
}

static bool start_cache_fill(nr_chip *chip, const char *name)
{
    nr_spi_volatile *now = &nr_spi(chip)->now;
    if (nr_spi_mode_of(chip) != MODE_NORMAL) {
        nr_violate(chip, "spi.config.operation", NR_NOWHERE, "%s with B0h = %02Xh", name,
                   now->configuration);
    } else if (nr_spi_is_continuous(chip)) {
        nr_violate(chip, "spi.cache.continuous", NR_NOWHERE, "%s with CONTI_RD set", name);
    } else if (now->sequence == SEQUENCE_NONE) {
        nr_violate(chip, "spi.cache.sequence", NR_NOWHERE, "%s with no PAGE READ before it", name);
    } else {
        now->errors = 0;
        nr_spi_start(chip, SPI_FILLING_CACHE,
                     nr_chip_busy_ns(chip, nr_spi_times_of(chip)->t_rcbsy));
        return true;
    }
    return false;
}

void nr_spi_read_cache_random(nr_chip *chip, const nr_spi_request *request)
{
    nr_spi_volatile *now = &nr_spi(chip)->now;
    if (start_cache_fill(chip, "READ PAGE CACHE RANDOM")) {
        now->sequence = SEQUENCE_RUNNING;
        now->target_row = request->address;
        now->status |= C0_CRBSY;
    }
}

void nr_spi_read_cache_last(nr_chip *chip, const nr_spi_request *request)
{
    (void)request;
    if (start_cache_fill(chip, "READ PAGE CACHE LAST")) {
        nr_spi(chip)->now.sequence = SEQUENCE_NONE;
    }
}

void nr_spi_end_cache_fill(nr_chip *chip)
{
    fill_cache(chip, true);
    if (nr_spi(chip)->now.status & C0_CRBSY) {
        /* Correction waits for the next transfer to the cache, so the fetch is a raw tRD. */
        const nr_busy_time t_rd = nr_spi_table_of(chip)->ecc_off.t_rd;
        nr_timer_start(chip, TIMER_CRBSY, nr_chip_busy_ns(chip, t_rd));
    }
}

void nr_spi_end_fetch(nr_chip *chip)
{
    sense(chip);
    nr_spi_clear_status(chip, C0_CRBSY);
}
