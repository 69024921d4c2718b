/* A sound raw NAND driver that is as unlike the reference ones as a user's might be. Parity follows
 * each sector, an erased page is no codeword, a page is cached, erases are retried, and bad blocks
 * are kept in a table on the chip. It borrows only the reference driver's raw calls. */
#ifndef TESTS_SUPPORT_STRANGER_H
#define TESTS_SUPPORT_STRANGER_H

#include <nandrig/flash.h>

typedef enum stranger_habit {
    STRANGER_PLAIN,
    STRANGER_CHANGES_KEY,       /* sound: its scrambling differs after each erase */
    STRANGER_SKIPS_LAST_SECTOR, /* drops that sector's ECC failure */
    STRANGER_WANTS_PURE_ONES    /* takes a page for erased only if it has no zero at all */
} stranger_habit;

/* For the MT29F8G08ABABA. */
const nr_flash_driver *stranger_driver(stranger_habit chosen);

#endif
