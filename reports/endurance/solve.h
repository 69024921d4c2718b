/* Where a rising function crosses a level. */
#ifndef REPORTS_ENDURANCE_SOLVE_H
#define REPORTS_ENDURANCE_SOLVE_H

typedef double nr_rising(double x, const void *context);

/* The x between `low` and `high`, both above 0, at which `function`, which is never negative,
 * reaches `level`. 0 if it is past it at `low`; INFINITY if it is not at `high`. */
double nr_solve(nr_rising *function, const void *context, double level, double low, double high);

#endif
