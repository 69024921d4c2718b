/* The renderings of a record that has lost nothing. */
#ifndef REPORTS_RENDER_RENDER_H
#define REPORTS_RENDER_RENDER_H

#include <nandrig/internal/result.h>
#include <nandrig/internal/text.h>

void nr_render_summary(nr_text *out, const nr_result *result, bool colour);
void nr_render_matrix(nr_text *out, const nr_result *result, bool colour);
void nr_render_junit(nr_text *out, const nr_result *result);
void nr_render_page(nr_text *page, const nr_result *result);

/* Parts of the summary. */
void nr_terminal_outcome(nr_text *out, nr_outcome outcome, const char *word, bool colour);
/* Aligned columns, and a count of the rows after the first `most`. */
void nr_terminal_table(nr_text *out, const nr_result_table *table, size_t most);

/* Parts of the page. */
void nr_page_head(nr_text *page, const nr_result_data *data, const nr_verdict *verdict);
void nr_page_notices(nr_text *page, const nr_result_data *data);
void nr_page_failures(nr_text *page, const nr_result *result);
void nr_page_table(nr_text *page, const nr_result_table *table);
void nr_page_failure(nr_text *page, const nr_result *result, size_t check);
void nr_page_checks(nr_text *page, const nr_result *result);
void nr_page_matrix(nr_text *page, const nr_result *result);
void nr_page_block_map(nr_text *page, const nr_result_block_map *map);
/* Opens a table, up to its first row, and closes it. `style` is a class, or empty. */
void nr_page_begin_table(nr_text *page, const char *style, const char *const *columns,
                         size_t count);
void nr_page_end_table(nr_text *page);

#endif
