/* Reads the shards of a run, and makes sure that they are all of it and nothing else. */
#include "shards/merge.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static const char *fact_of(const nr_shard_file *file, const char *name)
{
    const char *value = json_string_value(json_object_get(file->facts, name));
    return value == NULL ? "not given" : *value == '\0' ? "given" : value;
}

static nr_status refuse_mismatch(const nr_shard_file *a, const nr_shard_file *b, const char *what,
                                 const char *in_a, const char *in_b, nr_error *error)
{
    return nr_error_set(error, NR_ERR_ARGUMENT,
                        "shard %" PRIu32 "/%" PRIu32 " in %s and shard %" PRIu32 "/%" PRIu32
                        " in %s do not match: %s is %s in the one, and %s in the other",
                        a->shard.number, a->shard.count, a->folder.bytes, b->shard.number,
                        b->shard.count, b->folder.bytes, what, in_a, in_b);
}

static nr_status match_facts(const nr_shard_file *a, const nr_shard_file *b, json_t *names,
                             nr_error *error)
{
    for (void *at = json_object_iter(names); at; at = json_object_iter_next(names, at)) {
        const char *name = json_object_iter_key(at);
        if (!json_equal(json_object_get(a->facts, name), json_object_get(b->facts, name))) {
            return refuse_mismatch(a, b, name, fact_of(a, name), fact_of(b, name), error);
        }
    }
    return NR_OK;
}

static nr_status match(const nr_shard_file *a, const nr_shard_file *b, nr_error *error)
{
    const char *commands[] = {nr_result_view(a->record)->command,
                              nr_result_view(b->record)->command};
    if (strcmp(commands[0], commands[1]) != 0) {
        return refuse_mismatch(a, b, "the command", commands[0], commands[1], error);
    }
    if (a->shard.count != b->shard.count) {
        return nr_error_set(error, NR_ERR_ARGUMENT,
                            "shard %" PRIu32 "/%" PRIu32 " in %s and shard %" PRIu32 "/%" PRIu32
                            " in %s do not match: the number of shards differs",
                            a->shard.number, a->shard.count, a->folder.bytes, b->shard.number,
                            b->shard.count, b->folder.bytes);
    }
    const nr_status status = match_facts(a, b, a->facts, error);
    return status == NR_OK ? match_facts(a, b, b->facts, error) : status;
}

/* Takes `file`, and leaves it empty, if it belongs. */
static nr_status place(nr_shard_set *set, const nr_shard_file **first, nr_shard_file *file,
                       nr_error *error)
{
    if (*first == NULL) {
        set->files = calloc(file->shard.count, sizeof *set->files);
        if (set->files == NULL) {
            return nr_error_set(error, NR_ERR_MEMORY, "out of memory");
        }
        set->count = file->shard.count;
    } else if (match(*first, file, error) != NR_OK) {
        return NR_ERR_ARGUMENT;
    }
    nr_shard_file *slot = &set->files[file->shard.number - 1];
    if (slot->record != NULL) {
        return nr_error_set(error, NR_ERR_ARGUMENT,
                            "shard %" PRIu32 "/%zu is repeated: it is in %s and in %s",
                            file->shard.number, set->count, slot->folder.bytes, file->folder.bytes);
    }
    *slot = *file;
    *file = (nr_shard_file){0};
    *first = *first != NULL ? *first : slot;
    return NR_OK;
}

/* As sbatch --array takes them: "2,5-7". Returns how many. */
static size_t add_missing(const nr_shard_set *set, nr_text *numbers)
{
    size_t missing = 0;
    for (size_t first = 0; first < set->count; first++) {
        size_t end = first;
        while (end < set->count && set->files[end].record == NULL) {
            end++;
        }
        if (end > first) {
            nr_text_printf(numbers, "%s%zu", missing > 0 ? "," : "", first + 1);
        }
        if (end > first + 1) {
            nr_text_printf(numbers, "-%zu", end);
        }
        missing += end - first;
        first = end;
    }
    return missing;
}

static nr_status check_whole(const nr_shard_set *set, const char *unfinished, nr_error *error)
{
    nr_text words = {0};
    nr_text numbers = {0};
    const size_t missing = add_missing(set, &numbers);
    if (missing > 0) {
        nr_text_printf(&words,
                       missing > 1 ? "shards %s of %zu are missing" : "shard %s/%zu is missing",
                       nr_text_string(&numbers), set->count);
    }
    if (unfinished != NULL) {
        nr_text_printf(&words, "%s%s has no " NR_SHARD_FILE ", so no run with --shard ended there",
                       missing > 0 ? "; " : "", unfinished);
    }
    const bool is_whole = missing == 0 && unfinished == NULL;
    const nr_status status =
        is_whole ? NR_OK : nr_error_set(error, NR_ERR_NOT_FOUND, "%s", nr_text_string(&words));
    nr_text_free(&words);
    nr_text_free(&numbers);
    return status;
}

nr_status nr_shard_set_load(const char *const *paths, size_t count, nr_shard_set *set,
                            nr_error *error)
{
    *set = (nr_shard_set){0};
    const nr_shard_file *first = NULL;
    const char *unfinished = NULL;
    nr_status status = NR_OK;
    for (size_t i = 0; i < count && status == NR_OK; i++) {
        nr_shard_file file;
        status = nr_shard_file_load(paths[i], &file, error);
        if (status == NR_ERR_NOT_FOUND) {
            unfinished = unfinished != NULL ? unfinished : paths[i];
            status = NR_OK;
        } else if (status == NR_OK) {
            status = place(set, &first, &file, error);
        }
        nr_shard_file_free(&file);
    }
    return status == NR_OK ? check_whole(set, unfinished, error) : status;
}

void nr_shard_set_free(nr_shard_set *set)
{
    for (size_t i = 0; i < set->count; i++) {
        nr_shard_file_free(&set->files[i]);
    }
    free(set->files);
    *set = (nr_shard_set){0};
}
