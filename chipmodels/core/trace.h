/* The last bus operations, kept raw and decoded only when someone asks. */
#ifndef CORE_TRACE_H
#define CORE_TRACE_H

#include <nandrig/chip.h>

#include <limits.h>
#include <string.h>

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

/* Records what is no bus call, at the present time. */
void nr_trace_event(nr_chip *chip, nr_trace_kind kind, uint32_t where, bool level);

/* The entry stays in place for NR_TRACE_DEPTH more. */
static inline nr_trace_entry *nr_trace_add(nr_trace *trace, uint64_t time, nr_trace_kind kind,
                                           uint32_t where)
{
    nr_trace_entry *entry = &trace->ring[trace->count++ % NR_TRACE_SLOTS];
    *entry = (nr_trace_entry){.time = time, .repeats = 1, .kind = kind, .where = where};
    return entry;
}

/* A stream's first bytes as one word, so that they are stored and compared at once. */
static inline uint64_t nr_trace_word(const uint8_t *bytes, size_t count)
{
    uint64_t word = 0;
    if (count >= NR_TRACE_BYTES) {
        memcpy(&word, bytes, sizeof word);
        return word;
    }
    for (size_t i = count; i-- > 0;) {
        word = word << CHAR_BIT | bytes[i];
    }
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    word = __builtin_bswap64(word);
#endif
    return word;
}

static inline void nr_trace_set(nr_trace_bytes *traced, const uint8_t *bytes, size_t count)
{
    const uint64_t word = nr_trace_word(bytes, count);
    memcpy(traced->first, &word, sizeof word);
    traced->count = count;
}

static inline void nr_trace_append(nr_trace_bytes *traced, const uint8_t *more, size_t count)
{
    for (size_t i = 0, at = traced->count; i < count && at < NR_TRACE_BYTES; i++, at++) {
        traced->first[at] = more[i];
    }
    traced->count += count;
}

static inline bool nr_trace_is_same(const nr_trace_bytes *one, const nr_trace_bytes *other)
{
    return one->count == other->count &&
           nr_trace_word(one->first, NR_TRACE_BYTES) == nr_trace_word(other->first, NR_TRACE_BYTES);
}

/* Folds the latest entry into the one before, if they are alike. Returns that one, or NULL. */
static inline nr_trace_entry *nr_trace_fold(nr_trace *trace)
{
    if (trace->count < 2) {
        return NULL;
    }
    nr_trace_entry *latest = &trace->ring[(trace->count - 1) % NR_TRACE_SLOTS];
    nr_trace_entry *before = latest > trace->ring ? latest - 1 : latest + NR_TRACE_SLOTS - 1;
    if (latest->kind != before->kind || latest->where != before->where ||
        !nr_trace_is_same(&latest->sent, &before->sent) ||
        !nr_trace_is_same(&latest->received, &before->received)) {
        return NULL;
    }
    before->repeats++;
    trace->count--;
    return before;
}

/* 0 is the latest; NULL past the oldest. */
const nr_trace_entry *nr_trace_back(const nr_trace *trace, size_t back);

/* One line, cut to `size` bytes. */
void nr_trace_decode(const nr_part *part, const nr_trace_entry *entry, char *line, size_t size);

#endif
