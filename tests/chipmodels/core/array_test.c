/* The array as storage: programs, erases, clones, and faults placed on request. */
#include "array_rig.h"
#include "core/array/pool.h"
#include "support/allocator.h"

#include <math.h>
#include <string.h>

TEST(array, ideal_cells_hold_their_data_whatever_the_stress)
{
    for (rig_family family = 0; family < RIG_FAMILIES; family++) {
        rig bench = rig_open(family, "ideal", 1);
        const uint32_t block = bench.layout.blocks - 1;
        CHECK_EQUAL(rig_read(&bench, block, 0, rig_filled(0xFF)).total, 0);
        CHECK_EQUAL(nr_array_wear(bench.array, block, 4000000000U), NR_OK);
        rig_fill(&bench, block, 8);
        CHECK_EQUAL(nr_array_age(bench.array, 1e6, 125), NR_OK);
        CHECK_EQUAL(nr_array_reads(bench.array, block, 1000000000000), NR_OK);
        for (uint32_t page = 0; page < 8; page++) {
            CHECK_EQUAL(rig_check(&bench, block, page).total, 0);
        }
        nr_fate fate;
        CHECK_EQUAL(nr_array_erase_fate(bench.array, block, &fate, &bench.fired), NR_OK);
        CHECK_EQUAL(fate, NR_FATE_PASSES);
        rig_erase(&bench, block, 1);
        CHECK_EQUAL(rig_read(&bench, block, 0, rig_filled(0xFF)).total, 0);
        CHECK_BYTES(&bench.fired, &(nr_fault_tally){0}, sizeof bench.fired);
        rig_close(&bench);
    }
}

TEST(array, any_number_of_programs_only_clears_cells)
{
    rig bench = rig_open(RIG_ONFI, "ideal", 1);
    uint8_t expected[RIG_MAX_BYTES];
    memset(expected, 0xFF, sizeof expected);
    for (uint32_t i = 0; i < 30; i++) {
        uint8_t data[RIG_MAX_BYTES];
        memset(data, 0xFF, sizeof data);
        memcpy(data + i * 130, rig_data(0, i), 300);
        const nr_array_effect effect = {.progress = 1, .abusive = true, .regions = 1U << i};
        CHECK_EQUAL(nr_array_program(bench.array, 3, 5, data, &effect, &bench.fired), NR_OK);
        for (size_t byte = 0; byte < sizeof data; byte++) {
            expected[byte] &= data[byte];
        }
        CHECK_EQUAL(rig_read(&bench, 3, 5, expected).total, 0);
    }
    CHECK_EQUAL(nr_array_page_state(bench.array, 3, 5).programs, 30);
    CHECK_EQUAL(nr_array_page_state(bench.array, 3, 5).regions, 0x3FFFFFFF);
    CHECK_EQUAL(nr_array_block_state(bench.array, 3).next_page, 6);
    CHECK_EQUAL(nr_array_block_state(bench.array, 3).reads, 30);
    rig_erase(&bench, 3, 1);
    CHECK_EQUAL(nr_array_page_state(bench.array, 3, 5).programs, 0);
    CHECK_EQUAL(nr_array_block_state(bench.array, 3).next_page, 0);
    CHECK_EQUAL(nr_array_block_state(bench.array, 3).reads, 0);
    CHECK_EQUAL(nr_array_block_state(bench.array, 3).cycles, 1);
    rig_close(&bench);
}

TEST(array, clones_change_independently)
{
    rig first = rig_open(RIG_SPI, "ideal", 1);
    rig_fill(&first, 7, 2);
    rig_fill(&first, 900, 2);
    rig second = first;
    REQUIRE(nr_array_clone(first.array, &second.array) == NR_OK);
    rig_erase(&first, 7, 1);
    rig_program(&second, 900, 2, rig_data(900, 2), 1);
    CHECK_EQUAL(nr_array_flip(second.array, 900, 0, 1, 1), NR_OK);
    CHECK_EQUAL(rig_read(&first, 7, 1, rig_filled(0xFF)).total, 0);
    CHECK_EQUAL(rig_read(&first, 900, 2, rig_filled(0xFF)).total, 0);
    CHECK_EQUAL(rig_check(&first, 900, 0).total, 0);
    rig_close(&first);
    CHECK_EQUAL(nr_array_block_state(second.array, 900).reads, 0);
    CHECK_EQUAL(rig_check(&second, 7, 1).total, 0);
    CHECK_EQUAL(rig_check(&second, 900, 0).total, 1);
    CHECK_EQUAL(rig_check(&second, 900, 2).total, 0);
    rig_close(&second);
}

