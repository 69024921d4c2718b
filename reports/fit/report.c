/* A fit in the common record, and its page. */
#include "fit/likelihood.h"
#include "render/render.h"

#include <math.h>
#include <nandrig/internal/figures.h>
#include <nandrig/internal/file.h>
#include <nandrig/internal/html.h>
#include <nandrig/internal/plot.h>

/* Readings that scatter by more than this share of their mean do not follow the law. */
#define MOST_SCATTER 1.0
#define OUTLIER      4.5 /* standard deviations */
#define USUAL_REACH  2.0
#define WIDEST_SHOWN 50.0
#define LOWEST_SHOWN 1e-20
#define PERCENT      100.0

enum {
    MOST_OUTLIERS = 5,
    MOST_PLOTTED = 1500,
    PLOTS = 2
};

static void record_parameters(nr_result *result, const nr_fit *fit)
{
    static const char *const columns[] = {"Parameter", "Value", "95% interval"};
    nr_result_add_table(result, &(nr_result_table){
                                    .title = "Parameters",
                                    .columns = {columns, sizeof columns / sizeof columns[0]},
                                });
    nr_text held = {0};
    for (size_t i = 0; i < NR_FITTABLE; i++) {
        const char *name = nr_parameter_describe(nr_fittable[i])->name;
        char interval[3 * NR_WORDS_BYTES] = "not determined";
        double low = 0;
        double high = 0;
        if (nr_fit_interval(fit, nr_fittable[i], &low, &high)) {
            snprintf(interval, sizeof interval, "%s to %s", nr_words_number(low).text,
                     nr_words_number(high).text);
        } else {
            nr_text_printf(&held, "%s%s", held.length > 0 ? ", " : "", name);
        }
        const nr_words value = nr_words_number(fit->profile.value[nr_fittable[i]]);
        nr_result_add_row(result, (const char *[]){name, value.text, interval});
    }
    const double *value = fit->profile.value;
    nr_result_add_notice(result, "The rates are stated at %s cycles, %s at 25 C and %s reads.",
                         nr_words_count(value[NR_P_REFERENCE_CYCLES]).text,
                         nr_words_days(value[NR_P_REFERENCE_DAYS]).text,
                         nr_words_count(value[NR_P_REFERENCE_READS]).text);
    if (held.length > 0) {
        nr_result_add_notice(result,
                             "The data cannot determine %s. Each is held at the base profile's "
                             "value, or as near as the data allow, and adds nothing to the bands.",
                             nr_text_string(&held));
    }
    nr_text_free(&held);
}

static void record_outlier(nr_result *result, const nr_fit *fit, const nr_reading *reading)
{
    nr_result_add_notice(result, "Line %zu has %s errors where the fit expects %s.", reading->line,
                         nr_words_count(reading->errors).text,
                         nr_words_number(nr_fit_expected(fit, reading)).text);
}

static bool is_scattered(const nr_fit *fit)
{
    return sqrt(fit->dispersion) > MOST_SCATTER;
}

static void record_outliers(nr_result *result, const nr_fit *fit)
{
    size_t outliers = 0;
    const nr_reading *furthest = fit->readings;
    for (size_t i = 0; i < fit->count; i++) {
        const nr_reading *reading = &fit->readings[i];
        const double distance = fabs(nr_fit_residual(fit, reading));
        if (distance > OUTLIER && outliers++ < MOST_OUTLIERS) {
            record_outlier(result, fit, reading);
        }
        if (distance > fabs(nr_fit_residual(fit, furthest))) {
            furthest = reading;
        }
    }
    if (outliers > MOST_OUTLIERS) {
        nr_result_add_notice(result, "%zu more lines are as far off; see residuals.csv.",
                             outliers - MOST_OUTLIERS);
    }
    /* One wild row can raise the scatter until it no longer stands out. */
    if (outliers == 0 && is_scattered(fit)) {
        record_outlier(result, fit, furthest);
    }
}

/* NULL for a fit that can be used. */
static const char *flaw_of(const nr_fit *fit)
{
    if (is_scattered(fit)) {
        return "the readings do not follow the law; look for mistyped rows, or mixed parts";
    }
    if (fit->uncertainty.count == 0) {
        return "the readings determine no parameter; take more, at more stress";
    }
    return fit->converged ? NULL : "the search for the best parameters did not settle";
}

void nr_fit_record(nr_result *result, const nr_fit *fit, const char *reproduce)
{
    const char *flaw = flaw_of(fit);
    nr_text message = {0};
    nr_text_printf(&message,
                   "%zu readings determine %zu of %d parameters, and scatter by %.0f%% beyond "
                   "counting noise%s%s",
                   fit->count, fit->uncertainty.count, NR_FITTABLE, sqrt(fit->dispersion) * PERCENT,
                   flaw != NULL ? ": " : "", flaw != NULL ? flaw : "");
    nr_result_add_check(result, &(nr_result_check){
                                    .suite = "fit",
                                    .name = "the law describes the readings",
                                    .outcome = flaw == NULL ? NR_OUTCOME_PASSED : NR_OUTCOME_FAILED,
                                    .message = nr_text_string(&message),
                                    .finding = flaw == NULL ? NULL : "fit.unusable",
                                    .reproduce = reproduce,
                                });
    nr_text_free(&message);
    record_parameters(result, fit);
    record_outliers(result, fit);
    if (fit->offset_moved) {
        nr_result_add_notice(result, "cycle_offset is set to %s, since the base's fits far worse.",
                             nr_words_count(fit->profile.value[NR_P_CYCLE_OFFSET]).text);
    }
    if (fit->widened) {
        nr_result_add_notice(result, "block_spread is raised to %.2f, to cover that scatter.",
                             fit->profile.value[NR_P_BLOCK_SPREAD]);
    }
}

