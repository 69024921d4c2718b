/* Runs campaigns in two rounds of tasks: one lists each file's cases, and one runs each case. Even
 * listing runs the user's code, so the main process never does it. */
#include "cli/plan.h"

#include "input/lookup.h"
#include "input/suggest.h"
#include "pool/pool.h"
#include "shards/shard_file.h"

#include <inttypes.h>
#include <nandrig/internal/crc.h>
#include <nandrig/internal/figures.h>
#include <stdlib.h>
#include <string.h>

#define BUILT_IN_FOLDER "harness/campaigns/"

enum {
    MOST_CASES_OF_SEEDS = 100000 /* so that the result can be read again */
};

/* Lets the interpreter stop a case itself, and name the line, before the pool kills it. */
static const double grace_seconds = 1;

struct nr_plan_entry {
    nr_campaign campaign;
    nr_result *listing;
};

typedef struct planned_case {
    const nr_campaign *campaign;
    const nr_result_check *listed;
} planned_case;

typedef struct case_list {
    const nr_options *options;
    planned_case *cases;
    size_t count;
} case_list;

/* The fields of a check that are known before its case runs, and the strings that they need. */
typedef struct heading {
    nr_result_check check;
    nr_text suite;
    nr_text reproduce;
} heading;

static bool is_in_folder(const char *path, const char *name)
{
    char folder[NR_ERROR_BYTES];
    snprintf(folder, sizeof folder, BUILT_IN_FOLDER "%s/", name);
    const size_t length = strlen(folder);
    return strncmp(path, folder, length) == 0 && strchr(path + length, '/') == NULL;
}

bool nr_is_campaign_for(const char *path, const nr_part *part)
{
    return is_in_folder(path, nr_part_describe(part)->family) || is_in_folder(path, "all");
}

void nr_add_topic(nr_text *text, const char *path)
{
    const char *name = strrchr(path, '/') + 1;
    nr_text_add_bytes(text, name, strlen(name) - strlen(".lua"));
}

void nr_plan_add(nr_plan *plan, const nr_script *script, const nr_script *library,
                 const nr_part *part, nr_timing timing)
{
    nr_plan_entry *entries = realloc(plan->entries, (plan->count + 1) * sizeof *entries);
    if (entries == NULL) {
        plan->failed = true;
        return;
    }
    const nr_campaign campaign = {
        .script = *script,
        .library = library,
        .part = part,
        .out = plan->options->out,
        .image = plan->options->image,
        .profile = plan->options->profile,
        .timing = timing,
        .seed = plan->options->seed,
        .time_limit_seconds = plan->options->time_limit_seconds,
        .memory_limit_bytes = plan->options->memory_limit_bytes,
    };
    plan->entries = entries;
    plan->entries[plan->count++] = (nr_plan_entry){.campaign = campaign};
}

static void add_reproduce(const nr_options *options, const planned_case *planned, heading *head)
{
    const nr_campaign *campaign = planned->campaign;
    nr_text *command = &head->reproduce;
    nr_options_begin_repeat(options, command);
    nr_command_path(command, nr_text_string(&head->suite));
    if (planned->listed->name[0] != '\0') {
        nr_command_option(command, "--case", "%s", planned->listed->name);
    }
    if (campaign->part != NULL) {
        nr_command_option(command, "--part", "%s", nr_part_describe(campaign->part)->name);
    }
    if (campaign->image != NULL) {
        nr_options_repeat(options, "--image", command);
    } else if (campaign->library != NULL || campaign->timing != NR_TIMING_TYP) {
        nr_command_option(command, "--timing", "%s", nr_timing_name(campaign->timing));
    }
    nr_command_option(command, "--seed", "%" PRIu64, campaign->seed);
    nr_options_repeat(options, "--profile", command);
    nr_options_repeat(options, "--time-limit", command);
    nr_options_repeat(options, "--memory-limit", command);
}

static void make_heading(const nr_options *options, const planned_case *planned, heading *head)
{
    const nr_campaign *campaign = planned->campaign;
    *head = (heading){.check = *planned->listed};
    head->check.outcome = NR_OUTCOME_FAILED;
    head->check.file = campaign->script.path;
    head->check.part = NULL;
    if (campaign->library != NULL) {
        nr_add_topic(&head->suite, campaign->script.path);
        head->check.part = nr_part_describe(campaign->part)->name;
        head->check.timing = nr_timing_name(campaign->timing);
    } else {
        nr_text_add(&head->suite, campaign->script.path);
    }
    add_reproduce(options, planned, head);
    if (options->more_seeds > 0) {
        nr_text_printf(&head->suite, ", seed %" PRIu64, campaign->seed);
    }
    head->check.suite = nr_text_string(&head->suite);
    head->check.reproduce = nr_text_string(&head->reproduce);
}

