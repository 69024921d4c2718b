/* What Linux's MTD layer says about a chip. */
#include "guest.h"

#include <fcntl.h>
#include <mtd/mtd-user.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum {
    DECIMAL = 10,
    LARGEST_PAGE = 16384
};

static int open_mtd(const char *path, struct mtd_info_user *info)
{
    const int mtd = open(path, O_RDONLY);
    if (mtd < 0 || ioctl(mtd, MEMGETINFO, info) != 0) {
        guest_die("open", path);
    }
    return mtd;
}

/* Prints each on a line. */
int guest_bad_blocks(char **operands)
{
    struct mtd_info_user info;
    const int mtd = open_mtd(operands[0], &info);
    const long long size = lseek(mtd, 0, SEEK_END);
    for (long long offset = 0; offset < size; offset += info.erasesize) {
        const int is_bad = ioctl(mtd, MEMGETBADBLOCK, &offset);
        if (is_bad < 0) {
            guest_die("ask about a block of", operands[0]);
        }
        if (is_bad) {
            printf("%lld\n", offset / info.erasesize);
        }
    }
    return EXIT_SUCCESS;
}

/* Copies the first pages to a file, and prints for each what it added to the counts of corrected
 * bits and of failures. */
int guest_read_pages(char **operands)
{
    static char page[LARGEST_PAGE];
    struct mtd_info_user info;
    const int mtd = open_mtd(operands[0], &info);
    FILE *copy = fopen(operands[2], "wb");
    if (copy == NULL || info.writesize > sizeof page) {
        guest_die("write", operands[2]);
    }
    for (long left = strtol(operands[1], NULL, DECIMAL); left > 0; left--) {
        struct mtd_ecc_stats before;
        struct mtd_ecc_stats after;
        if (ioctl(mtd, ECCGETSTATS, &before) != 0 ||
            read(mtd, page, info.writesize) != info.writesize ||
            ioctl(mtd, ECCGETSTATS, &after) != 0) {
            guest_die("read", operands[0]);
        }
        fwrite(page, 1, info.writesize, copy);
        printf("corrected %u, failed %u\n", after.corrected - before.corrected,
               after.failed - before.failed);
    }
    return fclose(copy) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
