/* The registers at F000h-FFFFh (2.8). */
#include "onenand/onenand.h"

/* 2.8.5-2.8.8 */
enum {
    DATA_BUFFER_WORDS = DATA_RAMS * PAGE_MAIN_BYTES / WORD_BYTES,
    BOOT_BUFFER_WORDS = BOOT_SECTORS * SECTOR_MAIN_BYTES / WORD_BYTES,
    BUFFER_AMOUNT = DATA_RAMS << CHAR_BIT | 1,
    TECHNOLOGY_SLC = 0x0000,
    BUFFER_FIELDS = BSA_DATA_RAM | BSA_DATA_RAM_1 | BSA_SECTOR | BSC
};

static uint16_t controller_status(const nr_chip *chip)
{
    const nr_one_volatile *now = nr_one_now(chip);
    const uint16_t suspend = now->suspended ? STATUS_ERASE | STATUS_SUS : 0;
    return now->reg.status | suspend | nr_one(chip)->otp_locks;
}

/* 3.9.1 */
static uint16_t interrupt_status(nr_chip *chip)
{
    const nr_one_volatile *now = nr_one_now(chip);
    if (now->sequence == SEQUENCE_BLOCK_READ && !nr_one_is_set(chip, CONFIG_BL)) {
        nr_violate(chip, "onenand.rule.block-read-poll", NR_NOWHERE,
                   "a read of F241h during a continuous burst block read");
    }
    return now->reg.interrupt;
}

static uint16_t read_fixed(nr_chip *chip, uint16_t address)
{
    switch (address) {
    case REG_MANUFACTURER_ID:
        return nr_one_table_of(chip)->manufacturer_id;
    case REG_DEVICE_ID:
        return nr_one_table_of(chip)->device_id;
    case REG_DATA_BUFFER_SIZE:
        return DATA_BUFFER_WORDS;
    case REG_BOOT_BUFFER_SIZE:
        return BOOT_BUFFER_WORDS;
    case REG_BUFFER_AMOUNT:
        return BUFFER_AMOUNT;
    case REG_TECHNOLOGY:
        return TECHNOLOGY_SLC;
    default:
        break;
    }
    if (!nr_one_register_name(address)) {
        nr_violate(chip, "onenand.rule.reserved-address", NR_NOWHERE,
                   "a read of %04Xh, which is reserved", address);
    }
    return 0;
}

uint16_t nr_one_read_register(nr_chip *chip, uint16_t address)
{
    const nr_one_registers *reg = &nr_one_now(chip)->reg;
    if (address >= REG_ECC && address < REG_ECC + ECC_REGISTERS) {
        return reg->ecc[address - REG_ECC];
    }
    switch (address) {
    case REG_BLOCK:
        return reg->block;
    case REG_COPY_BLOCK:
        return reg->copy_block;
    case REG_COPY_PAGE:
        return reg->copy_page;
    case REG_PAGE_COUNT:
        return reg->page_count;
    case REG_PAGE:
        return reg->page;
    case REG_BUFFER:
        return reg->buffer;
    case REG_COMMAND:
        return reg->command;
    case REG_CONFIGURATION:
        return reg->configuration;
    case REG_STATUS:
        return controller_status(chip);
    case REG_INTERRUPT:
        return interrupt_status(chip);
    case REG_LOCK_BLOCK:
        return reg->lock_block;
    case REG_LOCK_STATUS:
        return reg->lock_status;
    default:
        return read_fixed(chip, address);
    }
}

/* Returns `kept`, which is what the register's fields take of `value`. */
static uint16_t fields_of(nr_chip *chip, uint16_t address, uint16_t value, uint32_t kept)
{
    if (kept != value) {
        nr_violate(chip, "onenand.rule.address-range", NR_NOWHERE,
                   "%04Xh written to %04Xh (%s), which keeps %04Xh", value, address,
                   nr_one_register_name(address), (unsigned)kept);
    }
    return (uint16_t)kept;
}

/* 3.15 */
static void check_address_free(nr_chip *chip, uint16_t address)
{
    nr_one_volatile *now = nr_one_now(chip);
    const bool is_in_use = now->activity == ONE_LOADING || now->activity == ONE_BOOT_LOADING ||
                           now->activity == ONE_COPY_LOADING || now->activity == ONE_PROGRAMMING;
    if (is_in_use) {
        nr_violate(chip, "onenand.rule.address-busy", now->span.place,
                   "a write of %04Xh (%s) during a %s, which now fails", address,
                   nr_one_register_name(address),
                   now->reg.status & STATUS_PROG ? "program" : "load");
        now->disturbed = true;
    }
}

