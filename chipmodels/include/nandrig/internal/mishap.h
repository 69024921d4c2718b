/* What can be wrong with a board, and not with its chip. Snapshots carry none of it. */
#ifndef NANDRIG_INTERNAL_MISHAP_H
#define NANDRIG_INTERNAL_MISHAP_H

#include <nandrig/chip.h>

/* The chip has been fitted in place of `part`, which must outlive it: nr_bus_datasheet() goes on
 * giving that one's figures. */
void nr_chip_fit_in_place_of(nr_chip *chip, const nr_part *part);

/* The host's controller fails the count-th transfer from now, of those that move at least
 * `least_bytes` while the chip is ready. It gives NR_ERR_IO and all ones, and the chip sees nothing
 * of it. A count of 0 disarms it. Returns whether an earlier one was still armed. */
bool nr_chip_fail_transfer(nr_chip *chip, uint32_t count, size_t least_bytes);

#endif
