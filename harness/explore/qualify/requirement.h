/* What qualify asks of a driver. */
#ifndef EXPLORE_QUALIFY_REQUIREMENT_H
#define EXPLORE_QUALIFY_REQUIREMENT_H

#include <nandrig/internal/datasheet.h>

typedef struct nr_trial nr_trial;

/* Each datasheet has its own section for these. */
typedef enum nr_subject {
    NR_ON_POWER_UP,
    NR_ON_RESET,
    NR_ON_ADDRESSES,
    NR_ON_PROGRAM,
    NR_ON_ERASE,
    NR_ON_ECC,
    NR_ON_MARKS,
    NR_ON_FAILURES,
    NR_ON_TIMES,
    NR_ON_COPY,
    NR_ON_CACHE,
    NR_ON_PLANES,
    NR_ON_IDENTITY,
    NR_ON_WRITE_PROTECT,
    NR_SUBJECTS
} nr_subject;

#define NR_TIMEOUT_ADVICE                                                                          \
    "Wait for the ready signal, with timeouts from the maximum times, not the typical ones."

typedef struct nr_requirement {
    const char *id;     /* never changes; NULL ends a table */
    const char *text;   /* what must hold */
    const char *advice; /* what to mend if it does not */
    nr_subject subject;
    bool basic;   /* the others build on it, and are skipped if it fails */
    bool slowest; /* the chip takes its maximum times */
    bool worn;    /* the chip has the run's profile, and not "ideal" */
    void (*check)(nr_trial *trial);
    bool (*applies)(const nr_datasheet *sheet); /* NULL if it always does */
} nr_requirement;

extern const nr_requirement nr_basic_requirements[];
extern const nr_requirement nr_startup_requirements[];
extern const nr_requirement nr_page_requirements[];
extern const nr_requirement nr_ecc_requirements[];
extern const nr_requirement nr_mark_requirements[];
extern const nr_requirement nr_failure_requirements[];
extern const nr_requirement nr_copy_requirements[];
extern const nr_requirement nr_sequence_requirements[];
extern const nr_requirement nr_power_requirements[];
extern const nr_requirement nr_mishap_requirements[];
extern const nr_requirement nr_life_requirements[];

/* Those that apply to the part in turn, the basic ones first; NULL past the last. */
const nr_requirement *nr_requirement_at(const nr_part *part, size_t index);

/* NULL if there is none. */
const nr_requirement *nr_requirement_find(const nr_part *part, const char *id);

/* What the requirement with that id asks, on any part; "" if there is none. */
const char *nr_requirement_text(const char *id);

/* The section of the part's datasheet that applies. */
const char *nr_subject_section(nr_subject subject, const nr_part *part);

#endif
