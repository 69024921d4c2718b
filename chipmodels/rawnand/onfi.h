/* The handlers that only the ONFI parts have. Sections are those of Micron's MT29F8G08ABABA. */
#ifndef RAWNAND_ONFI_H
#define RAWNAND_ONFI_H

#include "rawnand/rawnand.h"

/* onfi_identity.c */
nr_status nr_onfi_write_rom(nr_chip *chip);
void nr_onfi_identify(nr_chip *chip, nr_die *die, nr_latch command, uint8_t address);
nr_die_handler nr_onfi_set_features;

/* onfi_program.c */
nr_die_handler nr_onfi_confirm_program;
nr_die_handler nr_onfi_confirm_cache_program;
void nr_onfi_check_planes(nr_chip *chip, nr_die *die, nr_place place);
void nr_onfi_check_program(nr_chip *chip, const nr_write_request *request);

#endif
