/* Gathers a driver's figures from a part and from its model's table. */
#include <nandrig/internal/datasheet.h>

#include "core/chip.h"
#include "onenand/table.h"
#include "rawnand/table.h"
#include "spinand/table.h"

#include <limits.h>
#include <string.h>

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

static void add_id(const uint8_t *id, uint32_t count, nr_datasheet *sheet)
{
    memcpy(sheet->id, id, count);
    sheet->id_bytes = count;
}

static uint64_t longest_spi_reset(const nr_spi_times *times)
{
    return longer(longer(times->t_rst_read, times->t_rst_program), times->t_rst_erase);
}

static void add_spi(const nr_spi_table *table, nr_datasheet *sheet)
{
    add_id(table->id, table->id_bytes, sheet);
    sheet->spi = (nr_spi_sheet){
        .metadata = table->ecc.metadata,
        .parity = table->ecc.code,
        .plane_select = sheet->info->planes > 1 ? 1u << table->plane_select_bit : 0,
        .eccs_corrected = table->ecc.eccs_corrected,
    };
    sheet->longest_read_ns = longer(longer(table->ecc_on.t_rd.max, table->ecc_off.t_rd.max),
                                    longer(table->ecc_on.t_rcbsy.max, table->ecc_off.t_rcbsy.max));
    sheet->longest_program_ns = longer(table->ecc_on.t_prog.max, table->ecc_off.t_prog.max);
    sheet->longest_erase_ns = table->t_ers.max;
    sheet->longest_reset_ns =
        longer(longer(table->t_por, table->t_first_reset),
               longer(longest_spi_reset(&table->ecc_on), longest_spi_reset(&table->ecc_off)));
}

static void add_raw(const nr_raw_table *table, nr_datasheet *sheet)
{
    const nr_raw_times *times = &table->times;
    add_id(table->id.bytes, table->id.count, sheet);
    sheet->row_cycles = table->row_cycles;
    sheet->longest_read_ns = longer(longer(times->t_r.max, times->t_rcbsy.max),
                                    longer(times->t_dbsy.max, times->t_feat));
    sheet->longest_program_ns =
        longer(longer(times->t_prog.max, times->t_prog_upper.max),
               longer(longer(times->t_cbsy.max, times->t_cbsy2.max), times->t_dbsy.max));
    sheet->longest_erase_ns = times->t_bers.max;
    const uint64_t any_reset =
        longer(longer(times->t_rst_read, times->t_rst_program), times->t_rst_erase);
    sheet->longest_reset_ns =
        longer(longer(times->t_power_up, times->t_por), longer(any_reset, times->t_feat));
}

static void add_onenand(const nr_one_table *table, nr_datasheet *sheet)
{
    const uint8_t id[] = {(uint8_t)table->manufacturer_id,
                          (uint8_t)(table->manufacturer_id >> CHAR_BIT), (uint8_t)table->device_id,
                          (uint8_t)(table->device_id >> CHAR_BIT)};
    add_id(id, sizeof id, sheet);
    sheet->longest_read_ns = longer(table->t_rd1.max, table->t_rd2.max);
    sheet->longest_program_ns = longer(table->t_pgm1.max, table->t_pgm2.max);
    sheet->longest_erase_ns = longer(longer(table->t_erase.max, table->t_multi_erase.max),
                                     longer(table->t_rd3.max, table->t_esp.max));
    const uint64_t any_reset =
        longer(longer(table->t_ready2, table->t_ready2_program), table->t_ready2_erase);
    sheet->longest_reset_ns =
        longer(longer(table->t_boot.max, any_reset), longer(table->t_lock.max, table->t_abu.max));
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
        add_spi(part->table, &sheet);
    } else if (part->info.bus == NR_BUS_RAW) {
        add_raw(part->table, &sheet);
    } else {
        add_onenand(part->table, &sheet);
    }
    return sheet;
}

nr_datasheet nr_bus_datasheet(const nr_bus *bus)
{
    return nr_part_datasheet(bus->expected_part ? bus->expected_part : bus->chip->part);
}

uint64_t nr_longest_busy_ns(const nr_datasheet *sheet)
{
    return longer(longer(sheet->longest_read_ns, sheet->longest_program_ns),
                  longer(sheet->longest_erase_ns, sheet->longest_reset_ns));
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
