#include "fuzz/run/examine.h"

#include "fuzz/protocol.h"
#include "pool/meter.h"

#include <ctype.h>
#include <nandrig/internal/file.h>
#include <string.h>

enum {
    NAME_BYTES = 40,
    MINIMISING_SECONDS = 30
};

static void read_finding(const char *line, nr_fuzz_finding *finding)
{
    const size_t length = strcspn(line, " \n");
    snprintf(finding->id, sizeof finding->id, "%.*s", (int)length, line);
    nr_fuzz_copy_line(finding->message.message, sizeof finding->message.message,
                      line + length + (line[length] == ' '));
    while (finding->trace_lines < NR_FUZZ_TRACE_LINES &&
           (line = nr_fuzz_after(line, NR_FUZZ_TRACE_LINE))) {
        nr_fuzz_copy_line(finding->trace[finding->trace_lines++], NR_TRACE_LINE_BYTES, line);
    }
}

/* It becomes a folder's name, and part of a stable id. */
static void copy_name(char *name, const char *text)
{
    size_t length = 0;
    while (length + 1 < NAME_BYTES &&
           (isalnum((unsigned char)text[length]) || text[length] == '_' || text[length] == '-')) {
        name[length] = text[length];
        length++;
    }
    name[length] = '\0';
}

/* Frames of the sanitizers, the engine and the C library have no source file of the target's. */
static const char *find_own_frame(const char *report)
{
    for (const char *at = report; (at = nr_fuzz_after(at, "\n    #"));) {
        char line[NR_ERROR_BYTES];
        nr_fuzz_copy_line(line, sizeof line, at);
        const char *function = nr_fuzz_after(line, " in ");
        const char *file = function ? strchr(function, ' ') : NULL;
        if (file && function[0] != '_' && file[1] == '/' && !strchr(file, '(') &&
            !strstr(file, "compiler-rt")) {
            return at + (function - line);
        }
    }
    return NULL;
}

static void read_crash(const char *output, nr_fuzz_finding *finding)
{
    const char *summary = nr_fuzz_after(output, "SUMMARY: ");
    const char *kind = nr_fuzz_after(summary, ": ");
    const char *frame = find_own_frame(output);
    char names[2][NAME_BYTES];
    copy_name(names[0], !kind ? "exit" : isdigit((unsigned char)*kind) ? "leak" : kind);
    copy_name(names[1], frame ? frame : "");
    if (strcmp(names[0], "timeout") == 0) {
        snprintf(finding->id, sizeof finding->id, NR_FUZZ_HANG);
    } else {
        snprintf(finding->id, sizeof finding->id, NR_FUZZ_CRASH ".%s%s%s", names[0],
                 frame ? "." : "", names[1]);
    }
    const char *assertion = strstr(output, "Assertion ");
    const char *detail = assertion ? assertion : nr_fuzz_after(output, "runtime error: ");
    const char *cause = detail ? detail : kind ? kind : "the process ended";
    const int length = (int)strcspn(cause, detail ? "\n" : "/(\n");
    nr_error_set(&finding->message, NR_OK, "%.*s%s%.*s",
                 length - (length > 0 && cause[length - 1] == ' '), cause, frame ? ", in " : "",
                 frame ? (int)strcspn(frame, "\n") : 0, frame ? frame : "");
}

nr_status nr_fuzz_examine(const nr_fuzz_runner *runner, const char *path, bool symbols,
                          nr_fuzz_finding *finding, nr_error *error)
{
    const nr_path program = nr_path_of("%s/libfuzzer", runner->programs->folder.text);
    const nr_path timeout = nr_path_of("-timeout=%d", NR_FUZZ_HANG_SECONDS);
    const nr_path file = nr_path_of("%s%s", path[0] == '-' ? "./" : "", path);
    const char *const words[] = {program.text, timeout.text, "-close_fd_mask=1", file.text, NULL};
    nr_text output = {0};
    bool succeeded = false;
    *finding = (nr_fuzz_finding){0};
    nr_status status =
        nr_fuzz_run(runner, (nr_fuzz_launch){.words = words, .findings = "", .symbols = symbols},
                    &output, &succeeded, error);
    const char *text = nr_text_string(&output);
    const char *refusal = nr_fuzz_after(text, NR_FUZZ_REFUSAL_LINE);
    refusal = refusal ? refusal : nr_fuzz_after(text, NR_FUZZ_NO_SEAM_LINE);
    if (status == NR_OK && refusal) {
        nr_fuzz_copy_line(error->message, sizeof error->message, refusal);
        status = strstr(text, NR_FUZZ_NO_SEAM_LINE) ? NR_ERR_UNSUPPORTED : NR_ERR_ARGUMENT;
    } else if (strstr(text, NR_FUZZ_FINDING_LINE)) {
        read_finding(nr_fuzz_after(text, NR_FUZZ_FINDING_LINE), finding);
    } else if (!succeeded) {
        read_crash(text, finding);
    }
    nr_text_free(&output);
    return status;
}

