/* A chip's methods that look inside it, and its snapshots. */
#include "input/image_file.h"
#include "lua/arguments.h"
#include "lua/chip.h"

#include <nandrig/inject.h>
#include <string.h>

#define SNAPSHOT "snapshot"

typedef struct wrong_cell {
    uint32_t byte;
    uint32_t bit;
    nr_fault cause;
} wrong_cell;

static nr_text *empty_scratch(lua_State *lua)
{
    nr_text *scratch = &nr_session_of(lua)->scratch;
    nr_text_free(scratch);
    return scratch;
}

static int chip_violations(lua_State *lua, nr_chip *chip)
{
    (void)chip;
    nr_violations_collect(lua, nr_lua_check_chip(lua, 1));
    return 1;
}

static int chip_trace(lua_State *lua, nr_chip *chip)
{
    (void)chip;
    nr_text *trace = empty_scratch(lua);
    nr_held_chip_trace(nr_lua_check_chip(lua, 1), trace);
    nr_lua_push_lines(lua, trace);
    return 1;
}

static int chip_info(lua_State *lua, nr_chip *chip)
{
    const nr_part_info *info = nr_part_describe(nr_chip_part(chip));
    lua_newtable(lua);
    nr_lua_set_string(lua, "part", info->name);
    nr_lua_set_string(lua, "family", info->family);
    nr_lua_set_integer(lua, "blocks", info->blocks);
    nr_lua_set_integer(lua, "pages_per_block", info->pages_per_block);
    nr_lua_set_integer(lua, "page_bytes", info->page_bytes);
    nr_lua_set_integer(lua, "spare_bytes", info->spare_bytes);
    nr_lua_set_integer(lua, "chip_enables", info->chip_enables);
    nr_lua_set_integer(lua, "planes", info->planes);
    nr_lua_set_integer(lua, "rated_cycles", info->rated_cycles);
    nr_lua_set_integer(lua, "min_valid_blocks", info->min_valid_blocks);
    return 1;
}

static int chip_powered(lua_State *lua, nr_chip *chip)
{
    lua_pushboolean(lua, nr_truth_powered(chip));
    return 1;
}

static int chip_peek(lua_State *lua, nr_chip *chip)
{
    const uint32_t block = nr_lua_check_block(lua, 2, chip);
    const uint32_t page = nr_lua_check_page(lua, 3, chip);
    uint8_t *cells = nr_lua_push_buffer(lua, nr_lua_cell_bytes(chip));
    nr_lua_check_status(lua, chip, nr_truth_cells(chip, block, page, cells));
    lua_pushlstring(lua, (const char *)cells, nr_lua_cell_bytes(chip));
    return 1;
}

/* It leaves Lua alone, whose errors must not unwind through the library. */
static void gather_cell(void *cells, uint32_t byte, uint32_t bit, nr_fault cause)
{
    const wrong_cell cell = {byte, bit, cause};
    nr_text_add_bytes(cells, &cell, sizeof cell);
}

static int chip_errors(lua_State *lua, nr_chip *chip)
{
    const uint32_t block = nr_lua_check_block(lua, 2, chip);
    const uint32_t page = nr_lua_check_page(lua, 3, chip);
    nr_text *cells = empty_scratch(lua);
    const nr_status status = nr_truth_errors(chip, block, page, gather_cell, cells);
    nr_lua_check_status(lua, chip, cells->failed ? NR_ERR_MEMORY : status);

    lua_newtable(lua);
    for (size_t i = 0; i < cells->length / sizeof(wrong_cell); i++) {
        wrong_cell cell;
        memcpy(&cell, cells->bytes + i * sizeof cell, sizeof cell);
        lua_newtable(lua);
        nr_lua_set_integer(lua, "byte", cell.byte);
        nr_lua_set_integer(lua, "bit", cell.bit);
        nr_lua_set_string(lua, "fault", nr_fault_name(cell.cause));
        lua_rawseti(lua, -2, (lua_Integer)i + 1);
    }
    return 1;
}

static int chip_block(lua_State *lua, nr_chip *chip)
{
    const uint32_t block = nr_lua_check_block(lua, 2, chip);
    nr_block_truth truth = {.size = sizeof truth};
    nr_lua_check_status(lua, chip, nr_truth_block(chip, block, &truth));
    lua_newtable(lua);
    nr_lua_set_integer(lua, "cycles", truth.cycles);
    nr_lua_set_integer(lua, "reads", truth.reads);
    nr_lua_set_boolean(lua, "factory_bad", truth.factory_bad);
    nr_lua_set_boolean(lua, "grown_bad", truth.grown_bad);
    return 1;
}

static int chip_faults(lua_State *lua, nr_chip *chip)
{
    lua_newtable(lua);
    for (int kind = 0; kind < NR_FAULT_KINDS; kind++) {
        const nr_fault fault = (nr_fault)kind;
        nr_lua_set_integer(lua, nr_fault_name(fault), nr_truth_fired(chip, fault));
    }
    return 1;
}

static int chip_snapshot(lua_State *lua, nr_chip *chip)
{
    void **pointer = nr_lua_push_object(lua, SNAPSHOT);
    nr_snapshot *snapshot = NULL;
    nr_lua_check_status(lua, chip, nr_chip_snapshot(chip, &snapshot));
    *pointer = snapshot;
    return 1;
}

static int chip_restore(lua_State *lua, nr_chip *chip)
{
    const nr_status status = nr_chip_restore(chip, nr_lua_check_object(lua, 2, SNAPSHOT));
    luaL_argcheck(lua, status != NR_ERR_ARGUMENT, 2, "the snapshot is of another part");
    return nr_lua_done(lua, chip, status);
}

static int chip_save(lua_State *lua, nr_chip *chip)
{
    nr_error error;
    if (nr_image_write(nr_lua_check_name(lua, 2, "the path"), chip, &error) != NR_OK) {
        nr_lua_raise(lua, "%s", error.message);
    }
    return 0;
}

static int finalize_snapshot(lua_State *lua)
{
    void **pointer = luaL_checkudata(lua, 1, SNAPSHOT);
    nr_snapshot_free(*pointer);
    *pointer = NULL;
    return 0;
}

void nr_lua_define_snapshot(lua_State *lua)
{
    static const nr_lua_method *const no_groups[] = {NULL};
    nr_lua_define_class(lua, SNAPSHOT, no_groups, finalize_snapshot);
}

const nr_lua_method nr_lua_truth_methods[] = {
    {"violations", chip_violations, 0}, {"trace", chip_trace, 0},   {"info", chip_info, 0},
    {"powered", chip_powered, 0},       {"peek", chip_peek, 2},     {"errors", chip_errors, 2},
    {"block", chip_block, 1},           {"faults", chip_faults, 0}, {"snapshot", chip_snapshot, 0},
    {"restore", chip_restore, 1},       {"save", chip_save, 1},     {0},
};
