/* The formats that define a chip or drive one. What is accepted is also run. */
#include "fuzz/targets/files.h"
#include "input/part_file.h"
#include "serve/request.h"

#include <limits.h>
#include <nandrig/inject.h>
#include <nandrig/internal/crc.h>
#include <nandrig/internal/image.h>
#include <stdlib.h>
#include <string.h>

static uint32_t word_at(const uint8_t *bytes)
{
    uint32_t word = 0;
    for (size_t i = sizeof word; i-- > 0;) {
        word = word << CHAR_BIT | bytes[i];
    }
    return word;
}

/* Without this, no changed image would get past its first checksum (docs/images.md). */
static void mend_checksums(uint8_t *bytes, size_t count)
{
    enum {
        WORD = sizeof(uint32_t),
        FILE_HEAD = 12,
        SECTION_HEAD = 8
    };
    uint32_t crc = 0;
    for (size_t at = 0, length = FILE_HEAD; length + WORD <= count - at;) {
        crc = nr_crc32c(crc, bytes + at, length);
        at += length;
        for (size_t i = 0; i < WORD; i++) {
            bytes[at++] = (uint8_t)(crc >> i * CHAR_BIT);
        }
        length =
            count - at < SECTION_HEAD ? count : (size_t)SECTION_HEAD + word_at(bytes + at + WORD);
    }
}

/* A forged state must be as safe to run as any other. */
static void exercise(nr_chip *chip)
{
    const nr_part *part = nr_chip_part(chip);
    const nr_part_info *info = nr_part_describe(part);
    char line[NR_TRACE_LINE_BYTES];
    for (size_t back = 0; nr_chip_trace(chip, back, line, sizeof line); back++) {
    }
    nr_flash *flash = NULL;
    uint8_t *page = calloc(1, (size_t)info->page_bytes + info->spare_bytes);
    nr_bus_wait_ready(nr_chip_bus(chip), NR_NO_LIMIT);
    nr_inject_power_on(chip);
    if (page && nr_flash_open(nr_reference_driver(part), nr_chip_bus(chip), &flash) == NR_OK) {
        for (uint32_t i = 0; i < NR_FUZZ_BLOCKS; i++) {
            nr_flash_read(flash, nr_fuzz_block(info, i), 0, page, NULL, NULL);
        }
        nr_flash_program(flash, 0, 1, page, NULL);
    }
    nr_flash_close(flash);
    free(page);
    nr_inject_cut(chip, NULL);
}

nr_status nr_fuzz_read_image(nr_fuzz_file *input)
{
    nr_text image = {0};
    nr_text_add_bytes(&image, input->bytes, input->count);
    if (!nr_fuzz_must(input->session, image.failed ? NR_ERR_MEMORY : NR_OK)) {
        return NR_OK;
    }
    /* One in many keeps its wrong checksums. */
    if (input->count > 0 && nr_crc32c(0, input->bytes, input->count) % CHAR_BIT != 0) {
        mend_checksums((uint8_t *)image.bytes, image.length);
    }
    nr_chip *chip = NULL;
    nr_image_reason reason = {{0}};
    const nr_status status =
        nr_image_load_bytes(nr_text_string(&image), image.length, &chip, &reason);
    nr_error_set(&input->error, status, "%s", reason.text);
    if (status == NR_OK) {
        exercise(chip);
    }
    nr_chip_close(chip);
    nr_text_free(&image);
    return status;
}

/* A part that is accepted must be safe to run, and must come through being written out. */
static nr_status try_part(nr_fuzz_file *input, const void *bytes, size_t count)
{
    nr_part *part = NULL;
    nr_part *again = NULL;
    nr_chip *chip = NULL;
    nr_text text = {0};
    const nr_status status =
        nr_part_file_parse(NR_FUZZ_FILE_NAME, bytes, count, &part, &input->error);
    if (status != NR_OK) {
        return status;
    }
    nr_part_file_render(&text, part);
    if (nr_part_file_parse(NR_FUZZ_FILE_NAME, text.bytes, text.length, &again, &input->error) !=
        NR_OK) {
        nr_fuzz_fail(input->session, "file.not-kept", "as written again, it is refused: %s",
                     input->error.message);
    } else if (nr_fuzz_must(input->session, nr_chip_open(part, NULL, &chip))) {
        exercise(chip);
    }
    nr_chip_close(chip);
    nr_part_free(again);
    nr_part_free(part);
    nr_text_free(&text);
    return NR_OK;
}

nr_status nr_fuzz_read_part(nr_fuzz_file *input)
{
    return try_part(input, input->bytes, input->count);
}

nr_status nr_fuzz_read_parameter_page(nr_fuzz_file *input)
{
    enum {
        PAGE_BYTES = 256,
        CRC_AT = PAGE_BYTES - 2
    };
    uint8_t page[PAGE_BYTES];
    const bool mends = input->count == sizeof page;
    if (mends) {
        const uint16_t crc = nr_crc16_onfi(memcpy(page, input->bytes, sizeof page), CRC_AT);
        page[CRC_AT] = (uint8_t)crc;
        page[CRC_AT + 1] = (uint8_t)(crc >> CHAR_BIT);
    }
    nr_text text = {0};
    nr_text guesses = {0};
    nr_status status = nr_part_file_from_onfi(NR_FUZZ_FILE_NAME, mends ? page : input->bytes,
                                              input->count, &text, &guesses, &input->error);
    if (status == NR_OK) {
        status = try_part(input, text.bytes, text.length);
    }
    nr_text_free(&text);
    nr_text_free(&guesses);
    return status;
}

/* The first byte chooses the part, and the rest is a request's body. */
nr_status nr_fuzz_read_request(nr_fuzz_file *input)
{
    static const char *const parts[] = {"F50L4G41XB", "KFG1G16Q2C", "MT29F8G08ABCBB"};
    static uint8_t reply[NR_REPLY_ROOM];
    nr_chip *chip = NULL;
    size_t length = 0;
    if (input->count == 0) {
        return NR_OK;
    }
    if (input->count >= NR_HEADER_BYTES) {
        nr_request_length(input->bytes, &length, NULL);
    }
    nr_status status =
        nr_chip_open(nr_part_find(parts[input->bytes[0] % NR_FUZZ_COUNT(parts)]), NULL, &chip);
    if (status == NR_OK) {
        status =
            nr_request_run(chip, input->bytes + 1, input->count - 1, reply, &length, &input->error);
    }
    if (status == NR_ERR_CORRUPT) {
        nr_request_refuse(chip, &input->error, reply);
    }
    nr_chip_close(chip);
    return status;
}
