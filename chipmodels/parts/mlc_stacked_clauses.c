/* What the K9LCG08U1A and K9HDG08U5A add: several dies, one to a chip enable. */
#include "parts/mlc_clauses.h"

const nr_clause nr_mlc_stacked_clauses[] = {
    {"mlc.stack.arrays", NR_PROMISE, "1.10, 2.4",
     "Each chip enable reaches a die of its own, with 4,152 blocks."},
    {"mlc.stack.ids", NR_PROMISE, "5.24", "Every die gives the IDs of a single one."},
    {"mlc.stack.ready-pins", NR_PROMISE, "1.10",
     "Each die has its own R/B#, and works while another is busy."},
    {"mlc.stack.registers", NR_PROMISE, "1.10",
     "Each die has its own data registers, status and features."},
    {"mlc.stack.reset", NR_PROMISE, "6.0", "RESET acts on the selected die alone."},
    {"mlc.stack.shared-power", NR_PROMISE, "1.10", "Power loss stops every die at once."},
    {0},
};
