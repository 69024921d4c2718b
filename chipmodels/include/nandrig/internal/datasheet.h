/* The figures that an engineer copies from a datasheet into a driver's table of devices, because no
 * command reports them. They are constants of the part, and say nothing of a chip's state. */
#ifndef NANDRIG_INTERNAL_DATASHEET_H
#define NANDRIG_INTERNAL_DATASHEET_H

#include <nandrig/bus.h>
#include <nandrig/part.h>

enum {
    NR_MOST_MARK_CELLS = 16,
    NR_MOST_ID_BYTES = 8
};

/* Sector n has `bytes` at column `first` + n * `stride`. */
typedef struct nr_sector_field {
    uint32_t first;
    uint32_t bytes;
    uint32_t stride;
} nr_sector_field;

static inline uint32_t nr_sector_column(nr_sector_field field, uint32_t sector)
{
    return field.first + sector * field.stride;
}

/* Whether one of the first `sectors` has that column in the field. */
static inline bool nr_is_in_field(nr_sector_field field, uint32_t sectors, uint32_t column)
{
    return column >= field.first && (column - field.first) / field.stride < sectors &&
           (column - field.first) % field.stride < field.bytes;
}

typedef struct nr_spi_sheet {
    nr_sector_field metadata;
    nr_sector_field parity;
    uint32_t plane_select;         /* what a column address adds for an odd block */
    const uint8_t *eccs_corrected; /* by the count of errors, from 0 to ecc_bits */
} nr_spi_sheet;

/* A byte that is not FFh in a factory-bad block. A wider mark is several of these. */
typedef struct nr_mark_cell {
    uint32_t page;
    uint32_t column;
} nr_mark_cell;

typedef struct nr_datasheet {
    const nr_part_info *info;
    uint8_t id[NR_MOST_ID_BYTES]; /* a OneNAND's two words are low byte first */
    uint32_t id_bytes;
    uint32_t row_cycles; /* raw NAND */
    nr_spi_sheet spi;
    uint32_t bits_per_cell;
    uint32_t ecc_bits;     /* the errors to correct in a sector */
    uint32_t sector_bytes; /* its share of the main area */
    uint32_t mark_count;
    nr_mark_cell marks[NR_MOST_MARK_CELLS];
    bool mark_may_vary; /* it is promised only not to be FFh; else it is 00h */
    uint32_t parameter_copies;
    uint32_t unique_id_copies;
    uint64_t longest_read_ns;
    uint64_t longest_program_ns;
    uint64_t longest_erase_ns;
    uint64_t longest_reset_ns; /* power-up and the first RESET included */
} nr_datasheet;

nr_datasheet nr_part_datasheet(const nr_part *part);

/* That of the part which is soldered to `bus`. It stands for a board's configuration, and is all
 * that tells a reference driver of a user's part. */
nr_datasheet nr_bus_datasheet(const nr_bus *bus);

/* The count that the chip's ECC status stands for after correcting `errors` in a sector: the upper
 * end of a range, or `errors` itself where the status is exact or the host corrects. */
uint32_t nr_part_reported_errors(const nr_part *part, uint32_t errors);

/* The longest of the four. */
uint64_t nr_longest_busy_ns(const nr_datasheet *sheet);

static inline bool nr_is_mark_cell(const nr_datasheet *sheet, uint32_t page, uint32_t column)
{
    for (uint32_t i = 0; i < sheet->mark_count; i++) {
        if (sheet->marks[i].page == page && sheet->marks[i].column == column) {
            return true;
        }
    }
    return false;
}

#endif
