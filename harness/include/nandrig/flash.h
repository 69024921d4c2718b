/* The flash seam: a driver fills in nr_flash_driver, and an FTL or file system calls nr_flash_*.
 *
 * `data` is page_bytes long. `meta` is meta_bytes of spare area that ECC protects, and may be
 * NULL: nothing is then read, and all FFh is written. A raw page is page_bytes + spare_bytes.
 * Blocks have the numbers that the part gives them, with one chip enable after another.
 * Every call passes on what the bus returns, and gives NR_ERR_TIMEOUT if the chip stays busy. */
#ifndef NANDRIG_FLASH_H
#define NANDRIG_FLASH_H

#include <nandrig/bus.h>
#include <nandrig/part.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Fields may be added at the end. */
typedef struct nr_flash_info {
    uint32_t blocks;
    uint32_t pages_per_block;
    uint32_t page_bytes;
    uint32_t spare_bytes;
    uint32_t meta_bytes;
    uint32_t sector_bytes; /* the data in one codeword */
    uint32_t ecc_bits;     /* the errors corrected in one */
    uint32_t planes;
} nr_flash_info;

typedef enum nr_refresh {
    NR_REFRESH_NONE,
    NR_REFRESH_ADVISED,
    NR_REFRESH_REQUIRED /* rewrite the data elsewhere before it is lost */
} nr_refresh;

/* What a read that succeeded found. */
typedef struct nr_read_result {
    size_t size;        /* the caller of nr_flash_read() sets it to sizeof(nr_read_result) */
    uint32_t corrected; /* in the worst sector; where the chip gives a range, its upper end */
    nr_refresh refresh;
    bool erased; /* data and meta are all FFh, which does not prove that no program was begun */
} nr_read_result;

enum {
    NR_UNIQUE_ID_BYTES = 16
};

/* A driver. Its functions may assume that addresses are in range, and that pointers other than
 * `meta` are not null. Those marked optional may be NULL. */
typedef struct nr_flash_driver {
    size_t size; /* sizeof(nr_flash_driver) */
    const char *name;

    /* Brings up the chip, which may be still powering up, busy, or in any mode that an earlier
     * boot stage left it in. Fills in the zeroed `info`, and sets `*self`, which the other
     * functions get. NR_ERR_DEVICE for a chip that it cannot drive. A failure leaves nothing to
     * release. */
    nr_status (*init)(nr_bus *bus, nr_flash_info *info, void **self);
    /* Optional. Frees `self`, and does not use the bus. */
    void (*release)(void *self);

    /* Sets `corrected` and `refresh` in the zeroed `result`. NR_ERR_ECC if the data is lost. An
     * erased page reads as all FFh, even with a few flipped cells. */
    nr_status (*read)(void *self, uint32_t block, uint32_t page, uint8_t *data, uint8_t *meta,
                      nr_read_result *result);
    /* Pages are programmed once each, in rising order. NR_ERR_PROGRAM if the chip says so. */
    nr_status (*program)(void *self, uint32_t block, uint32_t page, const uint8_t *data,
                         const uint8_t *meta);
    /* NR_ERR_ERASE if the chip says so. Refuses a marked block, with NR_ERR_BAD_BLOCK. */
    nr_status (*erase)(void *self, uint32_t block);
    /* Whether the factory or mark_bad() marked it. */
    nr_status (*is_bad)(void *self, uint32_t block, bool *bad);
    /* Marks it so that is_bad() says so from now on, also after a power cycle. */
    nr_status (*mark_bad)(void *self, uint32_t block);

    /* Optional. Copies a page, corrected. NR_ERR_ECC programs nothing. */
    nr_status (*copy)(void *self, uint32_t block, uint32_t page, uint32_t to_block,
                      uint32_t to_page);
    /* Optional. The cells, without ECC or randomizer. */
    nr_status (*read_raw)(void *self, uint32_t block, uint32_t page, uint8_t *raw);
    nr_status (*program_raw)(void *self, uint32_t block, uint32_t page, const uint8_t *raw);
    /* Optional. Programs `count` consecutive pages of a block from consecutive data, without meta.
     * With NR_ERR_PROGRAM, `*failed_page` is the first that failed; those before it are sound. */
    nr_status (*program_run)(void *self, uint32_t block, uint32_t page, uint32_t count,
                             const uint8_t *data, uint32_t *failed_page);
    /* Optional. An even block and the next, in one operation. `data` is two pages. On failure,
     * bit 0 of `*failed_planes` stands for `block`, and bit 1 for the next. */
    nr_status (*program_planes)(void *self, uint32_t block, uint32_t page, const uint8_t *data,
                                uint32_t *failed_planes);
    nr_status (*erase_planes)(void *self, uint32_t block, uint32_t *failed_planes);
    /* Optional. NR_UNIQUE_ID_BYTES from the first sound copy; NR_ERR_CORRUPT if none is. */
    nr_status (*unique_id)(void *self, uint8_t *id);
} nr_flash_driver;

