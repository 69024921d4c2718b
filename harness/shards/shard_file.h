/* shard.json: all that nandrig merge needs of one shard. It is written last, so a shard that was
 * killed has none. */
#ifndef HARNESS_SHARDS_SHARD_FILE_H
#define HARNESS_SHARDS_SHARD_FILE_H

#include "pool/shard.h"

#include <jansson.h>
#include <nandrig/internal/result.h>

#define NR_SHARD_FILE "shard.json"

enum {
    NR_SHARD_FILE_BYTES = 256 << 20
};

typedef struct nr_shard_file {
    nr_text folder; /* where it was read */
    nr_shard shard;
    json_t *facts;  /* text, by name: what must be the same in every shard of a run */
    json_t *detail; /* an object that the command defines */
    nr_result *record;
} nr_shard_file;

nr_status nr_shard_file_write(const char *folder, const nr_shard_file *file, nr_error *error);

/* `name` starts each error. Free `file` whether or not these fail. */
nr_status nr_shard_file_parse(const char *name, const void *bytes, size_t count,
                              nr_shard_file *file, nr_error *error);
/* `path` is a shard's folder, or its shard.json. */
nr_status nr_shard_file_load(const char *path, nr_shard_file *file, nr_error *error);
void nr_shard_file_free(nr_shard_file *file);

/* These add facts, and return false without memory. */
bool nr_shard_note(json_t *facts, const char *name, const char *value);
bool nr_shard_note_checksum(json_t *facts, const char *name, const char *path);
/* A checksum of the file that `word` names, if it names one. */
bool nr_shard_note_file(json_t *facts, const char *word);
/* The same for the running program. */
bool nr_shard_note_program(json_t *facts);

#endif
