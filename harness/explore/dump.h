/* Raw dumps, as mtd-utils' nanddump and nandwrite lay them out: page after page, each with or
 * without its spare area. They pass through the part's reference driver, on a chip that is powered
 * up for the purpose. */
#ifndef HARNESS_EXPLORE_DUMP_H
#define HARNESS_EXPLORE_DUMP_H

#include <nandrig/flash.h>
#include <nandrig/inject.h>
#include <nandrig/internal/error.h>
#include <stdio.h>

/* What an export gives for a bad block. An import always skips it. */
typedef enum nr_dump_bad {
    NR_DUMP_SKIP_BAD,
    NR_DUMP_PAD_BAD, /* FFh */
    NR_DUMP_READ_BAD /* its cells */
} nr_dump_bad;

typedef struct nr_dump_layout {
    bool oob;    /* the spare area follows each page */
    bool no_ecc; /* bytes are cells */
    bool pad;    /* an import's last page may be short */
    nr_dump_bad bad;
    uint32_t first_block;
    uint32_t blocks; /* bad ones included; the range must lie within the part */
} nr_dump_layout;

typedef struct nr_dump_tally {
    uint64_t bytes;
    uint64_t pages;
    uint64_t lost_pages; /* exported as their cells read, since ECC could not correct them */
    uint32_t bad_blocks;
} nr_dump_tally;

/* Erases each block that it needs, and leaves pages of all FFh unprogrammed. The chip ends freshly
 * powered up. After a failure it is half written, so do not save it. Messages name no file. */
nr_status nr_dump_import(nr_chip *chip, const nr_dump_layout *layout, FILE *dump,
                         nr_dump_tally *tally, nr_error *error);

/* Reading disturbs cells, so give it a chip that need not be kept. */
nr_status nr_dump_export(nr_chip *chip, const nr_dump_layout *layout, FILE *dump,
                         nr_dump_tally *tally, nr_error *error);

#endif
