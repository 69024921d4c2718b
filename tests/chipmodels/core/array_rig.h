/* A bench for tests of the cell array: the four families, and ways to fill and judge a page. */
#ifndef TESTS_CHIPMODELS_CORE_ARRAY_RIG_H
#define TESTS_CHIPMODELS_CORE_ARRAY_RIG_H

#include "core/array.h"
#include "support/unit.h"

#include <nandrig/internal/law.h>

typedef enum rig_family {
    RIG_ONENAND,
    RIG_SPI,
    RIG_ONFI,
    RIG_MLC,
    RIG_FAMILIES
} rig_family;

enum {
    RIG_MAX_BYTES = 8832,
    RIG_YEAR_HOURS = 8766
};

extern const nr_ratings rig_ratings[RIG_FAMILIES];
/* On MLC, page p of each four is the lower page of p + 2. */
nr_array_layout rig_layout(rig_family family);

typedef struct rig {
    rig_family family;
    nr_array_layout layout;
    nr_array *array;
    nr_fault_tally fired;
    uint8_t cells[RIG_MAX_BYTES]; /* of the last read */
} rig;

nr_profile rig_profile(rig_family family, const char *name);
void rig_set(nr_profile *profile, const char *name, double value);
/* A law in round figures, with its rates times `scale`, no spread and no bad blocks. The second has
 * only that mechanism on. */
nr_profile rig_law(double scale);
nr_profile rig_law_of(nr_fault mechanism, double scale);
rig rig_open_with(rig_family family, const nr_profile *profile, uint64_t seed);
rig rig_open(rig_family family, const char *profile, uint64_t seed);
void rig_close(rig *bench);

/* Random bytes that depend only on the address. The next call overwrites them. */
const uint8_t *rig_data(uint32_t block, uint32_t page);
const uint8_t *rig_filled(uint8_t value);

void rig_program(rig *bench, uint32_t block, uint32_t page, const uint8_t *data, double progress);
/* Programs rig_data() into the first `pages`. */
void rig_fill(rig *bench, uint32_t block, uint32_t pages);
void rig_erase(rig *bench, uint32_t block, double progress);
void rig_wear(rig *bench, uint32_t block, uint32_t cycles);
/* Ages the chip at 25 C, and reads the block. */
void rig_stress(rig *bench, uint32_t block, double hours, uint64_t reads);
/* The first block from `from` on that is neither factory-bad nor grown-bad. */
uint32_t rig_good_block(const rig *bench, uint32_t from);

/* How a read differs from `expected`. A sector is a codeword's worth of the page. */
typedef struct rig_errors {
    uint32_t total;
    uint32_t to_zero;
    uint32_t best_sector;
    uint32_t worst_sector;
    bool correctable; /* every sector is */
    bool ruined;      /* none is */
} rig_errors;

rig_errors rig_read(rig *bench, uint32_t block, uint32_t page, const uint8_t *expected);
/* Against rig_data(). */
rig_errors rig_check(rig *bench, uint32_t block, uint32_t page);
/* The errors of the first `pages` together. */
uint32_t rig_count(rig *bench, uint32_t block, uint32_t pages);
uint32_t rig_fill_and_count(rig *bench, uint32_t block, uint32_t pages);

#endif
