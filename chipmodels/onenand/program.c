/* Programs (3.11), copy-back (3.12) and OTP programs (3.14.2), with the codes that they store. */
#include "onenand/onenand.h"

#include <inttypes.h>
#include <nandrig/internal/hamming.h>
#include <string.h>

/* The two codewords of a sector. */
typedef struct codeword {
    nr_hamming_area area;
    size_t data; /* offsets in the raw page */
    size_t data_bytes;
    size_t code;
} codeword;

enum {
    PAGE_CODEWORDS = 2 * PAGE_SECTORS
};

static size_t spare_offset(size_t sector)
{
    return PAGE_MAIN_BYTES + sector * SECTOR_SPARE_BYTES;
}

/* The main areas come first, and then the spare areas. */
static codeword codeword_at(uint32_t number)
{
    const size_t sector = number % PAGE_SECTORS;
    const size_t spare = spare_offset(sector);
    if (number < PAGE_SECTORS) {
        return (codeword){NR_HAMMING_MAIN, sector * SECTOR_MAIN_BYTES, NR_HAMMING_MAIN_BYTES,
                          spare + SPARE_MAIN_CODE};
    }
    return (codeword){NR_HAMMING_SPARE, spare + SPARE_PROTECTED, NR_HAMMING_SPARE_BYTES,
                      spare + SPARE_SPARE_CODE};
}

static void fill_page_buffer(nr_one_state *state, const nr_one_span *span)
{
    if (span->spare_only || span->count < PAGE_SECTORS) {
        memset(state->page_buffer, NR_ERASED, sizeof state->page_buffer);
    }
    for (uint32_t index = 0; index < span->count; index++) {
        const size_t from = nr_one_ram_sector(span, index);
        const size_t to = nr_one_page_sector(span, index);
        memcpy(state->page_buffer + spare_offset(to), state->spare + from * SECTOR_SPARE_BYTES,
               SECTOR_SPARE_BYTES);
        if (!span->spare_only) {
            memcpy(state->page_buffer + to * SECTOR_MAIN_BYTES,
                   state->main + from * SECTOR_MAIN_BYTES, SECTOR_MAIN_BYTES);
        }
    }
}

/* A bit for each codeword whose data is not all FFh. */
static uint32_t written_codewords(const uint8_t *page)
{
    uint32_t written = 0;
    for (uint32_t number = 0; number < PAGE_CODEWORDS; number++) {
        const codeword word = codeword_at(number);
        if (!nr_is_erased(page + word.data, word.data_bytes)) {
            written |= 1u << number;
        }
    }
    return written;
}

/* Note 1 of 2.8.18. */
static void check_codes_masked(nr_chip *chip, nr_place place)
{
    for (size_t sector = 0; sector < PAGE_SECTORS; sector++) {
        const uint8_t *codes = nr_one(chip)->page_buffer + spare_offset(sector) + SPARE_MAIN_CODE;
        if (!nr_is_erased(codes, SPARE_CODE_BYTES)) {
            nr_violate(chip, "onenand.rule.spare-mask", place,
                       "the ECC bytes of sector %zu are not FFh, with ECC on", sector);
            return;
        }
    }
}

void nr_one_encode(const nr_chip *chip, uint8_t *page)
{
    (void)chip;
    for (uint32_t number = 0; number < PAGE_CODEWORDS; number++) {
        const codeword word = codeword_at(number);
        nr_hamming_encode(word.area, page + word.data, page + word.code);
    }
}

bool nr_one_correct(const nr_chip *chip, uint8_t *page)
{
    (void)chip;
    bool is_sound = true;
    for (uint32_t number = 0; number < PAGE_CODEWORDS; number++) {
        const codeword word = codeword_at(number);
        const nr_hamming_result result =
            nr_hamming_decode(word.area, page + word.data, page + word.code);
        is_sound &= result.outcome != NR_HAMMING_UNCORRECTABLE;
    }
    return is_sound;
}

