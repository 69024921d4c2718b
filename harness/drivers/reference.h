/* The reference drivers, and what they share. */
#ifndef DRIVERS_REFERENCE_H
#define DRIVERS_REFERENCE_H

#include <nandrig/flash.h>

extern const nr_flash_driver nr_spinand_driver;
extern const nr_flash_driver nr_onenand_driver;

/* Returns from the calling function if `call` fails. Use it only where nothing needs freeing. */
#define NR_TRY(call)                                                                               \
    do {                                                                                           \
        const nr_status tried_status = (call);                                                     \
        if (tried_status != NR_OK) {                                                               \
            return tried_status;                                                                   \
        }                                                                                          \
    } while (0)

#endif
