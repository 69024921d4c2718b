/* Loads Lua source: the campaign, and what it reaches by require, dofile, loadfile and load. */
#include "lua/arguments.h"

#include <nandrig/internal/file.h>
#include <string.h>

enum {
    LARGEST_SCRIPT_BYTES = 64 << 20,
    LOAD_MODE_ARGUMENT = 3
};

nr_status nr_script_read(const char *path, nr_text *text, nr_error *error)
{
    nr_text raw = {0};
    *text = (nr_text){0};
    nr_status status = nr_file_read(path, LARGEST_SCRIPT_BYTES, &raw, error);
    if (status != NR_OK) {
        return status;
    }
    if (strncmp(nr_text_string(&raw), LUA_SIGNATURE, strlen(LUA_SIGNATURE)) == 0) {
        status = nr_error_set(error, NR_ERR_CORRUPT,
                              "%s: precompiled Lua is refused; give the source", path);
    } else {
        status = nr_file_decode_text(path, nr_text_string(&raw), raw.length, text, error);
    }
    nr_text_free(&raw);
    return status;
}

int nr_lua_load(lua_State *lua, const nr_script *script)
{
    /* A "#!" line is skipped, but not its newline, so that lines keep their numbers. */
    const size_t start = script->text[0] == '#' ? strcspn(script->text, "\n") : 0;
    const char *name = lua_pushfstring(lua, "@%s", script->path);
    const int status =
        luaL_loadbufferx(lua, script->text + start, script->length - start, name, "t");
    lua_remove(lua, -2);
    return status;
}

static int load_path(lua_State *lua, const char *path)
{
    nr_error error;
    nr_text *text = &nr_session_of(lua)->scratch;
    nr_text_free(text);
    if (nr_script_read(path, text, &error) != NR_OK) {
        lua_pushstring(lua, error.message);
        return LUA_ERRFILE;
    }
    /* A copy, since a finalizer that runs while Lua parses may use the scratch text. */
    const size_t length = text->length;
    const nr_script script = {path, lua_pushlstring(lua, nr_text_string(text), length), length};
    const int status = nr_lua_load(lua, &script);
    lua_remove(lua, -2);
    return status;
}

static int load_from_library(lua_State *lua, const nr_script *library, const char *path)
{
    for (const nr_script *script = library; script->path != NULL; script++) {
        if (strcmp(script->path, path) == 0) {
            return nr_lua_load(lua, script);
        }
    }
    lua_pushfstring(lua, "no built-in file %s", path);
    return LUA_ERRFILE;
}

static int search_beside_campaign(lua_State *lua)
{
    const nr_campaign *campaign = nr_session_of(lua)->campaign;
    const char *name = nr_lua_check_name(lua, 1, "a module's name");
    const char *folder = campaign->script.path;
    const char *slash = strrchr(folder, '/');
    lua_pushlstring(lua, folder, slash != NULL ? (size_t)(slash + 1 - folder) : 0);
    luaL_gsub(lua, name, ".", "/");
    lua_pushliteral(lua, ".lua");
    lua_concat(lua, 3);
    const char *path = lua_tostring(lua, -1);

    const int status = campaign->library != NULL ? load_from_library(lua, campaign->library, path)
                                                 : load_path(lua, path);
    if (status == LUA_ERRFILE) {
        return 1;
    }
    if (status != LUA_OK) {
        return lua_error(lua);
    }
    lua_pushstring(lua, path);
    return 2;
}

static int text_loadfile(lua_State *lua)
{
    const int environment = 3;
    const bool has_environment = !lua_isnone(lua, environment);
    if (load_path(lua, nr_lua_check_name(lua, 1, "the path")) != LUA_OK) {
        lua_pushnil(lua);
        lua_insert(lua, -2);
        return 2;
    }
    if (has_environment) {
        lua_pushvalue(lua, environment);
        lua_setupvalue(lua, -2, 1);
    }
    return 1;
}

static int text_dofile(lua_State *lua)
{
    lua_settop(lua, 1);
    if (load_path(lua, nr_lua_check_name(lua, 1, "the path")) != LUA_OK) {
        return lua_error(lua);
    }
    lua_call(lua, 0, LUA_MULTRET);
    return lua_gettop(lua) - 1;
}

/* The upvalue is Lua's own load. */
static int text_load(lua_State *lua)
{
    if (lua_gettop(lua) < LOAD_MODE_ARGUMENT) {
        lua_settop(lua, LOAD_MODE_ARGUMENT);
    }
    lua_pushliteral(lua, "t");
    lua_replace(lua, LOAD_MODE_ARGUMENT);
    lua_pushvalue(lua, lua_upvalueindex(1));
    lua_insert(lua, 1);
    lua_call(lua, lua_gettop(lua) - 1, LUA_MULTRET);
    return lua_gettop(lua);
}

void nr_lua_open_loader(lua_State *lua)
{
    lua_register(lua, "loadfile", text_loadfile);
    lua_register(lua, "dofile", text_dofile);
    lua_getglobal(lua, "load");
    lua_pushcclosure(lua, text_load, 1);
    lua_setglobal(lua, "load");

    /* Only package.preload stays of Lua's searchers: the others depend on the environment. */
    lua_getglobal(lua, "package");
    lua_getfield(lua, -1, "searchers");
    lua_newtable(lua);
    lua_rawgeti(lua, -2, 1);
    lua_rawseti(lua, -2, 1);
    lua_pushcfunction(lua, search_beside_campaign);
    lua_rawseti(lua, -2, 2);
    lua_setfield(lua, -3, "searchers");
    lua_pop(lua, 2);
}
