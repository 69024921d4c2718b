/* A chip's methods that inject faults. */
#include "input/suggest.h"
#include "lua/arguments.h"
#include "lua/chip.h"

#include <limits.h>
#include <nandrig/inject.h>
#include <nandrig/internal/parameters.h>
#include <string.h>

static nr_fault check_mechanism(lua_State *lua, const char *name)
{
    nr_suggestion suggestion = {.typed = name};
    for (nr_fault fault = 0; fault < NR_FAULT_KINDS; fault++) {
        const bool is_named = strcmp(name, nr_fault_name(fault)) == 0;
        if (nr_fault_is_switchable(fault)) {
            if (is_named) {
                return fault;
            }
            nr_suggestion_offer(&suggestion, nr_fault_name(fault));
        } else if (is_named) {
            nr_lua_raise(lua, "%s fires only on request, so it cannot be turned off", name);
        }
    }
    nr_error error;
    nr_suggestion_refuse(&suggestion, "mechanism", "docs/failure-model.md lists them", &error);
    nr_lua_raise(lua, "%s", error.message);
}

void nr_lua_turn_off(lua_State *lua, int index, nr_profile *profile)
{
    if (!lua_istable(lua, index)) {
        nr_lua_raise(lua, "off must be a list of mechanisms, such as { \"retention\" }");
    }
    lua_pushnil(lua);
    while (lua_next(lua, index)) {
        if (!lua_isinteger(lua, -2) || lua_type(lua, -1) != LUA_TSTRING) {
            nr_lua_raise(lua, "off must hold only names, such as { \"retention\" }");
        }
        const nr_fault fault = check_mechanism(lua, nr_lua_check_name(lua, -1, "a mechanism"));
        nr_profile_enable(profile, fault, false);
        nr_result_add_notice(nr_session_of(lua)->record, "a campaign turned %s off",
                             nr_fault_name(fault));
        lua_pop(lua, 1);
    }
}

static int flip_in_area(lua_State *lua, nr_chip *chip)
{
    static const char *const names[] = {[NR_AREA_OTP] = "otp",
                                        [NR_AREA_PARAMETERS] = "parameters",
                                        [NR_AREA_UNIQUE_ID] = "unique_id",
                                        NULL};
    const nr_area area = (nr_area)luaL_checkoption(lua, 2, NULL, names);
    const uint32_t page = nr_lua_check_index(lua, 3, "page", UINT32_MAX);
    const uint32_t byte = nr_lua_check_index(lua, 4, "byte", UINT32_MAX);
    const uint32_t bit = nr_lua_check_index(lua, 5, "bit", CHAR_BIT);
    return nr_lua_done(lua, chip, nr_inject_flip_area(chip, area, page, byte, bit));
}

static int chip_flip(lua_State *lua, nr_chip *chip)
{
    if (lua_type(lua, 2) == LUA_TSTRING) {
        return flip_in_area(lua, chip);
    }
    const uint32_t block = nr_lua_check_block(lua, 2, chip);
    const uint32_t page = nr_lua_check_page(lua, 3, chip);
    const uint32_t byte = nr_lua_check_index(lua, 4, "byte", nr_lua_cell_bytes(chip));
    const uint32_t bit = nr_lua_check_index(lua, 5, "bit", CHAR_BIT);
    return nr_lua_done(lua, chip, nr_inject_flip(chip, block, page, byte, bit));
}

static int chip_fail(lua_State *lua, nr_chip *chip)
{
    static const char *const names[] = {"program", "erase", "busy", NULL};
    static const nr_fault faults[] = {NR_FAULT_PROGRAM_FAIL, NR_FAULT_ERASE_FAIL,
                                      NR_FAULT_STUCK_BUSY};
    const nr_fault fault = faults[luaL_checkoption(lua, 2, NULL, names)];
    const uint32_t block = nr_lua_check_block(lua, 3, chip);
    return nr_lua_done(lua, chip, nr_inject_failure(chip, fault, block));
}

static int chip_factory_bad(lua_State *lua, nr_chip *chip)
{
    const uint32_t block = nr_lua_check_block(lua, 2, chip);
    const uint32_t page = lua_isnoneornil(lua, 3) ? NR_NO_ADDRESS : nr_lua_check_page(lua, 3, chip);
    uint32_t byte = NR_NO_ADDRESS;
    if (!lua_isnoneornil(lua, 4)) {
        byte = nr_lua_check_index(lua, 4, "byte", nr_lua_cell_bytes(chip));
    }
    return nr_lua_done(lua, chip, nr_inject_factory_bad(chip, block, page, byte));
}

