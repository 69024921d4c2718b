#include "fuzz/operations.h"

#include "explore/workload/steps.h"

#include <inttypes.h>
#include <limits.h>
#include <string.h>

enum {
    BYTE_VALUES = UINT8_MAX + 1,
    HALF = BYTE_VALUES / 2,
    QUARTER = BYTE_VALUES / 4,
    LOW_BLOCKS = 6,
    SPREAD = 2654435761u % 65521 /* scatters successive bytes over a range */
};

size_t nr_fuzz_record_count(const nr_fuzz_grammar *grammar, size_t bytes)
{
    const size_t whole = bytes / NR_FUZZ_RECORD_BYTES;
    return whole < grammar->most_records ? whole : grammar->most_records;
}

static const nr_fuzz_forms *table_of(const nr_fuzz_grammar *grammar, uint8_t code)
{
    return grammar->shared && (code & NR_FUZZ_SHARED_CODE) ? grammar->shared : grammar->own;
}

const nr_fuzz_form *nr_fuzz_form_of(const nr_fuzz_grammar *grammar, uint8_t code)
{
    const nr_fuzz_forms *table = table_of(grammar, code);
    return &table->items[code % NR_FUZZ_SHARED_CODE % table->count];
}

uint8_t nr_fuzz_lasting_code(const nr_fuzz_grammar *grammar, uint8_t code)
{
    const nr_fuzz_forms *table = table_of(grammar, code);
    const size_t index = code % NR_FUZZ_SHARED_CODE % table->count;
    return (uint8_t)(table == grammar->own ? index : index | NR_FUZZ_SHARED_CODE);
}

uint32_t nr_fuzz_block(const nr_part_info *part, uint32_t index)
{
    const uint32_t block = index < LOW_BLOCKS ? index : part->blocks - (NR_FUZZ_BLOCKS - index);
    return block % part->blocks;
}

static uint32_t page_of(const nr_part_info *part, uint32_t byte)
{
    const uint32_t pages = part->pages_per_block;
    const uint32_t edges[] = {0, 1, 2, 3, 0, 4, pages - 2, pages - 1};
    return (byte < HALF + QUARTER ? edges[byte % NR_FUZZ_COUNT(edges)] : byte * SPREAD) % pages;
}

static uint32_t column_of(const nr_part_info *part, uint32_t byte)
{
    const uint32_t spare = part->page_bytes;
    const uint32_t end = spare + part->spare_bytes;
    const uint32_t edges[] = {0,       0,   0,         0,         0,         0,
                              1,       2,   spare - 2, spare,     spare + 2, end - 2,
                              end - 1, end, end + 1,   UINT16_MAX};
    if (byte < HALF) {
        return edges[byte % NR_FUZZ_COUNT(edges)];
    }
    return byte < HALF + QUARTER ? byte * SPREAD % spare : spare + byte * SPREAD % (end - spare);
}

static uint32_t length_of(const nr_part_info *part, uint32_t byte)
{
    const uint32_t raw = part->page_bytes + part->spare_bytes;
    const uint32_t edges[] = {16, 2, 4, 8, 1, 0, part->page_bytes, raw, raw + NR_FUZZ_OVERRUN};
    if (byte < HALF + QUARTER) {
        return edges[byte % NR_FUZZ_COUNT(edges)];
    }
    return byte * SPREAD % raw;
}

/* The high bits give the power of two, and the low ones a fraction of it. */
static uint32_t scale_of(uint32_t bits, uint32_t byte)
{
    const uint32_t position = byte * bits;
    const uint64_t mantissa = BYTE_VALUES + position % BYTE_VALUES;
    return byte == 0 ? 0 : (uint32_t)((mantissa << position / BYTE_VALUES) / BYTE_VALUES);
}

static uint32_t value_of(const nr_fuzz_field *field, const nr_part_info *part, const uint8_t *bytes)
{
    switch (field->kind) {
    case NR_FUZZ_NUMBER:
        return bytes[0] % field->limit;
    case NR_FUZZ_WORD:
        return bytes[0] | (uint32_t)bytes[1] << CHAR_BIT;
    case NR_FUZZ_CHOICE:
        return field->choices[bytes[0] % field->limit];
    case NR_FUZZ_SCALE:
        return scale_of(field->limit, bytes[0]);
    case NR_FUZZ_BLOCK:
        return nr_fuzz_block(part, bytes[0] % NR_FUZZ_BLOCKS);
    case NR_FUZZ_PAGE:
        return page_of(part, bytes[0]);
    case NR_FUZZ_COLUMN:
        return column_of(part, bytes[0]);
    case NR_FUZZ_LENGTH:
        return length_of(part, bytes[0]);
    default:
        return bytes[0];
    }
}

nr_fuzz_op nr_fuzz_decode(const nr_fuzz_form *form, const nr_part_info *part, const uint8_t *record)
{
    nr_fuzz_op op = {.form = form};
    const uint8_t *next = record + 1;
    for (const nr_fuzz_field *field = form->fields; field->name; field++) {
        const uint32_t value = value_of(field, part, next);
        memcpy((char *)&op + field->offset, &value, sizeof value);
        next += nr_fuzz_field_bytes(field);
    }
    return op;
}

void nr_fuzz_describe(const nr_fuzz_op *op, nr_text *text)
{
    nr_text_add(text, op->form->name);
    for (const nr_fuzz_field *field = op->form->fields; field->name; field++) {
        uint32_t value = 0;
        memcpy(&value, (const char *)op + field->offset, sizeof value);
        nr_text_printf(text, "%s %s ", field == op->form->fields ? ":" : ",", field->name);
        if (field->names) {
            nr_text_add(text, field->names[value]);
        } else if (field->kind == NR_FUZZ_BYTE || field->kind == NR_FUZZ_WORD ||
                   field->kind == NR_FUZZ_CHOICE) {
            nr_text_printf(text, "%0*" PRIX32 "h", value > UINT8_MAX ? 4 : 2, value);
        } else {
            nr_text_printf(text, "%" PRIu32, value);
        }
    }
}

void nr_fuzz_fill(uint8_t *bytes, size_t count, uint64_t seed)
{
    const uint64_t step = nr_mix(seed, 1) | 1;
    uint64_t word = nr_mix(seed, 0);
    size_t at = 0;
    for (; at + sizeof word <= count; at += sizeof word) {
        memcpy(bytes + at, &word, sizeof word);
        word += step;
    }
    memcpy(bytes + at, &word, count - at);
}
