/* The life of a trial, and its verdict. */
#include "explore/qualify/trial.h"

#include <inttypes.h>
#include <nandrig/internal/mishap.h>
#include <stdlib.h>
#include <string.h>

static void format_into(nr_error *into, const char *format, va_list arguments) NR_PRINTF(2, 0);
static void format_into(nr_error *into, const char *format, va_list arguments)
{
    vsnprintf(into->message, sizeof into->message, format, arguments);
}

void nr_trial_given(nr_trial *trial, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    format_into(&trial->given, format, arguments);
    va_end(arguments);
}

void nr_trial_note(nr_trial *trial, const char *format, ...)
{
    nr_error note;
    va_list arguments;
    va_start(arguments, format);
    format_into(&note, format, arguments);
    va_end(arguments);
    nr_result_add_note(trial->details, note.message);
}

_Noreturn void nr_trial_skip(nr_trial *trial, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    format_into(&trial->message, format, arguments);
    va_end(arguments);
    trial->outcome = NR_OUTCOME_SKIPPED;
    longjmp(trial->end, 1);
}

static _Noreturn void end_in_failure(nr_trial *trial, const char *finding, const char *what,
                                     const char *advice, const char *section)
{
    const char *given = trial->given.message;
    nr_error_set(&trial->message, NR_ERR_DEVICE, "%s%s%s %s.\nMend: %s\nSee: %s, %s", given,
                 given[0] != '\0' ? ", " : "", trial->call.message, what, advice,
                 trial->part->datasheet, section);
    trial->finding = finding;
    longjmp(trial->end, 1);
}

_Noreturn void nr_trial_fail_for(nr_trial *trial, nr_subject subject, const char *advice,
                                 const char *what)
{
    char line[NR_TRACE_LINE_BYTES];
    for (size_t back = NR_TRACE_DEPTH; back-- > 0;) {
        if (nr_chip_trace(trial->chip, back, line, sizeof line)) {
            nr_result_add_trace(trial->details, line);
        }
    }
    end_in_failure(trial, trial->requirement->id, what, advice,
                   nr_subject_section(subject, trial->options->part));
}

_Noreturn void nr_trial_fail(nr_trial *trial, const char *format, ...)
{
    nr_error what;
    va_list arguments;
    va_start(arguments, format);
    format_into(&what, format, arguments);
    va_end(arguments);
    nr_trial_fail_for(trial, trial->requirement->subject, trial->requirement->advice, what.message);
}

void nr_trial_must(nr_trial *trial, nr_status status)
{
    if (status != NR_OK) {
        nr_error_set(&trial->message, status, "the trial could not be set up: %s",
                     nr_status_text(status));
        trial->finding = NR_TRIAL_BROKEN;
        longjmp(trial->end, 1);
    }
}

void *nr_trial_allocate(nr_trial *trial, size_t bytes)
{
    void **list = realloc(trial->allocations, (trial->allocation_count + 1) * sizeof *list);
    nr_trial_must(trial, list ? NR_OK : NR_ERR_MEMORY);
    trial->allocations = list;
    void *memory = calloc(1, bytes + 1);
    nr_trial_must(trial, memory ? NR_OK : NR_ERR_MEMORY);
    trial->allocations[trial->allocation_count++] = memory;
    return memory;
}

uint32_t nr_trial_below(nr_trial *trial, uint32_t limit)
{
    return (uint32_t)gsl_rng_uniform_int(trial->random, limit);
}

static void record_violation(nr_trial *trial, const nr_violation *violation)
{
    nr_text address = {0};
    if (violation->block != NR_NO_ADDRESS) {
        nr_text_printf(&address, "block %" PRIu32, violation->block);
    }
    if (violation->block != NR_NO_ADDRESS && violation->page != NR_NO_ADDRESS) {
        nr_text_printf(&address, ", page %" PRIu32, violation->page);
    }
    const nr_result_violation entry = {
        .id = violation->clause->id,
        .severity = violation->clause->kind == NR_RULE_ERROR ? "error" : "warning",
        .section = violation->clause->section,
        .message = violation->message,
        .time_ns = (int64_t)violation->time_ns,
        .address = nr_text_string(&address),
    };
    nr_result_add_violation(trial->details, &entry);
    nr_text_free(&address);
}

static _Noreturn void fail_on(nr_trial *trial, const nr_violation *violation)
{
    const nr_clause *rule = violation->clause;
    record_violation(trial, violation);
    for (size_t i = 0; i < violation->trace_lines; i++) {
        nr_result_add_trace(trial->details, violation->trace[i]);
    }
    nr_error what;
    nr_error advice;
    nr_error_set(&what, NR_OK, "broke the rule %s", rule->id);
    nr_error_set(&advice, NR_OK, "%s%s%s", rule->text, trial->requirement->basic ? "" : " ",
                 trial->requirement->basic ? "" : trial->requirement->advice);
    end_in_failure(trial, rule->id, what.message, advice.message, rule->section);
}

void nr_trial_judge_violations(nr_trial *trial)
{
    const nr_violation *violation = NULL;
    while ((violation = nr_chip_next_violation(trial->chip)) != NULL) {
        if (violation->clause->kind == NR_RULE_ERROR) {
            fail_on(trial, violation);
        }
        nr_error key;
        nr_error_set(&key, NR_OK, "[%s]", violation->clause->id);
        if (!strstr(nr_text_string(&trial->warned), key.message)) {
            nr_text_add(&trial->warned, key.message);
            record_violation(trial, violation);
        }
    }
}

