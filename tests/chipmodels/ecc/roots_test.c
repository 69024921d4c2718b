/* The root finder against a search of the whole field. */
#include "ecc/roots.h"
#include "support/unit.h"

enum {
    M = 5,
    ELEMENTS = 1 << M
};

/* Bit x is set if x is a root. */
static uint32_t search(const nr_field *field, const nr_polynomial *polynomial)
{
    uint32_t roots = 0;
    for (uint32_t x = 0; x < ELEMENTS; x++) {
        uint16_t value = 0;
        for (uint32_t i = polynomial->terms; i-- > 0;) {
            value = nr_field_multiply(field, value, x) ^ polynomial->at[i];
        }
        roots |= (uint32_t)(value == 0) << x;
    }
    return roots;
}

static void check_roots(const nr_field *field, const nr_polynomial *polynomial)
{
    const uint32_t degree = polynomial->terms - 1;
    const uint32_t expected = search(field, polynomial);
    uint16_t roots[NR_BCH_MAX_T];
    const bool split = nr_find_roots(field, polynomial, roots);
    CHECK_EQUAL(split, (uint32_t)__builtin_popcount(expected) == degree);
    uint32_t found = 0;
    for (uint32_t i = 0; split && i < degree; i++) {
        found |= 1U << roots[i];
    }
    CHECK_EQUAL(found, split ? expected : 0);
}

/* A small field makes zero coefficients and repeated roots common. */
TEST(ecc_roots, products_of_linear_factors_and_their_neighbours_match_a_search)
{
    nr_field field;
    REQUIRE(nr_field_init(&field, M) == NR_OK);
    uint64_t seed = 1;
    for (uint32_t trial = 0; trial < 4000; trial++) {
        nr_polynomial product = {.terms = 1, .at = {1}};
        while (product.terms <= 12) {
            const uint16_t root = unit_random(&seed) % ELEMENTS;
            for (uint32_t i = ++product.terms; i-- > 0;) {
                const uint16_t below = i > 0 ? product.at[i - 1] : 0;
                product.at[i] = below ^ nr_field_multiply(&field, product.at[i], root);
            }
            check_roots(&field, &product);
            nr_polynomial neighbour = product;
            neighbour.at[trial % (product.terms - 1)] = unit_random(&seed) % ELEMENTS;
            check_roots(&field, &neighbour);
        }
    }
    nr_field_release(&field);
}
