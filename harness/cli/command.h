/* What a command is, and what all commands share. A new one is a file that defines an nr_command,
 * and a line in commands.c. */
#ifndef HARNESS_CLI_COMMAND_H
#define HARNESS_CLI_COMMAND_H

#include "cli/options.h"

#include <nandrig/internal/result.h>

#define NR_TOOL_VERSION "0.1.0"

typedef enum nr_exit {
    NR_EXIT_PASSED = 0,
    NR_EXIT_FINDINGS = 1,
    NR_EXIT_USAGE = 2, /* or bad input */
    NR_EXIT_BROKEN = 3 /* the tool itself failed */
} nr_exit;

struct nr_command {
    const char *name;
    const char *summary;     /* one line, without a full stop */
    const char *description; /* wrapped at 80 columns, with a newline at the end */
    const char *example;     /* the words after "nandrig NAME" */
    const char *operands;    /* as help shows them, such as "FILE.lua..."; NULL if it takes none */
    size_t least_operands;
    unsigned shared_flags; /* NR_FLAG_ values */
    const nr_flag *flags;  /* its own, which set a struct of `own_size` bytes; may be NULL */
    size_t own_size;
    nr_exit (*run)(const nr_options *options);
};

/* In the order that help lists them; NULL past the last. */
const nr_command *nr_command_at(size_t index);
/* NULL if none has that name. */
const nr_command *nr_command_find(const char *name);

/* Help for one command, or with NULL for the program. */
void nr_print_help(const nr_command *command, FILE *stream);

/* Prints "nandrig: MESSAGE" on stderr, and returns `status`. */
nr_exit nr_complain(nr_exit status, const char *format, ...) NR_PRINTF(2, 3);
/* The same for input that could not be read: the user's fault, unless memory ran out. */
nr_exit nr_refuse(nr_status status, const nr_error *error);

/* Makes the --out folder, or complains. */
nr_exit nr_prepare_out(const char *folder);

/* Remove an earlier run's reports, or one of them, if they are there. */
nr_status nr_remove_reports(const char *folder, nr_error *error);
nr_status nr_remove_report(const char *folder, const char *name, nr_error *error);

/* Starts a command that judges, with a record that has the shared settings. It makes the --out
 * folder now, so that no run is wasted, and returns NULL after a complaint if it cannot. */
nr_result *nr_judging_begin(const nr_options *options, nr_exit *status);
/* Ends it: writes the three reports, prints the summary and where the report is, frees the record
 * and returns the exit status. `preface`, if not NULL, prints what goes before the summary. */
typedef nr_status nr_preface(const nr_result *result, FILE *stream, nr_error *error);
nr_exit nr_judging_finish(const nr_options *options, nr_result *result, nr_preface *preface);
/* The same, with the command's own page as index.html, which it frees too. Unless `failure` is
 * NULL, the command could not write its own files, and this only complains of that. */
nr_exit nr_judging_finish_with_page(const nr_options *options, nr_result *result, nr_text *page,
                                    const nr_error *failure);

#endif