/* The triggers come first, in the order of nr_cut_trigger. */
static const char *const cut_keys[] = {"after", "bus", "program", "erase", "fraction", "by", NULL};

static void read_trigger(lua_State *lua, nr_cut *cut)
{
    int given = 0;
    for (int trigger = NR_CUT_AFTER_NS; trigger <= NR_CUT_ERASE; trigger++) {
        if (lua_getfield(lua, 2, cut_keys[trigger]) != LUA_TNIL) {
            const uint64_t least = trigger == NR_CUT_AFTER_NS ? 0 : 1;
            cut->trigger = (nr_cut_trigger)trigger;
            cut->count = nr_lua_check_range(lua, -1, cut_keys[trigger], least, INT64_MAX);
            given++;
        }
    }
    if (given != 1) {
        nr_lua_raise(lua, "a cut needs exactly one of after, bus, program and erase");
    }
}

static void read_fraction(lua_State *lua, nr_cut *cut)
{
    const int type = lua_getfield(lua, 2, "fraction");
    if (cut->trigger != NR_CUT_PROGRAM && cut->trigger != NR_CUT_ERASE) {
        luaL_argcheck(lua, type == LUA_TNIL, 2, "fraction goes only with program or erase");
        return;
    }
    cut->fraction = lua_tonumber(lua, -1);
    if (type != LUA_TNUMBER || !(cut->fraction >= 0 && cut->fraction <= 1)) {
        nr_lua_raise(lua, "a cut in a program or erase needs a fraction from 0 to 1");
    }
}

static int chip_cut(lua_State *lua, nr_chip *chip)
{
    static const char *const means[] = {"power", "reset", NULL};
    if (lua_isnoneornil(lua, 2)) {
        return nr_lua_done(lua, chip, nr_inject_cut(chip, NULL));
    }
    nr_cut cut = {.size = sizeof cut};
    nr_lua_check_keys(lua, 2, cut_keys);
    read_trigger(lua, &cut);
    read_fraction(lua, &cut);
    lua_getfield(lua, 2, "by");
    lua_replace(lua, 2);
    cut.by_reset = luaL_checkoption(lua, 2, "power", means) == 1;
    return nr_lua_done(lua, chip, nr_inject_cut(chip, &cut));
}

static int chip_power_on(lua_State *lua, nr_chip *chip)
{
    return nr_lua_done(lua, chip, nr_inject_power_on(chip));
}

static int chip_wear(lua_State *lua, nr_chip *chip)
{
    const uint32_t block = nr_lua_check_block(lua, 2, chip);
    const uint32_t cycles = (uint32_t)nr_lua_check_range(lua, 3, "cycles", 0, UINT32_MAX);
    return nr_lua_done(lua, chip, nr_inject_wear(chip, block, cycles));
}

static int chip_age(lua_State *lua, nr_chip *chip)
{
    const double hours = luaL_checknumber(lua, 2);
    const double celsius = luaL_checknumber(lua, 3);
    const nr_status status = nr_inject_age(chip, hours, celsius);
    if (status == NR_ERR_RANGE) {
        nr_lua_raise(lua, "%g hours at %g C is out of range", hours, celsius);
    }
    return nr_lua_done(lua, chip, status);
}

static int chip_disturb(lua_State *lua, nr_chip *chip)
{
    const uint32_t block = nr_lua_check_block(lua, 2, chip);
    const uint64_t reads = nr_lua_check_range(lua, 3, "reads", 0, INT64_MAX);
    return nr_lua_done(lua, chip, nr_inject_reads(chip, block, reads));
}

const nr_lua_method nr_lua_fault_methods[] = {
    {"flip", chip_flip, 4}, {"fail", chip_fail, 2},         {"factory_bad", chip_factory_bad, 3},
    {"cut", chip_cut, 1},   {"power_on", chip_power_on, 0}, {"wear", chip_wear, 2},
    {"age", chip_age, 2},   {"disturb", chip_disturb, 2},   {0},
};
