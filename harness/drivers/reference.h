/* The reference drivers, and what they share. */
#ifndef DRIVERS_REFERENCE_H
#define DRIVERS_REFERENCE_H

#include <nandrig/flash.h>

extern const nr_flash_driver nr_spinand_driver;
extern const nr_flash_driver nr_onenand_driver;
extern const nr_flash_driver nr_onfi_driver;
extern const nr_flash_driver nr_samsung_driver;

/* Where the host decides: advised from three quarters of the code's strength, required at all of
 * it. */
static inline nr_refresh nr_refresh_for(uint32_t corrected, uint32_t ecc_bits)
{
    if (corrected >= ecc_bits) {
        return NR_REFRESH_REQUIRED;
    }
    return 4 * corrected >= 3 * ecc_bits ? NR_REFRESH_ADVISED : NR_REFRESH_NONE;
}

/* Returns from the calling function if `call` fails. Use it only where nothing needs freeing. */
#define NR_TRY(call)                                                                               \
    do {                                                                                           \
        const nr_status tried_status = (call);                                                     \
        if (tried_status != NR_OK) {                                                               \
            return tried_status;                                                                   \
        }                                                                                          \
    } while (0)

#endif
