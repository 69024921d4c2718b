/* The global table `nandrig`. */
#include "input/lookup.h"
#include "lua/arguments.h"
#include "lua/chip.h"

#include <limits.h>
#include <nandrig/internal/inspect.h>
#include <nandrig/internal/mix.h>
#include <nandrig/internal/parameters.h>
#include <string.h>

static void check_lookup(lua_State *lua, nr_status status, const nr_error *error)
{
    if (status != NR_OK) {
        nr_lua_raise(lua, "%s", error->message);
    }
}

static const nr_part *check_part(lua_State *lua)
{
    const nr_part *part = nr_session_of(lua)->campaign->part;
    if (!lua_isnil(lua, 1)) {
        nr_error error;
        check_lookup(lua, nr_lookup_part(nr_lua_check_name(lua, 1, "part"), &part, &error), &error);
    }
    if (part == NULL) {
        nr_lua_raise(lua, "nandrig.open needs a part: name one, or run with --part");
    }
    return part;
}

static uint64_t check_seed(lua_State *lua, int index)
{
    if (lua_isnoneornil(lua, index)) {
        return nr_session_of(lua)->campaign->seed;
    }
    int whole = 0;
    const lua_Integer seed = lua_tointegerx(lua, index, &whole);
    if (!whole || lua_type(lua, index) != LUA_TNUMBER) {
        nr_lua_raise(lua, "seed must be an integer");
    }
    return (uint64_t)seed;
}

static const char *option_or(lua_State *lua, const char *key, const char *fallback)
{
    return lua_getfield(lua, 2, key) == LUA_TNIL ? fallback : nr_lua_check_name(lua, -1, key);
}

static nr_chip_options check_options(lua_State *lua, const nr_part *part)
{
    const nr_campaign *campaign = nr_session_of(lua)->campaign;
    nr_error error;
    nr_chip_options options = {.size = sizeof options};
    lua_getfield(lua, 2, "seed");
    options.seed = check_seed(lua, -1);
    const char *timing = option_or(lua, "timing", nr_timing_name(campaign->timing));
    check_lookup(lua, nr_lookup_timing(timing, &options.timing, &error), &error);
    const char *profile = option_or(lua, "profile", campaign->profile);
    check_lookup(lua, nr_lookup_profile(part, profile, &options.profile, &error), &error);
    return options;
}

/* A case that got another chip than the image's would pass without having tried it. */
static nr_chip_options check_image(lua_State *lua, const nr_part *part, const nr_chip *image)
{
    if (part != nr_chip_part(image)) {
        nr_lua_raise(lua, "--image holds the %s, not the %s",
                     nr_part_describe(nr_chip_part(image))->name, nr_part_describe(part)->name);
    }
    lua_pushnil(lua);
    if (lua_next(lua, 2) != 0) {
        nr_lua_raise(lua, "the option %s does not go with --image, whose chip has its own",
                     lua_tostring(lua, -2));
    }
    return nr_chip_settings(image);
}

static int nandrig_open(lua_State *lua)
{
    static const char *const keys[] = {"seed", "profile", "timing", "off", NULL};
    const nr_campaign *campaign = nr_session_of(lua)->campaign;
    nr_lua_check_at_most(lua, 2);
    lua_settop(lua, 2);
    const nr_part *part = check_part(lua);
    if (lua_isnil(lua, 2)) {
        lua_newtable(lua);
        lua_replace(lua, 2);
    }
    nr_lua_check_keys(lua, 2, keys);

    nr_chip_options options = campaign->image != NULL ? check_image(lua, part, campaign->image)
                                                      : check_options(lua, part);
    nr_result_add_notice(nr_session_of(lua)->record, "profile %s: %s",
                         nr_profile_name(options.profile), nr_profile_source(options.profile));
    nr_profile chosen = *options.profile;
    options.profile = &chosen;
    if (lua_getfield(lua, 2, "off") != LUA_TNIL) {
        nr_lua_turn_off(lua, lua_gettop(lua), &chosen);
    }
    nr_lua_push_chip(lua, part, &options);
    return 1;
}

static int nandrig_parts(lua_State *lua)
{
    nr_lua_check_at_most(lua, 0);
    lua_newtable(lua);
    for (size_t i = 0; nr_part_at(i) != NULL; i++) {
        lua_pushstring(lua, nr_part_describe(nr_part_at(i))->name);
        lua_rawseti(lua, -2, (lua_Integer)i + 1);
    }
    return 1;
}

/* Campaigns depend on these bytes, so they can never change. */
static int nandrig_random(lua_State *lua)
{
    nr_lua_check_at_most(lua, 2);
    const size_t count = (size_t)nr_lua_check_range(lua, 1, "count", 0, NR_LUA_MOST_BYTES);
    const uint64_t seed = check_seed(lua, 2);
    uint8_t *bytes = nr_lua_push_buffer(lua, count);
    uint64_t bits = 0;
    for (size_t i = 0; i < count; i++) {
        bits = i % sizeof bits == 0 ? nr_mix(seed, i / sizeof bits) : bits >> CHAR_BIT;
        bytes[i] = (uint8_t)bits;
    }
    lua_pushlstring(lua, (const char *)bytes, count);
    return 1;
}

static int nandrig_note(lua_State *lua)
{
    nr_lua_check_at_most(lua, 1);
    luaL_checkstring(lua, 1);
    const char *note = nr_lua_check_name(lua, 1, "the note");
    nr_text_add_bytes(&nr_session_of(lua)->notes, note, strlen(note) + 1);
    nr_limits_enforce(lua, false);
    return 0;
}

void nr_lua_open_nandrig(lua_State *lua)
{
    static const luaL_Reg functions[] = {
        {"open", nandrig_open},
        {"parts", nandrig_parts},
        {"random", nandrig_random},
        {"note", nandrig_note},
        {NULL, NULL},
    };
    const nr_campaign *campaign = nr_session_of(lua)->campaign;
    nr_lua_define_chip(lua);
    nr_lua_define_snapshot(lua);
    nr_lua_define_flash(lua);

    lua_newtable(lua);
    luaL_setfuncs(lua, functions, 0);
    if (campaign->part != NULL) {
        nr_lua_set_string(lua, "part", nr_part_describe(campaign->part)->name);
    }
    if (campaign->out != NULL) {
        nr_lua_set_string(lua, "out", campaign->out);
    }
    nr_lua_set_integer(lua, "seed", campaign->seed);
    nr_lua_set_string(lua, "profile",
                      campaign->image != NULL
                          ? nr_profile_name(nr_chip_settings(campaign->image).profile)
                          : campaign->profile);
    nr_lua_set_string(lua, "timing", nr_timing_name(campaign->timing));
    lua_setglobal(lua, "nandrig");
}
