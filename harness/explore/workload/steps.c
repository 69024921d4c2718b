#include "explore/workload/steps.h"

#include "explore/workload/oracle.h"

#include <inttypes.h>
#include <stdio.h>

#define FIELD(name)                                                                                \
    {                                                                                              \
#name, offsetof(nr_step, name), false                                                      \
    }
#define OPTIONAL(name)                                                                             \
    {                                                                                              \
#name, offsetof(nr_step, name), true                                                       \
    }

static const nr_step_form forms[NR_STEP_KINDS] = {
    [NR_STEP_FORMAT] = {.name = "format"},
    [NR_STEP_MOUNT] = {.name = "mount"},
    [NR_STEP_PUT] = {"put", {FIELD(key), FIELD(bytes), FIELD(value)}},
    [NR_STEP_GET] = {"get", {FIELD(key)}},
    [NR_STEP_REMOVE] = {"remove", {FIELD(key)}},
    [NR_STEP_SYNC] = {.name = "sync"},
    [NR_STEP_CHECK] = {.name = "check"},
    [NR_STEP_FADE] = {"fade", {FIELD(key)}},
    [NR_STEP_CUT] = {.name = "cut"},
    [NR_STEP_AGE] = {"age", {FIELD(hours)}},
    [NR_STEP_DISTURB] = {"disturb", {FIELD(block), FIELD(reads)}},
    [NR_STEP_WEAKEN] = {"weaken", {FIELD(skip), FIELD(cells)}},
    [NR_STEP_FAIL_PROGRAM] = {"fail_program", {FIELD(page), OPTIONAL(skip), OPTIONAL(again)}},
    [NR_STEP_FAIL_ERASE] = {.name = "fail_erase"},
    [NR_STEP_SPOIL] = {"spoil", {FIELD(key)}},
    [NR_STEP_FACTORY_BAD] = {"factory_bad", {FIELD(block)}},
    [NR_STEP_HIDE] = {.name = "hide_torn"},
    [NR_STEP_REVEAL] = {.name = "reveal_torn"},
};

const nr_step_form *nr_step_form_of(nr_step_kind kind)
{
    return &forms[kind];
}

static void describe_put(const nr_step *step, char *text, size_t room)
{
    if (step->value >= NR_VALUE_ZEROS) {
        snprintf(text, room, "put key %" PRIu32 " (%" PRIu32 " bytes of %s)", step->key,
                 step->bytes, step->value == NR_VALUE_ONES ? "FFh" : "00h");
    } else {
        snprintf(text, room, "put key %" PRIu32 " (value #%" PRIu32 ", %" PRIu32 " bytes)",
                 step->key, step->value, step->bytes);
    }
}

static void describe_failure(const nr_step *step, char *text, size_t room)
{
    const char *more = step->again > 0 ? ", and another soon after" : "";
    if (step->skip == 0) {
        snprintf(text, room, "the next program of page %" PRIu32 " or above is to fail%s",
                 step->page, more);
    } else {
        snprintf(text, room, "a program is to fail once %" PRIu32 " have passed%s", step->skip,
                 more);
    }
}

void nr_step_describe(const nr_step *step, char *text)
{
    const size_t room = NR_STEP_TEXT_BYTES;
    switch (step->kind) {
    case NR_STEP_PUT:
        describe_put(step, text, room);
        break;
    case NR_STEP_GET:
    case NR_STEP_REMOVE:
        snprintf(text, room, "%s key %" PRIu32, forms[step->kind].name, step->key);
        break;
    case NR_STEP_CHECK:
        snprintf(text, room, "get every key");
        break;
    case NR_STEP_FADE:
        snprintf(text, room, "get key %" PRIu32 " and sync, as its pages gain bit errors",
                 step->key);
        break;
    case NR_STEP_CUT:
        snprintf(text, room, "power fails between two calls");
        break;
    case NR_STEP_AGE:
        snprintf(text, room, "%" PRIu32 " hours pass at 25 C", step->hours);
        break;
    case NR_STEP_DISTURB:
        snprintf(text, room, "block %" PRIu32 " is read %" PRIu32 " times", step->block,
                 step->reads);
        break;
    case NR_STEP_WEAKEN:
        snprintf(text, room, "the torn page loses %" PRIu32 " more of its charged cells",
                 step->cells);
        break;
    case NR_STEP_FAIL_PROGRAM:
        describe_failure(step, text, room);
        break;
    case NR_STEP_SPOIL:
        snprintf(text, room, "key %" PRIu32 "'s page gains more errors than ECC corrects",
                 step->key);
        break;
    case NR_STEP_FACTORY_BAD:
        snprintf(text, room, "block %" PRIu32 " becomes a factory-bad one", step->block);
        break;
    case NR_STEP_HIDE:
        snprintf(text, room, "torn pages flicker to more errors than ECC corrects");
        break;
    case NR_STEP_REVEAL:
        snprintf(text, room, "torn pages flicker back");
        break;
    case NR_STEP_FAIL_ERASE:
        snprintf(text, room, "the next erase is to fail");
        break;
    default:
        snprintf(text, room, "%s", forms[step->kind].name);
        break;
    }
}
