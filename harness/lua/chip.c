/* Opens and closes a campaign's chips, and dispatches their methods. */
#include "lua/chip.h"

#include "input/image_file.h"
#include "lua/arguments.h"

#include <nandrig/inject.h>
#include <stdlib.h>

#define CHIP      "chip"
#define LAST_CHIP "nandrig.last_chip"

enum {
    /* What the collector is told that an object weighs, since it sees only a pointer. */
    OBJECT_KIB = 256
};

void **nr_lua_push_object(lua_State *lua, const char *class_name)
{
    lua_gc(lua, LUA_GCSTEP, OBJECT_KIB);
    void **pointer = lua_newuserdatauv(lua, sizeof *pointer, 1);
    *pointer = NULL;
    luaL_setmetatable(lua, class_name);
    return pointer;
}

void *nr_lua_check_object(lua_State *lua, int index, const char *class_name)
{
    void **pointer = luaL_checkudata(lua, index, class_name);
    if (*pointer == NULL) {
        nr_lua_raise(lua, "the %s has been collected", class_name);
    }
    return *pointer;
}

/* The chip last used is kept alive, so that a failure can show its bus operations. */
nr_held_chip *nr_lua_check_chip(lua_State *lua, int index)
{
    nr_session *session = nr_session_of(lua);
    nr_held_chip *held = nr_lua_check_object(lua, index, CHIP);
    if (session->last_chip != held) {
        lua_pushvalue(lua, index);
        lua_setfield(lua, LUA_REGISTRYINDEX, LAST_CHIP);
        session->last_chip = held;
    }
    return held;
}

static nr_held_chip *chip_of_self(lua_State *lua, const char *class_name, const char *method)
{
    if (luaL_testudata(lua, 1, class_name) == NULL) {
        nr_lua_raise(lua, "call it as %s:%s(...), with a colon", class_name, method);
    }
    if (lua_getiuservalue(lua, 1, 1) == LUA_TNIL) {
        lua_copy(lua, 1, -1);
    }
    nr_held_chip *held = nr_lua_check_chip(lua, -1);
    lua_pop(lua, 1);
    return held;
}

static int dispatch(lua_State *lua)
{
    const nr_lua_method *method = lua_touserdata(lua, lua_upvalueindex(1));
    nr_held_chip *held = chip_of_self(lua, lua_tostring(lua, lua_upvalueindex(2)), method->name);
    nr_lua_check_at_most(lua, method->most_arguments + 1);
    nr_limits_enforce(lua, false);

    const int results = method->call(lua, held->chip);
    nr_violations_hold(nr_session_of(lua), held, lua);
    return results;
}

void nr_lua_define_class(lua_State *lua, const char *name, const nr_lua_method *const *groups,
                         lua_CFunction finalize)
{
    luaL_newmetatable(lua, name);
    nr_lua_set_string(lua, "__metatable", name);
    lua_pushcfunction(lua, finalize);
    lua_setfield(lua, -2, "__gc");

    lua_newtable(lua);
    for (; *groups != NULL; groups++) {
        for (const nr_lua_method *method = *groups; method->name != NULL; method++) {
            lua_pushlightuserdata(lua, (void *)method);
            lua_pushstring(lua, name);
            lua_pushcclosure(lua, dispatch, 2);
            lua_setfield(lua, -2, method->name);
        }
    }
    lua_setfield(lua, -2, "__index");
    lua_pop(lua, 1);
}

static void close_chip(nr_session *session, nr_held_chip *held)
{
    if (held->chip == NULL) {
        return;
    }
    nr_violations_hold(session, held, NULL);
    for (int fault = 0; fault < NR_FAULT_KINDS; fault++) {
        session->requested[fault] += nr_truth_requested(held->chip, (nr_fault)fault);
        session->fired[fault] += nr_truth_fired(held->chip, (nr_fault)fault);
        session->unfired[fault] += nr_truth_unfired(held->chip, (nr_fault)fault);
    }
    if (nr_truth_extrapolated(held->chip)) {
        nr_result_add_notice(session->record,
                             "some data was read beyond the range in which its profile holds, so "
                             "its errors are extrapolated");
    }
    nr_chip_close(held->chip);
    held->chip = NULL;
    if (session->last_chip == held) {
        session->last_chip = NULL;
    }
}

static int finalize_chip(lua_State *lua)
{
    nr_session *session = nr_session_of(lua);
    void **pointer = luaL_checkudata(lua, 1, CHIP);
    nr_held_chip *held = *pointer;
    *pointer = NULL;
    if (held == NULL) {
        return 0;
    }
    close_chip(session, held);
    if (held->violations != NULL) {
        return 0;
    }

    *held->link = held->next;
    if (held->next != NULL) {
        held->next->link = held->link;
    } else {
        session->chips_end = held->link;
    }
    free(held);
    return 0;
}

