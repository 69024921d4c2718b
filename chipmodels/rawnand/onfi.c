/* The ONFI command set, and the rules on when its commands may come. */
#include "rawnand/onfi.h"

enum {
    OPCODE_SELECT_CACHE = 0x06,
    OPCODE_ERASE = 0x60,
    OPCODE_SELECT_LUN = 0x78,
    OPCODE_ERASE_CONFIRM = 0xD0,
    OPCODE_ERASE_MULTI_PLANE = 0xD1,
    OPCODE_SYNCHRONOUS_RESET = 0xFC
};

static const char *not_for_otp(const nr_chip *chip, const nr_die *die)
{
    (void)chip;
    return nr_die_in_otp_mode(die) ? "in OTP mode" : NULL;
}

static const char *needs_read(const nr_chip *chip, const nr_die *die)
{
    const char *objection = not_for_otp(chip, die);
    return objection ? objection : nr_die_needs_read(chip, die);
}

enum {
    BETWEEN = IN_NONE | IN_READS | IN_PROGRAMS | IN_ROWS,
    READS = IN_NONE | IN_READS,
    LOADS = IN_NONE | IN_PROGRAMS,
    ROWS = IN_NONE | IN_ROWS
};

/* clang-format off */
/* Table 5 */
static const nr_die_command commands[] = {
    {0x70, AFTER_NOTHING, BETWEEN, ALWAYS,      "READ STATUS",                 nr_die_read_status, NULL},
    {0x78, AFTER_NOTHING, BETWEEN, ALWAYS,      "SELECT LUN WITH STATUS",      nr_die_select_lun, NULL},

    {0x00, AFTER_NOTHING, READS,   IF_FETCHING, "READ MODE",                   nr_die_read_mode, NULL},
    {0x30, AFTER_00H,     READS,   IF_IDLE,     "READ PAGE",                   nr_die_read_page, NULL},
    {0x32, AFTER_00H,     READS,   IF_FETCHING, "READ PAGE MULTI-PLANE",       nr_die_read_multi_plane, not_for_otp},
    {0x31, AFTER_NOTHING, IN_NONE, IF_FETCHING, "READ PAGE CACHE",             nr_die_read_cache_sequential, needs_read},
    {0x31, AFTER_00H,     READS,   IF_FETCHING, "READ PAGE CACHE RANDOM",      nr_die_read_cache_random, needs_read},
    {0x3F, AFTER_NOTHING, IN_NONE, IF_FETCHING, "READ PAGE CACHE LAST",        nr_die_read_cache_last, needs_read},
    {0x35, AFTER_00H,     READS,   IF_IDLE,     "COPYBACK READ",               nr_die_read_for_copyback, not_for_otp},

    {0x80, AFTER_NOTHING, LOADS,   IF_CACHING,  "PROGRAM PAGE",                nr_die_program_page, NULL},
    {0x85, AFTER_NOTHING, IN_LOAD, IF_CACHING,  "CHANGE WRITE COLUMN OR ROW",  nr_die_change_write_column, NULL},
    {0x85, AFTER_NOTHING, LOADS,   IF_CACHING,  "COPYBACK PROGRAM",            nr_die_copyback_program, not_for_otp},
    {0x10, AFTER_NOTHING, IN_LOAD, IF_CACHING,  "PROGRAM PAGE confirm",        nr_onfi_confirm_program, NULL},
    {0x11, AFTER_NOTHING, IN_LOAD, IF_CACHING,  "PROGRAM PAGE MULTI-PLANE",    nr_die_program_multi_plane, not_for_otp},
    {0x15, AFTER_NOTHING, IN_LOAD, IF_CACHING,  "PROGRAM PAGE CACHE",          nr_onfi_confirm_cache_program, not_for_otp},

    {0x05, AFTER_NOTHING, LOADS,   IF_FETCHING, "CHANGE READ COLUMN",          nr_die_change_read_column, NULL},
    {0x06, AFTER_NOTHING, LOADS,   IF_FETCHING, "SELECT CACHE REGISTER",       nr_die_select_cache_register, NULL},
    {0xE0, AFTER_COLUMN,  LOADS,   IF_FETCHING, "COLUMN confirm",              nr_die_confirm_column, NULL},

    {0x60, AFTER_NOTHING, ROWS,    IF_IDLE,     "ERASE BLOCK",                 nr_die_erase_setup, NULL},
    {0xD0, AFTER_60H,     ROWS,    IF_IDLE,     "ERASE BLOCK confirm",         nr_die_erase_block, NULL},
    {0xD1, AFTER_60H,     ROWS,    IF_IDLE,     "ERASE BLOCK MULTI-PLANE",     nr_die_erase_multi_plane, NULL},

    {0x90, AFTER_NOTHING, IN_NONE, IF_IDLE,     "READ ID",                     nr_die_read_id, NULL},
    {0xEC, AFTER_NOTHING, IN_NONE, IF_IDLE,     "READ PARAMETER PAGE",         nr_die_read_parameter_page, NULL},
    {0xED, AFTER_NOTHING, IN_NONE, IF_IDLE,     "READ UNIQUE ID",              nr_die_read_unique_id, NULL},
    {0xEE, AFTER_NOTHING, IN_NONE, IF_IDLE,     "GET FEATURES",                nr_die_get_features, NULL},
    {0xEF, AFTER_NOTHING, IN_NONE, IF_IDLE,     "SET FEATURES",                nr_die_set_features, NULL},

    {0xFF, AFTER_ANY,     IN_ANY,  ALWAYS,      "RESET",                       nr_die_reset, NULL},
    {0xFC, AFTER_ANY,     IN_ANY,  ALWAYS,      "SYNCHRONOUS RESET",           nr_die_synchronous_reset, NULL},
    {0},
};
/* clang-format on */

