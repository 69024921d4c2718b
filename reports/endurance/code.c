/* From a raw error rate to lost data. */
#include "endurance/code.h"

#include "endurance/solve.h"

#include <gsl/gsl_integration.h>
#include <gsl/gsl_randist.h>
#include <limits.h>
#include <math.h>
#include <nandrig/internal/part_ratings.h>

#define COIN_TOSS   0.5
#define LOWEST_RBER 1e-15

/* Page loss is wanted only where it can be counted, so the far tail may be left out. */
enum {
    WIDEST_DEVIATION = 7
};

nr_code nr_code_of(const nr_part *part, const nr_profile *profile, uint32_t corrects)
{
    const nr_ratings *ratings = nr_part_ratings(part);
    const uint32_t strength = corrects == NR_OWN_ECC ? ratings->ecc_bits : corrects;
    const double parity_per_error = ceil(log2(ratings->codeword_bits + 1.0));
    const double added = parity_per_error * ((double)strength - ratings->ecc_bits);
    return (nr_code){
        .bits = (uint32_t)fmax(ratings->codeword_bits + added, ratings->data_bits),
        .corrects = strength,
        .data_bits = ratings->data_bits,
        .per_page = nr_part_describe(part)->page_bytes * CHAR_BIT / ratings->data_bits,
        .spread = nr_law_spread(profile),
    };
}

double nr_code_uber(const nr_code *code, double rber)
{
    return nr_law_spread_tail(code->bits, code->corrects, rber, code->spread) / code->data_bits;
}

double nr_code_rber_for(const nr_code *code, double uber)
{
    return nr_law_rber_for_tail(code->bits, code->corrects, uber * code->data_bits, code->spread);
}

typedef struct page_problem {
    const nr_code *code;
    double rber;
} page_problem;

static double weighted_loss(double deviations, void *context)
{
    const page_problem *page = context;
    const nr_code *code = page->code;
    const double rber = page->rber * nr_law_spread_factor(code->spread, deviations);
    const double tail = nr_law_tail(code->bits, code->corrects, fmin(rber, COIN_TOSS));
    return gsl_ran_ugaussian_pdf(deviations) * -expm1(code->per_page * log1p(-tail));
}

double nr_code_page_loss(const nr_code *code, double rber)
{
    page_problem page = {code, rber};
    const gsl_function integrand = {weighted_loss, &page};
    double sum = 0;
    for (int from = -WIDEST_DEVIATION; from < WIDEST_DEVIATION; from++) {
        double area;
        double unused[3];
        gsl_integration_qk15(&integrand, from, from + 1, &area, &unused[0], &unused[1], &unused[2]);
        sum += area;
    }
    return sum;
}

static double page_loss_at(double rber, const void *code)
{
    return nr_code_page_loss(code, rber);
}

double nr_code_rber_for_page_loss(const nr_code *code, double chance)
{
    return fmin(nr_solve(page_loss_at, code, chance, LOWEST_RBER, COIN_TOSS), COIN_TOSS);
}
