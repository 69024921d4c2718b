#include "fuzz/run/programs.h"

#include "fuzz/protocol.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    OUTPUT_BYTES_KEPT = 1 << 16,
    EXIT_NOT_STARTED = 127
};

static const char SELF[] = "/proc/self/exe";

/* In a build folder, or else in an installation. */
static nr_path find_near_program(const char *built, const char *installed, const char *sign)
{
    nr_path folder = {{0}};
    char *slash = realpath(SELF, folder.text) ? strrchr(folder.text, '/') : NULL;
    const char *const places[] = {built, installed};
    for (size_t i = 0; slash && i < NR_FUZZ_COUNT(places); i++) {
        *slash = '\0';
        const nr_path place = nr_path_of("%s/%s", folder.text, places[i]);
        if (access(nr_path_of("%s/%s", place.text, sign).text, F_OK) == 0) {
            return place;
        }
    }
    return (nr_path){{0}};
}

nr_path nr_fuzz_find_corpora(void)
{
    return find_near_program("corpora", "../share/nandrig/corpora", "dictionaries");
}

nr_status nr_fuzz_find_programs(nr_fuzz_programs *programs, nr_error *error)
{
    struct stat engine;
    struct stat program;
    programs->folder = find_near_program("fuzz", "../libexec/nandrig", "libfuzzer");
    if (programs->folder.text[0] == '\0' || stat(SELF, &program) != 0 ||
        stat(nr_path_of("%s/libfuzzer", programs->folder.text).text, &engine) != 0) {
        return nr_error_set(error, NR_ERR_NOT_FOUND,
                            "this nandrig came without its fuzzing engines. In its source folder, "
                            "run `make fuzzers`, and `make install` again if it was installed. "
                            "They need the packages clang, libclang-rt-dev, llvm and afl++");
    }
    programs->is_stale = engine.st_mtime < program.st_mtime;
    return NR_OK;
}

static bool is_on_path(const char *program)
{
    for (const char *at = getenv("PATH"); at && *at; at += *at == ':') {
        const size_t length = strcspn(at, ":");
        if (access(nr_path_of("%.*s/%s", (int)length, at, program).text, X_OK) == 0) {
            return true;
        }
        at += length;
    }
    return false;
}

nr_status nr_fuzz_find_afl(const nr_fuzz_programs *programs, nr_error *error)
{
    if (!is_on_path("afl-fuzz")) {
        return nr_error_set(error, NR_ERR_NOT_FOUND,
                            "afl-fuzz is not installed; it comes in the package afl++");
    }
    if (access(nr_path_of("%s/afl", programs->folder.text).text, X_OK) != 0) {
        return nr_error_set(
            error, NR_ERR_NOT_FOUND,
            "nandrig was built without the package afl++; run `make fuzzers` again");
    }
    return NR_OK;
}

static void set_variable(const char *name, const char *value)
{
    if (value) {
        setenv(name, value, 1);
    } else {
        unsetenv(name);
    }
}

static void set_environment(const nr_fuzz_runner *runner, const nr_fuzz_launch *launch)
{
    const nr_fuzz_subject *subject = runner->subject;
    const nr_fuzz_blocks blocks = subject->blocks;
    set_variable(NR_FUZZ_TARGET_VARIABLE, runner->target->name);
    set_variable(NR_FUZZ_PART_VARIABLE, subject->part_name);
    set_variable(NR_FUZZ_CODE_VARIABLE, subject->code);
    set_variable(NR_FUZZ_BLOCKS_VARIABLE,
                 nr_path_of("%" PRIu32 " %" PRIu32, blocks.first, blocks.count).text);
    set_variable(NR_FUZZ_FINDINGS_VARIABLE, launch->findings);

    /* Firmware need not free anything when its power goes, and afl-fuzz sees only signals. */
    const nr_path options =
        nr_path_of("symbolize=%d:abort_on_error=%d:detect_leaks=%d:allocator_may_return_null=1:"
                   "quarantine_size_mb=16:malloc_context_size=%d",
                   launch->symbols, launch->is_afl, !subject->code && !launch->is_afl,
                   launch->symbols ? NR_FUZZ_TRACE_LINES : 2);
    set_variable("ASAN_OPTIONS", options.text);
    set_variable("UBSAN_OPTIONS",
                 nr_path_of("symbolize=%d:abort_on_error=%d:print_stacktrace=1:report_error_type=1",
                            launch->symbols, launch->is_afl)
                     .text);
    for (const char *const *pair = launch->variables; pair && *pair; pair += 2) {
        set_variable(pair[0], pair[1]);
    }
}

static _Noreturn void become(const nr_fuzz_runner *runner, const nr_fuzz_launch *launch,
                             pid_t parent)
{
    setpgid(0, 0);
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    setrlimit(RLIMIT_CORE, &(struct rlimit){0});
    dup2(launch->output, STDOUT_FILENO);
    dup2(launch->output, STDERR_FILENO);
    dup2(open("/dev/null", O_RDONLY), STDIN_FILENO);
    set_environment(runner, launch);
    if (getppid() == parent) {
        execvp(launch->words[0], (char *const *)launch->words);
        dprintf(STDERR_FILENO, NR_FUZZ_REFUSAL_LINE "cannot run %s: %s\n", launch->words[0],
                strerror(errno));
    }
    _exit(EXIT_NOT_STARTED);
}

nr_status nr_fuzz_start(const nr_fuzz_runner *runner, const nr_fuzz_launch *launch, pid_t *child,
                        nr_error *error)
{
    const pid_t parent = getpid();
    signal(SIGCHLD, SIG_DFL);
    *child = fork();
    if (*child == 0) {
        become(runner, launch, parent);
    }
    return *child > 0 ? NR_OK
                      : nr_error_set(error, NR_ERR_INTERNAL, "cannot start a process: %s",
                                     strerror(errno));
}

void nr_fuzz_read_output(int descriptor, nr_text *output)
{
    char bytes[OUTPUT_BYTES_KEPT];
    struct stat file = {0};
    fstat(descriptor, &file);
    const off_t start = file.st_size > OUTPUT_BYTES_KEPT ? file.st_size - OUTPUT_BYTES_KEPT : 0;
    const ssize_t count = pread(descriptor, bytes, sizeof bytes, start);
    for (ssize_t i = 0; i < count; i++) {
        bytes[i] = (char)(bytes[i] == '\0' ? ' ' : bytes[i]);
    }
    nr_text_add_bytes(output, bytes, count > 0 ? (size_t)count : 0);
}

nr_status nr_fuzz_run(const nr_fuzz_runner *runner, nr_fuzz_launch launch, nr_text *output,
                      bool *succeeded, nr_error *error)
{
    FILE *file = tmpfile();
    if (!file) {
        return nr_error_set(error, NR_ERR_INTERNAL, "cannot make a temporary file: %s",
                            strerror(errno));
    }
    pid_t child = 0;
    int ending = -1;
    launch.output = fileno(file);
    const nr_status status = nr_fuzz_start(runner, &launch, &child, error);
    while (status == NR_OK && waitpid(child, &ending, 0) < 0 && errno == EINTR) {
    }
    *succeeded = ending == 0;
    nr_fuzz_read_output(launch.output, output);
    fclose(file);
    return status;
}

const char *nr_fuzz_after(const char *text, const char *start)
{
    const char *found = text ? strstr(text, start) : NULL;
    return found ? found + strlen(start) : NULL;
}

void nr_fuzz_copy_line(char *to, size_t room, const char *line)
{
    snprintf(to, room, "%.*s", (int)strcspn(line, "\n"), line);
}
