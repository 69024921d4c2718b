/* A OneNAND's command sequences, as a host sends them: asynchronous, in auto INT mode, and through
 * DataRAM0. Each waits for its end, and resets a chip that stays busy. NR_ERR_DEVICE means that the
 * chip ended some other operation than the one sent, as it does after an unexpected reset. */
#ifndef DRIVERS_ONENAND_COMMANDS_H
#define DRIVERS_ONENAND_COMMANDS_H

#include <nandrig/flash.h>
#include <nandrig/internal/datasheet.h>

typedef struct nr_one_link {
    nr_bus *bus;
    nr_datasheet sheet;
} nr_one_link;

/* Word addresses in DataRAM0. */
enum {
    ONE_MAIN_BUFFER = 0x0200,
    ONE_SPARE_BUFFER = 0x8010
};

enum {
    ONE_WORD_BYTES = 2,
    ONE_SECTOR_BYTES = 512,
    ONE_SECTORS = 4,
    ONE_PAGE_BYTES = ONE_SECTORS * ONE_SECTOR_BYTES,
    ONE_SECTOR_SPARE_BYTES = 16,
    ONE_SPARE_BYTES = ONE_SECTORS * ONE_SECTOR_SPARE_BYTES,
    ONE_BLOCK_PAGES = 64
};

typedef enum nr_one_access {
    ONE_PAGE,     /* with ECC */
    ONE_RAW_PAGE, /* without */
    ONE_MARK      /* the spare area of sector 0, with ECC */
} nr_one_access;

/* Leaves any mode, and gives the number of blocks. NR_ERR_DEVICE for another kind of chip. */
nr_status nr_one_host_start(const nr_one_link *link, uint32_t *blocks);
/* Unlocks every block that can be. */
nr_status nr_one_host_unlock(const nr_one_link *link, uint32_t blocks);

/* NR_ERR_ECC leaves the page in the buffer too. */
nr_status nr_one_host_load(const nr_one_link *link, nr_one_access access, uint32_t block,
                           uint32_t page, bool *corrected);
nr_status nr_one_host_program(const nr_one_link *link, nr_one_access access, uint32_t block,
                              uint32_t page);
nr_status nr_one_host_erase(const nr_one_link *link, uint32_t block);

#endif
