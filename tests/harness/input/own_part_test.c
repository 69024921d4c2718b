/* Derived parts: the file that gives a built-in part back, and files of random overrides. */
#include "../../chipmodels/core/image_rig.h"
#include "input/part_file.h"
#include "support/allocator.h"
#include "support/chips.h"
#include "support/unit.h"

#include <math.h>
#include <nandrig/internal/crc.h>
#include <nandrig/internal/datasheet.h>
#include <nandrig/internal/part_ratings.h>
#include <string.h>

enum {
    LARGEST_PAGE = 16384 + 4096,
    RANDOM_PARTS = 150
};

#define PICK(random, list) (list)[unit_random(random) % (sizeof(list) / sizeof(list)[0])]

static nr_part *parse(const char *name, const nr_text *text)
{
    nr_part *part = NULL;
    nr_error error;
    if (nr_part_file_parse(name, text->bytes, text->length, &part, &error) != NR_OK) {
        unit_give_up(error.message, __FILE__, __LINE__);
    }
    return part;
}

static nr_chip *open_timed(const nr_part *part, const char *profile_name, nr_timing timing)
{
    nr_profile *profile = NULL;
    nr_chip *chip = NULL;
    REQUIRE(nr_part_profile(part, profile_name, &profile) == NR_OK);
    const nr_chip_options options = {sizeof options, 5, profile, timing};
    REQUIRE(nr_chip_open(part, &options, &chip) == NR_OK);
    nr_profile_free(profile);
    return chip;
}

/* The images hold the parameter page, the profile and the clock, besides the cells. */
static void check_alike(const nr_part *one, const nr_part *other, nr_timing timing, uint64_t steps)
{
    nr_chip *chips[] = {open_timed(one, "datasheet", timing),
                        open_timed(other, "datasheet", timing)};
    for (uint64_t step = 0; step < steps; step++) {
        REQUIRE(stir(chips[0], step) == stir(chips[1], step));
    }
    nr_text images[] = {image_of(chips[0], NULL), image_of(chips[1], NULL)};
    REQUIRE(images[0].length == images[1].length);
    CHECK_BYTES(images[0].bytes, images[1].bytes, images[0].length);
    for (size_t i = 0; i < 2; i++) {
        nr_text_free(&images[i]);
        nr_chip_close(chips[i]);
    }
}

static nr_part *shown_and_read(const nr_part *part)
{
    nr_text shown = {0};
    nr_text again = {0};
    nr_part_file_render(&shown, part);
    nr_part *copy = parse(nr_part_describe(part)->name, &shown);
    nr_part_file_render(&again, copy);
    CHECK(strcmp(shown.bytes, again.bytes) == 0);
    nr_text_free(&shown);
    nr_text_free(&again);
    return copy;
}

TEST(own_part, a_shown_part_behaves_as_the_built_in_one)
{
    const nr_part *part = NULL;
    FOR_EACH_PART (part) {
        nr_part *copy = shown_and_read(part);
        check_alike(part, copy, NR_TIMING_TYP, 60);
        check_alike(part, copy, NR_TIMING_MAX, 30);
        for (size_t i = 0; nr_part_clause_at(part, i) != NULL; i++) {
            CHECK(nr_part_clause_at(copy, i) == nr_part_clause_at(part, i));
        }
        nr_part_free(copy);
    }
}

static double random_value(uint64_t *random, const nr_key_member *member)
{
    const double share = (double)(unit_random(random) % 1001) / 1000;
    const double spread = member->least + pow(member->most - member->least + 1, share) - 1;
    const double power = fmax(member->least, exp2(floor(log2(fmax(spread, 1)))));
    const double choices[] = {member->least, member->most, floor(spread), power, power};
    return member->is_real ? fmin(spread, member->most)
                           : fmax(PICK(random, choices), ceil(member->least));
}

typedef struct overrides {
    const nr_part *base;
    size_t count;
    nr_part_setting settings[2 * NR_MOST_PART_SETTINGS];
} overrides;

static void add(overrides *list, const char *key, double value)
{
    list->settings[list->count++] = (nr_part_setting){key, value};
}

