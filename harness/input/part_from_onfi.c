/* Starts a part file from a dump of a chip's parameter page. */
#include "drivers/copies.h"
#include "input/part_file.h"

#include <ctype.h>
#include <math.h>
#include <nandrig/internal/onfi_page.h>
#include <stdio.h>
#include <string.h>

enum {
    MOST_COPIES = 64,
    NS_PER_US = 1000,
    LOW_NIBBLE = 0x0F,
    FASTEST_MODE = 5,
    COLUMN_CYCLES = 2,
    ECCS_CORRECTED = 1,
    DECIMAL = 10,
    SOURCE_BYTES = 96
};

typedef struct draft {
    const uint8_t *page;
    bool is_spi;
    nr_text *guesses;
    size_t count;
    nr_part_setting settings[2 * NR_PARAMETER_BYTES];
} draft;

static void set(draft *self, const char *key, double value)
{
    self->settings[self->count++] = (nr_part_setting){key, value};
}

static uint32_t field(const draft *self, size_t offset, size_t bytes)
{
    return nr_onfi_field(self->page, offset, bytes);
}

/* Real pages leave fields at zero. The base's figure then stands. */
static void set_if_stated(draft *self, const char *key, double value)
{
    if (value != 0) {
        set(self, key, value);
    } else {
        nr_text_printf(self->guesses, "\"%s\" is zero in the page, so the base's is used\n", key);
    }
}

static void add_geometry(draft *self)
{
    const uint8_t *page = self->page;
    const bool has_planes = page[NR_ONFI_FEATURES] & NR_ONFI_HAS_PLANES;
    set(self, "id", page[NR_ONFI_MAKER_ID]);
    set(self, "id", 0);
    nr_text_add(self->guesses, "\"id\" has only the maker's byte: add the rest\n");
    set(self, "geometry.planes", has_planes ? 1 << (page[NR_ONFI_PLANE_BITS] & LOW_NIBBLE) : 1);
    set(self, "geometry.blocks", field(self, NR_ONFI_BLOCKS, sizeof(uint32_t)));
    set(self, "geometry.pages_per_block", field(self, NR_ONFI_BLOCK_PAGES, sizeof(uint32_t)));
    set(self, "geometry.page_bytes", field(self, NR_ONFI_DATA_BYTES, sizeof(uint32_t)));
    set(self, "geometry.spare_bytes", field(self, NR_ONFI_SPARE_BYTES, 2));
    if (!self->is_spi) {
        set(self, "geometry.row_cycles", page[NR_ONFI_ADDRESS_CYCLES] & LOW_NIBBLE);
    }
}

static void set_time(draft *self, const char *key, size_t offset)
{
    set_if_stated(self, key, (double)field(self, offset, 2) * NS_PER_US);
}

static void add_raw(draft *self)
{
    uint32_t mode = FASTEST_MODE;
    while (mode > 0 && !(self->page[NR_ONFI_TIMING_MODES] >> mode & 1)) {
        mode--;
    }
    set(self, "timings.fastest_mode", mode);
    set_time(self, "timings.read.max", NR_ONFI_T_R);
    set_time(self, "timings.program.max", NR_ONFI_T_PROG);
    set_time(self, "timings.erase.max", NR_ONFI_T_BERS);
    const uint32_t bits = self->page[NR_ONFI_ECC_BITS];
    if (bits == NR_ONFI_ECC_ELSEWHERE) {
        nr_text_add(self->guesses, "\"ecc\" is in an extended page, so the base's is used\n");
    } else {
        set_if_stated(self, "ecc.bits", bits);
    }
}

static void add_spi(draft *self)
{
    set_time(self, "timings.erase.max", NR_ONFI_T_BERS);
    set_time(self, "timings.ecc_on.read.max", NR_ONFI_T_R);
    set_time(self, "timings.ecc_on.program.max", NR_ONFI_T_PROG);
    set_time(self, "timings.ecc_off.read.max", NR_ONFI_T_R);
    set_time(self, "timings.ecc_off.program.max", NR_ONFI_T_PROG);
    const uint8_t *page = self->page;
    uint32_t bits =
        page[NR_ONFI_ON_DIE_ECC_BITS] ? page[NR_ONFI_ON_DIE_ECC_BITS] : page[NR_ONFI_ECC_BITS];
    if (bits == 0 || bits == NR_ONFI_ECC_ELSEWHERE) {
        bits = 1;
        nr_text_add(self->guesses, "\"ecc.bits\" is not in the page: 1, the weakest, is assumed\n");
    }
    set(self, "ecc.bits", bits);
    for (uint32_t errors = 0; errors <= bits && errors < NR_PARAMETER_BYTES / 2; errors++) {
        set(self, "ecc.status.corrected", errors > 0 ? ECCS_CORRECTED : 0);
    }
    nr_text_add(self->guesses, "\"geometry.planes\", the ECC layout and \"ecc.status\" are "
                               "assumed: a SPI-NAND's page does not give them\n");
}

