/* How a command ends: with a complaint, or with a verdict and its reports. */
#include "cli/command.h"
#include "cli/shard.h"
#include "input/lookup.h"
#include "shards/shard_file.h"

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
    static const char *const names[] = {NR_SHARD_FILE, "result.json", "junit.xml", "index.html"};
    nr_status status = NR_OK;
    for (size_t i = 0; i < sizeof names / sizeof names[0] && status == NR_OK; i++) {
        status = nr_remove_report(folder, names[i], error);
    }
    return status;
}

nr_exit nr_prepare_out(const char *folder)
{
    nr_error error;
    const nr_status made = nr_file_make_folder(folder, &error);
    if (made != NR_OK) {
        return nr_refuse(made, &error);
    }
    if (access(folder, W_OK | X_OK) != 0) {
        return nr_complain(NR_EXIT_USAGE, "cannot write in %s: %s", folder, strerror(errno));
    }
    return NR_EXIT_PASSED;
}

nr_result *nr_judging_begin(const nr_options *options, nr_exit *status)
{
    nr_error error;
    nr_exit prepared = nr_prepare_out(options->out);
    if (prepared == NR_EXIT_PASSED && options->shard.count > 0 &&
        nr_shard_begin(options, &error) != NR_OK) {
        prepared = nr_complain(NR_EXIT_BROKEN, "%s", error.message);
    }
    if (prepared != NR_EXIT_PASSED) {
        *status = prepared;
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
    if (options->more_seeds > 0) {
        nr_result_set(result, "seed", "%" PRIu64 "..%" PRIu64, options->seed,
                      options->seed + options->more_seeds);
    } else if ((options->command->shared_flags & (NR_FLAG_SEED | NR_FLAG_SEEDS)) != 0) {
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

/* Puts the shard's own view in place of *result. */
static nr_status write_shard(const nr_options *options, nr_result **result, nr_error *error)
{
    nr_result *view = nr_shard_view(options, *result);
    nr_status status = nr_result_write(view, options->out, error);
    if (status == NR_OK) {
        status = nr_shard_end(options, *result, error);
    }
    nr_result_free(*result);
    *result = view;
    return status;
}

static nr_exit finish(const nr_options *options, nr_result *result, nr_preface *preface,
                      const nr_text *page)
{
    /* The files come first, since a closed pipe on stdout ends the process. */
    nr_error write_error;
    const nr_status written =
        options->shard.count > 0
            ? write_shard(options, &result, &write_error)
            : nr_result_write_with_page(result, page, options->out, &write_error);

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

nr_exit nr_judging_finish_with_page(const nr_options *options, nr_result *result, nr_text *page,
                                    const nr_error *failure)
{
    if (failure != NULL) {
        nr_result_free(result);
    }
    const nr_exit status = failure != NULL ? nr_complain(NR_EXIT_BROKEN, "%s", failure->message)
                                           : finish(options, result, NULL, page);
    nr_text_free(page);
    return status;
}
