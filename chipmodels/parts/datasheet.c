/* Gathers a driver's figures from a part and from its model's table. */
#include <nandrig/internal/datasheet.h>

#include "core/chip.h"
#include "onenand/table.h"
#include "rawnand/table.h"
#include "spinand/table.h"

#include <limits.h>

static uint64_t longer(uint64_t one, uint64_t other)
{
    return one > other ? one : other;
}

static void add_marks(const nr_bad_marks *marks, nr_datasheet *sheet)
{
    for (uint32_t place = 0; place < marks->place_count; place++) {
        for (uint32_t i = 0; i < marks->width && sheet->mark_count < NR_MOST_MARK_CELLS; i++) {
            sheet->marks[sheet->mark_count++] =
                (nr_mark_cell){marks->places[place].page, marks->places[place].byte + i};
        }
    }
    sheet->mark_may_vary = marks->may_vary;
}

static void add_spi_times(const nr_spi_table *table, nr_datasheet *sheet)
{
    sheet->longest_read_ns = longer(table->ecc_on.t_rd.max, table->ecc_off.t_rd.max);
    sheet->longest_program_ns = longer(table->ecc_on.t_prog.max, table->ecc_off.t_prog.max);
    sheet->longest_erase_ns = table->t_ers.max;
    sheet->longest_reset_ns = longer(table->t_por, table->t_first_reset);
}

static void add_raw_times(const nr_raw_table *table, nr_datasheet *sheet)
{
    const nr_raw_times *times = &table->times;
    sheet->longest_read_ns = times->t_r.max;
    sheet->longest_program_ns =
        longer(longer(times->t_prog.max, times->t_prog_upper.max), times->t_cbsy.max);
    sheet->longest_erase_ns = times->t_bers.max;
    sheet->longest_reset_ns = longer(longer(times->t_power_up, times->t_por), times->t_rst_erase);
}

static void add_onenand_times(const nr_one_table *table, nr_datasheet *sheet)
{
    sheet->longest_read_ns = table->t_rd2.max;
    sheet->longest_program_ns = table->t_pgm2.max;
    sheet->longest_erase_ns = longer(table->t_erase.max, table->t_multi_erase.max);
    sheet->longest_reset_ns = longer(table->t_boot.max, table->t_ready2_erase);
}

nr_datasheet nr_part_datasheet(const nr_part *part)
{
    nr_datasheet sheet = {
        .info = &part->info,
        .bits_per_cell = part->ratings.bits_per_cell,
        .ecc_bits = part->ratings.ecc_bits,
        .sector_bytes = part->ratings.data_bits / CHAR_BIT,
        .parameter_copies = part->parameters.copies,
        .unique_id_copies = part->unique_id.copies,
    };
    add_marks(&part->marks, &sheet);
    if (part->info.bus == NR_BUS_SPI) {
        add_spi_times(part->table, &sheet);
    } else if (part->info.bus == NR_BUS_RAW) {
        add_raw_times(part->table, &sheet);
    } else {
        add_onenand_times(part->table, &sheet);
    }
    return sheet;
}

nr_datasheet nr_bus_datasheet(const nr_bus *bus)
{
    return nr_part_datasheet(bus->chip->part);
}

uint32_t nr_part_reported_errors(const nr_part *part, uint32_t errors)
{
    if (part->info.bus != NR_BUS_SPI) {
        return errors;
    }
    const nr_spi_ecc *ecc = &((const nr_spi_table *)part->table)->ecc;
    uint32_t upper = errors;
    while (upper < ecc->bits && ecc->eccs_corrected[upper + 1] == ecc->eccs_corrected[errors]) {
        upper++;
    }
    return upper;
}
