/* Builds a part from a built-in one and settings. */
#include "parts/own/draft.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *keep(char **next, const char *label)
{
    const size_t bytes = strlen(label) + 1;
    const char *kept = memcpy(*next, label, bytes);
    *next += bytes;
    return kept;
}

static nr_status take_labels(nr_draft *draft, const nr_part_labels *labels)
{
    const nr_part_info *base = &draft->base->info;
    const char *number = labels->number ? labels->number : base->name;
    const char *source = labels->source ? labels->source : base->datasheet;
    draft->labels = malloc(strlen(labels->name) + 1 + strlen(number) + 1 + strlen(source) + 1);
    if (!draft->labels) {
        return NR_ERR_MEMORY;
    }
    char *next = draft->labels;
    nr_part_info *info = &draft->part.info;
    info->name = keep(&next, labels->name);
    draft->number = keep(&next, number);
    info->datasheet = keep(&next, source);
    info->base = base->name;
    snprintf(draft->summary, sizeof draft->summary, "%.64s, a relative of the %s", number,
             base->name);
    info->summary = draft->summary;
    return NR_OK;
}

static bool settle_family(nr_draft *draft, const nr_draft *base)
{
    if (draft->family == FAMILY_ONENAND) {
        return nr_draft_settle_onenand(draft, base);
    }
    const bool settled = draft->family == FAMILY_SPI ? nr_draft_settle_spi(draft, base)
                                                     : nr_draft_settle_raw(draft, base);
    return settled && nr_draft_settle_page(draft, base);
}

static nr_status build(nr_draft *draft, const nr_draft *base, const nr_part_setting *settings,
                       size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const nr_status status =
            settings[i].key ? nr_draft_set(draft, &settings[i]) : NR_ERR_ARGUMENT;
        if (status != NR_OK) {
            return status;
        }
    }
    if (!nr_draft_check_ranges(draft) || !nr_draft_settle_array(draft, base) ||
        !settle_family(draft, base)) {
        return NR_ERR_RANGE;
    }
    if (nr_draft_differs(draft, base)) {
        nr_draft_reword_rules(draft);
        draft->part.ratings.basis = "The ratings are those that the part was given, and its "
                                    "base's where it was given none.";
    }
    return NR_OK;
}

nr_status nr_part_derive_labelled(const nr_part *base, const nr_part_labels *labels,
                                  const nr_part_setting *settings, size_t count, nr_part **part,
                                  char why[NR_PART_WHY_BYTES])
{
    nr_draft *draft = nr_draft_create(base);
    nr_draft *untouched = nr_draft_create(base);
    nr_status status = draft && untouched ? take_labels(draft, labels) : NR_ERR_MEMORY;
    if (status == NR_OK) {
        status = build(draft, untouched, settings, count);
    }
    free(untouched);
    if (status == NR_OK) {
        *part = &draft->part;
        return NR_OK;
    }
    snprintf(why, NR_PART_WHY_BYTES, "%s",
             draft && draft->why[0] ? draft->why : nr_status_text(status));
    if (draft) {
        free(draft->labels);
    }
    free(draft);
    return status;
}

nr_status nr_part_derive(const nr_part *base, const char *name, const nr_part_setting *settings,
                         size_t count, nr_part **part, char *why, size_t why_size)
{
    char reason[NR_PART_WHY_BYTES] = "";
    nr_status status = NR_ERR_ARGUMENT;
    if (base && !base->info.base && name && part && (settings || count == 0)) {
        const nr_part_labels labels = {name, name, "the caller's settings"};
        status = nr_part_derive_labelled(base, &labels, settings, count, part, reason);
    }
    if (why) {
        snprintf(why, why_size, "%s", reason);
    }
    return status;
}

void nr_part_free(nr_part *part)
{
    if (part && part->info.base) {
        free(((nr_draft *)part)->labels);
        free(part);
    }
}

nr_part_labels nr_part_labels_of(const nr_part *part)
{
    const nr_part_info *info = &part->info;
    const char *number = info->base ? ((const nr_draft *)part)->number : info->name;
    return (nr_part_labels){info->name, number, info->datasheet};
}