static void note_error(void *context, uint32_t byte, uint32_t bit, nr_fault cause)
{
    uint32_t *found = context;
    CHECK_EQUAL(cause, NR_FAULT_PLACED_FLIP);
    REQUIRE(found[0] < 2);
    found[++found[0]] = byte * 10 + bit;
}

TEST(array, a_placed_flip_lasts_until_the_erase_and_fires_when_read)
{
    rig bench = rig_open(RIG_ONFI, "ideal", 1);
    CHECK_EQUAL(nr_array_flip(bench.array, 2, 0, 4322, 7), NR_OK);
    rig_program(&bench, 2, 0, rig_filled(0x0F), 1);
    CHECK_EQUAL(nr_array_flip(bench.array, 2, 0, 9, 0), NR_OK);
    uint32_t found[3] = {0};
    CHECK_EQUAL(nr_array_errors(bench.array, 2, 0, note_error, found), NR_OK);
    CHECK_EQUAL(found[1], 90);
    CHECK_EQUAL(found[2], 43227);
    CHECK_EQUAL(bench.fired.count[NR_FAULT_PLACED_FLIP], 0);
    CHECK_EQUAL(rig_read(&bench, 2, 0, rig_filled(0x0F)).total, 2);
    CHECK_EQUAL(bench.cells[9], 0x0E);
    CHECK_EQUAL(bench.cells[4322], 0x8F);
    CHECK_EQUAL(bench.fired.count[NR_FAULT_PLACED_FLIP], 2);
    CHECK_EQUAL(nr_array_flip(bench.array, 2, 0, 9, 0), NR_OK);
    CHECK_EQUAL(rig_read(&bench, 2, 0, rig_filled(0x0F)).total, 1);
    rig_erase(&bench, 2, 1);
    CHECK_EQUAL(rig_read(&bench, 2, 0, rig_filled(0xFF)).total, 0);
    rig_close(&bench);
}

static nr_fate fate_of(rig *bench, bool erase, uint32_t block)
{
    nr_fate fate;
    const nr_status status =
        erase ? nr_array_erase_fate(bench->array, block, &fate, &bench->fired)
              : nr_array_program_fate(bench->array, block, 0, &fate, &bench->fired);
    REQUIRE(status == NR_OK);
    return fate;
}

TEST(array, an_injected_failure_strikes_its_block_and_operation_once)
{
    rig bench = rig_open(RIG_SPI, "ideal", 1);
    CHECK_EQUAL(nr_array_failure(bench.array, NR_FAULT_PROGRAM_FAIL, 4), NR_OK);
    CHECK_EQUAL(fate_of(&bench, false, 5), NR_FATE_PASSES);
    CHECK_EQUAL(fate_of(&bench, true, 4), NR_FATE_PASSES);
    rig_erase(&bench, 4, 1);
    CHECK_EQUAL(fate_of(&bench, false, 4), NR_FATE_FAILS);
    CHECK_EQUAL(fate_of(&bench, false, 4), NR_FATE_PASSES);
    CHECK_EQUAL(nr_array_failure(bench.array, NR_FAULT_ERASE_FAIL, 4), NR_OK);
    CHECK_EQUAL(nr_array_failure(bench.array, NR_FAULT_STUCK_BUSY, 4), NR_OK);
    CHECK_EQUAL(fate_of(&bench, true, 4), NR_FATE_HANGS);
    CHECK_EQUAL(fate_of(&bench, true, 4), NR_FATE_FAILS);
    CHECK_EQUAL(fate_of(&bench, true, 4), NR_FATE_PASSES);
    CHECK_EQUAL(bench.fired.count[NR_FAULT_PROGRAM_FAIL], 1);
    CHECK_EQUAL(bench.fired.count[NR_FAULT_ERASE_FAIL], 1);
    CHECK_EQUAL(bench.fired.count[NR_FAULT_STUCK_BUSY], 1);
    rig_close(&bench);
}

