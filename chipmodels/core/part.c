/* Questions about a part. */
#include "core/part.h"

#include <nandrig/internal/part_ratings.h>
#include <string.h>

const nr_part_info *nr_part_describe(const nr_part *part)
{
    return part ? &part->info : NULL;
}

/* The clause with that id or, if `id` is NULL, that index. */
static const nr_clause *search(const nr_part *part, const char *id, size_t index)
{
    size_t at = 0;
    for (size_t table = 0; table < NR_MAX_CLAUSE_TABLES && part->clauses[table]; table++) {
        for (const nr_clause *clause = part->clauses[table]; clause->id; clause++) {
            if (id ? strcmp(clause->id, id) == 0 : at == index) {
                return clause;
            }
            at++;
        }
    }
    return NULL;
}

const nr_clause *nr_part_clause_at(const nr_part *part, size_t index)
{
    return part ? search(part, NULL, index) : NULL;
}

const nr_clause *nr_part_find_clause(const nr_part *part, const char *id)
{
    return part && id ? search(part, id, 0) : NULL;
}

uint32_t nr_part_paired_page(const nr_part *part, uint32_t page)
{
    if (!part || !part->paired_pages || page >= part->info.pages_per_block) {
        return page;
    }
    return part->paired_pages[page];
}

nr_status nr_part_profile(const nr_part *part, const char *name, nr_profile **profile)
{
    if (!part || !name || !profile) {
        return NR_ERR_ARGUMENT;
    }
    return nr_profile_create(name, &part->ratings, profile);
}

const nr_ratings *nr_part_ratings(const nr_part *part)
{
    return &part->ratings;
}