static bool refuse(nr_chip *chip, const char *rule, uint8_t opcode, const char *when)
{
    nr_violate(chip, rule, NR_NOWHERE, "%02Xh %s", opcode, when);
    return false;
}

static bool screen(nr_chip *chip, nr_die *die, uint8_t opcode)
{
    if (die->hold == HOLD_POWER_UP) {
        return refuse(chip, "onfi.power.wait", opcode, "before the chip has powered up");
    }
    if (chip->live.clock.now < die->itc_ends) {
        return refuse(chip, "onfi.sync.command-in-itc", opcode, "while the interface is changing");
    }
    if (!die->has_been_reset && opcode != OPCODE_RESET) {
        return refuse(chip, "onfi.reset.first", opcode, "before the first RESET");
    }
    if (opcode == OPCODE_SYNCHRONOUS_RESET && !nr_die_is_synchronous(die)) {
        return refuse(chip, "onfi.reset.fch-async", opcode, "on the asynchronous interface");
    }
    return true;
}

/* When 78h or 06h is prohibited, or NULL if it is not now. */
static const char *select_prohibition(const nr_die *die, uint8_t opcode)
{
    const nr_output_kind output = die->output.kind;
    if (nr_die_in_otp_mode(die)) {
        return "in OTP mode";
    }
    if (output == OUTPUT_PARAMETERS) {
        return "after READ PARAMETER PAGE";
    }
    if (opcode == OPCODE_SELECT_CACHE) {
        return output == OUTPUT_UNIQUE_ID ? "after READ UNIQUE ID" : NULL;
    }
    if (die->hold == HOLD_FIRST_RESET) {
        return "during the first RESET";
    }
    return output == OUTPUT_FEATURE ? "after GET FEATURES" : NULL;
}

static bool ends_lun(const nr_chip *chip, const nr_pages *pages)
{
    const nr_part_info *info = &chip->part->info;
    for (uint32_t plane = 0; plane < info->planes; plane++) {
        const nr_place place = pages->at[plane];
        if (nr_pages_has(pages, plane) && place.page + 1 == info->pages_per_block &&
            place.block % nr_die_blocks(chip) + info->planes >= nr_die_blocks(chip)) {
            return true;
        }
    }
    return false;
}

