/* The last bus operations, kept raw and decoded only when someone asks. */
#ifndef CORE_TRACE_H
#define CORE_TRACE_H

#include <nandrig/chip.h>

typedef enum nr_trace_kind {
    NR_TRACE_SPI,
    NR_TRACE_COMMAND,
    NR_TRACE_ADDRESS,
    NR_TRACE_DATA_IN,
    NR_TRACE_DATA_OUT,
    NR_TRACE_READ_WORDS,
    NR_TRACE_WRITE_WORDS,
    NR_TRACE_BURST_READ,
    NR_TRACE_BURST_WRITE,
    NR_TRACE_SELECT, /* `where` is the chip enable */
    NR_TRACE_PIN,    /* `where` is the pin, and `level` its level */
    NR_TRACE_POWER_ON,
    NR_TRACE_POWER_CUT,
    NR_TRACE_INJECTED_RESET
} nr_trace_kind;

enum {
    NR_TRACE_BYTES = 8,
    NR_TRACE_SLOTS = NR_TRACE_DEPTH + 1 /* one is for the entry that may be folded away */
};

/* The first bytes that went one way, and how many went in all. */
typedef struct nr_trace_bytes {
    uint64_t count;
    uint8_t first[NR_TRACE_BYTES];
} nr_trace_bytes;

typedef struct nr_trace_entry {
    uint64_t time;
    uint64_t repeats; /* the same call with the same answer, as in polling, makes one entry */
    nr_trace_kind kind;
    uint32_t where; /* a OneNAND word address, unless the kind says otherwise */
    bool level;
    nr_trace_bytes sent;
    nr_trace_bytes received; /* empty until the call has ended */
} nr_trace_entry;

typedef struct nr_trace {
    uint64_t count; /* of entries ever made */
    nr_trace_entry ring[NR_TRACE_SLOTS];
} nr_trace;

/* Adds an entry at the present time. It stays in place for NR_TRACE_DEPTH more. */
nr_trace_entry *nr_trace_event(nr_chip *chip, nr_trace_kind kind, uint32_t where, bool level);
void nr_trace_append(nr_trace_bytes *bytes, const uint8_t *more, size_t count);

/* Folds the latest entry into the one before, if they are alike. */
void nr_trace_fold(nr_trace *trace);

/* 0 is the latest; NULL past the oldest. */
const nr_trace_entry *nr_trace_back(const nr_trace *trace, size_t back);

/* One line, cut to `size` bytes. */
void nr_trace_decode(const nr_part *part, const nr_trace_entry *entry, char *line, size_t size);

#endif
