#include "drivers/rawnand/commands.h"

#include "drivers/reference.h"

#include <limits.h>

enum {
    OP_RESET = 0xFF,
    OP_READ_ID = 0x90,
    OP_CHANGE_READ = 0x05,
    OP_CHANGE_READ_CONFIRM = 0xE0
};

enum {
    MARGIN = 2,
    /* The 10h that ends a cache program waits for the page before it as well. */
    PROGRAMS_IN_FLIGHT = 2
};

static nr_status wait(const nr_raw_link *link, uint64_t longest_ns)
{
    return nr_bus_wait_ready(link->bus, MARGIN * longest_ns);
}

static nr_status reset(const nr_raw_link *link)
{
    NR_TRY(nr_bus_command(link->bus, OP_RESET));
    return wait(link, link->sheet.longest_reset_ns);
}

nr_status nr_raw_host_reset(const nr_raw_link *link, uint32_t die)
{
    /* A RESET would tear a program or erase, but it is also the only cure for one that hangs. */
    NR_TRY(nr_bus_select(link->bus, die));
    const nr_status waited =
        wait(link, nr_longest_busy_ns(&link->sheet) + link->sheet.longest_reset_ns);
    if (waited != NR_OK && waited != NR_ERR_TIMEOUT) {
        return waited;
    }
    /* R/B# does not show a cached program, and no status may be read before the first RESET. */
    NR_TRY(nr_bus_delay(link->bus, link->sheet.longest_program_ns));
    return reset(link);
}

nr_status nr_raw_host_ask(const nr_raw_link *link, uint8_t command, uint8_t address, uint8_t *data,
                          size_t count)
{
    NR_TRY(nr_bus_command(link->bus, command));
    NR_TRY(nr_bus_address(link->bus, &address, 1));
    NR_TRY(wait(link, link->sheet.longest_read_ns));
    return nr_bus_data_out(link->bus, data, count);
}

nr_status nr_raw_host_read_id(const nr_raw_link *link, uint8_t address, uint8_t *id, size_t count)
{
    return nr_raw_host_ask(link, OP_READ_ID, address, id, count);
}

static nr_status send(const nr_raw_link *link, uint8_t command, uint64_t address, size_t count)
{
    uint8_t cycles[RAW_COLUMN_CYCLES + RAW_MOST_ROW_CYCLES];
    for (size_t i = 0; i < count; i++) {
        cycles[i] = (uint8_t)(address >> i * CHAR_BIT);
    }
    NR_TRY(nr_bus_command(link->bus, command));
    return nr_bus_address(link->bus, cycles, count);
}

static uint64_t row_of(const nr_raw_link *link, uint32_t block, uint32_t page)
{
    return (uint64_t)(block % link->blocks_per_die) << link->page_bits | page;
}

static nr_status select_die_of(const nr_raw_link *link, uint32_t block)
{
    return nr_bus_select(link->bus, block / link->blocks_per_die);
}

nr_status nr_raw_host_open_block(const nr_raw_link *link, uint8_t command, uint32_t block)
{
    NR_TRY(select_die_of(link, block));
    return send(link, command, row_of(link, block, 0), link->row_cycles);
}

nr_status nr_raw_host_open_page(const nr_raw_link *link, uint8_t command, uint32_t block,
                                uint32_t page, uint32_t column)
{
    const uint64_t address = row_of(link, block, page) << RAW_COLUMN_CYCLES * CHAR_BIT | column;
    NR_TRY(select_die_of(link, block));
    return send(link, command, address, RAW_COLUMN_CYCLES + link->row_cycles);
}

nr_status nr_raw_host_fetch(const nr_raw_link *link, uint8_t confirm, uint32_t block, uint32_t page,
                            uint32_t column)
{
    NR_TRY(nr_raw_host_open_page(link, RAW_READ, block, page, column));
    NR_TRY(nr_bus_command(link->bus, confirm));
    return wait(link, link->sheet.longest_read_ns);
}

nr_status nr_raw_host_change_read_column(const nr_raw_link *link, uint32_t column)
{
    NR_TRY(send(link, OP_CHANGE_READ, column, RAW_COLUMN_CYCLES));
    return nr_bus_command(link->bus, OP_CHANGE_READ_CONFIRM);
}

nr_status nr_raw_host_patch(const nr_raw_link *link, uint32_t column, const uint8_t *data,
                            size_t count)
{
    NR_TRY(send(link, RAW_CHANGE_WRITE, column, RAW_COLUMN_CYCLES));
    return nr_bus_data_in(link->bus, data, count);
}

nr_status nr_raw_host_confirm(const nr_raw_link *link, uint8_t command, uint8_t *status)
{
    const uint64_t longest_ns = command == RAW_ERASE_CONFIRM
                                    ? link->sheet.longest_erase_ns
                                    : PROGRAMS_IN_FLIGHT * link->sheet.longest_program_ns;
    NR_TRY(nr_bus_command(link->bus, command));
    const nr_status waited = wait(link, longest_ns);
    if (waited == NR_ERR_TIMEOUT) {
        /* A chip that is left busy would lose the next command, and then seem to answer it. */
        NR_TRY(reset(link));
    }
    NR_TRY(waited);
    NR_TRY(nr_bus_command(link->bus, RAW_READ_STATUS));
    NR_TRY(nr_bus_data_out(link->bus, status, 1));
    const uint8_t sound = RAW_READY | RAW_WRITABLE;
    return (*status & sound) == sound ? NR_OK : NR_ERR_DEVICE;
}

nr_status nr_raw_host_execute(const nr_raw_link *link)
{
    uint8_t status = 0;
    NR_TRY(nr_raw_host_confirm(link, RAW_PROGRAM_CONFIRM, &status));
    return status & RAW_FAIL ? NR_ERR_PROGRAM : NR_OK;
}
