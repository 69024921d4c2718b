/* Records why and where a case failed. */
#include "lua/chip.h"

#include <stdlib.h>
#include <string.h>

enum {
    DEEPEST_LEVEL = 200,
    MOST_CALLS_SHOWN = 8
};

/* Finds the next frame from `*level` outwards that runs a line of a file. */
static bool next_frame(lua_State *lua, int *level, lua_Debug *frame)
{
    while (*level < DEEPEST_LEVEL && lua_getstack(lua, (*level)++, frame)) {
        lua_getinfo(lua, "Sl", frame);
        if (frame->currentline > 0 && frame->source[0] == '@') {
            return true;
        }
    }
    return false;
}

static bool find_campaign_frame(lua_State *lua, lua_Debug *frame)
{
    const char *path = nr_session_of(lua)->campaign->script.path;
    int level = 0;
    while (next_frame(lua, &level, frame)) {
        if (strcmp(frame->source + 1, path) == 0) {
            return true;
        }
    }
    return false;
}

int nr_lua_line(lua_State *lua)
{
    lua_Debug frame;
    return find_campaign_frame(lua, &frame) ? frame.currentline : 0;
}

/* A helper's line alone would not say which of its uses failed. */
static void add_calls(lua_State *lua, nr_text *message)
{
    nr_text calls = {0};
    lua_Debug frame;
    int level = 0;
    int count = 0;
    while (count < MOST_CALLS_SHOWN && next_frame(lua, &level, &frame)) {
        nr_text_printf(&calls, "\n%s %s:%d", count == 0 ? "at" : "called from", frame.source + 1,
                       frame.currentline);
        count++;
    }
    if (count > 1 || (count == 1 && nr_lua_line(lua) == 0)) {
        nr_text_add(message, nr_text_string(&calls));
    }
    nr_text_free(&calls);
}

void nr_session_fail(nr_session *session, lua_State *lua, const char *format, ...)
{
    if (session->failed) {
        return;
    }
    session->failed = true;
    nr_failure *failure = &session->failure;

    va_list arguments;
    va_start(arguments, format);
    nr_text_vprintf(&failure->message, format, arguments);
    va_end(arguments);

    if (lua != NULL) {
        failure->line = nr_lua_line(lua);
        add_calls(lua, &failure->message);
    }
    if (session->last_chip != NULL) {
        nr_held_chip_trace(session->last_chip, &failure->trace);
    }
}

void nr_session_blame(nr_session *session, const char *cause)
{
    if (!session->failed) {
        session->failure.cause = cause;
    }
}

void nr_session_abandon(nr_session *session)
{
    longjmp(session->escape, 1);
}

void nr_lua_raise(lua_State *lua, const char *format, ...)
{
    char message[NR_ERROR_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    luaL_error(lua, "%s", message);
    abort();
}

/* The failure has fields for file and line, so the message need not repeat them. */
static const char *without_position(lua_State *lua, const char *message)
{
    lua_Debug frame;
    int level = 0;
    while (next_frame(lua, &level, &frame)) {
        char position[sizeof frame.short_src + sizeof ":2147483647: "];
        snprintf(position, sizeof position, "%s:%d: ", frame.short_src, frame.currentline);
        if (strncmp(message, position, strlen(position)) == 0) {
            return message + strlen(position);
        }
    }
    return message;
}

/* Whether `message` is what the last failed check raised, perhaps caught and raised again. */
static bool is_mismatch(lua_State *lua, const char *message)
{
    const nr_failure *mismatch = &nr_session_of(lua)->mismatch;
    const char *raised = nr_lua_push_mismatch(lua, mismatch);
    return mismatch->message.length > 0 && strcmp(message, raised) == 0;
}

const char *nr_lua_push_mismatch(lua_State *lua, const nr_failure *mismatch)
{
    return lua_pushfstring(lua, "%s: expected %s, got %s", nr_text_string(&mismatch->message),
                           nr_text_string(&mismatch->expected), nr_text_string(&mismatch->actual));
}

int nr_lua_on_error(lua_State *lua)
{
    nr_session *session = nr_session_of(lua);
    if (session->failed) {
        return 1;
    }
    if (!lua_isstring(lua, 1) && luaL_getmetafield(lua, 1, "__tostring") == LUA_TNIL) {
        nr_session_fail(session, lua, "an error was raised with a %s value", luaL_typename(lua, 1));
        return 1;
    }

    const char *message = without_position(lua, luaL_tolstring(lua, 1, NULL));
    if (!is_mismatch(lua, message)) {
        nr_session_fail(session, lua, "%s", message);
        return 1;
    }
    const nr_failure *mismatch = &session->mismatch;
    nr_session_blame(session, "campaign.expect");
    nr_session_fail(session, lua, "%s", nr_text_string(&mismatch->message));
    nr_text_add(&session->failure.expected, nr_text_string(&mismatch->expected));
    nr_text_add(&session->failure.actual, nr_text_string(&mismatch->actual));
    if (mismatch->trace.length > 0) {
        nr_text_free(&session->failure.trace);
        nr_text_add(&session->failure.trace, nr_text_string(&mismatch->trace));
    }
    return 1;
}

void nr_failure_free(nr_failure *failure)
{
    nr_text_free(&failure->message);
    nr_text_free(&failure->expected);
    nr_text_free(&failure->actual);
    nr_text_free(&failure->trace);
}
