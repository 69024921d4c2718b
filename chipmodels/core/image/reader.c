/* Reads an image's header and sections. Nothing of a section is used before its checksum is. */
#include "core/image/stream.h"

#include <inttypes.h>
#include <limits.h>
#include <nandrig/internal/crc.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void nr_reader_fail(nr_reader *reader, nr_status status, const char *format, ...)
{
    if (reader->status != NR_OK) {
        return;
    }
    reader->status = status;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reader->reason->text, sizeof reader->reason->text, format, arguments);
    va_end(arguments);
}

bool nr_reader_require(nr_reader *reader, bool holds, const char *what)
{
    if (!holds) {
        nr_reader_fail(reader, NR_ERR_CORRUPT,
                       "the image is damaged: the section at byte %" PRIu64 " has an impossible %s",
                       reader->section_start, what);
    }
    return holds && reader->status == NR_OK;
}

static size_t receive_some(nr_reader *reader, void *bytes, size_t count)
{
    const size_t given = reader->source->read(reader->source->context, bytes, count);
    reader->position += given;
    return given;
}

static bool receive(nr_reader *reader, void *bytes, size_t count)
{
    if (reader->status != NR_OK || count == 0) {
        return reader->status == NR_OK;
    }
    if (receive_some(reader, bytes, count) != count) {
        nr_reader_fail(reader, NR_ERR_CORRUPT,
                       "the image is truncated: it stops after %" PRIu64 " bytes, before its end",
                       reader->position);
        return false;
    }
    reader->crc = nr_crc32c(reader->crc, bytes, count);
    return true;
}

static uint32_t receive_word(nr_reader *reader)
{
    uint8_t bytes[NR_WORD_BYTES] = {0};
    receive(reader, bytes, sizeof bytes);
    uint32_t value = 0;
    for (size_t i = 0; i < sizeof bytes; i++) {
        value |= (uint32_t)bytes[i] << (CHAR_BIT * i);
    }
    return value;
}

static void receive_checksum(nr_reader *reader)
{
    const uint32_t expected = reader->crc;
    if (receive_word(reader) != expected) {
        nr_reader_fail(reader, NR_ERR_CORRUPT,
                       "the image is damaged: bytes %" PRIu64 " to %" PRIu64 " fail their checksum",
                       reader->section_start, reader->position - 1);
    }
    reader->crc = expected;
}

void nr_take_header(nr_reader *reader)
{
    char magic[NR_IMAGE_MAGIC_BYTES];
    const size_t given = receive_some(reader, magic, sizeof magic);
    if (given == 0 || memcmp(magic, NR_IMAGE_MAGIC, given) != 0) {
        nr_reader_fail(reader, NR_ERR_CORRUPT, "%s",
                       given == 0 ? "the file is empty" : "not a nandrig image");
        return;
    }
    reader->crc = nr_crc32c(0, magic, given);
    const uint32_t version = receive_word(reader);
    receive_checksum(reader);
    if (version > NR_IMAGE_VERSION) {
        nr_reader_fail(reader, NR_ERR_UNSUPPORTED,
                       "the image has version %" PRIu32 ", and this nandrig reads up to %d: "
                       "it needs a newer nandrig",
                       version, NR_IMAGE_VERSION);
    }
    nr_reader_require(reader, version > 0, "version");
    nr_take_section(reader);
}

static bool make_room(nr_reader *reader, size_t length)
{
    if (reader->bytes == NULL || length > reader->capacity) {
        free(reader->bytes);
        reader->bytes = malloc(length + 1);
        reader->capacity = length;
    }
    if (reader->bytes == NULL) {
        nr_reader_fail(reader, NR_ERR_MEMORY, "out of memory");
    }
    return reader->bytes != NULL;
}

void nr_take_section(nr_reader *reader)
{
    if (!nr_reader_require(reader, reader->at == reader->end, "length")) {
        return;
    }
    reader->section_start = reader->position;
    receive(reader, reader->section, NR_SECTION_NAME_BYTES);
    const uint32_t length = receive_word(reader);
    if (length > NR_MOST_SECTION_BYTES) {
        nr_reader_fail(reader, NR_ERR_CORRUPT,
                       "the image is damaged: the section at byte %" PRIu64 " claims %" PRIu32
                       " bytes, past the limit of %d",
                       reader->section_start, length, NR_MOST_SECTION_BYTES);
    }
    if (reader->status == NR_OK && make_room(reader, length)) {
        receive(reader, reader->bytes, length);
        receive_checksum(reader);
        reader->at = 0;
        reader->end = length;
    }
}

bool nr_at_section(const nr_reader *reader, const char *name)
{
    return reader->status == NR_OK && memcmp(reader->section, name, NR_SECTION_NAME_BYTES) == 0;
}

bool nr_expect_section(nr_reader *reader, const char *name)
{
    return nr_reader_require(reader, nr_at_section(reader, name), "name for its place");
}

void nr_take_end(nr_reader *reader)
{
    uint8_t more;
    const uint64_t length = reader->position;
    if (nr_reader_require(reader, reader->at == reader->end, "length") &&
        receive_some(reader, &more, 1) > 0) {
        nr_reader_fail(reader, NR_ERR_CORRUPT,
                       "the image ends after %" PRIu64 " bytes, but the file goes on", length);
    }
}

const uint8_t *nr_take_bytes(nr_reader *reader, size_t count)
{
    if (!nr_reader_require(reader, count <= reader->end - reader->at, "length")) {
        return NULL;
    }
    reader->at += count;
    return reader->bytes + reader->at - count;
}

uint64_t nr_take_number(nr_reader *reader)
{
    uint64_t value = 0;
    for (unsigned shift = 0; shift < NR_MOST_DIGITS * NR_DIGIT_BITS; shift += NR_DIGIT_BITS) {
        const uint8_t *digit = nr_take_bytes(reader, 1);
        if (digit == NULL) {
            return 0;
        }
        const uint64_t bits = *digit & NR_DIGIT_MASK;
        if (bits > UINT64_MAX >> shift) {
            break;
        }
        value |= bits << shift;
        if ((*digit & NR_MORE_DIGITS) == 0) {
            return value;
        }
    }
    nr_reader_require(reader, false, "number");
    return 0;
}

void nr_take_text(nr_reader *reader, char *text, size_t size)
{
    text[0] = '\0';
    const uint64_t length = nr_take_number(reader);
    if (!nr_reader_require(reader, length < size, "text")) {
        return;
    }
    const uint8_t *bytes = nr_take_bytes(reader, (size_t)length);
    if (bytes != NULL && nr_reader_require(reader, !memchr(bytes, 0, (size_t)length), "text")) {
        memcpy(text, bytes, (size_t)length);
        text[length] = '\0';
    }
}