bool nr_trial_drop_violations(nr_trial *trial)
{
    bool any_error = false;
    const nr_violation *violation = NULL;
    while ((violation = nr_chip_next_violation(trial->chip)) != NULL) {
        any_error |= violation->clause->kind == NR_RULE_ERROR;
    }
    return any_error;
}

static void open_chip(nr_trial *trial, const nr_part *part)
{
    const nr_qualify_options *options = trial->options;
    nr_profile *ideal = NULL;
    nr_trial_must(trial, nr_part_profile(part, "ideal", &ideal));
    const nr_chip_options chip_options = {
        .size = sizeof chip_options,
        .seed = options->seed,
        .profile = trial->requirement->worn ? options->profile : ideal,
        .timing = trial->requirement->slowest ? NR_TIMING_MAX : NR_TIMING_TYP,
    };
    const nr_status status = nr_chip_open(part, &chip_options, &trial->chip);
    nr_profile_free(ideal);
    nr_trial_must(trial, status);
    trial->bus = nr_chip_bus(trial->chip);
    nr_chip_observe(trial->chip, nr_trial_watch, trial);
}

void nr_trial_fit_stranger(nr_trial *trial, nr_part *stranger)
{
    trial->stranger = stranger;
    nr_chip_close(trial->chip);
    trial->chip = NULL;
    open_chip(trial, stranger);
    nr_chip_fit_in_place_of(trial->chip, trial->options->part);
}

static void set_up(nr_trial *trial)
{
    trial->sheet = nr_part_datasheet(trial->options->part);
    trial->part = trial->sheet.info;
    trial->raw_bytes = trial->part->page_bytes + trial->part->spare_bytes;
    trial->blocks_per_die = trial->part->blocks / trial->part->chip_enables;
    trial->target = *trial->options->target;
    trial->driver = nr_target_driver(&trial->target, trial->options->part);
    trial->next_block = NR_TRIAL_FIRST_BLOCK;
    trial->doomed_block = NR_NO_ADDRESS;
    trial->fail_after.block = NR_NO_ADDRESS;
    trial->random = gsl_rng_alloc(gsl_rng_taus2);
    trial->contents = gsl_rng_alloc(gsl_rng_taus2);
    nr_trial_must(trial, trial->random && trial->contents ? NR_OK : NR_ERR_MEMORY);
    gsl_rng_set(trial->random, trial->options->seed);
    trial->data = nr_trial_lend(trial, trial->part->page_bytes);
    trial->raw = nr_trial_lend(trial, trial->raw_bytes);
    trial->wanted = nr_trial_allocate(trial, trial->raw_bytes);
    trial->cells = nr_trial_allocate(trial, trial->raw_bytes);
    open_chip(trial, trial->options->part);
}

static void attempt(nr_trial *trial)
{
    if (setjmp(trial->end) == 0) {
        set_up(trial);
        trial->requirement->check(trial);
        nr_trial_stop(trial);
        trial->outcome = NR_OUTCOME_PASSED;
    }
}

void nr_qualify_add_check(const nr_qualify_options *options, const nr_requirement *requirement,
                          nr_result_check check, nr_result *record)
{
    nr_text command = {0};
    nr_text_add(&command, options->repeat ? options->repeat : "");
    nr_command_option(&command, "--case", "%s", requirement->id);
    check.suite = "qualify";
    check.name = requirement->id;
    check.part = nr_part_describe(options->part)->name;
    check.reproduce = options->repeat ? nr_text_string(&command) : NULL;
    nr_result_add_check(record, &check);
    nr_text_free(&command);

    nr_error note;
    nr_error_set(&note, NR_OK, "Requirement: %s (%s)", requirement->text,
                 nr_subject_section(requirement->subject, options->part));
    if (check.outcome != NR_OUTCOME_SKIPPED) {
        nr_result_add_note(record, note.message);
    }
}

static void report(const nr_trial *trial, nr_result *record)
{
    const nr_result_data *details = nr_result_view(trial->details);
    if (!trial->details || details->checks.count == 0) {
        nr_result_append(record, NULL);
        return;
    }
    nr_result_check check = details->checks.items[0];
    check.outcome = trial->outcome;
    check.message = trial->message.message;
    check.finding = trial->finding;
    nr_qualify_add_check(trial->options, trial->requirement, check, record);
    for (nr_fault fault = 0; fault < NR_FAULT_KINDS; fault++) {
        if (nr_truth_fired(trial->chip, fault) > 0) {
            nr_result_add_fault(record, nr_fault_name(fault), 0,
                                nr_truth_fired(trial->chip, fault));
        }
    }
}

/* A driver that has failed is not called again, not even to release it. */
static void clean_up(nr_trial *trial)
{
    for (size_t i = 0; i < trial->allocation_count; i++) {
        free(trial->allocations[i]);
    }
    free(trial->allocations);
    gsl_rng_free(trial->random);
    gsl_rng_free(trial->contents);
    nr_chip_close(trial->chip);
    nr_part_free(trial->stranger);
    nr_text_free(&trial->warned);
    nr_result_free(trial->details);
}

void nr_trial_run(const nr_qualify_options *options, const nr_requirement *requirement,
                  nr_worker *worker, nr_result *record)
{
    nr_trial trial = {.options = options, .requirement = requirement, .worker = worker};
    trial.details = nr_result_new("details", "");
    nr_result_add_check(trial.details, &(nr_result_check){0});
    attempt(&trial);
    report(&trial, record);
    clean_up(&trial);
}
