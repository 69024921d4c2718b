/* Holds a case to its time and memory limits. */
#include "lua/session.h"
#include "pool/meter.h"

#include <math.h>
#include <stdlib.h>

enum {
    INSTRUCTIONS_PER_LOOK = 1000,
    /* Between two looks, garbage may take Lua's own heap to this multiple of the limit. */
    HEADROOM = 2,
    /* Weighing the heap gets at most one part in this many of the time. */
    WEIGHING_SHARE = 20
};

static const double weighing_interval_seconds = 0.002;

static void on_instructions(lua_State *lua, lua_Debug *frame)
{
    (void)frame;
    if (lua_gethookcount(lua) != INSTRUCTIONS_PER_LOOK) {
        lua_sethook(lua, on_instructions, LUA_MASKCOUNT, INSTRUCTIONS_PER_LOOK);
    }
    nr_limits_enforce(lua, false);
}

/* An allocator may not collect garbage or look at the stack, so it leaves both to the hook. */
static void *allocate(void *context, void *block, size_t old_size, size_t size)
{
    nr_session *session = context;
    const uint64_t limit = session->campaign->memory_limit_bytes;
    const size_t others = session->limits.lua_bytes - (block != NULL ? old_size : 0);
    if (size == 0) {
        free(block);
        session->limits.lua_bytes = others;
        return NULL;
    }

    const uint64_t total = (uint64_t)others + size;
    if (total > session->limits.lua_bytes && total > limit && session->lua != NULL) {
        lua_sethook(session->lua, on_instructions, LUA_MASKCOUNT, 1);
        if (total / HEADROOM > limit) {
            session->limits.refused = true;
            return NULL;
        }
    }
    void *moved = realloc(block, size);
    if (moved != NULL) {
        session->limits.lua_bytes = others + size;
    }
    return moved;
}

void nr_limits_start(nr_session *session)
{
    const double now = nr_meter_seconds();
    session->limits = (nr_limits){
        .deadline_seconds = now + session->campaign->time_limit_seconds,
        .next_weighing_seconds = now + weighing_interval_seconds,
        .heap_before = nr_meter_heap_bytes(),
    };
    session->lua = lua_newstate(allocate, session);
    if (session->lua != NULL) {
        *(nr_session **)lua_getextraspace(session->lua) = session;
        /* Coroutines inherit the hook. */
        lua_sethook(session->lua, on_instructions, LUA_MASKCOUNT, INSTRUCTIONS_PER_LOOK);
    }
}

/* The whole heap, since chips, snapshots and drivers do not allocate through Lua. */
static bool is_overweight(nr_session *session)
{
    nr_limits *limits = &session->limits;
    const double start = nr_meter_seconds();
    const size_t heap = nr_meter_heap_bytes();
    const double cost = nr_meter_seconds() - start;
    limits->next_weighing_seconds = start + fmax(weighing_interval_seconds, WEIGHING_SHARE * cost);

    const uint64_t limit = session->campaign->memory_limit_bytes;
    return limits->lua_bytes > limit || heap > limits->heap_before + limit;
}

static bool stays_overweight(lua_State *lua)
{
    /* An object with a finalizer is freed by the second collection. */
    lua_gc(lua, LUA_GCCOLLECT);
    lua_gc(lua, LUA_GCCOLLECT);
    return is_overweight(nr_session_of(lua));
}

void nr_limits_enforce(lua_State *lua, bool thorough)
{
    nr_session *session = nr_session_of(lua);
    const nr_campaign *campaign = session->campaign;
    const nr_limits *limits = &session->limits;
    const double now = nr_meter_seconds();
    if (now > limits->deadline_seconds) {
        nr_session_blame(session, NR_TIME_LIMIT_CAUSE);
        nr_session_fail(session, lua, NR_TIME_LIMIT_MESSAGE, campaign->time_limit_seconds);
        nr_session_abandon(session);
    }

    const bool due = thorough || now >= limits->next_weighing_seconds ||
                     limits->lua_bytes > campaign->memory_limit_bytes;
    if (limits->refused || (due && is_overweight(session) && stays_overweight(lua))) {
        nr_session_blame(session, "campaign.memory-limit");
        nr_session_fail(session, lua,
                        "stopped at the memory limit of %g MiB; --memory-limit raises it",
                        (double)campaign->memory_limit_bytes / (1 << 20));
        nr_session_abandon(session);
    }
}
