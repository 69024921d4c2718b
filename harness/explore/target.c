#include "explore/target.h"

#include "explore/sanitizers.h"

#include <dlfcn.h>
#include <elf.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <nandrig/internal/file.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static const char ENTRY_POINT[] = "nandrig_target";

enum {
    LARGEST_BYTES = 1 << 30,
    LOADING_SECONDS = 30,
    MOST_LOADS = 64 /* of one target, in one process */
};

/* Statuses that no constructor is likely to exit with. */
enum {
    EXIT_TRIED = 111,
    EXIT_RESIDENT
};

static const char *missing_from_driver(const nr_flash_driver *driver)
{
    const struct {
        bool present;
        const char *name;
    } required[] = {
        {driver->init != NULL, "init"},       {driver->read != NULL, "read"},
        {driver->program != NULL, "program"}, {driver->erase != NULL, "erase"},
        {driver->is_bad != NULL, "is_bad"},   {driver->mark_bad != NULL, "mark_bad"},
    };
    for (size_t i = 0; i < sizeof required / sizeof required[0]; i++) {
        if (!required[i].present) {
            return required[i].name;
        }
    }
    return NULL;
}

static const char *missing_from_store(const nr_store *store)
{
    if (!store->format || !store->mount) {
        return store->format ? "mount" : "format";
    }
    if (!store->put || !store->get) {
        return store->put ? "get" : "put";
    }
    return store->durability != NR_DURABLE_ON_RETURN && !store->sync ? "sync" : NULL;
}

static nr_status check_size(const char *name, const char *type, size_t size, size_t expected,
                            nr_error *error)
{
    if (size > expected) {
        return nr_error_set(error, NR_ERR_UNSUPPORTED,
                            "%s was built for a newer interface: its %s is larger than this "
                            "release's. Upgrade nandrig, or rebuild the target",
                            name, type);
    }
    if (size < expected) {
        return nr_error_set(error, NR_ERR_ARGUMENT, "%s: set .size in its %s to sizeof(%s)", name,
                            type, type);
    }
    return NR_OK;
}

static nr_status check_tables(const char *name, const nr_target *entry, nr_error *error)
{
    nr_status status = NR_OK;
    const char *missing = NULL;
    if (entry->driver) {
        status =
            check_size(name, "nr_flash_driver", entry->driver->size, sizeof *entry->driver, error);
        missing = status == NR_OK ? missing_from_driver(entry->driver) : NULL;
    }
    if (entry->store && status == NR_OK && !missing) {
        status = check_size(name, "nr_store", entry->store->size, sizeof *entry->store, error);
        missing = status == NR_OK ? missing_from_store(entry->store) : NULL;
    }
    if (missing) {
        return nr_error_set(error, NR_ERR_ARGUMENT, "%s lacks the required function '%s'", name,
                            missing);
    }
    return status;
}

static nr_status check_entry(const char *name, const nr_target *entry, nr_target_need need,
                             nr_error *error)
{
    if (!entry) {
        return nr_error_set(error, NR_ERR_NOT_FOUND,
                            "%s lacks its entry point: define `const nr_target %s`, as "
                            "<nandrig/target.h> shows",
                            name, ENTRY_POINT);
    }
    if (entry->interface_version == 0) {
        return nr_error_set(error, NR_ERR_ARGUMENT, "%s: start its %s with NR_TARGET_HEAD", name,
                            ENTRY_POINT);
    }
    if (entry->interface_version > NR_TARGET_INTERFACE) {
        return nr_error_set(error, NR_ERR_UNSUPPORTED,
                            "%s was built for a newer interface, version %" PRIu32
                            "; this release has %u. Upgrade nandrig, or rebuild the target",
                            name, entry->interface_version, NR_TARGET_INTERFACE);
    }
    const nr_status status = check_size(name, "nr_target", entry->size, sizeof *entry, error);
    if (status != NR_OK) {
        return status;
    }
    if (need == NR_NEEDS_DRIVER ? !entry->driver : !entry->store) {
        return nr_error_set(error, NR_ERR_ARGUMENT,
                            "%s has no .%s in its %s, which this command tests", name,
                            need == NR_NEEDS_DRIVER ? "driver" : "store", ENTRY_POINT);
    }
    return check_tables(name, entry, error);
}

/* False if the loader keeps it all the same. */
static bool unload(const char *path)
{
    for (int loads = 0; loads < MOST_LOADS; loads++) {
        void *library = dlopen(path, RTLD_NOW | RTLD_NOLOAD);
        if (!library) {
            return true;
        }
        dlclose(library);
        dlclose(library);
    }
    return false;
}

static _Noreturn void try_in_child(const char *path, nr_target_need need)
{
    const int nothing = open("/dev/null", O_WRONLY);
    dup2(nothing, STDOUT_FILENO);
    dup2(nothing, STDERR_FILENO);
    alarm(LOADING_SECONDS);
    const bool loaded = dlopen(path, RTLD_NOW | RTLD_LOCAL) != NULL;
    _exit(loaded && need == NR_NEEDS_STORE && !unload(path) ? EXIT_RESIDENT : EXIT_TRIED);
}