/* These keys are only accepted together with another. */
static void add_companion(overrides *list, const nr_part_setting *setting)
{
    const nr_part_key *codes = nr_part_find_key(list->base, "ecc.status.corrected");
    const nr_part_key *pairs = nr_part_find_key(list->base, "pairing");
    for (uint32_t i = 0; i <= setting->value && i <= 1024; i++) {
        if (codes && strcmp(setting->key, "ecc.bits") == 0) {
            add(list, codes->name, i == 0 ? 0 : i < setting->value ? 1 : 3);
        }
        if (pairs && strcmp(setting->key, "geometry.pages_per_block") == 0 && i < setting->value) {
            add(list, pairs->name, (i & ~3U) | (i & 1) << 1 | (i & 2) >> 1);
        }
    }
}

/* Tries random values for keys in turn, and keeps each that is accepted, so that few parts are
 * near their base. A refusal must name a key. */
static nr_part *random_part(uint64_t seed, overrides *list)
{
    static const char *const bases[] = {"F50L4G41XB",     "F50L4G41XB",     "KFG1G16Q2C",
                                        "MT29F8G08ABABA", "MT29F8G08ABCBB", "K9LCG08U1A"};
    uint64_t random = seed;
    list->base = nr_part_find(PICK(&random, bases));
    list->count = 0;
    nr_part *part = NULL;
    const nr_part_key *key = NULL;
    char why[NR_PART_WHY_BYTES];
    for (size_t i = 0; (key = nr_part_key_at(list->base, i)) != NULL; i++) {
        const size_t before = list->count;
        const uint64_t odds = key->form == NR_KEY_TIME ? 8 : 2;
        if (unit_random(&random) % odds != 0) {
            continue;
        }
        const uint64_t rows = key->least_rows + unit_random(&random) % (key->most_rows > 1 ? 2 : 1);
        for (size_t at = 0; at < rows * key->member_count; at++) {
            const bool is_column = strcmp(key->name, "marks.places") == 0 && at % 2 == 1;
            const double start = is_column && part ? nr_part_describe(part)->page_bytes : 0;
            add(list, key->name,
                start + random_value(&random, &key->members[at % key->member_count]));
        }
        add_companion(list, &list->settings[before]);
        nr_part *next = NULL;
        if (nr_part_derive(list->base, "random", list->settings, list->count, &next, why,
                           sizeof why) == NR_OK) {
            nr_part_free(part);
            part = next;
        } else {
            REQUIRE(why[0] == '"');
            list->count = before;
        }
    }
    REQUIRE(part != NULL);
    return part;
}

/* Whether the spare area may lack room for what docs/own-part.md says a raw driver needs. */
static bool is_tight(const nr_part *part)
{
    const nr_datasheet sheet = nr_part_datasheet(part);
    const uint32_t sectors = sheet.info->page_bytes / sheet.sector_bytes;
    const uint32_t share = sheet.info->spare_bytes / sectors;
    const double parity =
        ceil(ceil(log2(8.0 * (sheet.sector_bytes + share) + 1)) * sheet.ecc_bits / 8);
    return sheet.info->bus == NR_BUS_RAW && (share - parity - sheet.mark_count) * sectors < 4;
}

/* In the last blocks and pages, where a wrong address width or plane shows. */
static void check_driver(const nr_part *part, uint64_t seed)
{
    static uint8_t written[LARGEST_PAGE];
    static uint8_t read[LARGEST_PAGE];
    const nr_part_info *info = nr_part_describe(part);
    nr_chip *chip = open_timed(part, "ideal", NR_TIMING_MAX);
    nr_flash *flash = open_flash(chip);
    const uint32_t meta_bytes = nr_flash_describe(flash)->meta_bytes;
    const uint32_t last = info->blocks - 1;
    bool bad = true;
    CHECK_EQUAL(nr_flash_describe(flash)->blocks, info->blocks);
    unit_random_bytes(&seed, written, info->page_bytes + meta_bytes);
    REQUIRE(nr_flash_erase(flash, last) == NR_OK);
    REQUIRE(nr_flash_program(flash, last, 0, written, written + info->page_bytes) == NR_OK);
    for (uint32_t block = last - 2; block < last; block++) {
        REQUIRE(nr_flash_copy(flash, last, 0, block, 0) == NR_OK);
        REQUIRE(nr_flash_read(flash, block, 0, read, read + info->page_bytes, NULL) == NR_OK);
        CHECK_BYTES(read, written, info->page_bytes + meta_bytes);
    }
    REQUIRE(nr_flash_mark_bad(flash, last) == NR_OK);
    nr_flash_close(flash);
    flash = open_flash(chip);
    CHECK(nr_flash_is_bad(flash, last - 1, &bad) == NR_OK && !bad);
    CHECK(nr_flash_is_bad(flash, last, &bad) == NR_OK && bad);
    const nr_violation *violation = nr_chip_next_violation(chip);
    if (violation != NULL) {
        unit_give_up(violation->clause->id, __FILE__, __LINE__);
    }
    nr_flash_close(flash);
    nr_chip_close(chip);
}

