/* The field tables of the array's nodes. */
#ifndef CORE_IMAGE_ARRAY_FIELDS_H
#define CORE_IMAGE_ARRAY_FIELDS_H

#include "core/fields.h"

extern const nr_field nr_array_fields[];
extern const nr_field nr_block_fields[];
extern const nr_field nr_slot_fields[];
extern const nr_field nr_page_fields[];
extern const nr_field nr_layer_fields[];
extern const nr_field nr_flip_fields[];

#endif
