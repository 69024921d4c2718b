/* What a part's datasheet guarantees of its cells. */
#ifndef NANDRIG_INTERNAL_PART_RATINGS_H
#define NANDRIG_INTERNAL_PART_RATINGS_H

#include <nandrig/internal/ratings.h>
#include <nandrig/part.h>

/* Owned by the part. */
const nr_ratings *nr_part_ratings(const nr_part *part);

#endif
