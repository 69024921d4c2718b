#include "explore/powercut/cuts.h"
#include "explore/powercut/sandbox.h"
#include "support/unit.h"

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
