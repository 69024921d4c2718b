/* Why a store failed. Each cause is one check of the report, and its id names the finding. */
#ifndef EXPLORE_WORKLOAD_CAUSES_H
#define EXPLORE_WORKLOAD_CAUSES_H

#include <stdint.h>

typedef enum nr_cause {
    NR_CAUSE_NONE,
    NR_CAUSE_NO_FAULT,
    NR_CAUSE_NOT_DURABLE,
    NR_CAUSE_NOT_ATOMIC,
    NR_CAUSE_TORN_PROGRAM,
    NR_CAUSE_TORN_ERASE,
    NR_CAUSE_DAMAGED_PAGE_BLOCKS,
    NR_CAUSE_TORN_PAGE_REUSED,
    NR_CAUSE_TORN_ERASE_REUSED,
    NR_CAUSE_PAIRED_PAGE,
    NR_CAUSE_MISCORRECTION,
    NR_CAUSE_ECC_IGNORED,
    NR_CAUSE_UNSTABLE_CELLS,
    NR_CAUSE_RECOVERY_CUT,
    NR_CAUSE_FORMAT_CUT,
    NR_CAUSE_REFORMAT,
    NR_CAUSE_MARKED_BLOCK,
    NR_CAUSE_PROGRAM_FAILURE,
    NR_CAUSE_ERASE_FAILURE,
    NR_CAUSE_FAILED_BLOCK_REUSED,
    NR_CAUSE_LOST_PAGE_BLOCKS,
    NR_CAUSE_NO_REFRESH,
    NR_CAUSE_BIT_ERRORS,
    NR_CAUSE_FULL,
    NR_CAUSE_RULE,
    NR_CAUSE_PARTITION,
    NR_CAUSE_CRASH,
    NR_CAUSE_HANG,
    NR_CAUSES
} nr_cause;

/* A bit for each cause. */
typedef uint32_t nr_cause_set;
#define NR_CAUSE_BIT(cause) ((nr_cause_set)1 << (cause))

typedef struct nr_cause_words {
    const char *id;    /* stable across releases, as `check` is */
    const char *check; /* what a sound store does */
    const char *mend;
} nr_cause_words;

const nr_cause_words *nr_cause_describe(nr_cause cause);

#endif
