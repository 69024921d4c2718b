// SPDX-License-Identifier: GPL-2.0
/* Starts the driver for the chip's bus, and offers the whole chip as mtd0 and a partition of it as
 * mtd1. */
#include "nandrig.h"

#include <linux/module.h>
#include <linux/mtd/partitions.h>
#include <linux/platform_device.h>

static int descriptor = 3;
module_param(descriptor, int, 0444);
MODULE_PARM_DESC(descriptor, "The host's descriptor for the server's socket");

static uint first_block;
module_param(first_block, uint, 0444);
MODULE_PARM_DESC(first_block, "Where mtd1 starts");

static uint blocks;
module_param(blocks, uint, 0444);
MODULE_PARM_DESC(blocks, "The size of mtd1; 0 for the rest of the chip");

static bool slc = true;
module_param(slc, bool, 0444);
MODULE_PARM_DESC(slc, "On MLC, whether mtd1 uses only the lower pages, as UBI requires");

static struct mtd_info *probe(struct device *board, const struct nandrig_part *part)
{
    switch (part->bus) {
    case BUS_SPI:
        return nandrig_probe_spi(board);
    case BUS_RAW:
        return nandrig_probe_raw(board, part);
    case BUS_ONENAND:
        return nandrig_probe_onenand(board);
    default:
        return ERR_PTR(-ENODEV);
    }
}

static int offer(struct mtd_info *mtd)
{
    const struct mtd_partition partitions[] = {
        {.name = "chip"},
        {
            .name = "partition",
            .offset = (u64)first_block * mtd->erasesize,
            .size = (u64)blocks * mtd->erasesize,
            .add_flags = slc && mtd->pairing ? MTD_SLC_ON_MLC_EMULATION : 0,
        },
    };
    return mtd_device_register(mtd, partitions, ARRAY_SIZE(partitions));
}

/* A board is never unplugged, so there is no exit function, and a failure frees nothing. */
static int __init nandrig_init(void)
{
    struct nandrig_part part;
    struct mtd_info *mtd;
    struct platform_device *board =
        platform_device_register_simple("nandrig", PLATFORM_DEVID_NONE, NULL, 0);
    if (IS_ERR(board)) {
        return PTR_ERR(board);
    }
    nandrig_connect(descriptor, &part);
    mtd = probe(&board->dev, &part);
    return IS_ERR(mtd) ? PTR_ERR(mtd) : offer(mtd);
}
module_init(nandrig_init);

MODULE_DESCRIPTION("Flash controllers for a chip that nandrig serves");
MODULE_LICENSE("GPL");
