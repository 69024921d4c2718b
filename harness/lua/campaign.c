/* Runs a campaign's file in a new interpreter, and then one of the cases that it declares. */
#include "lua/arguments.h"
#include "lua/chip.h"

#include <ctype.h>
#include <string.h>

/* The registry's table from each case's name to its body. */
#define CASES "nandrig.cases"

static bool is_utf8(const char *string)
{
    nr_text spelled = {0};
    nr_text_add_utf8(&spelled, string);
    const bool same = spelled.failed || spelled.length == strlen(string);
    nr_text_free(&spelled);
    return same;
}

static const char *check_name(lua_State *lua)
{
    size_t length = 0;
    const char *name = (const char *)nr_lua_check_bytes(lua, 1, &length);
    luaL_argcheck(lua, length > 0, 1, "a case needs a name");
    for (size_t i = 0; i < length; i++) {
        luaL_argcheck(lua, !iscntrl((unsigned char)name[i]), 1, "a control character in the name");
    }
    luaL_argcheck(lua, is_utf8(name), 1, "the name is not UTF-8; save the file as UTF-8");
    return name;
}

static void list_case(lua_State *lua, const char *name, lua_Integer claims)
{
    nr_result *record = nr_session_of(lua)->record;
    const nr_result_check check = {
        .name = name, .line = nr_lua_line(lua), .outcome = NR_OUTCOME_SKIPPED};
    nr_result_add_check(record, &check);
    for (lua_Integer i = 1; i <= claims; i++) {
        lua_rawgeti(lua, 2, i);
        nr_result_add_claim(record, lua_tostring(lua, -1));
        lua_pop(lua, 1);
    }
}

static int declare_case(lua_State *lua)
{
    nr_session *session = nr_session_of(lua);
    if (session->in_case) {
        nr_session_fail(session, lua, "a case declared inside another would never run");
        nr_session_abandon(session);
    }
    const char *name = check_name(lua);
    const int body = lua_istable(lua, 2) ? 3 : 2;
    const lua_Integer claims = body == 3 ? nr_lua_check_strings(lua, 2) : 0;
    luaL_checktype(lua, body, LUA_TFUNCTION);
    nr_lua_check_at_most(lua, body);

    lua_getfield(lua, LUA_REGISTRYINDEX, CASES);
    if (lua_getfield(lua, -1, name) != LUA_TNIL) {
        nr_lua_raise(lua, "there is already a case called '%s'", name);
    }
    lua_pushvalue(lua, body);
    lua_setfield(lua, -3, name);

    if (session->heading == NULL) {
        list_case(lua, name, claims);
    }
    return 0;
}

/* Lua turns an error in a finalizer into a warning, which would otherwise go unseen. */
static void on_warning(void *context, const char *piece, int unfinished)
{
    static const char finalizer_error[] = "error in __gc";
    nr_session *session = context;
    nr_text_add(&session->warning, piece);
    if (unfinished) {
        return;
    }
    const char *warning = nr_text_string(&session->warning);
    if (strncmp(warning, finalizer_error, strlen(finalizer_error)) == 0) {
        nr_session_fail(session, NULL, "%s", warning);
    } else if (warning[0] != '@') {
        nr_text_add_bytes(&session->notes, warning, strlen(warning) + 1);
    }
    nr_text_free(&session->warning);
}

static void run_body(lua_State *lua)
{
    nr_session *session = nr_session_of(lua);
    lua_getfield(lua, LUA_REGISTRYINDEX, CASES);
    if (lua_getfield(lua, -1, session->heading->name) != LUA_TFUNCTION) {
        nr_lua_raise(lua, "the file must declare the same cases each time that it runs");
    }
    /* What the file did while it loaded proves nothing about this case's claims. */
    session->checks_held = 0;
    nr_text_free(&session->collected);
    session->in_case = true;
    lua_call(lua, 0, 0);
}

static int run_protected(lua_State *lua)
{
    nr_session *session = nr_session_of(lua);
    nr_lua_open_standard(lua);
    nr_lua_open_loader(lua);
    nr_lua_open_nandrig(lua);
    nr_lua_open_expect(lua);
    lua_register(lua, "case", declare_case);
    lua_newtable(lua);
    lua_setfield(lua, LUA_REGISTRYINDEX, CASES);

    if (nr_lua_load(lua, &session->campaign->script) != LUA_OK) {
        return lua_error(lua);
    }
    lua_call(lua, 0, 0);
    if (session->heading != NULL) {
        run_body(lua);
    }
    nr_limits_enforce(lua, true);
    return 0;
}

/* Returns false if the interpreter was abandoned. */
static bool interpret(nr_session *session)
{
    session->chips_end = &session->chips;
    nr_limits_start(session);
    lua_State *lua = session->lua;
    if (lua == NULL) {
        nr_session_fail(session, NULL, "out of memory");
        return true;
    }
    if (setjmp(session->escape) != 0) {
        return false;
    }

    lua_setwarnf(lua, on_warning, session);
    lua_pushcfunction(lua, nr_lua_on_error);
    lua_pushcfunction(lua, run_protected);
    if (lua_pcall(lua, 0, 0, 1) != LUA_OK && !session->failed) {
        /* Lua calls no handler when memory has run out. */
        nr_limits_enforce(lua, false);
        const bool worded = lua_type(lua, -1) == LUA_TSTRING;
        nr_session_fail(session, NULL, "%s", worded ? lua_tostring(lua, -1) : "an error");
    }
    session->in_case = true;
    lua_close(lua);
    return true;
}

static void free_session(nr_session *session)
{
    nr_session_free_chips(session);
    nr_text_free(&session->collected);
    nr_text_free(&session->notes);
    nr_text_free(&session->warning);
    nr_text_free(&session->scratch);
    nr_text_free(&session->parts);
    nr_failure_free(&session->failure);
    nr_failure_free(&session->mismatch);
}

bool nr_campaign_list(const nr_campaign *campaign, nr_result *record)
{
    nr_session session = {.campaign = campaign, .record = record};
    const bool closed = interpret(&session);
    if (session.failed) {
        const nr_failure *failure = &session.failure;
        const nr_result_check check = {
            .message = nr_text_string(&failure->message),
            .expected = nr_text_string(&failure->expected),
            .actual = nr_text_string(&failure->actual),
            .line = failure->line,
        };
        nr_result_add_check(record, &check);
    }
    nr_session_close_chips(&session);
    free_session(&session);
    return closed;
}

bool nr_campaign_run(const nr_campaign *campaign, const nr_result_check *heading, nr_result *record)
{
    nr_session session = {.campaign = campaign, .heading = heading, .record = record};
    const bool closed = interpret(&session);
    nr_session_close_chips(&session);
    nr_session_judge(&session);
    free_session(&session);
    return closed;
}
