/* Writes an image's header and sections. */
#include "core/image/stream.h"

#include <limits.h>
#include <nandrig/internal/crc.h>
#include <stdlib.h>
#include <string.h>

void nr_writer_fail(nr_writer *writer, nr_status status)
{
    if (writer->status == NR_OK) {
        writer->status = status;
    }
}

static void send(nr_writer *writer, const void *bytes, size_t count)
{
    if (writer->status != NR_OK || count == 0) {
        return;
    }
    if (!writer->sink(writer->context, bytes, count)) {
        nr_writer_fail(writer, NR_ERR_IO);
    }
}

static void send_checked(nr_writer *writer, const void *bytes, size_t count)
{
    if (count > 0) {
        writer->crc = nr_crc32c(writer->crc, bytes, count);
        send(writer, bytes, count);
    }
}

static void spell_word(uint32_t value, uint8_t *bytes)
{
    for (size_t i = 0; i < NR_WORD_BYTES; i++) {
        bytes[i] = (uint8_t)(value >> (CHAR_BIT * i));
    }
}

/* A checksum is not part of the next: that would bring the chain back to a constant. */
static void send_frame(nr_writer *writer, const char *name, size_t name_bytes, uint32_t word)
{
    uint8_t bytes[NR_WORD_BYTES];
    send_checked(writer, name, name_bytes);
    spell_word(word, bytes);
    send_checked(writer, bytes, sizeof bytes);
    send_checked(writer, writer->bytes, writer->length);
    spell_word(writer->crc, bytes);
    send(writer, bytes, sizeof bytes);
    writer->length = 0;
}

void nr_put_header(nr_writer *writer)
{
    send_frame(writer, NR_IMAGE_MAGIC, NR_IMAGE_MAGIC_BYTES, NR_IMAGE_VERSION);
}

void nr_put_section(nr_writer *writer, const char *name)
{
    send_frame(writer, name, NR_SECTION_NAME_BYTES, (uint32_t)writer->length);
}

static bool make_room(nr_writer *writer, size_t count)
{
    if (count > NR_MOST_SECTION_BYTES - writer->length) {
        nr_writer_fail(writer, NR_ERR_RANGE);
    }
    if (writer->status == NR_OK && writer->length + count > writer->capacity) {
        const size_t capacity = 2 * (writer->length + count);
        uint8_t *bytes = realloc(writer->bytes, capacity);
        if (bytes == NULL) {
            nr_writer_fail(writer, NR_ERR_MEMORY);
            return false;
        }
        writer->bytes = bytes;
        writer->capacity = capacity;
    }
    return writer->status == NR_OK;
}

static void insert(nr_writer *writer, size_t start, const void *bytes, size_t count)
{
    if (count > 0 && make_room(writer, count)) {
        memmove(writer->bytes + start + count, writer->bytes + start, writer->length - start);
        memcpy(writer->bytes + start, bytes, count);
        writer->length += count;
    }
}

void nr_put_bytes(nr_writer *writer, const void *bytes, size_t count)
{
    insert(writer, writer->length, bytes, count);
}

void nr_insert_number(nr_writer *writer, size_t start, uint64_t value)
{
    uint8_t digits[NR_MOST_DIGITS];
    size_t count = 0;
    for (; value > NR_DIGIT_MASK; value >>= NR_DIGIT_BITS) {
        digits[count++] = (uint8_t)(value | NR_MORE_DIGITS);
    }
    digits[count++] = (uint8_t)value;
    insert(writer, start, digits, count);
}

void nr_put_number(nr_writer *writer, uint64_t value)
{
    nr_insert_number(writer, writer->length, value);
}

void nr_put_text(nr_writer *writer, const char *text)
{
    nr_put_number(writer, strlen(text));
    nr_put_bytes(writer, text, strlen(text));
}
