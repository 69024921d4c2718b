/* The renderings of a gate's record. Its first table has a row for each run, which starts with the
 * name of the run's folder and its verdict: "passed", "failed", or "broken" if it has no report. */
#ifndef NANDRIG_INTERNAL_GATE_REPORT_H
#define NANDRIG_INTERNAL_GATE_REPORT_H

#include <nandrig/internal/result.h>

/* index.html, with a link to each run's report. */
void nr_gate_page(nr_text *page, const nr_result *result);

/* summary.md. Whatever a user named stands in code, where no markup, link or mention is live. */
void nr_gate_markdown(nr_text *out, const nr_result *result);

#endif
