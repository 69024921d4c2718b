// SPDX-License-Identifier: GPL-2.0
/* A raw NAND controller with R/B# wired and no ECC engine, so that Linux's software BCH is used. */
#include "nandrig.h"

#include <linux/mtd/rawnand.h>
#include <linux/sizes.h>

static struct nand_controller controller;
static struct nand_chip chip;

/* Linux reads this ID as 512 spare bytes, too few for the code that the part needs; K9GBG08U0A
 * 4.27.1 says 640. Linux also needs a power of two, so it does not see the spare blocks. */
static struct nand_flash_dev samsung_mlc[] = {
    {
        .name = "K9GBG08U0A",
        .id = {0xEC, 0xD7, 0x94, 0x76, 0x64, 0x43},
        .id_len = 6,
        .pagesize = SZ_8K,
        .oobsize = 640,
        .erasesize = SZ_1M,
        .chipsize = SZ_4K, /* MiB */
        .ecc = NAND_ECC_INFO(40, SZ_1K),
    },
    {NULL},
};

/* K9GBG08U0A 3.4: the pairs are 0-2, 1-4, 3-6, and so on to 123-126 and 125-127. */
enum {
    LAST_PAIR = 63,
    LAST_PAGE = 127
};

static int page_of_pair(struct mtd_info *mtd, const struct mtd_pairing_info *info)
{
    if (info->pair > LAST_PAIR) {
        return -EINVAL;
    }
    return info->group == 0 ? max(2 * info->pair - 1, 0) : min(2 * info->pair + 2, (int)LAST_PAGE);
}

static int pair_of_page(struct mtd_info *mtd, int page, struct mtd_pairing_info *info)
{
    info->group = page == LAST_PAGE || (page > 0 && page % 2 == 0);
    info->pair = info->group == 0 ? (page + 1) / 2 : (page - 1) / 2;
    return 0;
}

static const struct mtd_pairing_scheme pairing = {
    .ngroups = 2,
    .get_info = pair_of_page,
    .get_wunit = page_of_pair,
};

static int perform(const struct nand_op_instr *step)
{
    switch (step->type) {
    case NAND_OP_CMD_INSTR:
        nandrig_post(NR_WIRE_COMMAND, 0, step->ctx.cmd.opcode, NULL, 0);
        return 0;
    case NAND_OP_ADDR_INSTR:
        nandrig_post(NR_WIRE_ADDRESS, 0, 0, step->ctx.addr.addrs, step->ctx.addr.naddrs);
        return 0;
    case NAND_OP_DATA_OUT_INSTR:
        nandrig_post(NR_WIRE_DATA_IN, 0, 0, step->ctx.data.buf.out, step->ctx.data.len);
        return 0;
    case NAND_OP_DATA_IN_INSTR:
        nandrig_post(NR_WIRE_DATA_OUT, 0, 0, NULL, 0);
        return nandrig_finish(step->ctx.data.buf.in, step->ctx.data.len);
    case NAND_OP_WAITRDY_INSTR:
        nandrig_post(NR_WIRE_WAIT_READY, 0, (u64)step->ctx.waitrdy.timeout_ms * NSEC_PER_MSEC, NULL,
                     0);
        return nandrig_finish(NULL, 0);
    }
    return -EOPNOTSUPP;
}

static int exec_op(struct nand_chip *nand, const struct nand_operation *op, bool check_only)
{
    int status = 0;
    unsigned int i;
    if (check_only) {
        return 0;
    }
    nandrig_post(NR_WIRE_SELECT, 0, op->cs, NULL, 0);
    for (i = 0; i < op->ninstrs && status == 0; i++) {
        status = perform(&op->instrs[i]);
    }
    return status;
}

/* With this, Linux picks an ONFI timing mode and sets it in the chip. The bus then cycles as fast
 * as Linux says that it may, so the chip judges that choice. */
static int setup_interface(struct nand_chip *nand, int chip_enable,
                           const struct nand_interface_config *config)
{
    const struct nand_sdr_timings *timings = nand_get_sdr_timings(config);
    if (IS_ERR(timings)) {
        return -EOPNOTSUPP;
    }
    if (chip_enable != NAND_DATA_IFACE_CHECK_ONLY) {
        nandrig_post(NR_WIRE_SET_CLOCK, 0, PSEC_PER_SEC / max(timings->tRC_min, timings->tWC_min),
                     NULL, 0);
    }
    return 0;
}

static int attach_chip(struct nand_chip *nand)
{
    const struct nand_ecc_props *needed = nanddev_get_ecc_requirements(&nand->base);
    nand->ecc.engine_type = NAND_ECC_ENGINE_TYPE_SOFT;
    nand->ecc.algo = NAND_ECC_ALGO_BCH;
    nand->ecc.size = needed->step_size;
    nand->ecc.strength = needed->strength;
    if (!nand_is_slc(nand)) {
        mtd_set_pairing_scheme(nand_to_mtd(nand), &pairing);
    }
    return 0;
}

static const struct nand_controller_ops operations = {
    .attach_chip = attach_chip,
    .exec_op = exec_op,
    .setup_interface = setup_interface,
};

struct mtd_info *nandrig_probe_raw(struct device *board, const struct nandrig_part *part)
{
    struct mtd_info *mtd = nand_to_mtd(&chip);
    int status;
    nand_controller_init(&controller);
    controller.ops = &operations;
    chip.controller = &controller;
    mtd->dev.parent = board;
    status = nand_scan_with_ids(&chip, part->chip_enables, samsung_mlc);
    return status == 0 ? mtd : ERR_PTR(status);
}
