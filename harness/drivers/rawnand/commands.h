/* The command sequences that ONFI and Samsung raw NAND have in common. */
#ifndef DRIVERS_RAWNAND_COMMANDS_H
#define DRIVERS_RAWNAND_COMMANDS_H

#include <nandrig/flash.h>
#include <nandrig/internal/datasheet.h>

enum {
    RAW_READ = 0x00,
    RAW_READ_CONFIRM = 0x30,
    RAW_READ_FOR_COPY = 0x35,
    RAW_PROGRAM = 0x80,
    RAW_CHANGE_WRITE = 0x85,
    RAW_PROGRAM_CONFIRM = 0x10,
    RAW_PROGRAM_PLANE = 0x11,
    RAW_PROGRAM_CACHE = 0x15,
    RAW_ERASE = 0x60,
    RAW_ERASE_CONFIRM = 0xD0,
    RAW_READ_STATUS = 0x70
};

/* The status of 70h. */
enum {
    RAW_FAIL = 0x01,
    RAW_FAIL_PREVIOUS = 0x02,
    RAW_READY = 0x40,
    RAW_WRITABLE = 0x80
};

enum {
    RAW_COLUMN_CYCLES = 2,
    RAW_MOST_ROW_CYCLES = 4
};

typedef struct nr_raw_link {
    nr_bus *bus;
    nr_datasheet sheet;
    uint32_t blocks_per_die;
    uint32_t page_bits;
    uint32_t row_cycles;
} nr_raw_link;

/* Lets whatever is in progress end, then resets that die, and leaves it selected. */
nr_status nr_raw_host_reset(const nr_raw_link *link, uint32_t die);

/* A command with one address cycle, such as 90h. Then, once the chip is ready, its output. */
nr_status nr_raw_host_ask(const nr_raw_link *link, uint8_t command, uint8_t address, uint8_t *data,
                          size_t count);
nr_status nr_raw_host_read_id(const nr_raw_link *link, uint8_t address, uint8_t *id, size_t count);

/* Both select the block's die, and send a command with a row, or with a column and a row. */
nr_status nr_raw_host_open_block(const nr_raw_link *link, uint8_t command, uint32_t block);
nr_status nr_raw_host_open_page(const nr_raw_link *link, uint8_t command, uint32_t block,
                                uint32_t page, uint32_t column);

/* Array to register, ready for output from `column`. */
nr_status nr_raw_host_fetch(const nr_raw_link *link, uint8_t confirm, uint32_t block, uint32_t page,
                            uint32_t column);
nr_status nr_raw_host_change_read_column(const nr_raw_link *link, uint32_t column);
nr_status nr_raw_host_patch(const nr_raw_link *link, uint32_t column, const uint8_t *data,
                            size_t count);

/* Sends the command that closes a program or an erase, waits for R/B#, and reads the status.
 * NR_ERR_DEVICE if WP# is low: nothing was written, and the block is not to blame. */
nr_status nr_raw_host_confirm(const nr_raw_link *link, uint8_t command, uint8_t *status);

/* The same with 10h, giving NR_ERR_PROGRAM as the status says. */
nr_status nr_raw_host_execute(const nr_raw_link *link);

#endif
