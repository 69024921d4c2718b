/* The command set. */
#ifndef SPINAND_COMMANDS_H
#define SPINAND_COMMANDS_H

#include "spinand/spinand.h"

/* Each value is the number of address bytes. */
typedef enum nr_spi_address {
    ADDRESS_NONE,
    ADDRESS_FEATURE,
    ADDRESS_COLUMN,
    ADDRESS_ROW
} nr_spi_address;

typedef enum nr_spi_data {
    DATA_NONE,
    DATA_ONE_IN,
    DATA_IN,
    DATA_OUT
} nr_spi_data;

typedef enum nr_spi_when {
    WHEN_IDLE,
    WHEN_FETCHING, /* also while CRBSY is 1 */
    WHEN_ALWAYS
} nr_spi_when;

typedef struct nr_spi_command {
    const char *name;
    nr_spi_address address;
    uint32_t dummy_bytes;
    nr_spi_data data;
    uint32_t address_lanes;
    uint32_t data_lanes;
    nr_spi_speed speed;
    nr_spi_when when;
    nr_spi_handler *output;  /* as the transfer starts; may be NULL */
    nr_spi_handler *execute; /* as CS# rises; may be NULL */
} nr_spi_command;

/* NULL for an opcode that is not in the set. */
const nr_spi_command *nr_spi_find_command(uint8_t opcode);

/* The command's address, from the bytes after its opcode. */
uint32_t nr_spi_address_of(const nr_spi_command *command, const uint8_t *bytes);

bool nr_spi_is_poll(const nr_chip *chip, const nr_trace_entry *entry);
void nr_spi_describe(const nr_part *part, const nr_trace_entry *entry, char *name, size_t size);

#endif
