#include "explore/powercut/script.h"

#include "lua/session.h"

#include <lualib.h>
#include <math.h>
#include <nandrig/internal/law.h>
#include <stdlib.h>

enum {
    MOST_LUA_BYTES = 256 << 20,
    HOTTEST_CELSIUS = 1000
};

typedef struct reading {
    const nr_script *script;
    const nr_board *board;
    nr_scenario *scenario;
    size_t most;
    size_t lua_bytes;
} reading;

static reading *reading_of(lua_State *lua)
{
    void *self = NULL;
    lua_getallocf(lua, &self);
    return self;
}

static void *allocate(void *context, void *block, size_t old_size, size_t size)
{
    reading *self = context;
    const size_t others = self->lua_bytes - (block ? old_size : 0);
    void *moved = NULL;
    if (size == 0) {
        free(block);
    } else if (size <= MOST_LUA_BYTES - others) {
        moved = realloc(block, size);
    }
    if (moved || size == 0) {
        self->lua_bytes = others + size;
    }
    return moved;
}

static int add_step(lua_State *lua, nr_step step)
{
    reading *self = reading_of(lua);
    if (self->scenario->count == self->most) {
        return luaL_error(lua, "a workload may have at most %I steps", (lua_Integer)self->most);
    }
    step.value = self->board->steps + (uint32_t)self->scenario->count + 1;
    self->scenario->steps[self->scenario->count++] = step;
    self->board->hooks.pulse();
    return 0;
}

static uint32_t check_range(lua_State *lua, int argument, const char *name, uint32_t low,
                            uint32_t high)
{
    const lua_Integer number = luaL_checkinteger(lua, argument);
    if (number < low || number > high) {
        luaL_error(lua, "%s %I is outside the store's range, %I to %I", name, number,
                   (lua_Integer)low, (lua_Integer)high);
    }
    return (uint32_t)number;
}

static uint32_t check_key(lua_State *lua)
{
    return check_range(lua, 1, "key", 0, reading_of(lua)->board->limits.keys - 1);
}

/* The upvalue is the kind of step. */
static int add_plain_step(lua_State *lua)
{
    const nr_step_kind kind = (nr_step_kind)lua_tointeger(lua, lua_upvalueindex(1));
    const bool has_key = nr_step_form_of(kind)->fields[0].name != NULL;
    return add_step(lua, (nr_step){.kind = kind, .key = has_key ? check_key(lua) : 0});
}

static int put(lua_State *lua)
{
    const nr_store_limits *limits = &reading_of(lua)->board->limits;
    nr_step step = {.kind = NR_STEP_PUT, .key = check_key(lua), .bytes = limits->max_value_bytes};
    if (!lua_isnoneornil(lua, 2)) {
        step.bytes = check_range(lua, 2, "size", limits->min_value_bytes, limits->max_value_bytes);
    }
    return add_step(lua, step);
}

static int age(lua_State *lua)
{
    const double hours = luaL_checknumber(lua, 1);
    const double celsius = luaL_checknumber(lua, 2);
    luaL_argcheck(lua, celsius > NR_ABSOLUTE_ZERO && celsius <= HOTTEST_CELSIUS, 2,
                  "impossible temperature");
    const nr_profile *profile = reading_of(lua)->board->setup.profile;
    const double as_at_25 = round(nr_law_days(profile, hours, celsius) * NR_HOURS_PER_DAY);
    luaL_argcheck(lua, hours >= 0 && as_at_25 <= INT32_MAX, 1, "impossible time");
    return add_step(lua, (nr_step){.kind = NR_STEP_AGE, .hours = (uint32_t)as_at_25});
}

static int fail(lua_State *lua)
{
    static const char *const operations[] = {"program", "erase", NULL};
    const bool is_erase = luaL_checkoption(lua, 1, NULL, operations) == 1;
    return add_step(lua, (nr_step){.kind = is_erase ? NR_STEP_FAIL_ERASE : NR_STEP_FAIL_PROGRAM});
}

static void set_step(lua_State *lua, nr_step_kind kind)
{
    lua_pushinteger(lua, kind);
    lua_pushcclosure(lua, add_plain_step, 1);
    lua_setfield(lua, -2, nr_step_form_of(kind)->name);
}

static void set_number(lua_State *lua, const char *name, uint32_t number)
{
    lua_pushinteger(lua, number);
    lua_setfield(lua, -2, name);
}

static void open_globals(lua_State *lua, const nr_board *board)
{
    lua_newtable(lua);
    luaL_setfuncs(lua, (const luaL_Reg[]){{"put", put}, {0}}, 0);
    set_step(lua, NR_STEP_GET);
    set_step(lua, NR_STEP_REMOVE);
    set_step(lua, NR_STEP_SYNC);
    set_step(lua, NR_STEP_CHECK);
    set_number(lua, "keys", board->limits.keys);
    set_number(lua, "min_bytes", board->limits.min_value_bytes);
    set_number(lua, "max_bytes", board->limits.max_value_bytes);
    lua_setglobal(lua, "store");

    lua_newtable(lua);
    luaL_setfuncs(lua, (const luaL_Reg[]){{"age", age}, {"fail", fail}, {0}}, 0);
    set_step(lua, NR_STEP_CUT);
    set_step(lua, NR_STEP_FADE);
    lua_setglobal(lua, "fault");
}

static int run_script(lua_State *lua)
{
    const reading *self = reading_of(lua);
    luaL_openlibs(lua);
    nr_lua_make_repeatable(lua, self->board->setup.seed);
    open_globals(lua, self->board);
    if (nr_lua_load(lua, self->script) != LUA_OK) {
        return lua_error(lua);
    }
    lua_call(lua, 0, 0);
    return 0;
}

nr_status nr_script_steps(const nr_script *script, const nr_board *board, size_t most,
                          nr_scenario *scenario, nr_error *error)
{
    *scenario = (nr_scenario){.steps = malloc(most * sizeof(nr_step))};
    reading self = {.script = script, .board = board, .scenario = scenario, .most = most};
    lua_State *lua = scenario->steps ? lua_newstate(allocate, &self) : NULL;
    if (!lua) {
        return nr_error_set(error, NR_ERR_MEMORY, "out of memory");
    }
    lua_pushcfunction(lua, run_script);
    const int outcome = lua_pcall(lua, 0, 0, 0);
    nr_status status = NR_ERR_ARGUMENT;
    if (outcome == LUA_ERRMEM) {
        nr_error_set(error, status, "%s: a workload may use at most 256 MiB", script->path);
    } else if (outcome != LUA_OK) {
        const bool is_text = lua_type(lua, -1) == LUA_TSTRING;
        nr_error_set(error, status, "the workload fails: %s",
                     is_text ? lua_tostring(lua, -1) : "it raised something that is no message");
    } else if (scenario->count == 0) {
        nr_error_set(error, status, "%s: it makes no step; call store.put(key, bytes)",
                     script->path);
    } else {
        status = NR_OK;
    }
    lua_close(lua);
    return status;
}
