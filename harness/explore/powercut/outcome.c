/* Stores the outcome of a shard's sweep, and adds shards up. */
#include "explore/powercut/outcome.h"

#include <nandrig/internal/figures.h>

/* So that no sum over kinds and shards overflows. */
static const json_int_t LARGEST_COUNT = (json_int_t)1 << 46;

static json_t *store_counts(const uint64_t *counts, size_t length)
{
    json_t *list = json_array();
    int failed = 0;
    for (size_t i = 0; i < length; i++) {
        failed |= json_array_append_new(list, json_integer((json_int_t)counts[i]));
    }
    if (failed) {
        json_decref(list);
        return NULL;
    }
    return list;
}

static json_t *store_tally(const nr_sweep_tally *tally)
{
    uint64_t cuts[NR_CAUSES];
    uint64_t first_cuts[NR_CAUSES];
    for (size_t cause = 0; cause < NR_CAUSES; cause++) {
        cuts[cause] = tally->causes[cause].cuts;
        first_cuts[cause] = tally->causes[cause].first_cut;
    }
    return json_pack("{so so so so so sI sI}", "made", store_counts(tally->made, NR_SITE_KINDS),
                     "failed", store_counts(tally->failed, NR_SITE_KINDS), "fired",
                     store_counts(tally->fired, NR_FAULT_KINDS), "cuts",
                     store_counts(cuts, NR_CAUSES), "first_cuts",
                     store_counts(first_cuts, NR_CAUSES), "recovery_cuts",
                     (json_int_t)tally->recovery_cuts, "met", (json_int_t)tally->met);
}

json_t *nr_sweep_outcome_to_json(const nr_sweep_outcome *outcome)
{
    json_t *at_hangs = json_array();
    for (size_t i = 0; i < outcome->tally.causes[NR_CAUSE_HANG].cuts; i++) {
        json_array_append_new(at_hangs, store_tally(&outcome->at_hangs[i]));
    }
    return json_pack(
        "{so so sb so so sI sI sI sI so so}", "part", nr_json_text(outcome->part), "command",
        nr_json_text(outcome->command), "without_collection", outcome->without_collection,
        "possible", store_counts(outcome->possible, NR_SITE_KINDS), "fired",
        store_counts(outcome->fired, NR_FAULT_KINDS), "steps", (json_int_t)outcome->steps,
        "collections", (json_int_t)outcome->collections, "cause", (json_int_t)outcome->cause, "met",
        (json_int_t)outcome->met, "tally", store_tally(&outcome->tally), "at_hangs", at_hangs);
}

static uint64_t read_count(const json_t *value, bool *sound)
{
    const json_int_t count = json_integer_value(value);
    *sound &= json_is_integer(value) && count >= 0 && count <= LARGEST_COUNT;
    return (uint64_t)count;
}

static void read_counts(const json_t *object, const char *key, uint64_t *counts, size_t length,
                        bool *sound)
{
    const json_t *list = json_object_get(object, key);
    *sound &= json_array_size(list) == length;
    for (size_t i = 0; i < length; i++) {
        counts[i] = read_count(json_array_get(list, i), sound);
    }
}

static void read_tally(const json_t *stored, nr_sweep_tally *tally, bool *sound)
{
    uint64_t cuts[NR_CAUSES];
    uint64_t first_cuts[NR_CAUSES];
    read_counts(stored, "made", tally->made, NR_SITE_KINDS, sound);
    read_counts(stored, "failed", tally->failed, NR_SITE_KINDS, sound);
    read_counts(stored, "fired", tally->fired, NR_FAULT_KINDS, sound);
    read_counts(stored, "cuts", cuts, NR_CAUSES, sound);
    read_counts(stored, "first_cuts", first_cuts, NR_CAUSES, sound);
    tally->recovery_cuts = read_count(json_object_get(stored, "recovery_cuts"), sound);
    tally->met = (nr_cause_set)read_count(json_object_get(stored, "met"), sound);
    for (size_t cause = 0; cause < NR_CAUSES; cause++) {
        tally->causes[cause] = (nr_cause_tally){cuts[cause], (uint32_t)first_cuts[cause], false};
    }
    *sound &= cuts[NR_CAUSE_NONE] == 0;
}

bool nr_sweep_outcome_from_json(json_t *stored, nr_sweep_outcome *outcome)
{
    *outcome = (nr_sweep_outcome){
        .part = json_string_value(json_object_get(stored, "part")),
        .command = json_string_value(json_object_get(stored, "command")),
        .without_collection = json_is_true(json_object_get(stored, "without_collection")),
    };
    bool sound = outcome->part != NULL && outcome->command != NULL;
    read_counts(stored, "possible", outcome->possible, NR_SITE_KINDS, &sound);
    read_counts(stored, "fired", outcome->fired, NR_FAULT_KINDS, &sound);
    outcome->steps = read_count(json_object_get(stored, "steps"), &sound);
    outcome->collections = read_count(json_object_get(stored, "collections"), &sound);
    outcome->met = (nr_cause_set)read_count(json_object_get(stored, "met"), &sound);
    const uint64_t cause = read_count(json_object_get(stored, "cause"), &sound);
    outcome->cause = cause < NR_CAUSES ? (nr_cause)cause : NR_CAUSE_NONE;
    read_tally(json_object_get(stored, "tally"), &outcome->tally, &sound);

    const json_t *at_hangs = json_object_get(stored, "at_hangs");
    const uint64_t hangs = outcome->tally.causes[NR_CAUSE_HANG].cuts;
    sound &= cause < NR_CAUSES && hangs <= NR_HANGS_TO_STOP;
    for (size_t i = 0; i < hangs && sound; i++) {
        read_tally(json_array_get(at_hangs, i), &outcome->at_hangs[i], &sound);
    }
    return sound;
}

void nr_sweep_tally_extend(nr_sweep_tally *whole, const nr_sweep_outcome *next)
{
    const uint64_t hangs = whole->causes[NR_CAUSE_HANG].cuts;
    if (hangs >= NR_HANGS_TO_STOP) {
        return;
    }
    const bool stops = hangs + next->tally.causes[NR_CAUSE_HANG].cuts >= NR_HANGS_TO_STOP;
    const nr_sweep_tally *more =
        stops ? &next->at_hangs[NR_HANGS_TO_STOP - hangs - 1] : &next->tally;
    for (size_t kind = 0; kind < NR_SITE_KINDS; kind++) {
        whole->made[kind] += more->made[kind];
        whole->failed[kind] += more->failed[kind];
    }
    for (size_t fault = 0; fault < NR_FAULT_KINDS; fault++) {
        whole->fired[fault] += more->fired[fault];
    }
    for (size_t cause = 0; cause < NR_CAUSES; cause++) {
        if (whole->causes[cause].cuts == 0) {
            whole->causes[cause].first_cut = more->causes[cause].first_cut;
        }
        whole->causes[cause].cuts += more->causes[cause].cuts;
    }
    whole->recovery_cuts += more->recovery_cuts;
    whole->met |= more->met;
}
