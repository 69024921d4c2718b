/* Fits a profile to counts of bit errors. docs/endurance.md gives the method. */
#ifndef NANDRIG_INTERNAL_FIT_H
#define NANDRIG_INTERNAL_FIT_H

#include <nandrig/internal/result.h>
#include <nandrig/internal/text.h>
#include <nandrig/internal/uncertainty.h>

/* No count is negative, `bits` is at least 1 and `errors`, and `celsius` is above absolute zero. */
typedef struct nr_reading {
    double cycles;
    double hours; /* between the program and the read, at `celsius` */
    double celsius;
    double reads; /* of the block meanwhile */
    double bits;
    double errors;
    size_t line; /* in its file */
} nr_reading;

typedef struct nr_fit {
    const nr_reading *readings; /* borrowed */
    size_t count;
    nr_profile profile;         /* its range of validity is that of the readings */
    nr_uncertainty uncertainty; /* of the parameters that they determine */
    double dispersion;          /* a count's variance is its mean, plus this times its square */
    bool widened;               /* the base's spread was too narrow for that scatter */
    bool offset_moved;          /* the base's cycle offset did not suit the readings */
    bool converged;
} nr_fit;

/* What the readings do not determine stays at the base's value, or as near as they allow.
 * NR_ERR_RANGE if they hold no error, or the base has no rates to start from. */
nr_status nr_fit_profile(const nr_profile *base, const nr_reading *readings, size_t count,
                         nr_fit *fit, nr_error *error);

/* The interval that holds NR_CONFIDENCE; false for a parameter that was not determined. */
bool nr_fit_interval(const nr_fit *fit, nr_parameter parameter, double *low, double *high);

/* The errors that the fit expects of a reading, and how many standard deviations off it is. */
double nr_fit_expected(const nr_fit *fit, const nr_reading *reading);
double nr_fit_residual(const nr_fit *fit, const nr_reading *reading);

/* Adds the check of the fit, the table of parameters, and notices. */
void nr_fit_record(nr_result *result, const nr_fit *fit, const char *reproduce);
/* Writes residuals.csv into `folder`, and adds the HTML report to `page`. */
nr_status nr_fit_write(const nr_fit *fit, const nr_result *result, const char *folder,
                       nr_text *page, nr_error *error);

#endif
