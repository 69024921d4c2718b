// SPDX-License-Identifier: GPL-2.0
/* An asynchronous 16-bit bus for Linux's OneNAND driver. The chip's window is at address 0, so a
 * pointer into it is its byte offset. */
#include "nandrig.h"

#include <asm/unaligned.h>
#include <linux/mtd/onenand.h>

enum {
    WORD_BYTES = 2,
    POLL_NS = 1000000,
    BUFFER_BYTES = 4096
};

static struct mtd_info mtd;
static struct onenand_chip chip;
static u8 words[BUFFER_BYTES];

static void read_words(size_t offset, u8 *bytes, size_t count)
{
    nandrig_post(NR_WIRE_READ_WORDS, offset / WORD_BYTES, 0, NULL, 0);
    nandrig_finish(bytes, count);
}

/* Linux spins on the interrupt register. Each look waits for INT a while, in place of thousands
 * that would see nothing; Linux's own timeouts still run. */
static unsigned short read_word(void __iomem *address)
{
    u8 word[WORD_BYTES];
    if ((size_t)address == ONENAND_REG_INTERRUPT) {
        nandrig_post(NR_WIRE_WAIT_READY, 0, POLL_NS, NULL, 0);
    }
    read_words((size_t)address, word, sizeof word);
    return get_unaligned_le16(word);
}

static void write_word(unsigned short value, void __iomem *address)
{
    const __le16 word = cpu_to_le16(value);
    nandrig_post(NR_WIRE_WRITE_WORDS, (size_t)address / WORD_BYTES, 0, &word, sizeof word);
}

/* The whole words that hold some bytes of the DataRAM in use. */
struct span {
    size_t start;
    size_t bytes;
    size_t lead;
};

static struct span span_of(int area, int offset, size_t count)
{
    const size_t ram_bytes = area == ONENAND_DATARAM ? chip.writesize : mtd.oobsize;
    const size_t first = area + ONENAND_CURRENT_BUFFERRAM((&chip)) * ram_bytes + offset;
    const size_t lead = first % WORD_BYTES;
    const struct span span = {first - lead, round_up(lead + count, WORD_BYTES), lead};
    BUG_ON(span.bytes > sizeof words);
    return span;
}

static int read_bufferram(struct mtd_info *device, int area, unsigned char *buffer, int offset,
                          size_t count)
{
    const struct span span = span_of(area, offset, count);
    read_words(span.start, words, span.bytes);
    memcpy(buffer, words + span.lead, count);
    return 0;
}

static int write_bufferram(struct mtd_info *device, int area, const unsigned char *buffer,
                           int offset, size_t count)
{
    const struct span span = span_of(area, offset, count);
    if (span.bytes != count) {
        read_words(span.start, words, span.bytes);
    }
    memcpy(words + span.lead, buffer, count);
    nandrig_post(NR_WIRE_WRITE_WORDS, span.start / WORD_BYTES, 0, words, span.bytes);
    return 0;
}

struct mtd_info *nandrig_probe_onenand(struct device *board)
{
    chip.read_word = read_word;
    chip.write_word = write_word;
    chip.read_bufferram = read_bufferram;
    chip.write_bufferram = write_bufferram;
    mtd.priv = &chip;
    mtd.dev.parent = board;
    return onenand_scan(&mtd, 1) == 0 ? &mtd : ERR_PTR(-ENODEV);
}
