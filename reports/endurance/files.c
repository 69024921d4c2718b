/* The files beside the report. */
#include "endurance/report.h"

#include <ctype.h>
#include <nandrig/internal/file.h>
#include <nandrig/internal/json_file.h>
#include <stdlib.h>

#define FORMAT "nandrig-projection"

enum {
    VERSION = 1
};

/* A JSON list or object that remembers a failed addition, and then becomes NULL. */
static void append(json_t **list, json_t *item)
{
    if (json_array_append_new(*list, item) != 0) {
        json_decref(*list);
        *list = NULL;
    }
}

static void put(json_t **object, const char *key, json_t *item)
{
    if (json_object_set_new(*object, key, item) != 0) {
        json_decref(*object);
        *object = NULL;
    }
}

static void append_assumption(void *list, const nr_assumption *assumption)
{
    append(list, json_pack("{ss ss so ss}", "group", assumption->group, "name", assumption->name,
                           "value", nr_json_text(assumption->value), "origin", assumption->origin));
}

static json_t *band_json(nr_band band)
{
    return json_pack("{so so so}", "value", nr_json_number(band.value), "low",
                     nr_json_number(band.low), "high", nr_json_number(band.high));
}

static json_t *figures_json(const nr_projection *projection)
{
    json_t *figures = json_object();
    for (size_t i = 0; i < projection->figure_count; i++) {
        json_t *figure = band_json(projection->figures[i].band);
        put(&figure, "extrapolated", json_boolean(projection->figures[i].extrapolated));
        put(&figures, projection->figures[i].key, figure);
    }
    return figures;
}

static json_t *levers_json(const nr_projection *projection)
{
    json_t *list = json_array();
    for (size_t i = 0; i < NR_LEVERS; i++) {
        const nr_lever *lever = &projection->levers[i];
        append(&list, json_pack("{ss ss so so sb}", "input", lever->input, "step", lever->step,
                                "years_if_lower", nr_json_number(lever->lowered), "years_if_higher",
                                nr_json_number(lever->raised), "extrapolated",
                                lever->extrapolated[0] || lever->extrapolated[1]));
    }
    return list;
}

static json_t *probes_json(const nr_projection *projection)
{
    json_t *list = json_array();
    for (size_t i = 0; i < projection->probe_count; i++) {
        const nr_probe *probe = &projection->probes[i];
        append(&list,
               json_pack("{sf sf sf sf sf so sf so sb}", "cycles", probe->stress.cycles,
                         "days_at_25c", probe->stress.days, "reads", probe->stress.reads, "pages",
                         probe->tally.pages, "projected_rber", probe->expected_rber, "rber",
                         band_json(probe->rber), "projected_page_loss", probe->expected_loss,
                         "page_loss", band_json(probe->loss), "agrees", probe->agrees));
    }
    return list;
}

static json_t *part_json(const nr_projection *projection)
{
    const nr_load *load = &projection->ensemble.load;
    json_t *assumptions = json_array();
    nr_visit_mission(load->study.mission, append_assumption, &assumptions);
    nr_visit_part(load, append_assumption, &assumptions);
    for (size_t i = 0; nr_method_assumptions[i] != NULL; i++) {
        append_assumption(&assumptions, &(nr_assumption){"method", "method",
                                                         nr_method_assumptions[i], "assumed"});
    }
    nr_text sentence = {0};
    nr_life_sentence(&sentence, &load->study, &projection->life);
    json_t *verdict = sentence.failed ? NULL : nr_json_text(sentence.bytes);
    nr_text_free(&sentence);
    return json_pack("{so so sb ss so so so so}", "part",
                     nr_json_text(nr_projection_part(projection)), "verdict", verdict, "passed",
                     projection->life.margin >= 1, "limited_by",
                     nr_limit_name(projection->life.limit), "figures", figures_json(projection),
                     "sensitivity", levers_json(projection), "verification",
                     probes_json(projection), "assumptions", assumptions);
}

static void render_json(nr_text *text, const nr_report *report)
{
    json_t *parts = json_array();
    for (size_t i = 0; i < report->count; i++) {
        append(&parts, part_json(report->projections[i]));
    }
    json_t *plots = json_array();
    for (size_t i = 0; i < report->plot_count; i++) {
        append(&plots, nr_plot_json(&report->plots[i]));
    }
    json_t *root = json_pack("{ss si so so}", "format", FORMAT, "version", VERSION, "parts", parts,
                             "plots", plots);
    nr_text_add_json(text, root);
    json_decref(root);
}

typedef struct sheet {
    nr_text *text;
    const char *part;
} sheet;

