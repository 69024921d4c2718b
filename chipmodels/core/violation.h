/* The log of broken rules. It is bounded, and never loses a rule that was broken. */
#ifndef CORE_VIOLATION_H
#define CORE_VIOLATION_H

#include <nandrig/chip.h>

enum {
    NR_RECALLED_RULES = 61 /* a prime, since the addresses of ids choose the slots */
};

typedef struct nr_recalled_rule {
    const char *id; /* as nr_violate() was given it */
    const nr_clause *clause;
} nr_recalled_rule;

typedef struct nr_violation_log {
    nr_recalled_rule recalled[NR_RECALLED_RULES];
    struct nr_logged_violation *oldest; /* a list */
    struct nr_collected_violation *collected;
} nr_violation_log;

typedef struct nr_place {
    uint32_t block;
    uint32_t page;
} nr_place;

#define NR_NOWHERE ((nr_place){NR_NO_ADDRESS, NR_NO_ADDRESS})

/* Records that the host broke the rule `id`. The message says what it did. A NULL id, for a rule
 * that this part does not have, records nothing; an id that is none of its rules is an internal
 * failure. The id must last as long as the chip. */
__attribute__((format(printf, 4, 5))) void nr_violate(nr_chip *chip, const char *id, nr_place place,
                                                      const char *format, ...);

void nr_violation_log_free(nr_violation_log *log);

#endif
