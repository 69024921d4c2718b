/* The inside of a projection. */
#ifndef REPORTS_ENDURANCE_PROJECTION_H
#define REPORTS_ENDURANCE_PROJECTION_H

#include "endurance/load.h"

#include <nandrig/internal/plot.h>

/* bands.c: a load, and the same load on profiles drawn from the fit's uncertainty. */

typedef struct nr_ensemble {
    nr_load load;
    nr_profile *draws;
    size_t count;
} nr_ensemble;

nr_status nr_ensemble_prepare(const nr_study *study, nr_ensemble *ensemble, nr_error *error);
void nr_ensemble_free(nr_ensemble *ensemble);

typedef double nr_quantity(const nr_load *load, const void *context);
nr_band nr_ensemble_band(const nr_ensemble *ensemble, nr_quantity *quantity, const void *context);
/* The RBER of a stress whose age was gathered at that temperature. */
nr_band nr_ensemble_rber(const nr_ensemble *ensemble, nr_stress stress, double celsius);
/* The same for the worst data of a day of the mission. */
nr_band nr_ensemble_worst_rber(const nr_ensemble *ensemble, double day, bool shelved);
nr_band nr_ensemble_uber(const nr_ensemble *ensemble, nr_band rber);

/* blocks.c */

/* The expected number in the partition. */
double nr_bad_blocks(const nr_load *load, double cycles);
/* The chance that they outnumber the reserve. */
double nr_reserve_exhausted(const nr_load *load, double cycles);
bool nr_blocks_extrapolated(const nr_load *load, double cycles);

/* life.c */

nr_life nr_life_of(const nr_ensemble *ensemble);
const char *nr_limit_name(nr_limit limit);

/* fleet.c: the share of the fleet that has failed by each of `count` rising days. */
void nr_fleet_failed(const nr_ensemble *ensemble, const double *days, size_t count,
                     nr_band *shares);

/* sensitivity.c */

enum {
    NR_LEVERS = 12
};

/* The life, in years, with one input moved down and up. */
typedef struct nr_lever {
    const char *input;
    const char *step;
    double lowered;
    double raised;
    double swing;         /* the greatest ratio among those and the life itself */
    bool extrapolated[2]; /* lowered, raised */
} nr_lever;

/* The strongest first. `years` is the life as it stands. */
void nr_rank_levers(const nr_load *load, double years, nr_lever *levers);
/* Its input, or "none" if no step changes the life. */
const char *nr_strongest_lever(const nr_projection *projection);

/* allowances.c: what can be added to a stress before UBER passes its target. */

double nr_safe_retention_days(const nr_load *load, double cycles, double celsius);
double nr_safe_refresh_days(const nr_load *load, double cycles);
double nr_safe_reads(const nr_load *load, nr_stress stress);

/* projection.c: the single results. */

typedef enum nr_form {
    NR_FORM_NUMBER,
    NR_FORM_DAYS
} nr_form;

typedef struct nr_figure {
    const char *key;
    const char *label;
    const char *unit;
    nr_form form;
    nr_band band;
    bool extrapolated;
} nr_figure;

enum {
    NR_MOST_FIGURES = 24
};

/* verify.c */

typedef enum nr_sweep {
    NR_SWEEP_FRESH,  /* cycles, with data just written */
    NR_SWEEP_OLDEST, /* cycles, with the age and reads of the mission's worst data */
    NR_SWEEP_AGE,    /* years at 25 C, at the wear of the required life */
    NR_SWEEP_READS,  /* block reads, likewise */
    NR_SWEEPS
} nr_sweep;

enum {
    NR_MOST_PROBES = 2 * NR_SWEEPS
};

typedef struct nr_probe {
    nr_sweep sweep;
    double x;
    nr_stress stress;
    nr_tally tally;
    double expected_rber;
    double expected_loss; /* the share of pages */
    nr_band rber;         /* these three are measured, with their intervals */
    nr_band loss;
    nr_band uber; /* that the loss implies */
    bool agrees;
} nr_probe;

nr_stress nr_sweep_stress(const nr_projection *projection, nr_sweep sweep, double x);
/* Where that share of pages is lost with the part's own code, as nr_solve() gives it. */
double nr_sweep_find(const nr_projection *projection, nr_sweep sweep, double loss);

struct nr_projection {
    nr_ensemble ensemble;
    nr_life life;
    double required_cycles; /* the wear at the end of the required life */
    nr_stress worst;        /* and its worst data */
    nr_figure figures[NR_MOST_FIGURES];
    size_t figure_count;
    size_t life_figures; /* the first ones; the rest are for the end of the required life */
    nr_lever levers[NR_LEVERS];
    bool verified;
    nr_probe probes[NR_MOST_PROBES];
    size_t probe_count;
};

static inline const char *nr_projection_part(const nr_projection *projection)
{
    return nr_part_describe(projection->ensemble.load.study.part)->name;
}

#endif
