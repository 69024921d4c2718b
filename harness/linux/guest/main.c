/* What the checks do inside Linux, where starting a process for each step would take too long. */
#include "guest.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    EXIT_USAGE = 2
};

void guest_die(const char *action, const char *name)
{
    printf("guest: cannot %s %s: %s\n", action, name, strerror(errno));
    exit(EXIT_FAILURE);
}

static const struct {
    const char *name;
    const char *usage;
    int operands;
    int (*run)(char **operands);
} commands[] = {
    {"bad-blocks", "MTD", 1, guest_bad_blocks},
    {"read-pages", "MTD COUNT FILE", 3, guest_read_pages},
    {"work", "LEDGER SEED STEPS", 3, guest_work},
    {"check", "LEDGER", 1, guest_check},
    {"insmod", "MODULE.ko OPTIONS", 2, guest_insmod},
    {"mount", "UBI_VOLUME FOLDER", 2, guest_mount},
    {"power-off", "", 0, guest_power_off},
    {"unmount", "FOLDER", 1, guest_unmount},
};

int main(int argc, char **argv)
{
    if (getpid() == 1) {
        return guest_init();
    }
    const size_t count = sizeof commands / sizeof commands[0];
    for (size_t i = 0; i < count; i++) {
        if (argc == commands[i].operands + 2 && strcmp(argv[1], commands[i].name) == 0) {
            return commands[i].run(argv + 2);
        }
    }
    for (size_t i = 0; i < count; i++) {
        fprintf(stderr, "usage: guest %s %s\n", commands[i].name, commands[i].usage);
    }
    return EXIT_USAGE;
}
