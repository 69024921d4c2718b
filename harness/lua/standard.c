/* Lua's standard library, changed where it could fake a pass or make two runs differ. */
#include "lua/session.h"

#include <lualib.h>

static int refuse_exit(lua_State *lua)
{
    nr_session *session = nr_session_of(lua);
    nr_session_fail(session, lua, "os.exit was called; a case passes only by returning");
    nr_session_abandon(session);
}

/* The file runs again before each case, and should be heard only once. */
static int print_once(lua_State *lua)
{
    const nr_session *session = nr_session_of(lua);
    if (session->heading == NULL || session->in_case) {
        lua_pushvalue(lua, lua_upvalueindex(1));
        lua_insert(lua, 1);
        lua_call(lua, lua_gettop(lua) - 1, 0);
    }
    return 0;
}

/* Booleans, then numbers, then strings, then the rest in no fixed order. */
static int key_precedes(lua_State *lua)
{
    const int type = lua_type(lua, 1);
    bool precedes = type < lua_type(lua, 2);
    if (type == lua_type(lua, 2) && (type == LUA_TNUMBER || type == LUA_TSTRING)) {
        precedes = lua_compare(lua, 1, 2, LUA_OPLT);
    } else if (type == lua_type(lua, 2) && type == LUA_TBOOLEAN) {
        precedes = !lua_toboolean(lua, 1) && lua_toboolean(lua, 2);
    }
    lua_pushboolean(lua, precedes);
    return 1;
}

enum {
    TABLE_UPVALUE = 1,
    KEYS_UPVALUE,
    POSITION_UPVALUE
};

static int next_in_order(lua_State *lua)
{
    lua_Integer position = lua_tointeger(lua, lua_upvalueindex(POSITION_UPVALUE));
    while (lua_rawgeti(lua, lua_upvalueindex(KEYS_UPVALUE), ++position) != LUA_TNIL) {
        lua_pushvalue(lua, -1);
        if (lua_rawget(lua, lua_upvalueindex(TABLE_UPVALUE)) != LUA_TNIL) {
            lua_pushinteger(lua, position);
            lua_replace(lua, lua_upvalueindex(POSITION_UPVALUE));
            return 2;
        }
        lua_pop(lua, 2);
    }
    return 1;
}

/* Lua orders string keys by a hash that it seeds anew in each process. The upvalue is table.sort.
 */
static int sorted_pairs(lua_State *lua)
{
    luaL_checkany(lua, 1);
    if (luaL_getmetafield(lua, 1, "__pairs") != LUA_TNIL) {
        lua_pushvalue(lua, 1);
        lua_call(lua, 1, 3);
        return 3;
    }
    luaL_checktype(lua, 1, LUA_TTABLE);
    lua_settop(lua, 1);
    lua_newtable(lua);
    lua_Integer count = 0;
    lua_pushnil(lua);
    while (lua_next(lua, 1)) {
        lua_copy(lua, -2, -1);
        lua_rawseti(lua, 2, ++count);
    }

    lua_pushvalue(lua, lua_upvalueindex(1));
    lua_pushvalue(lua, 2);
    lua_pushcfunction(lua, key_precedes);
    lua_call(lua, 2, 0);
    lua_pushinteger(lua, 0);
    lua_pushcclosure(lua, next_in_order, POSITION_UPVALUE);
    return 1;
}

static void push_library_function(lua_State *lua, const char *library, const char *name)
{
    lua_getglobal(lua, library);
    lua_getfield(lua, -1, name);
    lua_remove(lua, -2);
}

void nr_lua_make_repeatable(lua_State *lua, uint64_t seed)
{
    push_library_function(lua, "table", "sort");
    lua_pushcclosure(lua, sorted_pairs, 1);
    lua_setglobal(lua, "pairs");

    push_library_function(lua, "math", "randomseed");
    lua_pushinteger(lua, (lua_Integer)seed);
    lua_call(lua, 1, 0);
}

void nr_lua_open_standard(lua_State *lua)
{
    luaL_openlibs(lua);

    lua_getglobal(lua, "os");
    lua_pushcfunction(lua, refuse_exit);
    lua_setfield(lua, -2, "exit");
    /* The locale belongs to the process, so it would carry over into later cases. */
    lua_pushnil(lua);
    lua_setfield(lua, -2, "setlocale");
    lua_pop(lua, 1);

    lua_getglobal(lua, "print");
    lua_pushcclosure(lua, print_once, 1);
    lua_setglobal(lua, "print");

    nr_lua_make_repeatable(lua, nr_session_of(lua)->campaign->seed);
}
