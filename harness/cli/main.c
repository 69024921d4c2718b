/* Finds the command, parses its flags and runs it. */
#include "cli/command.h"
#include "cli/shard.h"
#include "input/suggest.h"

#include <errno.h>
#include <nandrig/internal/cpu.h>
#include <string.h>

/* Returns NULL after a complaint. */
static const nr_command *find_command(const char *name)
{
    nr_suggestion suggestion = {.typed = name};
    for (size_t i = 0; nr_command_at(i) != NULL; i++) {
        if (strcmp(nr_command_at(i)->name, name) == 0) {
            return nr_command_at(i);
        }
        nr_suggestion_offer(&suggestion, nr_command_at(i)->name);
    }
    nr_suggestion_offer(&suggestion, "--help");
    nr_suggestion_offer(&suggestion, "--version");
    nr_error error;
    const char *hint = name[0] == '-' ? "flags go after the command" : "--help lists them";
    nr_refuse(nr_suggestion_refuse(&suggestion, "command", hint, &error), &error);
    return NULL;
}

static nr_exit print_help(const char *name)
{
    const nr_command *command = name != NULL ? find_command(name) : NULL;
    if (name != NULL && command == NULL) {
        return NR_EXIT_USAGE;
    }
    nr_print_help(command, stdout);
    return NR_EXIT_PASSED;
}

static nr_exit run_command(const nr_command *command, int argc, char **argv)
{
    nr_options options;
    nr_error error;
    const nr_status parsed =
        nr_options_parse(argv[0], command, (size_t)argc - 2, argv + 2, &options, &error);

    nr_cpu_path path;
    nr_exit status = NR_EXIT_PASSED;
    if (nr_shard_withdraw(&options, &error) != NR_OK) {
        status = nr_complain(NR_EXIT_BROKEN, "%s", error.message);
    } else if (parsed != NR_OK) {
        status = nr_refuse(parsed, &error);
    } else if (options.help) {
        nr_print_help(command, stdout);
    } else if (nr_cpu_chosen_path(&path) != NR_OK) {
        status = nr_complain(NR_EXIT_USAGE, "NANDRIG_CPU must be portable, avx2 or avx512");
    } else {
        status = command->run(&options);
    }
    nr_options_free(&options);
    return status;
}

static nr_exit dispatch(int argc, char **argv)
{
    if (argc < 2) {
        nr_print_help(NULL, stderr);
        return NR_EXIT_USAGE;
    }
    const char *first = argv[1];
    if (strcmp(first, "--help") == 0 || strcmp(first, "-h") == 0 || strcmp(first, "help") == 0) {
        return print_help(argv[2]);
    }
    if (strcmp(first, "--version") == 0) {
        puts("nandrig " NR_TOOL_VERSION);
        return NR_EXIT_PASSED;
    }
    const nr_command *command = find_command(first);
    return command != NULL ? run_command(command, argc, argv) : NR_EXIT_USAGE;
}

int main(int argc, char **argv)
{
    nr_exit status = dispatch(argc, argv);
    if (status != NR_EXIT_BROKEN && (fflush(stdout) != 0 || ferror(stdout))) {
        status = nr_complain(NR_EXIT_BROKEN, "cannot write to stdout: %s", strerror(errno));
    }
    return (int)status;
}