typedef struct shrinking {
    const nr_fuzz_runner *runner;
    const char *scratch;
    nr_text *input;
    nr_fuzz_finding wanted;
    double deadline;
    nr_status status;
    nr_error *error;
} shrinking;

static void examine_bytes(shrinking *self, const nr_text *bytes, nr_fuzz_finding *finding)
{
    self->status = nr_file_write_text(self->scratch, bytes, self->error);
    if (self->status == NR_OK) {
        self->status = nr_fuzz_examine(self->runner, self->scratch, false, finding, self->error);
    }
}

/* Takes `count` bytes out at `at`, or with `clears` makes them zero, if the finding stays. */
static bool try_change(shrinking *self, size_t at, size_t count, bool clears)
{
    const nr_text *input = self->input;
    if (self->status != NR_OK || nr_meter_seconds() > self->deadline) {
        return false;
    }
    nr_text changed = {0};
    nr_text_add_bytes(&changed, input->bytes, at);
    for (size_t i = 0; clears && i < count; i++) {
        nr_text_add_bytes(&changed, "", 1);
    }
    nr_text_add_bytes(&changed, input->bytes + at + count, input->length - at - count);
    nr_fuzz_finding finding = {0};
    examine_bytes(self, &changed, &finding);
    const bool stays = self->status == NR_OK && strcmp(finding.id, self->wanted.id) == 0;
    nr_text_free(stays ? self->input : &changed);
    *self->input = stays ? changed : *self->input;
    return stays;
}

static void drop_runs(shrinking *self, size_t first, size_t unit)
{
    const nr_text *input = self->input;
    for (size_t units = (input->length / unit + 1) / 2; units > 0; units /= 2) {
        for (size_t end = input->length; end >= first + units * unit; end -= units * unit) {
            if (input->length > units * unit) {
                try_change(self, end - units * unit, units * unit, false);
            }
        }
    }
}

static void clear_fields(shrinking *self)
{
    for (size_t at = 0; at < self->input->length; at++) {
        const bool is_code = at > 0 && at % NR_FUZZ_RECORD_BYTES == 0;
        if (!is_code && self->input->bytes[at] != 0) {
            try_change(self, at, 1, true);
        }
    }
}

nr_status nr_fuzz_minimise(const nr_fuzz_runner *runner, const char *scratch, nr_text *input,
                           nr_error *error)
{
    shrinking self = {.runner = runner, .scratch = scratch, .input = input, .error = error};
    self.deadline = nr_meter_seconds() + MINIMISING_SECONDS;
    examine_bytes(&self, input, &self.wanted);
    const nr_fuzz_grammar *grammar = runner->target->grammar;
    if (self.wanted.id[0] == '\0') {
        return self.status;
    }
    if (!grammar) {
        drop_runs(&self, 0, 1);
        return self.status;
    }
    const size_t played = nr_fuzz_record_count(grammar, input->length) * NR_FUZZ_RECORD_BYTES;
    if (played > 0 && played < input->length) {
        try_change(&self, played, input->length - played, false);
    }
    for (size_t before = SIZE_MAX; input->length < before;) {
        before = input->length;
        drop_runs(&self, NR_FUZZ_RECORD_BYTES, NR_FUZZ_RECORD_BYTES);
    }
    clear_fields(&self);
    return self.status;
}
