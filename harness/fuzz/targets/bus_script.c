/* Command sequences, and the ways in which a host gets them wrong. */
#include "fuzz/targets/bus.h"

#include <string.h>

enum {
    FIRST_HASTY = 12,
    FIRST_IMPATIENT = 17,
    FIRST_OMISSION = 19,
    FIRST_STOP = 26,
    FIRST_VARIED_FILL = 0x40,
    LAST_VARIED_FILL = 0x7F
};

/* clang-format off */
const char *const nr_bus_manners[NR_BUS_MANNERS] = {
    "right", "right", "right", "right", "right", "right",
    "right", "right", "right", "right", "right", "right",
    [FIRST_HASTY] = "no last wait", "no last wait", "no last wait", "no last wait", "no last wait",
    [FIRST_IMPATIENT] = "no waits", "no waits",
    [FIRST_OMISSION] = "without step 1", "without step 2", "without step 3", "without step 4",
    "without step 5", "without step 6", "without step 7",
    [FIRST_STOP] = "only 1 step", "only 2 steps", "only 3 steps", "only 4 steps", "only 5 steps",
    "only 6 steps",
};
/* clang-format on */

static bool is_left_out(uint32_t manner, uint32_t index, uint32_t step)
{
    if (manner >= FIRST_STOP) {
        return index > manner - FIRST_STOP;
    }
    if (manner >= FIRST_OMISSION) {
        return index == manner - FIRST_OMISSION;
    }
    return manner >= FIRST_IMPATIENT && step == NR_BUS_WAIT;
}

void nr_bus_follow(nr_bus_host *host, nr_fuzz_op op, const uint32_t *script)
{
    for (uint32_t i = 0; script[i] != NR_BUS_END; i++) {
        if (is_left_out(op.mode, i, script[i])) {
            continue;
        }
        if (script[i] == NR_BUS_WAIT) {
            nr_bus_await(host);
        } else {
            host->family->step(host, &op, script[i]);
        }
    }
    if (op.mode < FIRST_HASTY) {
        nr_bus_await(host);
    }
}

void nr_bus_run_script(void *state, const nr_fuzz_op *op)
{
    nr_bus_follow(state, *op, op->form->script);
}

const uint8_t *nr_bus_data(nr_bus_host *host, uint32_t fill, size_t count)
{
    if (fill >= FIRST_VARIED_FILL && fill <= LAST_VARIED_FILL) {
        nr_fuzz_fill(host->buffer, count, fill);
    } else {
        memset(host->buffer, (int)fill, count);
    }
    return host->buffer;
}
