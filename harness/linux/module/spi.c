// SPDX-License-Identifier: GPL-2.0
/* A quad SPI controller, with Linux's spi-nand driver on it. */
#include "nandrig.h"

#include <linux/module.h>
#include <linux/spi/spi-mem.h>
#include <linux/spi/spi.h>

static uint lanes = 4;
module_param(lanes, uint, 0444);
MODULE_PARM_DESC(lanes, "The SPI data lines that are wired: 1, 2 or 4");

static int exec_op(struct spi_mem *memory, const struct spi_mem_op *op)
{
    const u16 widths = op->cmd.buswidth << NR_LANES_OPCODE_SHIFT |
                       op->addr.buswidth << NR_LANES_ADDRESS_SHIFT | op->data.buswidth;
    u8 byte = op->cmd.opcode;
    int i;

    nandrig_post(NR_WIRE_SPI, widths, 0, &byte, 1);
    for (i = op->addr.nbytes - 1; i >= 0; i--) {
        byte = op->addr.val >> (BITS_PER_BYTE * i);
        nandrig_append(&byte, 1);
    }
    for (byte = U8_MAX, i = 0; i < op->dummy.nbytes; i++) {
        nandrig_append(&byte, 1);
    }
    if (op->data.dir == SPI_MEM_DATA_IN) {
        nandrig_finish(op->data.buf.in, op->data.nbytes);
    } else {
        nandrig_append(op->data.buf.out, op->data.nbytes);
    }
    return 0;
}

/* Like a controller that polls in hardware. Linux polls only for OIP to clear. */
static int poll_status(struct spi_mem *memory, const struct spi_mem_op *op, u16 mask, u16 match,
                       unsigned long initial_delay_us, unsigned long polling_rate_us,
                       unsigned long timeout_ms)
{
    const u8 *status = op->data.buf.in;
    nandrig_post(NR_WIRE_WAIT_READY, 0, timeout_ms * NSEC_PER_MSEC, NULL, 0);
    exec_op(memory, op);
    return (*status & mask) == match ? 0 : -ETIMEDOUT;
}

static const struct spi_controller_mem_ops operations = {
    .exec_op = exec_op,
    .poll_status = poll_status,
};

struct mtd_info *nandrig_probe_spi(struct device *board)
{
    const u32 dual = lanes >= 2 ? SPI_TX_DUAL | SPI_RX_DUAL : 0;
    const u32 quad = SPI_TX_QUAD | SPI_RX_QUAD;
    struct spi_board_info chip = {.modalias = "spi-nand", .mode = lanes >= 4 ? quad : dual};
    struct spi_controller *controller = spi_alloc_master(board, 0);
    struct mtd_info *mtd;
    int status;
    if (!controller) {
        return ERR_PTR(-ENOMEM);
    }
    controller->bus_num = 0;
    controller->mode_bits = chip.mode;
    controller->mem_ops = &operations;
    status = spi_register_controller(controller);
    if (status != 0 || !spi_new_device(controller, &chip)) {
        return ERR_PTR(-ENODEV);
    }
    /* The driver registers the chip itself, and takes partitions only from firmware. */
    mtd = get_mtd_device(NULL, 0);
    if (!IS_ERR(mtd)) {
        put_mtd_device(mtd);
        mtd_device_unregister(mtd);
    }
    return mtd;
}
