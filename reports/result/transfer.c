/* Records between processes on one machine: a 64-bit count of bytes, then that much JSON. */
#include "files/descriptor.h"
#include "result/json.h"
#include "result/record.h"

#include <errno.h>
#include <string.h>

static const char NAME[] = "a worker's results";

static nr_status too_large(nr_error *error)
{
    return nr_error_set(error, NR_ERR_RANGE, "%s are larger than the limit of %d bytes", NAME,
                        NR_RESULT_MAX_BYTES);
}

static nr_status send_frame(int descriptor, const nr_text *body, nr_error *error)
{
    const uint64_t length = body->length;
    if (length > NR_RESULT_MAX_BYTES) {
        return too_large(error);
    }
    int cause = body->failed ? ENOMEM : nr_descriptor_write(descriptor, &length, sizeof length);
    if (cause == 0) {
        cause = nr_descriptor_write(descriptor, body->bytes, body->length);
    }
    return cause ? nr_system_error(error, cause, "send", NAME) : NR_OK;
}

nr_status nr_result_send(const nr_result *result, int descriptor, nr_error *error)
{
    nr_status status = nr_result_status(result, error);
    if (status != NR_OK) {
        return status;
    }
    nr_text body = {0};
    nr_render_json(&body, result);
    status = send_frame(descriptor, &body, error);
    nr_text_free(&body);
    return status;
}

static nr_status receive_exactly(int descriptor, size_t count, nr_text *out, nr_error *error)
{
    const int cause = nr_descriptor_read(descriptor, count, out);
    if (cause) {
        return nr_system_error(error, cause, "receive", NAME);
    }
    return out->length == count ? NR_OK
                                : nr_error_set(error, NR_ERR_CORRUPT, "%s were cut short", NAME);
}

static nr_status receive_frame(int descriptor, nr_text *body, nr_error *error)
{
    uint64_t length = 0;
    nr_text header = {0};
    nr_status status = receive_exactly(descriptor, sizeof length, &header, error);
    if (status == NR_OK) {
        memcpy(&length, nr_text_string(&header), sizeof length);
        status = length > NR_RESULT_MAX_BYTES
                     ? too_large(error)
                     : receive_exactly(descriptor, (size_t)length, body, error);
    } else if (status == NR_ERR_CORRUPT && header.length == 0) {
        status = nr_error_set(error, NR_ERR_NOT_FOUND, "a worker ended without sending results");
    }
    nr_text_free(&header);
    return status;
}

nr_status nr_result_receive(int descriptor, nr_result **result, nr_error *error)
{
    *result = NULL;
    nr_text body = {0};
    json_t *root = NULL;
    nr_status status = receive_frame(descriptor, &body, error);
    if (status == NR_OK) {
        status = nr_json_parse(NAME, &body, &root, error);
    }
    nr_text_free(&body);
    if (status == NR_OK) {
        status = nr_result_from_json(NAME, root, result, error);
    }
    json_decref(root);
    return status;
}
