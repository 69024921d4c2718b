/* Faults on demand, and the ground truth. These take the chip, which no driver holds.
 *
 * None of them touches the bus or moves the clock. Blocks count across chip enables; bytes count
 * main, then spare. An address outside the part gives NR_ERR_RANGE and changes nothing. */
#ifndef NANDRIG_INJECT_H
#define NANDRIG_INJECT_H

#include <nandrig/chip.h>
#include <nandrig/fault.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Makes a cell the inverse of what is written to it, until its block is erased. A second flip of
 * the cell undoes the first. */
nr_status nr_inject_flip(nr_chip *chip, uint32_t block, uint32_t page, uint32_t byte, uint32_t bit);

typedef enum nr_area {
    NR_AREA_OTP,        /* `page` is the page's address in OTP mode */
    NR_AREA_PARAMETERS, /* page 0; bytes count through all the copies */
    NR_AREA_UNIQUE_ID   /* likewise */
} nr_area;

/* The same outside the array. NR_ERR_UNSUPPORTED if the part has no such area. */
nr_status nr_inject_flip_area(nr_chip *chip, nr_area area, uint32_t page, uint32_t byte,
                              uint32_t bit);

/* Once: with NR_FAULT_PROGRAM_FAIL or NR_FAULT_ERASE_FAIL, the block's next such operation takes
 * its time and fails; with NR_FAULT_STUCK_BUSY, its next of either stays busy until a reset or a
 * cut. NR_ERR_ARGUMENT for another kind. */
nr_status nr_inject_failure(nr_chip *chip, nr_fault fault, uint32_t block);

/* Makes the block factory-bad, with 00h at that place. NR_NO_ADDRESS for `page` or `byte` takes
 * that of the first place that the datasheet names. NR_ERR_FULL if it has no room for more. */
nr_status nr_inject_factory_bad(nr_chip *chip, uint32_t block, uint32_t page, uint32_t byte);

/* Fast-forward, in time that does not depend on the amount. Wear leaves the block erased. Only
 * nr_inject_age() ages cells; time on the bus does not. */
nr_status nr_inject_wear(nr_chip *chip, uint32_t block, uint32_t cycles);
nr_status nr_inject_age(nr_chip *chip, double hours, double celsius);
nr_status nr_inject_reads(nr_chip *chip, uint32_t block, uint64_t reads);

typedef enum nr_cut_trigger {
    NR_CUT_AFTER_NS, /* `count` nanoseconds from now */
    NR_CUT_BUS_CALL, /* before the count-th transfer, command, address or data call; 1 is next */
    NR_CUT_PROGRAM,  /* `fraction` into the count-th program; each plane's page counts */
    NR_CUT_ERASE     /* likewise for block erases */
} nr_cut_trigger;

typedef struct nr_cut {
    size_t size; /* sizeof(nr_cut) */
    nr_cut_trigger trigger;
    uint64_t count;
    double fraction; /* of the busy time, from 0 to 1 */
    bool by_reset;   /* the chip gets a RESET, and keeps its power */
} nr_cut;

/* Arms one cut, in place of any that is still armed. With NULL, cuts power now. A cut tears what
 * is in progress by how far it got, and volatile state is lost. */
nr_status nr_inject_cut(nr_chip *chip, const nr_cut *cut);

/* Applies power, if there is none. The chip is then busy for its power-up time. */
nr_status nr_inject_power_on(nr_chip *chip);
bool nr_truth_powered(const nr_chip *chip);

/* The cells of a page as they read now, before any ECC, without disturbing them. `cells` holds
 * page_bytes + spare_bytes. */
nr_status nr_truth_cells(const nr_chip *chip, uint32_t block, uint32_t page, uint8_t *cells);

/* Visits, in order, each cell that differs there from what the host last asked of it. */
typedef void nr_error_visitor(void *context, uint32_t byte, uint32_t bit, nr_fault cause);
nr_status nr_truth_errors(const nr_chip *chip, uint32_t block, uint32_t page,
                          nr_error_visitor *visit, void *context);

typedef struct nr_block_truth {
    size_t size;    /* the caller sets it to sizeof(nr_block_truth) */
    uint64_t reads; /* since the last erase */
    uint32_t cycles;
    bool factory_bad;
    bool grown_bad;
} nr_block_truth;

nr_status nr_truth_block(const nr_chip *chip, uint32_t block, nr_block_truth *truth);

/* How often a fault has fired since the chip was opened. For bit errors, that is the wrong cells
 * that reads have met, so a placed flip fires only when its page is read. */
uint64_t nr_truth_fired(const nr_chip *chip, nr_fault fault);

/* How often it was asked for by the calls above. */
uint64_t nr_truth_requested(const nr_chip *chip, nr_fault fault);

/* How many of those requests have not fired: a flip whose page was never read, a failure whose
 * operation never came, a bad block that was never looked at, a cut that was never reached. */
uint64_t nr_truth_unfired(const nr_chip *chip, nr_fault fault);

/* Whether data has been read beyond the cycles, age, reads or temperature for which the profile
 * holds. */
bool nr_truth_extrapolated(const nr_chip *chip);

#ifdef __cplusplus
}
#endif

#endif
