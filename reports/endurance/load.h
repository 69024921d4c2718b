/* A mission as one part's cells feel it. */
#ifndef REPORTS_ENDURANCE_LOAD_H
#define REPORTS_ENDURANCE_LOAD_H

#include "endurance/code.h"

#define NR_HORIZON_DAYS  (NR_HORIZON_YEARS * NR_DAYS_PER_YEAR)
#define NR_SHORTEST_DAYS 1e-6

typedef struct nr_load {
    nr_study study;
    nr_code code;
    double rber_limit; /* at which UBER meets its target */
    uint32_t blocks;   /* of the partition */
    uint32_t reserve_blocks;
    double stored_bytes;
    double cycles_per_day;
    double reads_per_day; /* of each block that holds the hot data */
    double period_days;   /* of the phases */
    double powered_days;
    double longest_rest;             /* of data between rewrites, in days */
    nr_phase phases[NR_MOST_PHASES]; /* the hottest first */
    double pace[NR_MOST_PHASES];     /* reference days in a day of each */
    double retention_age;            /* in reference days */
} nr_load;

/* NR_ERR_RANGE for a mission that does not fit the part. */
nr_status nr_load_prepare(const nr_study *study, nr_load *load, nr_error *error);
/* The same load on a profile that differs only in parameters that a fit finds. */
nr_load nr_load_with_profile(const nr_load *load, const nr_profile *profile);

/* Data that was written at that wear, and has rested since; `shelved` adds the retention. */
nr_stress nr_load_stress(const nr_load *load, double cycles, double rest_days, bool shelved);
/* Of all data that the chip can hold on that day, that with the most errors: how long it has
 * rested, and its stress. */
double nr_load_worst_rest(const nr_load *load, double day, bool shelved);
nr_stress nr_load_worst(const nr_load *load, double day, bool shelved);

/* NR_BEYOND_ values: for a stress at one temperature, and at all of the mission's. */
unsigned nr_beyond(const nr_profile *profile, nr_stress stress, double celsius);
unsigned nr_load_beyond(const nr_load *load, nr_stress stress);
/* The same for a day of the mission. */
unsigned nr_load_beyond_on(const nr_load *load, double day);

#endif
