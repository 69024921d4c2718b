#include "explore/powercut/long_run.h"

#include "explore/powercut/brownout.h"
#include "explore/powercut/detour.h"

enum {
    STEPS_PER_PAGE = 64, /* of the partition, at most */
    MOST_KEYS_FILLED = 1 << 17,
    PUTS_PER_SYNC = 8,
    /* A store that keeps most blocks back loses this many times a bad block's share of room. */
    MOST_BAD_BLOCK_COST = 12,
    LAPS_TO_RETURN = 2,
    PAST_A_BYTE = 300, /* mounts, and erases */
    STEPS_PER_MOUNT = 3,
    MOUNTS_PER_CHECK = 32
};

/* A lap is an erase for each block. This is the count of erases at which that many end. */
static uint64_t after_laps(const nr_errand *self, uint32_t laps)
{
    return self->board->counts.erases + (uint64_t)laps * self->board->setup.blocks;
}

static bool is_before(const nr_errand *self, uint64_t erases)
{
    return self->board->counts.erases < erases && nr_errand_has_time(self);
}

static bool put_largest(nr_errand *self, uint32_t key)
{
    return nr_errand_run(self, (nr_step){.kind = NR_STEP_PUT,
                                         .key = key,
                                         .bytes = self->board->limits.max_value_bytes,
                                         .value = self->board->steps + 1});
}

/* store.h allows NR_ERR_FULL once bad blocks have left too little room. */
static void excuse_bad_blocks(nr_board *board, uint32_t keys_left)
{
    uint64_t bad = 0;
    for (uint32_t i = 0; i < board->setup.blocks; i++) {
        nr_block_truth truth = {.size = sizeof truth};
        nr_truth_block(board->chip, board->setup.first_block + i, &truth);
        bad += truth.factory_bad || truth.grown_bad;
    }
    if (board->failure.cause == NR_CAUSE_FULL && bad > 0 &&
        (uint64_t)keys_left * board->setup.blocks <=
            bad * MOST_BAD_BLOCK_COST * board->limits.keys) {
        board->failure = (nr_store_failure){0};
    }
}

/* Every key gets its largest value, and garbage collection must then still find room. Only one
 * value at a time is replaced, since a store may keep the old one until the sync. */
static void fill(nr_errand *self)
{
    const uint32_t declared = self->board->limits.keys;
    const uint32_t keys = declared < MOST_KEYS_FILLED ? declared : MOST_KEYS_FILLED;
    uint32_t key = 0;
    bool going = true;
    for (; key < keys && going; key++) {
        const bool replaces = nr_oracle_find(&self->board->oracle, key).value.present;
        going = put_largest(self, key) &&
                ((!replaces && key % PUTS_PER_SYNC > 0) || nr_errand_do(self, NR_STEP_SYNC));
    }
    going = going && nr_errand_restart(self);
    for (const uint64_t end = after_laps(self, 1); going && is_before(self, end);) {
        going = put_largest(self, nr_generator_draw(&self->generator, keys)) &&
                nr_errand_do(self, NR_STEP_SYNC);
    }
    if (!going || !nr_errand_restart(self)) {
        excuse_bad_blocks(self->board, declared - key);
    }
}

static bool has_failed_anew(const nr_errand *self)
{
    return self->board->evidence.failing[0].is_fresh;
}

/* Each time that the block fails, the store gets a lap and a sync in which to retire it, and then a
 * restart in which to forget it. The board counts the times. */
static void keep_failing(nr_errand *self, nr_step failure)
{
    const nr_failing_block *failing = &self->board->evidence.failing[0];
    bool going = nr_errand_run(self, failure);
    while (going && !failing->marked) {
        uint64_t end = after_laps(self, LAPS_TO_RETURN);
        while (going && !has_failed_anew(self) && is_before(self, end)) {
            going = nr_errand_run(self, nr_errand_next(self));
        }
        if (!has_failed_anew(self)) {
            self->board->met |=
                failing->chances > 0 ? NR_CAUSE_BIT(NR_CAUSE_FAILED_BLOCK_REUSED) : 0;
            return;
        }
        for (end = after_laps(self, 1); going && !failing->marked && is_before(self, end);) {
            going = nr_errand_run(self, nr_errand_next(self));
        }
        going = going && nr_errand_restart(self) && nr_errand_has_time(self);
    }
}