/* Returns whether the program puts other data over a codeword that has some. */
static bool check_reprogram(nr_chip *chip, nr_place place, uint32_t written)
{
    const uint32_t again =
        written & nr_array_page_state(chip->array, place.block, place.page).regions;
    uint8_t cells[RAW_PAGE_BYTES];
    if (!again || !nr_chip_note(chip, nr_array_peek(chip->array, place.block, place.page, cells))) {
        return false;
    }
    for (uint32_t number = 0; number < PAGE_CODEWORDS; number++) {
        const codeword word = codeword_at(number);
        nr_hamming_decode(word.area, cells + word.data, cells + word.code);
        const uint8_t *wanted = nr_one(chip)->page_buffer + word.data;
        if ((again >> number & 1u) && memcmp(cells + word.data, wanted, word.data_bytes) != 0) {
            nr_violate(chip, "onenand.rule.sector-reprogram", place,
                       "new %s data in sector %" PRIu32 ", which already has data and a code",
                       word.area == NR_HAMMING_MAIN ? "main" : "spare", number % PAGE_SECTORS);
            return true;
        }
    }
    return false;
}

static void check_array_rules(nr_chip *chip, nr_place place)
{
    const uint8_t *page = nr_one(chip)->page_buffer;
    const nr_bad_marks *marks = &chip->part->marks;
    if (nr_is_bad_block_mark(chip->part, place.page, page)) {
        return;
    }
    const uint32_t next_page = nr_array_block_state(chip->array, place.block).next_page;
    if (place.page > next_page) {
        nr_violate(chip, "onenand.rule.page-skip", place,
                   "page %" PRIu32 " programmed before page %" PRIu32, place.page, next_page);
    }
    for (uint32_t i = 0; i < marks->place_count; i++) {
        const nr_mark_place *mark = &marks->places[i];
        if (mark->page == place.page && !nr_is_erased(page + mark->byte, marks->width)) {
            nr_violate(chip, "onenand.rule.mark-place", place,
                       "data in the first spare word, which makes the block look invalid");
        }
    }
}

static void check_otp_lock_word(nr_chip *chip, nr_place place)
{
    const uint8_t value = nr_one(chip)->page_buffer[spare_offset(0) + SPARE_OTP_LOCK];
    const uint8_t cleared = (uint8_t)~value;
    const bool is_defined = cleared == 0 || cleared == OTP_WORD_OTPL || cleared == OTP_WORD_OTPBL ||
                            cleared == (OTP_WORD_OTPL | OTP_WORD_OTPBL);
    if (place.page == 0 && !is_defined) {
        nr_violate(chip, "onenand.rule.otp-lock-word", place,
                   "%02Xh programmed into the OTP lock word", value);
    }
}

static nr_write_rules write_rules(const nr_chip *chip)
{
    return (nr_write_rules){
        .program_factory_bad = "onenand.rule.factory-bad",
        .failed_block = "onenand.rule.failed-block",
        .torn = "onenand.rule.torn",
        .page_order = nr_one_now(chip)->in_otp ? NULL : "onenand.rule.page-order",
        .partial_programs = "onenand.rule.partial-programs",
        .max_programs = nr_one_table_of(chip)->max_programs,
    };
}

/* Programs the page buffer where the span says. */
static void start_program(nr_chip *chip)
{
    nr_one_volatile *now = nr_one_now(chip);
    const nr_one_table *table = nr_one_table_of(chip);
    const nr_place place = now->span.place;
    const nr_write_rules rules = write_rules(chip);
    uint8_t *page = nr_one(chip)->page_buffer;
    nr_write_request request = {
        .block = place.block,
        .page = place.page,
        .data = page,
        .duration_ns = nr_one_span_ns(chip, &now->span, table->t_pgm1, table->t_pgm2),
        .rules = &rules,
        .regions = written_codewords(page),
    };
    if (!nr_one_is_set(chip, CONFIG_ECC_BYPASS)) {
        request.abusive = check_reprogram(chip, place, request.regions);
        nr_one_encode(chip, page);
    }
    if (now->in_otp) {
        check_otp_lock_word(chip, place);
    } else {
        check_array_rules(chip, place);
    }
    nr_operation_program(chip, &now->program, &request);
    nr_one_start(chip, ONE_PROGRAMMING, STATUS_PROG, nr_operation_remaining(chip, &now->program));
}

