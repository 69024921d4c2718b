/* The handlers that only Samsung's MLC parts have. Sections are those of the K9GBG08U0A. */
#ifndef RAWNAND_MLC_H
#define RAWNAND_MLC_H

#include "rawnand/rawnand.h"

/* mlc_identity.c */
nr_status nr_mlc_write_rom(nr_chip *chip);
void nr_mlc_identify(nr_chip *chip, nr_die *die, nr_latch command, uint8_t address);
nr_die_handler nr_mlc_set_features;

/* mlc_read.c */
nr_die_handler nr_mlc_next_row;
nr_die_handler nr_mlc_read;
nr_die_handler nr_mlc_read_for_copyback;
nr_die_handler nr_mlc_read_intelligent;
nr_die_handler nr_mlc_read_for_cache;
nr_die_handler nr_mlc_cache_read;
nr_die_handler nr_mlc_output_column;
nr_die_handler nr_mlc_output_plane;
/* Records that `what` breaks off a two-plane cache sequence, if one is running. */
void nr_mlc_check_terminated(nr_chip *chip, nr_die *die, const char *what);

/* mlc_program.c */
nr_die_handler nr_mlc_next_plane;
nr_die_handler nr_mlc_program_intelligent;
nr_die_handler nr_mlc_confirm_program;
nr_die_handler nr_mlc_confirm_cache_program;
void nr_mlc_check_planes(nr_chip *chip, nr_die *die, nr_place place);
void nr_mlc_check_program(nr_chip *chip, const nr_write_request *request);

#endif
