/* Makes torn cells show what they are. */
#include "explore/workload/inside.h"

#include <math.h>
#include <nandrig/internal/law.h>

enum {
    MOST_AGEINGS = 3 /* after one cut */
};

static double parameter(const nr_board *board, nr_parameter which)
{
    return board->setup.profile->value[which];
}

/* Where sound cells would not last that long, it stays well within their retention, and reads of
 * the torn blocks make up the rest. */
bool nr_board_expose(nr_board *board, double share)
{
    const double needed = parameter(board, NR_P_TORN_DAYS);
    const double days = fmin(needed, parameter(board, NR_P_REFERENCE_DAYS) / MOST_AGEINGS);
    const uint32_t hours = (uint32_t)fmin(ceil(share * days * NR_HOURS_PER_DAY), INT32_MAX);
    const double reads =
        fmin(share * (1 - days / needed) * parameter(board, NR_P_TORN_READS), INT32_MAX);
    bool sound = nr_board_run(board, &(nr_step){.kind = NR_STEP_AGE, .hours = hours});
    for (uint32_t i = 0; i < board->evidence.cut_write_count && reads >= 1; i++) {
        const nr_cut_write *cut = &board->evidence.cut_writes[i];
        if (cut->at < NR_WHOLE && !cut->erased) {
            sound = nr_board_run(board, &(nr_step){.kind = NR_STEP_DISTURB,
                                                   .block = cut->write.block,
                                                   .reads = (uint32_t)ceil(reads)});
        }
    }
    return sound;
}
