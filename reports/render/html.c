/* The frame and style sheet of every HTML report. */
#include <nandrig/internal/html.h>

static const char COLOURS[] =
    ":root { color-scheme: light dark; --paper: #fff; --ink: #1b1f24; --muted: #57606a;\n"
    "  --line: #d0d7de; --panel: #f5f7f9; --accent: #0b5cad;\n"
    "  --passed: #17702f; --failed: #c01c28; --skipped: #855d00 }\n"
    "@media screen and (prefers-color-scheme: dark) {\n"
    "  :root { --paper: #11151a; --ink: #e3e8ee; --muted: #9aa5b1;\n"
    "    --line: #363e48; --panel: #1a2028; --accent: #6cb6ff;\n"
    "    --passed: #5fd07a; --failed: #ff8078; --skipped: #e3b341 } }\n"
    ".passed { color: var(--passed) }\n"
    ".failed { color: var(--failed) }\n"
    ".skipped { color: var(--skipped) }\n"
    ".muted, dt, th, figcaption { color: var(--muted) }\n"
    "a { color: var(--accent) }\n";

static const char LAYOUT[] =
    "* { box-sizing: border-box }\n"
    "body { margin: 0; background: var(--paper); color: var(--ink);\n"
    "  font: 16px/1.5 system-ui, sans-serif; overflow-wrap: break-word }\n"
    "main { max-width: 68rem; margin: 0 auto; padding: 1rem 1rem 3rem }\n"
    "h1 { font-size: 1.5rem; margin: .5rem 0 }\n"
    "h2 { font-size: 1.2rem; margin: 2rem 0 .5rem }\n"
    "h3 { font-size: 1rem; margin: 1rem 0 .25rem }\n"
    "h4 { font-size: .85rem; margin: .9rem 0 .2rem; color: var(--muted) }\n"
    "p, ul { margin: .4rem 0 }\n"
    "ul { padding-left: 1.25rem }\n"
    "code, pre { font: .85rem/1.45 ui-monospace, 'DejaVu Sans Mono', monospace }\n"
    "pre { margin: 0; padding: .5rem .7rem; background: var(--panel); overflow-x: auto }\n"
    ".lines, .command { white-space: pre-wrap }\n"
    ".command { user-select: all; overflow-wrap: anywhere }\n"
    ".verdict { padding: .7rem 1rem; border: 2px solid; border-radius: 6px; font-size: 1.15rem }\n"
    ".notice, .warning { padding: .4rem .8rem; background: var(--panel);\n"
    "  border-left: 4px solid var(--line) }\n"
    ".warning { border-color: var(--skipped); font-weight: 600 }\n"
    ".card { margin: 1rem 0; padding: 0 1rem 1rem; border: 1px solid var(--line);\n"
    "  border-left: 4px solid var(--failed); border-radius: 6px }\n"
    ".facts { display: grid; grid-template-columns: fit-content(45%) minmax(0, 1fr);\n"
    "  gap: .15rem 1rem; margin: .5rem 0 }\n"
    "dd { margin: 0 }\n"
    ".scroll { overflow-x: auto }\n"
    "table { border-collapse: collapse; font-size: .9rem }\n"
    "th, td { padding: .3rem 1rem .3rem 0; border-bottom: 1px solid var(--line);\n"
    "  text-align: left; vertical-align: top }\n"
    ".number { text-align: right; font-variant-numeric: tabular-nums }\n"
    ".stack { width: 100% }\n"
    "details { padding: .35rem 0; border-bottom: 1px solid var(--line) }\n"
    "summary { cursor: pointer }\n"
    "figure { margin: .5rem 0 }\n"
    "figcaption { font-size: .85rem }\n"
    ".plots { display: grid; gap: .5rem 2.5rem;\n"
    "  grid-template-columns: repeat(auto-fill, minmax(min(100%, 24rem), 1fr)) }\n"
    "svg { max-width: 100%; height: auto }\n"
    "svg text { fill: var(--muted) }\n";

static const char MEDIA[] = "@media screen and (max-width: 40rem) {\n"
                            "  .stack, .stack tbody, .stack tr, .stack td { display: block }\n"
                            "  .stack thead { display: none }\n"
                            "  .stack tr { padding: .4rem 0; border-top: 1px solid var(--line) }\n"
                            "  .stack td { padding: 0; border: 0 }\n"
                            "  .stack [data-column] { display: flex; gap: 1rem }\n"
                            "  .stack [data-column]::before { content: attr(data-column);\n"
                            "    flex: 0 0 9rem; color: var(--muted) }\n"
                            "  .verdict { font-size: 1rem }\n"
                            "  .card { padding: 0 .6rem .6rem } }\n"
                            "@media print {\n"
                            "  body { font-size: 10pt }\n"
                            "  main { max-width: none; padding: 0 }\n"
                            "  pre { white-space: pre-wrap; overflow-wrap: anywhere }\n"
                            "  .scroll { overflow: visible }\n"
                            "  .compared { width: 100%; font-size: 8pt }\n"
                            "  figcaption { font-size: 8pt }\n"
                            "  .compared td, .compared th { overflow-wrap: anywhere }\n"
                            "  .plots { grid-template-columns: 1fr 1fr; gap: 0 1.5rem }\n"
                            "  a { color: inherit; text-decoration: none }\n"
                            "  tr, figure, .card { break-inside: avoid }\n"
                            "  h2, h2 + p, h3, h4, summary { break-after: avoid }\n"
                            "  ::details-content { content-visibility: visible } }\n";

void nr_html_begin(nr_text *page, const char *title)
{
    nr_text_add(page, "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
                      "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                      "<meta http-equiv=\"Content-Security-Policy\""
                      " content=\"default-src 'none'; style-src 'unsafe-inline'\">\n");
    nr_html_element(page, "title", NULL, title);
    nr_text_printf(page, "<style>\n%s%s%s</style>\n", COLOURS, LAYOUT, MEDIA);
    nr_text_add(page, "</head>\n<body>\n<main>\n");
}

void nr_html_end(nr_text *page)
{
    nr_text_add(page, "</main>\n</body>\n</html>\n");
}

void nr_html_element(nr_text *page, const char *tag, const char *style, const char *content)
{
    if (style) {
        nr_text_printf(page, "<%s class=\"%s\">", tag, style);
    } else {
        nr_text_printf(page, "<%s>", tag);
    }
    nr_text_add_html(page, content);
    nr_text_printf(page, "</%s>\n", tag);
}
