/* One interpreter, and all that is needed to judge the case that runs in it. What decides the
 * verdict is kept here in C, where no script and no collector can lose it. */
#ifndef HARNESS_LUA_SESSION_H
#define HARNESS_LUA_SESSION_H

#include "lua/campaign.h"

#include <lauxlib.h>
#include <lua.h>
#include <nandrig/fault.h>
#include <setjmp.h>

/* A violation that has not been collected. */
typedef struct nr_held_violation {
    struct nr_held_violation *next;
    nr_violation violation; /* without its message and trace, which follow */
    nr_text message;
    nr_text trace; /* a newline after each operation */
    int line;      /* of the campaign, or 0 */
} nr_held_violation;

/* It outlives its Lua object while it holds violations. */
typedef struct nr_held_chip {
    struct nr_held_chip *next;
    struct nr_held_chip **link; /* what points here */
    nr_chip *chip;              /* NULL once closed */
    nr_held_violation *violations;
} nr_held_chip;

typedef struct nr_failure {
    nr_text message;
    nr_text expected;
    nr_text actual;
    nr_text trace;     /* a newline after each operation */
    int line;          /* of the campaign, or 0 */
    const char *cause; /* a static id, or NULL for an error that the script raised */
} nr_failure;

typedef struct nr_limits {
    double deadline_seconds;
    double next_weighing_seconds;
    size_t heap_before; /* the process's, before the interpreter */
    size_t lua_bytes;
    bool refused; /* an allocation */
} nr_limits;

typedef struct nr_session {
    const nr_campaign *campaign;
    const nr_result_check *heading; /* of the case to run; NULL while listing */
    nr_result *record;
    lua_State *lua;
    jmp_buf escape;
    nr_limits limits;

    bool in_case;
    size_t checks_held; /* the expects and asserts that the case has passed */
    nr_text collected;  /* the ids that it has collected, each between newlines */
    nr_text notes;      /* a NUL after each */
    nr_text warning;    /* the pieces so far of one from Lua */
    nr_text scratch;    /* for one call's use; raising an error does not leak it */

    nr_held_chip *chips; /* in the order they were opened */
    nr_held_chip **chips_end;
    nr_held_chip *last_chip; /* the one last used, while it is open */
    nr_text parts;           /* an array of the distinct nr_part pointers that were opened */
    uint64_t requested[NR_FAULT_KINDS];
    uint64_t fired[NR_FAULT_KINDS];
    uint64_t unfired[NR_FAULT_KINDS];

    bool failed;
    nr_failure failure;  /* the first */
    nr_failure mismatch; /* the last that a check raised, which the script may yet catch */
} nr_session;

static inline nr_session *nr_session_of(lua_State *lua)
{
    return *(nr_session **)lua_getextraspace(lua);
}

/* failure.c */

/* The innermost line of the campaign's own file that is running, or 0. */
int nr_lua_line(lua_State *lua);
/* Fails the case for good, unless it has failed already. With `lua`, which may be NULL, the
 * failure has the line, the calls that led there and the last bus operations. */
void nr_session_fail(nr_session *session, lua_State *lua, const char *format, ...) NR_PRINTF(3, 4);
/* Names the cause of the failure that is about to be recorded. */
void nr_session_blame(nr_session *session, const char *cause);
/* Leaves the interpreter at once, past every pcall, after nr_session_fail(). */
_Noreturn void nr_session_abandon(nr_session *session);
/* The message handler for errors that the script did not catch. */
int nr_lua_on_error(lua_State *lua);
/* Pushes and returns a mismatch as the one line that a script would catch. */
const char *nr_lua_push_mismatch(lua_State *lua, const nr_failure *mismatch);
void nr_failure_free(nr_failure *failure);
/* Raises an error that starts with the caller's file and line. */
_Noreturn void nr_lua_raise(lua_State *lua, const char *format, ...) NR_PRINTF(2, 3);

/* limits.c */

/* Sets session->lua to an interpreter that is held to the limits, or to NULL without memory. */
void nr_limits_start(nr_session *session);
/* Abandons the case if it is past a limit. The heap is weighed only every few milliseconds,
 * unless `thorough`. */
void nr_limits_enforce(lua_State *lua, bool thorough);

/* verdict.c */

/* Adds the case's check and fault counts to the record, once its chips are closed. */
void nr_session_judge(nr_session *session);

/* Each of these adds its globals. */
void nr_lua_open_standard(lua_State *lua);
void nr_lua_open_loader(lua_State *lua);
void nr_lua_open_nandrig(lua_State *lua);
void nr_lua_open_expect(lua_State *lua);

/* standard.c: makes `pairs` and `math.random` depend on the seed alone. It needs no session. */
void nr_lua_make_repeatable(lua_State *lua, uint64_t seed);

/* loader.c: pushes the script as a function, or else a message, and returns Lua's status. */
int nr_lua_load(lua_State *lua, const nr_script *script);

#endif
