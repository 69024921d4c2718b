/* The OneNAND model's state, and what its files share. */
#ifndef ONENAND_ONENAND_H
#define ONENAND_ONENAND_H

#include "core/chip.h"
#include "core/operation.h"
#include "onenand/map.h"
#include "onenand/table.h"

#include <limits.h>

enum {
    TIMER_BUSY,
    MAX_ERASE_BLOCKS = 64
};

/* What the controller is busy with. */
typedef enum nr_one_activity {
    ONE_IDLE,
    ONE_BOOTING,
    ONE_BOOTED, /* the copy is done, and INT waits for RP# */
    ONE_HELD,   /* in a warm reset, by RP# */
    ONE_RESETTING,
    ONE_LOADING,
    ONE_BOOT_LOADING, /* by the boot partition's command */
    ONE_CACHE_LOADING,
    ONE_BLOCK_LOADING,
    ONE_COPY_LOADING,
    ONE_PROGRAMMING,
    ONE_LATCHING,
    ONE_ERASING,
    ONE_SUSPENDING,
    ONE_VERIFYING,
    ONE_LOCKING,
    ONE_ENTERING_OTP
} nr_one_activity;

/* What stays open from one command, or one page, to the next. */
typedef enum nr_one_sequence {
    SEQUENCE_NONE,
    SEQUENCE_CACHE_READ,
    SEQUENCE_BLOCK_READ,
    SEQUENCE_MULTI_ERASE
} nr_one_sequence;

typedef enum nr_one_boot_mode {
    BOOT_MODE_DATA,
    BOOT_MODE_LOAD, /* 00E0h has been written */
    BOOT_MODE_ID
} nr_one_boot_mode;

typedef enum nr_one_ram {
    RAM_BOOT,
    RAM_DATA_0,
    RAM_DATA_1
} nr_one_ram;

/* Sectors of a page, and their place in a buffer. */
typedef struct nr_one_span {
    nr_place place;
    uint32_t sector;
    uint32_t count;
    nr_one_ram ram;
    uint32_t ram_sector;
    bool spare_only;
} nr_one_span;

typedef struct nr_one_registers {
    uint16_t block;      /* FBA */
    uint16_t page;       /* FPA and FSA */
    uint16_t copy_block; /* FCBA */
    uint16_t copy_page;  /* FCPA and FCSA */
    uint16_t page_count; /* FPC */
    uint16_t buffer;     /* BSA and BSC */
    uint16_t command;
    uint16_t configuration;
    uint16_t status; /* without the suspend and OTP bits, which are derived */
    uint16_t interrupt;
    uint16_t lock_block; /* SBA */
    uint16_t lock_status;
    uint16_t ecc[ECC_REGISTERS];
} nr_one_registers;

/* A cache read or a burst block read. */
typedef struct nr_one_stream {
    nr_place next;       /* the page that a cache read is sensing */
    uint32_t pages_left; /* that a block read has still to load */
    uint16_t ecc_status; /* of all of a block read's pages, ORed */
    uint64_t delivered_at;
} nr_one_stream;

typedef struct nr_one_reset {
    uint16_t status; /* what F240h will report */
    bool has_aborted;
    bool clears_registers;
    uint64_t busy_ns;
    uint64_t rp_fell_at;
    uint64_t boot_ram_at; /* when BootRAM can be read again */
} nr_one_reset;

typedef struct nr_one_volatile {
    nr_one_registers reg;
    nr_one_activity activity;
    nr_one_sequence sequence;
    nr_one_boot_mode boot_mode;
    bool auto_int;         /* the last command was written while INT was 1 */
    bool source_came_last; /* FBA or FPA was written after FCBA and FCPA */
    bool in_otp;
    bool suspended;
    bool was_locked_tight;
    bool disturbed; /* an address register was written during this load or program */
    uint64_t int_pin_falls_at;
    nr_one_span span;
    nr_one_span copy_to;
    uint32_t target_block; /* of a lock command or a verify */
    nr_one_stream stream;
    nr_one_reset reset;
    nr_operation program;
    uint32_t erase_count; /* blocks that are latched, being erased or suspended */
    nr_operation erases[MAX_ERASE_BLOCKS];
} nr_one_volatile;

