/* Usage: bench BUILD JSON_FILE [GROUP...], from the top of the project. See docs/performance.md. */
#include "bench/bench.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    EXIT_USAGE = 2,
    FIRST_GROUP_ARGUMENT = 3
};

typedef struct group {
    const char *name;
    void (*run)(const bench_paths *paths);
    bool needs_linux;
} group;

/* Memory goes first: its processes are copies of this one, which is still small. */
static const group groups[] = {
    {"memory", bench_memory, false},     {"bch", bench_bch, true},
    {"pages", bench_pages, true},        {"polling", bench_polling, false},
    {"snapshot", bench_snapshot, false}, {"sweep", bench_sweep, false},
};

enum {
    GROUPS = sizeof groups / sizeof groups[0]
};

static size_t find_group(const char *name)
{
    for (size_t i = 0; i < GROUPS; i++) {
        if (strcmp(groups[i].name, name) == 0) {
            return i;
        }
    }
    fprintf(stderr, "bench: no group is called '%s'. There are:", name);
    for (size_t i = 0; i < GROUPS; i++) {
        fprintf(stderr, " %s", groups[i].name);
    }
    fputc('\n', stderr);
    exit(EXIT_USAGE);
}

static const char *build_linux_tools(void)
{
    static char folder[PATH_MAX];
    FILE *script = popen("tests/bench/linux/build.sh", "r");
    const bool answered = script && fgets(folder, sizeof folder, script);
    if (!script || pclose(script) != 0 || !answered) {
        bench_fail("Linux's baselines could not be built");
    }
    folder[strcspn(folder, "\n")] = '\0';
    return folder;
}

/* nandsim and the jobs are timed by the wall clock, which other work would stretch. */
static void warn_of_load(void)
{
    double load = 0;
    FILE *file = fopen("/proc/loadavg", "r");
    if (file && fscanf(file, "%lf", &load) == 1 && load > 1) {
        fprintf(stderr, "bench: the load average is %.1f; trust only an idle machine\n", load);
    }
    if (file) {
        fclose(file);
    }
}

int main(int count, char **arguments)
{
    if (count < FIRST_GROUP_ARGUMENT) {
        fputs("usage: bench BUILD JSON_FILE [GROUP...]\n", stderr);
        return EXIT_USAGE;
    }
    bool chosen[GROUPS] = {false};
    for (int i = FIRST_GROUP_ARGUMENT; i < count; i++) {
        chosen[find_group(arguments[i])] = true;
    }
    warn_of_load();
    bench_paths paths = {.build = arguments[1]};
    for (size_t i = 0; i < GROUPS; i++) {
        if (count > FIRST_GROUP_ARGUMENT && !chosen[i]) {
            continue;
        }
        if (groups[i].needs_linux && !paths.linux_tools) {
            paths.linux_tools = build_linux_tools();
        }
        fprintf(stderr, "bench: %s\n", groups[i].name);
        groups[i].run(&paths);
    }
    bench_report(arguments[2]);
    return EXIT_SUCCESS;
}