static uint16_t take_address(nr_chip *chip, uint16_t address, uint16_t value, uint32_t kept)
{
    check_address_free(chip, address);
    if (address != REG_BUFFER) {
        nr_one_now(chip)->source_came_last = address == REG_BLOCK || address == REG_PAGE;
    }
    return fields_of(chip, address, value, kept);
}

/* 2.8.19 */
static uint16_t take_configuration(nr_chip *chip, uint16_t value)
{
    const char *fault = NULL;
    if ((value & CONFIG_BRWL) >> CONFIG_BRWL_SHIFT < BRWL_LEAST) {
        fault = "a reserved BRWL";
    } else if ((value & CONFIG_BL) >> CONFIG_BL_SHIFT > BL_1K_WORDS) {
        fault = "a reserved BL";
    } else if ((value & CONFIG_WM) && !(value & CONFIG_RM)) {
        fault = "WM without RM";
    }
    if (fault) {
        nr_violate(chip, "onenand.rule.config-reserved", NR_NOWHERE,
                   "%04Xh written to F221h, which sets %s", value, fault);
    }
    return value & (uint16_t)~CONFIG_READ_ONLY;
}

static void write_fixed(nr_chip *chip, uint16_t address)
{
    /* Other OneNANDs use these, so drivers for the whole family write them. */
    const bool is_unused = address == REG_VERSION_ID || address == REG_START_ADDRESS_2 ||
                           address == REG_START_ADDRESS_6 || address == REG_START_ADDRESS_7 ||
                           address == REG_CONFIGURATION_2 || address == REG_END_BLOCK;
    if (!is_unused) {
        nr_violate(chip, "onenand.rule.reserved-address", NR_NOWHERE,
                   "a write of %04Xh, which is %s", address,
                   nr_one_register_name(address) ? "read-only" : "reserved");
    }
}

/* 3.3.2, 6.16. Commands have rules of their own, and a host in manual INT mode clears F241h. */
static void check_reset_over(nr_chip *chip, uint16_t address)
{
    const nr_one_volatile *now = nr_one_now(chip);
    const bool is_clearing = now->activity == ONE_RESETTING && now->reset.clears_registers;
    if (is_clearing && address != REG_COMMAND && address != REG_INTERRUPT) {
        nr_violate(chip, "onenand.rule.reset-write", NR_NOWHERE,
                   "a write of %04Xh while a reset is initialising the registers", address);
    }
}

void nr_one_write_register(nr_chip *chip, uint16_t address, uint16_t value)
{
    nr_one_registers *reg = &nr_one_now(chip)->reg;
    const nr_part_info *info = &chip->part->info;
    const uint32_t block_sectors = info->pages_per_block * PAGE_SECTORS;
    check_reset_over(chip, address);
    switch (address) {
    case REG_BLOCK:
        reg->block = take_address(chip, address, value, value % info->blocks);
        reg->lock_status = nr_one_lock_state(chip, reg->block);
        break;
    case REG_COPY_BLOCK:
        reg->copy_block = take_address(chip, address, value, value % info->blocks);
        break;
    case REG_PAGE:
        reg->page = take_address(chip, address, value, value % block_sectors);
        break;
    case REG_COPY_PAGE:
        reg->copy_page = take_address(chip, address, value, value % block_sectors);
        break;
    case REG_BUFFER:
        reg->buffer = take_address(chip, address, value, value & BUFFER_FIELDS);
        break;
    case REG_PAGE_COUNT:
        reg->page_count = fields_of(chip, address, value, value % MAX_BLOCK_PAGES);
        break;
    case REG_LOCK_BLOCK:
        reg->lock_block = fields_of(chip, address, value, value % info->blocks);
        break;
    case REG_CONFIGURATION:
        reg->configuration = take_configuration(chip, value);
        break;
    case REG_INTERRUPT:
        reg->interrupt &= value;
        break;
    case REG_COMMAND:
        nr_one_write_command(chip, value);
        break;
    default:
        write_fixed(chip, address);
        break;
    }
}
