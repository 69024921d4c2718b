/* The built-in parts, each defined in the file of its name. */
#ifndef PARTS_CATALOG_H
#define PARTS_CATALOG_H

#include "core/part.h"

extern const nr_part nr_f50l4g41xb;
extern const nr_part nr_kfg1g16q2c;

/* mt29f8g08.c */
extern const nr_part nr_mt29f8g08ababa;
extern const nr_part nr_mt29f8g08ababawp;
extern const nr_part nr_mt29f8g08ababac3;
extern const nr_part nr_mt29f8g08abcbb;
extern const nr_part nr_mt29f8g08abcbbwp;
extern const nr_part nr_mt29f8g08abcbbh1;

/* k9gbg08u0a.c */
extern const nr_part nr_k9gbg08u0a;
extern const nr_part nr_k9lcg08u1a;
extern const nr_part nr_k9hdg08u5a;

#endif