/* A file that is cut short, or a constructor that fails, would take the program with it. */
static nr_status try_loading(const char *name, const char *path, nr_target_need need,
                             nr_error *error)
{
    fflush(NULL);
    signal(SIGCHLD, SIG_DFL);
    const pid_t child = fork();
    if (child == 0) {
        try_in_child(path, need);
    }
    int ending = 0;
    if (child < 0 || waitpid(child, &ending, 0) < 0) {
        return nr_error_set(error, NR_ERR_INTERNAL, "cannot start a process: %s", strerror(errno));
    }
    if (WIFEXITED(ending) && WEXITSTATUS(ending) == EXIT_TRIED) {
        return NR_OK;
    }
    if (WIFEXITED(ending) && WEXITSTATUS(ending) == EXIT_RESIDENT) {
        return nr_error_set(error, NR_ERR_UNSUPPORTED,
                            "%s cannot be unloaded, so its globals would outlive a power cut. "
                            "Link it without -z nodelete, and compile C++ with -fno-gnu-unique",
                            name);
    }
    return nr_error_set(error, NR_ERR_ARGUMENT,
                        "cannot load the target %s: its file is cut short, or a constructor "
                        "crashed, hung or exited",
                        name);
}

static nr_status check_file(const char *name, nr_loaded_target *target, nr_error *error)
{
    /* Given a bare file name, dlopen() would search the system's libraries instead. */
    if (!realpath(name, target->path) || stat(target->path, &target->file) != 0) {
        return nr_error_set(error, NR_ERR_NOT_FOUND,
                            "cannot open the target %s: %s. --target takes a shared object, or ref",
                            name, strerror(errno));
    }
    nr_text image = {0};
    nr_status status =
        S_ISREG(target->file.st_mode) ? nr_file_read(name, LARGEST_BYTES, &image, error) : NR_OK;
    if (status == NR_OK && strncmp(nr_text_string(&image), ELFMAG, SELFMAG) != 0) {
        status = nr_error_set(error, NR_ERR_ARGUMENT,
                              "the target %s is not a shared object; build one with "
                              "cc -shared -fPIC",
                              name);
    }
    if (status == NR_OK) {
        status = nr_sanitizers_provide(name, &image, error);
    }
    nr_text_free(&image);
    return status;
}

static nr_status refuse_library(const char *name, const char *cause, nr_error *error)
{
    const bool newer = strstr(cause, "undefined symbol: nr_") != NULL;
    return nr_error_set(error, NR_ERR_ARGUMENT, "cannot load the target %s: %s%s", name, cause,
                        newer ? ". It may have been built for a newer interface" : "");
}

nr_status nr_target_load(const char *name, nr_target_need need, nr_loaded_target *target,
                         nr_error *error)
{
    *target = (nr_loaded_target){0};
    if (strcmp(name, "ref") == 0) {
        return NR_OK;
    }
    nr_status status = check_file(name, target, error);
    if (status == NR_OK) {
        status = try_loading(name, target->path, need, error);
    }
    if (status != NR_OK) {
        return status;
    }
    void *library = dlopen(target->path, RTLD_NOW | RTLD_LOCAL);
    if (!library) {
        return refuse_library(name, dlerror(), error);
    }
    const nr_target *entry = dlsym(library, ENTRY_POINT);
    status = check_entry(name, entry, need, error);
    if (status != NR_OK) {
        dlclose(library);
        return status;
    }
    target->driver = entry->driver;
    target->store = entry->store;
    return NR_OK;
}

static bool is_unchanged(const nr_loaded_target *target)
{
    struct stat now;
    const struct stat *then = &target->file;
    return stat(target->path, &now) == 0 && now.st_ino == then->st_ino &&
           now.st_size == then->st_size && now.st_mtim.tv_sec == then->st_mtim.tv_sec &&
           now.st_mtim.tv_nsec == then->st_mtim.tv_nsec;
}

nr_status nr_target_renew(nr_loaded_target *target, nr_error *error)
{
    if (target->path[0] == '\0') {
        return NR_OK;
    }
    if (target->restore_globals) {
        target->restore_globals();
        return NR_OK;
    }
    if (!is_unchanged(target)) {
        return nr_error_set(error, NR_ERR_IO, "the target %s changed during the run", target->path);
    }
    if (!unload(target->path)) {
        return nr_error_set(error, NR_ERR_IO,
                            "%s cannot be unloaded, so its globals would outlive a power cut",
                            target->path);
    }
    void *library = dlopen(target->path, RTLD_NOW | RTLD_LOCAL);
    const nr_target *entry = library ? dlsym(library, ENTRY_POINT) : NULL;
    if (!entry) {
        return nr_error_set(error, NR_ERR_IO, "cannot load the target again: %s", dlerror());
    }
    target->driver = entry->driver;
    target->store = entry->store;
    return NR_OK;
}

const nr_flash_driver *nr_target_driver(const nr_loaded_target *target, const nr_part *part)
{
    return target->driver ? target->driver : nr_reference_driver(part);
}
