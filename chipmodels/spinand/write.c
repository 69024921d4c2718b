/* Loads, programs, erases, and the three one-time locks. */
#include "spinand/spinand.h"

#include <inttypes.h>
#include <string.h>

/* 2Ch takes its group from four bits of the row. */
enum {
    GROUP_VALUES = 16
};

static nr_write_rules write_rules(const nr_chip *chip)
{
    const bool in_array = nr_spi_mode_of(chip) == MODE_NORMAL;
    return (nr_write_rules){
        .program_factory_bad = "spi.block.factory-bad",
        .erase_factory_bad = "spi.block.factory-bad",
        .failed_block = "spi.block.failed",
        .torn = "spi.program.torn",
        .page_order = in_array ? "spi.program.page-order" : NULL,
        .partial_programs = "spi.program.partial-limit",
        .max_programs = nr_spi_table_of(chip)->max_programs,
    };
}

void nr_spi_renew_cache(nr_chip *chip)
{
    nr_spi_volatile *now = &nr_spi(chip)->now;
    memset(now->loaded_code, NR_ERASED, sizeof now->loaded_code);
    now->cache_lost = false;
}

static void remember_loaded_code(nr_chip *chip, size_t column, size_t end)
{
    const nr_spi_ecc *ecc = &nr_spi_table_of(chip)->ecc;
    for (uint32_t sector = 0; sector < ecc->sectors && end > ecc->code.first; sector++) {
        uint8_t *loaded = nr_spi(chip)->now.loaded_code + (size_t)sector * ecc->code.bytes;
        const size_t first = nr_sector_column(ecc->code, sector);
        const size_t from = column > first ? column : first;
        const size_t to = end < first + ecc->code.bytes ? end : first + ecc->code.bytes;
        if (from < to) {
            memcpy(loaded + (from - first), nr_spi_cache(chip) + from, to - from);
        }
    }
}

static void select_plane_to_patch(nr_chip *chip, const nr_spi_request *request)
{
    nr_spi_volatile *now = &nr_spi(chip)->now;
    if (request->plane != now->plane && request->data_bytes < chip->part->info.page_bytes) {
        nr_violate(chip, "spi.plane.move", NR_NOWHERE,
                   "PROGRAM LOAD RANDOM DATA selects plane %" PRIu32
                   ", and the page is in the other",
                   request->plane);
    }
    now->plane = request->plane;
}

void nr_spi_program_load_random(nr_chip *chip, const nr_spi_request *request)
{
    nr_spi_volatile *now = &nr_spi(chip)->now;
    const uint32_t page_bytes = nr_raw_page_bytes(chip->part);
    const uint32_t column = request->address;
    nr_spi_close_sequence(chip, "PROGRAM LOAD");
    select_plane_to_patch(chip, request);
    now->cache_lost = false;
    if (!(now->status & C0_WEL)) {
        nr_violate(chip, "spi.load.not-enabled", NR_NOWHERE, "PROGRAM LOAD while WEL is 0");
    }
    if (column >= page_bytes) {
        nr_violate(chip, "spi.address.column", NR_NOWHERE,
                   "PROGRAM LOAD at column %" PRIu32 " of %" PRIu32, column, page_bytes);
        return;
    }
    const size_t room = page_bytes - column;
    const size_t count = request->data_bytes < room ? request->data_bytes : room;
    nr_spi_copy_sent(request->transfer, request->data_start, count, nr_spi_cache(chip) + column);
    remember_loaded_code(chip, column, column + count);
}

void nr_spi_program_load(nr_chip *chip, const nr_spi_request *request)
{
    nr_spi(chip)->now.plane = request->plane;
    memset(nr_spi_cache(chip), NR_ERASED, nr_raw_page_bytes(chip->part));
    nr_spi_renew_cache(chip);
    nr_spi_program_load_random(chip, request);
}

