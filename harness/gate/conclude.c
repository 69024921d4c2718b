#include "gate/conclude.h"

#include "gate/baseline.h"

#include <nandrig/internal/file.h>
#include <nandrig/internal/gate_report.h>

#define SUMMARY      "summary.md"
#define NEW_BASELINE "new-baseline.json"

nr_status nr_gate_remove_reports(const char *folder, nr_error *error)
{
    nr_status status = nr_remove_reports(folder, error);
    if (status == NR_OK) {
        status = nr_remove_report(folder, SUMMARY, error);
    }
    return status == NR_OK ? nr_remove_report(folder, NEW_BASELINE, error) : status;
}

void nr_gate_weigh(nr_judge *judge, json_t *baseline, bool replacing)
{
    nr_judge_end(judge);
    if (baseline != NULL) {
        nr_judge_compare(judge, baseline, replacing);
    } else if (!replacing) {
        nr_result_add_notice(judge->result, "There is no baseline, so a check that vanished or a "
                                            "life that fell would go unseen.");
    }
}

nr_status nr_gate_write_baseline(const nr_judge *judge, const char *path, nr_error *error)
{
    nr_text text = {.failed = judge->failed};
    nr_baseline_render(&text, judge->seen);
    const nr_status status = nr_file_write_text(path, &text, error);
    nr_text_free(&text);
    return status;
}

static nr_status write_extras(const char *folder, const nr_judge *judge, bool is_whole,
                              nr_error *error)
{
    nr_text text = {.failed = judge->failed};
    nr_gate_markdown(&text, judge->result);
    nr_status status = nr_file_write_in(folder, SUMMARY, &text, error);
    nr_text_free(&text);
    if (status == NR_OK && is_whole) {
        nr_text_printf(&text, "%s/" NEW_BASELINE, folder);
        status = nr_gate_write_baseline(judge, nr_text_string(&text), error);
        nr_text_free(&text);
    }
    return status;
}

nr_exit nr_gate_finish(const nr_options *options, nr_judge *judge, bool is_whole)
{
    nr_error error;
    const bool written = write_extras(options->out, judge, is_whole, &error) == NR_OK;
    nr_text page = {0};
    nr_gate_page(&page, judge->result);
    return nr_judging_finish_with_page(options, judge->result, &page, written ? NULL : &error);
}