/* A large file is thinned, but for the readings that are far off. */
static void add_readings(nr_plot *residuals, nr_plot *rates, const nr_fit *fit)
{
    const size_t stride = fit->count / MOST_PLOTTED + 1;
    double least = INFINITY;
    double most = 0;
    nr_plot_begin(residuals, NR_SERIES_MEASURED, "readings");
    nr_plot_begin(rates, NR_SERIES_MEASURED, "readings with errors");
    for (size_t i = 0; i < fit->count; i++) {
        const nr_reading *reading = &fit->readings[i];
        const double residual = nr_fit_residual(fit, reading);
        const double rber = nr_fit_expected(fit, reading) / reading->bits;
        if (i % stride != 0 && fabs(residual) <= OUTLIER) {
            continue;
        }
        nr_plot_add_exact(residuals, rber, residual, false);
        if (reading->errors > 0) {
            nr_plot_add_exact(rates, rber, reading->errors / reading->bits, false);
        }
        least = fmin(least, rber);
        most = fmax(most, rber);
    }
    nr_plot_begin(rates, NR_SERIES_CURVE, "the fit");
    nr_plot_add_exact(rates, least, least, false);
    nr_plot_add_exact(rates, most, most, false);
    nr_plot_begin(residuals, NR_SERIES_LEVEL, "two standard deviations");
    nr_plot_add_exact(residuals, NAN, -USUAL_REACH, false);
    nr_plot_add_exact(residuals, NAN, USUAL_REACH, false);
}

static void add_plots(nr_text *page, const nr_fit *fit)
{
    const nr_axis fitted = {"fitted RBER (errors per bit)", true, LOWEST_SHOWN, 1};
    nr_plot plots[PLOTS] = {
        {.id = "residuals",
         .title = "Residuals",
         .caption = "Where the law holds, about 19 readings in 20 lie between the lines, with no "
                    "trend. Those with no error form an arc below zero.",
         .x = fitted,
         .y = {"deviance residual (std. dev.)", false, -WIDEST_SHOWN, WIDEST_SHOWN}},
        {.id = "rates",
         .title = "Measured against fitted",
         .caption = "Readings with no error count in the fit, but have no place on this axis.",
         .x = fitted,
         .y = {"measured RBER (errors per bit)", true, LOWEST_SHOWN, 1}},
    };
    add_readings(&plots[0], &plots[1], fit);
    nr_text_add(page, "<div class=\"plots\">\n");
    for (size_t i = 0; i < PLOTS; i++) {
        nr_plot_figure(page, &plots[i], i);
        nr_plot_free(&plots[i]);
    }
    nr_text_add(page, "</div>\n");
}

static void add_page(nr_text *page, const nr_fit *fit, const nr_result *result)
{
    const nr_result_data *data = nr_result_view(result);
    const nr_verdict verdict = nr_result_verdict(result);
    nr_page_head(page, data, &verdict);
    if (verdict.checks_failed > 0) {
        nr_page_failures(page, result);
    } else if (data->checks.count > 0) {
        nr_html_element(page, "p", NULL, data->checks.items[0].message);
    }
    nr_page_notices(page, data);
    for (size_t i = 0; i < data->tables.count; i++) {
        nr_page_table(page, &data->tables.items[i]);
    }
    nr_text_add(page, "<h2>How well it fits</h2>\n");
    add_plots(page, fit);
    nr_html_end(page);
}

nr_status nr_fit_write(const nr_fit *fit, const nr_result *result, const char *folder,
                       nr_text *page, nr_error *error)
{
    add_page(page, fit, result);
    nr_text sheet = {0};
    nr_text_add(&sheet,
                "line,cycles,hours,temperature,reads,bits_read,bit_errors,expected,residual\n");
    for (const nr_reading *reading = fit->readings; reading < fit->readings + fit->count;
         reading++) {
        nr_text_printf(&sheet, "%zu,%.0f,%.10g,%.10g,%.0f,%.0f,%.0f,%.6g,%.4f\n", reading->line,
                       reading->cycles, reading->hours, reading->celsius, reading->reads,
                       reading->bits, reading->errors, nr_fit_expected(fit, reading),
                       nr_fit_residual(fit, reading));
    }
    const nr_status status = nr_file_write_in(folder, "residuals.csv", &sheet, error);
    nr_text_free(&sheet);
    return status;
}
