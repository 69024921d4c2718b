/* The negative binomial likelihood of the readings, and its maximum. */
#ifndef REPORTS_FIT_LIKELIHOOD_H
#define REPORTS_FIT_LIKELIHOOD_H

#include <nandrig/internal/fit.h>
#include <nandrig/internal/law.h>

/* A fit in progress. Its free parameters are those of `fit->uncertainty`. */
typedef struct nr_search {
    nr_fit *fit;
    nr_profile base;
    double prior_weight; /* 1 for the weak pull towards the base, which keeps the search regular */
} nr_search;

typedef double nr_square[NR_FITTABLE][NR_FITTABLE];

bool nr_is_rate(nr_parameter parameter);
nr_stress nr_reading_stress(const nr_profile *profile, const nr_reading *reading);

/* Moves the free parameters and the dispersion to their best values. NR_ERR_MEMORY. */
nr_status nr_search_settle(nr_search *search);

/* Fisher's information on the logarithms of the free parameters, with that of the prior. */
void nr_search_information(const nr_search *search, nr_square information);

#endif
