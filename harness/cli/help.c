/* Prints help from the tables of commands and flags. */
#include "cli/command.h"

enum {
    COMMAND_COLUMNS = 10,
    FLAG_COLUMNS = 23
};

static void print_overview(FILE *stream)
{
    fputs("nandrig: a fault-injection and reliability test harness for NAND flash\n\n"
          "Usage: nandrig COMMAND [FLAG...]\n\nCommands:\n",
          stream);
    for (size_t i = 0; nr_command_at(i) != NULL; i++) {
        const nr_command *command = nr_command_at(i);
        fprintf(stream, "  %-*s %s\n", COMMAND_COLUMNS, command->name, command->summary);
    }
    fputs("\nExample:\n  nandrig conform --part F50L4G41XB\n\n"
          "'nandrig COMMAND --help' describes a command; --version prints the version.\n"
          "Exit status: 0 passed, 1 findings, 2 bad usage or input, 3 nandrig itself failed.\n",
          stream);
}

static void print_flag(const nr_flag *flag, FILE *stream)
{
    const int used = fprintf(stream, "  %s %s", flag->name, flag->value != NULL ? flag->value : "");
    fprintf(stream, "%*s %s", used < FLAG_COLUMNS ? FLAG_COLUMNS - used : 0, "", flag->help);
    if (flag->fallback != NULL) {
        fprintf(stream, " (default: %s)", flag->fallback);
    }
    fputc('\n', stream);
}

void nr_print_help(const nr_command *command, FILE *stream)
{
    if (command == NULL) {
        print_overview(stream);
        return;
    }
    fprintf(stream, "Usage: nandrig %s [FLAG...]", command->name);
    if (command->operands != NULL) {
        fprintf(stream, " %s", command->operands);
    }
    fprintf(stream, "\n\n%s\nFlags:\n", command->description);
    for (size_t i = 0; nr_flag_at(command, i) != NULL; i++) {
        print_flag(nr_flag_at(command, i), stream);
    }
    print_flag(&(nr_flag){.name = "--help", .help = "print this"}, stream);
    fprintf(stream, "\nExample:\n  nandrig %s%s%s\n", command->name,
            command->example[0] != '\0' ? " " : "", command->example);
}
