/* A projection in words, and in the common record. */
#include "endurance/report.h"

#include <math.h>
#include <nandrig/internal/part_ratings.h>
#include <string.h>

#define PERCENT    100.0
#define JUST_SHORT 0.999 /* a miss must not round to 1 */

static nr_words years_words(double years)
{
    if (isinf(years)) {
        nr_words words;
        snprintf(words.text, sizeof words.text, "over %.16s years",
                 nr_words_count(NR_HORIZON_YEARS).text);
        return words;
    }
    return nr_words_days(years * NR_DAYS_PER_YEAR);
}

static void add_beyond(nr_text *text, unsigned beyond)
{
    static const char *const ways[] = {"cycles", "age", "reads", "temperature"};
    const char *separator = "extrapolated in ";
    for (unsigned i = 0; i < sizeof ways / sizeof ways[0]; i++) {
        if ((beyond & 1U << i) != 0) {
            nr_text_printf(text, "%s%s", separator, ways[i]);
            const unsigned later = beyond >> (i + 1);
            separator = (later & (later - 1)) == 0 ? " and " : ", ";
        }
    }
}

static void add_life(nr_text *text, const nr_life *life)
{
    if (life->years.value == 0) {
        nr_text_add(text, " misses the mission even when new");
    } else {
        nr_text_printf(text, " holds its data for %s", years_words(life->years.value).text);
    }
    if (life->years.low < life->years.high) {
        nr_text_printf(text, " (%.0f%% band: %s to %s)", NR_CONFIDENCE * PERCENT,
                       years_words(life->years.low).text, years_words(life->years.high).text);
    }
    if (life->years.value > 0 && life->limit != NR_LIMIT_NONE) {
        nr_text_printf(text, " and %s TB written", nr_words_number(life->terabytes).text);
    }
    if (life->limit != NR_LIMIT_NONE) {
        nr_text_printf(text, ", limited by %s", nr_limit_name(life->limit));
    }
    if (life->beyond != 0) {
        nr_text_add(text, " (");
        add_beyond(text, life->beyond);
        nr_text_add(text, ")");
    }
}

void nr_life_sentence(nr_text *text, const nr_study *study, const nr_life *life)
{
    nr_text_add(text, nr_part_describe(study->part)->name);
    add_life(text, life);
    if (life->covered_years < life->years.low) {
        const bool rated = life->covered_cycles == nr_part_ratings(study->part)->rated_cycles;
        nr_text_printf(text, ", but its %s %s cycles last %s",
                       nr_words_count(life->covered_cycles).text, rated ? "rated" : "measured",
                       nr_words_days(life->covered_years * NR_DAYS_PER_YEAR).text);
    }
    const nr_words required = nr_words_days(study->mission->life_days);
    if (life->margin >= 1) {
        nr_text_printf(text, ": a margin of %s times the %s required.",
                       nr_words_number(life->margin).text, required.text);
    } else {
        nr_text_printf(text, ": too short, at %s times the %s required.",
                       nr_words_number(fmin(life->margin, JUST_SHORT)).text, required.text);
    }
}

static void add_metric(nr_result *result, const char *part, const char *key, double value)
{
    char name[NR_PLOT_NAME_BYTES + NR_WORDS_BYTES];
    snprintf(name, sizeof name, "%s %s", part, key);
    nr_result_add_metric(result, name, value, "");
}

void nr_life_record(nr_result *result, const nr_study *study, const nr_life *life,
                    const char *reproduce)
{
    const char *part = nr_part_describe(study->part)->name;
    nr_text words = {0};
    nr_life_sentence(&words, study, life);
    const bool passed = life->margin >= 1;
    nr_result_add_check(result, &(nr_result_check){
                                    .suite = "endurance",
                                    .name = "the required life",
                                    .part = part,
                                    .outcome = passed ? NR_OUTCOME_PASSED : NR_OUTCOME_FAILED,
                                    .message = nr_text_string(&words),
                                    .finding = passed ? NULL : "endurance.life",
                                    .reproduce = reproduce,
                                });
    nr_text_free(&words);
    add_metric(result, part, "life_years", life->years.value);
    add_metric(result, part, "assured_years", life->assured_years);
    add_metric(result, part, "terabytes_written", life->terabytes);

    nr_result_add_notice(result, "profile %s for %s: %s", study->profile->name, part,
                         study->profile->source);
    if (life->beyond_at_required != 0) {
        add_beyond(&words, life->beyond_at_required);
        nr_result_add_notice(result,
                             "%s: the required life lies outside the profile's range, so the "
                             "verdict itself is %s.",
                             part, nr_text_string(&words));
        nr_text_free(&words);
    }
}

static nr_words in_form(const nr_figure *figure, double value)
{
    return figure->form == NR_FORM_DAYS ? nr_words_days(value) : nr_words_number(value);
}

