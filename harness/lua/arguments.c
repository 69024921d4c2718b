/* Moves values between Lua's stack and C. */
#include "lua/arguments.h"

#include "input/suggest.h"

#include <inttypes.h>
#include <string.h>

uint64_t nr_lua_check_range(lua_State *lua, int index, const char *what, uint64_t low,
                            uint64_t high)
{
    if (lua_type(lua, index) != LUA_TNUMBER) {
        nr_lua_raise(lua, "%s must be an integer, not %s", what, luaL_typename(lua, index));
    }
    int whole = 0;
    const lua_Integer value = lua_tointegerx(lua, index, &whole);
    if (!whole || value < 0 || (uint64_t)value < low || (uint64_t)value > high) {
        nr_lua_raise(lua, "%s must be an integer from %" PRIu64 " to %" PRIu64 ", not %s", what,
                     low, high, luaL_tolstring(lua, index, NULL));
    }
    return (uint64_t)value;
}

uint32_t nr_lua_check_index(lua_State *lua, int index, const char *what, uint32_t count)
{
    return (uint32_t)nr_lua_check_range(lua, index, what, 0, count - 1);
}

const uint8_t *nr_lua_check_bytes(lua_State *lua, int index, size_t *length)
{
    luaL_checktype(lua, index, LUA_TSTRING);
    return (const uint8_t *)lua_tolstring(lua, index, length);
}

const char *nr_lua_check_name(lua_State *lua, int index, const char *what)
{
    if (lua_type(lua, index) != LUA_TSTRING) {
        nr_lua_raise(lua, "%s must be a string, not %s", what, luaL_typename(lua, index));
    }
    const char *name = lua_tostring(lua, index);
    if (strlen(name) != lua_rawlen(lua, index)) {
        nr_lua_raise(lua, "%s has a NUL character", what);
    }
    return name;
}

lua_Integer nr_lua_check_strings(lua_State *lua, int index)
{
    luaL_checktype(lua, index, LUA_TTABLE);
    lua_Integer count = 0;
    lua_pushnil(lua);
    while (lua_next(lua, index)) {
        const bool listed = lua_rawgeti(lua, index, ++count) == LUA_TSTRING;
        luaL_argcheck(lua, listed, index, "a list of strings expected");
        lua_pop(lua, 2);
    }
    return count;
}

static void check_key(lua_State *lua, const char *key, const char *const *keys)
{
    nr_suggestion suggestion = {.typed = key};
    for (const char *const *known = keys; *known != NULL; known++) {
        if (strcmp(key, *known) == 0) {
            return;
        }
        nr_suggestion_offer(&suggestion, *known);
    }
    nr_error error;
    nr_suggestion_refuse(&suggestion, "option", "see docs/campaigns.md", &error);
    nr_lua_raise(lua, "%s", error.message);
}

void nr_lua_check_keys(lua_State *lua, int index, const char *const *keys)
{
    luaL_checktype(lua, index, LUA_TTABLE);
    lua_pushnil(lua);
    while (lua_next(lua, index)) {
        check_key(lua, nr_lua_check_name(lua, -2, "an option's key"), keys);
        lua_pop(lua, 1);
    }
}

void nr_lua_check_at_most(lua_State *lua, int count)
{
    luaL_argcheck(lua, lua_gettop(lua) <= count, count + 1, "too many arguments");
}

uint8_t *nr_lua_push_buffer(lua_State *lua, size_t bytes)
{
    return lua_newuserdatauv(lua, bytes, 0);
}

void nr_lua_set_integer(lua_State *lua, const char *key, uint64_t value)
{
    lua_pushinteger(lua, (lua_Integer)value);
    lua_setfield(lua, -2, key);
}

void nr_lua_set_boolean(lua_State *lua, const char *key, bool value)
{
    lua_pushboolean(lua, value);
    lua_setfield(lua, -2, key);
}

void nr_lua_set_string(lua_State *lua, const char *key, const char *value)
{
    lua_pushstring(lua, value);
    lua_setfield(lua, -2, key);
}

void nr_lua_push_lines(lua_State *lua, const nr_text *text)
{
    /* A copy, since a finalizer that runs meanwhile may change `text`. */
    const char *line = lua_pushstring(lua, nr_text_string(text));
    lua_newtable(lua);
    lua_Integer count = 0;
    for (const char *end = NULL; (end = strchr(line, '\n')) != NULL; line = end + 1) {
        lua_pushlstring(lua, line, (size_t)(end - line));
        lua_rawseti(lua, -2, ++count);
    }
    lua_remove(lua, -2);
}
