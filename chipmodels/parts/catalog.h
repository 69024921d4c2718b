/* The built-in parts, each defined in the file of its name. */
#ifndef PARTS_CATALOG_H
#define PARTS_CATALOG_H

#include "core/part.h"

extern const nr_part nr_f50l4g41xb;
extern const nr_part nr_kfg1g16q2c;

#endif
