/* Images, on every part. */
#include "image_rig.h"
#include "support/chips.h"
#include "support/unit.h"

#include <stdio.h>
#include <string.h>

static nr_text stirred_image(const nr_part *part, uint64_t steps)
{
    nr_chip *chip = open_chip(part, "harsh", 3);
    for (uint64_t i = 0; i < steps; i++) {
        stir(chip, 7000 + i);
    }
    const nr_text image = image_of(chip, NULL);
    nr_chip_close(chip);
    return image;
}

static void check_refused(const nr_text *image, size_t length, nr_status status, const char *cause)
{
    nr_chip *chip = NULL;
    nr_image_reason reason;
    CHECK_EQUAL(nr_image_load_bytes(image->bytes, length, &chip, &reason), status);
    CHECK(chip == NULL);
    if (strstr(reason.text, cause) == NULL) {
        unit_give_up(reason.text, __FILE__, __LINE__);
    }
}

TEST(image, a_run_goes_on_as_if_never_stopped)
{
    const nr_part *part;
    FOR_EACH_PART (part) {
        nr_chip *steady = open_chip(part, "harsh", 5);
        nr_chip *resumed = open_chip(part, "harsh", 5);
        for (uint64_t i = 0; i < 120; i++) {
            nr_text image = image_of(resumed, NULL);
            nr_chip_close(resumed);
            resumed = chip_of(&image);
            nr_text_free(&image);
            REQUIRE(stir(resumed, i) == stir(steady, i));
        }
        nr_text expected = image_of(steady, NULL);
        nr_text actual = image_of(resumed, NULL);
        REQUIRE(actual.length == expected.length);
        CHECK_BYTES(actual.bytes, expected.bytes, expected.length);
        nr_text_free(&expected);
        nr_text_free(&actual);
        nr_chip_close(steady);
        nr_chip_close(resumed);
    }
}

TEST(image, grows_by_little_more_than_what_is_programmed)
{
    const nr_part *part;
    FOR_EACH_PART (part) {
        const nr_part_info *info = nr_part_describe(part);
        nr_chip *chip = open_chip(part, "ideal", 1);
        nr_flash *flash = open_flash(chip);
        nr_text empty = image_of(chip, NULL);
        for (uint32_t page = 0; page < 32; page++) {
            REQUIRE(program_tagged(flash, 9, page, page) == NR_OK);
        }
        nr_text used = image_of(chip, NULL);
        CHECK(empty.length < 300000);
        CHECK(used.length - empty.length < 1.1 * 34 * (info->page_bytes + info->spare_bytes));
        nr_text_free(&empty);
        nr_text_free(&used);
        nr_flash_close(flash);
        nr_chip_close(chip);
    }
}

TEST(image, refuses_truncation_and_damage_anywhere)
{
    nr_text image = stirred_image(nr_part_at(0), 12);
    const size_t stride = image.length / 60;
    for (size_t at = 1; at < image.length;
         at += at < 40 || at + stride > image.length ? 3 : stride) {
        if (at + stride > image.length && at + 30 < image.length) {
            continue;
        }
        check_refused(&image, at, NR_ERR_CORRUPT, "truncated");
        image.bytes[at] ^= 0x10;
        check_refused(&image, image.length, NR_ERR_CORRUPT, "image");
        image.bytes[at] ^= 0x10;
    }
    check_refused(&image, 0, NR_ERR_CORRUPT, "empty");
    check_refused(&image, image.length - 12, NR_ERR_CORRUPT, "truncated");
    check_refused(&image, image.length + 1, NR_ERR_CORRUPT, "the file goes on");
    nr_text_free(&image);
}

TEST(image, refuses_a_missing_section)
{
    nr_text image = stirred_image(nr_part_at(0), 12);
    char *first = image.bytes + find_section(&image, "BLCK");
    memmove(first, image.bytes + find_section(&image, "DONE"), 12);
    check_refused(&image, (size_t)(first - image.bytes) + 12, NR_ERR_CORRUPT, "checksum");
    nr_text_free(&image);
}

static void check_forged(const char *section, size_t offset, uint8_t value, nr_status status,
                         const char *cause)
{
    nr_text image = stirred_image(nr_part_at(0), 0);
    image.bytes[(section != NULL ? find_section(&image, section) : 0) + offset] = (char)value;
    reseal(&image);
    check_refused(&image, image.length, status, cause);
    nr_text_free(&image);
}

TEST(image, says_when_a_newer_release_is_needed)
{
    check_forged(NULL, 8, 2, NR_ERR_UNSUPPORTED, "version 2");
    check_forged("PART", 9, 'Q', NR_ERR_UNSUPPORTED, "the part 'Q");
    check_forged("BLCK", 10, 99, NR_ERR_UNSUPPORTED, "a field (99");
}

TEST(image, refuses_an_oversized_section_before_reading_it)
{
    check_forged("PROF", 7, 0x7F, NR_ERR_CORRUPT, "past the limit");
}

static const nr_part *define(void *context, const nr_part_definition *definition)
{
    (void)context;
    const bool is_ours = definition->count == 2 && memcmp(definition->bytes, "{}", 2) == 0;
    return is_ours ? nr_part_at(0) : NULL;
}

static size_t read_stream(void *stream, void *bytes, size_t count)
{
    return fread(bytes, 1, count, stream);
}

TEST(image, carries_the_definition_of_a_part)
{
    nr_chip *chip = open_chip(nr_part_at(0), "ideal", 1);
    nr_text image = image_of(chip, &(nr_part_definition){"{}", 2});
    nr_chip_close(chip);
    check_refused(&image, image.length, NR_ERR_UNSUPPORTED, "a part of its own");

    FILE *stream = fmemopen(image.bytes, image.length, "rb");
    nr_image_reason reason;
    CHECK_EQUAL(nr_image_load(&(nr_image_source){read_stream, define, stream}, &chip, &reason),
                NR_OK);
    fclose(stream);
    nr_chip_close(chip);
    nr_text_free(&image);
}

/* The sanitizers judge this one. Most bytes are page data, so it aims at the starts of sections. */
TEST(image, a_forgery_is_refused_or_harmless)
{
    static const char *const sections[] = {"PROF", "CORE", "MODL", "MODL", "BLCK", "PAGE"};
    uint64_t random = 1;
    size_t refused = 0;
    size_t opened = 0;
    const nr_part *part;
    FOR_EACH_PART (part) {
        nr_text sound = stirred_image(part, 25);
        for (size_t round = 0; round < 60; round++) {
            nr_text image = {0};
            nr_text_add_bytes(&image, sound.bytes, sound.length);
            const size_t at = find_section(&image, sections[round % 6]) + 8;
            image.bytes[at + unit_random(&random) % 70] = (char)unit_random(&random);
            reseal(&image);
            nr_chip *chip = NULL;
            nr_image_reason reason;
            refused += nr_image_load_bytes(image.bytes, image.length, &chip, &reason) != NR_OK;
            opened += chip != NULL;
            for (size_t i = 0; i < 4 && chip != NULL; i++) {
                stir(chip, unit_random(&random));
            }
            nr_chip_close(chip);
            nr_text_free(&image);
        }
        nr_text_free(&sound);
    }
    CHECK(refused > 0 && opened > 0);
}
