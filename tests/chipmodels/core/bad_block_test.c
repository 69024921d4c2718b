/* Factory-bad and grown-bad blocks, operations that stick, and damaged copies. */
#include "array_rig.h"
#include "support/statistics.h"

static bool is_marked(const rig *bench, uint32_t block, nr_mark_place place)
{
    uint8_t cells[RIG_MAX_BYTES];
    REQUIRE(nr_array_peek(bench->array, block, place.page, cells) == NR_OK);
    return cells[place.byte] != 0xFF;
}

TEST(faults_bad, every_place_is_some_blocks_only_mark_and_no_good_block_has_one)
{
    for (rig_family family = 0; family < RIG_FAMILIES; family++) {
        const rig bench = rig_open(family, "harsh", 1);
        const nr_bad_marks *marks = &bench.layout.marks;
        uint32_t alone = 0;
        for (uint32_t block = 0; block < bench.layout.blocks; block++) {
            uint32_t places = 0;
            for (uint32_t i = 0; i < marks->place_count; i++) {
                places |= (uint32_t)is_marked(&bench, block, marks->places[i]) << i;
            }
            REQUIRE((places != 0) == nr_array_block_state(bench.array, block).factory_bad);
            alone |= __builtin_popcount(places) == 1 ? places : 0;
        }
        CHECK_EQUAL(alone, (1U << marks->place_count) - 1);
        nr_array_destroy(bench.array);
    }
}

TEST(faults_bad, some_marked_pages_are_otherwise_blank_and_some_are_not)
{
    rig bench = rig_open(RIG_SPI, "datasheet", 1);
    uint32_t blank = 0;
    uint32_t filled = 0;
    for (uint32_t block = 0; block < 2048; block++) {
        if (nr_array_block_state(bench.array, block).factory_bad) {
            const uint32_t zeros = rig_read(&bench, block, 0, rig_filled(0xFF)).total;
            blank += zeros == 8;
            filled += zeros > 10000;
        }
    }
    CHECK(blank > 0 && filled > 0);
    CHECK_EQUAL(blank + filled, 20);
    rig_close(&bench);
}

TEST(faults_bad, a_mark_is_not_always_zero_where_the_datasheet_does_not_say_so)
{
    const nr_profile profile = rig_profile(RIG_ONENAND, "datasheet");
    for (int may_vary = 0; may_vary <= 1; may_vary++) {
        rig bench = {.family = RIG_ONENAND, .layout = rig_layout(RIG_ONENAND)};
        bench.layout.marks.may_vary = may_vary;
        REQUIRE(nr_array_create(&bench.layout, &profile, 1, &bench.array) == NR_OK);
        uint32_t zero = 0;
        uint32_t partial = 0;
        for (uint32_t page = 0; page < 2 * 1024; page++) {
            nr_array_peek(bench.array, page / 2, page % 2, bench.cells);
            const int word = bench.cells[2048] | bench.cells[2049] << 8;
            zero += word == 0;
            partial += word == 0x81FF;
        }
        CHECK_EQUAL(partial > 0, may_vary);
        CHECK_EQUAL(zero + partial, 10);
        rig_close(&bench);
    }
}

TEST(faults_bad, an_erase_destroys_the_mark_and_the_block_stays_bad)
{
    for (rig_family family = 0; family < RIG_FAMILIES; family++) {
        rig bench = rig_open(family, "ideal", 1);
        const nr_mark_place place = bench.layout.marks.places[0];
        CHECK_EQUAL(nr_array_factory_bad(bench.array, 9, place), NR_OK);
        CHECK(is_marked(&bench, 9, place));
        rig_erase(&bench, 9, 1);
        CHECK_EQUAL(rig_read(&bench, 9, place.page, rig_filled(0xFF)).total, 0);
        CHECK(nr_array_block_state(bench.array, 9).factory_bad);
        rig_fill(&bench, 9, 1);
        CHECK(rig_check(&bench, 9, 0).ruined);
        rig_close(&bench);
    }
}

TEST(faults_bad, factory_bad_blocks_fall_anywhere_but_in_the_guaranteed_ones)
{
    nr_profile profile = rig_law(0);
    rig_set(&profile, "factory_bad_share", 0.25);
    double in_quarter[4] = {0};
    for (uint64_t seed = 1; seed <= 20; seed++) {
        rig bench = rig_open_with(RIG_ONFI, &profile, seed);
        uint32_t in_die[2] = {0};
        for (uint32_t block = 0; block < 4096; block++) {
            const bool bad = nr_array_block_state(bench.array, block).factory_bad;
            in_die[block / 2048] += bad;
            in_quarter[block % 2048 / 512] += bad;
        }
        CHECK(in_die[0] == 512 && in_die[1] == 512);
        CHECK(rig_good_block(&bench, 0) == 0 && rig_good_block(&bench, 2048) == 2048);
        rig_close(&bench);
    }
    for (int quarter = 0; quarter < 4; quarter++) {
        CHECK_COUNT(in_quarter[quarter], 20 * 256);
    }
}

static nr_profile wearing_out(void)
{
    nr_profile profile = rig_law(0);
    rig_set(&profile, "early_bad_share", 0.25);
    rig_set(&profile, "wearout_cycles", 1000);
    rig_set(&profile, "wearout_scale", 4000);
    rig_set(&profile, "wearout_shape", 3);
    return profile;
}

