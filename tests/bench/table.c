/* The results, as the table of docs/performance.md and as JSON. */
#include "bench/bench.h"

#include <math.h>
#include <nandrig/internal/file.h>
#include <nandrig/internal/json_file.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum {
    MAX_ROWS = 64,
    FORMAT_VERSION = 1
};

static bench_row rows[MAX_ROWS];
static size_t row_count;

void bench_add(const bench_row *row)
{
    BENCH_REQUIRE(row_count < MAX_ROWS && row->cases <= BENCH_MAX_CASES);
    rows[row_count++] = *row;
}

static double ratio_of(const bench_row *row, size_t index)
{
    const double cost = row->ours[index] / row->baseline[index];
    return row->goal == BENCH_FASTER ? 1 / cost : cost;
}

/* A case that did not run is not met. */
static bool is_met(const bench_row *row, size_t index)
{
    const double ratio = ratio_of(row, index);
    return row->goal == BENCH_FASTER ? ratio >= row->target : ratio <= row->target;
}

/* Three significant digits at least. */
static void print_figures(const double *figures, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const int decimals = (figures[i] < 100) + (figures[i] < 10);
        fputs(i > 0 ? " / " : "", stdout);
        if (isnan(figures[i])) {
            fputs("-", stdout);
        } else {
            printf("%.*f", decimals, figures[i]);
        }
    }
}

static void print_verdict(const bench_row *row)
{
    if (row->goal == BENCH_NO_GOAL) {
        fputs("none | |", stdout);
        return;
    }
    printf("%s %g | ", row->goal == BENCH_FASTER ? "at least" : "at most", row->target);
    size_t misses = 0;
    for (size_t i = 0; i < row->cases; i++) {
        if (is_met(row, i)) {
            continue;
        }
        if (misses++ == 0) {
            fputs(isnan(ratio_of(row, i)) ? "**not run**" : "**missed**", stdout);
        }
        if (row->case_names) {
            printf("%s %s", misses == 1 ? ":" : ",", row->case_names[i]);
        }
    }
    fputs(misses == 0 ? "met |" : " |", stdout);
}

static void print_row(const bench_row *row)
{
    double ratios[BENCH_MAX_CASES] = {0};
    for (size_t i = 0; i < row->cases; i++) {
        ratios[i] = ratio_of(row, i);
    }
    printf("| %s | ", row->work);
    print_figures(row->ours, row->cases);
    printf(" %s | %s: ", row->unit, row->against);
    print_figures(row->baseline, row->cases);
    printf(" %s | ", row->unit);
    print_figures(ratios, row->cases);
    printf(" times as %s | ", row->goal == BENCH_FASTER ? "fast" : "much");
    print_verdict(row);
    putchar('\n');
}

static json_t *number_or_null(double value)
{
    return isfinite(value) ? json_real(value) : json_null();
}

static json_t *case_as_json(const bench_row *row, size_t index)
{
    json_t *object = json_pack(
        "{s:s, s:s?, s:s, s:s, s:o, s:o, s:o}", "work", row->work, "case",
        row->case_names ? row->case_names[index] : NULL, "against", row->against, "unit", row->unit,
        "nandrig", number_or_null(row->ours[index]), "baseline",
        number_or_null(row->baseline[index]), "ratio", number_or_null(ratio_of(row, index)));
    if (row->goal != BENCH_NO_GOAL) {
        json_object_set_new(object, row->goal == BENCH_FASTER ? "at_least" : "at_most",
                            json_real(row->target));
        json_object_set_new(object, "met", json_boolean(is_met(row, index)));
    }
    return object;
}

static void describe_machine(char *text, size_t size)
{
    char model[BENCH_TEXT_BYTES] = "Unknown processor";
    int family = 0;
    char line[BENCH_TEXT_BYTES];
    FILE *file = fopen("/proc/cpuinfo", "r");
    while (file && fgets(line, sizeof line, file) && line[0] != '\n') {
        sscanf(line, "model name : %159[^\n]", model);
        sscanf(line, "cpu family : %d", &family);
    }
    if (file) {
        fclose(file);
    }
#ifdef __clang__
    const char *compiler = "clang " __clang_version__;
#else
    const char *compiler = "gcc " __VERSION__;
#endif
    snprintf(text, size, "%s (family %d), %ld processors, %s", model, family,
             sysconf(_SC_NPROCESSORS_ONLN), compiler);
}

static void write_json(const char *path, json_t *root)
{
    nr_text text = {0};
    nr_error error;
    nr_text_add_json(&text, root);
    if (nr_file_write_text(path, &text, &error) != NR_OK) {
        bench_fail("%s", error.message);
    }
    nr_text_free(&text);
    json_decref(root);
}

void bench_report(const char *json_path)
{
    char machine[2 * BENCH_TEXT_BYTES];
    describe_machine(machine, sizeof machine);
    printf("%s.\n\n| Work | nandrig | Baseline | Ratio | Target | Verdict |\n"
           "| --- | --- | --- | --- | --- | --- |\n",
           machine);
    json_t *figures = json_array();
    int targets = 0;
    int met = 0;
    for (const bench_row *row = rows; row < rows + row_count; row++) {
        print_row(row);
        for (size_t i = 0; i < row->cases; i++) {
            json_array_append_new(figures, case_as_json(row, i));
            targets += row->goal != BENCH_NO_GOAL;
            met += row->goal != BENCH_NO_GOAL && is_met(row, i);
        }
    }
    printf("\n%d of %d targets met\n", met, targets);
    write_json(json_path, json_pack("{s:s, s:i, s:s, s:i, s:i, s:o}", "format", "nandrig-bench",
                                    "version", FORMAT_VERSION, "machine", machine, "targets",
                                    targets, "met", met, "figures", figures));
}
