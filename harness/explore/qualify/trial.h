/* One requirement, tried on a new chip. A call here that fails or skips the trial does not return,
 * so a check reads as the straight story of what it does. */
#ifndef EXPLORE_QUALIFY_TRIAL_H
#define EXPLORE_QUALIFY_TRIAL_H

#include "explore/qualify/qualify.h"
#include "explore/qualify/requirement.h"
#include "pool/pool.h"

#include <gsl/gsl_rng.h>
#include <nandrig/inject.h>
#include <nandrig/internal/erased.h>
#include <nandrig/internal/observe.h>
#include <nandrig/internal/text.h>
#include <setjmp.h>

enum {
    /* A driver may keep this many blocks at each end of a die for itself, and call them bad. */
    NR_TRIAL_RESERVED = 8,
    /* The blocks between those and this one are for a check to use before the driver starts. */
    NR_TRIAL_FIRST_BLOCK = 16,
    NR_TRIAL_MOST_WRITES = 16,
    NR_TRIAL_NO_SECTOR = UINT16_MAX
};

/* The finding of a trial that nandrig itself could not carry out. */
#define NR_TRIAL_BROKEN "nandrig.broken"

typedef struct nr_spot {
    uint32_t block;
    uint32_t page;
} nr_spot;

/* What a page holds. */
typedef struct nr_content {
    uint32_t tag;
    bool is_constant; /* each data byte is then the tag */
    bool lacks_meta;  /* programmed with NULL, so all FFh */
} nr_content;

#define NR_BLANK ((nr_content){NR_ERASED, true, true})

/* Memory that the driver gets, with guard bytes on both sides. */
typedef struct nr_lent {
    uint8_t *bytes;
    size_t count;
} nr_lent;

typedef struct nr_trial_flip {
    nr_spot at;
    uint32_t column;
    uint32_t bit;
} nr_trial_flip;

struct nr_trial {
    const nr_qualify_options *options;
    const nr_requirement *requirement;
    nr_worker *worker; /* NULL in the caller's own process */
    nr_datasheet sheet;
    const nr_part_info *part;
    uint32_t raw_bytes;
    uint32_t blocks_per_die;
    gsl_rng *random;
    gsl_rng *contents;
    nr_part *stranger; /* NULL unless the chip is not of `part` */
    nr_chip *chip;
    nr_bus *bus;

    nr_loaded_target target;
    const nr_flash_driver *driver;
    nr_flash *flash; /* NULL while the driver is not running */
    nr_flash_info info;
    nr_lent data;
    nr_lent meta;
    nr_lent raw;
    uint8_t *wanted; /* data, then meta */
    nr_content wanted_content;
    bool has_wanted;
    uint8_t *cells;
    uint32_t next_block;

    /* The latest call of the driver. */
    nr_error given;
    nr_error call;
    uint64_t call_start_ns;
    nr_write_event writes[NR_TRIAL_MOST_WRITES]; /* the first that it started */
    size_t write_count;

    /* Failures that are armed as the chip works. NR_NO_ADDRESS for none. */
    uint32_t doomed_block;
    nr_spot fail_after;

    /* Where the driver keeps each sector's data. */
    uint16_t *sector_at; /* by column; NR_TRIAL_NO_SECTOR outside them all */
    uint32_t sectors;
    bool layout_known;
    nr_trial_flip *flips;
    size_t flip_count;
    bool may_be_cached; /* cells have changed under the driver */

    jmp_buf end;
    void **allocations;
    size_t allocation_count;
    nr_result *details; /* one check, which gathers notes, violations and the trace */
    nr_text warned;     /* the rules that have been warned of */
    nr_outcome outcome;
    nr_error message;
    const char *finding;
};

/* trial.c: the verdict */

void nr_trial_run(const nr_qualify_options *options, const nr_requirement *requirement,
                  nr_worker *worker, nr_result *record);
/* Fills in what is known of a check before it runs, and adds it. */
void nr_qualify_add_check(const nr_qualify_options *options, const nr_requirement *requirement,
                          nr_result_check check, nr_result *record);

/* Before the driver starts, puts a new chip of that part on the board. The trial frees the part. */
void nr_trial_fit_stranger(nr_trial *trial, nr_part *stranger);

/* States the condition that messages start with, until the next. */
void nr_trial_given(nr_trial *trial, const char *format, ...) NR_PRINTF(2, 3);
/* The words continue a sentence whose subject is the latest call: "gave wrong data". */
_Noreturn void nr_trial_fail(nr_trial *trial, const char *format, ...) NR_PRINTF(2, 3);
/* The same where the cause is plain, and is not the one that the requirement looks for. */
_Noreturn void nr_trial_fail_for(nr_trial *trial, nr_subject subject, const char *advice,
                                 const char *what);
