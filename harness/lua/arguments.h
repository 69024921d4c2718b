/* Checks of a script's arguments, which raise an error that names the fault, and table fields. */
#ifndef HARNESS_LUA_ARGUMENTS_H
#define HARNESS_LUA_ARGUMENTS_H

#include "lua/session.h"

/* The most bytes that one call returns. */
#define NR_LUA_MOST_BYTES (1 << 30)

/* An integer from `low` to `high`. `what` is its name in the message. */
uint64_t nr_lua_check_range(lua_State *lua, int index, const char *what, uint64_t low,
                            uint64_t high);
/* An integer from 0 to `count` - 1. */
uint32_t nr_lua_check_index(lua_State *lua, int index, const char *what, uint32_t count);
/* A string, and not a number that Lua would turn into one. */
const uint8_t *nr_lua_check_bytes(lua_State *lua, int index, size_t *length);
/* A string without a NUL. */
const char *nr_lua_check_name(lua_State *lua, int index, const char *what);
/* A list of strings, with no holes and no other keys. Returns its length. */
lua_Integer nr_lua_check_strings(lua_State *lua, int index);
/* A table with no keys but `keys`, which ends with NULL. */
void nr_lua_check_keys(lua_State *lua, int index, const char *const *keys);
/* An argument that was ignored could hide a mistake, so there are at most `count`. */
void nr_lua_check_at_most(lua_State *lua, int count);

/* Pushes memory that the collector frees. */
uint8_t *nr_lua_push_buffer(lua_State *lua, size_t bytes);

/* These set a field of the table on top of the stack. */
void nr_lua_set_integer(lua_State *lua, const char *key, uint64_t value);
void nr_lua_set_boolean(lua_State *lua, const char *key, bool value);
void nr_lua_set_string(lua_State *lua, const char *key, const char *value);

/* Pushes a list of the lines of `text`, each of which ends with a newline. */
void nr_lua_push_lines(lua_State *lua, const nr_text *text);

#endif
