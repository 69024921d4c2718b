/* Programs, erases and recovery, and what each does to the shadow. */
#include "fuzz/targets/driver.h"

#include <inttypes.h>
#include <string.h>

enum {
    PLANES = 2
};

static bool is_sound(const nr_shadow *shadow)
{
    return nr_fuzz_is_sound(shadow->session);
}

static bool may_erase(const nr_shadow_block *block)
{
    return block->state <= NR_SHADOW_TORN;
}

void nr_shadow_set_erased(const nr_shadow *shadow, nr_shadow_block *block)
{
    block->state = NR_SHADOW_OPEN;
    block->is_readable = true;
    block->next_page = 0;
    memset(block->pages, 0, shadow->info.pages_per_block * sizeof *block->pages);
}

static void judge_refusal(nr_shadow *shadow, nr_shadow_block *block, nr_status status)
{
    if (status == NR_ERR_BAD_BLOCK && block->state != NR_SHADOW_TORN &&
        !nr_shadow_may_look_bad(shadow, block->number)) {
        nr_fuzz_fail(shadow->session, "bad-block.false",
                     "%s takes block %" PRIu32 " for bad, and it has no mark", shadow->call,
                     block->number);
    }
    if (status == NR_ERR_BAD_BLOCK) {
        block->state = NR_SHADOW_FAILED;
        block->is_readable = false;
    }
}

/* Ends a call that writes, which must not hide a failure. */
static nr_shadow_end finish(nr_shadow *shadow, nr_status status, bool *met_failure)
{
    *met_failure = nr_shadow_met_failure(shadow);
    shadow->last_read = NULL;
    if (status == NR_OK && (*met_failure || nr_shadow_met_stuck_block(shadow))) {
        nr_fuzz_fail(shadow->session, "failure.unreported", "%s succeeds, though the chip %s",
                     shadow->call, *met_failure ? "reported a failure" : "stayed busy");
    }
    return nr_shadow_finish(shadow, status);
}

static void note_erase(nr_shadow *shadow, nr_shadow_block *block, nr_shadow_end end, bool failed)
{
    if (end == NR_SHADOW_REFUSED) {
        return;
    }
    nr_shadow_set_erased(shadow, block);
    if (failed || end == NR_SHADOW_INTERRUPTED) {
        block->state = failed ? NR_SHADOW_FAILED : NR_SHADOW_TORN;
        block->is_readable = false;
    }
}

void nr_shadow_erase(nr_shadow *shadow, nr_shadow_block *block)
{
    if (!may_erase(block)) {
        return;
    }
    bool failed = false;
    nr_shadow_begin(shadow, "erase");
    const nr_status status = nr_flash_erase(shadow->flash, block->number);
    const nr_shadow_end end = finish(shadow, status, &failed);
    judge_refusal(shadow, block, end == NR_SHADOW_REFUSED ? status : NR_OK);
    note_erase(shadow, block, end, failed);
}

/* Where a cut hides which plane failed, neither block is used again. */
static bool has_failed(nr_shadow_end end, bool met_failure, uint32_t failed_planes, uint32_t plane)
{
    return end == NR_SHADOW_BLOCK_FAILED ? failed_planes >> plane & 1 : met_failure;
}

void nr_shadow_erase_planes(nr_shadow *shadow, nr_shadow_block *even)
{
    if (!may_erase(&even[0]) || !may_erase(&even[1])) {
        return;
    }
    bool failed = false;
    uint32_t planes = 0;
    nr_shadow_begin(shadow, "erase_planes");
    const nr_status status = nr_flash_erase_planes(shadow->flash, even->number, &planes);
    const nr_shadow_end end = finish(shadow, status, &failed);
    for (uint32_t plane = 0; plane < PLANES; plane++) {
        note_erase(shadow, &even[plane], end, has_failed(end, failed, planes, plane));
    }
}

