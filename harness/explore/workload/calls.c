/* Every call of the target, and the judgement of what it returns. */
#include "explore/workload/inside.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    FIRST_RANDOM_SEED = 1,
    STALE_BYTE = 0xA5
};

static const nr_store *store_of(const nr_board *board)
{
    const nr_store *store = board->setup.target->store;
    return store ? store : nr_reference_store();
}

static void begin_call(nr_board *board, const char *name)
{
    board->call_acts = 0;
    board->call_read_count = 0;
    board->call_met_ecc = false;
    nr_board_tell(board, NR_NEWS_CALL, "%s", name);
    if (board->hooks.pulse) {
        board->hooks.pulse();
    }
}

static void fail_by_rule(nr_board *board, const nr_violation *violation)
{
    const nr_clause *rule = violation->clause;
    nr_store_failure *failure = &board->failure;
    nr_cause cause = NR_CAUSE_RULE;
    snprintf(failure->why, sizeof failure->why, "Datasheet, %s: %s", rule->section, rule->text);
    /* A program of torn cells is a second program, and that is not news of its own. */
    for (uint32_t i = 0; i < board->evidence.cut_write_count; i++) {
        nr_cut_write *cut = &board->evidence.cut_writes[i];
        if (cut->reused && nr_cut_tore(cut, violation->block, violation->page)) {
            cut->reuse_failed = true;
            cut->misread = (nr_page_address){violation->block, violation->page};
            cause = NR_CAUSE_NONE;
        }
    }
    nr_board_fail(board, NR_SYMPTOM_MISCONDUCT, cause, "it breaks the rule %s: %s", rule->id,
                  violation->message);
    for (size_t i = 0; i < violation->trace_lines && i < NR_FAILURE_TRACE_LINES; i++) {
        snprintf(failure->trace[failure->trace_lines++], NR_TRACE_LINE_BYTES, "%s",
                 violation->trace[i]);
    }
}

/* A broken rule comes before whatever the call returned, which it may have caused. */
static bool end_call(nr_board *board, const char *name, nr_status status)
{
    for (const nr_violation *violation = nr_chip_next_violation(board->chip); violation;
         violation = nr_chip_next_violation(board->chip)) {
        if (violation->clause->kind == NR_RULE_ERROR && nr_board_is_sound(board)) {
            fail_by_rule(board, violation);
        }
    }
    /* The model's own failures, such as a lack of memory, are not the target's. */
    const nr_status chip = status == NR_OK ? NR_OK : nr_bus_delay(nr_chip_bus(board->chip), 0);
    if (chip == NR_ERR_MEMORY || chip == NR_ERR_INTERNAL) {
        nr_board_note(board, chip);
    }
    const nr_evidence *evidence = &board->evidence;
    if (status != NR_OK && evidence->spoiled.exists) {
        nr_board_note_refusal(board, name, status);
        return false;
    }
    if (status == NR_ERR_FULL && evidence->may_fill) {
        return false;
    }
    if (status != NR_OK && nr_board_is_sound(board)) {
        board->failure.status = status;
        nr_board_fail(board, NR_SYMPTOM_CALL_FAILED, NR_CAUSE_NONE, "%s fails: %s", name,
                      nr_status_text(status));
    }
    return nr_board_is_sound(board);
}

void nr_board_stop_target(nr_board *board)
{
    if (board->mounted && store_of(board)->release) {
        begin_call(board, "release");
        store_of(board)->release(board->store);
    }
    board->mounted = false;
    nr_flash_close(board->flash);
    board->flash = NULL;
}

static bool power_up(nr_board *board)
{
    if (board->flash) {
        return true;
    }
    const nr_board_setup *setup = &board->setup;
    board->status = nr_target_renew(setup->target, &board->error);
    if (board->status != NR_OK || !nr_board_note(board, nr_inject_power_on(board->chip))) {
        return false;
    }
    /* The C library is not loaded again, and this is the state of it that firmware leans on. */
    srand(FIRST_RANDOM_SEED);
    begin_call(board, "the driver's init");
    const nr_status status = nr_flash_open(nr_target_driver(setup->target, setup->part),
                                           nr_chip_bus(board->chip), &board->flash);
    if (!end_call(board, "the driver's init", status)) {
        return false;
    }
    nr_board_watch_flash(board);
    board->partition = (nr_partition){sizeof board->partition, board->flash, setup->part,
                                      setup->first_block, setup->blocks};
    return true;
}

bool nr_board_format(nr_board *board)
{
    if (board->mounted) {
        nr_board_stop_target(board);
    }
    if (!power_up(board)) {
        return false;
    }
    nr_oracle_empty(&board->oracle);
    board->evidence.reformatted = board->oracle.keys.count > 0;
    board->met |= board->evidence.reformatted ? NR_CAUSE_BIT(NR_CAUSE_REFORMAT) : 0;
    board->evidence.declared_keys = 0;
    board->evidence.formatted = false;
    begin_call(board, "format");
    if (!end_call(board, "format", store_of(board)->format(&board->partition))) {
        return false;
    }
    board->evidence.formatted = true;
    return true;
}

