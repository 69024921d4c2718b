/* Samsung's MLC command set, and the rules on when its commands may come. */
#include "rawnand/mlc.h"

static const char *needs_copyback_read(const nr_chip *chip, const nr_die *die)
{
    (void)chip;
    return die->registers.for_copyback ? NULL : "without an open program or a 35h before it";
}

static const char *needs_any_read(const nr_chip *chip, const nr_die *die)
{
    (void)chip;
    return die->registers.sources != 0 ? NULL : "without a read before it";
}

/* 5.5 */
static const char *needs_data(const nr_chip *chip, const nr_die *die)
{
    const uint32_t plane = nr_die_plane_of(chip, die->load.target.block);
    const bool is_empty = die->load.kind == LOAD_NEW && die->load.bytes[plane] == 0;
    return is_empty && !die->queue.doomed && !die->column_reported ? "with no data loaded" : NULL;
}

static const char *needs_free_plane(const nr_chip *chip, const nr_die *die)
{
    const uint32_t queued = (uint32_t)__builtin_popcount(die->queue.pages.planes);
    return queued + 1 < chip->part->info.planes ? NULL : "for more planes than the chip has";
}

static const char *needs_data_and_free_plane(const nr_chip *chip, const nr_die *die)
{
    const char *objection = needs_free_plane(chip, die);
    return objection ? objection : needs_data(chip, die);
}

static const char *unless_first_was(const nr_die *die, nr_load_kind kind)
{
    return die->load.kind == kind ? NULL : "after another kind of program in the first plane";
}

static const char *needs_80h(const nr_chip *chip, const nr_die *die)
{
    (void)chip;
    return unless_first_was(die, LOAD_NEW);
}

static const char *needs_85h(const nr_chip *chip, const nr_die *die)
{
    (void)chip;
    return unless_first_was(die, LOAD_COPYBACK);
}

static const char *needs_8ch(const nr_chip *chip, const nr_die *die)
{
    (void)chip;
    return unless_first_was(die, LOAD_INTELLIGENT);
}

static const char *needs_80h_or_85h(const nr_chip *chip, const nr_die *die)
{
    return needs_80h(chip, die) ? needs_85h(chip, die) : NULL;
}

static const char *needs_cacheable_load(const nr_chip *chip, const nr_die *die)
{
    return die->load.kind == LOAD_COPYBACK ? "after 85h, which only 10h closes"
                                           : needs_data(chip, die);
}

enum {
    BETWEEN = IN_NONE | IN_PROGRAMS,
    OUTPUT = IN_NONE | IN_LOAD,
    ROWS = IN_NONE | IN_ROWS
};

/* clang-format off */
/* 2.0, Command Sets */
static const nr_die_command commands[] = {
    {0x70, AFTER_NOTHING, BETWEEN,     ALWAYS,      "Read Status",                   nr_die_read_status, NULL},
    {0xF1, AFTER_NOTHING, BETWEEN,     ALWAYS,      "Read Status1",                  nr_die_read_status_by_planes, NULL},

    {0x00, AFTER_NOTHING, OUTPUT,      IF_RDY,      "Read",                          nr_die_read_mode, NULL},
    {0x30, AFTER_00H,     IN_NONE,     IF_IDLE,     "Read confirm",                  nr_mlc_read, NULL},
    {0x35, AFTER_00H,     IN_NONE,     IF_IDLE,     "Read for Copy-Back",            nr_mlc_read_for_copyback, NULL},
    {0x3A, AFTER_00H,     IN_NONE,     IF_COPYING,  "Intelligent Copy-Back Read",    nr_mlc_read_intelligent, NULL},
    {0x31, AFTER_NOTHING, IN_NONE,     IF_FETCHING, "Cache Read",                    nr_mlc_cache_read, nr_die_needs_read},
    {0x3F, AFTER_NOTHING, IN_NONE,     IF_FETCHING, "Last Page Cache Read",          nr_die_read_cache_last, nr_die_needs_read},

    {0x80, AFTER_NOTHING, IN_NONE,     IF_CACHING,  "Page Program",                  nr_die_program_page, NULL},
    {0x85, AFTER_NOTHING, IN_LOAD,     IF_WRITING,  "Data Input or Copy-Back",       nr_die_change_write_column, NULL},
    {0x85, AFTER_NOTHING, IN_NONE,     IF_IDLE,     "Copy-Back Program",             nr_die_copyback_program, needs_copyback_read},
    {0x8C, AFTER_NOTHING, IN_NONE,     IF_IDLE,     "Intelligent Copy-Back Program", nr_mlc_program_intelligent, needs_any_read},
    {0x10, AFTER_NOTHING, IN_LOAD,     IF_WRITING,  "Program confirm",               nr_mlc_confirm_program, needs_data},
    {0x15, AFTER_NOTHING, IN_LOAD,     IF_WRITING,  "Cache Program",                 nr_mlc_confirm_cache_program, needs_cacheable_load},

    {0x05, AFTER_NOTHING, OUTPUT,      IF_RDY,      "Random Data Output",            nr_mlc_output_column, NULL},
    {0x05, AFTER_00H,     OUTPUT,      IF_RDY,      "Two-Plane Random Data Output",  nr_mlc_output_plane, NULL},
    {0xE0, AFTER_COLUMN,  OUTPUT,      IF_RDY,      "Data Output confirm",           nr_die_confirm_column, NULL},

    {0x60, AFTER_NOTHING, IN_NONE,     IF_COPYING,  "Erase or Two-Plane Read",       nr_die_erase_setup, NULL},
    {0xD0, AFTER_60H,     ROWS,        IF_IDLE,     "Block Erase confirm",           nr_die_erase_block, NULL},

    {0x60, AFTER_60H,     ROWS,        IF_COPYING,  "next plane's row",              nr_mlc_next_row, needs_free_plane},
    {0x30, AFTER_60H,     IN_ROWS,     IF_IDLE,     "Two-Plane Read",                nr_mlc_read, NULL},
    {0x33, AFTER_60H,     IN_ROWS,     IF_IDLE,     "Two-Plane Cache Read",          nr_mlc_read_for_cache, NULL},
    {0x35, AFTER_60H,     IN_ROWS,     IF_IDLE,     "Two-Plane Read for Copy-Back",  nr_mlc_read_for_copyback, NULL},
    {0x3A, AFTER_60H,     IN_ROWS,     IF_COPYING,  "Two-Plane Intelligent Read",    nr_mlc_read_intelligent, NULL},
    {0x11, AFTER_NOTHING, IN_LOAD,     IF_WRITING,  "Dummy Page Program",            nr_die_program_multi_plane, needs_data_and_free_plane},
    {0x81, AFTER_NOTHING, IN_PROGRAMS, IF_CACHING,  "Two-Plane Program",             nr_mlc_next_plane, needs_80h_or_85h},
    {0x80, AFTER_NOTHING, IN_PROGRAMS, IF_CACHING,  "Page Program",                  nr_mlc_next_plane, needs_80h},
    {0x85, AFTER_NOTHING, IN_PROGRAMS, IF_IDLE,     "Copy-Back Program",             nr_mlc_next_plane, needs_85h},
    {0x8C, AFTER_NOTHING, IN_PROGRAMS, IF_IDLE,     "Intelligent Copy-Back Program", nr_mlc_next_plane, needs_8ch},

    {0x90, AFTER_NOTHING, IN_NONE,     IF_IDLE,     "Read ID",                       nr_die_read_id, NULL},
    {0xEC, AFTER_NOTHING, IN_NONE,     IF_IDLE,     "Device ID Table Read",          nr_die_read_parameter_page, NULL},
    {0xEE, AFTER_NOTHING, IN_NONE,     IF_IDLE,     "Get Feature",                   nr_die_get_features, NULL},
    {0xEF, AFTER_NOTHING, IN_NONE,     IF_IDLE,     "Set Feature",                   nr_die_set_features, NULL},
    {0xFF, AFTER_ANY,     IN_ANY,      ALWAYS,      "Reset",                         nr_die_reset, NULL},
    {0},
};
/* clang-format on */

