/* The clauses of the Samsung KFG1G16Q2C OneNAND datasheet, rev. 1.1. */
#ifndef NANDRIG_PARTS_ONENAND_CLAUSES_H
#define NANDRIG_PARTS_ONENAND_CLAUSES_H

#include <nandrig/clause.h>

/* Each table is static data, and ends with an entry whose id is NULL. */
extern const nr_clause nr_onenand_promises[];
extern const nr_clause nr_onenand_rules[];

#endif
