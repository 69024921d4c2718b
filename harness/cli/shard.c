#include "cli/shard.h"

#include "shards/shard_file.h"

#include <inttypes.h>
#include <string.h>

static bool note_flags(const nr_options *options)
{
    bool noted = true;
    const nr_flag *flag = NULL;
    for (size_t i = 0; (flag = nr_flag_at(options->command, i)) != NULL; i++) {
        const char *value = options->typed[i] != NULL ? options->typed[i] : flag->fallback;
        if (value != NULL && options->part != NULL && strcmp(flag->name, "--part") == 0) {
            value = nr_part_describe(options->part)->name;
        }
        if (value != NULL && !nr_flag_is_local(flag)) {
            noted &= nr_shard_note(options->shard_facts, flag->name, value) &&
                     nr_shard_note_file(options->shard_facts, value);
        }
    }
    return noted;
}

static bool note_operands(const nr_options *options)
{
    nr_text words = {0};
    for (size_t i = 0; i < options->operand_count; i++) {
        nr_command_word(&words, options->operands[i]);
    }
    bool noted =
        !words.failed && (words.length == 0 ||
                          nr_shard_note(options->shard_facts, "the list of operands", words.bytes));
    nr_text_free(&words);
    for (size_t i = 0; i < options->operand_count; i++) {
        noted &= nr_shard_note_file(options->shard_facts, options->operands[i]);
    }
    return noted;
}

nr_status nr_shard_begin(const nr_options *options, nr_error *error)
{
    if (!nr_shard_note(options->shard_facts, "the version of nandrig", NR_TOOL_VERSION) ||
        !nr_shard_note_program(options->shard_facts) || !note_flags(options) ||
        !note_operands(options)) {
        return nr_error_set(error, NR_ERR_MEMORY, "out of memory");
    }
    return NR_OK;
}

nr_status nr_shard_withdraw(const nr_options *options, nr_error *error)
{
    const bool is_shard = nr_options_typed(options, "--shard") != NULL && !options->help;
    return is_shard ? nr_remove_report(options->out, NR_SHARD_FILE, error) : NR_OK;
}

nr_result *nr_shard_view(const nr_options *options, const nr_result *result)
{
    nr_result *view = nr_result_without_clauses(result);
    nr_result_set(view, "shard", "%" PRIu32 "/%" PRIu32, options->shard.number,
                  options->shard.count);
    nr_result_add_notice(view, "This is one shard. Only nandrig merge gives the verdict.");
    const nr_verdict verdict = nr_result_verdict(view);
    if (verdict.checks_passed + verdict.checks_failed == 0) {
        const nr_result_check idle = {
            .suite = "shard", .name = "nothing in its share fails", .outcome = NR_OUTCOME_PASSED};
        nr_result_add_check(view, &idle);
    }
    return view;
}

nr_status nr_shard_end(const nr_options *options, nr_result *result, nr_error *error)
{
    const nr_shard_file file = {.shard = options->shard,
                                .facts = options->shard_facts,
                                .detail = options->shard_detail,
                                .record = result};
    return nr_shard_file_write(options->out, &file, error);
}
