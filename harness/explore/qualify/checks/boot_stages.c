#include "explore/qualify/checks/boot_stages.h"

#include <limits.h>
#include <string.h>

enum {
    OP_RESET = 0xFF,
    ROW_BYTES = 3,
    COLUMN_BYTES = 2
};

static void wait_ready(nr_trial *trial)
{
    nr_trial_must(trial, nr_bus_wait_ready(trial->bus, NR_NO_LIMIT));
}

static uint32_t first_row(const nr_trial *trial, uint32_t block)
{
    uint32_t rows = 1;
    while (rows < trial->part->pages_per_block) {
        rows *= 2;
    }
    return block * rows;
}

/* SPI-NAND: ESMT's Command Set and Feature Settings. */

enum {
    SPI_SET_FEATURES = 0x1F,
    SPI_WRITE_ENABLE = 0x06,
    SPI_PAGE_READ = 0x13,
    SPI_CACHE_READ = 0x30,
    SPI_LOAD = 0x02,
    SPI_EXECUTE = 0x10,
    SPI_ERASE = 0xD8,
    SPI_LOCKS = 0xA0,
    SPI_CONFIGURATION = 0xB0,
    SPI_CONTINUOUS = 0x01,
    SPI_ECC = 0x10,
    SPI_OTP = 0x40
};

static void spi(nr_trial *trial, const uint8_t *bytes, size_t count)
{
    const nr_spi_transfer transfer = {.size = sizeof transfer, .out = bytes, .out_bytes = count};
    nr_trial_must(trial, nr_bus_spi(trial->bus, &transfer));
}

static void spi_set(nr_trial *trial, uint8_t feature, uint8_t value)
{
    const uint8_t bytes[] = {SPI_SET_FEATURES, feature, value};
    spi(trial, bytes, sizeof bytes);
}

static void spi_on_row(nr_trial *trial, uint8_t opcode, uint32_t row)
{
    const uint8_t bytes[] = {opcode, (uint8_t)(row >> 2 * CHAR_BIT), (uint8_t)(row >> CHAR_BIT),
                             (uint8_t)row};
    spi(trial, bytes, sizeof bytes);
}

static void spi_continuous(nr_trial *trial, uint32_t block)
{
    (void)block;
    spi_set(trial, SPI_CONFIGURATION, SPI_ECC | SPI_CONTINUOUS);
}

static void spi_without_ecc(nr_trial *trial, uint32_t block)
{
    (void)block;
    spi_set(trial, SPI_CONFIGURATION, 0);
}

static void spi_otp(nr_trial *trial, uint32_t block)
{
    (void)block;
    spi_set(trial, SPI_CONFIGURATION, SPI_ECC | SPI_OTP);
}

static void spi_cache_read(nr_trial *trial, uint32_t block)
{
    spi_on_row(trial, SPI_PAGE_READ, first_row(trial, block));
    wait_ready(trial);
    spi_on_row(trial, SPI_CACHE_READ, first_row(trial, block) + 1);
}

static void spi_loaded(nr_trial *trial, uint32_t block)
{
    const uint32_t column = block % 2 != 0 ? trial->sheet.spi.plane_select : 0;
    const uint8_t load[] = {SPI_LOAD, (uint8_t)(column >> CHAR_BIT), 0, 0};
    spi(trial, &(uint8_t){SPI_WRITE_ENABLE}, 1);
    spi(trial, load, sizeof load);
}

static void spi_programming(nr_trial *trial, uint32_t block)
{
    spi_loaded(trial, block);
    spi_on_row(trial, SPI_EXECUTE, first_row(trial, block));
}

static void spi_erasing(nr_trial *trial, uint32_t block)
{
    spi(trial, &(uint8_t){SPI_WRITE_ENABLE}, 1);
    spi_on_row(trial, SPI_ERASE, first_row(trial, block));
}

/* Raw NAND: Micron's Table 5, and Samsung's 2.0. */

enum {
    RAW_READ = 0x00,
    RAW_READ_CONFIRM = 0x30,
    RAW_CACHE_READ = 0x31,
    RAW_PROGRAM = 0x80,
    RAW_NEXT_PLANE = 0x11,
    RAW_CACHE_PROGRAM = 0x15,
    RAW_ERASE = 0x60,
    RAW_ERASE_CONFIRM = 0xD0,
    RAW_SET_FEATURES = 0xEF,
    ONFI_TIMING_MODE = 0x01,
    ONFI_SYNCHRONOUS = 0x14,
    ONFI_ARRAY_MODE = 0x90,
    ONFI_OTP = 0x01
};

