#include "explore/powercut/shrink.h"

#include <stdlib.h>

/* In pages read or written, for each unit of effort. */
enum {
    PAGES_PER_EFFORT = 60000,
    PAGES_PER_TRY = 100,
    PAGES_PER_CRASH = 2000,
    PAGES_PER_HANG = PAGES_PER_EFFORT / 2
};

typedef struct shrinking {
    nr_scenario *best;
    nr_scenario candidate;
    nr_cause cause;
    double pages_left;
    const nr_telling *telling;
    nr_story *story;
    nr_status status;
    nr_error *error;
} shrinking;

static bool may_go_on(const shrinking *self)
{
    return self->status == NR_OK && self->pages_left > 0;
}

static double cost_of(const nr_story *story)
{
    if (story->failure.cause == NR_CAUSE_HANG) {
        return PAGES_PER_HANG;
    }
    if (story->failure.cause == NR_CAUSE_CRASH) {
        return PAGES_PER_CRASH + (double)story->step_count;
    }
    return PAGES_PER_TRY + (double)(story->counts.reads + story->counts.programs);
}

static bool try_candidate(shrinking *self)
{
    if (!may_go_on(self) || self->candidate.count == self->best->count) {
        return false;
    }
    self->status = nr_story_play(self->story, self->telling, &self->candidate, self->error);
    self->pages_left -= cost_of(self->story);
    if (self->status != NR_OK || self->story->failure.cause != self->cause) {
        return false;
    }
    self->status = nr_story_scenario(self->story, self->best, self->error);
    return true;
}

/* The first step, the last and those that are cut stay, since the failure hangs on them. With
 * NR_STEP_KINDS, steps of every kind go. */
static bool try_without(shrinking *self, size_t from, size_t to, nr_step_kind kind)
{
    const nr_scenario *best = self->best;
    self->candidate.count = 0;
    for (size_t i = 0; i < best->count; i++) {
        const nr_step *step = &best->steps[i];
        const bool chosen = i >= from && i < to && (kind == NR_STEP_KINDS || step->kind == kind);
        if (!chosen || i == 0 || i + 1 == best->count || step->cut_write > 0) {
            self->candidate.steps[self->candidate.count++] = *step;
        }
    }
    return try_candidate(self);
}

static void drop_chunks(shrinking *self, size_t chunk)
{
    for (size_t from = 1; from < self->best->count && may_go_on(self);) {
        if (!try_without(self, from, from + chunk, NR_STEP_KINDS)) {
            from += chunk;
        }
    }
}

static void drop_kinds(shrinking *self)
{
    for (nr_step_kind kind = NR_STEP_KINDS; kind-- > NR_STEP_MOUNT;) {
        try_without(self, 0, SIZE_MAX, kind);
    }
}

nr_status nr_shrink(nr_scenario *scenario, nr_cause cause, uint64_t effort,
                    const nr_telling *telling, nr_story *story, nr_error *error)
{
    shrinking self = {
        .best = scenario,
        .candidate.steps = malloc((scenario->count + 1) * sizeof(nr_step)),
        .cause = cause,
        .pages_left = (double)effort * PAGES_PER_EFFORT,
        .telling = telling,
        .story = story,
        .error = error,
    };
    if (!self.candidate.steps) {
        return nr_error_set(error, NR_ERR_MEMORY, "out of memory");
    }
    size_t before = SIZE_MAX;
    while (scenario->count < before && may_go_on(&self)) {
        before = scenario->count;
        for (size_t chunk = scenario->count; chunk > 1;) {
            chunk = ((chunk < scenario->count ? chunk : scenario->count) + 1) / 2;
            drop_chunks(&self, chunk);
            if (chunk == (before + 1) / 2) {
                drop_kinds(&self);
            }
        }
    }
    free(self.candidate.steps);
    return self.status;
}
