/* The frame and style sheet that every HTML report shares: one file, no script, no network. */
#ifndef NANDRIG_INTERNAL_HTML_H
#define NANDRIG_INTERNAL_HTML_H

#include <nandrig/internal/text.h>

/* Everything up to and including <main>. The style sheet has these classes:
 *   passed, failed, skipped  a colour             verdict  the banner, with one of those
 *   notice, warning          a boxed paragraph    card     a boxed finding
 *   scroll                   a wide table's box   number   a right-aligned cell
 *   facts                    a two-column <dl>    muted    secondary text
 *   plots                    a grid of figures    compared a table that wraps to fit a printed page
 * and the variables --ink, --muted, --line, --panel and --accent, for SVG in either theme. */
void nr_html_begin(nr_text *page, const char *title);
void nr_html_end(nr_text *page);

/* <tag class="style">content</tag>. `style` may be NULL; `content` is escaped. */
void nr_html_element(nr_text *page, const char *tag, const char *style, const char *content);

#endif