TEST(array, failures_ruin_their_own_data_and_a_mark_still_takes)
{
    for (rig_family family = 0; family < RIG_FAMILIES; family++) {
        rig bench = rig_open(family, "ideal", 1);
        const nr_array_effect failure = {.progress = 1, .fails = true};
        const nr_array_effect mark = {.progress = 1, .fails = true, .is_mark = true};
        uint8_t marked[RIG_MAX_BYTES];
        memset(marked, 0xFF, sizeof marked);
        marked[2048] = 0;
        rig_fill(&bench, 1, 2);
        CHECK_EQUAL(nr_array_program(bench.array, 1, 2, rig_data(1, 2), &failure, NULL), NR_OK);
        CHECK_EQUAL(nr_array_program(bench.array, 1, 2, marked, &mark, NULL), NR_OK);
        CHECK(rig_check(&bench, 1, 2).ruined);
        CHECK_EQUAL(bench.cells[2048], 0);
        CHECK_EQUAL(nr_array_page_state(bench.array, 1, 2).programs, 1);
        CHECK_EQUAL(rig_check(&bench, 1, 0).total + rig_check(&bench, 1, 1).total, 0);
        CHECK_EQUAL(nr_array_erase(bench.array, 1, &failure, NULL), NR_OK);
        CHECK_EQUAL(nr_array_program(bench.array, 1, 0, marked, &mark, NULL), NR_OK);
        CHECK(rig_check(&bench, 1, 0).ruined);
        CHECK(rig_read(&bench, 1, 0, rig_filled(0xFF)).ruined);
        CHECK_EQUAL(bench.cells[2048], 0);
        rig_erase(&bench, 1, 1);
        CHECK(nr_array_block_state(bench.array, 1).has_failed);
        rig_close(&bench);
    }
}

TEST(array, impossible_requests_change_nothing)
{
    rig bench = rig_open(RIG_ONENAND, "ideal", 1);
    CHECK_EQUAL(nr_array_wear(bench.array, 1, 10), NR_OK);
    CHECK_EQUAL(nr_array_reads(bench.array, 1, 5), NR_OK);
    CHECK_EQUAL(nr_array_wear(bench.array, 1, UINT32_MAX - 9), NR_ERR_RANGE);
    CHECK_EQUAL(nr_array_reads(bench.array, 1, UINT64_MAX - 4), NR_ERR_RANGE);
    CHECK_EQUAL(nr_array_block_state(bench.array, 1).cycles, 10);
    CHECK_EQUAL(nr_array_block_state(bench.array, 1).reads, 5);
    CHECK_EQUAL(nr_array_age(bench.array, -1, 25), NR_ERR_RANGE);
    CHECK_EQUAL(nr_array_age(bench.array, NAN, 25), NR_ERR_RANGE);
    CHECK_EQUAL(nr_array_age(bench.array, INFINITY, 25), NR_ERR_RANGE);
    CHECK_EQUAL(nr_array_age(bench.array, 1, -273.15), NR_ERR_RANGE);
    CHECK_EQUAL(nr_array_age(bench.array, 1, NAN), NR_ERR_RANGE);
    CHECK_EQUAL(nr_array_flip(bench.array, 1, 0, 2112, 0), NR_ERR_RANGE);
    CHECK_EQUAL(nr_array_flip(bench.array, 1, 0, 0, 8), NR_ERR_RANGE);
    CHECK_EQUAL(nr_array_failure(bench.array, NR_FAULT_WEAR, 1), NR_ERR_ARGUMENT);
    CHECK_EQUAL(nr_array_damage_copies(bench.array, 0, 256, 9), NR_ERR_RANGE);
    rig_close(&bench);

    const nr_profile profile = rig_profile(RIG_ONENAND, "ideal");
    bench.layout.marks.places[1].byte = 2111;
    CHECK_EQUAL(nr_array_create(&bench.layout, &profile, 1, &bench.array), NR_ERR_RANGE);
}