static void add_assumption_row(void *context, const nr_assumption *assumption)
{
    const sheet *to = context;
    nr_csv_text(to->text, to->part, ',');
    nr_csv_text(to->text, assumption->group, ',');
    nr_csv_text(to->text, assumption->name, ',');
    nr_csv_text(to->text, assumption->value, ',');
    nr_text_add(to->text, ",,");
    nr_csv_text(to->text, assumption->origin, '\n');
}

static void render_figures(nr_text *text, const nr_report *report)
{
    nr_text_add(text, "part,group,name,value,low,high,basis\n");
    for (size_t part = 0; part < report->count; part++) {
        const nr_projection *projection = report->projections[part];
        sheet to = {text, nr_projection_part(projection)};
        for (size_t i = 0; i < projection->figure_count; i++) {
            const nr_figure *figure = &projection->figures[i];
            nr_csv_text(text, to.part, ',');
            nr_csv_text(text, "result", ',');
            nr_csv_text(text, figure->key, ',');
            nr_csv_number(text, figure->band.value, ',');
            nr_csv_number(text, figure->band.low, ',');
            nr_csv_number(text, figure->band.high, ',');
            nr_csv_text(text, figure->extrapolated ? "extrapolated" : "within range", '\n');
        }
        nr_visit_mission(projection->ensemble.load.study.mission, add_assumption_row, &to);
        nr_visit_part(&projection->ensemble.load, add_assumption_row, &to);
    }
}

static void render_curves(nr_text *text, const nr_report *report)
{
    nr_plots_csv(text, report->plots, report->plot_count);
}

static nr_status write_plot(const nr_plot *plot, const char *folder, nr_error *error)
{
    /* A part's name can be a user's, and must not lead out of the folder. */
    char part[NR_PLOT_NAME_BYTES];
    snprintf(part, sizeof part, "%s", plot->part != NULL ? plot->part : "");
    for (char *letter = part; *letter != '\0'; letter++) {
        if (!isalnum((unsigned char)*letter)) {
            *letter = '_';
        }
    }
    char name[2 * NR_PLOT_NAME_BYTES];
    snprintf(name, sizeof name, "plots/%s%s%s.svg", part, part[0] != '\0' ? "-" : "", plot->id);
    nr_text svg = {0};
    nr_plot_svg(&svg, plot, 0);
    const nr_status status = nr_file_write_in(folder, name, &svg, error);
    nr_text_free(&svg);
    return status;
}

static nr_status write_files(const nr_report *report, const char *folder, nr_error *error)
{
    static const struct {
        const char *name;
        void (*render)(nr_text *text, const nr_report *report);
    } files[] = {
        {"projection.json", render_json},
        {"projection.csv", render_figures},
        {"curves.csv", render_curves},
    };
    nr_status status = NR_OK;
    for (size_t i = 0; i < sizeof files / sizeof files[0] && status == NR_OK; i++) {
        nr_text text = {0};
        files[i].render(&text, report);
        status = nr_file_write_in(folder, files[i].name, &text, error);
        nr_text_free(&text);
    }
    for (size_t i = 0; i < report->plot_count && status == NR_OK; i++) {
        status = write_plot(&report->plots[i], folder, error);
    }
    return status;
}

nr_status nr_projections_write(nr_projection *const *projections, size_t count,
                               const nr_result *result, const char *folder, nr_text *page,
                               nr_error *error)
{
    static nr_plotter *const plotters[NR_PLOTS_OF_PART] = {
        nr_plot_rber, nr_plot_uber,  nr_plot_retention_by_cycles, nr_plot_retention_by_temperature,
        nr_plot_age,  nr_plot_reads, nr_plot_bad_blocks,          nr_plot_fleet,
    };
    nr_report report = {projections, count, NULL, 1 + count * NR_PLOTS_OF_PART};
    report.plots = calloc(report.plot_count, sizeof *report.plots);
    if (report.plots == NULL) {
        return nr_error_set(error, NR_ERR_MEMORY, "out of memory");
    }
    nr_plot_comparison(&report.plots[0], &report);
    for (size_t i = 0; i < count * NR_PLOTS_OF_PART; i++) {
        plotters[i % NR_PLOTS_OF_PART](&report.plots[1 + i], projections[i / NR_PLOTS_OF_PART]);
    }
    nr_report_page(page, &report, result);
    const nr_status status = write_files(&report, folder, error);
    for (size_t i = 0; i < report.plot_count; i++) {
        nr_plot_free(&report.plots[i]);
    }
    free(report.plots);
    return status;
}