static bool admit(nr_chip *chip, nr_die *die, const nr_die_command *command)
{
    const uint8_t opcode = command->opcode;
    if (opcode == OPCODE_SELECT_LUN || opcode == OPCODE_SELECT_CACHE) {
        const char *when = select_prohibition(die, opcode);
        const char *rule = opcode == OPCODE_SELECT_LUN ? "onfi.status.select-prohibited"
                                                       : "onfi.column.select-prohibited";
        return !when || refuse(chip, rule, opcode, when);
    }
    const bool erases = opcode == OPCODE_ERASE || opcode == OPCODE_ERASE_CONFIRM ||
                        opcode == OPCODE_ERASE_MULTI_PLANE;
    if (erases && nr_die_in_otp_mode(die)) {
        return refuse(chip, "onfi.otp.erase", opcode, "in OTP mode");
    }
    if (command->handler == nr_die_read_cache_sequential && !needs_read(chip, die) &&
        ends_lun(chip, &die->series.pages)) {
        return refuse(chip, "onfi.cache-read.lun-end", opcode, "after a plane's very last page");
    }
    return true;
}

/* Write Protect (WP#), which also advises a change as power comes. */
static void wp_changed(nr_chip *chip, nr_die *die)
{
    if (die->hold == HOLD_POWER_UP || (nr_die_ardy(die) && !nr_die_in_sequence(die))) {
        return;
    }
    nr_violate(chip, "onfi.wp.transition", NR_NOWHERE, "WP# %s %s",
               chip->live.host.wp_high ? "rises" : "falls",
               nr_die_ardy(die) ? "inside a command sequence" : "while the chip is busy");
    if (!chip->live.host.wp_high &&
        (nr_job_writes(&die->running) || nr_job_writes(&die->waiting))) {
        nr_die_abort_and_fail(chip, die);
    }
}

const nr_dialect nr_onfi_dialect = {
    .commands = commands,
    .rules =
        {
            .unknown = "onfi.command.unknown",
            .while_busy = "onfi.command.while-busy",
            .sequence = "onfi.command.sequence",
            .between_planes = "onfi.command.sequence",
            .address_cycles = "onfi.address.cycles",
            .column_range = "onfi.address.column-range",
            .row_range = "onfi.address.row-range",
            .row_plane = "onfi.column.row-plane",
            .out_while_busy = "onfi.data.out-while-busy",
            .out_invalid = "onfi.data.out-invalid",
            .in_unexpected = "onfi.data.in-unexpected",
            .past_page_end = "onfi.data.past-page-end",
            .too_fast = "onfi.bus.too-fast",
            .too_slow = "onfi.sync.clock-too-slow",
            .interface = "onfi.bus.interface",
            .odd_length = "onfi.sync.odd-length",
            .failure_unread = "onfi.status.failure-unread",
            .choice_after_read = "onfi.multi-plane.read-select",
            .choice_after_fetch = "onfi.multi-plane.cache-select",
            .otp_range = "onfi.otp.range",
            .write =
                {
                    .program_factory_bad = "onfi.block.factory-bad",
                    .erase_factory_bad = "onfi.block.factory-bad",
                    .failed_block = "onfi.block.failed",
                    .torn = "onfi.program.torn",
                    .page_order = "onfi.program.page-order",
                    .partial_programs = "onfi.program.nop",
                },
            .otp_write =
                {
                    .torn = "onfi.program.torn",
                    .page_order = "onfi.otp.page-order",
                    .partial_programs = "onfi.otp.nop",
                },
        },
    .always_shifts_fail = true,
    .always_shows_ardy = true,
    .even_plane_needs_no_choice = true,
    .write_rom = nr_onfi_write_rom,
    .screen = screen,
    .admit = admit,
    .identify = nr_onfi_identify,
    .set_features = nr_onfi_set_features,
    .check_planes = nr_onfi_check_planes,
    .check_program = nr_onfi_check_program,
    .wp_changed = wp_changed,
};