void nr_figure_words(nr_text *text, const nr_figure *figure)
{
    const nr_band *band = &figure->band;
    nr_text_add(text, in_form(figure, band->value).text);
    if (band->low < band->high) {
        nr_text_printf(text, " (%s to %s)", in_form(figure, band->low).text,
                       in_form(figure, band->high).text);
    }
    nr_text_add(text, figure->extrapolated ? ", extrapolated" : "");
}

void nr_figure_label(nr_text *text, const nr_figure *figure)
{
    nr_text_add(text, figure->label);
    if (figure->form != NR_FORM_DAYS && figure->unit[0] != '\0') {
        nr_text_printf(text, " (%s)", figure->unit);
    }
}

void nr_probe_words(nr_text *text, const nr_probe *probe)
{
    nr_text_printf(text, "%s cycles", nr_words_count(probe->stress.cycles).text);
    if (probe->stress.days > 0) {
        nr_text_printf(text, ", %s at 25 C", nr_words_days(probe->stress.days).text);
    }
    if (probe->stress.reads > 0) {
        nr_text_printf(text, ", %s reads", nr_words_number(probe->stress.reads).text);
    }
}

static void add_disagreement(nr_text *text, const nr_probe *probe)
{
    nr_text_add(text, "\nat ");
    nr_probe_words(text, probe);
    nr_text_printf(text,
                   ": RBER %.3g projected, %.3g to %.3g counted; share of pages lost %.3g "
                   "projected, %.3g to %.3g counted",
                   probe->expected_rber, probe->rber.low, probe->rber.high, probe->expected_loss,
                   probe->loss.low, probe->loss.high);
}

static void record_verification(nr_result *result, const nr_projection *projection,
                                const char *reproduce)
{
    nr_result_check check = {.suite = "endurance",
                             .name = "the model agrees",
                             .part = nr_projection_part(projection),
                             .outcome = NR_OUTCOME_PASSED,
                             .reproduce = reproduce};
    size_t agreeing = 0;
    for (size_t i = 0; i < projection->probe_count; i++) {
        agreeing += projection->probes[i].agrees;
    }
    nr_text words = {0};
    if (projection->probe_count == 0) {
        check.outcome = NR_OUTCOME_SKIPPED;
        nr_text_add(&words, "no stress gives this profile failures that can be counted");
    } else {
        nr_text_printf(&words, "%zu of %zu points agree", agreeing, projection->probe_count);
    }
    for (size_t i = 0; i < projection->probe_count; i++) {
        if (!projection->probes[i].agrees) {
            check.outcome = NR_OUTCOME_FAILED;
            check.finding = "endurance.verify";
            add_disagreement(&words, &projection->probes[i]);
        }
    }
    check.message = nr_text_string(&words);
    nr_result_add_check(result, &check);
    nr_text_free(&words);
}

static bool is_for_terminal(const nr_figure *figure)
{
    static const char *const keys[] = {
        "cycles",     "uber",           "retention_days",       "safe_refresh_days", "safe_reads",
        "bad_blocks", "reserve_blocks", "fleet_failed_percent", "bake_125c_hours",
    };
    for (size_t i = 0; i < sizeof keys / sizeof keys[0]; i++) {
        if (strcmp(keys[i], figure->key) == 0) {
            return true;
        }
    }
    return false;
}

static void record_figure(nr_result *result, nr_projection *const *projections, size_t count,
                          size_t index)
{
    nr_text cells[1 + NR_MOST_COMPARED] = {{0}};
    const char *row[1 + NR_MOST_COMPARED];
    nr_figure_label(&cells[0], &projections[0]->figures[index]);
    for (size_t i = 0; i < count; i++) {
        nr_figure_words(&cells[1 + i], &projections[i]->figures[index]);
    }
    for (size_t i = 0; i <= count; i++) {
        row[i] = nr_text_string(&cells[i]);
    }
    nr_result_add_row(result, row);
    for (size_t i = 0; i <= count; i++) {
        nr_text_free(&cells[i]);
    }
}

void nr_projections_record(nr_result *result, nr_projection *const *projections, size_t count,
                           const char *reproduce)
{
    const char *columns[1 + NR_MOST_COMPARED] = {""};
    const char *strongest[1 + NR_MOST_COMPARED] = {"The input that matters most"};
    for (size_t i = 0; i < count; i++) {
        const nr_projection *projection = projections[i];
        nr_life_record(result, &projection->ensemble.load.study, &projection->life, reproduce);
        if (projection->verified) {
            record_verification(result, projection, reproduce);
        }
        columns[1 + i] = nr_projection_part(projection);
        strongest[1 + i] = nr_strongest_lever(projection);
    }
    nr_result_add_table(result, &(nr_result_table){.title = "At the end of the required life",
                                                   .columns = {columns, 1 + count}});
    for (size_t i = 0; i < projections[0]->figure_count; i++) {
        if (is_for_terminal(&projections[0]->figures[i])) {
            record_figure(result, projections, count, i);
        }
    }
    nr_result_add_row(result, strongest);
}
