/* Compares the curves with counts from the chip model. */
#include "endurance/projection.h"
#include "endurance/solve.h"

#include <gsl/gsl_cdf.h>
#include <limits.h>
#include <math.h>

/* Each side of an interval. Sixteen comparisons then raise a false alarm in one run of 600. */
#define TAIL 5e-5

#define LEAST_SHARE 1e-15
#define MOST_CYCLES 1e9
#define MOST_READS  1e15
#define LEAST_YEARS 1e-9
#define MOST_YEARS  1e12

static const double probed_losses[NR_MOST_PROBES / NR_SWEEPS] = {0.05, 0.5};

nr_stress nr_sweep_stress(const nr_projection *projection, nr_sweep sweep, double x)
{
    switch (sweep) {
    case NR_SWEEP_FRESH:
        return (nr_stress){x, 0, 0};
    case NR_SWEEP_OLDEST:
        return (nr_stress){x, projection->worst.days, projection->worst.reads};
    case NR_SWEEP_AGE:
        return (nr_stress){projection->required_cycles, x * NR_DAYS_PER_YEAR, 0};
    default:
        return (nr_stress){projection->required_cycles, 0, x};
    }
}

typedef struct along {
    const nr_projection *projection;
    nr_sweep sweep;
} along;

static double rber_along(double x, const void *context)
{
    const along *line = context;
    return nr_law_rber(line->projection->ensemble.load.study.profile,
                       nr_sweep_stress(line->projection, line->sweep, x));
}

/* The chip has its own code, whatever the mission supposes. */
static nr_code own_code(const nr_projection *projection)
{
    const nr_study *study = &projection->ensemble.load.study;
    return nr_code_of(study->part, study->profile, NR_OWN_ECC);
}

double nr_sweep_find(const nr_projection *projection, nr_sweep sweep, double loss)
{
    const nr_code code = own_code(projection);
    const double rber = nr_code_rber_for_page_loss(&code, loss);
    const along line = {projection, sweep};
    if (sweep == NR_SWEEP_AGE) {
        return nr_solve(rber_along, &line, rber, LEAST_YEARS, MOST_YEARS);
    }
    return nr_solve(rber_along, &line, rber, 1, sweep == NR_SWEEP_READS ? MOST_READS : MOST_CYCLES);
}

typedef struct trials {
    uint32_t count;
    uint32_t hits;
} trials;

static double chance_of_as_many(double share, const void *context)
{
    const trials *seen = context;
    return nr_law_tail(seen->count, seen->hits - 1, share);
}

/* Clopper and Pearson's bound. GSL's inverse of the beta distribution fails to converge so far
 * out, and aborts. */
static double least_share(double hits, double count)
{
    const trials seen = {(uint32_t)count, (uint32_t)hits};
    return hits > 0 ? nr_solve(chance_of_as_many, &seen, TAIL, LEAST_SHARE, 1) : 0;
}

static nr_band loss_interval(const nr_tally *tally)
{
    const double lost = tally->lost_pages;
    return (nr_band){lost / tally->pages, least_share(lost, tally->pages),
                     1 - least_share(tally->pages - lost, tally->pages)};
}

/* From the pages' own scatter, which is wider than a binomial's. */
static nr_band rber_interval(const nr_tally *tally, double page_bits)
{
    const double mean = tally->errors / tally->pages;
    const double variance = fmax(tally->squared_errors / tally->pages - mean * mean, 0);
    const double reach = gsl_cdf_ugaussian_Qinv(TAIL) * sqrt(variance / (tally->pages - 1));
    return (nr_band){mean / page_bits, fmax(mean - reach, 0) / page_bits,
                     (mean + reach) / page_bits};
}

static bool holds(nr_band interval, double value)
{
    return value >= interval.low && value <= interval.high;
}

static void judge(const nr_projection *projection, nr_probe *probe)
{
    const nr_study *study = &projection->ensemble.load.study;
    const nr_code code = own_code(projection);
    probe->expected_rber = nr_law_rber(study->profile, probe->stress);
    probe->expected_loss = nr_code_page_loss(&code, probe->expected_rber);
    probe->rber =
        rber_interval(&probe->tally, (double)nr_part_describe(study->part)->page_bytes * CHAR_BIT);
    probe->loss = loss_interval(&probe->tally);
    const nr_band implied = {nr_code_rber_for_page_loss(&code, probe->loss.value),
                             nr_code_rber_for_page_loss(&code, probe->loss.low),
                             nr_code_rber_for_page_loss(&code, probe->loss.high)};
    probe->uber = nr_ensemble_uber(&projection->ensemble, implied);
    probe->agrees =
        holds(probe->rber, probe->expected_rber) && holds(probe->loss, probe->expected_loss);
}

nr_status nr_projection_verify(nr_projection *projection, nr_prober *probe, void *context,
                               nr_error *error)
{
    projection->verified = true;
    projection->probe_count = 0;
    for (size_t i = 0; i < NR_MOST_PROBES; i++) {
        nr_probe point = {.sweep = (nr_sweep)(i % NR_SWEEPS)};
        point.x = nr_sweep_find(projection, point.sweep, probed_losses[i / NR_SWEEPS]);
        if (point.x == 0 || isinf(point.x)) {
            continue;
        }
        point.stress = nr_sweep_stress(projection, point.sweep, point.x);
        point.stress.cycles = round(point.stress.cycles);
        point.stress.reads = round(point.stress.reads);
        const nr_status status = probe(context, point.stress, i, &point.tally, error);
        if (status != NR_OK) {
            return status;
        }
        if (point.tally.pages < 2) {
            return nr_error_set(error, NR_ERR_RANGE, "too few good blocks to verify on");
        }
        judge(projection, &point);
        projection->probes[projection->probe_count++] = point;
    }
    return NR_OK;
}