void nr_lua_define_chip(lua_State *lua)
{
    static const nr_lua_method driver_methods[] = {{"flash", nr_lua_start_flash, 0}, {0}};
    static const nr_lua_method *const groups[] = {nr_lua_bus_methods,   nr_lua_fault_methods,
                                                  nr_lua_truth_methods, nr_lua_serve_methods,
                                                  driver_methods,       NULL};
    nr_lua_define_class(lua, CHIP, groups, finalize_chip);
}

const nr_part *const *nr_session_parts(const nr_session *session, size_t *count)
{
    *count = session->parts.length / sizeof(const nr_part *);
    return (const void *)session->parts.bytes;
}

static void remember_part(nr_session *session, const nr_part *part)
{
    size_t count = 0;
    const nr_part *const *parts = nr_session_parts(session, &count);
    for (size_t i = 0; i < count; i++) {
        if (parts[i] == part) {
            return;
        }
    }
    nr_text_add_bytes(&session->parts, &part, sizeof(const nr_part *));
}

void nr_lua_push_chip(lua_State *lua, const nr_part *part, const nr_chip_options *options)
{
    nr_session *session = nr_session_of(lua);
    nr_limits_enforce(lua, false);
    void **pointer = nr_lua_push_object(lua, CHIP);
    nr_held_chip *held = calloc(1, sizeof *held);
    const nr_chip *image = session->campaign->image;
    nr_status status = NR_ERR_MEMORY;
    if (held != NULL) {
        status = image != NULL ? nr_chip_duplicate(image, &held->chip)
                               : nr_chip_open(part, options, &held->chip);
    }
    if (status != NR_OK) {
        free(held);
        nr_session_fail(session, lua, "cannot open the chip: %s", nr_status_text(status));
        nr_session_abandon(session);
    }

    held->link = session->chips_end;
    *held->link = held;
    session->chips_end = &held->next;
    *pointer = held;
    remember_part(session, part);
}

void nr_session_close_chips(nr_session *session)
{
    for (nr_held_chip *held = session->chips; held != NULL; held = held->next) {
        close_chip(session, held);
    }
}

void nr_session_free_chips(nr_session *session)
{
    while (session->chips != NULL) {
        nr_held_chip *held = session->chips;
        session->chips = held->next;
        nr_violations_free(held);
        free(held);
    }
}

void nr_held_chip_trace(const nr_held_chip *held, nr_text *trace)
{
    char line[NR_TRACE_LINE_BYTES];
    for (size_t back = NR_TRACE_DEPTH; back-- > 0;) {
        if (nr_chip_trace(held->chip, back, line, sizeof line)) {
            nr_text_printf(trace, "%s\n", line);
        }
    }
}

void nr_lua_check_status(lua_State *lua, const nr_chip *chip, nr_status status)
{
    if (status == NR_OK || status == NR_ERR_POWER) {
        return;
    }
    if (status == NR_ERR_MEMORY || status == NR_ERR_INTERNAL) {
        nr_session_fail(nr_session_of(lua), lua, "the model failed: %s", nr_status_text(status));
        nr_session_abandon(nr_session_of(lua));
    }
    const nr_lua_method *method = lua_touserdata(lua, lua_upvalueindex(1));
    nr_lua_raise(lua, "%s:%s on the %s: %s", lua_tostring(lua, lua_upvalueindex(2)), method->name,
                 nr_part_describe(nr_chip_part(chip))->name, nr_status_text(status));
}

int nr_lua_done(lua_State *lua, const nr_chip *chip, nr_status status)
{
    nr_lua_check_status(lua, chip, status);
    return 0;
}

uint32_t nr_lua_check_block(lua_State *lua, int index, const nr_chip *chip)
{
    return nr_lua_check_index(lua, index, "block", nr_part_describe(nr_chip_part(chip))->blocks);
}

uint32_t nr_lua_check_page(lua_State *lua, int index, const nr_chip *chip)
{
    const nr_part_info *info = nr_part_describe(nr_chip_part(chip));
    return nr_lua_check_index(lua, index, "page", info->pages_per_block);
}

uint32_t nr_lua_cell_bytes(const nr_chip *chip)
{
    const nr_part_info *info = nr_part_describe(nr_chip_part(chip));
    return info->page_bytes + info->spare_bytes;
}
