/* How well a fit knows a profile's parameters. */
#ifndef NANDRIG_INTERNAL_UNCERTAINTY_H
#define NANDRIG_INTERNAL_UNCERTAINTY_H

#include <nandrig/internal/parameters.h>
#include <stddef.h>

/* Every band and interval holds this share of its distribution, but for those of --verify. */
#define NR_CONFIDENCE 0.95

enum {
    NR_FITTABLE = 10
};

/* The parameters that error counts can speak of. The rates come first. */
extern const nr_parameter nr_fittable[NR_FITTABLE];

/* The logarithms of these parameters are jointly normal about the profile's values. */
typedef struct nr_uncertainty {
    size_t count;
    nr_parameter parameters[NR_FITTABLE];
    double covariance[NR_FITTABLE][NR_FITTABLE];
} nr_uncertainty;

/* The lower triangle of its Cholesky factor. False unless the covariance is symmetric and positive
 * definite. */
bool nr_uncertainty_factor(const nr_uncertainty *uncertainty,
                           double factor[NR_FITTABLE][NR_FITTABLE]);

/* Fills `draws` with profiles from that distribution, the same ones each time. NR_ERR_RANGE where
 * there is no factor; NR_ERR_MEMORY. */
nr_status nr_uncertainty_draw(const nr_uncertainty *uncertainty, const nr_profile *centre,
                              nr_profile *draws, size_t count);

#endif
