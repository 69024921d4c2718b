/* A chip: its life, its snapshots, and the rules that its host has broken.
 *
 * Part, profile, seed and operations fix every result. A chip and its snapshots share memory, so
 * use them from one thread at a time; separate chips are independent. A null pointer gives
 * NR_ERR_ARGUMENT, or zero from a call that returns no status. */
#ifndef NANDRIG_CHIP_H
#define NANDRIG_CHIP_H

#include <nandrig/bus.h>
#include <nandrig/part.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct nr_chip nr_chip;
typedef struct nr_snapshot nr_snapshot;

typedef enum nr_timing {
    NR_TIMING_TYP, /* the typical busy time, or the maximum where the datasheet gives no other */
    NR_TIMING_MAX
} nr_timing;

typedef struct nr_chip_options {
    size_t size; /* sizeof(nr_chip_options) */
    uint64_t seed;
    const nr_profile *profile; /* copied; NULL for "datasheet" */
    nr_timing timing;
} nr_chip_options;

/* A new chip: powered, and past its power-up time. A raw NAND part still wants its first RESET.
 * NULL options mean seed 1, "datasheet" and typical timing. */
nr_status nr_chip_open(const nr_part *part, const nr_chip_options *options, nr_chip **chip);
void nr_chip_close(nr_chip *chip);

const nr_part *nr_chip_part(const nr_chip *chip);

/* What to hand to a driver. Valid until the chip is closed. */
nr_bus *nr_chip_bus(nr_chip *chip);

/* Saves cells, registers, pins, clock and armed faults, in time that does not depend on how much
 * is stored. The caller frees the snapshot, before or after closing the chip. */
nr_status nr_chip_snapshot(const nr_chip *chip, nr_snapshot **snapshot);

/* Any number of times, into any chip of the same part (else NR_ERR_ARGUMENT), which takes on the
 * snapshot's seed, profile and timing. Uncollected violations and fault counts stay. */
nr_status nr_chip_restore(nr_chip *chip, const nr_snapshot *snapshot);
void nr_snapshot_free(nr_snapshot *snapshot);

#define NR_NO_ADDRESS UINT32_MAX

/* A broken rule. Fields may be added at the end. */
typedef struct nr_violation {
    const nr_clause *clause;
    const char *message;
    uint64_t time_ns;
    uint32_t block; /* or NR_NO_ADDRESS */
    uint32_t page;  /* or NR_NO_ADDRESS */
    uint64_t count; /* past 16 uncollected violations of a rule, the 16th counts the rest */
    const char *const *trace; /* the bus operations that led to it, oldest first */
    size_t trace_lines;
} nr_violation;

/* Collects the oldest violation; NULL if none is left. It is valid until the next such call, or
 * until the chip is closed. */
const nr_violation *nr_chip_next_violation(nr_chip *chip);

/* Decodes a recent bus operation into `line`, cut to `size` bytes; 0 is the latest. Returns false
 * past the oldest that is kept. */
enum {
    NR_TRACE_DEPTH = 32,
    NR_TRACE_LINE_BYTES = 160
};
bool nr_chip_trace(const nr_chip *chip, size_t back, char *line, size_t size);

#ifdef __cplusplus
}
#endif

#endif
