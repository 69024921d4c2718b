#include "fuzz/mutator.h"

#include "explore/workload/steps.h"

#include <string.h>

enum {
    RECORD = NR_FUZZ_RECORD_BYTES,
    LONGEST_RUN = 8, /* of operations that move together */
    MOST_STACKED = 4,
    SMALL_VALUES = 4,
    SHARED_ODDS = 3,
    CUT_ODDS = 8
};

typedef struct edit {
    const nr_fuzz_grammar *grammar;
    uint8_t *input;
    size_t records; /* at least the setup */
    size_t room;
    nr_fuzz_bytes donor;
    uint64_t seed;
    uint64_t draws;
} edit;

static size_t below(edit *self, size_t limit)
{
    return (size_t)(nr_mix(self->seed, self->draws++) % limit);
}

static size_t smaller(size_t one, size_t other)
{
    return one < other ? one : other;
}

static uint8_t *record_at(const edit *self, size_t index)
{
    return self->input + index * RECORD;
}

static const nr_fuzz_form *form_at(const edit *self, size_t index)
{
    return index == 0 ? self->grammar->setup
                      : nr_fuzz_form_of(self->grammar, record_at(self, index)[0]);
}

static void draw_field(edit *self, const nr_fuzz_field *field, uint8_t *bytes)
{
    const bool is_listed = field->kind == NR_FUZZ_CHOICE || field->kind == NR_FUZZ_NUMBER;
    const bool is_amount = field->kind == NR_FUZZ_SCALE;
    for (size_t i = 0; i < nr_fuzz_field_bytes(field); i++) {
        const bool ordinary = !is_listed && !is_amount && below(self, 2) == 0;
        bytes[i] = (uint8_t)below(self, ordinary ? SMALL_VALUES : UINT8_MAX + 1);
    }
}

/* Where the record keeps a field like that one, or NULL. */
static uint8_t *find_like(const edit *self, size_t index, const nr_fuzz_field *wanted)
{
    uint8_t *bytes = record_at(self, index) + 1;
    for (const nr_fuzz_field *field = form_at(self, index)->fields; field->name; field++) {
        if (field->kind == wanted->kind && field->offset == wanted->offset) {
            return bytes;
        }
        bytes += nr_fuzz_field_bytes(field);
    }
    return NULL;
}

/* Makes room for up to `count` records, anywhere after the setup, and says where and how many. */
static size_t open_gap(edit *self, size_t *count)
{
    const size_t at = 1 + below(self, self->records);
    *count = smaller(*count, self->room - self->records);
    memmove(record_at(self, at + *count), record_at(self, at), (self->records - at) * RECORD);
    self->records += *count;
    return at;
}

/* A new operation tends to work on the same block and page as the one before. */
static void insert(edit *self)
{
    size_t count = 1;
    const size_t at = open_gap(self, &count);
    if (count == 0) {
        return;
    }
    const bool shared = self->grammar->shared && below(self, SHARED_ODDS) == 0;
    const nr_fuzz_forms *table = shared ? self->grammar->shared : self->grammar->own;
    uint8_t *bytes = memset(record_at(self, at), 0, RECORD);
    *bytes++ = (uint8_t)(below(self, table->count) | (shared ? NR_FUZZ_SHARED_CODE : 0));
    for (const nr_fuzz_field *field = form_at(self, at)->fields; field->name; field++) {
        const uint8_t *earlier = field->kind >= NR_FUZZ_BLOCK ? find_like(self, at - 1, field) : 0;
        if (earlier && below(self, 2) == 0) {
            *bytes = *earlier;
        } else {
            draw_field(self, field, bytes);
        }
        bytes += nr_fuzz_field_bytes(field);
    }
}

