/* nandrig serve: offers a chip's bus to other programs, and judges what they did with it. */
#include "cli/command.h"
#include "input/image_file.h"
#include "input/units.h"
#include "serve/server.h"

#include <inttypes.h>
#include <limits.h>
#include <nandrig/inject.h>

enum {
    ADDRESS_BYTES = 48
};

typedef struct serve_flags {
    const char *socket;
    uint64_t descriptor;
    const char *save;
} serve_flags;

static volatile sig_atomic_t stop;

static void note_stop(int number)
{
    stop = number;
}

static void catch_stops(void)
{
    const struct sigaction action = {.sa_handler = note_stop};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    sigaction(SIGHUP, &action, NULL);
}

static void add_repeat(const nr_options *options, nr_text *command)
{
    static const char *const flags[] = {"--part", "--image",  "--profile", "--timing",
                                        "--seed", "--socket", "--fd"};
    nr_options_begin_repeat(options, command);
    for (size_t i = 0; i < sizeof flags / sizeof flags[0]; i++) {
        nr_options_repeat(options, flags[i], command);
    }
    for (size_t i = 0; i < options->operand_count; i++) {
        if (i == 0) {
            nr_command_word(command, "--");
        }
        nr_command_word(command, options->operands[i]);
    }
}

static void add_verdict(nr_result *result, nr_result_check check, const char *name,
                        const char *failure)
{
    check.name = name;
    check.outcome = failure == NULL ? NR_OUTCOME_PASSED : NR_OUTCOME_FAILED;
    check.message = failure;
    check.reproduce = failure == NULL ? NULL : check.reproduce;
    nr_result_add_check(result, &check);
}

static void add_violation(nr_result *result, const nr_violation *violation)
{
    char address[ADDRESS_BYTES] = "";
    if (violation->page != NR_NO_ADDRESS) {
        snprintf(address, sizeof address, "block %" PRIu32 ", page %" PRIu32, violation->block,
                 violation->page);
    } else if (violation->block != NR_NO_ADDRESS) {
        snprintf(address, sizeof address, "block %" PRIu32, violation->block);
    }
    nr_error message;
    if (violation->count > 1) {
        nr_error_set(&message, NR_OK, "%s (%" PRIu64 " times)", violation->message,
                     violation->count);
    }
    const nr_result_violation entry = {
        .id = violation->clause->id,
        .severity = violation->clause->kind == NR_RULE_ERROR ? "error" : "warning",
        .section = violation->clause->section,
        .message = violation->count > 1 ? message.message : violation->message,
        .time_ns = (int64_t)violation->time_ns,
        .address = address,
    };
    nr_result_add_violation(result, &entry);
}

/* A check comes before its details, but the verdict is known only after the last violation. So
 * they are gathered in a record of their own. */
static void judge_rules(nr_chip *chip, nr_result_check check, nr_result *result)
{
    nr_result *draft = nr_result_new("serve", "");
    nr_result_add_check(draft, &check);
    nr_error failure = {""};
    for (const nr_violation *broken; (broken = nr_chip_next_violation(chip)) != NULL;) {
        add_violation(draft, broken);
        if (broken->clause->kind != NR_RULE_ERROR || failure.message[0] != '\0') {
            continue;
        }
        nr_error_set(&failure, NR_OK, "the host broke %s: %s", broken->clause->id,
                     broken->clause->text);
        for (size_t i = 0; i < broken->trace_lines; i++) {
            nr_result_add_trace(draft, broken->trace[i]);
        }
    }
    const nr_result_data *gathered = nr_result_view(draft);
    if (gathered != NULL && gathered->checks.count == 1) {
        check.violations = gathered->checks.items[0].violations;
        check.trace = gathered->checks.items[0].trace;
    }
    add_verdict(result, check, "the host keeps the datasheet's rules",
                failure.message[0] != '\0' ? failure.message : NULL);
    nr_result_free(draft);
}

static void judge(const nr_options *options, const nr_server *server, int exit_status,
                  nr_result *result)
{
    nr_text repeat = {0};
    add_repeat(options, &repeat);
    const nr_result_check check = {
        .suite = "serve",
        .part = nr_part_describe(options->part)->name,
        .reproduce = nr_text_string(&repeat),
    };
    const char *silence = server->requests == 0 ? "no request came" : NULL;
    add_verdict(result, check, "the host keeps to the protocol",
                server->refusals > 0 ? server->first_refusal.message : silence);
    judge_rules(server->chip, check, result);
    if (options->operand_count > 0) {
        nr_error failure;
        nr_error_set(&failure, NR_OK, "its exit status is %d", exit_status);
        add_verdict(result, check, "the program succeeds",
                    exit_status != 0 ? failure.message : NULL);
    }
    for (nr_fault fault = 0; fault < NR_FAULT_KINDS; fault++) {
        if (nr_truth_fired(server->chip, fault) > 0) {
            nr_result_add_fault(result, nr_fault_name(fault), 0,
                                nr_truth_fired(server->chip, fault));
        }
    }
    nr_result_add_metric(result, "requests", (double)server->requests, "");
    nr_text_free(&repeat);
}

