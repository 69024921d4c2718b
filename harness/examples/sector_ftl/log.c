#include "log.h"

#include <string.h>

#define FNV_BASIS 2166136261U
#define FNV_PRIME 16777619U

ftl_blocks ftl_only(uint32_t block)
{
    return block < FTL_MAX_BLOCKS ? (ftl_blocks)1 << block : 0;
}

uint32_t ftl_block_of(const ftl *self, uint32_t address)
{
    return address < FTL_LOST ? address / self->info.pages_per_block : FTL_NO_BLOCK;
}

ftl_blocks ftl_mapped_blocks(const ftl *self)
{
    ftl_blocks mapped = 0;
    for (uint32_t sector = 0; sector < self->state.sectors; sector++) {
        mapped |= ftl_only(ftl_block_of(self, self->state.map[sector]));
    }
    return mapped;
}

ftl_blocks ftl_free_blocks(const ftl *self)
{
    const ftl_blocks all = ftl_only(self->partition.blocks) - 1;
    const ftl_blocks open = ftl_only(self->data.block) | ftl_only(self->checkpoints.block);
    const ftl_blocks needed = self->held | ftl_only(self->state.spare) | ftl_mapped_blocks(self);
    return all & ~(self->bad | self->failed | open | needed);
}

bool ftl_is_usable(const ftl *self, uint32_t page)
{
    return nr_part_paired_page(self->partition.part, page) <= page;
}

uint32_t ftl_usable_pages(const ftl *self)
{
    uint32_t count = 0;
    for (uint32_t page = 0; page < self->info.pages_per_block; page++) {
        count += ftl_is_usable(self, page);
    }
    return count;
}

nr_status ftl_read_page(ftl *self, uint32_t block, uint32_t page, nr_read_result *found)
{
    *found = (nr_read_result){.size = sizeof *found};
    return nr_flash_read(self->partition.flash, self->partition.first_block + block, page,
                         self->page, self->meta, found);
}

static bool is_wear(nr_status status)
{
    return status == NR_ERR_PROGRAM || status == NR_ERR_ERASE || status == NR_ERR_TIMEOUT;
}

nr_status ftl_retire(ftl *self, uint32_t block)
{
    self->bad |= ftl_only(block);
    self->failed &= ~ftl_only(block);
    const nr_status status =
        nr_flash_mark_bad(self->partition.flash, self->partition.first_block + block);
    return is_wear(status) ? NR_OK : status;
}

nr_status ftl_erase(ftl *self, uint32_t block)
{
    const nr_status status =
        nr_flash_erase(self->partition.flash, self->partition.first_block + block);
    return is_wear(status) ? ftl_retire(self, block) : status;
}

/* A block is erased even if it reads as blank: so does one whose erase was cut near the end. */
static nr_status open_block(ftl *self, ftl_log *log)
{
    const ftl_blocks candidates = ftl_free_blocks(self);
    for (uint32_t tried_blocks = 0; tried_blocks < self->partition.blocks; tried_blocks++) {
        const uint32_t block = self->state.next_block % self->partition.blocks;
        self->state.next_block = block + 1;
        if (!(candidates & ftl_only(block))) {
            continue;
        }
        TRY(ftl_erase(self, block));
        if (!(self->bad & ftl_only(block))) {
            log->block = block;
            log->page = 0;
            return NR_OK;
        }
    }
    return NR_ERR_FULL;
}

/* No page may be skipped, so an unusable one gets the same bytes as filler. */
nr_status ftl_append(ftl *self, ftl_log *log, uint32_t *address)
{
    memset(self->meta, UINT8_MAX, self->info.meta_bytes);
    self->meta[0] = (uint8_t)log->tag;
    for (;;) {
        if (log->block == FTL_NO_BLOCK) {
            TRY(open_block(self, log));
        }
        const uint32_t block = log->block;
        const uint32_t page = log->page++;
        const nr_status status =
            nr_flash_program(self->partition.flash, self->partition.first_block + block, page,
                             self->page, self->meta);
        if (status != NR_OK || log->page == self->info.pages_per_block) {
            log->block = FTL_NO_BLOCK;
        }
        if (is_wear(status)) {
            self->failed |= ftl_only(block);
        } else if (status != NR_OK || ftl_is_usable(self, page)) {
            *address = block * self->info.pages_per_block + page;
            return status;
        }
    }
}

/* ECC is no proof: a Hamming code passes many torn pages as corrected. */
uint32_t ftl_checksum(const ftl_checkpoint *checkpoint)
{
    const uint8_t *bytes = (const uint8_t *)checkpoint;
    uint32_t hash = FNV_BASIS;
    for (size_t i = sizeof checkpoint->checksum; i < sizeof *checkpoint; i++) {
        hash = (hash ^ bytes[i]) * FNV_PRIME;
    }
    return hash;
}

nr_status ftl_append_checkpoint(ftl *self)
{
    uint32_t address = 0;
    self->state.sequence++;
    self->state.checksum = ftl_checksum(&self->state);
    memset(self->page, UINT8_MAX, self->info.page_bytes);
    memcpy(self->page, &self->state, sizeof self->state);
    TRY(ftl_append(self, &self->checkpoints, &address));
    self->held = ftl_mapped_blocks(self) | ftl_only(ftl_block_of(self, address));
    self->held |= ftl_only(self->state.spare);
    self->dirty = false;
    return NR_OK;
}
