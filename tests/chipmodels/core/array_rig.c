/* The bench for tests of the cell array. */
#include "array_rig.h"

#include <string.h>

const nr_ratings rig_ratings[RIG_FAMILIES] = {
    [RIG_ONENAND] = {1, 1, 4120, 4096, 100000, 1024, 1004, 2, {{10000, 10, 55}, {100000, 1, 55}}},
    [RIG_SPI] =
        {1, 8, 4288, 4096, 100000, 2048, 2008, 3, {{0, 10, 70}, {10000, 10, 55}, {100000, 1, 55}}},
    [RIG_ONFI] = {1, 4, 4320, 4096, 100000, 2048, 2008, 2, {{10000, 10, 55}, {100000, 1, 55}}},
    [RIG_MLC] = {2, 40, 8832, 8192, 3000, 4152, 4036, 1, {{3000, 1, 30}}, "Retention is assumed."},
};

nr_array_layout rig_layout(rig_family family)
{
    static uint16_t pairs[128];
    for (uint16_t page = 0; page < 128; page++) {
        pairs[page] = page ^ 2;
    }
    const nr_array_layout layouts[RIG_FAMILIES] = {
        [RIG_ONENAND] = {1024, 1024, 64, 2112, {2, {{0, 2048}, {1, 2048}}, 2, false, 1}},
        [RIG_SPI] = {2048, 2048, 64, 4352, {1, {{0, 4096}}, 1, true, 1}},
        /* Two dies, and a page that ends in the middle of a 64-bit word. */
        [RIG_ONFI] = {4096, 2048, 128, 4323, {1, {{0, 4096}}, 1, true, 1}},
        [RIG_MLC] = {4152,
                     4152,
                     128,
                     8832,
                     {4, {{0, 0}, {0, 8192}, {127, 0}, {127, 8192}}, 1, false, 1},
                     pairs},
    };
    return layouts[family];
}

nr_profile rig_profile(rig_family family, const char *name)
{
    nr_profile *made;
    REQUIRE(nr_profile_create(name, &rig_ratings[family], &made) == NR_OK);
    const nr_profile profile = *made;
    nr_profile_free(made);
    return profile;
}

void rig_set(nr_profile *profile, const char *name, double value)
{
    REQUIRE(nr_profile_set(profile, name, value) == NR_OK);
}

nr_profile rig_law(double scale)
{
    nr_profile profile;
    nr_profile_blank(&profile);
    rig_set(&profile, "reference_cycles", 1000);
    rig_set(&profile, "reference_days", 100);
    rig_set(&profile, "reference_reads", 10000);
    rig_set(&profile, "cycle_offset", 500);
    rig_set(&profile, "floor_rber", 2e-4 * scale);
    rig_set(&profile, "wear_rber", 1e-4 * scale);
    rig_set(&profile, "wear_exponent", 2);
    rig_set(&profile, "retention_rber", 3e-5 * scale);
    rig_set(&profile, "retention_cycle_exponent", 2);
    rig_set(&profile, "retention_time_exponent", 1.25);
    rig_set(&profile, "read_rber", 2e-5 * scale);
    rig_set(&profile, "read_cycle_exponent", 0.5);
    rig_set(&profile, "read_count_exponent", 1.5);
    rig_set(&profile, "program_disturb_ratio", 0.9);
    rig_set(&profile, "erased_zeros_ratio", 0.8);
    rig_set(&profile, "stuck_cell_ratio", 0.7);
    rig_set(&profile, "marginal_cell_ratio", 0.6);
    return profile;
}

nr_profile rig_law_of(nr_fault mechanism, double scale)
{
    nr_profile profile = rig_law(scale);
    for (nr_fault fault = 0; fault < NR_FAULT_PLACED_FLIP; fault++) {
        REQUIRE(nr_profile_enable(&profile, fault, fault == mechanism) == NR_OK);
    }
    return profile;
}

rig rig_open_with(rig_family family, const nr_profile *profile, uint64_t seed)
{
    rig bench = {.family = family, .layout = rig_layout(family)};
    REQUIRE(nr_array_create(&bench.layout, profile, seed, &bench.array) == NR_OK);
    return bench;
}

rig rig_open(rig_family family, const char *profile, uint64_t seed)
{
    const nr_profile made = rig_profile(family, profile);
    return rig_open_with(family, &made, seed);
}