static void change_field(edit *self)
{
    const size_t at = below(self, self->records);
    if (at == 0 && below(self, SMALL_VALUES) == 0) {
        self->input[0] ^= 1; /* the other part */
    }
    const nr_fuzz_field *fields = form_at(self, at)->fields;
    size_t count = 0;
    while (fields[count].name) {
        count++;
    }
    if (count == 0) {
        return;
    }
    const size_t chosen = below(self, count);
    uint8_t *bytes = record_at(self, at) + 1;
    for (size_t i = 0; i < chosen; i++) {
        bytes += nr_fuzz_field_bytes(&fields[i]);
    }
    const uint8_t *model = find_like(self, below(self, self->records), &fields[chosen]);
    if (model && *model != *bytes && below(self, 2) == 0) {
        *bytes = *model;
    } else {
        draw_field(self, &fields[chosen], bytes);
    }
}

static void remove_run(edit *self)
{
    if (self->records < 2) {
        return;
    }
    const size_t at = 1 + below(self, self->records - 1);
    const size_t count = smaller(1 + below(self, LONGEST_RUN), self->records - at);
    self->records -= count;
    memmove(record_at(self, at), record_at(self, at + count), (self->records - at) * RECORD);
}

/* A short input runs sooner, and the next edit is more likely to meet the operation that matters.
 */
static void cut_short(edit *self)
{
    self->records = 1 + below(self, self->records);
}

static void paste_from(edit *self, const uint8_t *source, size_t records)
{
    if (records < 2) {
        return;
    }
    uint8_t run[LONGEST_RUN * RECORD];
    const size_t from = 1 + below(self, records - 1);
    size_t count = smaller(1 + below(self, LONGEST_RUN), records - from);
    memcpy(run, source + from * RECORD, count * RECORD);
    const size_t at = open_gap(self, &count);
    memcpy(record_at(self, at), run, count * RECORD);
}

static void repeat_run(edit *self)
{
    paste_from(self, self->input, self->records);
}

static void borrow_run(edit *self)
{
    paste_from(self, self->donor.bytes, self->donor.count / RECORD);
}

static void swap(edit *self)
{
    if (self->records < 2) {
        return;
    }
    uint8_t kept[RECORD];
    uint8_t *one = record_at(self, 1 + below(self, self->records - 1));
    uint8_t *other = record_at(self, 1 + below(self, self->records - 1));
    memcpy(kept, one, RECORD);
    memmove(one, other, RECORD);
    memcpy(other, kept, RECORD);
}

size_t nr_fuzz_mutate(const nr_fuzz_grammar *grammar, uint8_t *input, size_t bytes, size_t room,
                      nr_fuzz_bytes donor, uint64_t seed)
{
    static void (*const edits[])(edit *) = {insert,       insert,     insert,     change_field,
                                            change_field, remove_run, repeat_run, swap};
    edit self = {
        .grammar = grammar,
        .input = input,
        .records = nr_fuzz_record_count(grammar, smaller(bytes, room)),
        .room = nr_fuzz_record_count(grammar, room),
        .donor = donor,
        .seed = seed,
    };
    if (self.room == 0) {
        return smaller(bytes, room);
    }
    if (self.records == 0) {
        memset(input, 0, RECORD);
        self.records = 1;
    }
    if (below(&self, CUT_ODDS) == 0) {
        cut_short(&self);
    }
    borrow_run(&self);
    for (size_t left = 1 + below(&self, MOST_STACKED); left > 0; left--) {
        edits[below(&self, NR_FUZZ_COUNT(edits))](&self);
    }
    return nr_fuzz_tidy(grammar, input, self.records * RECORD);
}

size_t nr_fuzz_tidy(const nr_fuzz_grammar *grammar, uint8_t *input, size_t bytes)
{
    const size_t records = nr_fuzz_record_count(grammar, bytes);
    for (size_t i = 1; i < records; i++) {
        input[i * RECORD] = nr_fuzz_lasting_code(grammar, input[i * RECORD]);
    }
    return records > 0 ? records * RECORD : bytes;
}
