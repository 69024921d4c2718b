/* Checks and carries out one request of the wire protocol. Any bytes at all are safe. */
#ifndef HARNESS_SERVE_REQUEST_H
#define HARNESS_SERVE_REQUEST_H

#include "serve/protocol.h"

#include <nandrig/chip.h>
#include <nandrig/internal/error.h>

enum {
    NR_REPLY_ROOM = NR_HEADER_BYTES + NR_OUTCOME_BYTES + NR_WIRE_MOST_BYTES
};

/* Gives the length of the body that follows a header. NR_ERR_CORRUPT if it is none of ours. */
nr_status nr_request_length(const uint8_t *header, size_t *length, nr_error *error);

/* Carries out a body, and fills `reply`, of NR_REPLY_ROOM bytes. NR_ERR_CORRUPT, with nothing done
 * and no reply made, if any of it is malformed. */
nr_status nr_request_run(nr_chip *chip, const uint8_t *body, size_t length, uint8_t *reply,
                         size_t *reply_bytes, nr_error *error);

/* Makes the reply to a malformed request, and returns its length. */
size_t nr_request_refuse(nr_chip *chip, const nr_error *cause, uint8_t *reply);

#endif