void rig_close(rig *bench)
{
    nr_array_destroy(bench->array);
}

const uint8_t *rig_data(uint32_t block, uint32_t page)
{
    static uint64_t words[RIG_MAX_BYTES / 8];
    uint64_t state = ((uint64_t)block << 32 | page) + 1;
    state = unit_random(&state);
    for (size_t i = 0; i < RIG_MAX_BYTES / 8; i++) {
        words[i] = unit_random(&state);
    }
    return (const uint8_t *)words;
}

const uint8_t *rig_filled(uint8_t value)
{
    static uint8_t bytes[RIG_MAX_BYTES];
    return memset(bytes, value, sizeof bytes);
}

void rig_program(rig *bench, uint32_t block, uint32_t page, const uint8_t *data, double progress)
{
    const nr_array_effect effect = {.progress = progress};
    REQUIRE(nr_array_program(bench->array, block, page, data, &effect, &bench->fired) == NR_OK);
}

void rig_fill(rig *bench, uint32_t block, uint32_t pages)
{
    for (uint32_t page = 0; page < pages; page++) {
        rig_program(bench, block, page, rig_data(block, page), 1);
    }
}

void rig_erase(rig *bench, uint32_t block, double progress)
{
    const nr_array_effect effect = {.progress = progress};
    REQUIRE(nr_array_erase(bench->array, block, &effect, &bench->fired) == NR_OK);
}

void rig_wear(rig *bench, uint32_t block, uint32_t cycles)
{
    REQUIRE(nr_array_wear(bench->array, block, cycles) == NR_OK);
}

void rig_stress(rig *bench, uint32_t block, double hours, uint64_t reads)
{
    REQUIRE(nr_array_age(bench->array, hours, 25) == NR_OK);
    REQUIRE(nr_array_reads(bench->array, block, reads) == NR_OK);
}

uint32_t rig_good_block(const rig *bench, uint32_t from)
{
    for (;; from++) {
        REQUIRE(from < bench->layout.blocks);
        const nr_block_state state = nr_array_block_state(bench->array, from);
        if (!state.factory_bad && !state.grown_bad) {
            return from;
        }
    }
}

static uint32_t count_errors(const uint8_t *cells, const uint8_t *expected, uint32_t bytes,
                             rig_errors *errors)
{
    const uint32_t before = errors->total;
    for (uint32_t i = 0; i < bytes; i++) {
        if (i + 16 <= bytes && memcmp(cells + i, expected + i, 16) == 0) {
            i += 15;
            continue;
        }
        const unsigned wrong = cells[i] ^ expected[i];
        if (wrong != 0) {
            errors->total += __builtin_popcount(wrong);
            errors->to_zero += __builtin_popcount(wrong & expected[i]);
        }
    }
    return errors->total - before;
}

rig_errors rig_read(rig *bench, uint32_t block, uint32_t page, const uint8_t *expected)
{
    const nr_ratings *ratings = &rig_ratings[bench->family];
    const uint32_t sector = ratings->codeword_bits / 8;
    REQUIRE(nr_array_read(bench->array, block, page, bench->cells, &bench->fired) == NR_OK);
    rig_errors errors = {.best_sector = UINT32_MAX};
    uint32_t at = 0;
    for (; at + sector <= bench->layout.page_bytes; at += sector) {
        const uint32_t count = count_errors(bench->cells + at, expected + at, sector, &errors);
        errors.best_sector = count < errors.best_sector ? count : errors.best_sector;
        errors.worst_sector = count > errors.worst_sector ? count : errors.worst_sector;
    }
    count_errors(bench->cells + at, expected + at, bench->layout.page_bytes - at, &errors);
    errors.correctable = errors.worst_sector <= ratings->ecc_bits;
    errors.ruined = errors.best_sector > ratings->ecc_bits;
    return errors;
}

rig_errors rig_check(rig *bench, uint32_t block, uint32_t page)
{
    return rig_read(bench, block, page, rig_data(block, page));
}

uint32_t rig_count(rig *bench, uint32_t block, uint32_t pages)
{
    uint32_t errors = 0;
    for (uint32_t page = 0; page < pages; page++) {
        errors += rig_check(bench, block, page).total;
    }
    return errors;
}

uint32_t rig_fill_and_count(rig *bench, uint32_t block, uint32_t pages)
{
    rig_fill(bench, block, pages);
    return rig_count(bench, block, pages);
}
