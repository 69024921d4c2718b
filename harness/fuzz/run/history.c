#include "fuzz/run/history.h"

#include <nandrig/internal/file.h>
#include <nandrig/internal/json_file.h>
#include <string.h>

static const char FORMAT[] = "nandrig-fuzz-history";

enum {
    VERSION = 1,
    LARGEST_BYTES = 1 << 20
};

nr_status nr_history_load(const char *path, const char *subject, json_t **root, nr_error *error)
{
    nr_status status = nr_json_load(path, LARGEST_BYTES, root, error);
    nr_text wanted = {0};
    nr_text_add_utf8(&wanted, subject ? subject : "");
    if (status == NR_ERR_NOT_FOUND) {
        *root = json_pack("{ss si ss sf s{}}", "format", FORMAT, "version", VERSION, "subject",
                          nr_text_string(&wanted), "seconds", 0.0, "targets");
        status = *root ? NR_OK : nr_error_set(error, NR_ERR_MEMORY, "out of memory");
    }
    if (status == NR_OK) {
        status = nr_json_check_format(path, *root, FORMAT, VERSION, error);
    }
    const char *found = json_string_value(json_object_get(*root, "subject"));
    if (status == NR_OK && (!found || !json_is_object(json_object_get(*root, "targets")))) {
        status = nr_error_set(error, NR_ERR_CORRUPT, "%s lacks its subject or its targets", path);
    } else if (status == NR_OK && subject && strcmp(found, nr_text_string(&wanted)) != 0) {
        status = nr_error_set(error, NR_ERR_ARGUMENT,
                              "%s is of a run with %s; give the same, or another --out", path,
                              found[0] ? found : "no --target, --part or --blocks");
    }
    nr_text_free(&wanted);
    return status;
}

nr_status nr_history_save(const char *path, const json_t *root, nr_error *error)
{
    nr_text text = {0};
    nr_text_add_json(&text, root);
    const nr_status status = nr_file_write_text(path, &text, error);
    nr_text_free(&text);
    return status;
}

static double number(const json_t *object, const char *key)
{
    return json_number_value(json_object_get(object, key));
}

static double item(const json_t *array, size_t index)
{
    return json_number_value(json_array_get(array, index));
}

double nr_history_seconds(const json_t *root)
{
    return number(root, "seconds");
}

nr_target_history nr_history_get(const json_t *root, const char *target)
{
    const json_t *entry = json_object_get(json_object_get(root, "targets"), target);
    const json_t *points = json_object_get(entry, "coverage");
    nr_target_history history = {.cpu_seconds = number(entry, "cpu_seconds"),
                                 .pruned_inputs = number(entry, "pruned_inputs")};
    for (size_t engine = 0; engine < NR_ENGINES; engine++) {
        history.executions[engine] = item(json_object_get(entry, "executions"), engine);
        history.seconds[engine] = item(json_object_get(entry, "seconds"), engine);
    }
    for (size_t i = 0; i < json_array_size(points); i++) {
        const json_t *point = json_array_get(points, i);
        nr_history_add_point(&history, (nr_coverage_point){item(point, 0), item(point, 1)});
    }
    return history;
}

void nr_history_put(json_t *root, double seconds, const char *target, const nr_target_history *of)
{
    json_t *points = json_array();
    for (size_t i = 0; i < of->point_count; i++) {
        json_array_append_new(points,
                              json_pack("[ff]", of->points[i].seconds, of->points[i].edges));
    }
    json_object_set_new(root, "seconds", json_real(seconds));
    json_object_set_new(json_object_get(root, "targets"), target,
                        json_pack("{s[ff] s[ff] sf sf so}", "executions", of->executions[0],
                                  of->executions[1], "seconds", of->seconds[0], of->seconds[1],
                                  "cpu_seconds", of->cpu_seconds, "pruned_inputs",
                                  of->pruned_inputs, "coverage", points));
}

void nr_history_add_point(nr_target_history *history, nr_coverage_point point)
{
    nr_coverage_point *points = history->points;
    if (history->point_count > 0 && points[history->point_count - 1].edges == point.edges) {
        return;
    }
    if (history->point_count == NR_HISTORY_POINTS) {
        history->point_count /= 2;
        for (size_t i = 1; i < history->point_count; i++) {
            points[i] = points[2 * i];
        }
    }
    points[history->point_count++] = point;
}
