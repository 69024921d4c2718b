/* The testable statements of a datasheet. */
#ifndef NANDRIG_CLAUSE_H
#define NANDRIG_CLAUSE_H

#ifdef __cplusplus
extern "C" {
#endif

typedef enum nr_clause_kind {
    NR_PROMISE,      /* binds the chip; a campaign checks it */
    NR_RULE_WARNING, /* binds the host; breaking it is unwise, or harmless by itself */
    NR_RULE_ERROR    /* binds the host; breaking it fails a run */
} nr_clause_kind;

/* Owned by the library, and valid as long as its part is. Fields may be added at the end. */
typedef struct nr_clause {
    const char *id; /* stable across releases, such as "spi.ecc.status-4-to-6" */
    nr_clause_kind kind;
    const char *section; /* of the part's datasheet: its number, or else its heading */
    const char *text;    /* the statement, in one line */
} nr_clause;

#ifdef __cplusplus
}
#endif

#endif