static void add_ratings(draft *self)
{
    const uint8_t *page = self->page;
    const double blocks = field(self, NR_ONFI_BLOCKS, sizeof(uint32_t));
    set_if_stated(self, "partial_programs", page[NR_ONFI_PROGRAMS]);
    set(self, "marks.guaranteed_blocks", page[NR_ONFI_GUARANTEED_BLOCKS]);
    set_if_stated(self, "ratings.cycles",
                  page[NR_ONFI_ENDURANCE] * round(pow(DECIMAL, page[NR_ONFI_ENDURANCE + 1])));
    set(self, "ratings.min_valid_blocks", blocks - field(self, NR_ONFI_BAD_BLOCKS, 2));
    nr_text_add(self->guesses, "the marks' places, power-up defaults, retention and the other "
                               "times are the base's: check them against the datasheet\n");
}

/* `text` has room for one byte more. */
static void read_words(const uint8_t *bytes, size_t count, char *text)
{
    size_t length = 0;
    for (size_t i = 0; i < count && bytes[i] != 0; i++) {
        text[i] = isprint(bytes[i]) ? (char)bytes[i] : '?';
        length = bytes[i] != ' ' ? i + 1 : length;
    }
    text[length] = '\0';
}

static const nr_part *choose_base(const draft *self)
{
    if (self->is_spi) {
        return nr_part_find("F50L4G41XB");
    }
    const bool is_synchronous = self->page[NR_ONFI_FEATURES] & NR_ONFI_HAS_SYNCHRONOUS;
    return nr_part_find(is_synchronous ? "MT29F8G08ABCBB" : "MT29F8G08ABABA");
}

static nr_status render(const draft *self, const char *name, nr_text *text, nr_error *error)
{
    char maker[NR_ONFI_MAKER_BYTES + 1];
    char model[NR_ONFI_MODEL_BYTES + 1];
    char source[SOURCE_BYTES];
    read_words(self->page + NR_ONFI_MAKER, NR_ONFI_MAKER_BYTES, maker);
    read_words(self->page + NR_ONFI_MODEL, NR_ONFI_MODEL_BYTES, model);
    snprintf(source, sizeof source, "the parameter page of a %s %s", maker, model);
    const nr_part_labels labels = {name, model[0] != '\0' ? model : "unnamed", source};

    nr_part *part = NULL;
    char why[NR_PART_WHY_BYTES];
    const nr_status status = nr_part_derive_labelled(choose_base(self), &labels, self->settings,
                                                     self->count, &part, why);
    if (status != NR_OK) {
        return nr_error_set(error, status, "%s: this chip cannot be modelled: %s", name, why);
    }
    nr_part_free(part);
    nr_part_file_render_settings(text, choose_base(self), &labels, self->settings, self->count);
    return NR_OK;
}

nr_status nr_part_file_from_onfi(const char *name, const void *bytes, size_t count, nr_text *text,
                                 nr_text *guesses, nr_error *error)
{
    const size_t copies = count / NR_PARAMETER_BYTES;
    uint8_t page[NR_PARAMETER_BYTES];
    nr_flash_info ignored;
    if (copies == 0) {
        return nr_error_set(error, NR_ERR_CORRUPT, "%s: has %zu bytes, and a parameter page has %d",
                            name, count, NR_PARAMETER_BYTES);
    }
    if (nr_pick_parameters(bytes, copies < MOST_COPIES ? copies : MOST_COPIES, page, &ignored) !=
        NR_OK) {
        return nr_error_set(error, NR_ERR_CORRUPT, "%s: %s", name,
                            memcmp(bytes, "ONFI", strlen("ONFI")) == 0
                                ? "no copy of the parameter page passes its CRC"
                                : "not a binary ONFI parameter page, which starts with \"ONFI\"");
    }
    /* A SPI-NAND has no address cycles to state. */
    draft self = {.page = page, .is_spi = page[NR_ONFI_ADDRESS_CYCLES] == 0, .guesses = guesses};
    if (!self.is_spi &&
        page[NR_ONFI_ADDRESS_CYCLES] >> NR_ONFI_COLUMN_CYCLES_SHIFT != COLUMN_CYCLES) {
        return nr_error_set(error, NR_ERR_RANGE,
                            "%s: this chip cannot be modelled: a column must take %d cycles", name,
                            COLUMN_CYCLES);
    }
    add_geometry(&self);
    (self.is_spi ? add_spi : add_raw)(&self);
    add_ratings(&self);
    for (size_t i = 0; i < sizeof page; i++) {
        set(&self, "parameter_page", page[i]);
    }
    return render(&self, name, text, error);
}
