/* The table of commands. */
#include "cli/command.h"

#include <string.h>

#define COMMANDS(X)                                                                                \
    X(parts)                                                                                       \
    X(run)                                                                                         \
    X(conform)                                                                                     \
    X(qualify)                                                                                     \
    X(image)                                                                                       \
    X(powercut)                                                                                    \
    X(fuzz)                                                                                        \
    X(replay)                                                                                      \
    X(project)                                                                                     \
    X(fit)                                                                                         \
    X(gate)                                                                                        \
    X(merge)                                                                                       \
    X(serve)                                                                                       \
    /* Each is defined as nr_NAME_command in NAME.c. */

#define DECLARE(name) extern const nr_command nr_##name##_command;
#define LIST(name)    &nr_##name##_command,

COMMANDS(DECLARE)

const nr_command *nr_command_find(const char *name)
{
    size_t index = 0;
    while (nr_command_at(index) != NULL && strcmp(nr_command_at(index)->name, name) != 0) {
        index++;
    }
    return nr_command_at(index);
}

const nr_command *nr_command_at(size_t index)
{
    static const nr_command *const commands[] = {COMMANDS(LIST)};
    return index < sizeof commands / sizeof(const nr_command *) ? commands[index] : NULL;
}
