/* The kinds of fault. */
#ifndef NANDRIG_FAULT_H
#define NANDRIG_FAULT_H

#ifdef __cplusplus
extern "C" {
#endif

/* Values never change; later releases may add more. */
typedef enum nr_fault {
    /* Drawn from the profile. Each of these can be turned off alone. */
    NR_FAULT_WEAR,
    NR_FAULT_RETENTION,
    NR_FAULT_READ_DISTURB,
    NR_FAULT_PROGRAM_DISTURB,
    NR_FAULT_ERASED_ZEROS,
    NR_FAULT_STUCK_CELL,
    NR_FAULT_MARGINAL_CELL,
    NR_FAULT_FACTORY_BAD,
    NR_FAULT_GROWN_BAD,
    NR_FAULT_STUCK_BUSY,
    NR_FAULT_DAMAGED_COPY,
    NR_FAULT_TORN_PROGRAM,
    NR_FAULT_TORN_ERASE,
    NR_FAULT_PAIRED_PAGE,
    /* Only on request. */
    NR_FAULT_PLACED_FLIP,
    NR_FAULT_PROGRAM_FAIL,
    NR_FAULT_ERASE_FAIL,
    NR_FAULT_POWER_CUT,
    NR_FAULT_RESET,
    NR_FAULT_KINDS /* grows with the list, so keep it out of stored data */
} nr_fault;

/* The static name that campaigns, profiles and reports use, such as "read_disturb": the
 * enumerator's, in lower case. NULL if there is no such kind. */
const char *nr_fault_name(nr_fault fault);

#ifdef __cplusplus
}
#endif

#endif