TEST(faults_bad, grown_bad_blocks_follow_their_distribution)
{
    static const uint32_t cycles[] = {500, 1000, 3000, 5000, 7000};
    /* A quarter by 1,000; then 1 - exp(-x^3) of the rest, at x = 0.5, 1 and 1.5. */
    static const double shares[] = {0.125, 0.25, 0.33813, 0.72409, 0.97434};
    const nr_profile profile = wearing_out();
    double bad[5] = {0};
    for (uint64_t seed = 1; seed <= 12; seed++) {
        rig bench = rig_open_with(RIG_ONENAND, &profile, seed);
        for (uint32_t block = 0; block < 1024; block++) {
            for (size_t i = 0; i < 5; i++) {
                nr_array_wear(bench.array, block, cycles[i] - (i > 0 ? cycles[i - 1] : 0));
                bad[i] += nr_array_block_state(bench.array, block).grown_bad;
            }
        }
        rig_close(&bench);
    }
    for (size_t i = 0; i < 5; i++) {
        CHECK_ESTIMATE(bad[i] / 12288, shares[i], sqrt(shares[i] * (1 - shares[i]) / 12288));
    }
}

static nr_fate program_fate(rig *bench, uint32_t block, uint32_t page)
{
    nr_fate fate = NR_FATE_PASSES;
    nr_array_program_fate(bench->array, block, page, &fate, &bench->fired);
    return fate;
}

static nr_fate erase_fate(rig *bench, uint32_t block)
{
    nr_fate fate = NR_FATE_PASSES;
    nr_array_erase_fate(bench->array, block, &fate, &bench->fired);
    return fate;
}

TEST(faults_bad, a_block_fails_an_erase_or_a_program_first_and_later_both)
{
    nr_profile profile = wearing_out();
    rig_set(&profile, "early_bad_share", 0);
    rig_set(&profile, "wearout_scale", 10);
    rig bench = rig_open_with(RIG_MLC, &profile, 1);
    double erase_first = 0;
    double with_data_to_rescue = 0;
    for (uint32_t block = 0; block < 4000; block++) {
        nr_array_wear(bench.array, block, 999);
        REQUIRE(erase_fate(&bench, block) == NR_FATE_PASSES);
        REQUIRE(program_fate(&bench, block, 127) == NR_FATE_PASSES);
        nr_array_wear(bench.array, block, 40);
        REQUIRE(program_fate(&bench, block, 127) == NR_FATE_FAILS);
        erase_first += erase_fate(&bench, block) == NR_FATE_FAILS;
        with_data_to_rescue += program_fate(&bench, block, 0) == NR_FATE_PASSES;
        nr_array_wear(bench.array, block, 200);
        REQUIRE(erase_fate(&bench, block) == NR_FATE_FAILS);
        REQUIRE(program_fate(&bench, block, 0) == NR_FATE_FAILS);
    }
    CHECK_ESTIMATE(erase_first, 2000, sqrt(1000));
    CHECK_ESTIMATE(with_data_to_rescue, 2000 * 127 / 128.0, sqrt(1000));
    rig_close(&bench);
}

TEST(faults_bad, a_worn_block_sticks_busy_at_its_rate)
{
    nr_profile profile = rig_law(0);
    rig_set(&profile, "stuck_busy_cycles", 100);
    rig_set(&profile, "stuck_busy_chance", 0.05);
    rig bench = rig_open_with(RIG_SPI, &profile, 1);
    rig_wear(&bench, 1, 99);
    rig_wear(&bench, 2, 100);
    double hangs[3] = {0};
    for (int attempt = 0; attempt < 30000; attempt++) {
        hangs[0] += erase_fate(&bench, 1) == NR_FATE_HANGS;
        hangs[1] += erase_fate(&bench, 2) == NR_FATE_HANGS;
        hangs[2] += program_fate(&bench, 2, 0) == NR_FATE_HANGS;
    }
    CHECK_EQUAL(hangs[0], 0);
    CHECK_COUNT(hangs[1], 1500);
    CHECK_COUNT(hangs[2], 1500);
    CHECK_EQUAL(bench.fired.count[NR_FAULT_STUCK_BUSY], hangs[1] + hangs[2]);
    rig_close(&bench);
}

static void note_copy(void *copies, uint32_t byte, uint32_t bit, nr_fault cause)
{
    (void)bit;
    REQUIRE(cause == NR_FAULT_DAMAGED_COPY);
    *(uint32_t *)copies |= 1U << byte / 32;
}

TEST(faults_bad, copies_are_damaged_at_their_rate_but_never_the_first_three_together)
{
    nr_profile profile = rig_law(0);
    rig_set(&profile, "damaged_copy_chance", 0.5);
    double damaged = 0;
    uint32_t first_two = 0;
    for (uint64_t seed = 1; seed <= 200; seed++) {
        rig bench = rig_open_with(RIG_ONENAND, &profile, seed);
        uint32_t copies = 0;
        CHECK_EQUAL(nr_array_damage_copies(bench.array, 0, 32, 16), NR_OK);
        nr_array_errors(bench.array, 1024 + NR_ROM_BLOCK_OFFSET, 0, note_copy, &copies);
        CHECK((copies & 7) != 7);
        first_two += (copies & 7) == 3;
        damaged += __builtin_popcount(copies);
        rig_close(&bench);
    }
    CHECK(first_two > 0);
    CHECK_ESTIMATE(damaged, 200 * (8 - 0.125), sqrt(200 * 4));
}
