/* Gate files, which docs/gate.md describes. Reading one opens no other file and runs nothing. */
#ifndef HARNESS_GATE_GATE_FILE_H
#define HARNESS_GATE_GATE_FILE_H

#include <jansson.h>
#include <nandrig/internal/text.h>

enum {
    NR_GATE_FILE_BYTES = 1 << 20,
    NR_GATE_NAME_BYTES = 160,
    NR_GATE_MOST_RUNS = 10000
};

/* A step, for one of its parts and one of its seeds. */
typedef struct nr_gate_run {
    char name[NR_GATE_NAME_BYTES]; /* letters, digits, - and _; also its folder */
    const char *step;
    const char *command;
    json_t *flags;          /* by key: text or a boolean. Paths are as the file has them */
    const json_t *operands; /* strings; may be NULL */
    size_t runs_of_step;
} nr_gate_run;

typedef struct nr_gate_tolerance {
    double life; /* each is a share of the baseline's figure */
    double write_amplification;
    bool either_way; /* a figure that is better by as much fails too */
} nr_gate_tolerance;

typedef struct nr_gate {
    json_t *root;
    nr_text folder;       /* what the file's paths start from: empty, or ending with a slash */
    const char *baseline; /* as the file has it; may be NULL */
    nr_gate_tolerance tolerance;
    json_t *waivers; /* the reason, by id */
    nr_gate_run *runs;
    size_t run_count;
} nr_gate;

/* The gate file that stands in for one that is not given. */
extern const char nr_default_gate[];

/* `name` is the file's path, and starts each error. Free `gate` whether or not this fails. */
nr_status nr_gate_parse(const char *name, const void *bytes, size_t count, nr_gate *gate,
                        nr_error *error);
void nr_gate_free(nr_gate *gate);

/* Adds a path of the file as the working folder sees it. */
void nr_gate_add_path(const nr_gate *gate, const char *path, nr_text *text);
/* The reverse, so that no id depends on the working folder. It points into `path`. */
const char *nr_gate_own_path(const nr_gate *gate, const char *path);

/* Adds the runs of one entry of "steps". */
nr_status nr_gate_add_step(nr_gate *gate, json_t *entry, nr_error *error);

#endif
