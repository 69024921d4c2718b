#include "explore/powercut/cuts.h"
#include "explore/powercut/powercut.h"
#include "explore/powercut/sandbox.h"
#include "input/lookup.h"
#include "support/unit.h"

#include <string.h>

TEST(sweep, the_rounds_of_a_sample_take_every_cut_once)
{
    enum {
        SITES = 40,
        ROUND = 7
    };
    uint64_t random = 1;
    nr_sites *sites = nr_shared_new(sizeof *sites);
    REQUIRE(sites);
    uint32_t total = 0;
    for (uint32_t i = 0; i < SITES; i++) {
        const uint8_t kind = (uint8_t)(unit_random(&random) % NR_SITE_KINDS);
        const bool is_write = kind != NR_SITE_BETWEEN_CALLS;
        REQUIRE(nr_sites_add(sites, (nr_site){.write = is_write, .kind = kind, .flavour = i % 3}));
        CHECK(nr_sites_find(sites, total + 1) == &sites->items[i]);
        total += is_write ? 8 : 1;
        CHECK(nr_sites_find(sites, total) == &sites->items[i]);
    }
    CHECK_EQUAL(nr_sites_cuts(sites), total);

    uint8_t taken[SITES * 8 + 1] = {0};
    for (uint32_t first = 0; first < total; first += ROUND) {
        uint32_t cuts[ROUND];
        const uint32_t count = total - first < ROUND ? total - first : ROUND;
        REQUIRE(nr_sites_sample(sites, 5, first, count, cuts));
        for (uint32_t i = 0; i < count; i++) {
            REQUIRE(cuts[i] >= 1 && cuts[i] <= total && (i == 0 || cuts[i] > cuts[i - 1]));
            taken[cuts[i]]++;
        }
    }
    for (uint32_t cut = 1; cut <= total; cut++) {
        CHECK_EQUAL(taken[cut], 1);
    }
    nr_shared_free(sites, sizeof *sites);
}

enum {
    FIGURES = 2
};

/* Adds the cuts made, and the faults fired, to `figures`. */
static void add_shard(uint32_t shard, uint32_t shards, uint64_t cuts, int64_t *figures)
{
    nr_loaded_target reference = {0};
    nr_powercut_options options = {
        .setup = {.part = nr_part_find("F50L4G41XB"), .seed = 1, .target = &reference, .blocks = 8},
        .steps = 30,
        .without_collection = true,
        .cuts = cuts,
        .shard = shard,
        .shards = shards,
        .jobs = 1,
        .hang_seconds = 10,
    };
    nr_error error;
    REQUIRE(nr_lookup_profile(options.setup.part, "ideal", &options.setup.profile, &error) ==
            NR_OK);
    nr_result *result = nr_result_new("test", "");
    CHECK_EQUAL(nr_powercut_sweep(&options, result, &error), NR_OK);
    CHECK(nr_result_verdict(result).passed);
    const nr_result_data *data = nr_result_view(result);
    for (size_t i = 0; i < data->metrics.count; i++) {
        const nr_result_metric *metric = &data->metrics.items[i];
        figures[0] += strcmp(metric->name, "cuts_made") == 0 ? (int64_t)metric->value : 0;
    }
    for (size_t i = 0; i < data->faults.count; i++) {
        figures[1] += data->faults.items[i].fired;
    }
    nr_result_free(result);
}

TEST(sweep, shards_add_up_to_the_whole)
{
    int64_t whole[FIGURES] = {0};
    int64_t pieces[FIGURES] = {0};
    add_shard(0, 0, 31, whole);
    add_shard(0, 2, 31, pieces);
    add_shard(1, 2, 31, pieces);
    CHECK_EQUAL(whole[0], 31);
    CHECK_EQUAL(pieces[0], 31);
    CHECK(whole[1] > 31);
    CHECK_EQUAL(pieces[1], whole[1]);
}
