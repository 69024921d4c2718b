/* An input that stands for a file. */
#ifndef FUZZ_TARGETS_FILES_H
#define FUZZ_TARGETS_FILES_H

#include "fuzz/session.h"

#include <stdio.h>

#define NR_FUZZ_FILE_NAME "input"

typedef struct nr_fuzz_file {
    nr_fuzz_session *session;
    const uint8_t *bytes;
    size_t count;
    FILE *scratch;
    char path[sizeof "/dev/fd/2147483647"];
    nr_error error;
} nr_fuzz_file;

/* Each returns its reader's status, and leaves the reason in `error`. */
nr_status nr_fuzz_read_image(nr_fuzz_file *input);
nr_status nr_fuzz_read_part(nr_fuzz_file *input);
nr_status nr_fuzz_read_parameter_page(nr_fuzz_file *input);
nr_status nr_fuzz_read_request(nr_fuzz_file *input);
nr_status nr_fuzz_read_gate(nr_fuzz_file *input);
nr_status nr_fuzz_read_baseline(nr_fuzz_file *input);
nr_status nr_fuzz_read_shard(nr_fuzz_file *input);

#endif
