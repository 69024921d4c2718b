/* Runs a store until the chip wears out. */
#include "explore/powercut/powercut.h"
#include "explore/powercut/sandbox.h"
#include "explore/powercut/story.h"
#include "explore/workload/generator.h"
#include "pool/meter.h"

#include <inttypes.h>
#include <math.h>
#include <nandrig/internal/law.h>

#define SUITE "soak"

enum {
    DEFAULT_KEYS = 1 << 16,
    ERASES_TO_RATING = 40, /* of each block, at the default acceleration */
    MOST_RATINGS = 100,    /* a chip that has lasted this many times its rating never wears out */
    STEPS_PER_LOOK = 256,
    PASSES_PER_RESTART = 4, /* over the partition */
    IDLE_STEPS_PER_PAGE = 64
};

/* Shared with the process that runs the store, and kept current in case that one dies. */
typedef struct progress {
    nr_board_counts counts;
    nr_board_counts steady; /* as garbage collection began */
    uint32_t keys;
    double cycles[]; /* of each block; NAN for a factory-bad one */
} progress;

typedef struct soak {
    const nr_powercut_options *options;
    nr_board_setup setup;
    double rating; /* the cycles for which the profile keeps all but a few blocks sound */
    progress *progress;
    nr_progress bar;
} soak;

static double most_cycles(const soak *self)
{
    double most = 0;
    for (uint32_t i = 0; i < self->setup.blocks; i++) {
        most = fmax(most, self->progress->cycles[i]);
    }
    return most;
}

static void note_wear(soak *self, const nr_board *board)
{
    for (uint32_t i = 0; i < self->setup.blocks; i++) {
        nr_block_truth truth = {.size = sizeof truth};
        nr_truth_block(board->chip, self->setup.first_block + i, &truth);
        self->progress->cycles[i] = truth.factory_bad ? (double)NAN : truth.cycles;
    }
}

static bool goes_on(soak *self, const nr_board *board, double deadline)
{
    const uint64_t pages =
        (uint64_t)self->setup.blocks * nr_part_describe(self->setup.part)->pages_per_block;
    note_wear(self, board);
    const double cycles = most_cycles(self);
    nr_sandbox_show(&self->bar, (size_t)fmin(cycles, (double)self->bar.total - 1));
    const bool is_idle = board->steps > IDLE_STEPS_PER_PAGE * pages * (board->counts.erases + 1);
    return !is_idle && cycles < MOST_RATINGS * self->rating && board->steps < INT32_MAX &&
           (deadline == 0 || nr_meter_seconds() < deadline);
}

static bool restart(nr_board *board)
{
    return nr_board_run(board, &(nr_step){.kind = NR_STEP_CUT}) &&
           nr_board_run(board, &(nr_step){.kind = NR_STEP_CHECK});
}

static void write_until_worn(soak *self, nr_board *board, nr_generator *generator)
{
    const nr_powercut_options *options = self->options;
    const double deadline = options->seconds > 0 ? nr_meter_seconds() + options->seconds : 0;
    const uint64_t erases_per_restart = (uint64_t)PASSES_PER_RESTART * self->setup.blocks;
    uint64_t next_restart = erases_per_restart;
    for (uint32_t done = 0; options->steps == 0 || board->steps < options->steps; done++) {
        const nr_step step = done < generator->keys
                                 ? nr_generator_put(generator, nr_generator_key_at(generator, done),
                                                    board->steps + 1)
                                 : nr_generator_next(generator, board->steps + 1);
        if (!nr_board_run(board, &step)) {
            return;
        }
        self->progress->counts = board->counts;
        if (board->counts.collections == 0) {
            self->progress->steady = board->counts;
        }
        if (board->counts.erases >= next_restart) {
            next_restart += erases_per_restart;
            restart(board);
        }
        if (done % STEPS_PER_LOOK == 0 && !goes_on(self, board, deadline)) {
            break;
        }
    }
    restart(board);
}

static void plot(void *context, nr_board *board)
{
    soak *self = context;
    if (nr_board_run(board, &(nr_step){.kind = NR_STEP_FORMAT}) &&
        nr_board_run(board, &(nr_step){.kind = NR_STEP_MOUNT})) {
        const uint32_t keys = self->options->keys > 0 ? self->options->keys : DEFAULT_KEYS;
        nr_generator generator = nr_generator_start(self->setup.seed, &board->limits, keys,
                                                    nr_part_describe(self->setup.part)->page_bytes);
        self->progress->keys = generator.keys;
        write_until_worn(self, board, &generator);
    }
    note_wear(self, board);
    nr_sandbox_show(&self->bar, self->bar.total);
}

static nr_result_check heading(const soak *self, const char *name)
{
    return (nr_result_check){
        .suite = SUITE,
        .name = name,
        .part = nr_part_describe(self->setup.part)->name,
        .outcome = NR_OUTCOME_PASSED,
        .reproduce = self->options->command,
    };
}

/* Past its rating the chip may fail, and take data with it. That excuses no invented data, no
 * crash, and no silent loss that the chip had no part in. */
static bool is_worn_out(const soak *self, const nr_store_failure *failure)
{
    const nr_cause_set by_wear = NR_CAUSE_BIT(NR_CAUSE_BIT_ERRORS) |
                                 NR_CAUSE_BIT(NR_CAUSE_PROGRAM_FAILURE) |
                                 NR_CAUSE_BIT(NR_CAUSE_ERASE_FAILURE);
    const bool reported = failure->status != NR_OK && failure->status != NR_ERR_NOT_FOUND;
    const bool is_loss =
        failure->symptom == NR_SYMPTOM_CALL_FAILED || failure->symptom == NR_SYMPTOM_DATA_LOST;
    return is_loss && (reported || (by_wear & NR_CAUSE_BIT(failure->cause)) != 0) &&
           most_cycles(self) >= self->rating;
}

