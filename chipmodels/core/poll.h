/* Answers a repeated status poll from memory. The host's loop must still turn, since it may count
 * its turns towards a timeout, and each turn takes its bus time and counts towards a cut. */
#ifndef CORE_POLL_H
#define CORE_POLL_H

#include "core/trace.h"

/* Only a shortcut, so it is in no snapshot or image. */
typedef struct nr_poll {
    /* Nothing has happened since the latest bus call began, but that call and the passing of time.
     */
    bool quiet;
    uint32_t lanes;
    uint64_t duration_ns;
    nr_trace_entry *entry;  /* of that call, if it is a poll and `quiet`; else NULL */
    nr_trace_entry *folded; /* where a repeat of it is traced, before it is folded */
} nr_poll;

/* For whatever could change a poll's answer, its time, or the rules that it breaks. */
static inline void nr_poll_forget(nr_poll *poll)
{
    poll->quiet = false;
    poll->entry = NULL;
}

#endif