typedef struct nr_one_block {
    uint8_t lock; /* as in F24Eh */
    bool erase_failed;
} nr_one_block;

typedef struct nr_one_state {
    uint16_t otp_locks; /* OTPL and OTPBL */
    nr_one_volatile now;
    uint8_t main[RAM_SECTORS * SECTOR_MAIN_BYTES]; /* BufferRAM, in the order of its addresses */
    uint8_t spare[RAM_SECTORS * SECTOR_SPARE_BYTES];
    uint8_t page_buffer[RAW_PAGE_BYTES];
    nr_one_block blocks[];
} nr_one_state;

typedef enum nr_one_area {
    AREA_MAIN,
    AREA_SPARE,
    AREA_RESERVED,
    AREA_REGISTERS
} nr_one_area;

/* A row of the address map. */
typedef struct nr_one_region {
    uint32_t first;
    uint32_t words;
    nr_one_area area;
    nr_one_ram ram; /* for main and spare */
    const char *name;
} nr_one_region;

typedef void nr_one_handler(nr_chip *chip);

static inline nr_one_state *nr_one(const nr_chip *chip)
{
    return chip->state;
}

static inline nr_one_volatile *nr_one_now(const nr_chip *chip)
{
    return &nr_one(chip)->now;
}

static inline const nr_one_table *nr_one_table_of(const nr_chip *chip)
{
    return chip->part->table;
}

static inline bool nr_one_is_set(const nr_chip *chip, uint16_t configuration_bit)
{
    return (nr_one_now(chip)->reg.configuration & configuration_bit) != 0;
}

static inline bool nr_one_is_boot_partition(const nr_one_region *region)
{
    return region->area <= AREA_SPARE && region->ram == RAM_BOOT;
}

static inline uint16_t nr_one_word(const uint8_t *bytes)
{
    return (uint16_t)(bytes[0] | bytes[1] << CHAR_BIT);
}

static inline void nr_one_put_word(uint8_t *bytes, uint16_t word)
{
    bytes[0] = (uint8_t)word;
    bytes[1] = (uint8_t)(word >> CHAR_BIT);
}

/* model.c */
void nr_one_start(nr_chip *chip, nr_one_activity activity, uint16_t status, uint64_t busy_ns);
/* Ends an operation, or refuses one: sets INT and the bits of `interrupt`. */
void nr_one_finish(nr_chip *chip, uint16_t status, uint16_t interrupt);
void nr_one_invalid(nr_chip *chip);

/* reset.c */
nr_one_handler nr_one_power_on;
nr_one_handler nr_one_tear;
nr_one_handler nr_one_hot_reset;
nr_one_handler nr_one_core_reset;
nr_one_handler nr_one_rp_changed;
nr_one_handler nr_one_end_boot;
nr_one_handler nr_one_end_reset;
bool nr_one_is_resetting(const nr_chip *chip);

/* access.c */
const nr_one_region *nr_one_region_of(uint16_t address);
/* Each moves words that lie in one region, and takes no time. */
void nr_one_read_run(nr_chip *chip, uint16_t address, uint8_t *data, size_t words);
void nr_one_write_run(nr_chip *chip, uint16_t address, const uint8_t *data, size_t words);
/* Lets bus time pass. Returns whether the chip then answers. */
bool nr_one_spend(nr_chip *chip, uint64_t nanoseconds);
void nr_one_read_words(nr_chip *chip, uint16_t address, uint8_t *data, size_t words);
void nr_one_write_words(nr_chip *chip, uint16_t address, const uint8_t *data, size_t words);

