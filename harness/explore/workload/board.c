/* A board's life, its steps and its cuts. */
#include "explore/workload/inside.h"

#include "input/image_file.h"

#include <nandrig/internal/inspect.h>
#include <nandrig/internal/law.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

static const nr_cause_set ALWAYS_MET =
    NR_CAUSE_BIT(NR_CAUSE_NO_FAULT) | NR_CAUSE_BIT(NR_CAUSE_BIT_ERRORS) |
    NR_CAUSE_BIT(NR_CAUSE_FULL) | NR_CAUSE_BIT(NR_CAUSE_RULE) | NR_CAUSE_BIT(NR_CAUSE_PARTITION) |
    NR_CAUSE_BIT(NR_CAUSE_CRASH) | NR_CAUSE_BIT(NR_CAUSE_HANG);

bool nr_board_note(nr_board *board, nr_status status)
{
    if (status != NR_OK && board->status == NR_OK) {
        board->status = nr_error_set(&board->error, status, "step %" PRIu32 ": %s", board->steps,
                                     nr_status_text(status));
    }
    return status == NR_OK;
}

void nr_board_tell(nr_board *board, nr_news news, const char *format, ...)
{
    /* What a step does after the point at which it is to be cut never happened. */
    if (!board->hooks.tell || (board->to_cut.chip && news != NR_NEWS_CALL)) {
        return;
    }
    char text[NR_PHRASE_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    board->hooks.tell(board->hooks.context, news, text);
}

static nr_status wear_partition(nr_board *board)
{
    const nr_board_setup *setup = &board->setup;
    nr_status status = NR_OK;
    for (uint32_t i = 0; i < setup->blocks && status == NR_OK; i++) {
        nr_block_truth truth = {.size = sizeof truth};
        status = nr_truth_block(board->chip, setup->first_block + i, &truth);
        /* Wear erases, and would take the factory's mark away. */
        if (status == NR_OK && setup->wear_cycles > 0 && !truth.factory_bad) {
            status = nr_inject_wear(board->chip, setup->first_block + i, setup->wear_cycles);
        }
    }
    return status;
}

nr_status nr_board_start_from(nr_board_setup *setup, nr_chip *image, nr_snapshot **start,
                              nr_error *error)
{
    nr_chip_power_cycle(image);
    if (nr_chip_snapshot(image, start) != NR_OK) {
        return nr_error_set(error, NR_ERR_MEMORY, "out of memory");
    }
    const nr_chip_options settings = nr_chip_settings(image);
    setup->part = nr_chip_part(image);
    setup->profile = settings.profile;
    setup->timing = settings.timing;
    setup->start = *start;
    return NR_OK;
}

nr_status nr_board_open(nr_board *board, const nr_board_setup *setup, nr_error *error)
{
    *board = (nr_board){.setup = *setup, .met = ALWAYS_MET};
    const nr_chip_options options = {sizeof options, setup->seed, setup->profile, setup->timing};
    board->holds_data = calloc(setup->blocks, sizeof *board->holds_data);
    nr_status status =
        board->holds_data ? nr_chip_open(setup->part, &options, &board->chip) : NR_ERR_MEMORY;
    if (status == NR_OK && setup->start) {
        status = nr_chip_restore(board->chip, setup->start);
    }
    if (status == NR_OK) {
        status = wear_partition(board);
    }
    if (status != NR_OK) {
        return nr_error_set(error, status, "cannot set up the chip: %s", nr_status_text(status));
    }
    nr_chip_let_polls_skip(board->chip);
    nr_board_watch_chip(board);
    return NR_OK;
}

void nr_board_close(nr_board *board)
{
    nr_board_stop_target(board);
    nr_chip_close(board->chip);
    nr_oracle_free(&board->oracle);
    nr_moment_free(&board->to_cut);
    free(board->buffer);
    free(board->holds_data);
    *board = (nr_board){0};
}

bool nr_board_capture(nr_board *board, nr_moment *moment)
{
    *moment = (nr_moment){
        .evidence = board->evidence,
        .step = board->steps - 1,
        .write = board->event_count > 0 ? board->writes : 0,
    };
    for (size_t i = 0; i < board->event_count && i < NR_MOST_CUTS_KEPT; i++) {
        moment->events[moment->event_count++] = board->events[i];
    }
    const bool copied = nr_oracle_copy(&moment->oracle, &board->oracle);
    return nr_board_note(board,
                         copied ? nr_chip_snapshot(board->chip, &moment->chip) : NR_ERR_MEMORY);
}

void nr_moment_free(nr_moment *moment)
{
    nr_snapshot_free(moment->chip);
    nr_oracle_free(&moment->oracle);
    *moment = (nr_moment){0};
}

static bool cut_between_calls(nr_board *board)
{
    nr_evidence *evidence = &board->evidence;
    const nr_status status = nr_inject_cut(board->chip, NULL);
    nr_board_stop_target(board);
    nr_oracle_cut(&board->oracle);
    evidence->cuts++;
    evidence->cut_in_format |= !evidence->formatted;
    evidence->restarted_since = true;
    evidence->faded_bits = 0;
    evidence->spoiled.restarted = evidence->spoiled.refused;
    for (uint32_t i = 0; i < evidence->failing_count; i++) {
        evidence->failing[i].is_fresh = false;
    }
    return nr_board_note(board, status);
}

static void tell_damage(nr_board *board, nr_page_address place, const char *role)
{
    nr_board_tell(board, NR_NEWS_FAULT, NR_PAGE_FORMAT "%s has %" PRIu32 " wrong cells",
                  NR_PAGE_WORDS(place), role, nr_board_damage(board, place).cells);
}

static void tell_cut(nr_board *board, const nr_cut_write *cut)
{
    const nr_write_event *write = &cut->write;
    char words[NR_PHRASE_BYTES];
    if (write->is_erase) {
        snprintf(words, sizeof words, "erase of block %" PRIu32, write->block);
    } else {
        snprintf(words, sizeof words, "program of " NR_PAGE_FORMAT, NR_PAGE_WORDS(*write));
    }
    if (cut->at == NR_WHOLE) {
        nr_board_tell(board, NR_NEWS_FAULT, "power fails just after the %s", words);
        return;
    }
    nr_board_tell(board, NR_NEWS_FAULT, "power fails %g%% into the %s", 100.0 * cut->at / NR_WHOLE,
                  words);
    if (!write->is_erase) {
        tell_damage(board, (nr_page_address){write->block, write->page}, "");
    }
    if (cut->harmed_pair) {
        const uint32_t lower = nr_part_paired_page(board->setup.part, write->page);
        tell_damage(board, (nr_page_address){write->block, lower}, ", its paired page,");
    }
}

static nr_cause_set causes_met_by(const nr_cut_write *cut)
{
    if (cut->at == NR_WHOLE) {
        return NR_CAUSE_BIT(NR_CAUSE_NOT_ATOMIC);
    }
    if (cut->write.is_erase) {
        return NR_CAUSE_BIT(NR_CAUSE_TORN_ERASE) | NR_CAUSE_BIT(NR_CAUSE_TORN_ERASE_REUSED);
    }
    return NR_CAUSE_BIT(NR_CAUSE_TORN_PROGRAM) | NR_CAUSE_BIT(NR_CAUSE_TORN_PAGE_REUSED) |
           (cut->harmed_pair ? NR_CAUSE_BIT(NR_CAUSE_PAIRED_PAGE) : 0);
}

static void keep_cut(nr_board *board, const nr_cut_write *cut)
{
    nr_evidence *evidence = &board->evidence;
    if (evidence->cut_write_count == NR_MOST_CUTS_KEPT) {
        for (uint32_t i = 1; i < NR_MOST_CUTS_KEPT; i++) {
            evidence->cut_writes[i - 1] = evidence->cut_writes[i];
        }
        evidence->cut_write_count--;
    }
    evidence->reformatted = false;
    board->met |= causes_met_by(cut);
    evidence->cut_writes[evidence->cut_write_count++] = *cut;
    if (board->hooks.tell) {
        tell_cut(board, cut);
    }
}

static bool go_back(nr_board *board, const nr_moment *moment)
{
    nr_board_stop_target(board);
    while (nr_chip_next_violation(board->chip)) {
    }
    board->failure = (nr_store_failure){0};
    board->evidence = moment->evidence;
    board->steps = moment->step + 1;
    const bool copied = nr_oracle_copy(&board->oracle, &moment->oracle);
    return board->status == NR_OK &&
           nr_board_note(board,
                         copied ? nr_chip_restore(board->chip, moment->chip) : NR_ERR_MEMORY);
}

bool nr_board_cut(nr_board *board, const nr_moment *moment, uint32_t at)
{
    if (!go_back(board, moment)) {
        return false;
    }
    if (board->hooks.will_cut) {
        board->hooks.will_cut(board->hooks.context, moment, at);
    }
    if (board->evidence.cut_write_count > 0) {
        board->met |= NR_CAUSE_BIT(NR_CAUSE_RECOVERY_CUT);
    }
    const uint64_t pairs = nr_truth_fired(board->chip, NR_FAULT_PAIRED_PAGE);
    nr_chip_observe(board->chip, NULL, NULL);
    nr_bus_delay(nr_chip_bus(board->chip), moment->events[0].duration_ns * at / NR_WHOLE);
    cut_between_calls(board);
    nr_board_watch_chip(board);

    const bool harmed_pair = nr_truth_fired(board->chip, NR_FAULT_PAIRED_PAGE) > pairs;
    for (uint32_t i = 0; i < moment->event_count; i++) {
        keep_cut(board,
                 &(nr_cut_write){.write = moment->events[i], .at = at, .harmed_pair = harmed_pair});
    }
    board->evidence.cut_in_mount = moment->evidence.mounting;
    board->evidence.mounting = false;
    board->met |= moment->write == 0 ? NR_CAUSE_BIT(NR_CAUSE_NOT_DURABLE) : 0;
    board->met |= board->evidence.formatted ? 0 : NR_CAUSE_BIT(NR_CAUSE_FORMAT_CUT);
    return nr_board_is_sound(board);
}

static bool check_every_key(nr_board *board)
{
    for (size_t i = 0; i < board->oracle.keys.count; i++) {
        const uint32_t key = board->oracle.keys.items[i].key;
        if (key < board->evidence.declared_keys && !nr_board_get(board, key)) {
            return false;
        }
    }
    if (board->evidence.restarted_since) {
        board->evidence.block_failure = NR_CAUSE_NONE;
    }
    return true;
}

static bool is_within_limits(nr_board *board, const nr_step *step)
{
    const nr_store_limits *limits = &board->limits;
    if (step->key >= limits->keys) {
        board->status = nr_error_set(&board->error, NR_ERR_RANGE,
                                     "step %" PRIu32 " uses key %" PRIu32
                                     ", and the store's keys end at %" PRIu32,
                                     board->steps, step->key, limits->keys - 1);
    } else if (step->kind == NR_STEP_PUT &&
               (step->bytes < limits->min_value_bytes || step->bytes > limits->max_value_bytes)) {
        board->status = nr_error_set(
            &board->error, NR_ERR_RANGE,
            "step %" PRIu32 " puts %" PRIu32 " bytes, and the store takes %" PRIu32 " to %" PRIu32,
            board->steps, step->bytes, limits->min_value_bytes, limits->max_value_bytes);
    }
    return board->status == NR_OK;
}

static bool call_store(nr_board *board, const nr_step *step)
{
    if (!nr_board_mount(board) || !is_within_limits(board, step)) {
        return false;
    }
    switch (step->kind) {
    case NR_STEP_PUT:
        return nr_board_write(board, step->key, (nr_value){true, step->value, step->bytes});
    case NR_STEP_GET:
        return nr_board_get(board, step->key);
    case NR_STEP_REMOVE:
        return nr_board_write(board, step->key, (nr_value){0});
    case NR_STEP_SYNC:
        return nr_board_sync(board);
    case NR_STEP_CHECK:
        return check_every_key(board);
    case NR_STEP_FADE:
        return nr_board_fade(board, step->key);
    case NR_STEP_SPOIL:
        return nr_board_spoil(board, step->key);
    default:
        return true;
    }
}

static bool stress(nr_board *board, nr_status status)
{
    if (board->met & NR_CAUSE_BIT(NR_CAUSE_TORN_PROGRAM)) {
        board->met |= NR_CAUSE_BIT(NR_CAUSE_UNSTABLE_CELLS);
    }
    return nr_board_note(board, status);
}

static bool perform(nr_board *board, const nr_step *step)
{
    switch (step->kind) {
    case NR_STEP_FORMAT:
        return nr_board_format(board);
    case NR_STEP_CUT:
        board->met |= NR_CAUSE_BIT(NR_CAUSE_NOT_DURABLE);
        return cut_between_calls(board);
    case NR_STEP_AGE:
        return stress(board, nr_inject_age(board->chip, step->hours, NR_REFERENCE_CELSIUS));
    case NR_STEP_DISTURB:
        return stress(board, nr_inject_reads(board->chip, step->block, step->reads));
    case NR_STEP_WEAKEN:
        return nr_board_weaken(board, step->skip, step->cells);
    case NR_STEP_HIDE:
    case NR_STEP_REVEAL:
        return nr_board_hide_torn(board, step->kind == NR_STEP_HIDE);
    case NR_STEP_FAIL_PROGRAM:
    case NR_STEP_FAIL_ERASE:
        nr_board_arm_failure(board, step);
        return true;
    case NR_STEP_FACTORY_BAD:
        return cut_between_calls(board) && nr_board_make_factory_bad(board, step->block);
    default:
        return call_store(board, step);
    }
}

bool nr_board_run(nr_board *board, const nr_step *step)
{
    if (!nr_board_is_sound(board)) {
        return false;
    }
    if (board->hooks.will_run) {
        board->hooks.will_run(board->hooks.context, board->steps, step);
    }
    board->steps++;
    board->writes = 0;
    board->step = step;
    nr_spoiled_page *spoiled = &board->evidence.spoiled;
    spoiled->replaced |=
        spoiled->restarted && step->kind == NR_STEP_PUT && step->key == spoiled->key;
    bool sound =
        perform(board, step) || (spoiled->refused && !spoiled->passed && nr_board_is_sound(board));
    board->step = NULL;

    if (board->to_cut.chip) {
        nr_moment moment = board->to_cut;
        board->to_cut = (nr_moment){0};
        sound = nr_board_cut(board, &moment, step->cut_at);
        nr_moment_free(&moment);
    } else if (sound && step->cut_write > 0) {
        nr_board_tell(board, NR_NEWS_FAULT, "power fails as the step ends");
        sound = cut_between_calls(board);
    }
    return sound;
}