static void keep_failing_programs(nr_errand *self)
{
    keep_failing(self, (nr_step){.kind = NR_STEP_FAIL_PROGRAM});
}

static void keep_failing_erases(nr_errand *self)
{
    keep_failing(self, (nr_step){.kind = NR_STEP_FAIL_ERASE});
}

static bool put_and_sync(nr_errand *self, uint32_t key)
{
    return nr_errand_put(self, key) && nr_errand_do(self, NR_STEP_SYNC);
}

/* Later writes keep the page from being the store's newest record. A store that refuses a call gets
 * all that a host could do for it: a new value for the key, and a restart. */
static void outlive_lost_page(nr_errand *self)
{
    const nr_spoiled_page *spoiled = &self->board->evidence.spoiled;
    const uint32_t key = nr_generator_key(&self->generator);
    bool going = put_and_sync(self, key);
    for (uint32_t i = 0; i < PUTS_PER_SYNC && going; i++) {
        const uint32_t other = nr_generator_key(&self->generator);
        going = other == key || put_and_sync(self, other);
    }
    going = going && nr_detour_lose_page(self, key) && spoiled->refused && !spoiled->spread &&
            put_and_sync(self, key) && nr_errand_do(self, NR_STEP_CUT);
    for (const uint64_t end = after_laps(self, LAPS_TO_RETURN); going && is_before(self, end);) {
        going = put_and_sync(self, key) && nr_errand_run(self, nr_errand_next(self));
    }
}

/* Takes a count of mounts, or of blocks written, past what a byte holds. A count that has just
 * wrapped may mislead a mount for only a few blocks, so a restart follows each erase. */
static void count_past_a_byte(nr_errand *self)
{
    const nr_board *board = self->board;
    const uint64_t end = board->counts.erases + PAST_A_BYTE;
    bool going = true;
    for (uint32_t mounts = 0; going && (mounts < PAST_A_BYTE || is_before(self, end)); mounts++) {
        const uint64_t erases = board->counts.erases + (mounts >= PAST_A_BYTE);
        for (uint32_t i = 0; going && (i < STEPS_PER_MOUNT || is_before(self, erases)); i++) {
            going = nr_errand_run(self, nr_errand_next(self));
        }
        const uint32_t key = nr_generator_key(&self->generator);
        going = going && put_and_sync(self, key) && nr_errand_do(self, NR_STEP_CUT) &&
                nr_errand_run(self, (nr_step){.kind = NR_STEP_GET, .key = key}) &&
                (mounts % MOUNTS_PER_CHECK > 0 || nr_errand_do(self, NR_STEP_CHECK));
    }
    if (going) {
        nr_errand_do(self, NR_STEP_CHECK);
    }
}

bool nr_long_run_make(nr_board *board, nr_long_run which, uint64_t salt, uint32_t keys)
{
    static void (*const runs[NR_LONG_RUNS])(nr_errand *) = {
        [NR_LONG_RUN_FILL] = fill,
        [NR_LONG_RUN_FAILING_PROGRAMS] = keep_failing_programs,
        [NR_LONG_RUN_FAILING_ERASES] = keep_failing_erases,
        [NR_LONG_RUN_LOST_PAGE] = outlive_lost_page,
        [NR_LONG_RUN_COUNTERS] = count_past_a_byte,
        [NR_LONG_RUN_BROWNOUTS] = nr_brownouts_run,
        [NR_LONG_RUN_FACTORY_BAD] = nr_detour_add_factory_bad,
    };
    nr_errand self = nr_errand_start(board, salt, keys, STEPS_PER_PAGE);
    runs[which](&self);
    return board->status == NR_OK && board->failure.cause == NR_CAUSE_NONE;
}