static void add_checks(const soak *self, const nr_story *story, const nr_text *output,
                       nr_result *result)
{
    const nr_store_failure *failure = &story->failure;
    nr_result_check check = heading(self, "lasts the rated cycles, and never invents data");
    nr_text words = {0};
    if (failure->cause == NR_CAUSE_NONE) {
        nr_text_printf(&words, "The soak ended before the store did, at %.0f cycles.",
                       most_cycles(self));
    } else {
        nr_text_printf(&words, "The end came at step %" PRIu32 ", at %.0f cycles: %s. %s",
                       story->step_count, most_cycles(self), failure->what, failure->why);
    }
    nr_result_add_notice(result, "%s", nr_text_string(&words));
    nr_text_free(&words);

    if (failure->cause != NR_CAUSE_NONE && !is_worn_out(self, failure)) {
        nr_story_report(story, output, &check, result);
        return;
    }
    if (most_cycles(self) < self->rating) {
        check.outcome = NR_OUTCOME_FAILED;
        check.finding = SUITE ".not-worn";
        check.message = "no block reached its rated cycles, so this run does not show it. Give it "
                        "more steps or time, or raise --accelerate";
    }
    nr_result_add_check(result, &check);
}

static void add_wear(const soak *self, nr_result *result)
{
    const double *cycles = self->progress->cycles;
    double least = INFINITY;
    double sum = 0;
    uint32_t good = 0;
    for (uint32_t i = 0; i < self->setup.blocks; i++) {
        least = fmin(least, cycles[i]);
        sum += isnan(cycles[i]) ? 0 : cycles[i];
        good += isnan(cycles[i]) ? 0 : 1;
    }
    nr_result_add_metric(result, "wear_least", least, "cycles");
    nr_result_add_metric(result, "wear_mean", sum / good, "cycles");
    nr_result_add_metric(result, "wear_most", most_cycles(self), "cycles");
    const nr_result_block_map map = {
        "Wear", "cycles", self->setup.first_block, {cycles, self->setup.blocks}};
    nr_result_add_block_map(result, &map);
}

static void add_figures(const soak *self, const nr_story *story, nr_result *result)
{
    const nr_board_counts *counts = &self->progress->counts;
    const nr_board_counts *steady = &self->progress->steady;
    const nr_part_info *part = nr_part_describe(self->setup.part);
    const double host_bytes = (double)(counts->host_bytes - steady->host_bytes);
    /* Wear comes from erases, so pages that are erased unwritten count as well. */
    const double erased_bytes =
        (double)(counts->erases - steady->erases) * part->pages_per_block * part->page_bytes;
    const double programmed_bytes =
        (double)(counts->programs - steady->programs) * part->page_bytes;
    if (host_bytes > 0) {
        nr_result_add_metric(result, "write_amplification",
                             fmax(erased_bytes, programmed_bytes) / host_bytes, "");
        nr_result_add_metric(result, "program_amplification", programmed_bytes / host_bytes, "");
    }
    const bool ended = story->failure.cause != NR_CAUSE_NONE;
    nr_result_add_metric(result, ended ? "host_bytes_before_first_loss" : "host_bytes_without_loss",
                         (double)counts->host_bytes * self->setup.cycles_per_erase, "B");
    nr_result_add_metric(result, "host_bytes_simulated", (double)counts->host_bytes, "B");
    nr_result_add_metric(result, "steps", story->step_count, "");
    nr_result_add_metric(result, "keys", self->progress->keys, "");
    add_wear(self, result);
    nr_story_report_faults(story, result);
    if (self->setup.cycles_per_erase > 1) {
        nr_result_add_notice(result,
                             "Each erase counted as %" PRIu32 " cycles, and the host bytes are "
                             "scaled by as much; --accelerate 1 runs every cycle.",
                             self->setup.cycles_per_erase);
    }
}

nr_status nr_powercut_soak(const nr_powercut_options *options, nr_result *result, nr_error *error)
{
    const size_t bytes = sizeof(progress) + options->setup.blocks * sizeof(double);
    const double *profile = options->setup.profile->value;
    soak self = {
        .options = options,
        .setup = options->setup,
        .rating =
            fmin(profile[NR_P_WEAROUT_CYCLES], nr_part_describe(options->setup.part)->rated_cycles),
        .progress = nr_shared_new(bytes),
    };
    if (self.setup.cycles_per_erase == 0) {
        self.setup.cycles_per_erase = (uint32_t)ceil(self.rating / ERASES_TO_RATING);
    }
    const double life = fmin(self.rating + profile[NR_P_WEAROUT_SCALE], MOST_RATINGS * self.rating);
    self.bar = nr_progress_start("cycles", (size_t)life);

    nr_story *story = nr_story_new();
    nr_text output = {0};
    const nr_telling telling = {&self.setup, options->hang_seconds, false, &output};
    nr_status status = NR_ERR_MEMORY;
    if (story && self.progress) {
        status = nr_story_run(story, &telling, plot, &self, error);
    } else {
        nr_error_set(error, status, "out of memory");
    }
    if (status == NR_OK) {
        add_checks(&self, story, &output, result);
        add_figures(&self, story, result);
    }
    nr_text_free(&output);
    nr_story_free(story);
    nr_shared_free(self.progress, bytes);
    return status;
}
