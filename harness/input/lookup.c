/* Resolves the names of parts, timings and profiles. */
#include "input/lookup.h"

#include "input/suggest.h"

#include <stdlib.h>
#include <string.h>

typedef struct cached_profile {
    struct cached_profile *next;
    const nr_part *part;
    nr_profile *profile;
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
    nr_suggestion suggestion = {.typed = name};
    for (size_t i = 0; nr_part_at(i) != NULL; i++) {
        nr_suggestion_offer(&suggestion, nr_part_describe(nr_part_at(i))->name);
    }
    return nr_suggestion_refuse(&suggestion, "part", "'nandrig parts' lists them", error);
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

static nr_status build_profile(const nr_part *part, const char *name, nr_profile **profile,
                               nr_error *error)
{
    const nr_status status = nr_part_profile(part, name, profile);
    if (status == NR_ERR_NOT_FOUND) {
        nr_suggestion suggestion = {.typed = name};
        nr_suggestion_offer(&suggestion, "ideal");
        nr_suggestion_offer(&suggestion, "datasheet");
        nr_suggestion_offer(&suggestion, "harsh");
        return nr_suggestion_refuse(&suggestion, "profile", "use ideal, datasheet or harsh", error);
    }
    if (status != NR_OK) {
        return nr_error_set(error, status, "profile '%s': %s", name, nr_status_text(status));
    }
    return NR_OK;
}

nr_status nr_lookup_profile(const nr_part *part, const char *name, const nr_profile **profile,
                            nr_error *error)
{
    for (const cached_profile *entry = cache; entry != NULL; entry = entry->next) {
        if (entry->part == part && strcmp(entry->name, name) == 0) {
            *profile = entry->profile;
            return NR_OK;
        }
    }

    const size_t name_bytes = strlen(name) + 1;
    cached_profile *entry = malloc(sizeof *entry + name_bytes);
    if (entry == NULL) {
        return nr_error_set(error, NR_ERR_MEMORY, "out of memory");
    }
    const nr_status status = build_profile(part, name, &entry->profile, error);
    if (status != NR_OK) {
        free(entry);
        return status;
    }
    entry->part = part;
    memcpy(entry->name, name, name_bytes);
    entry->next = cache;
    cache = entry;
    *profile = entry->profile;
    return NR_OK;
}
