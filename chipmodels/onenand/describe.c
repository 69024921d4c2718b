/* Names for the trace and for violations. */
#include "onenand/onenand.h"

#include <stdio.h>

static const struct {
    uint16_t address;
    const char *name;
} registers[] = {
    {REG_MANUFACTURER_ID, "manufacturer ID"},
    {REG_DEVICE_ID, "device ID"},
    {REG_VERSION_ID, "version ID"},
    {REG_DATA_BUFFER_SIZE, "data buffer size"},
    {REG_BOOT_BUFFER_SIZE, "boot buffer size"},
    {REG_BUFFER_AMOUNT, "number of buffers"},
    {REG_TECHNOLOGY, "technology"},
    {REG_BLOCK, "FBA"},
    {REG_START_ADDRESS_2, "start address 2"},
    {REG_COPY_BLOCK, "FCBA"},
    {REG_COPY_PAGE, "FCPA, FCSA"},
    {REG_PAGE_COUNT, "FPC"},
    {REG_START_ADDRESS_6, "start address 6"},
    {REG_START_ADDRESS_7, "start address 7"},
    {REG_PAGE, "FPA, FSA"},
    {REG_BUFFER, "BSA, BSC"},
    {REG_COMMAND, "command"},
    {REG_CONFIGURATION, "system configuration 1"},
    {REG_CONFIGURATION_2, "system configuration 2"},
    {REG_STATUS, "controller status"},
    {REG_INTERRUPT, "interrupt status"},
    {REG_LOCK_BLOCK, "SBA"},
    {REG_END_BLOCK, "end block address"},
    {REG_LOCK_STATUS, "write protection status"},
    {REG_ECC, "ECC status"},
};

const char *nr_one_register_name(uint16_t address)
{
    for (size_t i = 0; i < NR_COUNT(registers); i++) {
        if (registers[i].address == address) {
            return registers[i].name;
        }
    }
    return address > REG_ECC && address < REG_ECC + ECC_REGISTERS ? "ECC result" : NULL;
}

static const char *verb_of(nr_trace_kind kind)
{
    switch (kind) {
    case NR_TRACE_READ_WORDS:
        return "read";
    case NR_TRACE_WRITE_WORDS:
        return "write";
    case NR_TRACE_BURST_READ:
        return "burst read";
    default:
        return "burst write";
    }
}

void nr_one_describe(const nr_part *part, const nr_trace_entry *entry, char *name, size_t size)
{
    (void)part;
    const uint16_t address = (uint16_t)entry->where;
    const char *what = nr_one_register_name(address);
    if (address == REG_COMMAND && entry->sent.count >= WORD_BYTES) {
        const char *command = nr_one_command_name(nr_one_word(entry->sent.first));
        what = command ? command : "unknown command";
    }
    snprintf(name, size, "%s %04Xh (%s)", verb_of(entry->kind), address,
             what ? what : nr_one_region_of(address)->name);
}
