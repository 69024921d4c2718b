/* Reads, writes and garbage collection. */
#include "log.h"

#include <string.h>

/* The block whose turn comes last, so that the spare moves on and takes its share of wear. */
static uint32_t choose_spare(const ftl *self)
{
    const ftl_blocks free_blocks = ftl_free_blocks(self);
    const bool can_swap =
        __builtin_popcountll(free_blocks) > 1 || self->state.spare == FTL_NO_BLOCK;
    const ftl_blocks candidates = ftl_only(self->state.spare) | (can_swap ? free_blocks : 0);
    for (uint32_t turn = self->partition.blocks; turn-- > 0;) {
        const uint32_t block = (self->state.next_block + turn) % self->partition.blocks;
        if (candidates & ftl_only(block)) {
            return block;
        }
    }
    return FTL_NO_BLOCK;
}

static nr_status checkpoint(ftl *self)
{
    self->state.spare = choose_spare(self);
    self->state.fallback = self->held & ~ftl_only(self->state.spare);
    return ftl_append_checkpoint(self);
}

static nr_status append_sector(ftl *self, uint32_t sector)
{
    uint32_t address = 0;
    TRY(ftl_append(self, &self->data, &address));
    self->state.map[sector] = address;
    self->dirty = true;
    return NR_OK;
}

static nr_status read_sector(ftl *self, uint32_t sector, nr_read_result *found)
{
    const uint32_t address = self->state.map[sector];
    const uint32_t pages = self->info.pages_per_block;
    return ftl_read_page(self, address / pages, address % pages, found);
}

/* A sector that cannot be read is recorded as lost, so that it never pins its block. */
static nr_status empty_block(ftl *self, uint32_t block)
{
    if (self->data.block == block) {
        self->data.block = FTL_NO_BLOCK;
    }
    for (uint32_t sector = 0; sector < self->state.sectors; sector++) {
        if (ftl_block_of(self, self->state.map[sector]) != block) {
            continue;
        }
        nr_read_result found;
        const nr_status status = read_sector(self, sector, &found);
        if (status == NR_ERR_ECC) {
            self->state.map[sector] = FTL_LOST;
        } else {
            TRY(status == NR_OK ? append_sector(self, sector) : status);
        }
    }
    return checkpoint(self);
}

static nr_status replace_failed_blocks(ftl *self)
{
    while (self->failed != 0) {
        const uint32_t block = (uint32_t)__builtin_ctzll(self->failed);
        TRY(empty_block(self, block));
        TRY(ftl_retire(self, block));
    }
    return NR_OK;
}

/* FTL_NO_BLOCK if none is a quarter garbage. */
static uint32_t emptiest_block(const ftl *self)
{
    uint32_t live[FTL_MAX_BLOCKS] = {0};
    for (uint32_t sector = 0; sector < self->state.sectors; sector++) {
        const uint32_t block = ftl_block_of(self, self->state.map[sector]);
        if (block != FTL_NO_BLOCK && block != self->data.block) {
            live[block]++;
        }
    }
    uint32_t emptiest = FTL_NO_BLOCK;
    uint32_t fewest = ftl_usable_pages(self) * 3 / 4;
    for (uint32_t block = 0; block < self->partition.blocks; block++) {
        if (live[block] > 0 && live[block] < fewest) {
            emptiest = block;
            fewest = live[block];
        }
    }
    return emptiest;
}

static int count_free(const ftl *self)
{
    return __builtin_popcountll(ftl_free_blocks(self));
}

/* Only a checkpoint frees a block, so a write can become durable before its sync. */
static nr_status make_room(ftl *self)
{
    for (uint32_t i = 0; i < self->partition.blocks && count_free(self) < FTL_RESERVE; i++) {
        const uint32_t block = emptiest_block(self);
        if (block == FTL_NO_BLOCK && !self->dirty) {
            break;
        }
        TRY(self->dirty ? checkpoint(self) : empty_block(self, block));
    }
    return count_free(self) > 1 ? NR_OK : NR_ERR_FULL;
}

nr_status ftl_read(ftl *self, uint32_t sector, uint8_t *data)
{
    const uint32_t block = ftl_block_of(self, self->state.map[sector]);
    if (block == FTL_NO_BLOCK) {
        memset(data, UINT8_MAX, self->info.page_bytes);
        return self->state.map[sector] == FTL_LOST ? NR_ERR_ECC : NR_OK;
    }
    nr_read_result found;
    TRY(read_sector(self, sector, &found));
    memcpy(data, self->page, self->info.page_bytes);
    if (found.refresh == NR_REFRESH_NONE) {
        return NR_OK;
    }
    nr_status status = make_room(self);
    if (status == NR_OK) {
        status = empty_block(self, block);
    }
    return status == NR_ERR_FULL ? NR_OK : status;
}

nr_status ftl_write(ftl *self, uint32_t sector, const uint8_t *data)
{
    TRY(make_room(self));
    memcpy(self->page, data, self->info.page_bytes);
    TRY(append_sector(self, sector));
    return replace_failed_blocks(self);
}

nr_status ftl_trim(ftl *self, uint32_t sector)
{
    self->state.map[sector] = FTL_UNMAPPED;
    self->dirty = true;
    return NR_OK;
}

nr_status ftl_sync(ftl *self)
{
    if (self->dirty) {
        TRY(checkpoint(self));
    }
    return replace_failed_blocks(self);
}
