/* Everything that a projection takes for granted, and where each figure comes from. */
#include "endurance/report.h"

#include <nandrig/internal/part_ratings.h>

const char *const nr_method_assumptions[] = {
    "Wear is spread evenly over the partition's share of the datasheet's valid blocks.",
    "The partition is full, and any data may rest until it is refreshed.",
    "Each refresh rewrites all stored data, adds to the wear, and needs power.",
    "Cells age alike with and without power. A part of a period is spent in its hottest phases.",
    "Data is random, and each read of a page disturbs the rest of its block.",
    "Errors are independent within a codeword, at a rate that is log-normal between pages.",
    "A life ends when UBER passes its target, or 3% of units have more bad blocks than reserve.",
    "No power cut tears a write, and the host breaks no rule.",
    NULL,
};

void nr_visit_mission(const nr_mission *mission, nr_assumption_visitor *visit, void *context)
{
    for (size_t i = 0; i < NR_MISSION_INPUTS; i++) {
        const nr_stated *stated = &mission->stated[i];
        if (stated->key != NULL) {
            visit(context, &(nr_assumption){"mission", stated->key, stated->text, stated->origin});
        }
    }
}

typedef struct visitor {
    nr_assumption_visitor *visit;
    void *context;
    const char *group;
} visitor;

static void state(const visitor *to, const char *name, const char *origin, const char *format, ...)
    NR_PRINTF(4, 5);

static void state(const visitor *to, const char *name, const char *origin, const char *format, ...)
{
    char value[NR_STATED_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(value, sizeof value, format, arguments);
    va_end(arguments);
    to->visit(to->context, &(nr_assumption){to->group, name, value, origin});
}

static void state_ratings(const visitor *to, const nr_load *load)
{
    const nr_part_info *info = nr_part_describe(load->study.part);
    const nr_ratings *ratings = nr_part_ratings(load->study.part);
    state(to, "geometry", "datasheet", "%u blocks of %u pages of %u bytes", info->blocks,
          info->pages_per_block, info->page_bytes);
    state(to, "valid blocks", "datasheet", "at least %u", info->min_valid_blocks);
    state(to, "code", load->code.corrects == ratings->ecc_bits ? "datasheet" : "given",
          "corrects %u in %u bits, of which %u are data", load->code.corrects, load->code.bits,
          load->code.data_bits);
    state(to, "rated cycles", "see the basis", "%s", nr_words_count(ratings->rated_cycles).text);
    for (uint32_t i = 0; i < ratings->corner_count; i++) {
        const nr_corner *corner = &ratings->corners[i];
        state(to, "guarantee", "see the basis", "%s at %g C after %s cycles",
              nr_words_days(corner->years * NR_DAYS_PER_YEAR).text, corner->celsius,
              nr_words_count(corner->cycles).text);
    }
    state(to, "basis", "datasheet or assumed, as it says", "%s",
          ratings->basis != NULL ? ratings->basis : "none is stated");
}

/* Those of tears, abuse, stuck operations and damaged copies play no part. */
static bool is_used(nr_parameter parameter)
{
    const bool of_misuse = parameter == NR_P_ABUSE_RBER || parameter == NR_P_PATTERN_WEAR;
    return !of_misuse && (parameter < NR_P_STUCK_BUSY_CYCLES || parameter >= NR_P_VALID_CYCLES);
}

void nr_visit_part(const nr_load *load, nr_assumption_visitor *visit, void *context)
{
    const nr_profile *profile = load->study.profile;
    state_ratings(&(visitor){visit, context, "part"}, load);
    const visitor to = {visit, context, "profile"};
    for (nr_parameter each = 0; each < NR_PARAMETERS; each++) {
        const nr_parameter_info *info = nr_parameter_describe(each);
        if (is_used(each)) {
            state(&to, info->name, nr_origin_name(profile->origin[each]), "%s%s%s",
                  nr_words_number(profile->value[each]).text, info->unit[0] != '\0' ? " " : "",
                  info->unit);
        }
    }
    for (nr_fault fault = 0; nr_fault_is_switchable(fault); fault++) {
        if (!nr_profile_is_enabled(profile, fault)) {
            state(&to, nr_fault_name(fault), "assumed", "turned off");
        }
    }
}
