/* The field tables of the core, and the sections that are written by more than a table. */
#ifndef CORE_IMAGE_TABLES_H
#define CORE_IMAGE_TABLES_H

#include "core/image/stream.h"

#include <nandrig/internal/parameters.h>

extern const nr_field nr_live_fields[];

void nr_put_profile(nr_writer *writer, const nr_profile *profile);
void nr_take_profile(nr_reader *reader, nr_profile *profile);

/* Whole sections: the array's own, then one for each block and page that has been touched. The
 * array to fill is a new one. */
void nr_put_array(nr_writer *writer, const nr_array *array);
void nr_take_array(nr_reader *reader, nr_array *array);

#endif
