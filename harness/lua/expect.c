/* The global table `expect`: checks whose failures show the expected and the actual value. */
#include "lua/arguments.h"
#include "lua/chip.h"

#include <ctype.h>
#include <string.h>

enum {
    BYTES_SHOWN = 16,
    LONGEST_TEXT_SHOWN = 200
};

static int passed(lua_State *lua, int results)
{
    nr_session_of(lua)->checks_held++;
    return results;
}

static nr_failure *begin_mismatch(lua_State *lua, const char *label)
{
    nr_failure *mismatch = &nr_session_of(lua)->mismatch;
    nr_failure_free(mismatch);
    nr_text_add(&mismatch->message, label);
    return mismatch;
}

static int raise_mismatch(lua_State *lua, const nr_failure *mismatch)
{
    luaL_where(lua, 1);
    nr_lua_push_mismatch(lua, mismatch);
    lua_concat(lua, 2);
    return lua_error(lua);
}

/* The label is the last argument, and optional. */
static const char *check_label(lua_State *lua, int index, const char *fallback)
{
    luaL_checkany(lua, index - 1);
    nr_lua_check_at_most(lua, index);
    const char *label = luaL_optstring(lua, index, "");
    return label[0] != '\0' ? label : fallback;
}

static void add_hex(nr_text *text, const uint8_t *bytes, size_t length, size_t from)
{
    const size_t end = length - from > BYTES_SHOWN ? from + BYTES_SHOWN : length;
    for (size_t i = from; i < end; i++) {
        nr_text_printf(text, "%02X ", bytes[i]);
    }
    nr_text_printf(text, "%s(%zu byte%s)", end < length ? "... " : "", length,
                   length == 1 ? "" : "s");
}

static bool is_text(const uint8_t *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        if (!isprint(bytes[i])) {
            return false;
        }
    }
    return length <= LONGEST_TEXT_SHOWN;
}

static void add_value(lua_State *lua, int index, nr_text *text)
{
    const int type = lua_type(lua, index);
    if (lua_isinteger(lua, index)) {
        const long long value = lua_tointeger(lua, index);
        nr_text_printf(text, "%lld", value);
        if (value >= 0) {
            nr_text_printf(text, " (0x%02llX)", value);
        }
    } else if (type == LUA_TNUMBER) {
        nr_text_printf(text, "%.17g", lua_tonumber(lua, index));
    } else if (type == LUA_TSTRING) {
        size_t length = 0;
        const uint8_t *bytes = nr_lua_check_bytes(lua, index, &length);
        if (is_text(bytes, length)) {
            nr_text_printf(text, "\"%s\"", (const char *)bytes);
        } else {
            add_hex(text, bytes, length, 0);
        }
    } else if (type == LUA_TBOOLEAN) {
        nr_text_add(text, lua_toboolean(lua, index) ? "true" : "false");
    } else {
        /* An address would differ from run to run. */
        nr_text_printf(text, "%s%s", type == LUA_TNIL ? "" : "a ", luaL_typename(lua, index));
    }
}

static void describe_bytes(lua_State *lua, nr_failure *mismatch)
{
    size_t actual_length = 0;
    size_t expected_length = 0;
    const uint8_t *actual = nr_lua_check_bytes(lua, 1, &actual_length);
    const uint8_t *expected = nr_lua_check_bytes(lua, 2, &expected_length);
    const size_t shared = actual_length < expected_length ? actual_length : expected_length;

    size_t first = shared;
    size_t different = 0;
    for (size_t i = shared; i-- > 0;) {
        if (actual[i] != expected[i]) {
            first = i;
            different++;
        }
    }
    if (different > 0) {
        nr_text_printf(&mismatch->message, ": %zu of %zu bytes differ, from byte %zu", different,
                       shared, first);
    } else {
        nr_text_printf(&mismatch->message, ": the lengths differ, from byte %zu", first);
    }
    add_hex(&mismatch->expected, expected, expected_length, first);
    add_hex(&mismatch->actual, actual, actual_length, first);
}

static bool is_data(lua_State *lua, int index)
{
    return lua_type(lua, index) == LUA_TSTRING &&
           !is_text((const uint8_t *)lua_tostring(lua, index), lua_rawlen(lua, index));
}

static int compare(lua_State *lua, const char *name, bool as_bytes)
{
    const char *label = check_label(lua, 3, name);
    if (lua_compare(lua, 1, 2, LUA_OPEQ)) {
        return passed(lua, 0);
    }
    nr_failure *mismatch = begin_mismatch(lua, label);
    if (as_bytes && lua_type(lua, 1) == LUA_TSTRING) {
        describe_bytes(lua, mismatch);
    } else {
        add_value(lua, 1, &mismatch->actual);
        add_value(lua, 2, &mismatch->expected);
    }
    return raise_mismatch(lua, mismatch);
}

static int expect_equal(lua_State *lua)
{
    return compare(lua, "expect.equal", is_data(lua, 2));
}

static int expect_bytes(lua_State *lua)
{
    luaL_checktype(lua, 2, LUA_TSTRING);
    return compare(lua, "expect.bytes", true);
}

