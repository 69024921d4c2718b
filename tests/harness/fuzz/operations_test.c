/* The encoding of inputs, and the mutator. */
#include "fuzz/mutator.h"
#include "fuzz/session.h"
#include "support/unit.h"

#include <string.h>

enum {
    RECORD = NR_FUZZ_RECORD_BYTES,
    ROOM = 12 * RECORD,
    GUARD = 0xEE
};

static void check_form(const nr_fuzz_form *form)
{
    size_t bytes = 1;
    for (const nr_fuzz_field *field = form->fields; field->name; field++) {
        bytes += nr_fuzz_field_bytes(field);
        for (const nr_fuzz_field *earlier = form->fields; earlier < field; earlier++) {
            CHECK(earlier->offset != field->offset);
        }
    }
    CHECK(bytes <= RECORD);
}

TEST(fuzz_operations, every_form_fits_its_record)
{
    const nr_fuzz_target *target = NULL;
    for (size_t i = 0; (target = nr_fuzz_target_at(i)); i++) {
        for (unsigned code = 0; target->grammar && code <= UINT8_MAX; code++) {
            const nr_fuzz_form *form = nr_fuzz_form_of(target->grammar, code);
            CHECK(form ==
                  nr_fuzz_form_of(target->grammar, nr_fuzz_lasting_code(target->grammar, code)));
            check_form(form);
            check_form(target->grammar->setup);
        }
    }
}

static void check_words(const char *name, const uint8_t *record, const char *wanted)
{
    const nr_fuzz_target *target = nr_fuzz_target_find(name);
    uint8_t input[2 * RECORD] = {0};
    memcpy(input + RECORD, record, RECORD);
    const nr_fuzz_op op = nr_fuzz_op_at(target->grammar, nr_part_find(target->parts[0]), input, 1);
    nr_text words = {0};
    nr_fuzz_describe(&op, &words);
    REQUIRE(words.length == strlen(wanted));
    CHECK_BYTES(words.bytes, wanted, words.length);
    nr_text_free(&words);
}

TEST(fuzz_operations, saved_inputs_keep_their_meaning)
{
    check_words("bus-spinand", (const uint8_t[]){2, 7, 7, 9, 6, 0xA5, 12, 2},
                "program: block 2047, page 63, column 4096, length 4096, fill A5h, "
                "manner no last wait, with 32h");
    check_words("bus-onenand", (const uint8_t[]){14, 0x21, 0xF2, 0xC0, 0x41, 0, 0, 0},
                "write any word: address F221h, value 41C0h");
    check_words("bus-mlc", (const uint8_t[]){0x8A, 1, 2, 0, 0, 0, 0, 0},
                "arm a failure: block 1, of stuck busy");
    check_words("store-onfi", (const uint8_t[]){7, 1, 10, 0, 0, 0, 0, 0},
                "arm a cut in the next step: writes to let pass 1, twentieths 10");
}

TEST(fuzz_operations, the_mutator_keeps_records_whole_and_reaches_every_form)
{
    const nr_fuzz_grammar *grammar = nr_fuzz_target_find("bus-onfi")->grammar;
    uint8_t input[ROOM + RECORD];
    uint8_t donor[ROOM];
    bool seen[UINT8_MAX + 1] = {false};
    uint64_t random = 1;
    size_t bytes = 3;
    memset(input, GUARD, sizeof input);
    for (uint64_t seed = 0; seed < 3000; seed++) {
        const size_t donor_bytes = seed % 100 == 99 ? unit_random(&random) % ROOM : 0;
        unit_random_bytes(&random, donor, donor_bytes);
        bytes = nr_fuzz_mutate(grammar, input, bytes, ROOM + 1, (nr_fuzz_bytes){donor, donor_bytes},
                               seed);
        REQUIRE(bytes >= RECORD && bytes <= ROOM && bytes % RECORD == 0 && input[ROOM] == GUARD);
        for (size_t at = RECORD; at < bytes; at += RECORD) {
            seen[input[at]] = true;
        }
    }
    for (unsigned code = 0; code <= UINT8_MAX; code++) {
        CHECK_EQUAL(seen[code], nr_fuzz_lasting_code(grammar, code) == code);
    }
}