static void announce(void)
{
    fputs("Serving until SIGINT or SIGTERM\n", stderr);
}

static nr_status serve(const nr_options *options, nr_server *server, int *exit_status,
                       nr_error *error)
{
    const serve_flags *flags = options->own;
    catch_stops();
    if (flags->socket != NULL) {
        server->listening = announce;
        return nr_serve_path(server, flags->socket, error);
    }
    if (options->operand_count > 0) {
        return nr_serve_program(server, (char *const *)options->operands, exit_status, error);
    }
    return nr_serve_client(server, (int)flags->descriptor, error);
}

static nr_exit serve_and_judge(const nr_options *options, nr_chip *chip)
{
    const serve_flags *flags = options->own;
    nr_exit status = NR_EXIT_BROKEN;
    nr_result *result = nr_judging_begin(options, &status);
    if (result == NULL) {
        return status;
    }
    nr_server server = {.chip = chip, .stop = &stop, .patience_ms = NR_SERVE_PATIENCE_MS};
    nr_error error;
    int exit_status = 0;
    nr_status served = serve(options, &server, &exit_status, &error);
    const nr_status model = nr_bus_delay(nr_chip_bus(chip), 0);
    if (model == NR_ERR_MEMORY || model == NR_ERR_INTERNAL) {
        served = nr_error_set(&error, model, "the model failed: %s", nr_status_text(model));
    }
    if (served != NR_OK) {
        nr_result_free(result);
        return nr_refuse(served, &error);
    }
    judge(options, &server, exit_status, result);
    const bool kept = flags->save == NULL || nr_image_write(flags->save, chip, &error) == NR_OK;
    status = nr_judging_finish(options, result, NULL);
    return kept ? status : nr_complain(NR_EXIT_BROKEN, "%s", error.message);
}

static nr_exit run_serve(const nr_options *options)
{
    const serve_flags *flags = options->own;
    const int ways = (flags->socket != NULL) + (nr_options_typed(options, "--fd") != NULL) +
                     (options->operand_count > 0);
    if (ways != 1) {
        return nr_complain(NR_EXIT_USAGE, "serve needs one of --socket, --fd and a program");
    }
    if (options->image != NULL && nr_options_typed(options, "--seed") != NULL) {
        return nr_complain(NR_EXIT_USAGE,
                           "--seed does not go with --image, whose chip has its own");
    }
    nr_error error;
    nr_chip *chip = NULL;
    const nr_status opened = nr_options_open_chip(options, &chip, &error);
    const nr_exit status =
        opened == NR_OK ? serve_and_judge(options, chip) : nr_refuse(opened, &error);
    nr_chip_close(chip);
    return status;
}

static nr_status parse_descriptor(const char *text, void *field, nr_error *error)
{
    return nr_parse_integer(text, 0, INT_MAX, field, error);
}

static const nr_flag own_flags[] = {
    {"--socket", "PATH", NULL, "make this UNIX socket, for its owner only", nr_flag_string,
     offsetof(serve_flags, socket)},
    {"--fd", "N", NULL, "serve this inherited socket until it closes", parse_descriptor,
     offsetof(serve_flags, descriptor)},
    {"--save", "FILE", NULL, "write the chip to this image at the end", nr_flag_string,
     offsetof(serve_flags, save)},
    {0},
};

const nr_command nr_serve_command = {
    .name = "serve",
    .summary = "offer a chip's bus to Linux, an emulator or any other program",
    .description =
        "Serves one chip to the clients of --socket in turn, until SIGINT or SIGTERM; to\n"
        "the peer of --fd; or to PROGRAM, which finds the socket as descriptor 3. Then it\n"
        "reports the rules that they broke. docs/serve.md describes the protocol.\n",
    .example = "--part F50L4G41XB --socket chip.sock --save chip.img",
    .operands = "[-- PROGRAM [ARGUMENT...]]",
    .shared_flags = NR_FLAG_PART | NR_FLAG_PROFILE | NR_FLAG_TIMING | NR_FLAG_SEED | NR_FLAG_OUT |
                    NR_FLAG_IMAGE,
    .flags = own_flags,
    .own_size = sizeof(serve_flags),
    .run = run_serve,
};