static int expect_differs(lua_State *lua)
{
    const char *label = check_label(lua, 3, "expect.differs");
    if (!lua_compare(lua, 1, 2, LUA_OPEQ)) {
        return passed(lua, 0);
    }
    nr_failure *mismatch = begin_mismatch(lua, label);
    add_value(lua, 1, &mismatch->actual);
    nr_text_add(&mismatch->expected, "anything but ");
    add_value(lua, 2, &mismatch->expected);
    return raise_mismatch(lua, mismatch);
}

static int expect_between(lua_State *lua)
{
    const char *label = check_label(lua, 4, "expect.between");
    luaL_checktype(lua, 2, LUA_TNUMBER);
    luaL_checktype(lua, 3, LUA_TNUMBER);
    if (lua_type(lua, 1) == LUA_TNUMBER && lua_compare(lua, 2, 1, LUA_OPLE) &&
        lua_compare(lua, 1, 3, LUA_OPLE)) {
        return passed(lua, 0);
    }
    nr_failure *mismatch = begin_mismatch(lua, label);
    add_value(lua, 1, &mismatch->actual);
    add_value(lua, 2, &mismatch->expected);
    nr_text_add(&mismatch->expected, " to ");
    add_value(lua, 3, &mismatch->expected);
    return raise_mismatch(lua, mismatch);
}

static const nr_held_violation *first_of(const nr_held_chip *chip, const char *id)
{
    const nr_held_violation *held = chip->violations;
    while (held != NULL && strcmp(held->violation.clause->id, id) != 0) {
        held = held->next;
    }
    return held;
}

/* The ids are the arguments from 2 to `last`. */
static const nr_held_violation *first_unexpected(lua_State *lua, const nr_held_chip *chip, int last)
{
    for (const nr_held_violation *held = chip->violations; held != NULL; held = held->next) {
        int index = 2;
        while (index <= last && strcmp(lua_tostring(lua, index), held->violation.clause->id) != 0) {
            index++;
        }
        if (index > last) {
            return held;
        }
    }
    return NULL;
}

static void add_id(nr_text *ids, const char *id)
{
    nr_text_printf(ids, "%s%s", ids->length > 0 ? ", " : "", id);
}

/* A mismatch collects nothing, so the violations still count if the script catches it. */
static void match_violations(lua_State *lua, nr_held_chip *chip, const char *label, int last)
{
    nr_violations_hold(nr_session_of(lua), chip, lua);
    bool missing = false;
    for (int index = 2; index <= last; index++) {
        missing |= first_of(chip, nr_lua_check_name(lua, index, "a rule's id")) == NULL;
    }
    const nr_held_violation *unexpected = first_unexpected(lua, chip, last);
    if (!missing && unexpected == NULL) {
        return;
    }

    nr_failure *mismatch = begin_mismatch(lua, label);
    for (int index = 2; index <= last; index++) {
        add_id(&mismatch->expected, lua_tostring(lua, index));
    }
    for (const nr_held_violation *held = chip->violations; held != NULL; held = held->next) {
        if (first_of(chip, held->violation.clause->id) == held) {
            add_id(&mismatch->actual, held->violation.clause->id);
        }
    }
    nr_text_add(&mismatch->expected, last < 2 ? "no violation" : "");
    nr_text_add(&mismatch->actual, chip->violations == NULL ? "no violation" : "");
    nr_text_add(&mismatch->trace, unexpected != NULL ? nr_text_string(&unexpected->trace) : "");
    raise_mismatch(lua, mismatch);
}

static int expect_violation(lua_State *lua)
{
    nr_held_chip *chip = nr_lua_check_chip(lua, 1);
    nr_lua_check_name(lua, 2, "a rule's id");
    match_violations(lua, chip, "expect.violation", lua_gettop(lua));
    nr_violations_collect(lua, chip);
    return passed(lua, 1);
}

static int expect_clean(lua_State *lua)
{
    nr_held_chip *chip = nr_lua_check_chip(lua, 1);
    match_violations(lua, chip, check_label(lua, 2, "expect.clean"), 1);
    return passed(lua, 0);
}

/* Lua's own, but counted, since a claimed promise needs a check. */
static int counted_assert(lua_State *lua)
{
    luaL_checkany(lua, 1);
    if (lua_toboolean(lua, 1)) {
        return passed(lua, lua_gettop(lua));
    }
    if (lua_isnone(lua, 2)) {
        return luaL_error(lua, "assertion failed!");
    }
    lua_settop(lua, 2);
    return lua_error(lua);
}

void nr_lua_open_expect(lua_State *lua)
{
    static const luaL_Reg functions[] = {
        {"equal", expect_equal},
        {"bytes", expect_bytes},
        {"differs", expect_differs},
        {"between", expect_between},
        {"violation", expect_violation},
        {"clean", expect_clean},
        {NULL, NULL},
    };
    lua_newtable(lua);
    luaL_setfuncs(lua, functions, 0);
    lua_setglobal(lua, "expect");
    lua_register(lua, "assert", counted_assert);
}
