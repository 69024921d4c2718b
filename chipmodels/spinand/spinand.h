/* The SPI-NAND model's state, and what its files share. Names follow ESMT's F50L4G41XB. */
#ifndef SPINAND_SPINAND_H
#define SPINAND_SPINAND_H

#include "core/chip.h"
#include "core/operation.h"
#include "spinand/table.h"

enum {
    FEATURE_BLOCK_LOCK = 0xA0,
    FEATURE_CONFIGURATION = 0xB0,
    FEATURE_STATUS = 0xC0
};

/* Feature Settings */
enum {
    A0_BRWD = 0x80,
    A0_BP = 0x78,
    A0_BP_SHIFT = 3,
    A0_TB = 0x04,
    A0_WP_DISABLE = 0x02,

    B0_CFG = 0xC2,
    B0_LOT_EN = 0x20,
    B0_ECC_EN = 0x10,
    B0_CONTI_RD = 0x01,

    C0_CRBSY = 0x80,
    C0_ECCS_SHIFT = 4,
    C0_P_FAIL = 0x08,
    C0_E_FAIL = 0x04,
    C0_WEL = 0x02,
    C0_OIP = 0x01
};

/* CFG[2:0], as the bits lie in B0h. */
typedef enum nr_spi_mode {
    MODE_NORMAL = 0x00,
    MODE_PROTECT_STATUS = 0x02,
    MODE_OTP = 0x40,
    MODE_OTP_LOCK = 0xC0,
    MODE_PROTECT_DISABLE = 0xC2
} nr_spi_mode;

/* What holds OIP. */
typedef enum nr_spi_activity {
    SPI_IDLE,
    SPI_POWERING_UP,
    SPI_RESETTING,
    SPI_READING,
    SPI_FILLING_CACHE,
    SPI_DESELECTING,
    SPI_WRITING, /* `operation` says what */
    SPI_PROTECTING,
    SPI_LOCKING_OTP,
    SPI_DISABLING_PROTECT
} nr_spi_activity;

typedef enum nr_spi_sequence {
    SEQUENCE_NONE,
    SEQUENCE_OPEN,   /* 13h has filled the data register */
    SEQUENCE_RUNNING /* 30h has followed */
} nr_spi_sequence;

enum {
    TIMER_OIP,
    TIMER_CRBSY
};

typedef struct nr_spi_volatile {
    uint8_t block_lock;
    uint8_t configuration;
    uint8_t status;  /* CRBSY, P_Fail, E_Fail and WEL; ECCS and OIP are derived */
    uint32_t errors; /* in the worst sector of the last read; past the code's strength if lost */
    bool has_been_reset;
    nr_spi_activity activity;
    nr_operation operation;
    uint32_t target_row; /* of the read, fetch or 2Ch in progress */
    nr_spi_sequence sequence;
    uint32_t data_row; /* where the registers were filled from */
    uint32_t cache_row;
    bool cache_lost;
    uint32_t plane;                           /* whose cache was last filled or loaded */
    uint8_t loaded_code[NR_SPI_MAX_ECC_AREA]; /* what the host has loaded into the ECC bytes */
} nr_spi_volatile;

typedef struct nr_spi_state {
    uint32_t protected_groups; /* a bit for each */
    bool protect_disabled;
    bool otp_locked;
    nr_spi_volatile now;
    uint8_t registers[]; /* each plane's cache register, then the data register */
} nr_spi_state;

/* A transfer that the chip has accepted. */
typedef struct nr_spi_request {
    const nr_spi_transfer *transfer;
    uint32_t address;  /* without its dummy bits */
    uint32_t plane;    /* that a column address selects */
    size_t data_start; /* where the data begins among the bytes sent */
    size_t data_bytes; /* sent */
    uint8_t *output;   /* what the host reads of the chip's output */
    size_t output_bytes;
    size_t output_lost; /* how much of that output came while the host was still sending */
} nr_spi_request;

typedef void nr_spi_handler(nr_chip *chip, const nr_spi_request *request);

static inline nr_spi_state *nr_spi(const nr_chip *chip)
{
    return chip->state;
}

static inline const nr_spi_table *nr_spi_table_of(const nr_chip *chip)
{
    return chip->part->table;
}

