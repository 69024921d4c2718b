/* Finding the last checkpoint, and making sure that it stays the last. */
#include "log.h"

#include <string.h>

typedef struct survey {
    uint32_t newest; /* the block of the last checkpoint */
    ftl_blocks illegible;
} survey;

static nr_status attach(ftl *self, const nr_partition *partition)
{
    self->partition = *partition;
    self->partition.blocks =
        partition->blocks < FTL_MAX_BLOCKS ? partition->blocks : FTL_MAX_BLOCKS;
    self->info = *nr_flash_describe(partition->flash);
    self->data = (ftl_log){.tag = FTL_TAG_DATA, .block = FTL_NO_BLOCK};
    self->checkpoints = (ftl_log){.tag = FTL_TAG_CHECKPOINT, .block = FTL_NO_BLOCK};
    if (self->info.page_bytes < sizeof self->state || self->info.page_bytes > sizeof self->page ||
        self->info.meta_bytes == 0 || self->info.meta_bytes > sizeof self->meta) {
        return NR_ERR_UNSUPPORTED;
    }
    for (uint32_t block = 0; block < self->partition.blocks; block++) {
        bool bad = false;
        TRY(nr_flash_is_bad(partition->flash, partition->first_block + block, &bad));
        self->bad |= bad ? ftl_only(block) : 0;
    }
    return NR_OK;
}

/* Takes on any later checkpoint that the block holds. Damaged pages are passed over. */
static nr_status search_block(ftl *self, uint32_t block, survey *seen)
{
    bool any_damaged = false;
    bool any_sound = false;
    for (uint32_t page = 0; page < self->info.pages_per_block; page++) {
        if (!ftl_is_usable(self, page)) {
            continue;
        }
        nr_read_result found;
        const nr_status status = ftl_read_page(self, block, page, &found);
        TRY(status == NR_ERR_ECC ? NR_OK : status);
        if (status == NR_OK && (found.erased || self->meta[0] == FTL_TAG_DATA)) {
            any_sound |= !found.erased;
            break;
        }
        ftl_checkpoint candidate;
        memcpy(&candidate, self->page, sizeof candidate);
        const bool is_sound = status == NR_OK && candidate.checksum == ftl_checksum(&candidate);
        any_sound |= is_sound;
        any_damaged |= !is_sound;
        if (is_sound && candidate.sequence > self->state.sequence) {
            self->state = candidate;
            seen->newest = block;
        }
    }
    seen->illegible |= any_damaged && !any_sound ? ftl_only(block) : 0;
    return NR_OK;
}

/* Marked blocks too, since one flipped cell makes a mark. */
static nr_status search(ftl *self, survey *seen)
{
    *seen = (survey){.newest = FTL_NO_BLOCK};
    for (uint32_t block = 0; block < self->partition.blocks; block++) {
        TRY(search_block(self, block, seen));
    }
    return NR_OK;
}

/* The last checkpoint may be torn and fade, and a torn one after it may come to read well. A copy
 * in a new block settles both, and a second copy lets go of what the first fell back on. */
static nr_status settle(ftl *self, const survey *seen)
{
    const ftl_blocks doubtful = seen->illegible & ~self->bad & ~ftl_mapped_blocks(self);
    for (uint32_t block = 0; block < self->partition.blocks; block++) {
        TRY(doubtful & ftl_only(block) ? ftl_erase(self, block) : NR_OK);
    }
    self->state.sequence++; /* past the torn one, if there is one */
    /* A copy has no spare. Going on from its block leaves the original to be erased last. */
    const bool has_spare = self->state.spare != FTL_NO_BLOCK;
    self->state.next_block = has_spare ? self->state.spare : seen->newest + 1;
    self->state.spare = FTL_NO_BLOCK;
    self->held = self->state.fallback | ftl_only(seen->newest);
    nr_status status = ftl_append_checkpoint(self);
    if (status == NR_ERR_FULL) {
        self->held = ftl_only(seen->newest);
        status = ftl_append_checkpoint(self);
    }
    self->dirty = true;
    return status == NR_OK ? ftl_sync(self) : status;
}

nr_status ftl_mount(ftl *self, const nr_partition *partition)
{
    survey seen;
    TRY(attach(self, partition));
    TRY(search(self, &seen));
    if (seen.newest == FTL_NO_BLOCK) {
        return NR_ERR_CORRUPT;
    }
    const nr_status status = settle(self, &seen);
    return status == NR_ERR_FULL ? NR_OK : status;
}

/* An empty map with a higher sequence outranks all that an earlier FTL left. */
nr_status ftl_format(ftl *self, const nr_partition *partition)
{
    survey seen;
    TRY(attach(self, partition));
    TRY(search(self, &seen));
    const uint32_t good = self->partition.blocks - (uint32_t)__builtin_popcountll(self->bad);
    const uint32_t overhead = FTL_RESERVE + 2; /* and the spare, and the checkpoints */
    if (good <= overhead) {
        return NR_ERR_FULL;
    }
    const uint32_t room = (good - overhead) * ftl_usable_pages(self) / 3;
    self->state = (ftl_checkpoint){
        .sequence = self->state.sequence,
        .spare = FTL_NO_BLOCK,
        .sectors = room < FTL_MAX_SECTORS ? room : FTL_MAX_SECTORS,
    };
    memset(self->state.map, UINT8_MAX, sizeof self->state.map);
    return settle(self, &seen);
}
