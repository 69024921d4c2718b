/* Fuzz targets, and a session that plays inputs on one of them and judges each. */
#ifndef FUZZ_SESSION_H
#define FUZZ_SESSION_H

#include "explore/target.h"
#include "fuzz/operations.h"
#include "fuzz/reach.h"

#include <nandrig/chip.h>

enum {
    NR_FUZZ_MOST_PARTS = 2,
    NR_FUZZ_ID_BYTES = 96,
    NR_FUZZ_TRACE_LINES = 8,
    NR_FUZZ_MOST_INPUT_BYTES = 1 << 20
};

typedef struct nr_fuzz_blocks {
    uint32_t first;
    uint32_t count;
} nr_fuzz_blocks;

typedef struct nr_fuzz_session nr_fuzz_session;

typedef enum nr_fuzz_seam {
    NR_FUZZ_NO_SEAM,
    NR_FUZZ_DRIVER_SEAM,
    NR_FUZZ_STORE_SEAM
} nr_fuzz_seam;

/* What the targets of one kind share. `state` starts zeroed. */
typedef struct nr_fuzz_player {
    size_t state_bytes;
    nr_fuzz_seam seam; /* where the user's code can plug in */
    /* These two may be NULL. `close` is called even if `open` failed. */
    nr_status (*open)(nr_fuzz_session *session, nr_error *error);
    void (*close)(nr_fuzz_session *session);
    void (*play)(nr_fuzz_session *session, const uint8_t *input, size_t bytes);
} nr_fuzz_player;

typedef struct nr_fuzz_target {
    const char *name; /* stable: it names folders of inputs */
    const nr_fuzz_player *player;
    const nr_fuzz_grammar *grammar;        /* NULL if the input is a file */
    const char *parts[NR_FUZZ_MOST_PARTS]; /* an input chooses one; all are of one family */
    const void *detail;                    /* the player's */
} nr_fuzz_target;

/* In turn, and by name; NULL past the last, or if there is none. */
const nr_fuzz_target *nr_fuzz_target_at(size_t index);
const nr_fuzz_target *nr_fuzz_target_find(const char *name);
/* Whether `part` can stand in for the target's own. */
bool nr_fuzz_target_takes(const nr_fuzz_target *target, const nr_part *part);
/* The longest input that an engine should make. */
size_t nr_fuzz_target_input_bytes(const nr_fuzz_target *target);

typedef struct nr_fuzz_finding {
    char id[NR_FUZZ_ID_BYTES]; /* of the oracle, stable across releases; empty if there is none */
    nr_error message;
    size_t trace_lines;
    char trace[NR_FUZZ_TRACE_LINES][NR_TRACE_LINE_BYTES];
} nr_fuzz_finding;

struct nr_fuzz_session {
    const nr_fuzz_target *target;
    const nr_part *parts[NR_FUZZ_MOST_PARTS];
    nr_loaded_target *code;
    nr_fuzz_blocks blocks; /* a store's partition; the caller may set it, or leave it empty */
    void *state;
    nr_reach reach;

    /* Of the input in hand. */
    size_t part_index;
    const nr_part *part;
    const nr_chip *chip; /* whose trace a finding shows; may be NULL */
    nr_fuzz_finding finding;
};

/* `part` is NULL for the target's own. `code` outlives the session. Close it whether or not this
 * fails. */
nr_status nr_fuzz_open(nr_fuzz_session *session, const nr_fuzz_target *target, const nr_part *part,
                       nr_loaded_target *code, nr_error *error);
void nr_fuzz_close(nr_fuzz_session *session);

/* NULL if every oracle holds. The result does not depend on earlier inputs. */
const nr_fuzz_finding *nr_fuzz_play(nr_fuzz_session *session, const uint8_t *input, size_t bytes);

/* The part that an input runs on: `part` unless that is NULL. NULL for a target without parts. */
const nr_part *nr_fuzz_part_of(const nr_fuzz_target *target, const nr_part *part,
                               const uint8_t *input, size_t bytes);

/* For players. Only an input's first finding is kept. */
void nr_fuzz_fail(nr_fuzz_session *session, const char *id, const char *format, ...)
    NR_PRINTF(3, 4);
static inline bool nr_fuzz_is_sound(const nr_fuzz_session *session)
{
    return session->finding.id[0] == '\0';
}
/* For nandrig's own calls, whose failure is a finding too. */
bool nr_fuzz_must(nr_fuzz_session *session, nr_status status);

/* Decodes record `index`; 0 is the setup. */
nr_fuzz_op nr_fuzz_op_at(const nr_fuzz_grammar *grammar, const nr_part *part, const uint8_t *input,
                         size_t index);
/* Runs the operations after the setup on the session's state, until one fails. */
void nr_fuzz_run_all(nr_fuzz_session *session, const uint8_t *input, size_t bytes);

#endif