TEST(array, every_place_for_a_mark_must_lie_in_the_block)
{
    const nr_profile profile = rig_profile(RIG_MLC, "ideal");
    for (uint32_t i = 0; i < 4; i++) {
        nr_array *array = NULL;
        nr_array_layout layout = rig_layout(RIG_MLC);
        layout.marks.places[i] = (nr_mark_place){128, 0};
        CHECK_EQUAL(nr_array_create(&layout, &profile, 1, &array), NR_ERR_RANGE);
        layout.marks.places[i] = (nr_mark_place){0, 8832};
        CHECK_EQUAL(nr_array_create(&layout, &profile, 1, &array), NR_ERR_RANGE);
        layout.marks.places[i] = (nr_mark_place){127, 8831};
        CHECK_EQUAL(nr_array_create(&layout, &profile, 1, &array), NR_OK);
        nr_array_destroy(array);
    }
}

TEST(array, any_time_beyond_the_profile_s_temperatures_is_extrapolation)
{
    rig bench = rig_open(RIG_SPI, "datasheet", 1);
    rig_fill(&bench, 1, 1);
    CHECK_EQUAL(nr_array_age(bench.array, 1, 85), NR_OK);
    CHECK_EQUAL(nr_array_age(bench.array, 0, 86), NR_OK);
    rig_check(&bench, 1, 0);
    CHECK_EQUAL(bench.fired.extrapolated_reads, 0);
    CHECK_EQUAL(nr_array_age(bench.array, 0.01, 86), NR_OK);
    rig_fill(&bench, 2, 1);
    rig_check(&bench, 2, 0);
    CHECK_EQUAL(bench.fired.extrapolated_reads, 0);
    rig_check(&bench, 1, 0);
    CHECK_EQUAL(bench.fired.extrapolated_reads, 1);
    rig_close(&bench);
}

TEST(array, an_erase_cut_late_destroys_a_factory_mark)
{
    rig bench = rig_open(RIG_SPI, "ideal", 1);
    CHECK_EQUAL(nr_array_factory_bad(bench.array, 9, (nr_mark_place){0, 4096}), NR_OK);
    CHECK_EQUAL(rig_read(&bench, 9, 0, rig_filled(0xFF)).total, 8);
    rig_erase(&bench, 9, 0.99);
    rig_read(&bench, 9, 0, rig_filled(0xFF));
    CHECK_EQUAL(bench.cells[4096], 0xFF);
    rig_close(&bench);
}

/* A page keeps eight programs apart. The ninth folds two good ones together, across the mark. */
TEST(array, folding_programs_together_does_not_mend_a_failed_one)
{
    rig bench = rig_open(RIG_SPI, "ideal", 1);
    for (uint32_t i = 0; i < 9; i++) {
        const nr_array_effect effect = {.progress = 1, .is_mark = i == 5, .fails = i == 7};
        const uint8_t *data = rig_filled(effect.fails ? 0x00 : 0xFF);
        CHECK_EQUAL(nr_array_program(bench.array, 3, 0, data, &effect, NULL), NR_OK);
    }
    CHECK(rig_read(&bench, 3, 0, rig_filled(0x00)).ruined);
    CHECK(bench.cells[0] != 0x00 && bench.cells[4351] != 0x00);
    rig_close(&bench);
}

/* Zeros that are written a year after the first program, with six marks between. */
static uint32_t errors_of_late_zeros(uint32_t programs)
{
    const nr_profile profile = rig_law_of(NR_FAULT_RETENTION, 100);
    rig bench = rig_open_with(RIG_SPI, &profile, 1);
    for (uint32_t i = 0; i < programs; i++) {
        const nr_array_effect effect = {.progress = 1, .is_mark = i > 0 && i < 7};
        const uint8_t *data = rig_filled(i == 7 ? 0x00 : 0xFF);
        CHECK_EQUAL(nr_array_program(bench.array, 3, 0, data, &effect, NULL), NR_OK);
        rig_stress(&bench, 3, i == 0 ? RIG_YEAR_HOURS : 0, 0);
    }
    const uint32_t errors = rig_read(&bench, 3, 0, rig_filled(0x00)).total;
    rig_close(&bench);
    return errors;
}

