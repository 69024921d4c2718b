/* Resolves the names of parts, timings and profiles. */
#include "input/lookup.h"

#include "input/image_file.h"
#include "input/own_parts.h"
#include "input/part_file.h"
#include "input/suggest.h"

#include <stdlib.h>
#include <string.h>

typedef struct cached_profile {
    struct cached_profile *next;
    const nr_part *part;
    nr_profile_file file;
    char name[];
} cached_profile;

static cached_profile *cache;

static const char *const timing_names[] = {[NR_TIMING_TYP] = "typ", [NR_TIMING_MAX] = "max"};

nr_status nr_lookup_part(const char *name, const nr_part **part, nr_error *error)
{
    *part = nr_part_find(name);
    if (*part != NULL) {
        return NR_OK;
    }
    if (strpbrk(name, "./") != NULL || nr_is_image_file(name)) {
        return nr_own_part_load(name, part, error);
    }
    return nr_refuse_part_name(name, error);
}

nr_status nr_lookup_timing(const char *name, nr_timing *timing, nr_error *error)
{
    nr_suggestion suggestion = {.typed = name};
    for (size_t i = 0; i < sizeof timing_names / sizeof timing_names[0]; i++) {
        if (strcmp(name, timing_names[i]) == 0) {
            *timing = (nr_timing)i;
            return NR_OK;
        }
        nr_suggestion_offer(&suggestion, timing_names[i]);
    }
    return nr_suggestion_refuse(&suggestion, "timing", "use typ or max", error);
}

const char *nr_timing_name(nr_timing timing)
{
    return timing_names[timing];
}

bool nr_is_profile_path(const char *name)
{
    return strpbrk(name, "./") != NULL;
}

static nr_status build_profile(const nr_part *part, const char *name, nr_profile_file *file,
                               nr_error *error)
{
    if (nr_is_profile_path(name)) {
        return nr_profile_file_load(name, part, file, error);
    }
    return nr_profile_file_builtin(part, name, file, error);
}

nr_status nr_lookup_profile_file(const nr_part *part, const char *name,
                                 const nr_profile_file **file, nr_error *error)
{
    for (const cached_profile *entry = cache; entry != NULL; entry = entry->next) {
        if (entry->part == part && strcmp(entry->name, name) == 0) {
            *file = &entry->file;
            return NR_OK;
        }
    }

    const size_t name_bytes = strlen(name) + 1;
    cached_profile *entry = malloc(sizeof *entry + name_bytes);
    if (entry == NULL) {
        return nr_error_set(error, NR_ERR_MEMORY, "out of memory");
    }
    const nr_status status = build_profile(part, name, &entry->file, error);
    if (status != NR_OK) {
        free(entry);
        return status;
    }
    entry->part = part;
    memcpy(entry->name, name, name_bytes);
    entry->next = cache;
    cache = entry;
    *file = &entry->file;
    return NR_OK;
}

nr_status nr_lookup_profile(const nr_part *part, const char *name, const nr_profile **profile,
                            nr_error *error)
{
    const nr_profile_file *file = NULL;
    const nr_status status = nr_lookup_profile_file(part, name, &file, error);
    if (status == NR_OK) {
        *profile = &file->profile;
    }
    return status;
}