/* The reference driver for a part; static. NULL if `part` is. The reference drivers read a
 * block's marks before they first write to it, and refuse to program or erase a marked block, with
 * NR_ERR_BAD_BLOCK. */
const nr_flash_driver *nr_reference_driver(const nr_part *part);

/* A driver that has been started. */
typedef struct nr_flash nr_flash;

/* Runs the driver's init; do so again after a power cycle. The table is copied. NR_ERR_ARGUMENT if
 * it lacks a required function, NR_ERR_UNSUPPORTED if it comes from a newer release, and
 * NR_ERR_DEVICE if init reports an impossible geometry. Close it before or after the chip. */
nr_status nr_flash_open(const nr_flash_driver *driver, nr_bus *bus, nr_flash **flash);
void nr_flash_close(nr_flash *flash);

/* Owned by `flash`. */
const nr_flash_info *nr_flash_describe(const nr_flash *flash);

/* As the driver's functions, after checking the arguments (NR_ERR_ARGUMENT, NR_ERR_RANGE).
 * `result` may be NULL. Where the driver lacks copy or program_run, they are made of reads and
 * programs; any other function that it lacks gives NR_ERR_UNSUPPORTED. */
nr_status nr_flash_read(nr_flash *flash, uint32_t block, uint32_t page, uint8_t *data,
                        uint8_t *meta, nr_read_result *result);
nr_status nr_flash_program(nr_flash *flash, uint32_t block, uint32_t page, const uint8_t *data,
                           const uint8_t *meta);
nr_status nr_flash_erase(nr_flash *flash, uint32_t block);
nr_status nr_flash_is_bad(nr_flash *flash, uint32_t block, bool *bad);
nr_status nr_flash_mark_bad(nr_flash *flash, uint32_t block);
nr_status nr_flash_copy(nr_flash *flash, uint32_t block, uint32_t page, uint32_t to_block,
                        uint32_t to_page);
nr_status nr_flash_read_raw(nr_flash *flash, uint32_t block, uint32_t page, uint8_t *raw);
nr_status nr_flash_program_raw(nr_flash *flash, uint32_t block, uint32_t page, const uint8_t *raw);
nr_status nr_flash_program_run(nr_flash *flash, uint32_t block, uint32_t page, uint32_t count,
                               const uint8_t *data, uint32_t *failed_page);
nr_status nr_flash_program_planes(nr_flash *flash, uint32_t block, uint32_t page,
                                  const uint8_t *data, uint32_t *failed_planes);
nr_status nr_flash_erase_planes(nr_flash *flash, uint32_t block, uint32_t *failed_planes);
nr_status nr_flash_unique_id(nr_flash *flash, uint8_t *id);

/* `count` bytes of a page's data, from `offset`. */
nr_status nr_flash_read_bytes(nr_flash *flash, uint32_t block, uint32_t page, size_t offset,
                              size_t count, uint8_t *bytes);

/* Block replacement, after `page` of `block` failed to program: erases `to_block`, copies the
 * pages before `page` to the same places, programs `data` and `meta` after them, and
 * marks `block` bad. NR_ERR_ERASE or NR_ERR_PROGRAM means that `to_block` failed as well: mark it,
 * and call again with another. `block` is untouched until the copy is whole. */
nr_status nr_flash_replace(nr_flash *flash, uint32_t block, uint32_t page, uint32_t to_block,
                           const uint8_t *data, const uint8_t *meta);

/* Erases `to_block`, and copies `block` to the same places there, corrected, up to its last
 * programmed page. `block` is left as it was. A lost page stops it, with NR_ERR_ECC.
 *
 * Here and in nr_flash_replace(), if the driver has read_raw, a page that fails its ECC is taken as
 * blank when no sector, nor the spare area, has more than 3 * ecc_bits zeros. */
nr_status nr_flash_refresh(nr_flash *flash, uint32_t block, uint32_t to_block);

#ifdef __cplusplus
}
#endif

#endif
