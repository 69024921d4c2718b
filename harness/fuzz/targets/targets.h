/* What the catalog builds its targets from. */
#ifndef FUZZ_TARGETS_TARGETS_H
#define FUZZ_TARGETS_TARGETS_H

#include "fuzz/targets/bus.h"

enum {
    NR_BUS_MOST_RECORDS = 48
};

extern const nr_fuzz_grammar nr_spinand_grammar, nr_onenand_grammar, nr_rawnand_grammar;
extern const nr_bus_family nr_spinand_family, nr_onenand_family, nr_onfi_family, nr_mlc_family;

extern const nr_fuzz_grammar nr_driver_grammar, nr_store_grammar, nr_ecc_grammar;
extern const nr_fuzz_player nr_driver_player, nr_store_player, nr_ecc_player;

/* The targets for file formats in turn; NULL past the last. */
const nr_fuzz_target *nr_file_target_at(size_t index);

#endif