static void send_anything(nr_bus *bus, uint64_t *random)
{
    static const uint8_t opcodes[] = {0x02, 0x84, 0x03, 0x13, 0x06, 0x10, 0xD8, 0x30, 0x00,
                                      0x80, 0x85, 0x05, 0x60, 0xEC, 0xED, 0xFF, 0x1F};
    static const uint8_t closers[] = {0x30, 0x10, 0x11, 0x15, 0x31, 0x32, 0xD0, 0xD1, 0xE0};
    static uint8_t data[LARGEST_PAGE + 1];
    uint8_t header[6] = {PICK(random, opcodes)};
    for (size_t i = 1; i < sizeof header; i++) {
        header[i] = (uint8_t)(unit_random(random) >> 56 >> unit_random(random) % 9);
    }
    const size_t count = unit_random(random) % sizeof data;
    const bool loads = header[0] == 0x02 || header[0] == 0x84;
    const size_t header_bytes = header[0] == 0x06 ? 1 : loads || header[0] == 0x1F ? 3 : 4;
    const nr_spi_transfer transfer = {sizeof transfer,
                                      header,
                                      header_bytes,
                                      .out = data,
                                      .out_bytes = loads ? count : 0,
                                      .in = data,
                                      .in_bytes = header[0] == 0x03 ? count : 0};
    nr_bus_spi(bus, &transfer);
    nr_bus_command(bus, header[0]);
    nr_bus_address(bus, header + 1, 1 + unit_random(random) % 5);
    nr_bus_data_in(bus, data, header[0] >= 0x80 ? count : 0);
    nr_bus_command(bus, PICK(random, closers));
    REQUIRE(nr_bus_wait_ready(bus, NR_NO_LIMIT) != NR_ERR_INTERNAL);
    nr_bus_data_out(bus, data, count);
}

static void check_traffic(const nr_part *part, uint64_t seed)
{
    const nr_part_info *info = nr_part_describe(part);
    nr_chip *chip = open_timed(part, seed % 2 ? "harsh" : "datasheet", NR_TIMING_TYP);
    nr_bus_command(nr_chip_bus(chip), 0xFF);
    for (uint64_t step = 0; step < 24; step++) {
        send_anything(nr_chip_bus(chip), &seed);
        if (step % 4 == 0 && info->page_bytes + info->spare_bytes <= PAGE_ROOM) {
            stir(chip, seed);
        }
    }
    nr_text image = image_of(chip, NULL);
    nr_text_free(&image);
    nr_chip_close(chip);
}

TEST(own_part, every_accepted_part_works)
{
    static overrides list;
    for (uint64_t seed = 1; seed <= RANDOM_PARTS; seed++) {
        nr_part *part = random_part(seed, &list);
        nr_part *copy = shown_and_read(part);
        check_alike(part, copy, NR_TIMING_TYP, 0);
        if (!is_tight(part)) {
            check_driver(copy, seed);
        }
        check_traffic(part, seed);
        nr_part_free(part);
        nr_part_free(copy);
    }
}

TEST(own_part, the_c_call_derives_or_names_the_key)
{
    const nr_part *base = nr_part_find("MT29F8G08ABABA");
    const nr_part_setting good[] = {{"geometry.blocks", 1024}, {"id", 0x01}, {"id", 0xF1}};
    nr_part *part = NULL;
    nr_part *other = NULL;
    char why[80];
    REQUIRE(nr_part_derive(base, "mine", good, 3, &part, NULL, 0) == NR_OK);
    CHECK(strcmp(nr_part_describe(part)->name, "mine") == 0);
    CHECK(strcmp(nr_part_describe(part)->base, "MT29F8G08ABABA") == 0);
    CHECK_EQUAL(nr_part_describe(part)->min_valid_blocks, 1004);
    CHECK(nr_part_find_clause(part, "onfi.program.nop") != NULL);
    CHECK_EQUAL(nr_part_derive(part, "again", NULL, 0, &other, NULL, 0), NR_ERR_ARGUMENT);
    nr_part_free(part);

    static const struct {
        nr_part_setting setting;
        nr_status status;
    } refused[] = {
        {{"geometry.block", 1}, NR_ERR_NOT_FOUND},   {{"pairing", 0}, NR_ERR_UNSUPPORTED},
        {{"geometry.blocks", 1023}, NR_ERR_RANGE},   {{"geometry.blocks", NAN}, NR_ERR_RANGE},
        {{"geometry.blocks", 1024.5}, NR_ERR_RANGE}, {{"marks.places", 0}, NR_ERR_RANGE},
    };
    for (size_t i = 0; i < sizeof refused / sizeof refused[0]; i++) {
        CHECK_EQUAL(nr_part_derive(base, "mine", &refused[i].setting, 1, &other, why, sizeof why),
                    refused[i].status);
        CHECK(strstr(why, refused[i].setting.key) == why + 1);
    }
    CHECK(other == NULL);
}

