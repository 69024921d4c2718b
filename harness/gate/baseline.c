#include "gate/baseline.h"

#include "input/json_keys.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define FORMAT "nandrig-baseline"

enum {
    VERSION = 1
};

json_t *nr_baseline_add_run(json_t *baseline, const char *name)
{
    json_t *run = json_pack("{s{}s{}s{}}", "checks", "clauses", "figures");
    return json_object_set_new(baseline, name, run) == 0 ? run : NULL;
}

static nr_status read_set(json_t *run, const json_t *stored, const char *key, nr_error *error)
{
    const json_t *list = json_object_get(stored, key);
    bool sound = json_is_array(list);
    for (size_t i = 0; i < json_array_size(list) && sound; i++) {
        const char *id = json_string_value(json_array_get(list, i));
        sound = id != NULL;
        if (sound && json_object_set_new(json_object_get(run, key), id, json_true()) != 0) {
            return nr_error_set(error, NR_ERR_MEMORY, "out of memory");
        }
    }
    return sound ? NR_OK : nr_error_set(error, NR_ERR_CORRUPT, "\"%s\" must be a list of ids", key);
}

static bool is_figure(const char *text)
{
    char *end = NULL;
    return text != NULL && isgreaterequal(strtod(text, &end), 0) && end != text && *end == '\0';
}

static nr_status read_figures(json_t *run, const json_t *stored, nr_error *error)
{
    json_t *figures = json_object_get(stored, "figures");
    if (!json_is_object(figures)) {
        return nr_error_set(error, NR_ERR_CORRUPT, "\"figures\" must be an object");
    }
    for (void *at = json_object_iter(figures); at; at = json_object_iter_next(figures, at)) {
        if (!is_figure(json_string_value(json_object_iter_value(at)))) {
            return nr_error_set(error, NR_ERR_CORRUPT, "\"%s\" must be text such as \"12.5\"",
                                json_object_iter_key(at));
        }
    }
    return json_object_set(run, "figures", figures) == 0
               ? NR_OK
               : nr_error_set(error, NR_ERR_MEMORY, "out of memory");
}

static nr_status read_run(json_t *baseline, const char *name, json_t *stored, nr_error *error)
{
    static const char *const keys[] = {"checks", "clauses", "figures", NULL};
    json_t *run = nr_baseline_add_run(baseline, name);
    nr_status status = run != NULL ? nr_json_known_keys(stored, keys, error)
                                   : nr_error_set(error, NR_ERR_MEMORY, "out of memory");
    if (status == NR_OK) {
        status = read_set(run, stored, "checks", error);
    }
    if (status == NR_OK) {
        status = read_set(run, stored, "clauses", error);
    }
    if (status == NR_OK) {
        status = read_figures(run, stored, error);
    }
    return status == NR_OK ? NR_OK
                           : nr_error_set(error, status, "run '%s': %s", name, error->message);
}

static nr_status read_runs(json_t *baseline, json_t *root, nr_error *error)
{
    static const char *const keys[] = {"format", "version", "runs", NULL};
    json_t *runs = json_object_get(root, "runs");
    nr_status status = nr_json_known_keys(root, keys, error);
    if (status == NR_OK && json_object_size(runs) == 0) {
        return nr_error_set(error, NR_ERR_CORRUPT, "it has no \"runs\" to compare with");
    }
    for (void *at = json_object_iter(runs); at != NULL && status == NR_OK;
         at = json_object_iter_next(runs, at)) {
        status = read_run(baseline, json_object_iter_key(at), json_object_iter_value(at), error);
    }
    return status;
}

nr_status nr_baseline_parse(const char *name, const void *bytes, size_t count, json_t **baseline,
                            nr_error *error)
{
    *baseline = NULL;
    json_t *root = NULL;
    nr_status status = nr_json_from_bytes(name, bytes, count, FORMAT, VERSION, &root, error);
    if (status != NR_OK) {
        return status;
    }
    json_t *runs = json_object();
    nr_error cause;
    status = read_runs(runs, root, &cause);
    json_decref(root);
    if (status != NR_OK) {
        json_decref(runs);
        return nr_error_set(error, status, "%s: %s", name, cause.message);
    }
    *baseline = runs;
    return NR_OK;
}

static int by_bytes(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* A new list; NULL without memory. */
static json_t *sorted_keys(json_t *object)
{
    const char **keys = calloc(json_object_size(object) + 1, sizeof *keys);
    if (keys == NULL) {
        return NULL;
    }
    size_t count = 0;
    for (void *at = json_object_iter(object); at; at = json_object_iter_next(object, at)) {
        keys[count++] = json_object_iter_key(at);
    }
    qsort(keys, count, sizeof *keys, by_bytes);
    json_t *list = json_array();
    int failed = 0;
    for (size_t i = 0; i < count; i++) {
        failed |= json_array_append_new(list, json_string(keys[i]));
    }
    free(keys);
    if (failed) {
        json_decref(list);
        return NULL;
    }
    return list;
}

/* A new object with the same keys in order, and each value as `store` makes it. */
static json_t *sorted_copy(json_t *object, json_t *(*store)(json_t *value))
{
    json_t *keys = sorted_keys(object);
    json_t *copy = json_object();
    int failed = keys == NULL;
    for (size_t i = 0; i < json_array_size(keys); i++) {
        const char *key = json_string_value(json_array_get(keys, i));
        failed |= json_object_set_new(copy, key, store(json_object_get(object, key)));
    }
    json_decref(keys);
    if (failed) {
        json_decref(copy);
        return NULL;
    }
    return copy;
}

static json_t *store_run(json_t *run)
{
    return json_pack("{sososo}", "checks", sorted_keys(json_object_get(run, "checks")), "clauses",
                     sorted_keys(json_object_get(run, "clauses")), "figures",
                     sorted_copy(json_object_get(run, "figures"), json_copy));
}

void nr_baseline_render(nr_text *text, json_t *baseline)
{
    json_t *root = json_pack("{sssiso}", "format", FORMAT, "version", VERSION, "runs",
                             sorted_copy(baseline, store_run));
    nr_text_add_json(text, root);
    json_decref(root);
}
