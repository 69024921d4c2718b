/* Sends the renderings to a stream or a folder. */
#include "files/descriptor.h"
#include "render/render.h"
#include "result/json.h"
#include "result/record.h"

#include <errno.h>
#include <nandrig/internal/file.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool wants_colour(FILE *stream)
{
    const char *refusal = getenv("NO_COLOR");
    const char *terminal = getenv("TERM");
    if ((refusal && *refusal) || (terminal && strcmp(terminal, "dumb") == 0)) {
        return false;
    }
    return isatty(fileno(stream));
}

static nr_status print(void (*render)(nr_text *, const nr_result *, bool), const nr_result *result,
                       FILE *stream, nr_error *error)
{
    const nr_status status = nr_result_status(result, error);
    if (status != NR_OK) {
        return status;
    }
    nr_text text = {0};
    render(&text, result, wants_colour(stream));
    int cause = text.failed ? ENOMEM : 0;
    if (cause == 0 && (fputs(nr_text_string(&text), stream) == EOF || fflush(stream) == EOF)) {
        cause = errno ? errno : EIO;
    }
    nr_text_free(&text);
    return cause ? nr_system_error(error, cause, "print", "the results") : NR_OK;
}

nr_status nr_result_print(const nr_result *result, FILE *stream, nr_error *error)
{
    return print(nr_render_summary, result, stream, error);
}

nr_status nr_result_print_matrix(const nr_result *result, FILE *stream, nr_error *error)
{
    return print(nr_render_matrix, result, stream, error);
}

static const struct {
    const char *name;
    void (*render)(nr_text *out, const nr_result *result);
} FILES[] = {
    {"result.json", nr_render_json},
    {"junit.xml", nr_render_junit},
    {"index.html", nr_render_page},
};

nr_status nr_result_write_with_page(const nr_result *result, const nr_text *page,
                                    const char *folder, nr_error *error)
{
    nr_status status = nr_result_status(result, error);
    if (status == NR_OK) {
        status = nr_file_make_folder(folder, error);
    }
    for (size_t i = 0; i < sizeof FILES / sizeof FILES[0] && status == NR_OK; i++) {
        const bool replaced = page != NULL && FILES[i].render == nr_render_page;
        nr_text content = {0};
        if (!replaced) {
            FILES[i].render(&content, result);
        }
        status = nr_file_write_in(folder, FILES[i].name, replaced ? page : &content, error);
        nr_text_free(&content);
    }
    return status;
}

nr_status nr_result_write(const nr_result *result, const char *folder, nr_error *error)
{
    return nr_result_write_with_page(result, NULL, folder, error);
}
