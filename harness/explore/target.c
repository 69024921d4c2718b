#include "explore/target.h"

#include <dlfcn.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static const char ENTRY_POINT[] = "nandrig_target";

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

nr_status nr_target_load(const char *name, nr_target_need need, nr_loaded_target *target,
                         nr_error *error)
{
    *target = (nr_loaded_target){0};
    if (strcmp(name, "ref") == 0) {
        return NR_OK;
    }
    /* Given a bare file name, dlopen() would search the system's libraries instead. */
    char *path = realpath(name, NULL);
    if (!path) {
        return nr_error_set(error, NR_ERR_NOT_FOUND, "cannot open the target %s: %s", name,
                            strerror(errno));
    }
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    free(path);
    if (!library) {
        return nr_error_set(error, NR_ERR_ARGUMENT, "cannot load the target %s: %s", name,
                            dlerror());
    }
    const nr_target *entry = dlsym(library, ENTRY_POINT);
    const nr_status status = check_entry(name, entry, need, error);
    if (status != NR_OK) {
        dlclose(library);
        return status;
    }
    *target = (nr_loaded_target){entry->driver, entry->store};
    return NR_OK;
}

const nr_flash_driver *nr_target_driver(const nr_loaded_target *target, const nr_part *part)
{
    return target->driver ? target->driver : nr_reference_driver(part);
}