/* Returns false after refusing the program. `block` is the one that the host named. */
static bool may_program(nr_chip *chip, uint16_t block, nr_place place)
{
    const bool in_otp = nr_one_now(chip)->in_otp;
    const bool otp_is_locked = in_otp && (nr_one(chip)->otp_locks & STATUS_OTPL);
    if (otp_is_locked || nr_one_lock_state(chip, block) != BLOCK_UNLOCKED) {
        nr_one_finish(chip, STATUS_LOCK | STATUS_PROG | STATUS_ERROR, INT_WRITE);
        return false;
    }
    if (in_otp && place.page >= chip->part->otp_pages) {
        nr_violate(chip, "onenand.rule.otp-manufacturer", place,
                   "a program of OTP page %" PRIu32 ", which is the manufacturer's", place.page);
        nr_one_finish(chip, STATUS_PROG | STATUS_ERROR, INT_WRITE);
        return false;
    }
    return true;
}

static void program_from_buffer(nr_chip *chip, bool spare_only)
{
    nr_one_volatile *now = nr_one_now(chip);
    now->span = nr_one_span_at(chip, now->reg.block, now->reg.page);
    now->span.spare_only = spare_only;
    if (!may_program(chip, now->reg.block, now->span.place)) {
        return;
    }
    if (now->span.ram == RAM_BOOT) {
        nr_violate(chip, "onenand.rule.program-from-bootram", now->span.place,
                   "a program while BSA names BootRAM");
    }
    fill_page_buffer(nr_one(chip), &now->span);
    if (!nr_one_is_set(chip, CONFIG_ECC_BYPASS)) {
        check_codes_masked(chip, now->span.place);
    }
    start_program(chip);
}

void nr_one_program(nr_chip *chip)
{
    program_from_buffer(chip, false);
}

void nr_one_program_spare(nr_chip *chip)
{
    program_from_buffer(chip, true);
}

void nr_one_copy_back(nr_chip *chip)
{
    nr_one_volatile *now = nr_one_now(chip);
    now->span = nr_one_span_at(chip, now->reg.block, now->reg.page);
    now->copy_to = nr_one_span_at(chip, now->reg.copy_block, now->reg.copy_page);
    if (now->source_came_last) {
        nr_violate(chip, "onenand.rule.copy-order", now->copy_to.place,
                   "COPY-BACK with its source address written after its destination");
    }
    if (now->span.ram == RAM_BOOT) {
        nr_one_finish(chip, STATUS_LOCK | STATUS_LOAD | STATUS_ERROR, INT_WRITE);
    } else if (may_program(chip, now->reg.copy_block, now->copy_to.place)) {
        nr_one_start(chip, ONE_COPY_LOADING, STATUS_PROG, nr_one_load_ns(chip, &now->span));
    }
}

void nr_one_end_copy_load(nr_chip *chip)
{
    nr_one_volatile *now = nr_one_now(chip);
    if (!nr_one_fill_buffer(chip, &now->span)) {
        nr_one_finish(chip, STATUS_LOAD | STATUS_ERROR, INT_WRITE);
        return;
    }
    now->span = now->copy_to;
    fill_page_buffer(nr_one(chip), &now->span);
    start_program(chip);
}

void nr_one_end_program(nr_chip *chip)
{
    nr_one_volatile *now = nr_one_now(chip);
    if (now->disturbed) {
        now->program.fate = NR_FATE_FAILS;
    }
    const bool passed = nr_operation_finish(chip, &now->program, nr_one(chip)->page_buffer);
    nr_one_finish(chip, passed ? STATUS_OK : STATUS_PROG | STATUS_ERROR, INT_WRITE);
}