/* What 10h, D8h and 2Ch all do first. Returns false if the command is lost. */
static bool begin(nr_chip *chip, const char *name, uint32_t row, uint8_t fail_bit)
{
    if (!(nr_spi(chip)->now.status & C0_WEL)) {
        nr_violate(chip, "spi.write.not-enabled", nr_spi_place(chip->part, row),
                   "%s while WEL is 0, which the chip ignores", name);
        return false;
    }
    nr_spi_close_sequence(chip, name);
    nr_spi_clear_status(chip, fail_bit);
    return true;
}

static void refuse(nr_chip *chip, uint8_t fail_bit)
{
    nr_spi(chip)->now.status |= fail_bit;
    nr_spi_clear_status(chip, C0_WEL);
}

static void refuse_in_mode(nr_chip *chip, const char *name, uint32_t row, uint8_t fail_bit)
{
    nr_violate(chip, "spi.config.operation", NR_NOWHERE, "%s of row %" PRIX32 "h with B0h = %02Xh",
               name, row, nr_spi(chip)->now.configuration);
    refuse(chip, fail_bit);
}

static uint64_t program_ns(const nr_chip *chip)
{
    return nr_chip_busy_ns(chip, nr_spi_times_of(chip)->t_prog);
}

/* ECC Protection. Returns whether a sector is being programmed again. */
static bool add_parity(nr_chip *chip, nr_place place, uint32_t sectors)
{
    const nr_spi_volatile *now = &nr_spi(chip)->now;
    if (!nr_is_erased(now->loaded_code, sizeof now->loaded_code)) {
        nr_violate(chip, "spi.program.ecc-area", place,
                   "data loaded into the ECC bytes, with ECC on");
    }
    const uint32_t twice =
        nr_array_page_state(chip->array, place.block, place.page).regions & sectors;
    if (twice) {
        nr_violate(chip, "spi.program.sector-twice", place,
                   "a second program of sector %d since its erase, with ECC on",
                   __builtin_ctz(twice));
    }
    nr_spi_encode(chip, nr_spi_cache(chip));
    nr_spi_renew_cache(chip);
    return twice != 0;
}

/* A block is programmed from its own plane's cache, whatever that holds. */
static void select_plane_to_program(nr_chip *chip, nr_place place)
{
    nr_spi_volatile *now = &nr_spi(chip)->now;
    const uint32_t plane = place.block % chip->part->info.planes;
    if (plane != now->plane) {
        nr_violate(chip, "spi.plane.select", place,
                   "PROGRAM EXECUTE in plane %" PRIu32 ", and the data is in the other's cache",
                   plane);
    }
    now->plane = plane;
}

static void program_page(nr_chip *chip, nr_place place)
{
    select_plane_to_program(chip, place);
    nr_operation *operation = &nr_spi(chip)->now.operation;
    const nr_write_rules rules = write_rules(chip);
    const uint32_t sectors = nr_spi_written_sectors(chip, nr_spi_cache(chip));
    const nr_write_request request = {
        .block = place.block,
        .page = place.page,
        .data = nr_spi_cache(chip),
        .duration_ns = program_ns(chip),
        .rules = &rules,
        .regions = sectors,
        .abusive = nr_spi_ecc_enabled(chip) && add_parity(chip, place, sectors),
    };
    nr_operation_program(chip, operation, &request);
    nr_spi_start(chip, SPI_WRITING, nr_operation_remaining(chip, operation));
}

static void program_otp(nr_chip *chip, uint32_t row)
{
    const nr_part *part = chip->part;
    if (row < part->otp_first_page || row >= part->otp_first_page + part->otp_pages) {
        nr_violate(chip, "spi.otp.address", NR_NOWHERE,
                   "PROGRAM EXECUTE of row %" PRIX32 "h in OTP mode", row);
        refuse(chip, C0_P_FAIL);
    } else if (nr_spi(chip)->otp_locked) {
        refuse(chip, C0_P_FAIL);
    } else {
        program_page(chip, (nr_place){nr_otp_block(part), row});
    }
}

