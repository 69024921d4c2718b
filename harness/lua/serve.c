/* chip:serve: lends the bus to another program. */
#include "lua/arguments.h"
#include "lua/chip.h"
#include "serve/server.h"

static int chip_serve(lua_State *lua, nr_chip *chip)
{
    const size_t count = (size_t)nr_lua_check_strings(lua, 2);
    luaL_argcheck(lua, count > 0, 2, "the list names no program");
    const char **words = (const char **)nr_lua_push_buffer(lua, (count + 1) * sizeof *words);
    for (size_t i = 0; i < count; i++) {
        /* The list keeps the string alive. */
        lua_rawgeti(lua, 2, (lua_Integer)i + 1);
        words[i] = nr_lua_check_name(lua, -1, "a word");
        lua_pop(lua, 1);
    }
    words[count] = NULL;

    nr_server server = {.chip = chip, .patience_ms = NR_SERVE_PATIENCE_MS};
    nr_error error;
    int exit_status = 0;
    if (nr_serve_program(&server, (char *const *)words, &exit_status, &error) != NR_OK) {
        nr_lua_raise(lua, "%s", error.message);
    }
    if (server.refusals > 0) {
        nr_lua_raise(lua, "%s broke the protocol: %s", words[0], server.first_refusal.message);
    }
    const nr_status model = nr_bus_delay(nr_chip_bus(chip), 0);
    nr_lua_check_status(lua, chip, model);
    lua_pushinteger(lua, exit_status);
    return 1;
}

const nr_lua_method nr_lua_serve_methods[] = {{"serve", chip_serve, 1}, {0}};
