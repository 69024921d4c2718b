/* Finds a command's row in its family's table, and checks that the die can take it. */
#include "rawnand/rawnand.h"

#include <stdio.h>

static uint32_t progress_of(const nr_die *die)
{
    switch (die->latch.command) {
    case LATCH_NONE:
    case LATCH_PROGRAM:
    case LATCH_WRITE_COLUMN:
        return AFTER_NOTHING;
    case LATCH_READ:
        /* Without an address, 00h is a whole command: READ MODE. */
        return die->latch.count == 0 ? AFTER_NOTHING | AFTER_00H : AFTER_00H;
    case LATCH_ROW:
        return AFTER_60H;
    case LATCH_READ_COLUMN:
    case LATCH_PLANE_COLUMN:
    case LATCH_SELECT_CACHE:
        return AFTER_COLUMN;
    default:
        return AFTER_OTHER;
    }
}

static uint32_t sequence_of(const nr_die *die)
{
    static const uint32_t by_queue[] = {
        [QUEUE_EMPTY] = IN_NONE,
        [QUEUE_READ] = IN_READS,
        [QUEUE_PROGRAM] = IN_PROGRAMS,
        [QUEUE_ROWS] = IN_ROWS,
    };
    return die->load.open ? IN_LOAD : by_queue[die->queue.kind];
}

bool nr_die_in_sequence(const nr_die *die)
{
    return !(progress_of(die) & AFTER_NOTHING) || sequence_of(die) != IN_NONE;
}

static bool fits(const nr_die_command *command, const nr_die *die)
{
    return (command->after & progress_of(die)) && (command->in & sequence_of(die));
}

/* The opcode's first row that fits the die, if there is one, or else its first; or NULL. */
static const nr_die_command *find(const nr_dialect *dialect, const nr_die *die, uint8_t opcode)
{
    const nr_die_command *first = NULL;
    for (const nr_die_command *command = dialect->commands; command->name; command++) {
        if (command->opcode != opcode) {
            continue;
        }
        if (!die || fits(command, die)) {
            return command;
        }
        first = first ? first : command;
    }
    return first;
}

static uint32_t activity_of(const nr_die *die)
{
    if (!nr_die_rdy(die)) {
        return IF_BUSY;
    }
    if (die->running.kind == JOB_NONE) {
        return IF_IDLE;
    }
    if (die->running.kind == JOB_FETCH) {
        return IF_FETCHING;
    }
    return die->series.kind == SERIES_INTELLIGENT ? IF_COPYING : IF_CACHING;
}

static bool is_free_for(nr_chip *chip, const nr_die *die, const nr_die_command *command)
{
    const uint32_t activity = activity_of(die);
    if (activity == IF_IDLE || (command->when & activity)) {
        return true;
    }
    nr_violate(chip, nr_die_rules_of(chip)->while_busy, NR_NOWHERE, "%02Xh (%s) while %s",
               command->opcode, command->name,
               activity == IF_BUSY ? "the chip is busy" : "a cache operation has the array busy");
    return false;
}

static const char *misfit(const nr_die *die, const nr_die_command *command)
{
    if (!(progress_of(die) & AFTER_NOTHING)) {
        return "in the middle of another command";
    }
    if (!(command->after & AFTER_NOTHING) || sequence_of(die) == IN_NONE) {
        return "without the command that must come before it";
    }
    return die->load.open ? "in the middle of a program's input" : "between two planes' commands";
}

static bool is_in_place(nr_chip *chip, const nr_die *die, const nr_die_command *command)
{
    const nr_die_rules *rules = nr_die_rules_of(chip);
    const char *objection = NULL;
    if (!fits(command, die)) {
        objection = misfit(die, command);
    } else if (command->objection) {
        objection = command->objection(chip, die);
    }
    if (objection) {
        nr_violate(chip, sequence_of(die) == IN_PROGRAMS ? rules->between_planes : rules->sequence,
                   NR_NOWHERE, "%02Xh (%s) %s", command->opcode, command->name, objection);
    }
    return !objection;
}

static const nr_die_command *accept(nr_chip *chip, nr_die *die, uint8_t opcode)
{
    const nr_dialect *dialect = nr_dialect_of(chip);
    if (!dialect->screen(chip, die, opcode)) {
        return NULL;
    }
    const nr_die_command *command = find(dialect, die, opcode);
    if (!command) {
        nr_violate(chip, dialect->rules.unknown, NR_NOWHERE, "%02Xh is not in the command set",
                   opcode);
        return NULL;
    }
    if (command->after != AFTER_ANY && fits(command, die)) {
        nr_die_settle_load(chip, die);
    }
    const bool taken = is_free_for(chip, die, command) && dialect->admit(chip, die, command) &&
                       is_in_place(chip, die, command);
    return taken ? command : NULL;
}

void nr_die_decode(nr_chip *chip, nr_die *die, uint8_t opcode)
{
    const nr_die_command *command = accept(chip, die, opcode);
    die->has_had_command = true;
    die->ignoring = !command;
    if (!command) {
        return;
    }
    die->status_view = STATUS_OFF;
    if (!(command->after & AFTER_00H) && die->latch.command == LATCH_READ) {
        nr_die_latch(die, LATCH_NONE);
    }
    command->handler(chip, die);
}

void nr_die_describe(const nr_part *part, const nr_trace_entry *entry, char *name, size_t size)
{
    if (entry->kind != NR_TRACE_COMMAND) {
        return;
    }
    const nr_raw_table *table = part->table;
    const nr_die_command *command = find(table->dialect, NULL, entry->sent.first[0]);
    if (command) {
        snprintf(name, size, "%s", command->name);
    }
}
