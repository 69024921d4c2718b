/* How a command ends: with a complaint, or with a verdict and its reports. */
#include "cli/command.h"
#include "input/lookup.h"

#include <errno.h>
#include <inttypes.h>
#include <nandrig/internal/file.h>
#include <string.h>
#include <unistd.h>

nr_exit nr_complain(nr_exit status, const char *format, ...)
{
    nr_text message = {0};
    va_list arguments;
    va_start(arguments, format);
    nr_text_vprintf(&message, format, arguments);
    va_end(arguments);

    nr_text shown = {0};
    nr_text_add_printable(&shown, nr_text_string(&message));
    const bool lost = message.failed || shown.failed;
    fprintf(stderr, "nandrig: %s\n", lost ? "out of memory" : nr_text_string(&shown));
    nr_text_free(&message);
    nr_text_free(&shown);
    return status;
}

nr_exit nr_refuse(nr_status status, const nr_error *error)
{
    const bool ours = status == NR_ERR_MEMORY || status == NR_ERR_INTERNAL;
    return nr_complain(ours ? NR_EXIT_BROKEN : NR_EXIT_USAGE, "%s", error->message);
}

nr_status nr_remove_report(const char *folder, const char *name, nr_error *error)
{
    nr_text path = {0};
    nr_text_printf(&path, "%s/%s", folder, name);
    nr_status status = path.failed ? nr_error_set(error, NR_ERR_MEMORY, "out of memory") : NR_OK;
    if (status == NR_OK && unlink(path.bytes) != 0 && errno != ENOENT && errno != ENOTDIR) {
        status =
            nr_error_set(error, NR_ERR_IO, "cannot remove %s: %s", path.bytes, strerror(errno));
    }
    nr_text_free(&path);
    return status;
}

nr_status nr_remove_reports(const char *folder, nr_error *error)
{
    static const char *const names[] = {"result.json", "junit.xml", "index.html"};
    nr_status status = NR_OK;
    for (size_t i = 0; i < sizeof names / sizeof names[0] && status == NR_OK; i++) {
        status = nr_remove_report(folder, names[i], error);
    }
    return status;
}

nr_result *nr_judging_begin(const nr_options *options, nr_exit *status)
{
    nr_error error;
    const nr_status made = nr_file_make_folder(options->out, &error);
    if (made != NR_OK) {
        *status = nr_refuse(made, &error);
        return NULL;
    }
    if (access(options->out, W_OK | X_OK) != 0) {
        *status =
            nr_complain(NR_EXIT_USAGE, "cannot write in %s: %s", options->out, strerror(errno));
        return NULL;
    }
    nr_result *result = nr_result_new(options->command->name, NR_TOOL_VERSION);
    if (result == NULL) {
        *status = nr_complain(NR_EXIT_BROKEN, "out of memory");
        return NULL;
    }

    if (options->part != NULL) {
        nr_result_set(result, "part", "%s", nr_part_describe(options->part)->name);
    }
    if (options->image != NULL) {
        nr_result_set(result, "image", "%s", options->image_path);
    } else if (options->profile != NULL) {
        nr_result_set(result, "profile", "%s", options->profile);
    }
    if (nr_options_typed(options, "--timing") != NULL) {
        nr_result_set(result, "timing", "%s", nr_timing_name(options->timing));
    }
    if ((options->command->shared_flags & NR_FLAG_SEED) != 0) {
        nr_result_set(result, "seed", "%" PRIu64, options->seed);
    }
    if (options->case_name != NULL) {
        nr_result_set(result, "case", "%s", options->case_name);
    }
    return result;
}

static void print_report_path(const char *folder)
{
    nr_text path = {0};
    nr_text_add_printable(&path, folder);
    const bool has_slash = folder[strlen(folder) - 1] == '/';
    printf("Report: %s%sindex.html\n", nr_text_string(&path), has_slash ? "" : "/");
    nr_text_free(&path);
}

static nr_exit finish(const nr_options *options, nr_result *result, nr_preface *preface,
                      const nr_text *page)
{
    /* The files come first, since a closed pipe on stdout ends the process. */
    nr_error write_error;
    const nr_status written = nr_result_write_with_page(result, page, options->out, &write_error);

    nr_error print_error;
    nr_status printed = preface != NULL ? preface(result, stdout, &print_error) : NR_OK;
    if (printed == NR_OK) {
        printed = nr_result_print(result, stdout, &print_error);
    }
    const bool passed = nr_result_verdict(result).passed;
    nr_result_free(result);

    if (written != NR_OK || printed != NR_OK) {
        return nr_complain(NR_EXIT_BROKEN, "%s",
                           written != NR_OK ? write_error.message : print_error.message);
    }
    print_report_path(options->out);
    return passed ? NR_EXIT_PASSED : NR_EXIT_FINDINGS;
}

nr_exit nr_judging_finish(const nr_options *options, nr_result *result, nr_preface *preface)
{
    return finish(options, result, preface, NULL);
}

nr_exit nr_judging_finish_with_page(const nr_options *options, nr_result *result,
                                    const nr_text *page)
{
    return finish(options, result, NULL, page);
}