static inline uint8_t *nr_spi_cache_of(const nr_chip *chip, uint32_t plane)
{
    return nr_spi(chip)->registers + (size_t)plane * nr_raw_page_bytes(chip->part);
}

static inline uint8_t *nr_spi_cache(const nr_chip *chip)
{
    return nr_spi_cache_of(chip, nr_spi(chip)->now.plane);
}

static inline uint8_t *nr_spi_data_register(const nr_chip *chip)
{
    return nr_spi_cache_of(chip, chip->part->info.planes);
}

static inline nr_spi_mode nr_spi_mode_of(const nr_chip *chip)
{
    return (nr_spi_mode)(nr_spi(chip)->now.configuration & B0_CFG);
}

static inline bool nr_spi_ecc_enabled(const nr_chip *chip)
{
    return (nr_spi(chip)->now.configuration & B0_ECC_EN) != 0;
}

static inline const nr_spi_times *nr_spi_times_of(const nr_chip *chip)
{
    const nr_spi_table *table = nr_spi_table_of(chip);
    return nr_spi_ecc_enabled(chip) ? &table->ecc_on : &table->ecc_off;
}

static inline nr_place nr_spi_place(const nr_part *part, uint32_t row)
{
    return (nr_place){row / part->info.pages_per_block, row % part->info.pages_per_block};
}

static inline uint32_t nr_spi_plane_of(const nr_part *part, uint32_t row)
{
    return nr_spi_place(part, row).block % part->info.planes;
}

/* transfer.c */
void nr_spi_receive(nr_chip *chip, const nr_spi_transfer *transfer);
/* Copies `count` of the bytes that the host sent, from `start` on. */
void nr_spi_copy_sent(const nr_spi_transfer *transfer, size_t start, size_t count, uint8_t *to);
/* Gives the host what it sees of `count` bytes that stand at `position` in the chip's output. */
void nr_spi_output(const nr_spi_request *request, size_t position, const uint8_t *bytes,
                   size_t count);

/* model.c */
void nr_spi_start(nr_chip *chip, nr_spi_activity activity, uint64_t busy_ns);
void nr_spi_clear_status(nr_chip *chip, uint32_t bits);
nr_spi_handler nr_spi_reset;

/* features.c */
nr_spi_handler nr_spi_read_id;
nr_spi_handler nr_spi_get_features;
nr_spi_handler nr_spi_set_features;
nr_spi_handler nr_spi_write_enable;
nr_spi_handler nr_spi_write_disable;

/* read.c */
nr_spi_handler nr_spi_page_read;
nr_spi_handler nr_spi_read_cache_random;
nr_spi_handler nr_spi_read_cache_last;
void nr_spi_end_page_read(nr_chip *chip);
void nr_spi_end_cache_fill(nr_chip *chip);
void nr_spi_end_fetch(nr_chip *chip);
/* Ends a cache read sequence, because `what` has come. */
void nr_spi_close_sequence(nr_chip *chip, const char *what);

/* output.c */
bool nr_spi_is_continuous(const nr_chip *chip);
nr_spi_handler nr_spi_read_from_cache;
nr_spi_handler nr_spi_end_read_from_cache;

/* write.c */
nr_spi_handler nr_spi_program_load;
nr_spi_handler nr_spi_program_load_random;
nr_spi_handler nr_spi_program_execute;
nr_spi_handler nr_spi_block_erase;
nr_spi_handler nr_spi_protect;
void nr_spi_end_write(nr_chip *chip);
/* The cache now holds nothing that the host loaded, and nothing that was lost. */
void nr_spi_renew_cache(nr_chip *chip);

/* fields.c */
extern const nr_field nr_spi_fields[];

/* lock.c */
bool nr_spi_is_protected(const nr_chip *chip, uint32_t block);
bool nr_spi_is_locked(const nr_chip *chip, uint32_t block);

/* ecc.c */
nr_status nr_spi_create_codec(nr_chip *chip);
void nr_spi_encode(const nr_chip *chip, uint8_t *page);
/* Corrects what it can, and returns the errors in the worst sector. */
uint32_t nr_spi_correct(const nr_chip *chip, uint8_t *page);
/* A bit for each sector whose main or metadata bytes are not all FFh. */
uint32_t nr_spi_written_sectors(const nr_chip *chip, const uint8_t *page);

#endif
