#include "explore/sanitizers.h"

#include <dlfcn.h>
#include <errno.h>
#include <glob.h>
#include <nandrig/internal/file.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>
#include <unistd.h>

static const char RESTARTED[] = "NANDRIG_PRELOADED";
static const char GCC_ASAN[] = "libasan.so.8";
static const char GCC_UBSAN[] = "libubsan.so.1";

enum {
    LONGEST_COMMAND_BYTES = 16 << 20
};

/* UBSan would otherwise print its report and go on, and the run would pass. */
const char *nr_ubsan_defaults(void) __asm__("__ubsan_default_options");
const char *nr_ubsan_defaults(void)
{
    return "halt_on_error=1:print_stacktrace=1";
}

/* The first of the image's strings that starts so, or NULL. */
static const char *find_string(const nr_text *image, const char *start)
{
    const char *bytes = nr_text_string(image);
    for (size_t at = 0; at < image->length; at += strlen(bytes + at) + 1) {
        if (bytes[at] == start[0] && strncmp(bytes + at, start, strlen(start)) == 0) {
            return bytes + at;
        }
    }
    return NULL;
}

static bool is_present(const char *symbol)
{
    void *program = dlopen(NULL, RTLD_NOW);
    const bool present = dlsym(program, symbol) != NULL;
    dlclose(program);
    return present;
}

/* gcc names its runtime in the target. clang leaves it to the program, and keeps its own where the
 * loader does not look; gcc's has the same interface. */
static void add_asan_runtime(const nr_text *image, nr_text *list)
{
    const char *named = find_string(image, "libasan.so.");
    struct utsname host = {0};
    uname(&host);
    nr_text pattern = {0};
    nr_text_printf(&pattern, "/usr/lib/llvm-*/lib/clang/*/lib/linux/libclang_rt.asan-%s.so",
                   host.machine);
    glob_t found = {0};
    if (named) {
        nr_text_add(list, named);
    } else if (glob(nr_text_string(&pattern), 0, NULL, &found) == 0) {
        nr_text_add(list, found.gl_pathv[found.gl_pathc - 1]);
    } else {
        nr_text_add(list, GCC_ASAN);
    }
    globfree(&found);
    nr_text_free(&pattern);
}

/* Puts `first` before what the variable holds. */
static bool prepend(const char *variable, const char *first)
{
    const char *old = getenv(variable);
    nr_text value = {0};
    nr_text_printf(&value, "%s%s%s", first, old ? ":" : "", old ? old : "");
    const bool set = !value.failed && setenv(variable, value.bytes, 1) == 0;
    nr_text_free(&value);
    return set;
}

/* Returns only if it fails. */
static void restart(void)
{
    nr_text line = {0};
    if (nr_file_read("/proc/self/cmdline", LONGEST_COMMAND_BYTES, &line, NULL) != NR_OK) {
        return;
    }
    char *program = realpath("/proc/self/exe", NULL);
    char **words = calloc(line.length + 1, sizeof *words);
    if (program && words) {
        size_t count = 0;
        for (size_t at = 0; at < line.length; at += strlen(line.bytes + at) + 1) {
            words[count++] = line.bytes + at;
        }
        fflush(NULL);
        execv(program, words);
    }
    free(words);
    free(program);
    nr_text_free(&line);
}

static nr_status provide_asan(const char *name, const nr_text *image, nr_error *error)
{
    nr_text runtime = {0};
    add_asan_runtime(image, &runtime);
    const char *cause = "it is not installed";
    if (!getenv(RESTARTED)) {
        /* Firmware need not free anything when its power goes, so leaks are no findings. */
        if (prepend("LD_PRELOAD", nr_text_string(&runtime)) &&
            prepend("ASAN_OPTIONS", "detect_leaks=0") && prepend(RESTARTED, "1")) {
            restart();
        }
        cause = strerror(errno);
    }
    nr_error_set(error, NR_ERR_UNSUPPORTED,
                 "%s was built with -fsanitize=address, and %s cannot be loaded: %s. Name the "
                 "compiler's ASan runtime in LD_PRELOAD",
                 name, nr_text_string(&runtime), cause);
    nr_text_free(&runtime);
    return NR_ERR_UNSUPPORTED;
}

nr_status nr_sanitizers_provide(const char *name, const nr_text *image, nr_error *error)
{
    if (find_string(image, "__asan_init") && !is_present("__asan_init")) {
        return provide_asan(name, image, error);
    }
    /* It stays for good, so that loading the target again does not start it again. */
    if (find_string(image, "__ubsan_handle_") && !is_present("__ubsan_handle_add_overflow")) {
        const char *named = find_string(image, "libubsan.so.");
        dlopen(named ? named : GCC_UBSAN, RTLD_NOW | RTLD_GLOBAL);
    }
    return NR_OK;
}
