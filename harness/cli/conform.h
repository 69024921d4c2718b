/* Conformance, for the commands that include it. */
#ifndef HARNESS_CLI_CONFORM_H
#define HARNESS_CLI_CONFORM_H

#include "cli/plan.h"

/* Adds the checks of the campaigns among `scripts`, and the clauses that they must cover. The
 * options' operands are topics. Returns as nr_plan_run(). */
nr_exit nr_conform(const nr_options *options, const nr_script *scripts, nr_result *result);

/* The clause matrix, with one row for all the parts and timings in which a clause fared alike. */
nr_preface nr_print_merged_matrix;

#endif
