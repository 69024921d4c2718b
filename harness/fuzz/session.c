#include "fuzz/session.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The first byte of the setup, which needs no code, chooses the part. */
static size_t part_index_of(const nr_fuzz_target *target, const uint8_t *input, size_t bytes)
{
    return target->parts[1] && bytes > 0 ? input[0] % NR_FUZZ_MOST_PARTS : 0;
}

const nr_part *nr_fuzz_part_of(const nr_fuzz_target *target, const nr_part *part,
                               const uint8_t *input, size_t bytes)
{
    const nr_part *own = nr_part_find(target->parts[part_index_of(target, input, bytes)]);
    return own && part ? part : own;
}

nr_status nr_fuzz_open(nr_fuzz_session *session, const nr_fuzz_target *target, const nr_part *part,
                       nr_loaded_target *code, nr_error *error)
{
    *session = (nr_fuzz_session){.target = target, .code = code};
    if (part && target->parts[0] && !nr_fuzz_target_takes(target, part)) {
        return nr_error_set(error, NR_ERR_ARGUMENT, "the fuzz target %s cannot run on the %s",
                            target->name, nr_part_describe(part)->name);
    }
    for (size_t i = 0; i < NR_FUZZ_MOST_PARTS && target->parts[i]; i++) {
        session->parts[i] = part ? part : nr_part_find(target->parts[i]);
    }
    session->state = calloc(1, target->player->state_bytes);
    if (!session->state) {
        return nr_error_set(error, NR_ERR_MEMORY, "out of memory");
    }
    return target->player->open ? target->player->open(session, error) : NR_OK;
}

void nr_fuzz_close(nr_fuzz_session *session)
{
    if (session->state && session->target->player->close) {
        session->target->player->close(session);
    }
    free(session->state);
    session->state = NULL;
}

const nr_fuzz_finding *nr_fuzz_play(nr_fuzz_session *session, const uint8_t *input, size_t bytes)
{
    const nr_fuzz_target *target = session->target;
    if (target->grammar && bytes < NR_FUZZ_RECORD_BYTES) {
        return NULL;
    }
    session->finding.id[0] = '\0';
    session->chip = NULL;
    session->part_index = part_index_of(target, input, bytes);
    session->part = session->parts[session->part_index];
    target->player->play(session, input, bytes);
    return nr_fuzz_is_sound(session) ? NULL : &session->finding;
}

void nr_fuzz_fail(nr_fuzz_session *session, const char *id, const char *format, ...)
{
    nr_fuzz_finding *finding = &session->finding;
    if (!nr_fuzz_is_sound(session)) {
        return;
    }
    snprintf(finding->id, sizeof finding->id, "%s", id);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(finding->message.message, sizeof finding->message.message, format, arguments);
    va_end(arguments);
    finding->trace_lines = 0;
    for (size_t back = NR_FUZZ_TRACE_LINES; session->chip && back-- > 0;) {
        char *line = finding->trace[finding->trace_lines];
        finding->trace_lines += nr_chip_trace(session->chip, back, line, NR_TRACE_LINE_BYTES);
    }
}

bool nr_fuzz_must(nr_fuzz_session *session, nr_status status)
{
    if (status != NR_OK) {
        nr_fuzz_fail(session, "internal", "a call of nandrig's own failed: %s",
                     nr_status_text(status));
    }
    return status == NR_OK;
}

nr_fuzz_op nr_fuzz_op_at(const nr_fuzz_grammar *grammar, const nr_part *part, const uint8_t *input,
                         size_t index)
{
    const uint8_t *record = input + index * NR_FUZZ_RECORD_BYTES;
    const nr_fuzz_form *form = index == 0 ? grammar->setup : nr_fuzz_form_of(grammar, record[0]);
    return nr_fuzz_decode(form, nr_part_describe(part), record);
}

void nr_fuzz_run_all(nr_fuzz_session *session, const uint8_t *input, size_t bytes)
{
    const nr_fuzz_grammar *grammar = session->target->grammar;
    const size_t count = nr_fuzz_record_count(grammar, bytes);
    for (size_t i = 1; i < count && nr_fuzz_is_sound(session); i++) {
        const nr_fuzz_op op = nr_fuzz_op_at(grammar, session->part, input, i);
        op.form->run(session->state, &op);
    }
}