/* Erases a block that is not in use yet, to save inputs the trouble. */
static bool has_room(nr_shadow *shadow, nr_shadow_block *block, uint32_t pages)
{
    if (block->state == NR_SHADOW_UNTRIED) {
        nr_shadow_erase(shadow, block);
    }
    return is_sound(shadow) && block->state == NR_SHADOW_OPEN &&
           block->next_page + pages <= shadow->info.pages_per_block;
}

static nr_shadow_page new_page(nr_shadow *shadow, bool has_meta, uint32_t slot)
{
    const nr_shadow_page page = {.tag = ++shadow->last_tag, .has_meta = has_meta};
    nr_shadow_make(shadow, page, shadow->data + slot * shadow->info.page_bytes, shadow->meta);
    return page;
}

static void note_program(nr_shadow *shadow, nr_shadow_block *block, nr_shadow_page page,
                         nr_shadow_end end, bool failed)
{
    if (end == NR_SHADOW_REFUSED) {
        return;
    }
    const uint32_t number = block->next_page++;
    page.torn = failed || end == NR_SHADOW_INTERRUPTED;
    block->pages[number] = page;
    if (page.torn) {
        block->state = failed ? NR_SHADOW_FAILED : NR_SHADOW_TORN;
        block->pages[nr_part_paired_page(shadow->session->part, number)].exposed = true;
    }
}

void nr_shadow_program(nr_shadow *shadow, nr_shadow_block *block, bool has_meta)
{
    if (!has_room(shadow, block, 1)) {
        return;
    }
    bool failed = false;
    const nr_shadow_page page = new_page(shadow, has_meta, 0);
    nr_shadow_begin(shadow, "program");
    const nr_status status = nr_flash_program(shadow->flash, block->number, block->next_page,
                                              shadow->data, has_meta ? shadow->meta : NULL);
    const nr_shadow_end end = finish(shadow, status, &failed);
    judge_refusal(shadow, block, end == NR_SHADOW_REFUSED ? status : NR_OK);
    note_program(shadow, block, page, end, failed);
}

void nr_shadow_program_run(nr_shadow *shadow, nr_shadow_block *block, uint32_t count)
{
    if (!has_room(shadow, block, count)) {
        return;
    }
    nr_shadow_page pages[NR_SHADOW_LONGEST_RUN];
    for (uint32_t i = 0; i < count; i++) {
        pages[i] = new_page(shadow, false, i);
    }
    bool failed = false;
    uint32_t failed_page = 0;
    nr_shadow_begin(shadow, "program_run");
    const nr_status status = nr_flash_program_run(shadow->flash, block->number, block->next_page,
                                                  count, shadow->data, &failed_page);
    const nr_shadow_end end = finish(shadow, status, &failed);
    judge_refusal(shadow, block, end == NR_SHADOW_REFUSED ? status : NR_OK);
    for (uint32_t i = 0; i < count; i++) {
        const bool came_before = end == NR_SHADOW_BLOCK_FAILED && block->next_page < failed_page;
        note_program(shadow, block, pages[i], end, failed && !came_before);
    }
}

void nr_shadow_program_planes(nr_shadow *shadow, nr_shadow_block *even)
{
    if (!has_room(shadow, &even[0], 1) || !has_room(shadow, &even[1], 1) ||
        even[0].next_page != even[1].next_page) {
        return;
    }
    nr_shadow_page pages[PLANES];
    for (uint32_t plane = 0; plane < PLANES; plane++) {
        pages[plane] = new_page(shadow, false, plane);
    }
    bool failed = false;
    uint32_t planes = 0;
    nr_shadow_begin(shadow, "program_planes");
    const nr_status status = nr_flash_program_planes(shadow->flash, even->number, even->next_page,
                                                     shadow->data, &planes);
    const nr_shadow_end end = finish(shadow, status, &failed);
    for (uint32_t plane = 0; plane < PLANES; plane++) {
        note_program(shadow, &even[plane], pages[plane], end,
                     has_failed(end, failed, planes, plane));
    }
}