/* The base has marks at columns 8192 and 0 of its first and last page, and one retention corner,
 * at its rated cycles. */
TEST(own_part, marks_and_retention_follow_unless_they_are_given)
{
    static overrides list;
    list.base = nr_part_find("K9GBG08U0A");
    add(&list, "geometry.pages_per_block", 64);
    add_companion(&list, &list.settings[0]);
    add(&list, "geometry.page_bytes", 4096);
    add(&list, "ratings.cycles", 1500);
    nr_part *part = NULL;
    REQUIRE(nr_part_derive(list.base, "mine", list.settings, list.count, &part, NULL, 0) == NR_OK);
    nr_datasheet sheet = nr_part_datasheet(part);
    CHECK(nr_is_mark_cell(&sheet, 63, 4096) && nr_is_mark_cell(&sheet, 63, 0));
    CHECK_EQUAL(nr_part_ratings(part)->corners[0].cycles, 1500);
    nr_part_free(part);

    add(&list, "ratings.retention", 150);
    add(&list, "ratings.retention", 2.5);
    add(&list, "ratings.retention", 85);
    REQUIRE(nr_part_derive(list.base, "mine", list.settings, list.count, &part, NULL, 0) == NR_OK);
    const nr_corner corner = nr_part_ratings(part)->corners[0];
    CHECK(corner.cycles == 150 && corner.years == 2.5 && corner.celsius == 85);
    nr_part_free(part);
}

TEST(own_part, a_failed_allocation_leaks_nothing)
{
    nr_status status = NR_ERR_MEMORY;
    for (uint64_t nth = 1; status == NR_ERR_MEMORY; nth++) {
        nr_part *part = NULL;
        allocator_fail_at(nth);
        status = nr_part_derive(nr_part_at(0), "mine", NULL, 0, &part, NULL, 0);
        nr_part_free(part);
        CHECK_EQUAL(status, allocator_has_failed() ? NR_ERR_MEMORY : NR_OK);
        CHECK_EQUAL(allocator_live_blocks(), 0);
    }
    allocator_fail_at(0);
}

/* A page that passes its CRC can still say anything. */
TEST(own_part, any_parameter_page_gives_a_file_or_a_cause)
{
    uint64_t random = 1;
    size_t accepted = 0;
    for (size_t round = 0; round < 600; round++) {
        uint8_t page[256] = {
            'O',       'N',      'F',       'I',       [64] = 0x2C, [81] = 8, [84] = 64,
            [92] = 64, [97] = 4, [100] = 1, [102] = 1, [105] = 1,   5};
        page[101] = round % 2 ? 0x22 : 0;
        for (size_t i = 0; i < 4; i++) {
            page[4 + unit_random(&random) % 140] = (uint8_t)unit_random(&random);
        }
        page[248] = round % 8 == 0 ? (uint8_t)unit_random(&random) : 0;
        const uint16_t crc = nr_crc16_onfi(page, 254);
        page[254] = (uint8_t)crc;
        page[255] = (uint8_t)(crc >> 8);
        nr_text text = {0};
        nr_text guesses = {0};
        nr_error error;
        if (nr_part_file_from_onfi("dump", page, sizeof page, &text, &guesses, &error) == NR_OK) {
            nr_part_free(parse("made", &text));
            accepted++;
        } else {
            CHECK(strstr(error.message, "dump: this chip cannot be modelled: ") == error.message);
        }
        nr_text_free(&text);
        nr_text_free(&guesses);
    }
    CHECK(accepted > 200 && accepted < 550);
}
