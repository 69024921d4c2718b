/* Each engine's command line, and the counts that it gives. */
#include "explore/workload/steps.h"
#include "fuzz/run/inside.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <nandrig/internal/file.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    MOST_WORDS = 24,
    SLOW_GROWTH = 100, /* of inputs: libFuzzer's default, which a custom mutator turns off */
    RARE_HITS = 16,    /* libFuzzer searches its list of rarer features for each one that it sees */
    LARGEST_STATS_BYTES = 1 << 16,
    MS_PER_SECOND = 1000
};

typedef struct command {
    nr_text text; /* the words, each with its NUL */
    const char *words[MOST_WORDS + 1];
} command;

NR_PRINTF(2, 3) static void add(command *line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    nr_text_vprintf(&line->text, format, arguments);
    va_end(arguments);
    nr_text_add_bytes(&line->text, "", 1);
}

static void split(command *line)
{
    size_t count = 0;
    for (size_t at = 0; at < line->text.length && count < MOST_WORDS; count++) {
        line->words[count] = line->text.bytes + at;
        at += strlen(line->words[count]) + 1;
    }
}

/* The target's own, or else that of its kind; empty if there is neither. */
static nr_path find_dictionary(const nr_campaign *campaign, const char *target)
{
    const int lengths[] = {(int)strlen(target), (int)strcspn(target, "-")};
    for (size_t i = 0; i < NR_FUZZ_COUNT(lengths); i++) {
        const nr_path path =
            nr_path_of("%s/dictionaries/%.*s.dict", campaign->corpora.text, lengths[i], target);
        if (access(path.text, R_OK) == 0) {
            return path;
        }
    }
    return (nr_path){{0}};
}

static unsigned next_seed(nr_campaign *campaign)
{
    const uint64_t run = nr_mix(campaign->plan->seed, (uint64_t)campaign->earlier_seconds);
    return 1 + (unsigned)(nr_mix(run, campaign->slices_started++) % INT32_MAX);
}

static void add_libfuzzer(nr_campaign *campaign, const nr_slice *slice, command *line)
{
    const nr_fuzz_target *target = slice->lane->runner.target;
    const nr_path dictionary = find_dictionary(campaign, target->name);
    add(line, "%s/libfuzzer", campaign->programs.folder.text);
    if (slice->seconds > 0) {
        add(line, "-max_total_time=%.0f", ceil(slice->seconds));
    } else {
        add(line, "-runs=0");
    }
    if (dictionary.text[0] != '\0') {
        add(line, "-dict=%s", dictionary.text);
    }
    add(line, "-seed=%u", next_seed(campaign));
    add(line, "-max_len=%zu", nr_fuzz_target_input_bytes(target));
    add(line, "-timeout=%d", NR_FUZZ_HANG_SECONDS);
    add(line, "-artifact_prefix=%s/crashes/", slice->work.text);
    add(line, "-report_slow_units=%d", 2 * NR_FUZZ_HANG_SECONDS);
    /* Weighing inputs takes longer than a quick one does, and pays only where some are slow. */
    add(line, target->player->seam == NR_FUZZ_NO_SEAM ? "-entropic=0"
                                                      : "-entropic_scale_per_exec_time=1");
    add(line, "-entropic_feature_frequency_threshold=%d", RARE_HITS);
    add(line, "-len_control=%d", target->grammar ? 0 : SLOW_GROWTH);
    /* Chips are kept between inputs, which would set off a search for leaks after many of them. */
    add(line, "-detect_leaks=%d", !target->grammar);
    add(line, "-print_final_stats=1");
    add(line, "-print_funcs=0");
    add(line, "-close_fd_mask=1");
    add(line, "%s/queue", slice->work.text);
    add(line, "%s", slice->lane->corpus.text);
}