void nr_shadow_copy(nr_shadow *shadow, const nr_shadow_block *from, uint32_t page,
                    nr_shadow_block *to)
{
    if (!has_room(shadow, to, 1) || !from->is_readable || page >= from->next_page) {
        return;
    }
    bool failed = false;
    nr_shadow_page copy = from->pages[page];
    const bool is_whole = nr_shadow_is_correctable(shadow, from, page);
    copy.exposed = !is_whole;
    nr_shadow_begin(shadow, "copy");
    const nr_status status =
        nr_flash_copy(shadow->flash, from->number, page, to->number, to->next_page);
    const nr_shadow_end end = finish(shadow, status, &failed);
    if (status == NR_ERR_ECC && is_whole && end == NR_SHADOW_REFUSED) {
        nr_fuzz_fail(shadow->session, "read.needless-loss",
                     "a copy of block %" PRIu32 " page %" PRIu32 " reports it lost, and it is not",
                     from->number, page);
    }
    note_program(shadow, to, copy, end, failed);
}

static void note_mark(nr_shadow_block *block, nr_shadow_end end)
{
    block->has_weak_mark |= end != NR_SHADOW_DONE;
    if (block->state != NR_SHADOW_MARKED) {
        block->state = block->has_weak_mark ? NR_SHADOW_FAILED : NR_SHADOW_MARKED;
    }
    block->is_readable = false;
}

void nr_shadow_mark_bad(nr_shadow *shadow, nr_shadow_block *block)
{
    block->has_weak_mark |= nr_shadow_may_look_bad(shadow, block->number);
    nr_shadow_begin(shadow, "mark_bad");
    note_mark(block, nr_shadow_finish(shadow, nr_flash_mark_bad(shadow->flash, block->number)));
}

static bool can_move(nr_shadow *shadow, const nr_shadow_block *from, uint32_t pages)
{
    for (uint32_t page = 0; page < pages; page++) {
        if (!nr_shadow_is_correctable(shadow, from, page)) {
            return false;
        }
    }
    return from->is_readable;
}

static nr_status move(nr_shadow *shadow, nr_shadow_block *from, nr_shadow_block *to, bool replaces)
{
    if (!replaces) {
        nr_shadow_begin(shadow, "refresh");
        return nr_flash_refresh(shadow->flash, from->number, to->number);
    }
    const uint32_t page = from->next_page - 1;
    from->has_weak_mark |= nr_shadow_may_look_bad(shadow, from->number);
    nr_shadow_make(shadow, from->pages[page], shadow->data, shadow->meta);
    nr_shadow_begin(shadow, "replace");
    return nr_flash_replace(shadow->flash, from->number, page, to->number, shadow->data,
                            shadow->meta);
}

void nr_shadow_move(nr_shadow *shadow, nr_shadow_block *from, nr_shadow_block *to)
{
    const bool replaces = from->state == NR_SHADOW_FAILED;
    const uint32_t pages = from->next_page;
    /* A refresh looks for the last page in use, so it reads the erased ones too. */
    const uint32_t needed = replaces ? pages - 1 : shadow->info.pages_per_block;
    if (from == to || pages == 0 || !may_erase(to) || !can_move(shadow, from, needed)) {
        return;
    }
    const nr_status status = move(shadow, from, to, replaces);
    const bool failed = nr_shadow_met_failure(shadow);
    const nr_shadow_end end = nr_shadow_finish(shadow, status);
    shadow->last_read = NULL;
    if (replaces && end != NR_SHADOW_REFUSED) {
        note_mark(from, end);
    }
    nr_shadow_set_erased(shadow, to);
    if (end != NR_SHADOW_DONE) {
        to->state = failed || status == NR_ERR_BAD_BLOCK ? NR_SHADOW_FAILED : NR_SHADOW_TORN;
        to->is_readable = false;
        return;
    }
    shadow->outcomes[NR_SHADOW_REPLACED].count += replaces;
    for (; to->next_page < pages; to->next_page++) {
        const nr_shadow_page *page = &from->pages[to->next_page];
        to->pages[to->next_page] = (nr_shadow_page){.tag = page->tag, .has_meta = page->has_meta};
    }
}
