/* Holds a chip's violations, each with the line that caused it, until the script collects them. */
#include "lua/arguments.h"
#include "lua/chip.h"

#include <stdlib.h>
#include <string.h>

enum {
    /* As in the library: the last of this many of one rule counts the rest. */
    MOST_OF_A_RULE = 16
};

const char *nr_rule_severity(const nr_clause *rule)
{
    return rule->kind == NR_RULE_ERROR ? "error" : "warning";
}

static void hold(nr_session *session, nr_held_chip *chip, const nr_violation *violation,
                 lua_State *lua)
{
    size_t alike = 0;
    nr_held_violation **end = &chip->violations;
    for (; *end != NULL; end = &(*end)->next) {
        if ((*end)->violation.clause == violation->clause && ++alike == MOST_OF_A_RULE) {
            (*end)->violation.count += violation->count;
            return;
        }
    }

    nr_held_violation *held = calloc(1, sizeof *held);
    if (held == NULL) {
        nr_session_fail(session, lua, "out of memory");
        return;
    }
    held->violation = *violation;
    held->violation.message = NULL;
    held->violation.trace = NULL;
    held->line = lua != NULL ? nr_lua_line(lua) : 0;
    nr_text_add(&held->message, violation->message);
    for (size_t i = 0; i < violation->trace_lines; i++) {
        nr_text_printf(&held->trace, "%s\n", violation->trace[i]);
    }
    *end = held;
}

void nr_violations_hold(nr_session *session, nr_held_chip *held, lua_State *lua)
{
    const nr_violation *violation = NULL;
    while ((violation = nr_chip_next_violation(held->chip)) != NULL) {
        hold(session, held, violation, lua);
    }
}

static void push_violation(lua_State *lua, const nr_held_violation *held)
{
    const nr_violation *violation = &held->violation;
    lua_newtable(lua);
    nr_lua_set_string(lua, "id", violation->clause->id);
    nr_lua_set_string(lua, "severity", nr_rule_severity(violation->clause));
    nr_lua_set_string(lua, "message", nr_text_string(&held->message));
    nr_lua_set_integer(lua, "time", violation->time_ns);
    nr_lua_set_integer(lua, "count", violation->count);
    if (violation->block != NR_NO_ADDRESS) {
        nr_lua_set_integer(lua, "block", violation->block);
    }
    if (violation->page != NR_NO_ADDRESS) {
        nr_lua_set_integer(lua, "page", violation->page);
    }
    nr_lua_push_lines(lua, &held->trace);
    lua_setfield(lua, -2, "trace");
}

bool nr_session_has_collected(const nr_session *session, const char *id)
{
    const size_t length = strlen(id);
    const char *ids = nr_text_string(&session->collected);
    for (const char *at = strstr(ids, id); at != NULL; at = strstr(at + 1, id)) {
        if (at[-1] == '\n' && at[length] == '\n') {
            return true;
        }
    }
    return false;
}

void nr_violations_collect(lua_State *lua, nr_held_chip *held)
{
    nr_session *session = nr_session_of(lua);
    nr_violations_hold(session, held, lua);
    lua_newtable(lua);
    lua_Integer count = 0;
    for (const nr_held_violation *next = held->violations; next != NULL; next = next->next) {
        push_violation(lua, next);
        lua_rawseti(lua, -2, ++count);
        const char *id = next->violation.clause->id;
        if (!nr_session_has_collected(session, id)) {
            nr_text_printf(&session->collected, "\n%s\n", id);
        }
    }
    nr_violations_free(held);
}

void nr_violations_free(nr_held_chip *held)
{
    while (held->violations != NULL) {
        nr_held_violation *first = held->violations;
        held->violations = first->next;
        nr_text_free(&first->message);
        nr_text_free(&first->trace);
        free(first);
    }
}
