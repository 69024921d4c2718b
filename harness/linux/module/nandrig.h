/* SPDX-License-Identifier: GPL-2.0 */
/* A board for User-Mode Linux, whose flash chip is behind `nandrig serve`. It carries bus cycles,
 * and leaves every decision to Linux's own drivers. */
#ifndef NANDRIG_MODULE_H
#define NANDRIG_MODULE_H

#include "protocol.h"

#include <linux/device.h>
#include <linux/mtd/mtd.h>

/* The values of nr_bus_kind, nr_pin and nr_status that the module uses. */
enum {
    BUS_SPI = 0,
    BUS_RAW = 1,
    BUS_ONENAND = 2,
    STATUS_POWER = -5,
    STATUS_TIMEOUT = -6
};

struct nandrig_part {
    u32 bus;
    u32 chip_enables;
};

/* link.c. Operations wait in a queue until one needs an answer, since a round trip costs far more
 * than any of them. The MTD core lets one caller at a time reach a chip, so nothing is locked. */
void nandrig_connect(int descriptor, struct nandrig_part *part);
void nandrig_post(u16 code, u16 target, u64 value, const void *sent, size_t count);
/* Adds bytes to those that the last operation sends. */
void nandrig_append(const void *sent, size_t count);
/* Sends the queue, with the last operation receiving `count` bytes. -ETIMEDOUT if a wait ran out.
 * Any other failure, such as a power cut, ends the kernel. */
int nandrig_finish(void *received, size_t count);

/* Each starts its Linux driver, and gives the chip as an MTD device that is not registered. */
struct mtd_info *nandrig_probe_spi(struct device *board);
struct mtd_info *nandrig_probe_raw(struct device *board, const struct nandrig_part *part);
struct mtd_info *nandrig_probe_onenand(struct device *board);

#endif
