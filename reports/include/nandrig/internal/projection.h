/* How long a part holds its data under a mission. docs/endurance.md gives the method. */
#ifndef NANDRIG_INTERNAL_PROJECTION_H
#define NANDRIG_INTERNAL_PROJECTION_H

#include <nandrig/internal/law.h>
#include <nandrig/internal/mission.h>
#include <nandrig/internal/result.h>
#include <nandrig/internal/text.h>
#include <nandrig/internal/uncertainty.h>
#include <nandrig/part.h>

/* A life beyond this is INFINITY. */
#define NR_HORIZON_YEARS 1000.0

/* The question. A projection borrows all that this points to. */
typedef struct nr_study {
    const nr_part *part;
    const nr_profile *profile;
    const nr_uncertainty *uncertainty; /* may be NULL */
    const nr_mission *mission;
} nr_study;

typedef enum nr_limit {
    NR_LIMIT_NONE,
    NR_LIMIT_WEAR,
    NR_LIMIT_RETENTION,
    NR_LIMIT_READ_DISTURB,
    NR_LIMIT_BAD_BLOCKS
} nr_limit;

/* The ways of lying outside a profile's range. */
enum {
    NR_BEYOND_CYCLES = 1 << 0,
    NR_BEYOND_AGE = 1 << 1,
    NR_BEYOND_READS = 1 << 2,
    NR_BEYOND_TEMPERATURE = 1 << 3
};

/* Without a fit's uncertainty, a band has no width. */
typedef struct nr_band {
    double value;
    double low;
    double high;
} nr_band;

typedef struct nr_life {
    nr_band years;
    nr_limit limit;
    unsigned beyond;             /* NR_BEYOND_ values, at the end of that life */
    unsigned beyond_at_required; /* and at the end of the required one */
    double covered_cycles;       /* by the rating or the profile, whichever goes further */
    double covered_years;        /* until they are used up */
    double assured_years;        /* the least of those, the band's low end and the horizon */
    double margin;               /* assured against required; below 1, the mission fails */
    double terabytes;            /* written by the host within `years` */
} nr_life;

/* The life alone, for a gate. NR_ERR_RANGE for a mission that does not fit the part. */
nr_status nr_project_life(const nr_study *study, nr_life *life, nr_error *error);

/* The verdict, in one sentence. */
void nr_life_sentence(nr_text *text, const nr_study *study, const nr_life *life);
/* Adds the check of the required life, the metrics "PART life_years", "PART assured_years" and
 * "PART terabytes_written", and notices of the profile's source and of extrapolation. */
void nr_life_record(nr_result *result, const nr_study *study, const nr_life *life,
                    const char *reproduce);

/* Everything that the report shows of one part. */
typedef struct nr_projection nr_projection;

/* Fails as nr_project_life() does, with *projection NULL. */
nr_status nr_projection_new(const nr_study *study, nr_projection **projection, nr_error *error);
void nr_projection_free(nr_projection *projection);

/* What was seen on independent pages, one in each block. */
typedef struct nr_tally {
    double pages;
    double lost_pages;
    double errors;         /* in their main areas */
    double squared_errors; /* the sum of each page's count, squared */
} nr_tally;

/* Puts a chip under `stress`, and counts. `index` differs for each call. */
typedef nr_status nr_prober(void *context, nr_stress stress, size_t index, nr_tally *tally,
                            nr_error *error);

/* Probes points of the curves at which failures can be counted, and keeps them for the report. */
nr_status nr_projection_verify(nr_projection *projection, nr_prober *probe, void *context,
                               nr_error *error);

enum {
    NR_MOST_COMPARED = 16
};

/* As nr_life_record() for each, with a check of each verification and a table of main figures. */
void nr_projections_record(nr_result *result, nr_projection *const *projections, size_t count,
                           const char *reproduce);

/* Writes projection.json, projection.csv, curves.csv and plots/ into `folder`, and adds the HTML
 * report to `page`. The projections share one mission, and `result` holds their records. */
nr_status nr_projections_write(nr_projection *const *projections, size_t count,
                               const nr_result *result, const char *folder, nr_text *page,
                               nr_error *error);

#endif
