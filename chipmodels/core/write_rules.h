/* The rules on programs and erases that all the datasheets share. */
#ifndef CORE_WRITE_RULES_H
#define CORE_WRITE_RULES_H

#include "core/operation.h"

/* Records the violations. Returns whether it broke the page order or the limit on programs. */
bool nr_check_program(nr_chip *chip, const nr_write_request *request);
void nr_check_erase(nr_chip *chip, const nr_write_request *request);

#endif
