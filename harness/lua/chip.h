/* The chip object of a campaign, and what its groups of methods share. */
#ifndef HARNESS_LUA_CHIP_H
#define HARNESS_LUA_CHIP_H

#include "lua/session.h"

/* A method of a chip, or of its driver. Its object is argument 1. */
typedef struct nr_lua_method {
    const char *name; /* NULL ends a table */
    int (*call)(lua_State *lua, nr_chip *chip);
    int most_arguments; /* after the object */
} nr_lua_method;

extern const nr_lua_method nr_lua_bus_methods[];
extern const nr_lua_method nr_lua_fault_methods[];
extern const nr_lua_method nr_lua_truth_methods[];
extern const nr_lua_method nr_lua_serve_methods[];

/* chip.c */

/* Registers a class. `groups` ends with NULL. An object that is not itself a chip has one as its
 * first user value. */
void nr_lua_define_class(lua_State *lua, const char *name, const nr_lua_method *const *groups,
                         lua_CFunction finalize);
/* Pushes an object that holds one pointer, as yet NULL, and returns where that is. */
void **nr_lua_push_object(lua_State *lua, const char *class_name);
/* The pointer in such an object; never NULL. */
void *nr_lua_check_object(lua_State *lua, int index, const char *class_name);

void nr_lua_define_chip(lua_State *lua);
void nr_lua_push_chip(lua_State *lua, const nr_part *part, const nr_chip_options *options);
nr_held_chip *nr_lua_check_chip(lua_State *lua, int index);

/* Raises unless `status` is NR_OK or NR_ERR_POWER. A failure of the model itself cannot be caught.
 */
void nr_lua_check_status(lua_State *lua, const nr_chip *chip, nr_status status);
/* The same, as the end of a method that returns nothing. */
int nr_lua_done(lua_State *lua, const nr_chip *chip, nr_status status);
uint32_t nr_lua_check_block(lua_State *lua, int index, const nr_chip *chip);
uint32_t nr_lua_check_page(lua_State *lua, int index, const nr_chip *chip);
/* Main and spare together. */
uint32_t nr_lua_cell_bytes(const nr_chip *chip);

/* Adds the last bus operations, oldest first, with a newline after each. */
void nr_held_chip_trace(const nr_held_chip *held, nr_text *trace);
const nr_part *const *nr_session_parts(const nr_session *session, size_t *count);
/* Closing keeps their violations and fault counts. Free them after it. */
void nr_session_close_chips(nr_session *session);
void nr_session_free_chips(nr_session *session);

/* violations.c */

/* Takes over the chip's new violations, as caused by the line that `lua` is at, if not NULL. */
void nr_violations_hold(nr_session *session, nr_held_chip *held, lua_State *lua);
/* Pushes them as a list, and counts them as collected. */
void nr_violations_collect(lua_State *lua, nr_held_chip *held);
void nr_violations_free(nr_held_chip *held);
bool nr_session_has_collected(const nr_session *session, const char *id);
const char *nr_rule_severity(const nr_clause *rule);

/* faults.c */

/* Turns off the mechanisms that the list at `index` names, and says so in the result. */
void nr_lua_turn_off(lua_State *lua, int index, nr_profile *profile);

/* truth.c, flash.c */

void nr_lua_define_snapshot(lua_State *lua);
void nr_lua_define_flash(lua_State *lua);
int nr_lua_start_flash(lua_State *lua, nr_chip *chip);

#endif
