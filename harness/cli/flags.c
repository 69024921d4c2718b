/* The shared flags, and the parsers of flags' values. */
#include "cli/command.h"
#include "input/lookup.h"
#include "input/units.h"

#include <string.h>

enum {
    LONGEST_NUMBER = 32,
    MOST_JOBS = 256,
    MOST_SEEDS = 10000
};

nr_status nr_flag_blocks(const char *text, void *field, nr_error *error)
{
    nr_block_range *range = field;
    const size_t length = strcspn(text, ":");
    char first[LONGEST_NUMBER];
    snprintf(first, sizeof first, "%.*s", (int)length, text);
    if (text[length] != ':' || length >= sizeof first ||
        nr_parse_integer(first, 0, UINT32_MAX, &range->first, NULL) != NR_OK ||
        nr_parse_integer(text + length + 1, range->first + 1, UINT32_MAX, &range->end, NULL) !=
            NR_OK) {
        return nr_error_set(error, NR_ERR_ARGUMENT,
                            "'%s' is not a first block and one past the last, such as 16:32", text);
    }
    return NR_OK;
}

nr_status nr_flag_switch(const char *text, void *field, nr_error *error)
{
    (void)text;
    (void)error;
    *(bool *)field = true;
    return NR_OK;
}

nr_status nr_flag_string(const char *text, void *field, nr_error *error)
{
    if (text[0] == '\0') {
        return nr_error_set(error, NR_ERR_ARGUMENT, "the value is empty");
    }
    *(const char **)field = text;
    return NR_OK;
}

nr_status nr_flag_integer(const char *text, void *field, nr_error *error)
{
    return nr_parse_integer(text, 0, INT64_MAX, field, error);
}

static nr_status refuse_zero(const char *text, nr_error *error)
{
    return nr_error_set(error, NR_ERR_ARGUMENT, "'%s' is not above zero", text);
}

nr_status nr_flag_duration(const char *text, void *field, nr_error *error)
{
    const nr_status status = nr_parse_duration(text, field, error);
    return status == NR_OK && *(double *)field <= 0 ? refuse_zero(text, error) : status;
}

nr_status nr_flag_size(const char *text, void *field, nr_error *error)
{
    const nr_status status = nr_parse_size(text, field, error);
    return status == NR_OK && *(uint64_t *)field == 0 ? refuse_zero(text, error) : status;
}

nr_status nr_flag_part(const char *text, void *field, nr_error *error)
{
    return nr_lookup_part(text, field, error);
}

static nr_status parse_timing(const char *text, void *field, nr_error *error)
{
    return nr_lookup_timing(text, field, error);
}

static nr_status parse_jobs(const char *text, void *field, nr_error *error)
{
    return nr_parse_integer(text, 1, MOST_JOBS, field, error);
}

static nr_status parse_shard(const char *text, void *field, nr_error *error)
{
    const char *slash = strchr(text, '/');
    nr_text start = {0};
    nr_text_add_bytes(&start, text, strcspn(text, "/"));
    uint64_t number = 0;
    uint64_t count = 0;
    const bool sound = slash != NULL &&
                       nr_parse_integer(slash + 1, 1, NR_MOST_SHARDS, &count, NULL) == NR_OK &&
                       nr_parse_integer(nr_text_string(&start), 1, count, &number, NULL) == NR_OK;
    nr_text_free(&start);
    *(nr_shard *)field = (nr_shard){(uint32_t)number, (uint32_t)count};
    return sound ? NR_OK
                 : nr_error_set(error, NR_ERR_ARGUMENT,
                                "'%s' is not I/N, with I from 1 to N, and N at most %d", text,
                                NR_MOST_SHARDS);
}

/* Its field is the whole of the options. */
static nr_status parse_seeds(const char *text, void *field, nr_error *error)
{
    nr_options *options = field;
    uint64_t last = options->seed;
    const nr_status status = nr_parse_range(text, &options->seed, &last, error);
    options->more_seeds = last - options->seed;
    return options->more_seeds < MOST_SEEDS
               ? status
               : nr_error_set(error, NR_ERR_RANGE, "'%s' is more than %d seeds", text, MOST_SEEDS);
}

static const nr_flag shared_flags[] = {
    {"--part", "NAME", NULL, "the part, in any letter case, or FILE.json", nr_flag_part,
     offsetof(nr_options, part)},
    {"--profile", "NAME", "datasheet", "ideal, datasheet, harsh or FILE.json", nr_flag_string,
     offsetof(nr_options, profile)},
    {"--timing", "typ|max", NULL, "typical or maximum busy times", parse_timing,
     offsetof(nr_options, timing)},
    {"--seed", "N", "1", "fixes every random choice", nr_flag_integer, offsetof(nr_options, seed)},
    {"--case", "NAME", NULL, "only the cases with exactly this name", nr_flag_string,
     offsetof(nr_options, case_name)},
    {"--time-limit", "TIME", "60s", "real time for each case", nr_flag_duration,
     offsetof(nr_options, time_limit_seconds)},
    {"--memory-limit", "SIZE", "1GiB", "memory for each case and its chips", nr_flag_size,
     offsetof(nr_options, memory_limit_bytes)},
    {"--jobs", "N", NULL, "processes at once (default: one for each core)", parse_jobs,
     offsetof(nr_options, jobs)},
    {"--out", "DIR", "out", "the folder for the reports", nr_flag_string,
     offsetof(nr_options, out)},
    {"--image", "FILE", NULL, "start from this chip, and not from a new one", nr_flag_string,
     offsetof(nr_options, image_path)},
    {"--shard", "I/N", NULL, "do only share I of N, for nandrig merge", parse_shard,
     offsetof(nr_options, shard)},
    {"--seed", "N|A..B", "1", "fixes every random choice; a range runs each", parse_seeds, 0},
    {0},
};

bool nr_flag_is_local(const nr_flag *flag)
{
    return strcmp(flag->name, "--out") == 0 || strcmp(flag->name, "--jobs") == 0 ||
           strcmp(flag->name, "--shard") == 0;
}

const nr_flag *nr_flag_at(const nr_command *command, size_t index)
{
    for (const nr_flag *flag = command->flags; flag != NULL && flag->name != NULL; flag++) {
        if (index-- == 0) {
            return flag;
        }
    }
    for (unsigned i = 0; shared_flags[i].name != NULL; i++) {
        if ((command->shared_flags & 1U << i) != 0 && index-- == 0) {
            return &shared_flags[i];
        }
    }
    return NULL;
}
