/* The clauses of the ESMT F50L4G41XB. docs/parts/spinand.md says what follows a broken rule. */
#ifndef NANDRIG_PARTS_SPINAND_CLAUSES_H
#define NANDRIG_PARTS_SPINAND_CLAUSES_H

#include "nandrig/clause.h"

/* Each table ends with a zeroed entry. Sections are the datasheet's headings. */
extern const nr_clause nr_spinand_promises[];
extern const nr_clause nr_spinand_rules[];

#endif
