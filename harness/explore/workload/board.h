/* A board: a chip, a driver and a store that run steps against the oracle, all in this process.
 *
 * The target never sees power fail, as firmware never does. A step that is to be cut runs to its
 * end, and the chip then goes back to a snapshot from inside it. Each power-up loads the target
 * afresh. A crash or a hang of the target is the caller's to contain. */
#ifndef EXPLORE_WORKLOAD_BOARD_H
#define EXPLORE_WORKLOAD_BOARD_H

#include "explore/target.h"
#include "explore/workload/causes.h"
#include "explore/workload/oracle.h"
#include "explore/workload/steps.h"

#include <nandrig/inject.h>
#include <nandrig/internal/observe.h>

enum {
    NR_MOST_VALUE_BYTES = 16 << 20,
    NR_MOST_CUTS_KEPT = 8,
    NR_MOST_READS_KEPT = 8,
    NR_MOST_FAILING_BLOCKS = 8,
    NR_FAILURE_TRACE_LINES = 8,
    NR_PHRASE_BYTES = 256
};

/* All that it points to outlives the board. */
typedef struct nr_board_setup {
    const nr_part *part;
    const nr_profile *profile;
    nr_timing timing;
    uint64_t seed;
    const nr_snapshot *start; /* the chip to start from; NULL for a new one */
    nr_loaded_target *target;
    uint32_t first_block;
    uint32_t blocks;
    uint32_t wear_cycles;      /* of each good block of the partition, at the start */
    uint32_t cycles_per_erase; /* above 1, it speeds wear up; steps must then not cut an erase */
} nr_board_setup;

/* Makes `setup` start from an image's chip, which this powers up afresh. The chip and `*start`,
 * which the caller frees, must outlive the setup. The seed stays that of the workload and the cuts.
 */
nr_status nr_board_start_from(nr_board_setup *setup, nr_chip *image, nr_snapshot **start,
                              nr_error *error);

typedef struct nr_page_address {
    uint32_t block;
    uint32_t page;
} nr_page_address;

/* A program or erase that power failed in or after, and what has become of its cells. */
typedef struct nr_cut_write {
    nr_write_event write;
    uint32_t at;
    bool harmed_pair;
    bool erased;       /* since */
    bool reused;       /* programmed with no such erase */
    bool reuse_failed; /* and that did not read back */
    bool passed;       /* read as good data since the cut */
    bool decayed;      /* and then not */
    bool hidden;       /* by NR_STEP_HIDE, now */
    bool came_back;    /* it was rejected, and passed later */
    bool unreadable;
    bool miscorrected;
    bool pair_unreadable;
    nr_page_address misread; /* the last that was unreadable or miscorrected */
} nr_cut_write;

/* A block that has been made to fail a program or an erase, and fails each later one too. */
typedef struct nr_failing_block {
    uint32_t block;
    nr_fault fault;
    bool marked;
    /* A chance to retire it is a failure, then an erase for each block, and then a sync, with no
     * cut between them. */
    bool is_fresh;   /* it has failed since the last chance or cut */
    uint32_t erases; /* since that failure */
    uint32_t chances;
} nr_failing_block;

/* A page that has been put past its ECC. From then on any call may give an error, and a get must
 * still give no false answer. But the loss of one value must not stop the store for good. */
typedef struct nr_spoiled_page {
    bool exists;
    bool passed; /* the code miscorrected it, so nothing more is judged */
    bool erased; /* since */
    nr_page_address place;
    uint32_t key;
    bool spread;       /* another key has been lost with it */
    bool refused;      /* a call other than a get has failed, so no get is judged any more */
    bool restarted;    /* since that */
    bool replaced;     /* the key has been offered a new value, since that restart */
    uint32_t refusals; /* since that offer */
} nr_spoiled_page;

/* The ground truth that names a cause. It is plain data. */
typedef struct nr_evidence {
    bool formatted;
    bool reformatted;       /* over keys that had been written, with no write cut since */
    uint32_t declared_keys; /* by the first mount since the format; 0 before it */
    bool mounting;
    bool cut_in_format;
    bool cut_in_mount; /* the last cut in a write was */
    uint32_t cuts;
    uint32_t cut_write_count;
    nr_cut_write cut_writes[NR_MOST_CUTS_KEPT]; /* oldest first */

    bool program_to_fail;
    uint32_t page_to_fail;
    uint32_t programs_to_pass;
    uint32_t fail_again;
    bool erase_to_fail;
    uint32_t failing_count;
    nr_failing_block failing[NR_MOST_FAILING_BLOCKS];
    bool has_factory_bad;
    bool wrote_factory_bad;
    uint32_t factory_bad;
    bool may_fill; /* it has lost blocks in a way that excuses NR_ERR_FULL */
    nr_spoiled_page spoiled;
    /* A block's failure, until every key has been checked after a later power-up. */
    nr_cause block_failure;
    nr_page_address failed;
    bool restarted_since;

    uint32_t faded_bits; /* while a key fades */
    bool met_wear;       /* ECC has rejected a page for its wear, age or disturb alone */
    nr_page_address worn;
} nr_evidence;