static void free_heading(heading *head)
{
    nr_text_free(&head->suite);
    nr_text_free(&head->reproduce);
}

static void add_loss(const nr_options *options, nr_result_check check,
                     const nr_task_pool_loss *loss, nr_result *record)
{
    nr_error message;
    if (loss->hung) {
        nr_error_set(&message, NR_ERR_TIMEOUT, NR_TIME_LIMIT_MESSAGE, options->time_limit_seconds);
    } else {
        nr_error_set(&message, NR_ERR_INTERNAL, "its process %s", loss->cause);
    }
    check.message = message.message;
    check.finding = loss->hung ? NR_TIME_LIMIT_CAUSE : "campaign.crash";
    nr_result_add_check(record, &check);
}

static void list_file(void *context, size_t task, nr_worker *worker, nr_result *record)
{
    const nr_plan *plan = context;
    if (!nr_campaign_list(&plan->entries[task].campaign, record)) {
        nr_worker_retire(worker);
    }
}

static void lose_file(void *context, size_t task, const nr_task_pool_loss *loss, nr_result *record)
{
    (void)task;
    const nr_plan *plan = context;
    add_loss(plan->options, (nr_result_check){0}, loss, record);
}

static void keep_listing(void *context, size_t task, const nr_result *record)
{
    nr_plan *plan = context;
    plan->entries[task].listing = nr_result_new("list", "");
    nr_result_append(plan->entries[task].listing, record);

    const nr_result_data *kept = nr_result_view(plan->entries[task].listing);
    plan->failed |= record == NULL || plan->entries[task].listing == NULL ||
                    kept->checks.count != nr_result_view(record)->checks.count;
}

static void run_case(void *context, size_t task, nr_worker *worker, nr_result *record)
{
    const case_list *list = context;
    const planned_case *planned = &list->cases[task];
    heading head;
    make_heading(list->options, planned, &head);
    if (planned->listed->outcome == NR_OUTCOME_FAILED) {
        head.check.name = "the file loads";
        nr_result_add_check(record, &head.check);
    } else if (!nr_campaign_run(planned->campaign, &head.check, record)) {
        nr_worker_retire(worker);
    }
    free_heading(&head);
}

static void lose_case(void *context, size_t task, const nr_task_pool_loss *loss, nr_result *record)
{
    const case_list *list = context;
    heading head;
    make_heading(list->options, &list->cases[task], &head);
    add_loss(list->options, head.check, loss, record);
    free_heading(&head);
}

static nr_exit refuse_file(const char *path, const nr_result_check *failure)
{
    nr_text text = {0};
    const bool placed = strncmp(failure->message, path, strlen(path)) == 0;
    if (failure->line > 0) {
        nr_text_printf(&text, "%s:%" PRId64 ": ", path, failure->line);
    } else if (!placed) {
        nr_text_printf(&text, "%s: ", path);
    }
    nr_text_add(&text, failure->message);
    if (failure->expected[0] != '\0') {
        nr_text_printf(&text, ": expected %s, got %s", failure->expected, failure->actual);
    }
    nr_complain(NR_EXIT_USAGE, "%s", nr_text_string(&text));
    nr_text_free(&text);
    return NR_EXIT_USAGE;
}

/* A user's file must load and declare a case. A built-in one that does not load is a failed check,
 * and one may have no case for some part. */
static nr_exit check_listings(const nr_plan *plan, size_t *cases)
{
    for (size_t i = 0; i < plan->count; i++) {
        const nr_campaign *campaign = &plan->entries[i].campaign;
        const nr_result_data *listing = nr_result_view(plan->entries[i].listing);
        *cases += listing->checks.count;
        if (campaign->library != NULL) {
            continue;
        }
        if (listing->checks.count == 0) {
            return nr_complain(NR_EXIT_USAGE,
                               "%s: it declares no case; write case(\"name\", function() ... end)",
                               campaign->script.path);
        }
        const nr_result_check *last = &listing->checks.items[listing->checks.count - 1];
        if (last->outcome == NR_OUTCOME_FAILED) {
            return refuse_file(campaign->script.path, last);
        }
    }
    return NR_EXIT_PASSED;
}

static nr_exit select_cases(const nr_plan *plan, case_list *list)
{
    const char *wanted = plan->options->case_name;
    nr_suggestion suggestion = {.typed = wanted};
    for (size_t i = 0; i < plan->count; i++) {
        const nr_result_data *listing = nr_result_view(plan->entries[i].listing);
        for (size_t j = 0; j < listing->checks.count; j++) {
            const nr_result_check *listed = &listing->checks.items[j];
            if (wanted == NULL || strcmp(listed->name, wanted) == 0 ||
                listed->outcome == NR_OUTCOME_FAILED) {
                list->cases[list->count++] = (planned_case){&plan->entries[i].campaign, listed};
            } else {
                nr_suggestion_offer(&suggestion, listed->name);
            }
        }
    }
    if (wanted != NULL && list->count == 0) {
        nr_error error;
        const char *hint = "--case takes a whole name";
        return nr_refuse(nr_suggestion_refuse(&suggestion, "case", hint, &error), &error);
    }
    return NR_EXIT_PASSED;
}

