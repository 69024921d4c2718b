/* Stores the outcome of a shard's sweep, and adds shards up. Counts are stored by name, so that a
 * new cause or fault moves none of them. */
#include "explore/powercut/outcome.h"

#include <nandrig/internal/figures.h>
#include <string.h>

/* So that no sum over kinds and shards overflows. */
static const json_int_t LARGEST_COUNT = (json_int_t)1 << 44;

typedef struct names {
    size_t count;
    const char *(*of)(size_t index);
} names;

static const char *kind_name(size_t index)
{
    return nr_site_kind_name((nr_site_kind)index);
}

static const char *fault_name(size_t index)
{
    return nr_fault_name((nr_fault)index);
}

static const char *cause_name(size_t index)
{
    return index == NR_CAUSE_NONE ? "none" : nr_cause_describe((nr_cause)index)->id;
}

static const names KINDS = {NR_SITE_KINDS, kind_name};
static const names FAULTS = {NR_FAULT_KINDS, fault_name};
static const names CAUSES = {NR_CAUSES, cause_name};

static json_t *store_counts(const uint64_t *counts, names keys)
{
    json_t *object = json_object();
    int failed = 0;
    for (size_t i = 0; i < keys.count; i++) {
        if (counts[i] > 0) {
            failed |= json_object_set_new(object, keys.of(i), json_integer((json_int_t)counts[i]));
        }
    }
    if (failed) {
        json_decref(object);
        return NULL;
    }
    return object;
}

static json_t *store_set(nr_cause_set set)
{
    uint64_t members[NR_CAUSES];
    for (size_t cause = 0; cause < NR_CAUSES; cause++) {
        members[cause] = (set & NR_CAUSE_BIT(cause)) != 0;
    }
    return store_counts(members, CAUSES);
}

static json_t *store_tally(const nr_sweep_tally *tally)
{
    uint64_t cuts[NR_CAUSES];
    uint64_t first_cuts[NR_CAUSES];
    for (size_t cause = 0; cause < NR_CAUSES; cause++) {
        cuts[cause] = tally->causes[cause].cuts;
        first_cuts[cause] = tally->causes[cause].first_cut;
    }
    return json_pack("{so so so so so sI so}", "made", store_counts(tally->made, KINDS), "failed",
                     store_counts(tally->failed, KINDS), "fired",
                     store_counts(tally->fired, FAULTS), "cuts", store_counts(cuts, CAUSES),
                     "first_cuts", store_counts(first_cuts, CAUSES), "recovery_cuts",
                     (json_int_t)tally->recovery_cuts, "met", store_set(tally->met));
}

json_t *nr_sweep_outcome_to_json(const nr_sweep_outcome *outcome)
{
    json_t *at_hangs = json_array();
    for (size_t i = 0; i < outcome->tally.causes[NR_CAUSE_HANG].cuts; i++) {
        json_array_append_new(at_hangs, store_tally(&outcome->at_hangs[i]));
    }
    return json_pack(
        "{so so sb so so sI sI ss so so so}", "part", nr_json_text(outcome->part), "command",
        nr_json_text(outcome->command), "without_collection", outcome->without_collection,
        "possible", store_counts(outcome->possible, KINDS), "fired",
        store_counts(outcome->fired, FAULTS), "steps", (json_int_t)outcome->steps, "collections",
        (json_int_t)outcome->collections, "cause", cause_name(outcome->cause), "met",
        store_set(outcome->met), "tally", store_tally(&outcome->tally), "at_hangs", at_hangs);
}

static uint64_t read_count(const json_t *value, bool *sound)
{
    const json_int_t count = json_integer_value(value);
    *sound &= json_is_integer(value) && count >= 0 && count <= LARGEST_COUNT;
    return (uint64_t)count;
}

static void read_counts(const json_t *parent, const char *key, uint64_t *counts, names keys,
                        bool *sound)
{
    const json_t *object = json_object_get(parent, key);
    size_t known = 0;
    for (size_t i = 0; i < keys.count; i++) {
        const json_t *value = json_object_get(object, keys.of(i));
        counts[i] = value != NULL ? read_count(value, sound) : 0;
        known += value != NULL;
    }
    *sound &= json_is_object(object) && known == json_object_size(object);
}

static nr_cause_set read_set(const json_t *parent, const char *key, bool *sound)
{
    uint64_t members[NR_CAUSES];
    read_counts(parent, key, members, CAUSES, sound);
    nr_cause_set set = 0;
    for (size_t cause = 0; cause < NR_CAUSES; cause++) {
        set |= members[cause] > 0 ? NR_CAUSE_BIT(cause) : 0;
    }
    return set;
}

static nr_cause read_cause(const json_t *value, bool *sound)
{
    for (size_t cause = 0; cause < NR_CAUSES && json_is_string(value); cause++) {
        if (strcmp(json_string_value(value), cause_name(cause)) == 0) {
            return (nr_cause)cause;
        }
    }
    *sound = false;
    return NR_CAUSE_NONE;
}

static void read_tally(const json_t *stored, nr_sweep_tally *tally, bool *sound)
{
    uint64_t cuts[NR_CAUSES];
    uint64_t first_cuts[NR_CAUSES];
    read_counts(stored, "made", tally->made, KINDS, sound);
    read_counts(stored, "failed", tally->failed, KINDS, sound);
    read_counts(stored, "fired", tally->fired, FAULTS, sound);
    read_counts(stored, "cuts", cuts, CAUSES, sound);
    read_counts(stored, "first_cuts", first_cuts, CAUSES, sound);
    tally->recovery_cuts = read_count(json_object_get(stored, "recovery_cuts"), sound);
    tally->met = read_set(stored, "met", sound);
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
    read_counts(stored, "possible", outcome->possible, KINDS, &sound);
    read_counts(stored, "fired", outcome->fired, FAULTS, &sound);
    outcome->steps = read_count(json_object_get(stored, "steps"), &sound);
    outcome->collections = read_count(json_object_get(stored, "collections"), &sound);
    outcome->met = read_set(stored, "met", &sound);
    outcome->cause = read_cause(json_object_get(stored, "cause"), &sound);
    read_tally(json_object_get(stored, "tally"), &outcome->tally, &sound);

    const json_t *at_hangs = json_object_get(stored, "at_hangs");
    const uint64_t hangs = outcome->tally.causes[NR_CAUSE_HANG].cuts;
    sound &= hangs <= NR_HANGS_TO_STOP;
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
