#include "drivers/spinand/commands.h"

#include "drivers/reference.h"

#include <limits.h>

enum {
    OP_RESET = 0xFF,
    OP_GET_FEATURES = 0x0F,
    OP_SET_FEATURES = 0x1F,
    OP_READ_ID = 0x9F,
    OP_PAGE_READ = 0x13,
    OP_READ_FROM_CACHE = 0x0B,
    OP_WRITE_ENABLE = 0x06,
    OP_PROGRAM_LOAD = 0x02,
    OP_PROGRAM_LOAD_RANDOM = 0x84,
    OP_PROGRAM_EXECUTE = 0x10,
    OP_BLOCK_ERASE = 0xD8,
    DUMMY = 0x00
};

enum {
    ECCS_SHIFT = 4,
    ECCS_MASK = 0x07,
    P_FAIL = 0x08,
    E_FAIL = 0x04,
    OIP = 0x01
};

/* Each wait is bounded by this many times the datasheet's maximum. */
enum {
    MARGIN = 2
};

static nr_status send(const nr_spi_link *link, const uint8_t *header, size_t header_bytes,
                      const uint8_t *data, size_t count)
{
    const nr_spi_transfer transfer = {
        .size = sizeof transfer,
        .header = header,
        .header_bytes = header_bytes,
        .out = data,
        .out_bytes = count,
    };
    return nr_bus_spi(link->bus, &transfer);
}

static nr_status receive(const nr_spi_link *link, const uint8_t *header, size_t header_bytes,
                         uint8_t *data, size_t count)
{
    const nr_spi_transfer transfer = {
        .size = sizeof transfer,
        .header = header,
        .header_bytes = header_bytes,
        .in = data,
        .in_bytes = count,
    };
    return nr_bus_spi(link->bus, &transfer);
}

nr_status nr_spi_host_get(const nr_spi_link *link, uint8_t feature, uint8_t *value)
{
    const uint8_t header[] = {OP_GET_FEATURES, feature};
    return receive(link, header, sizeof header, value, 1);
}

nr_status nr_spi_host_set(const nr_spi_link *link, uint8_t feature, uint8_t value)
{
    const uint8_t header[] = {OP_SET_FEATURES, feature, value};
    return send(link, header, sizeof header, NULL, 0);
}

/* As a controller that polls OIP by itself does. */
static nr_status wait_status(const nr_spi_link *link, uint64_t longest_ns, uint8_t *status)
{
    NR_TRY(nr_bus_wait_ready(link->bus, MARGIN * longest_ns));
    NR_TRY(nr_spi_host_get(link, SPI_STATUS, status));
    return *status & OIP ? NR_ERR_TIMEOUT : NR_OK;
}

static nr_status run_on_row(const nr_spi_link *link, uint8_t opcode, uint32_t row,
                            uint64_t longest_ns, uint8_t *status)
{
    const uint8_t header[] = {opcode, (uint8_t)(row >> 2 * CHAR_BIT), (uint8_t)(row >> CHAR_BIT),
                              (uint8_t)row};
    NR_TRY(send(link, header, sizeof header, NULL, 0));
    return wait_status(link, longest_ns, status);
}

nr_status nr_spi_host_reset(const nr_spi_link *link)
{
    /* A RESET would tear a program or erase, but it is also the only cure for one that hangs. */
    uint8_t status = 0;
    const nr_status waited = wait_status(link, nr_longest_busy_ns(&link->sheet), &status);
    if (waited != NR_OK && waited != NR_ERR_TIMEOUT) {
        return waited;
    }
    const uint8_t opcode = OP_RESET;
    NR_TRY(send(link, &opcode, 1, NULL, 0));
    return wait_status(link, link->sheet.longest_reset_ns, &status);
}

nr_status nr_spi_host_read_id(const nr_spi_link *link, uint8_t *id, size_t count)
{
    const uint8_t header[] = {OP_READ_ID, DUMMY};
    return receive(link, header, sizeof header, id, count);
}

nr_status nr_spi_host_fetch(const nr_spi_link *link, uint32_t row, uint8_t *eccs)
{
    uint8_t status = 0;
    NR_TRY(run_on_row(link, OP_PAGE_READ, row, link->sheet.longest_read_ns, &status));
    *eccs = (uint8_t)(status >> ECCS_SHIFT & ECCS_MASK);
    return NR_OK;
}

nr_status nr_spi_host_read_cache(const nr_spi_link *link, uint32_t column, uint8_t *data,
                                 size_t count)
{
    const uint8_t header[] = {OP_READ_FROM_CACHE, (uint8_t)(column >> CHAR_BIT), (uint8_t)column,
                              DUMMY};
    return receive(link, header, sizeof header, data, count);
}

nr_status nr_spi_host_write_enable(const nr_spi_link *link)
{
    const uint8_t opcode = OP_WRITE_ENABLE;
    return send(link, &opcode, 1, NULL, 0);
}

static nr_status load(const nr_spi_link *link, uint8_t opcode, uint32_t column, const uint8_t *data,
                      size_t count)
{
    const uint8_t header[] = {opcode, (uint8_t)(column >> CHAR_BIT), (uint8_t)column};
    return send(link, header, sizeof header, data, count);
}

nr_status nr_spi_host_load(const nr_spi_link *link, uint32_t column, const uint8_t *data,
                           size_t count)
{
    return load(link, OP_PROGRAM_LOAD, column, data, count);
}

nr_status nr_spi_host_patch(const nr_spi_link *link, uint32_t column, const uint8_t *data,
                            size_t count)
{
    return load(link, OP_PROGRAM_LOAD_RANDOM, column, data, count);
}

/* A chip that is left busy would lose the next command, and then seem to answer it. */
static nr_status run_write(const nr_spi_link *link, uint8_t opcode, uint32_t row,
                           uint64_t longest_ns, uint8_t *status)
{
    const nr_status result = run_on_row(link, opcode, row, longest_ns, status);
    if (result == NR_ERR_TIMEOUT) {
        NR_TRY(nr_spi_host_reset(link));
    }
    return result;
}

nr_status nr_spi_host_execute(const nr_spi_link *link, uint32_t row)
{
    uint8_t status = 0;
    NR_TRY(run_write(link, OP_PROGRAM_EXECUTE, row, link->sheet.longest_program_ns, &status));
    return status & P_FAIL ? NR_ERR_PROGRAM : NR_OK;
}

nr_status nr_spi_host_erase(const nr_spi_link *link, uint32_t row)
{
    uint8_t status = 0;
    NR_TRY(run_write(link, OP_BLOCK_ERASE, row, link->sheet.longest_erase_ns, &status));
    return status & E_FAIL ? NR_ERR_ERASE : NR_OK;
}
