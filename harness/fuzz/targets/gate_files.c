/* Gate files, baselines and shards. */
#include "explore/powercut/outcome.h"
#include "fuzz/targets/files.h"
#include "gate/baseline.h"
#include "gate/gate_file.h"
#include "shards/shard_file.h"

#include <string.h>

nr_status nr_fuzz_read_gate(nr_fuzz_file *input)
{
    nr_gate gate;
    const nr_status status =
        nr_gate_parse(NR_FUZZ_FILE_NAME, input->bytes, input->count, &gate, &input->error);
    for (size_t i = 0; i < gate.run_count && status == NR_OK; i++) {
        if (gate.runs[i].name[0] == '\0' || strpbrk(gate.runs[i].name, "./\\:<\"") != NULL) {
            nr_fuzz_fail(input->session, "file.not-escaped", "a run's name is no plain folder");
        }
    }
    nr_gate_free(&gate);
    return status;
}

nr_status nr_fuzz_read_baseline(nr_fuzz_file *input)
{
    json_t *baseline = NULL;
    const nr_status status =
        nr_baseline_parse(NR_FUZZ_FILE_NAME, input->bytes, input->count, &baseline, &input->error);
    if (status != NR_OK) {
        return status;
    }
    nr_text text = {0};
    json_t *again = NULL;
    nr_baseline_render(&text, baseline);
    nr_baseline_parse(NR_FUZZ_FILE_NAME, text.bytes, text.length, &again, &input->error);
    if (!json_equal(baseline, again)) {
        nr_fuzz_fail(input->session, "file.not-kept", "as written again, it reads otherwise");
    }
    nr_text_free(&text);
    json_decref(again);
    json_decref(baseline);
    return NR_OK;
}

static nr_status tell_nothing(void *context, nr_cause cause, const nr_cause_tally *tally,
                              nr_result *result, nr_error *error)
{
    (void)context;
    (void)cause;
    (void)tally;
    (void)result;
    (void)error;
    return NR_OK;
}

nr_status nr_fuzz_read_shard(nr_fuzz_file *input)
{
    nr_shard_file file;
    nr_sweep_outcome outcome;
    nr_status status =
        nr_shard_file_parse(NR_FUZZ_FILE_NAME, input->bytes, input->count, &file, &input->error);
    if (status == NR_OK &&
        nr_sweep_outcome_from_json(json_object_get(file.detail, "sweep"), &outcome)) {
        nr_sweep_tally twice = outcome.tally;
        nr_sweep_tally_extend(&twice, &outcome);
        outcome.tally = twice;
        status = nr_sweep_report(&outcome, tell_nothing, NULL, file.record, &input->error);
    }
    nr_shard_file_free(&file);
    return status;
}