/* 6.0 */
static bool screen(nr_chip *chip, nr_die *die, uint8_t opcode)
{
    if (!die->has_had_command && opcode != OPCODE_RESET) {
        nr_violate(chip, "mlc.reset.first", NR_NOWHERE, "%02Xh before the first RESET", opcode);
    }
    if (die->hold == HOLD_FIRST_RESET && opcode == OPCODE_RESET) {
        nr_violate(chip, "mlc.command.while-busy", NR_NOWHERE, "FFh during the first RESET");
        return false;
    }
    return true;
}

static bool admit(nr_chip *chip, nr_die *die, const nr_die_command *command)
{
    nr_die_handler *const handler = command->handler;
    const bool breaks_off = handler == nr_die_erase_block || handler == nr_die_read_id ||
                            handler == nr_die_read_parameter_page ||
                            handler == nr_die_get_features || handler == nr_die_set_features;
    if (breaks_off) {
        nr_mlc_check_terminated(chip, die, command->name);
    }
    return true;
}

/* 6.1 */
static void wp_changed(nr_chip *chip, nr_die *die)
{
    if (!chip->live.host.wp_high && nr_job_writes(&die->running)) {
        nr_violate(chip, "mlc.protect.while-busy", die->running.pages.at[die->running.pages.last],
                   "WP# falls during %s",
                   die->running.kind == JOB_ERASE ? "an erase" : "a program");
        nr_die_abort_and_fail(chip, die);
    }
}

const nr_dialect nr_mlc_dialect = {
    .commands = commands,
    .rules =
        {
            .unknown = "mlc.command.unknown",
            .while_busy = "mlc.command.while-busy",
            .sequence = "mlc.command.sequence",
            .between_planes = "mlc.plane.interrupted",
            .address_cycles = "mlc.address.cycles",
            .column_range = "mlc.address.column-range",
            .row_range = "mlc.address.row-range",
            .out_while_busy = "mlc.data.out-while-busy",
            .out_invalid = "mlc.data.out-invalid",
            .in_unexpected = "mlc.data.in-unexpected",
            .past_page_end = "mlc.data.past-page-end",
            .too_fast = "mlc.bus.too-fast",
            .interface = "mlc.bus.interface",
            .choice_after_read = "mlc.plane.output-select",
            .choice_after_fetch = "mlc.plane.output-select",
            .write =
                {
                    .program_factory_bad = "mlc.block.factory-bad",
                    .erase_factory_bad = "mlc.block.factory-bad",
                    .failed_block = "mlc.block.failed",
                    .torn = "mlc.program.torn",
                    .page_order = "mlc.program.page-order",
                    .partial_programs = "mlc.program.nop",
                },
        },
    .ignores_extra_addresses = true,
    .latches_read_at_power_up = true,
    .transfers_after_wait = true,
    .series_needs_closing = true,
    .keeps_registers = true,
    .status_after_write = true,
    .write_rom = nr_mlc_write_rom,
    .screen = screen,
    .admit = admit,
    .identify = nr_mlc_identify,
    .set_features = nr_mlc_set_features,
    .check_planes = nr_mlc_check_planes,
    .check_program = nr_mlc_check_program,
    .wp_changed = wp_changed,
};