TEST(array, the_ninth_program_gives_the_eighth_the_age_of_an_older_one)
{
    CHECK_EQUAL(errors_of_late_zeros(8), 0);
    CHECK(errors_of_late_zeros(9) > 0);
}

TEST(array, folding_programs_together_keeps_the_zeros_of_each)
{
    rig bench = rig_open(RIG_SPI, "ideal", 1);
    uint8_t expected[RIG_MAX_BYTES];
    memset(expected, 0xFF, sizeof expected);
    uint64_t seed = 1;
    for (uint32_t i = 0; i < 40; i++) {
        uint8_t data[RIG_MAX_BYTES];
        memset(data, 0xFF, sizeof data);
        for (uint32_t at = i; at < sizeof data; at += 40) {
            data[at] = expected[at] = (uint8_t)i;
        }
        const nr_array_effect effect = {.progress = 1, .is_mark = unit_random(&seed) % 3 == 0};
        CHECK_EQUAL(nr_array_program(bench.array, 3, 0, data, &effect, NULL), NR_OK);
        CHECK_EQUAL(rig_read(&bench, 3, 0, expected).total, 0);
    }
    rig_close(&bench);
}

/* Two flips in the first 512 bytes, one in the next, and three in the 256 that end the page. */
TEST(array, a_pages_damage_is_counted_in_all_and_by_sector)
{
    static const uint32_t bytes[] = {0, 511, 512, 4096, 4200, 4351};
    const nr_profile profile = rig_law_of(NR_FAULT_RETENTION, 100);
    rig bench = rig_open_with(RIG_SPI, &profile, 1);
    rig_fill(&bench, 3, 2);
    for (size_t i = 0; i < sizeof bytes / sizeof bytes[0]; i++) {
        CHECK_EQUAL(nr_array_flip(bench.array, 3, 0, bytes[i], 1), NR_OK);
    }
    nr_cell_damage damage;
    CHECK_EQUAL(nr_array_damage(bench.array, 3, 0, 512, &damage), NR_OK);
    CHECK(damage.cells == 6 && damage.worst_sector == 3 && damage.stressed == 0);
    rig_stress(&bench, 3, 10 * RIG_YEAR_HOURS, 0);
    CHECK_EQUAL(nr_array_damage(bench.array, 3, 1, 4352, &damage), NR_OK);
    const uint32_t errors = rig_check(&bench, 3, 1).total;
    CHECK(errors > 0);
    CHECK(damage.cells == errors && damage.worst_sector == errors && damage.stressed == errors);
    rig_close(&bench);
}

TEST(array, pages_that_were_programmed_once_come_from_the_pool)
{
    allocator_fail_at(0);
    rig bench = rig_open(RIG_ONENAND, "ideal", 1);
    for (uint32_t block = 0; block < 10; block++) {
        rig_fill(&bench, block, 64);
    }
    CHECK_EQUAL(allocator_live_blocks() > 640, NR_UNDER_ASAN);
    rig_close(&bench);
}

TEST(array, each_mechanism_can_spoil_any_one_cell_of_a_word)
{
    for (unsigned mechanism = 0; mechanism < NR_BIT_MECHANISMS; mechanism++) {
        const nr_profile profile = rig_law_of(mechanism, 100);
        rig bench = rig_open_with(RIG_SPI, &profile, 1);
        rig_wear(&bench, 3, (uint32_t)profile.value[NR_P_REFERENCE_CYCLES]);
        rig_fill(&bench, 3, 64);
        rig_stress(&bench, 3, 24 * profile.value[NR_P_REFERENCE_DAYS],
                   (uint64_t)profile.value[NR_P_REFERENCE_READS]);
        uint64_t lone = 0;
        for (uint32_t page = 0; page < 64; page++) {
            rig_check(&bench, 3, page);
            const uint8_t *written = rig_data(3, page);
            for (uint32_t at = 0; at < bench.layout.page_bytes; at += sizeof lone) {
                uint64_t words[2];
                memcpy(&words[0], bench.cells + at, sizeof lone);
                memcpy(&words[1], written + at, sizeof lone);
                lone |= __builtin_popcountll(words[0] ^ words[1]) == 1 ? words[0] ^ words[1] : 0;
            }
        }
        CHECK(lone == UINT64_MAX);
        rig_close(&bench);
    }
}
