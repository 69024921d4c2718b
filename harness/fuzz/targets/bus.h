/* Any traffic at all on a chip's bus, among faults. The host knows only what it has sent and what
 * the chip has told it, and holds the chip to that. */
#ifndef FUZZ_TARGETS_BUS_H
#define FUZZ_TARGETS_BUS_H

#include "fuzz/targets/bench.h"

#include <nandrig/internal/datasheet.h>
#include <nandrig/internal/observe.h>

#define NR_BUS_US(count) (UINT64_C(1000) * (count))

typedef struct nr_bus_host nr_bus_host;

typedef enum nr_bus_work {
    NR_BUS_READ,
    NR_BUS_PROGRAM,
    NR_BUS_ERASE,
    NR_BUS_RESET, /* or power-up */
    NR_BUS_WORKS
} nr_bus_work;

typedef enum nr_bus_stage {
    NR_BUS_WRITABLE, /* reset and unlocked, with the first pages of block 0 programmed */
    NR_BUS_SEALED,   /* and then all that can be was locked for good */
    NR_BUS_NEW,
    NR_BUS_SPECIAL /* writable, in the mode that takes longest to reach */
} nr_bus_stage;

/* A value of a status register, with the bits that do not matter masked. */
typedef struct nr_bus_status {
    const char *name;
    uint32_t mask;
    uint32_t value;
} nr_bus_status;

typedef struct nr_bus_family {
    uint64_t longest_ns[NR_BUS_WORKS]; /* as the built-in parts' datasheet prints them */
    bool queues;                       /* an operation may wait for the one before */
    const nr_bus_status *statuses;
    size_t status_count;

    /* Brings a new chip to a stage, with no oracle watching. */
    void (*prepare)(nr_bus_host *host, nr_bus_stage stage);
    /* One step of a script. */
    void (*step)(nr_bus_host *host, const nr_fuzz_op *op, uint32_t step);
    /* Before the first operation, and after each; may be NULL. */
    void (*inspect)(nr_bus_host *host);
    /* A program or erase has started, which protection may forbid. */
    void (*judge_write)(nr_bus_host *host, const nr_write_event *write);
    /* Where the ready signal is not the whole truth; may be NULL. */
    bool (*is_busy)(nr_bus_host *host);
    /* Reads the bytes that sealing left in OTP, from a chip that has just powered up. False if the
     * part has none. */
    bool (*read_seal)(nr_bus_host *host, uint8_t *bytes);
} nr_bus_family;

enum {
    NR_BUS_SEAL_BYTES = 8,
    NR_BUS_SEAL = 0xA5, /* each of them */
    NR_BUS_PREPARED_PAGES = 2
};

/* Plain data, which goes back with a snapshot. */
typedef struct nr_bus_belief {
    uint64_t digest; /* of all that the chip has given out */
    uint64_t ready_by;
    bool may_be_stuck;
    bool otp_flipped;
    nr_write_event last_write;

    /* What a loss of power ends. */
    struct nr_bus_registers {
        bool known;
        uint8_t block_lock; /* SPI-NAND */
        uint8_t configuration;
        bool write_enabled;
        uint32_t last_command; /* OneNAND */
        bool in_sequence;
        bool may_be_unlocked;
        uint8_t locked; /* a bit for each of the NR_FUZZ_BLOCKS */
        uint8_t locked_tight;
    } chip;

    /* What the host drives. */
    bool wp_low;
    bool rp_low;
    bool synchronous;
} nr_bus_belief;

struct nr_bus_host {
    nr_fuzz_session *session;
    const nr_bus_family *family;
    nr_bench bench;
    nr_reach_item *statuses;
    uint8_t *buffer; /* twice the longest NR_FUZZ_LENGTH */

    nr_chip *chip;
    nr_bus *bus;
    const nr_part_info *part;
    nr_datasheet sheet;
    bool is_built_in; /* so that the datasheet's literal values apply */
    uint64_t longest_ns[NR_BUS_WORKS];
    bool sealed;
    nr_bus_belief belief;
    uint64_t seen_fired[NR_FAULT_KINDS];

    /* The point from which the input is played a second time. */
    size_t record;
    size_t saved_record;
    nr_bus_belief saved_belief;
    nr_snapshot *snapshot;
    nr_text image;
};

extern const nr_fuzz_player nr_bus_player;
extern const nr_fuzz_form nr_bus_setup;
extern const nr_fuzz_forms nr_bus_shared_forms;

/* Any bus call's status goes through here. True if the call was made with power. */
bool nr_bus_took(nr_bus_host *host, nr_status status);
/* And all output through here. */
void nr_bus_heard(nr_bus_host *host, const uint8_t *bytes, size_t count);
/* Counts a status value as reached, and returns whether the table has it. */
bool nr_bus_saw_status(nr_bus_host *host, uint32_t status);
/* A command has been sent that may start such work. */
void nr_bus_expect(nr_bus_host *host, nr_bus_work work);
/* Waits, and fails if the chip is busy for longer than its datasheet allows. */
void nr_bus_await(nr_bus_host *host);
/* The data that `fill` stands for, in the host's buffer. */
const uint8_t *nr_bus_data(nr_bus_host *host, uint32_t fill, size_t count);

/* A script is a list of steps: these two, or the family's own, of which any below NR_BUS_END is a
 * command. */
enum {
    NR_BUS_END = 0x10000,
    NR_BUS_WAIT,
    NR_BUS_OWN_STEPS
};
#define NR_BUS_SCRIPT(...) ((const uint32_t[]){__VA_ARGS__, NR_BUS_END})

/* How a host strays from a script. */
enum {
    NR_BUS_MANNERS = 32
};
extern const char *const nr_bus_manners[NR_BUS_MANNERS];
#define NR_BUS_MANNER NR_FUZZ_NAMED("manner", mode, nr_bus_manners)
#define NR_BUS_DATA                                                                                \
    NR_FUZZ_ANY("length", length, NR_FUZZ_LENGTH), NR_FUZZ_ANY("fill", value, NR_FUZZ_BYTE)

/* A form's `run`, and the same for preparing a chip. */
void nr_bus_run_script(void *state, const nr_fuzz_op *op);
void nr_bus_follow(nr_bus_host *host, nr_fuzz_op op, const uint32_t *script);

#endif