static bool take_limits(nr_board *board, const nr_store_limits *limits)
{
    if (limits->keys == 0 || limits->min_value_bytes > limits->max_value_bytes ||
        limits->max_value_bytes == 0 || limits->max_value_bytes > NR_MOST_VALUE_BYTES) {
        return nr_board_fail(board, NR_SYMPTOM_MISCONDUCT, NR_CAUSE_NO_FAULT,
                             "mount declares %" PRIu32 " keys of %" PRIu32 " to %" PRIu32
                             " bytes; it must be at least one key, of at most 16 MiB",
                             limits->keys, limits->min_value_bytes, limits->max_value_bytes);
    }
    if (board->evidence.declared_keys == 0) {
        board->evidence.declared_keys = limits->keys;
    }
    /* Bad blocks may make it declare less later, but it is held to its first word. */
    if (board->buffer && limits->max_value_bytes <= board->limits.max_value_bytes) {
        return true;
    }
    board->limits = *limits;
    free(board->buffer);
    board->buffer = calloc(limits->max_value_bytes, 1);
    return nr_board_note(board, board->buffer ? NR_OK : NR_ERR_MEMORY);
}

bool nr_board_mount(nr_board *board)
{
    if (board->mounted) {
        return true;
    }
    /* Nothing is promised of a partition whose format was cut. */
    if (!(board->evidence.formatted ? power_up(board) : nr_board_format(board))) {
        return false;
    }
    nr_store_limits limits = {0};
    begin_call(board, "mount");
    board->evidence.mounting = true;
    const nr_status status = store_of(board)->mount(&board->partition, &limits, &board->store);
    board->evidence.mounting = false;
    board->mounted = status == NR_OK;
    return end_call(board, "mount", status) && take_limits(board, &limits);
}

bool nr_board_write(nr_board *board, uint32_t key, nr_value value)
{
    const nr_store *store = store_of(board);
    if (!value.present && !store->remove) {
        return true;
    }
    if (!nr_oracle_write(&board->oracle, key, value)) {
        return nr_board_note(board, NR_ERR_MEMORY);
    }
    const char *name = value.present ? "put" : "remove";
    nr_value_fill(key, value, board->buffer);
    if (value.bytes > board->buffer_used) {
        board->buffer_used = value.bytes;
    }
    begin_call(board, name);
    const nr_status status = value.present
                                 ? store->put(board->store, key, board->buffer, value.bytes)
                                 : store->remove(board->store, key);
    if (!end_call(board, name, status)) {
        return false;
    }
    board->counts.host_bytes += value.bytes;
    if (store->durability == NR_DURABLE_ON_RETURN) {
        nr_oracle_acknowledge(&board->oracle);
    }
    return true;
}

bool nr_board_sync(nr_board *board)
{
    const nr_store *store = store_of(board);
    if (store->sync) {
        begin_call(board, "sync");
        if (!end_call(board, "sync", store->sync(board->store))) {
            return false;
        }
        nr_oracle_acknowledge(&board->oracle);
    }
    nr_board_after_sync(board);
    return true;
}

static bool fail_get(nr_board *board, uint32_t key, nr_status status, const nr_answer *answer)
{
    static const char *const WORDS[] = {
        [NR_KEY_ACKNOWLEDGED] = "has lost what was acknowledged",
        [NR_KEY_IN_FLIGHT] = "does not hold what was last written",
        [NR_KEY_IN_DOUBT] = "holds neither its old nor its new value",
        [NR_KEY_RECOVERED] = "has lost what it held after recovery",
    };
    nr_store_failure *failure = &board->failure;
    bool wrong = false;
    nr_oracle_describe(&board->oracle, key, failure->expected, sizeof failure->expected);
    if (status != NR_OK && status != NR_ERR_NOT_FOUND) {
        snprintf(failure->actual, sizeof failure->actual, "get fails: %s", nr_status_text(status));
    } else if (answer->bytes > board->limits.max_value_bytes) {
        snprintf(failure->actual, sizeof failure->actual, "a length of %zu bytes", answer->bytes);
        wrong = true;
    } else {
        wrong = !nr_answer_describe(answer, key, failure->actual, sizeof failure->actual);
    }
    failure->status = status;
    failure->key_state = nr_oracle_find(&board->oracle, key).state;
    return nr_board_fail(board, wrong ? NR_SYMPTOM_DATA_WRONG : NR_SYMPTOM_DATA_LOST, NR_CAUSE_NONE,
                         "key %" PRIu32 " %s", key, WORDS[failure->key_state]);
}

bool nr_board_get(nr_board *board, uint32_t key)
{
    const nr_store_limits *limits = &board->limits;
    /* What an earlier call left there must not pass for an answer. */
    memset(board->buffer, STALE_BYTE, board->buffer_used);
    size_t bytes = 0;
    begin_call(board, "get");
    const nr_status status = store_of(board)->get(board->store, key, board->buffer, &bytes);
    if (!end_call(board, "get", NR_OK)) {
        return false;
    }
    const nr_answer answer = {
        .data = status == NR_OK ? board->buffer : NULL,
        .bytes = status == NR_OK ? bytes : 0,
        .blank_is_absent = limits->min_value_bytes == limits->max_value_bytes &&
                           (status != NR_OK || bytes == limits->max_value_bytes),
    };
    nr_spoiled_page *spoiled = &board->evidence.spoiled;
    const bool is_lost = spoiled->exists && status != NR_OK && status != NR_ERR_NOT_FOUND;
    spoiled->spread |= is_lost && key != spoiled->key && !spoiled->refused;
    if (spoiled->passed || spoiled->refused || is_lost) {
        return !spoiled->passed;
    }
    const bool answered =
        (status == NR_OK || status == NR_ERR_NOT_FOUND) && answer.bytes <= limits->max_value_bytes;
    return (answered && nr_oracle_accept(&board->oracle, key, &answer)) ||
           fail_get(board, key, status, &answer);
}