/* Shards that list other cases would leave some of them to nobody. */
static nr_exit keep_share(const nr_options *options, case_list *list)
{
    uint32_t crc = 0;
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++) {
        const char *name = list->cases[i].listed->name;
        crc = nr_crc32c(crc, name, strlen(name) + 1);
        if (nr_shard_has(options->shard, i, list->count)) {
            list->cases[kept++] = list->cases[i];
        }
    }
    nr_words cases;
    snprintf(cases.text, sizeof cases.text, "%zu long, CRC %08" PRIX32, list->count, crc);
    list->count = kept;
    return nr_shard_note(options->shard_facts, "the list of cases", cases.text)
               ? NR_EXIT_PASSED
               : nr_complain(NR_EXIT_BROKEN, "out of memory");
}

static nr_task_pool pool_for(const nr_options *options, size_t tasks, const char *label)
{
    return (nr_task_pool){
        .tasks = tasks,
        .jobs = options->jobs,
        .seconds = options->time_limit_seconds + grace_seconds,
        .label = label,
    };
}

static nr_exit list_files(nr_plan *plan)
{
    nr_task_pool pool = pool_for(plan->options, plan->count, "files loaded");
    pool.context = plan;
    pool.run = list_file;
    pool.lost = lose_file;
    nr_error error;
    if (nr_task_pool_each(&pool, keep_listing, &error) != NR_OK) {
        return nr_complain(NR_EXIT_BROKEN, "%s", error.message);
    }
    return plan->failed ? nr_complain(NR_EXIT_BROKEN, "out of memory") : NR_EXIT_PASSED;
}

static nr_exit run_cases(const nr_plan *plan, size_t most, nr_result *result)
{
    case_list list = {.options = plan->options, .cases = calloc(most + 1, sizeof *list.cases)};
    if (list.cases == NULL) {
        return nr_complain(NR_EXIT_BROKEN, "out of memory");
    }
    nr_exit status = select_cases(plan, &list);
    if (plan->options->more_seeds > 0 && list.count > MOST_CASES_OF_SEEDS) {
        status = nr_complain(NR_EXIT_USAGE, "--seed: that makes %zu cases, and the most is %d",
                             list.count, MOST_CASES_OF_SEEDS);
    }
    if (status == NR_EXIT_PASSED && plan->options->shard.count > 0) {
        status = keep_share(plan->options, &list);
    }

    nr_task_pool pool = pool_for(plan->options, list.count, "cases");
    pool.context = &list;
    pool.run = run_case;
    pool.lost = lose_case;
    nr_error error;
    if (status == NR_EXIT_PASSED && nr_task_pool_run(&pool, result, &error) != NR_OK) {
        status = nr_complain(NR_EXIT_BROKEN, "%s", error.message);
    }
    free(list.cases);
    return status;
}

static nr_exit repeat_for_seeds(nr_plan *plan)
{
    const size_t seeds = plan->options->more_seeds + 1;
    if (seeds > 1 && plan->count * seeds > MOST_CASES_OF_SEEDS) {
        return nr_complain(NR_EXIT_USAGE, "--seed: that makes more than %d cases",
                           MOST_CASES_OF_SEEDS);
    }
    nr_plan_entry *entries = realloc(plan->entries, (plan->count * seeds + 1) * sizeof *entries);
    if (entries == NULL) {
        return nr_complain(NR_EXIT_BROKEN, "out of memory");
    }
    for (size_t i = plan->count; i < plan->count * seeds; i++) {
        entries[i] = entries[i - plan->count];
        entries[i].campaign.seed++;
    }
    plan->entries = entries;
    plan->count *= seeds;
    return NR_EXIT_PASSED;
}

nr_exit nr_plan_run(nr_plan *plan, nr_result *result)
{
    size_t cases = 0;
    nr_exit status = repeat_for_seeds(plan);
    if (status == NR_EXIT_PASSED) {
        status = list_files(plan);
    }
    if (status == NR_EXIT_PASSED) {
        status = check_listings(plan, &cases);
    }
    if (status == NR_EXIT_PASSED) {
        status = run_cases(plan, cases, result);
    }

    for (size_t i = 0; i < plan->count; i++) {
        nr_result_free(plan->entries[i].listing);
    }
    free(plan->entries);
    *plan = (nr_plan){0};
    return status;
}
