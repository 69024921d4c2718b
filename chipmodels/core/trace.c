/* Recording the trace. */
#include "core/chip.h"

#include <string.h>

nr_trace_entry *nr_trace_event(nr_chip *chip, nr_trace_kind kind, uint32_t where, bool level)
{
    nr_trace *trace = &chip->live.trace;
    nr_trace_entry *entry = &trace->ring[trace->count % NR_TRACE_SLOTS];
    trace->count++;
    *entry = (nr_trace_entry){
        .time = chip->live.clock.now,
        .repeats = 1,
        .kind = kind,
        .where = where,
        .level = level,
    };
    return entry;
}

void nr_trace_append(nr_trace_bytes *bytes, const uint8_t *more, size_t count)
{
    for (size_t i = 0; i < count && bytes->count + i < NR_TRACE_BYTES; i++) {
        bytes->first[bytes->count + i] = more[i];
    }
    bytes->count += count;
}

static bool same_bytes(const nr_trace_bytes *one, const nr_trace_bytes *other)
{
    return one->count == other->count && memcmp(one->first, other->first, NR_TRACE_BYTES) == 0;
}

void nr_trace_fold(nr_trace *trace)
{
    if (trace->count < 2) {
        return;
    }
    const nr_trace_entry *latest = &trace->ring[(trace->count - 1) % NR_TRACE_SLOTS];
    nr_trace_entry *before = &trace->ring[(trace->count - 2) % NR_TRACE_SLOTS];
    if (latest->kind == before->kind && latest->where == before->where &&
        same_bytes(&latest->sent, &before->sent) &&
        same_bytes(&latest->received, &before->received)) {
        before->repeats++;
        trace->count--;
    }
}

const nr_trace_entry *nr_trace_back(const nr_trace *trace, size_t back)
{
    if (back >= trace->count || back >= NR_TRACE_DEPTH) {
        return NULL;
    }
    return &trace->ring[(trace->count - 1 - back) % NR_TRACE_SLOTS];
}