static void add_afl(nr_campaign *campaign, const nr_slice *slice, command *line)
{
    const nr_fuzz_target *target = slice->lane->runner.target;
    const nr_path dictionary = find_dictionary(campaign, target->name);
    add(line, "afl-fuzz");
    if (dictionary.text[0] != '\0') {
        add(line, "-x%s", dictionary.text);
    }
    add(line, "-V%.0f", ceil(slice->seconds));
    add(line, "-s%u", next_seed(campaign));
    add(line, "-G%zu", nr_fuzz_target_input_bytes(target));
    add(line, "-t%d", NR_FUZZ_HANG_SECONDS * MS_PER_SECOND);
    add(line, "-i%s", slice->lane->corpus.text);
    add(line, "-o%s/afl", slice->work.text);
    add(line, "--");
    add(line, "%s/afl", campaign->programs.folder.text);
}

static nr_status open_work(nr_slice *slice, nr_error *error)
{
    nr_status status = nr_file_make_folder(nr_path_of("%s/queue", slice->work.text).text, error);
    if (status == NR_OK) {
        status = nr_file_make_folder(nr_path_of("%s/crashes", slice->work.text).text, error);
    }
    const nr_path log = nr_path_of("%s/log", slice->work.text);
    const mode_t anyone = S_IRUSR | S_IWUSR | S_IRGRP | S_IROTH;
    slice->log = status == NR_OK
                     ? open(log.text, O_RDWR | O_CREAT | O_TRUNC | O_APPEND | O_CLOEXEC, anyone)
                     : -1;
    if (status == NR_OK && slice->log < 0) {
        status = nr_error_set(error, NR_ERR_IO, "cannot write %s: %s", log.text, strerror(errno));
    }
    return status;
}

nr_status nr_slice_start(nr_campaign *campaign, nr_slice *slice)
{
    const nr_fuzz_runner *runner = &slice->lane->runner;
    const nr_path mutator = nr_path_of("%s/afl-mutator.so", campaign->programs.folder.text);
    /* Trimming would split operations, and the others are checks on how the host is tuned. */
    /* clang-format off */
    const char *const afl_variables[] = {
        "AFL_CUSTOM_MUTATOR_LIBRARY", runner->target->grammar ? mutator.text : NULL,
        "AFL_DISABLE_TRIM", "1", "AFL_NO_AFFINITY", "1", "AFL_SKIP_CPUFREQ", "1",
        "AFL_I_DONT_CARE_ABOUT_MISSING_CRASHES", "1",
        "AFL_NO_UI", "1", "AFL_FAST_CAL", "1", "AFL_MAP_SIZE", "65536", NULL};
    /* clang-format on */
    command line = {0};
    (slice->engine == NR_AFL ? add_afl : add_libfuzzer)(campaign, slice, &line);
    split(&line);
    nr_status status = line.text.failed
                           ? nr_error_set(campaign->error, NR_ERR_MEMORY, "out of memory")
                           : open_work(slice, campaign->error);
    if (status == NR_OK) {
        const nr_fuzz_launch launch = {
            .words = line.words,
            .variables = slice->engine == NR_AFL ? afl_variables : NULL,
            .findings = slice->lane->findings.text,
            .is_afl = slice->engine == NR_AFL,
            .output = slice->log,
        };
        status = nr_fuzz_start(runner, &launch, &slice->child, campaign->error);
    }
    nr_text_free(&line.text);
    return status;
}

static double last_number(const char *text, const char *label)
{
    double number = 0;
    while ((text = nr_fuzz_after(text, label))) {
        number = strtod(text + strspn(text, " :"), NULL);
    }
    return number;
}

nr_slice_counts nr_slice_count(const nr_slice *slice)
{
    nr_text output = {0};
    nr_slice_counts counts = {0};
    if (slice->engine == NR_AFL) {
        nr_file_read(nr_path_of("%s/afl/default/fuzzer_stats", slice->work.text).text,
                     LARGEST_STATS_BYTES, &output, NULL);
        counts.executions = last_number(output.bytes, "execs_done");
    } else {
        nr_fuzz_read_output(slice->log, &output);
        counts.executions = fmax(last_number(output.bytes, "number_of_executed_units"),
                                 last_number(output.bytes, "\n#"));
        counts.edges = last_number(output.bytes, " cov: ");
    }
    nr_text_free(&output);
    return counts;
}
