/* Recording the trace. */
#include "core/chip.h"

void nr_trace_event(nr_chip *chip, nr_trace_kind kind, uint32_t where, bool level)
{
    nr_poll_forget(&chip->poll);
    nr_trace_add(&chip->live.trace, chip->live.clock.now, kind, where)->level = level;
}

const nr_trace_entry *nr_trace_back(const nr_trace *trace, size_t back)
{
    if (back >= trace->count || back >= NR_TRACE_DEPTH) {
        return NULL;
    }
    return &trace->ring[(trace->count - 1 - back) % NR_TRACE_SLOTS];
}
