/* A family's command set and rules: all that differs between ONFI and Samsung's MLC parts. */
#ifndef RAWNAND_DIALECT_H
#define RAWNAND_DIALECT_H

#include "rawnand/die.h"

enum {
    OPCODE_RESET = 0xFF
};

/* The part of a command that has come so far. */
enum {
    AFTER_NOTHING = 1 << 0,
    AFTER_00H = 1 << 1,
    AFTER_60H = 1 << 2,
    AFTER_COLUMN = 1 << 3, /* 05h or 06h */
    AFTER_OTHER = 1 << 4,  /* a command that has no closing cycle, and is incomplete */
    AFTER_ANY = (1 << 5) - 1
};

/* The longer sequence around it. */
enum {
    IN_NONE = 1 << 0,
    IN_LOAD = 1 << 1,     /* a program that is taking data */
    IN_READS = 1 << 2,    /* past 32h */
    IN_PROGRAMS = 1 << 3, /* past 11h */
    IN_ROWS = 1 << 4,     /* past the first plane's 60h */
    IN_ANY = (1 << 5) - 1
};

/* When a command is taken, beside on an idle die. */
enum {
    IF_IDLE = 0,
    IF_FETCHING = 1 << 0, /* RDY is 1, and the array is busy with a cache read */
    IF_CACHING = 1 << 1,  /* likewise with a cache program */
    IF_COPYING = 1 << 2,  /* likewise with an intelligent copy-back */
    IF_BUSY = 1 << 3,     /* RDY is 0 */
    IF_WRITING = IF_CACHING | IF_COPYING,
    IF_RDY = IF_FETCHING | IF_WRITING,
    ALWAYS = IF_RDY | IF_BUSY
};

typedef void nr_die_handler(nr_chip *chip, nr_die *die);

/* Why the command is out of place, as words that follow its name; or NULL. */
typedef const char *nr_die_objection(const nr_chip *chip, const nr_die *die);

/* An opcode has a row for each of its meanings, and the first that fits is taken. */
typedef struct nr_die_command {
    uint8_t opcode;
    uint32_t after;
    uint32_t in;
    uint32_t when;
    const char *name;
    nr_die_handler *handler;
    nr_die_objection *objection; /* may be NULL */
} nr_die_command;

/* The ids of the rules that the shared code checks; NULL for one that the family lacks. */
typedef struct nr_die_rules {
    const char *unknown;
    const char *while_busy;
    const char *sequence;
    const char *between_planes; /* a command out of place after 11h */
    const char *address_cycles;
    const char *column_range;
    const char *row_range;
    const char *row_plane; /* without it, 85h cannot change a program's row */
    const char *out_while_busy;
    const char *out_invalid;
    const char *in_unexpected;
    const char *past_page_end;
    const char *too_fast;
    const char *too_slow;
    const char *interface;
    const char *odd_length;
    const char *failure_unread;
    const char *choice_after_read;
    const char *choice_after_fetch;
    const char *otp_range;
    nr_write_rules write; /* its limit on programs comes from the part's table */
    nr_write_rules otp_write;
} nr_die_rules;

typedef struct nr_dialect {
    const nr_die_command *commands; /* ends with a zeroed row */
    nr_die_rules rules;

    bool ignores_extra_addresses;
    bool latches_read_at_power_up;
    bool transfers_after_wait; /* tRCBSY and tCBSY follow the wait for the array, or overlap it */
    bool always_shifts_fail;   /* FAIL moves to FAILC outside a cache series too */
    bool always_shows_ardy;
    bool series_needs_closing; /* a host must end a cache series with 10h, even after a failure */
    bool keeps_registers;      /* through a program, and a read of another plane */
    bool status_after_write;   /* without 70h */
    bool even_plane_needs_no_choice; /* if a multi-plane read ends on it */

    nr_status (*write_rom)(nr_chip *chip);
    /* Each records what rule of its own a command breaks, and returns whether the die takes it.
     * The first comes before the shared rules on opcodes and busy dies, and the second after. */
    bool (*screen)(nr_chip *chip, nr_die *die, uint8_t opcode);
    bool (*admit)(nr_chip *chip, nr_die *die, const nr_die_command *command);
    /* The address of 90h, ECh, EDh or EEh has come. */
    void (*identify)(nr_chip *chip, nr_die *die, nr_latch command, uint8_t address);
    /* The parameters of EFh are in the latch. */
    nr_die_handler *set_features;
    /* `place` is about to join the queue, which holds another plane. */
    void (*check_planes)(nr_chip *chip, nr_die *die, nr_place place);
    /* As the array starts on a page that is no bad-block mark. */
    void (*check_program)(nr_chip *chip, const nr_write_request *request);
    nr_die_handler *wp_changed;
} nr_dialect;

static inline const nr_dialect *nr_dialect_of(const nr_chip *chip)
{
    return nr_raw_table_of(chip)->dialect;
}

static inline const nr_die_rules *nr_die_rules_of(const nr_chip *chip)
{
    return &nr_dialect_of(chip)->rules;
}

#endif
