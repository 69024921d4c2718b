/* The clauses of the Samsung K9GBG08U0A, K9LCG08U1A and K9HDG08U5A. */
#ifndef NANDRIG_PARTS_MLC_CLAUSES_H
#define NANDRIG_PARTS_MLC_CLAUSES_H

#include "nandrig/clause.h"

/* Each table is static and ends with a zeroed entry. */
extern const nr_clause nr_mlc_promises[];
extern const nr_clause nr_mlc_rules[];

/* Only for the parts with more than one chip enable. */
extern const nr_clause nr_mlc_stacked_clauses[];

#endif
