/* The clauses of the Micron MT29F8G08ABABA and MT29F8G08ABCBB datasheet, revision A. */
#ifndef NANDRIG_PARTS_ONFI_CLAUSES_H
#define NANDRIG_PARTS_ONFI_CLAUSES_H

#include "nandrig/clause.h"

/* Each table is static and ends with a zeroed entry. These two bind every variant. */
extern const nr_clause nr_onfi_promises[];
extern const nr_clause nr_onfi_rules[];

/* MT29F8G08ABCBB only. */
extern const nr_clause nr_onfi_sync_clauses[];

/* MT29F8G08ABABA only. */
extern const nr_clause nr_onfi_async_only_clauses[];

#endif
