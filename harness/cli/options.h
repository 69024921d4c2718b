/* Parses a command's flags from tables. The shared flags mean the same in every command. */
#ifndef HARNESS_CLI_OPTIONS_H
#define HARNESS_CLI_OPTIONS_H

#include "pool/shard.h"

#include <jansson.h>
#include <nandrig/chip.h>
#include <nandrig/internal/error.h>
#include <nandrig/internal/text.h>

typedef struct nr_command nr_command;

/* Sets `field` from `text`, which outlives it. A message need not name the flag. */
typedef nr_status nr_flag_parser(const char *text, void *field, nr_error *error);

nr_flag_parser nr_flag_switch;   /* bool; for a flag without a value */
nr_flag_parser nr_flag_string;   /* const char *, not empty */
nr_flag_parser nr_flag_integer;  /* uint64_t, from 0 to INT64_MAX */
nr_flag_parser nr_flag_duration; /* double: seconds, above 0 */
nr_flag_parser nr_flag_part;     /* const nr_part *: built in, or from a file */
nr_flag_parser nr_flag_size;     /* uint64_t: bytes, above 0 */
nr_flag_parser nr_flag_blocks;   /* nr_block_range, from "A:B" */

typedef struct nr_block_range {
    uint64_t first;
    uint64_t end; /* one past the last */
} nr_block_range;

typedef struct nr_flag {
    const char *name;     /* with its dashes; NULL ends a table */
    const char *value;    /* what help calls its value; NULL if it takes none */
    const char *fallback; /* the default, as it would be typed; with NULL the field stays zero */
    const char *help;
    nr_flag_parser *parse;
    size_t offset; /* of its field */
} nr_flag;

/* The shared flags, in the order of their table. */
enum {
    NR_FLAG_PART = 1 << 0,
    NR_FLAG_PROFILE = 1 << 1,
    NR_FLAG_TIMING = 1 << 2,
    NR_FLAG_SEED = 1 << 3,
    NR_FLAG_CASE = 1 << 4,
    NR_FLAG_TIME_LIMIT = 1 << 5,
    NR_FLAG_MEMORY_LIMIT = 1 << 6,
    NR_FLAG_JOBS = 1 << 7,
    NR_FLAG_OUT = 1 << 8,
    NR_FLAG_IMAGE = 1 << 9,
    NR_FLAG_SHARD = 1 << 10,
    NR_FLAG_SEEDS = 1 << 11, /* a --seed that also takes a range */
    /* Those of every command that judges. */
    NR_FLAGS_JUDGING = NR_FLAG_PART | NR_FLAG_PROFILE | NR_FLAG_SEED | NR_FLAG_JOBS | NR_FLAG_OUT
};

enum {
    NR_MOST_FLAGS = 64 /* of one command, shared and own */
};

typedef struct nr_options {
    const char *program; /* as it was invoked */
    const nr_command *command;
    bool help;
    const char **operands;
    size_t operand_count;

    const nr_part *part; /* NULL unless given */
    const char *profile; /* nr_lookup_profile() resolves it */
    nr_timing timing;
    uint64_t seed;
    uint64_t more_seeds;   /* that follow it, for a range */
    const char *case_name; /* NULL unless given */
    double time_limit_seconds;
    uint64_t memory_limit_bytes;
    uint64_t jobs;
    const char *out;
    const char *image_path;
    nr_chip *image; /* NULL unless given; it sets `part` and `timing` */
    uint32_t image_checksum;
    nr_shard shard;
    json_t *shard_facts; /* a command adds to these two, as nr_shard_file describes them */
    json_t *shard_detail;

    void *own;                        /* the struct that the command's own flags set */
    const char *typed[NR_MOST_FLAGS]; /* by nr_flag_at() index; NULL where not given */
} nr_options;

/* Whether the flag says where and how a run is carried out, and nothing of what it finds. */
bool nr_flag_is_local(const nr_flag *flag);

/* The command's flags in turn, its own first; NULL past the last. */
const nr_flag *nr_flag_at(const nr_command *command, size_t index);

/* Parses the `count` words after the command's name, which must outlive `options`. Free it whether
 * or not this fails. */
nr_status nr_options_parse(const char *program, const nr_command *command, size_t count,
                           char *const *words, nr_options *options, nr_error *error);
/* The same from a JSON list of strings. */
nr_status nr_options_parse_list(const char *program, const nr_command *command, const json_t *words,
                                nr_options *options, nr_error *error);
void nr_options_free(nr_options *options);

/* Opens the chip that the flags describe: a copy of --image, or else a new one of --part. */
nr_status nr_options_open_chip(const nr_options *options, nr_chip **chip, nr_error *error);

/* What was typed for a flag such as "--timing", or NULL if it was not given. */
const char *nr_options_typed(const nr_options *options, const char *flag);

/* Start a command that repeats this run, and add a flag to it if the user gave that flag. */
void nr_options_begin_repeat(const nr_options *options, nr_text *command);
void nr_options_repeat(const nr_options *options, const char *flag, nr_text *command);

#endif
