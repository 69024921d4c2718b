/* The list of fuzz targets. */
#include "fuzz/targets/targets.h"

#include <string.h>

enum {
    MOST_FILE_BYTES = 64 << 10
};

/* clang-format off */
#define SPINAND {"F50L4G41XB"}
#define ONENAND {"KFG1G16Q2C"}
#define ONFI    {"MT29F8G08ABABA", "MT29F8G08ABCBB"}
#define MLC     {"K9GBG08U0A", "K9LCG08U1A"}

static const nr_fuzz_target targets[] = {
    {"bus-spinand",    &nr_bus_player,    &nr_spinand_grammar, SPINAND, &nr_spinand_family},
    {"bus-onenand",    &nr_bus_player,    &nr_onenand_grammar, ONENAND, &nr_onenand_family},
    {"bus-onfi",       &nr_bus_player,    &nr_rawnand_grammar, ONFI,    &nr_onfi_family},
    {"bus-mlc",        &nr_bus_player,    &nr_rawnand_grammar, MLC,     &nr_mlc_family},
    {"driver-spinand", &nr_driver_player, &nr_driver_grammar,  SPINAND, NULL},
    {"driver-onenand", &nr_driver_player, &nr_driver_grammar,  ONENAND, NULL},
    {"driver-onfi",    &nr_driver_player, &nr_driver_grammar,  ONFI,    NULL},
    {"driver-mlc",     &nr_driver_player, &nr_driver_grammar,  MLC,     NULL},
    {"store-spinand",  &nr_store_player,  &nr_store_grammar,   SPINAND, NULL},
    {"store-onenand",  &nr_store_player,  &nr_store_grammar,   ONENAND, NULL},
    {"store-onfi",     &nr_store_player,  &nr_store_grammar,   ONFI,    NULL},
    {"store-mlc",      &nr_store_player,  &nr_store_grammar,   MLC,     NULL},
    {"ecc",            &nr_ecc_player,    &nr_ecc_grammar,     {NULL},  NULL},
};
/* clang-format on */

const nr_fuzz_target *nr_fuzz_target_at(size_t index)
{
    const size_t count = NR_FUZZ_COUNT(targets);
    return index < count ? &targets[index] : nr_file_target_at(index - count);
}

const nr_fuzz_target *nr_fuzz_target_find(const char *name)
{
    const nr_fuzz_target *target = NULL;
    for (size_t i = 0; (target = nr_fuzz_target_at(i)) && strcmp(target->name, name) != 0; i++) {
    }
    return target;
}

bool nr_fuzz_target_takes(const nr_fuzz_target *target, const nr_part *part)
{
    const nr_part_info *own = nr_part_describe(nr_part_find(target->parts[0]));
    return own && strcmp(own->family, nr_part_describe(part)->family) == 0;
}

size_t nr_fuzz_target_input_bytes(const nr_fuzz_target *target)
{
    return target->grammar ? target->grammar->most_records * NR_FUZZ_RECORD_BYTES : MOST_FILE_BYTES;
}
