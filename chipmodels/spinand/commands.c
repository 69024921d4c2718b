#include "spinand/commands.h"

#include <inttypes.h>
#include <limits.h>
#include <stdio.h>

/* clang-format off */
#define PLAIN(name, address, dummy, data, when, output, execute) \
    {name, address, dummy, data, 1, 1, NR_SPI_FULL_SPEED, when, output, execute}
#define READ(name, dummy, address_lanes, data_lanes, speed) \
    {name, ADDRESS_COLUMN, dummy, DATA_OUT, address_lanes, data_lanes, speed, WHEN_FETCHING, \
     nr_spi_read_from_cache, nr_spi_end_read_from_cache}
#define LOAD(name, data_lanes, execute) \
    {name, ADDRESS_COLUMN, 0, DATA_IN, 1, data_lanes, NR_SPI_FULL_SPEED, WHEN_IDLE, NULL, execute}
#define ACTION(name, address, execute) PLAIN(name, address, 0, DATA_NONE, WHEN_IDLE, NULL, execute)

/* Command Set */
static const nr_spi_command commands[UINT8_MAX + 1] = {
    [0xFF] = PLAIN("RESET",        ADDRESS_NONE,    0, DATA_NONE,   WHEN_ALWAYS, NULL, nr_spi_reset),
    [0x0F] = PLAIN("GET FEATURES", ADDRESS_FEATURE, 0, DATA_OUT,    WHEN_ALWAYS, nr_spi_get_features, NULL),
    [0x1F] = PLAIN("SET FEATURES", ADDRESS_FEATURE, 0, DATA_ONE_IN, WHEN_IDLE,   NULL, nr_spi_set_features),
    [0x9F] = PLAIN("READ ID",      ADDRESS_NONE,    1, DATA_OUT,    WHEN_IDLE,   nr_spi_read_id, NULL),

    [0x13] = ACTION("PAGE READ",              ADDRESS_ROW,  nr_spi_page_read),
    [0x30] = ACTION("READ PAGE CACHE RANDOM", ADDRESS_ROW,  nr_spi_read_cache_random),
    [0x3F] = ACTION("READ PAGE CACHE LAST",   ADDRESS_NONE, nr_spi_read_cache_last),

    [0x03] = READ("READ FROM CACHE x1",      1, 1, 1, NR_SPI_FULL_SPEED),
    [0x0B] = READ("READ FROM CACHE x1",      1, 1, 1, NR_SPI_FULL_SPEED),
    [0x3B] = READ("READ FROM CACHE x2",      1, 1, 2, NR_SPI_DUAL_READ),
    [0x6B] = READ("READ FROM CACHE x4",      1, 1, 4, NR_SPI_QUAD_READ),
    [0xBB] = READ("READ FROM CACHE Dual IO", 1, 2, 2, NR_SPI_DUAL_READ),
    [0xEB] = READ("READ FROM CACHE Quad IO", 2, 4, 4, NR_SPI_QUAD_READ),

    [0x06] = ACTION("WRITE ENABLE",    ADDRESS_NONE, nr_spi_write_enable),
    [0x04] = ACTION("WRITE DISABLE",   ADDRESS_NONE, nr_spi_write_disable),
    [0xD8] = ACTION("BLOCK ERASE",     ADDRESS_ROW,  nr_spi_block_erase),
    [0x10] = ACTION("PROGRAM EXECUTE", ADDRESS_ROW,  nr_spi_program_execute),

    [0x02] = LOAD("PROGRAM LOAD x1",             1, nr_spi_program_load),
    [0xA2] = LOAD("PROGRAM LOAD x2",             2, nr_spi_program_load),
    [0x32] = LOAD("PROGRAM LOAD x4",             4, nr_spi_program_load),
    [0x84] = LOAD("PROGRAM LOAD RANDOM DATA x1", 1, nr_spi_program_load_random),
    [0x44] = LOAD("PROGRAM LOAD RANDOM DATA x2", 2, nr_spi_program_load_random),
    [0x34] = LOAD("PROGRAM LOAD RANDOM DATA x4", 4, nr_spi_program_load_random),

    [0x2C] = ACTION("PERMANENT BLOCK LOCK PROTECTION", ADDRESS_ROW, nr_spi_protect),
};
/* clang-format on */

const nr_spi_command *nr_spi_find_command(uint8_t opcode)
{
    return commands[opcode].name ? &commands[opcode] : NULL;
}

bool nr_spi_is_poll(const nr_chip *chip, const nr_trace_entry *entry)
{
    (void)chip;
    return commands[entry->sent.first[0]].output == nr_spi_get_features;
}

uint32_t nr_spi_address_of(const nr_spi_command *command, const uint8_t *bytes)
{
    uint32_t address = 0;
    for (uint32_t i = 0; i < command->address; i++) {
        address = address << CHAR_BIT | bytes[i];
    }
    return address;
}

static const char *feature_name(uint32_t address)
{
    switch (address) {
    case FEATURE_BLOCK_LOCK:
        return "block lock";
    case FEATURE_CONFIGURATION:
        return "configuration";
    case FEATURE_STATUS:
        return "status";
    default:
        return "at no register";
    }
}

static void describe_column(const nr_part *part, const nr_spi_command *command, uint32_t address,
                            char *name, size_t size)
{
    const uint32_t select = 1u << ((const nr_spi_table *)part->table)->plane_select_bit;
    if (part->info.planes > 1) {
        snprintf(name, size, "%s plane %d column %" PRIu32, command->name, (address & select) != 0,
                 address & ~select);
    } else {
        snprintf(name, size, "%s column %" PRIu32, command->name, address);
    }
}

void nr_spi_describe(const nr_part *part, const nr_trace_entry *entry, char *name, size_t size)
{
    const nr_spi_command *command = nr_spi_find_command(entry->sent.first[0]);
    if (!command || entry->sent.count == 0) {
        return;
    }
    const uint32_t address = nr_spi_address_of(command, &entry->sent.first[1]);
    const nr_place place = nr_spi_place(part, address);
    switch (entry->sent.count > command->address ? command->address : ADDRESS_NONE) {
    case ADDRESS_FEATURE:
        snprintf(name, size, "%s %s", command->name, feature_name(address));
        break;
    case ADDRESS_COLUMN:
        describe_column(part, command, address, name, size);
        break;
    case ADDRESS_ROW:
        snprintf(name, size, "%s block %" PRIu32 " page %" PRIu32, command->name, place.block,
                 place.page);
        break;
    default:
        snprintf(name, size, "%s", command->name);
        break;
    }
}
