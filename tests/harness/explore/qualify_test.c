/* qualify on drivers and parts that are not ours. tests/mutants/drivers.mutants has the defects. */
#include "explore/qualify/qualify.h"

#include "rawnand/table.h"
#include "support/stranger.h"
#include "support/unit.h"

#include <string.h>

static nr_result *qualify(const nr_flash_driver *driver, const nr_part *part,
                          nr_qualify_options options)
{
    const nr_loaded_target target = {.driver = driver};
    nr_profile *profile = NULL;
    REQUIRE(nr_part_profile(part, "datasheet", &profile) == NR_OK);
    options.target = &target;
    options.part = part;
    options.profile = profile;
    options.seed = 1;
    options.jobs = 2;
    nr_result *result = nr_result_new("qualify", "");
    nr_error error;
    CHECK_EQUAL(nr_qualify(&options, result, &error), NR_OK);
    nr_profile_free(profile);
    return result;
}

static const nr_result_check *find(const nr_result *result, const char *id)
{
    const nr_result_data *data = nr_result_view(result);
    for (size_t i = 0; i < data->checks.count; i++) {
        if (strcmp(data->checks.items[i].name, id) == 0) {
            return &data->checks.items[i];
        }
    }
    unit_give_up(id, __FILE__, __LINE__);
}

static void expect_pass(nr_result *result)
{
    const bool passed = nr_result_verdict(result).passed;
    CHECK(passed);
    if (!passed) {
        nr_result_print(result, stdout, NULL);
    }
    nr_result_free(result);
}

static nr_result *qualify_stranger(stranger_habit habit, const char *only)
{
    return qualify(stranger_driver(habit), nr_part_find("MT29F8G08ABABA"),
                   (nr_qualify_options){.only = only});
}

TEST(qualify, a_sound_stranger_passes_and_skips_what_it_lacks)
{
    nr_result *result = qualify_stranger(STRANGER_PLAIN, NULL);
    CHECK_EQUAL(find(result, "ecc.count")->outcome, NR_OUTCOME_PASSED);
    CHECK_EQUAL(find(result, "copy.corrects")->outcome, NR_OUTCOME_SKIPPED);
    CHECK_EQUAL(find(result, "run.failure")->outcome, NR_OUTCOME_SKIPPED);
    expect_pass(result);
}

TEST(qualify, an_unknowable_layout_skips_only_the_counts)
{
    nr_result *result = qualify_stranger(STRANGER_CHANGES_KEY, NULL);
    CHECK_EQUAL(find(result, "ecc.count")->outcome, NR_OUTCOME_SKIPPED);
    CHECK_EQUAL(find(result, "ecc.corrected")->outcome, NR_OUTCOME_PASSED);
    CHECK_EQUAL(find(result, "ecc.refresh")->outcome, NR_OUTCOME_PASSED);
    expect_pass(result);
}

TEST(qualify, a_strangers_defects_are_found_in_its_own_layout)
{
    nr_result *result = qualify_stranger(STRANGER_SKIPS_LAST_SECTOR, "ecc.uncorrectable");
    CHECK(strstr(find(result, "ecc.uncorrectable")->message, "5 flipped bits in sector 7"));
    nr_result_free(result);
    result = qualify_stranger(STRANGER_WANTS_PURE_ONES, "ecc.erased");
    CHECK(strstr(find(result, "ecc.erased")->message, "flipped in an erased page"));
    nr_result_free(result);
}

TEST(qualify, shards_make_up_the_whole_run)
{
    const nr_part *part = nr_part_find("KFG1G16Q2C");
    nr_result *whole = qualify(NULL, part, (nr_qualify_options){0});
    size_t checks = 0;
    for (uint32_t shard = 1; shard <= 3; shard++) {
        nr_result *piece = qualify(NULL, part, (nr_qualify_options){.shard = {shard, 3}});
        const nr_result_data *data = nr_result_view(piece);
        for (size_t i = 0; i < data->checks.count; i++, checks++) {
            const nr_result_check *same = &nr_result_view(whole)->checks.items[checks];
            CHECK(strcmp(data->checks.items[i].name, same->name) == 0);
            CHECK_EQUAL(data->checks.items[i].outcome, same->outcome);
        }
        nr_result_free(piece);
    }
    CHECK_EQUAL(checks, nr_result_view(whole)->checks.count);
    expect_pass(whole);
}

TEST(qualify, the_samsung_driver_follows_a_relative)
{
    nr_part part = *nr_part_find("K9GBG08U0A");
    nr_raw_table table = *(const nr_raw_table *)part.table;
    part.table = &table;
    table.id.bytes[1] = 0xD5;
    table.times.t_bers.max = NR_MS(45);
    part.info.blocks = part.ratings.blocks = 600;
    part.info.min_valid_blocks = part.ratings.min_valid_blocks = 580;
    part.info.page_bytes = 4096;
    part.info.spare_bytes = 218;
    part.ratings.ecc_bits = 12;
    part.ratings.data_bits = 512 * 8;
    part.ratings.codeword_bits = 539 * 8;
    part.marks.width = part.mark_span = 2;
    part.marks.places[0] = (nr_mark_place){0, 4101};
    part.marks.places[1] = (nr_mark_place){127, 4096};
    part.marks.places[2] = (nr_mark_place){1, 1023};
    part.marks.place_count = 3;
    expect_pass(qualify(NULL, &part, (nr_qualify_options){0}));
}

TEST(qualify, the_onfi_driver_follows_a_relative)
{
    nr_part part = *nr_part_find("MT29F8G08ABABA");
    nr_raw_table table = *(const nr_raw_table *)part.table;
    uint8_t parameters[256];
    memcpy(parameters, table.parameter_page, sizeof parameters);
    part.table = &table;
    table.parameter_page = parameters;
    part.info.page_bytes = 2048;
    parameters[81] = 0x08;
    part.info.spare_bytes = parameters[84] = 128;
    part.info.pages_per_block = parameters[92] = 64;
    part.info.blocks = part.ratings.blocks = 1024;
    parameters[97] = 0x04;
    part.info.min_valid_blocks = part.ratings.min_valid_blocks = 1004;
    part.info.planes = 1;
    parameters[6] = 0x10;
    table.row_cycles = 2;
    parameters[101] = 0x22;
    part.ratings.ecc_bits = 8;
    part.parameters.copies = 8;
    part.marks.places[0].byte = 2048;
    expect_pass(qualify(NULL, &part, (nr_qualify_options){0}));
}
