/* The framing of an image: a header, then sections whose checksums are chained. A writer or reader
 * keeps its first failure and then does nothing, so one test at the end is enough. */
#ifndef CORE_IMAGE_STREAM_H
#define CORE_IMAGE_STREAM_H

#include "core/fields.h"

#include <nandrig/internal/image.h>

enum {
    NR_SECTION_NAME_BYTES = 4,
    NR_MOST_SECTION_BYTES = 4 << 20,
    NR_WORD_BYTES = 4,
    /* A number is stored seven bits at a time, low bits first. */
    NR_DIGIT_BITS = 7,
    NR_DIGIT_MASK = 0x7F,
    NR_MORE_DIGITS = 0x80,
    NR_MOST_DIGITS = 10
};

/* Like PNG's, it shows a transfer that dropped the eighth bit or changed line ends. */
typedef struct nr_writer {
    const nr_part *part;
    nr_image_sink *sink;
    void *context;
    nr_status status;
    uint32_t crc;
    uint8_t *bytes; /* the section so far; the caller frees it */
    size_t length;
    size_t capacity;
} nr_writer;

void nr_writer_fail(nr_writer *writer, nr_status status);
void nr_put_header(nr_writer *writer);
void nr_put_bytes(nr_writer *writer, const void *bytes, size_t count);
void nr_put_number(nr_writer *writer, uint64_t value);
/* Puts a number before what has been written since `start`. */
void nr_insert_number(nr_writer *writer, size_t start, uint64_t value);
void nr_put_text(nr_writer *writer, const char *text);
void nr_put_record(nr_writer *writer, const nr_field *fields, const void *record);
/* Sends what has been put since the last section. */
void nr_put_section(nr_writer *writer, const char *name);

typedef struct nr_reader {
    const nr_part *part;
    const nr_image_source *source;
    nr_image_reason *reason;
    nr_status status;
    uint32_t crc;
    uint64_t position; /* in the image */
    uint64_t section_start;
    char section[NR_SECTION_NAME_BYTES + 1];
    uint8_t *bytes; /* the section; the caller frees it */
    size_t capacity;
    size_t at;
    size_t end; /* of the section, or of the record or field in hand */
} nr_reader;

__attribute__((format(printf, 3, 4))) void nr_reader_fail(nr_reader *reader, nr_status status,
                                                          const char *format, ...);
/* Fails unless `holds`, naming what is impossible. Returns whether all is still well. */
bool nr_reader_require(nr_reader *reader, bool holds, const char *what);

/* Takes the header and the first section. */
void nr_take_header(nr_reader *reader);
/* Moves on from a section, which must have been used up. */
void nr_take_section(nr_reader *reader);
bool nr_at_section(const nr_reader *reader, const char *name);
/* The same, but it fails if the section is another. */
bool nr_expect_section(nr_reader *reader, const char *name);
/* The last section must be used up, and nothing may follow it. */
void nr_take_end(nr_reader *reader);

/* After a failure these give NULL, zero and an empty text. */
const uint8_t *nr_take_bytes(nr_reader *reader, size_t count);
uint64_t nr_take_number(nr_reader *reader);
void nr_take_text(nr_reader *reader, char *text, size_t size);
/* Sets every stored member, and leaves the others alone. */
void nr_take_record(nr_reader *reader, const nr_field *fields, void *record);

#endif
