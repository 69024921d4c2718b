/* Stores a struct by its field table. Each item has a code, which is 0 when the item is blank;
 * blank items at the end of a field are left out, and so is a field with no others. */
#include "core/image/stream.h"

#include <inttypes.h>
#include <string.h>

_Static_assert(sizeof(double) == sizeof(uint64_t), "a real is stored as its IEEE 754 bits");

typedef union item {
    uint8_t byte;
    uint16_t half;
    uint32_t word;
    uint64_t wide;
    double real;
} item;

static uint64_t load(const nr_field *field, const uint8_t *place)
{
    item value;
    memcpy(&value, place, field->item_bytes);
    switch (field->item_bytes) {
    case sizeof value.byte:
        return value.byte;
    case sizeof value.half:
        return value.half;
    case sizeof value.word:
        return value.word;
    default:
        return value.wide;
    }
}

static void store(const nr_field *field, uint8_t *place, uint64_t number)
{
    item value = {.wide = number};
    if (field->item_bytes == sizeof value.byte) {
        value.byte = (uint8_t)number;
    } else if (field->item_bytes == sizeof value.half) {
        value.half = (uint16_t)number;
    } else if (field->item_bytes == sizeof value.word) {
        value.word = (uint32_t)number;
    }
    memcpy(place, &value, field->item_bytes);
}

static uint64_t code_of(const nr_field *field, uint64_t value)
{
    if (field->kind != NR_FIELD_CHOICE) {
        return field->kind == NR_FIELD_TIME ? value + 1 : value;
    }
    uint64_t code = 0;
    while (code <= field->most && field->choices[code] != value) {
        code++;
    }
    return code;
}

static uint64_t value_of(const nr_field *field, uint64_t code)
{
    if (field->kind == NR_FIELD_CHOICE) {
        return field->choices[code];
    }
    return field->kind == NR_FIELD_TIME ? code - 1 : code;
}

static bool is_possible(const nr_part *part, const nr_field *field, uint64_t code)
{
    if (field->kind == NR_FIELD_REAL) {
        const item value = {.wide = code};
        return value.real >= 0 && value.real <= field->most_real;
    }
    return field->limit != NULL ? code < field->limit(part) : code <= field->most;
}

static size_t items_in(const nr_part *part, const nr_field *field)
{
    return field->items_of != NULL ? (size_t)field->items_of(part) : field->items;
}

/* Returns whether it was blank. What the reader would refuse is never written. */
static bool put_item(nr_writer *writer, const nr_field *field, const uint8_t *place)
{
    const size_t start = writer->length;
    if (field->kind == NR_FIELD_RECORD) {
        nr_put_record(writer, field->fields, place);
        return writer->length == start + 1;
    }
    const uint64_t code = code_of(field, load(field, place));
    if (!is_possible(writer->part, field, code)) {
        nr_writer_fail(writer, NR_ERR_INTERNAL);
    }
    nr_put_number(writer, code);
    return code == 0;
}

static void put_items(nr_writer *writer, const nr_field *field, const uint8_t *place)
{
    size_t items = items_in(writer->part, field);
    if (field->kind == NR_FIELD_BYTES) {
        items *= field->item_bytes;
        while (items > 0 && place[items - 1] == 0) {
            items--;
        }
        nr_put_bytes(writer, place, items);
        return;
    }
    size_t needed = writer->length;
    for (size_t i = 0; i < items; i++) {
        if (!put_item(writer, field, place + i * field->item_bytes)) {
            needed = writer->length;
        }
    }
    writer->length = needed;
}

void nr_put_record(nr_writer *writer, const nr_field *fields, const void *record)
{
    const size_t record_start = writer->length;
    for (const nr_field *field = fields; field->name != NULL; field++) {
        const size_t start = writer->length;
        put_items(writer, field, (const uint8_t *)record + field->offset);
        if (writer->length > start) {
            nr_insert_number(writer, start, writer->length - start);
            nr_insert_number(writer, start, field->tag);
        }
    }
    nr_insert_number(writer, record_start, writer->length - record_start);
}

/* Narrows the reader to what a length announces, and returns the end to go back to. */
static size_t enter(nr_reader *reader)
{
    const size_t outer = reader->end;
    const uint64_t length = nr_take_number(reader);
    const bool fits = nr_reader_require(reader, length <= outer - reader->at, "length");
    reader->end = reader->at + (fits ? (size_t)length : 0);
    return outer;
}

static bool has_more(const nr_reader *reader)
{
    return reader->status == NR_OK && reader->at < reader->end;
}

static void take_fields(nr_reader *reader, const nr_field *fields, uint8_t *record);

static void take_item(nr_reader *reader, const nr_field *field, uint8_t *place)
{
    if (field->kind == NR_FIELD_RECORD && has_more(reader)) {
        nr_take_record(reader, field->fields, place);
    } else if (field->kind == NR_FIELD_RECORD) {
        take_fields(reader, field->fields, place);
    } else {
        const uint64_t code = has_more(reader) ? nr_take_number(reader) : 0;
        if (nr_reader_require(reader, is_possible(reader->part, field, code), field->name)) {
            store(field, place, value_of(field, code));
            nr_reader_require(reader, load(field, place) == value_of(field, code), field->name);
        }
    }
}

static void take_items(nr_reader *reader, const nr_field *field, uint8_t *place)
{
    const size_t items = items_in(reader->part, field);
    if (field->kind == NR_FIELD_BYTES) {
        const size_t room = items * field->item_bytes;
        const size_t given = reader->end - reader->at;
        memset(place, 0, room);
        if (given > 0 && nr_reader_require(reader, given <= room, field->name)) {
            memcpy(place, reader->bytes + reader->at, given);
            reader->at += given;
        }
        return;
    }
    for (size_t i = 0; i < items; i++) {
        take_item(reader, field, place + i * field->item_bytes);
    }
    nr_reader_require(reader, !has_more(reader), field->name);
}

static uint64_t take_tag(nr_reader *reader)
{
    if (!has_more(reader)) {
        return 0;
    }
    const uint64_t tag = nr_take_number(reader);
    nr_reader_require(reader, tag != 0, "tag");
    return tag;
}

static void take_fields(nr_reader *reader, const nr_field *fields, uint8_t *record)
{
    const size_t end = reader->end;
    uint64_t tag = take_tag(reader);
    for (const nr_field *field = fields; field->name != NULL; field++) {
        const bool is_present = tag != 0 && tag == field->tag;
        if (is_present) {
            enter(reader);
        } else {
            reader->end = reader->at;
        }
        take_items(reader, field, record + field->offset);
        reader->end = end;
        tag = is_present ? take_tag(reader) : tag;
    }
    if (tag != 0) {
        nr_reader_fail(reader, NR_ERR_UNSUPPORTED,
                       "the image has a field (%" PRIu64 ", in the section at byte %" PRIu64
                       ") that needs a newer nandrig",
                       tag, reader->section_start);
    }
}

void nr_take_record(nr_reader *reader, const nr_field *fields, void *record)
{
    const size_t outer = enter(reader);
    take_fields(reader, fields, record);
    reader->end = outer;
}