/* burst.c */
void nr_one_burst_read(nr_chip *chip, uint16_t address, uint8_t *data, size_t words);
void nr_one_burst_write(nr_chip *chip, uint16_t address, const uint8_t *data, size_t words);

/* registers.c */
uint16_t nr_one_read_register(nr_chip *chip, uint16_t address);
void nr_one_write_register(nr_chip *chip, uint16_t address, uint16_t value);

/* commands.c */
/* NULL for a code that is no command. */
const char *nr_one_command_name(uint16_t code);
void nr_one_write_command(nr_chip *chip, uint16_t code);
void nr_one_write_boot_partition(nr_chip *chip, uint16_t address, uint16_t value);

/* describe.c */
/* NULL for a reserved address. */
const char *nr_one_register_name(uint16_t address);
void nr_one_describe(const nr_part *part, const nr_trace_entry *entry, char *name, size_t size);

/* span.c */
/* The page that a block and a page register name, or its twin in the OTP block. */
nr_place nr_one_place(nr_chip *chip, uint16_t block, uint16_t page);
/* The same, with the sectors that F200h chooses. */
nr_one_span nr_one_span_at(nr_chip *chip, uint16_t block, uint16_t page);
/* Which of BufferRAM's sectors, and which of the page's, is the span's `index`th. */
size_t nr_one_ram_sector(const nr_one_span *span, uint32_t index);
size_t nr_one_page_sector(const nr_one_span *span, uint32_t index);
uint64_t nr_one_span_ns(const nr_chip *chip, const nr_one_span *span, nr_busy_time sector,
                        nr_busy_time page);

/* load.c */
/* Senses, corrects and reports in the ECC registers. Returns false if data was lost. */
bool nr_one_fill_buffer(nr_chip *chip, const nr_one_span *span);
uint64_t nr_one_load_ns(const nr_chip *chip, const nr_one_span *span);
nr_one_handler nr_one_load;
nr_one_handler nr_one_load_spare;
nr_one_handler nr_one_boot_load;
nr_one_handler nr_one_end_load;
nr_one_handler nr_one_end_boot_load;

/* stream.c */
nr_one_handler nr_one_cache_read;
nr_one_handler nr_one_finish_cache_read;
nr_one_handler nr_one_end_cache_load;
nr_one_handler nr_one_block_read;
nr_one_handler nr_one_end_block_load;
/* Tells a burst block read that the host has read these words. */
void nr_one_note_read(nr_chip *chip, uint16_t address, size_t words);

/* fields.c */
extern const nr_field nr_one_fields[];
bool nr_one_is_possible(const nr_chip *chip);

/* program.c */
void nr_one_encode(const nr_chip *chip, uint8_t *page);
bool nr_one_correct(const nr_chip *chip, uint8_t *page);
nr_one_handler nr_one_program;
nr_one_handler nr_one_program_spare;
nr_one_handler nr_one_copy_back;
nr_one_handler nr_one_end_copy_load;
nr_one_handler nr_one_end_program;

/* erase.c */
nr_one_handler nr_one_erase;
nr_one_handler nr_one_multi_erase;
nr_one_handler nr_one_suspend;
nr_one_handler nr_one_resume;
nr_one_handler nr_one_verify;
nr_one_handler nr_one_tear_erases;
nr_one_handler nr_one_end_latch;
nr_one_handler nr_one_end_erase;
nr_one_handler nr_one_end_suspend;
nr_one_handler nr_one_end_verify;
bool nr_one_is_being_erased(const nr_chip *chip, uint32_t block);

/* lock.c */
uint16_t nr_one_lock_state(const nr_chip *chip, uint32_t block);
nr_one_handler nr_one_lock_every_block;
nr_one_handler nr_one_read_otp_locks;
nr_one_handler nr_one_protect;
nr_one_handler nr_one_unlock_all;
nr_one_handler nr_one_end_protect;
nr_one_handler nr_one_otp_access;
nr_one_handler nr_one_end_otp_access;

#endif
