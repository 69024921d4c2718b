/* Within the FTL: its blocks, and appending to its logs. */
#ifndef FTL_LOG_H
#define FTL_LOG_H

#include "ftl.h"

#define TRY(call)                                                                                  \
    do {                                                                                           \
        const nr_status tried = (call);                                                            \
        if (tried != NR_OK) {                                                                      \
            return tried;                                                                          \
        }                                                                                          \
    } while (0)

/* The set of just that block; empty for FTL_NO_BLOCK. */
ftl_blocks ftl_only(uint32_t block);
uint32_t ftl_block_of(const ftl *self, uint32_t address);
ftl_blocks ftl_mapped_blocks(const ftl *self);
ftl_blocks ftl_free_blocks(const ftl *self);

/* A cut in the second page of an MLC pair can destroy the first, so that one is never relied on. */
bool ftl_is_usable(const ftl *self, uint32_t page);
uint32_t ftl_usable_pages(const ftl *self);

/* Into `page` and `meta`. */
nr_status ftl_read_page(ftl *self, uint32_t block, uint32_t page, nr_read_result *found);
nr_status ftl_retire(ftl *self, uint32_t block);
/* A block that fails is retired, and that is no error. */
nr_status ftl_erase(ftl *self, uint32_t block);
/* Programs `page`, in another block if one fails, and says where. */
nr_status ftl_append(ftl *self, ftl_log *log, uint32_t *address);

uint32_t ftl_checksum(const ftl_checkpoint *checkpoint);
/* Appends the state, with its `fallback` as it stands. */
nr_status ftl_append_checkpoint(ftl *self);

#endif