_Noreturn void nr_trial_skip(nr_trial *trial, const char *format, ...) NR_PRINTF(2, 3);
void nr_trial_note(nr_trial *trial, const char *format, ...) NR_PRINTF(2, 3);
/* For nandrig's own calls. A failure ends the whole run, and is no finding. */
void nr_trial_must(nr_trial *trial, nr_status status);
/* Zeroed, and freed when the trial ends. */
void *nr_trial_allocate(nr_trial *trial, size_t bytes);
uint32_t nr_trial_below(nr_trial *trial, uint32_t limit);
/* Fails on a broken rule of error level, and records the others. */
void nr_trial_judge_violations(nr_trial *trial);
/* Drops them instead, and says whether one was of error level. */
bool nr_trial_drop_violations(nr_trial *trial);

/* calls.c: the driver */

/* Every call of the driver stands between these two. The second returns `status`. */
void nr_trial_begin(nr_trial *trial, const char *format, ...) NR_PRINTF(2, 3);
nr_status nr_trial_end(nr_trial *trial, nr_status status);
void nr_trial_expect(nr_trial *trial, nr_status status, nr_status wanted);
/* For a program or erase that started nothing in the chip. */
_Noreturn void nr_trial_fail_unwritten(nr_trial *trial, nr_status status);
nr_lent nr_trial_lend(nr_trial *trial, size_t count);
void nr_trial_check_guards(nr_trial *trial, nr_lent lent, const char *name);
nr_write_observer nr_trial_watch;
/* Whether the latest call started that program, or with NR_NO_ADDRESS for a page, that erase. */
bool nr_trial_wrote(const nr_trial *trial, nr_spot at);

nr_status nr_trial_try_start(nr_trial *trial);
void nr_trial_start(nr_trial *trial);
/* The host restarts, and so loses the driver's globals and its own bus settings. */
void nr_trial_stop(nr_trial *trial);
/* The same, and the chip is left powering up. */
void nr_trial_power_cycle(nr_trial *trial);
/* A power cycle, and then a start. */
void nr_trial_restart(nr_trial *trial);

/* pages.c: the usual operations. Those without "try" fail the trial unless they succeed. */

/* Content that no other page has. */
nr_content nr_trial_content(const nr_trial *trial, nr_spot at);
/* Either pointer may be NULL. */
void nr_trial_make(nr_trial *trial, nr_content content, uint8_t *data, uint8_t *meta);

bool nr_trial_is_bad(nr_trial *trial, uint32_t block);
nr_status nr_trial_try_mark_bad(nr_trial *trial, uint32_t block);
nr_status nr_trial_try_erase(nr_trial *trial, uint32_t block);
void nr_trial_erase(nr_trial *trial, uint32_t block);
/* Whether the driver may keep the block for itself. */
bool nr_trial_may_reserve(const nr_trial *trial, uint32_t block);
/* An erased block of that die which the trial has not used. */
uint32_t nr_trial_block(nr_trial *trial, uint32_t die);
/* The same for an even block and the next. */
uint32_t nr_trial_block_pair(nr_trial *trial, uint32_t die);
/* Erases the last block of that die which the driver may not keep for itself. */
uint32_t nr_trial_high_block(nr_trial *trial, uint32_t die);

nr_status nr_trial_try_program(nr_trial *trial, nr_spot at, nr_content content);
void nr_trial_program(nr_trial *trial, nr_spot at, nr_content content);
/* The block's first `count` pages, each with its own content. */
void nr_trial_fill(nr_trial *trial, uint32_t block, uint32_t count);

/* Reads other pages if cells have changed, since a driver may keep the latest that it read. */
void nr_trial_evict(nr_trial *trial, nr_spot at);
nr_status nr_trial_try_read(nr_trial *trial, nr_spot at, nr_read_result *result);
/* Whether the latest read gave that content. */
bool nr_trial_got(nr_trial *trial, nr_content content);
nr_read_result nr_trial_read(nr_trial *trial, nr_spot at, nr_content content);
/* The first `count` pages of `block` hold what nr_trial_fill() put into `origin`. */
void nr_trial_verify(nr_trial *trial, uint32_t block, uint32_t origin, uint32_t count);

/* layout.c: bit errors */

/* Finds each sector's cells by watching which of them follow its data. Where none do, as with a key
 * that changes at each erase, it takes the sectors to lie in order, and clears `layout_known`. */
void nr_trial_learn_layout(nr_trial *trial);
void nr_trial_flip_cell(nr_trial *trial, nr_spot at, uint32_t column, uint32_t bit);
/* Flips a bit in each of `count` bytes: of a sector's data, or with NR_TRIAL_NO_SECTOR, of the
 * bytes outside them all. Never one that is already flipped, or that a mark would use. */
void nr_trial_damage(nr_trial *trial, nr_spot at, uint32_t sector, uint32_t count);
/* In every sector if the layout is known, and else in one. */
void nr_trial_damage_all(nr_trial *trial, nr_spot at, uint32_t count);
/* Undoes every flip so far. Their blocks must not have been erased since. */
void nr_trial_mend(nr_trial *trial);

#endif