/* A board as a program or erase starts, or between steps. */
typedef struct nr_moment {
    nr_snapshot *chip;
    nr_oracle oracle;
    nr_evidence evidence;
    uint32_t step;  /* counted from 0 */
    uint32_t write; /* of that step, counted from 1; 0 once it has ended */
    uint32_t event_count;
    nr_write_event events[NR_MOST_CUTS_KEPT];
} nr_moment;

typedef enum nr_symptom {
    NR_SYMPTOM_CALL_FAILED, /* other than a get */
    NR_SYMPTOM_DATA_LOST,
    NR_SYMPTOM_DATA_WRONG, /* and given as good */
    NR_SYMPTOM_MISCONDUCT
} nr_symptom;

/* Plain data too. */
typedef struct nr_store_failure {
    nr_cause cause;
    nr_symptom symptom;
    nr_status status; /* of the store's call */
    nr_key_state key_state;
    char what[NR_PHRASE_BYTES];
    char why[NR_PHRASE_BYTES];
    char expected[NR_PHRASE_BYTES];
    char actual[NR_PHRASE_BYTES];
    uint32_t trace_lines;
    char trace[NR_FAILURE_TRACE_LINES][NR_TRACE_LINE_BYTES];
} nr_store_failure;

typedef enum nr_news {
    NR_NEWS_CALL,  /* the target's function that is about to run */
    NR_NEWS_WRITE, /* of the present step */
    NR_NEWS_FAULT
} nr_news;

/* Each may be NULL. */
typedef struct nr_board_hooks {
    void *context;
    void (*will_run)(void *context, uint32_t index, const nr_step *step);
    /* The steps after `moment` have been undone. */
    void (*will_cut)(void *context, const nr_moment *moment, uint32_t at);
    void (*tell)(void *context, nr_news news, const char *text);
    /* Called often while the target makes progress. */
    void (*pulse)(void);
    /* A program or erase has started: nr_board_capture() may be called. */
    void (*wrote)(void *wrote_context, const nr_write_event *first);
    void *wrote_context;
} nr_board_hooks;

typedef struct nr_board_counts {
    uint64_t host_bytes;
    uint64_t reads;
    uint64_t programs;
    uint64_t erases;
    uint64_t collections; /* erases of blocks that had been programmed since the format */
} nr_board_counts;

typedef struct nr_board {
    nr_board_setup setup;
    nr_board_hooks hooks; /* the caller may set them between steps */

    /* For the caller to read. */
    nr_chip *chip;
    nr_store_limits limits; /* from the first mount */
    uint32_t ecc_bits;      /* as the driver has said */
    nr_oracle oracle;
    nr_evidence evidence;
    nr_board_counts counts;
    nr_cause_set met; /* the causes that the store has been given a chance to fail by */
    uint32_t steps;   /* that have been begun */
    uint32_t writes;  /* of the present step */
    nr_store_failure failure;
    nr_status status; /* other than NR_OK if a step was impossible, or the host failed */
    nr_error error;

    nr_flash *flash;
    nr_partition partition;
    void *store;
    bool mounted;
    bool marking;
    uint8_t *buffer;
    size_t buffer_used; /* by the longest put */
    bool *holds_data;   /* for each block of the partition */
    uint64_t block_failures;
    const nr_step *step;
    nr_moment to_cut;
    const nr_write_event *events;
    size_t event_count;
    uint64_t call_acts;
    uint32_t call_read_count;
    nr_page_address call_reads[NR_MOST_READS_KEPT]; /* a ring */
    bool call_met_ecc;
    nr_page_address rejected; /* by ECC, last */
} nr_board;

/* The board must not move while it is open. Close it whether or not this fails. */
nr_status nr_board_open(nr_board *board, const nr_board_setup *setup, nr_error *error);
void nr_board_close(nr_board *board);

/* False if the store failed, or `status` is set; only nr_board_cut() can then revive the board.
 * Also false, with no failure, if the evidence allows nothing more to be judged. A key or size
 * outside the store's limits is NR_ERR_RANGE. */
bool nr_board_run(nr_board *board, const nr_step *step);

/* Runs steps that age cells by `share` of what exposes the unstable ones. */
bool nr_board_expose(nr_board *board, double share);

/* Overwrites `moment`. Free it whether or not this fails, which sets `status`. */
bool nr_board_capture(nr_board *board, nr_moment *moment);
void nr_moment_free(nr_moment *moment);

/* Goes back to `moment`, and cuts power `at` thousandths into its write, if it has one. */
bool nr_board_cut(nr_board *board, const nr_moment *moment, uint32_t at);

#endif