static void command(nr_trial *trial, uint8_t opcode)
{
    nr_trial_must(trial, nr_bus_command(trial->bus, opcode));
}

static void open_sequence(nr_trial *trial, uint8_t opcode, size_t column_bytes, uint32_t block)
{
    uint8_t cycles[COLUMN_BYTES + ROW_BYTES] = {0};
    for (size_t i = 0; i < ROW_BYTES; i++) {
        cycles[column_bytes + i] = (uint8_t)(first_row(trial, block) >> i * CHAR_BIT);
    }
    command(trial, opcode);
    nr_trial_must(trial, nr_bus_address(trial->bus, cycles, column_bytes + ROW_BYTES));
}

static void set_feature(nr_trial *trial, uint8_t feature, uint8_t value)
{
    const uint8_t parameters[4] = {value};
    command(trial, RAW_SET_FEATURES);
    nr_trial_must(trial, nr_bus_address(trial->bus, &feature, 1));
    nr_trial_must(trial, nr_bus_data_in(trial->bus, parameters, sizeof parameters));
    wait_ready(trial);
}

static void onfi_otp(nr_trial *trial, uint32_t block)
{
    (void)block;
    set_feature(trial, ONFI_ARRAY_MODE, ONFI_OTP);
}

static void onfi_synchronous(nr_trial *trial, uint32_t block)
{
    (void)block;
    set_feature(trial, ONFI_TIMING_MODE, ONFI_SYNCHRONOUS);
}

static void raw_cache_read(nr_trial *trial, uint32_t block)
{
    open_sequence(trial, RAW_READ, COLUMN_BYTES, block);
    command(trial, RAW_READ_CONFIRM);
    wait_ready(trial);
    command(trial, RAW_CACHE_READ);
}

static void raw_loaded(nr_trial *trial, uint32_t block)
{
    open_sequence(trial, RAW_PROGRAM, COLUMN_BYTES, block);
    nr_trial_make(trial, (nr_content){0}, trial->data.bytes, NULL);
    nr_trial_must(trial, nr_bus_data_in(trial->bus, trial->data.bytes, trial->data.count));
}

static void raw_between_planes(nr_trial *trial, uint32_t block)
{
    raw_loaded(trial, block);
    command(trial, RAW_NEXT_PLANE);
}

static void raw_programming(nr_trial *trial, uint32_t block)
{
    raw_loaded(trial, block);
    command(trial, RAW_CACHE_PROGRAM);
}

static void raw_erasing(nr_trial *trial, uint32_t block)
{
    open_sequence(trial, RAW_ERASE, 0, block);
    command(trial, RAW_ERASE_CONFIRM);
}

/* OneNAND: Samsung's 2.8. */

enum {
    ONE_BLOCK = 0xF100,
    ONE_BUFFER = 0xF200,
    ONE_COMMAND = 0xF220,
    ONE_CONFIGURATION = 0xF221,
    ONE_DATA_RAM_0 = 0x0800,
    ONE_ECC_BYPASS = 0x41C0,
    ONE_BURST_READ = 0xC0E0,
    ONE_UNLOCK_ALL = 0x0027,
    ONE_OTP = 0x0065,
    ONE_CACHE_READ = 0x000E,
    ONE_ERASE = 0x0094,
    ONE_MULTI_ERASE = 0x0095,
    ONE_SUSPEND = 0x00B0
};

static void write16(nr_trial *trial, uint16_t address, uint32_t value)
{
    nr_trial_must(trial, nr_bus_write16(trial->bus, address, (uint16_t)value));
}

static void one_run(nr_trial *trial, uint16_t code, uint32_t block)
{
    write16(trial, ONE_BLOCK, block);
    write16(trial, ONE_BUFFER, ONE_DATA_RAM_0);
    write16(trial, ONE_COMMAND, code);
    wait_ready(trial);
}

static void one_without_ecc(nr_trial *trial, uint32_t block)
{
    (void)block;
    write16(trial, ONE_CONFIGURATION, ONE_ECC_BYPASS);
}

static void one_burst(nr_trial *trial, uint32_t block)
{
    (void)block;
    write16(trial, ONE_CONFIGURATION, ONE_BURST_READ);
}

static void one_otp(nr_trial *trial, uint32_t block)
{
    one_run(trial, ONE_OTP, block);
}

