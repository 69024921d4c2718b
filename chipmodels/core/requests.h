/* Which of the faults that were asked for have fired. Totals cannot tell: one flip that is read
 * twice, or a fault of the profile's own, would stand in for a request that nothing met. */
#ifndef CORE_REQUESTS_H
#define CORE_REQUESTS_H

#include "core/array.h"
#include "core/violation.h"

/* Requests of one kind at one place. A fault of the whole block is kept under page 0. */
typedef struct nr_request {
    struct nr_request *next;
    nr_fault fault;
    uint32_t page;
    uint32_t waiting;
} nr_request;

typedef struct nr_requests {
    nr_request **by_block; /* NULL until the first request */
    nr_fault_tally met;
} nr_requests;

/* The entry for that place, which is made if need be. NULL for lack of memory. */
nr_request *nr_requests_at(nr_chip *chip, nr_fault fault, nr_place place);
/* The fault has fired there, which meets up to `count` of the requests that wait. */
void nr_requests_meet(nr_chip *chip, nr_fault fault, nr_place place, uint64_t count);
void nr_requests_free(nr_chip *chip);

#endif