void nr_spi_program_execute(nr_chip *chip, const nr_spi_request *request)
{
    const uint32_t row = request->address;
    const nr_place place = nr_spi_place(chip->part, row);
    const nr_spi_mode mode = nr_spi_mode_of(chip);
    if (!begin(chip, "PROGRAM EXECUTE", row, C0_P_FAIL)) {
        return;
    }
    if (mode == MODE_NORMAL && nr_spi_is_locked(chip, place.block)) {
        refuse(chip, C0_P_FAIL);
    } else if (mode == MODE_NORMAL) {
        program_page(chip, place);
    } else if (mode == MODE_OTP) {
        program_otp(chip, row);
    } else if (mode == MODE_OTP_LOCK && row == 0) {
        nr_spi_start(chip, SPI_LOCKING_OTP, program_ns(chip));
    } else if (mode == MODE_PROTECT_DISABLE && row == 0) {
        nr_spi_start(chip, SPI_DISABLING_PROTECT, program_ns(chip));
    } else {
        refuse_in_mode(chip, "PROGRAM EXECUTE", row, C0_P_FAIL);
    }
}

void nr_spi_block_erase(nr_chip *chip, const nr_spi_request *request)
{
    const uint32_t block = nr_spi_place(chip->part, request->address).block;
    if (!begin(chip, "BLOCK ERASE", request->address, C0_E_FAIL)) {
        return;
    }
    if (nr_spi_mode_of(chip) != MODE_NORMAL) {
        refuse_in_mode(chip, "BLOCK ERASE", request->address, C0_E_FAIL);
    } else if (nr_spi_is_locked(chip, block)) {
        refuse(chip, C0_E_FAIL);
    } else {
        nr_operation *operation = &nr_spi(chip)->now.operation;
        const nr_write_rules rules = write_rules(chip);
        const nr_write_request erase = {
            .block = block,
            .duration_ns = nr_chip_busy_ns(chip, nr_spi_table_of(chip)->t_ers),
            .rules = &rules,
        };
        nr_operation_erase(chip, operation, &erase);
        nr_spi_start(chip, SPI_WRITING, nr_operation_remaining(chip, operation));
    }
}

static uint32_t group_of(const nr_chip *chip, uint32_t row)
{
    const uint32_t block = nr_spi_place(chip->part, row).block;
    return block / nr_spi_table_of(chip)->blocks_per_group % GROUP_VALUES;
}

void nr_spi_protect(nr_chip *chip, const nr_spi_request *request)
{
    const nr_spi_table *table = nr_spi_table_of(chip);
    const nr_place place = nr_spi_place(chip->part, request->address);
    const bool disabled = nr_spi(chip)->protect_disabled && (nr_spi(chip)->now.status & C0_WEL);
    if (disabled || !begin(chip, "PROTECT", request->address, C0_P_FAIL)) {
        return;
    }
    if (nr_spi_mode_of(chip) != MODE_NORMAL) {
        refuse_in_mode(chip, "PROTECT", request->address, C0_P_FAIL);
        return;
    }
    if (place.block >= table->protect_groups * table->blocks_per_group) {
        nr_violate(chip, "spi.protect.group-range", place, "PROTECT of a block in no group");
    }
    if (group_of(chip, request->address) >= table->protect_groups) {
        refuse(chip, C0_P_FAIL);
        return;
    }
    nr_spi(chip)->now.target_row = request->address;
    nr_spi_start(chip, SPI_PROTECTING, program_ns(chip));
}

void nr_spi_end_write(nr_chip *chip)
{
    nr_spi_state *state = nr_spi(chip);
    nr_spi_volatile *now = &state->now;
    const uint8_t fail_bit = now->operation.kind == NR_OPERATION_ERASE ? C0_E_FAIL : C0_P_FAIL;
    if (now->activity == SPI_PROTECTING) {
        state->protected_groups |= 1u << group_of(chip, now->target_row);
    } else if (now->activity == SPI_LOCKING_OTP) {
        state->otp_locked = true;
    } else if (now->activity == SPI_DISABLING_PROTECT) {
        state->protect_disabled = true;
    } else if (!nr_operation_finish(chip, &now->operation, nr_spi_cache(chip))) {
        now->status |= fail_bit;
    }
    nr_spi_clear_status(chip, C0_WEL);
}
