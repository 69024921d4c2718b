/* The names of the kinds of fault. */
#include <nandrig/fault.h>

#include <stddef.h>

static const char *const names[NR_FAULT_KINDS] = {
    [NR_FAULT_WEAR] = "wear",
    [NR_FAULT_RETENTION] = "retention",
    [NR_FAULT_READ_DISTURB] = "read_disturb",
    [NR_FAULT_PROGRAM_DISTURB] = "program_disturb",
    [NR_FAULT_ERASED_ZEROS] = "erased_zeros",
    [NR_FAULT_STUCK_CELL] = "stuck_cell",
    [NR_FAULT_MARGINAL_CELL] = "marginal_cell",
    [NR_FAULT_FACTORY_BAD] = "factory_bad",
    [NR_FAULT_GROWN_BAD] = "grown_bad",
    [NR_FAULT_STUCK_BUSY] = "stuck_busy",
    [NR_FAULT_DAMAGED_COPY] = "damaged_copy",
    [NR_FAULT_TORN_PROGRAM] = "torn_program",
    [NR_FAULT_TORN_ERASE] = "torn_erase",
    [NR_FAULT_PAIRED_PAGE] = "paired_page",
    [NR_FAULT_PLACED_FLIP] = "placed_flip",
    [NR_FAULT_PROGRAM_FAIL] = "program_fail",
    [NR_FAULT_ERASE_FAIL] = "erase_fail",
    [NR_FAULT_POWER_CUT] = "power_cut",
    [NR_FAULT_RESET] = "reset",
};

const char *nr_fault_name(nr_fault fault)
{
    return (unsigned)fault < NR_FAULT_KINDS ? names[fault] : NULL;
}
