#include "fuzz/subject.h"

#include "fuzz/folder.h"

#include <inttypes.h>

bool nr_fuzz_concerns(const nr_fuzz_subject *subject, const nr_fuzz_target *target)
{
    return (!subject->part || nr_fuzz_target_takes(target, subject->part)) &&
           (!subject->code || target->player->seam != NR_FUZZ_NO_SEAM);
}

void nr_fuzz_subject_flags(const nr_fuzz_subject *subject, nr_text *command)
{
    const nr_fuzz_blocks blocks = subject->blocks;
    if (subject->code) {
        nr_command_option(command, "--target", "%s", subject->code);
    }
    if (subject->part) {
        nr_command_option(command, "--part", "%s", subject->part_name);
    }
    if (blocks.count > 0) {
        nr_command_option(command, "--blocks", "%" PRIu32 ":%" PRIu32, blocks.first,
                          blocks.first + blocks.count);
    }
}

static void add_operations(const nr_fuzz_case *failed, const nr_part *part, nr_result *result)
{
    const nr_fuzz_grammar *grammar = failed->target->grammar;
    for (size_t i = 0; i < nr_fuzz_record_count(grammar, failed->input->length); i++) {
        const nr_fuzz_op op = nr_fuzz_op_at(grammar, part, (uint8_t *)failed->input->bytes, i);
        char number[sizeof "18446744073709551615"];
        snprintf(number, sizeof number, "%zu", i);
        nr_text words = {0};
        nr_fuzz_describe(&op, &words);
        nr_result_add_event(result, number, nr_text_string(&words));
        nr_text_free(&words);
    }
}

void nr_fuzz_add_finding(const nr_fuzz_subject *subject, const nr_fuzz_case *failed,
                         const nr_fuzz_finding *finding, nr_result *result)
{
    const nr_fuzz_target *target = failed->target;
    const nr_part *part = nr_fuzz_part_of(target, subject->part, (uint8_t *)failed->input->bytes,
                                          failed->input->length);
    nr_text command = {0};
    nr_command_word(&command, subject->program);
    nr_command_word(&command, "replay");
    nr_command_path(&command, failed->path);
    nr_fuzz_subject_flags(subject, &command);
    if (failed->needs_sanitizers) {
        nr_command_word(&command, "--sanitizers");
    }
    const nr_path name = nr_path_of("%s: %s", target->name, finding->id);
    const nr_path id = nr_path_of(NR_FUZZ_SUITE ".%s.%s", target->name, finding->id);
    nr_result_add_check(result, &(nr_result_check){
                                    .suite = NR_FUZZ_SUITE,
                                    .name = name.text,
                                    .part = part ? nr_part_describe(part)->name : NULL,
                                    .outcome = NR_OUTCOME_FAILED,
                                    .message = finding->message.message,
                                    .finding = id.text,
                                    .reproduce = nr_text_string(&command),
                                });
    nr_text_free(&command);
    for (size_t i = 0; i < finding->trace_lines; i++) {
        nr_result_add_trace(result, finding->trace[i]);
    }
    if (target->grammar) {
        add_operations(failed, part, result);
    }
}
