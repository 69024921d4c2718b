/* Numbers as spreadsheets show them. */
#ifndef HARNESS_INPUT_CELL_NUMBER_H
#define HARNESS_INPUT_CELL_NUMBER_H

#include <stdbool.h>

/* Reads a finite number whose decimal mark is `decimal`, a point or a comma. The other of the two,
 * a space or an apostrophe may separate thousands. False for anything else. */
bool nr_cell_number(const char *cell, char decimal, double *value);

#endif