static void one_cache_read(nr_trial *trial, uint32_t block)
{
    one_run(trial, ONE_CACHE_READ, block);
}

static void one_latched(nr_trial *trial, uint32_t block)
{
    one_run(trial, ONE_MULTI_ERASE, block);
}

static void one_erasing(nr_trial *trial, uint32_t block)
{
    write16(trial, ONE_BLOCK, block);
    write16(trial, ONE_COMMAND, ONE_ERASE);
}

static void one_suspended(nr_trial *trial, uint32_t block)
{
    one_erasing(trial, block);
    write16(trial, ONE_COMMAND, ONE_SUSPEND);
    wait_ready(trial);
}

static const nr_boot_stage stages[] = {
    {"in continuous read mode (CONTI_RD)", NR_BUS_SPI, NULL, spi_continuous},
    {"with ECC off", NR_BUS_SPI, NULL, spi_without_ecc},
    {"in OTP mode", NR_BUS_SPI, NULL, spi_otp},
    {"in a cache read", NR_BUS_SPI, NULL, spi_cache_read},
    {"with a page half loaded", NR_BUS_SPI, NULL, spi_loaded},
    {"busy with a program", NR_BUS_SPI, NULL, spi_programming},
    {"busy with an erase", NR_BUS_SPI, NULL, spi_erasing},
    {"in OTP mode", NR_BUS_RAW, "onfi", onfi_otp},
    {"on the synchronous interface", NR_BUS_RAW, "onfi", onfi_synchronous},
    {"in a cache read", NR_BUS_RAW, NULL, raw_cache_read},
    {"with a page half loaded", NR_BUS_RAW, NULL, raw_loaded},
    {"between the planes of a program", NR_BUS_RAW, NULL, raw_between_planes},
    {"busy with a cache program", NR_BUS_RAW, NULL, raw_programming},
    {"busy with an erase", NR_BUS_RAW, NULL, raw_erasing},
    {"with ECC bypassed", NR_BUS_ONENAND, NULL, one_without_ecc},
    {"in burst read mode", NR_BUS_ONENAND, NULL, one_burst},
    {"in OTP mode", NR_BUS_ONENAND, NULL, one_otp},
    {"in a cache read", NR_BUS_ONENAND, NULL, one_cache_read},
    {"in a multi-block erase", NR_BUS_ONENAND, NULL, one_latched},
    {"busy with an erase", NR_BUS_ONENAND, NULL, one_erasing},
    {"with an erase suspended", NR_BUS_ONENAND, NULL, one_suspended},
};

const nr_boot_stage *nr_boot_stage_at(const nr_trial *trial, size_t index)
{
    for (size_t i = 0; i < sizeof stages / sizeof stages[0]; i++) {
        const char *family = stages[i].family;
        if (stages[i].bus == trial->part->bus &&
            (!family || strcmp(family, trial->part->family) == 0) && index-- == 0) {
            return &stages[i];
        }
    }
    return NULL;
}

static void bring_up(nr_trial *trial)
{
    wait_ready(trial);
    if (trial->part->bus == NR_BUS_SPI) {
        spi_set(trial, SPI_LOCKS, 0);
    } else if (trial->part->bus == NR_BUS_RAW) {
        command(trial, OP_RESET);
        wait_ready(trial);
    } else {
        one_run(trial, ONE_UNLOCK_ALL, 0);
    }
}

bool nr_hang_chip(nr_trial *trial, uint32_t block)
{
    const uint64_t before = nr_truth_fired(trial->chip, NR_FAULT_STUCK_BUSY);
    nr_trial_must(trial, nr_inject_failure(trial->chip, NR_FAULT_STUCK_BUSY, block));
    if (trial->part->bus == NR_BUS_SPI) {
        spi_erasing(trial, block);
    } else if (trial->part->bus == NR_BUS_RAW) {
        raw_erasing(trial, block);
    } else {
        one_erasing(trial, block);
    }
    nr_trial_drop_violations(trial);
    return nr_truth_fired(trial->chip, NR_FAULT_STUCK_BUSY) > before;
}

bool nr_boot_stage_run(nr_trial *trial, const nr_boot_stage *stage, uint32_t block)
{
    nr_trial_power_cycle(trial);
    for (uint32_t die = trial->part->chip_enables; die-- > 0;) {
        nr_bus_select(trial->bus, die);
        bring_up(trial);
        stage->enter(trial, block);
    }
    return !nr_trial_drop_violations(trial);
}
