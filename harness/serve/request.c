#include "serve/request.h"

#include <inttypes.h>
#include <limits.h>
#include <nandrig/inject.h>
#include <nandrig/internal/erased.h>
#include <stdio.h>
#include <string.h>

enum {
    REPLY_DATA = NR_HEADER_BYTES + NR_OUTCOME_BYTES,
    WORD_BYTES = 2,
    MOST_LANES = 0x444,
    ANY = NR_WIRE_MOST_BYTES
};

typedef struct operation {
    uint16_t code;
    uint16_t target;
    uint64_t value;
    const uint8_t *sent;
    uint32_t sent_bytes;
    uint8_t *received;
    uint32_t received_bytes;
} operation;

/* The most that each field may be. Received bytes that are not ANY must be exactly so many. */
typedef struct form {
    const char *name;
    uint64_t value;
    uint32_t sent;
    uint32_t received;
    uint16_t target;
    bool in_words;
} form;

static const form forms[] = {
    [NR_WIRE_DESCRIBE] = {"DESCRIBE", .received = NR_ABOUT_BYTES},
    [NR_WIRE_POWER] = {"POWER", .value = 1},
    [NR_WIRE_DELAY] = {"DELAY", .value = INT64_MAX},
    [NR_WIRE_WAIT_READY] = {"WAIT_READY", .value = UINT64_MAX},
    [NR_WIRE_SET_PIN] = {"SET_PIN", .target = NR_PIN_RDY, .value = 1},
    [NR_WIRE_GET_PIN] = {"GET_PIN", .target = NR_PIN_RDY, .received = 1},
    [NR_WIRE_SET_CLOCK] = {"SET_CLOCK", .value = UINT32_MAX},
    [NR_WIRE_SPI] = {"SPI", .target = MOST_LANES, .sent = ANY, .received = ANY},
    [NR_WIRE_SELECT] = {"SELECT", .value = UINT32_MAX},
    [NR_WIRE_SET_SYNCHRONOUS] = {"SET_SYNCHRONOUS", .value = 1},
    [NR_WIRE_COMMAND] = {"COMMAND", .value = UINT8_MAX},
    [NR_WIRE_ADDRESS] = {"ADDRESS", .sent = ANY},
    [NR_WIRE_DATA_IN] = {"DATA_IN", .sent = ANY},
    [NR_WIRE_DATA_OUT] = {"DATA_OUT", .received = ANY},
    [NR_WIRE_READ_WORDS] = {"READ_WORDS", .target = UINT16_MAX, .received = ANY, .in_words = true},
    [NR_WIRE_WRITE_WORDS] = {"WRITE_WORDS", .target = UINT16_MAX, .sent = ANY, .in_words = true},
    [NR_WIRE_BURST_READ] = {"BURST_READ", .target = UINT16_MAX, .received = ANY, .in_words = true},
    [NR_WIRE_BURST_WRITE] = {"BURST_WRITE", .target = UINT16_MAX, .sent = ANY, .in_words = true},
};

static uint64_t get(const uint8_t *bytes, size_t width)
{
    uint64_t value = 0;
    for (size_t i = 0; i < width; i++) {
        value |= (uint64_t)bytes[i] << (CHAR_BIT * i);
    }
    return value;
}

static void put(uint8_t *bytes, size_t width, uint64_t value)
{
    for (size_t i = 0; i < width; i++) {
        bytes[i] = (uint8_t)(value >> (CHAR_BIT * i));
    }
}

nr_status nr_request_length(const uint8_t *header, size_t *length, nr_error *error)
{
    const uint64_t version = get(header + NR_HEADER_VERSION, sizeof(uint16_t));
    *length = (size_t)get(header + NR_HEADER_LENGTH, sizeof(uint32_t));
    if (get(header + NR_HEADER_MAGIC, sizeof(uint16_t)) != NR_WIRE_MAGIC) {
        return nr_error_set(error, NR_ERR_CORRUPT, "a request does not start with \"NR\"");
    }
    if (version != NR_WIRE_VERSION) {
        return nr_error_set(error, NR_ERR_CORRUPT,
                            "a request has version %" PRIu64 ", and this nandrig speaks %d",
                            version, NR_WIRE_VERSION);
    }
    if (*length > NR_WIRE_MOST_BYTES) {
        return nr_error_set(error, NR_ERR_CORRUPT, "a request of %zu bytes is past the limit of %d",
                            *length, NR_WIRE_MOST_BYTES);
    }
    return NR_OK;
}

static operation decode(const uint8_t *bytes)
{
    return (operation){
        .code = (uint16_t)get(bytes + NR_OP_CODE, sizeof(uint16_t)),
        .target = (uint16_t)get(bytes + NR_OP_TARGET, sizeof(uint16_t)),
        .value = get(bytes + NR_OP_VALUE, sizeof(uint64_t)),
        .sent = bytes + NR_OP_BYTES,
        .sent_bytes = (uint32_t)get(bytes + NR_OP_SENT, sizeof(uint32_t)),
        .received_bytes = (uint32_t)get(bytes + NR_OP_RECEIVED, sizeof(uint32_t)),
    };
}

/* NULL if every field fits. */
static const char *misfit(const operation *op, const form *allowed)
{
    const bool is_odd = (op->sent_bytes | op->received_bytes) % WORD_BYTES != 0;
    if (op->target > allowed->target) {
        return "target";
    }
    if (op->value > allowed->value) {
        return "value";
    }
    if (op->sent_bytes > allowed->sent) {
        return "number of bytes to send";
    }
    if (allowed->received != ANY && op->received_bytes != allowed->received) {
        return "number of bytes to receive";
    }
    return allowed->in_words && is_odd ? "odd number of bytes" : NULL;
}

static nr_status check(const uint8_t *body, size_t length, nr_error *error)
{
    uint64_t received = 0;
    for (size_t at = 0, index = 0; at < length; index++) {
        const size_t left = length - at;
        if (left < NR_OP_BYTES || decode(body + at).sent_bytes > left - NR_OP_BYTES) {
            return nr_error_set(error, NR_ERR_CORRUPT, "operation %zu runs past the request's end",
                                index);
        }
        const operation op = decode(body + at);
        if (op.code >= sizeof forms / sizeof forms[0] || forms[op.code].name == NULL) {
            return nr_error_set(error, NR_ERR_CORRUPT, "operation %zu has the unknown code %u",
                                index, op.code);
        }
        const char *field = misfit(&op, &forms[op.code]);
        if (field != NULL) {
            return nr_error_set(error, NR_ERR_CORRUPT, "operation %zu, %s, has an impossible %s",
                                index, forms[op.code].name, field);
        }
        received += op.received_bytes;
        at += NR_OP_BYTES + op.sent_bytes;
    }
    if (received > NR_WIRE_MOST_BYTES) {
        return nr_error_set(error, NR_ERR_CORRUPT,
                            "a reply of %" PRIu64 " bytes would be past the limit of %d", received,
                            NR_WIRE_MOST_BYTES);
    }
    return NR_OK;
}

static nr_status describe(const nr_chip *chip, uint8_t *about)
{
    const nr_part_info *info = nr_part_describe(nr_chip_part(chip));
    memset(about, 0, NR_ABOUT_BYTES);
    put(about + NR_ABOUT_BUS, sizeof(uint32_t), info->bus);
    put(about + NR_ABOUT_CHIP_ENABLES, sizeof(uint32_t), info->chip_enables);
    put(about + NR_ABOUT_BLOCKS, sizeof(uint32_t), info->blocks);
    put(about + NR_ABOUT_PAGES_PER_BLOCK, sizeof(uint32_t), info->pages_per_block);
    put(about + NR_ABOUT_PAGE_BYTES, sizeof(uint32_t), info->page_bytes);
    put(about + NR_ABOUT_SPARE_BYTES, sizeof(uint32_t), info->spare_bytes);
    snprintf((char *)about + NR_ABOUT_NAME, NR_ABOUT_BYTES - NR_ABOUT_NAME, "%s", info->name);
    return NR_OK;
}

static nr_status get_pin(nr_bus *bus, const operation *op)
{
    bool level = true;
    const nr_status status = nr_bus_get_pin(bus, (nr_pin)op->target, &level);
    op->received[0] = level;
    return status;
}

static nr_status transfer(nr_bus *bus, const operation *op)
{
    const nr_spi_transfer spi = {
        .size = sizeof spi,
        .header = op->sent,
        .header_bytes = op->sent_bytes,
        .in = op->received,
        .in_bytes = op->received_bytes,
        .opcode_lanes = (uint32_t)op->target >> NR_LANES_OPCODE_SHIFT,
        .address_lanes = op->target >> NR_LANES_ADDRESS_SHIFT & NR_LANES_MASK,
        .data_lanes = op->target & NR_LANES_MASK,
    };
    return nr_bus_spi(bus, &spi);
}

static nr_status perform(nr_chip *chip, const operation *op)
{
    nr_bus *bus = nr_chip_bus(chip);
    const size_t words = (op->sent_bytes + op->received_bytes) / WORD_BYTES;
    switch ((enum nr_wire_code)op->code) {
    case NR_WIRE_DESCRIBE:
        return describe(chip, op->received);
    case NR_WIRE_POWER:
        return op->value != 0 ? nr_inject_power_on(chip) : nr_inject_cut(chip, NULL);
    case NR_WIRE_DELAY:
        return nr_bus_delay(bus, op->value);
    case NR_WIRE_WAIT_READY:
        return nr_bus_wait_ready(bus, op->value);
    case NR_WIRE_SET_PIN:
        return nr_bus_set_pin(bus, (nr_pin)op->target, op->value != 0);
    case NR_WIRE_GET_PIN:
        return get_pin(bus, op);
    case NR_WIRE_SET_CLOCK:
        return nr_bus_set_clock(bus, (uint32_t)op->value);
    case NR_WIRE_SPI:
        return transfer(bus, op);
    case NR_WIRE_SELECT:
        return nr_bus_select(bus, (uint32_t)op->value);
    case NR_WIRE_SET_SYNCHRONOUS:
        return nr_bus_set_synchronous(bus, op->value != 0);
    case NR_WIRE_COMMAND:
        return nr_bus_command(bus, (uint8_t)op->value);
    case NR_WIRE_ADDRESS:
        return nr_bus_address(bus, op->sent, op->sent_bytes);
    case NR_WIRE_DATA_IN:
        return nr_bus_data_in(bus, op->sent, op->sent_bytes);
    case NR_WIRE_DATA_OUT:
        return nr_bus_data_out(bus, op->received, op->received_bytes);
    case NR_WIRE_READ_WORDS:
        return nr_bus_read_words(bus, op->target, op->received, words);
    case NR_WIRE_WRITE_WORDS:
        return nr_bus_write_words(bus, op->target, op->sent, words);
    case NR_WIRE_BURST_READ:
        return nr_bus_burst_read(bus, op->target, op->received, words);
    case NR_WIRE_BURST_WRITE:
        return nr_bus_burst_write(bus, op->target, op->sent, words);
    }
    return NR_ERR_INTERNAL;
}

static size_t seal(nr_chip *chip, uint8_t *reply, int32_t status, uint32_t index, size_t data_bytes)
{
    uint8_t *outcome = reply + NR_HEADER_BYTES;
    put(reply + NR_HEADER_MAGIC, sizeof(uint16_t), NR_WIRE_MAGIC);
    put(reply + NR_HEADER_VERSION, sizeof(uint16_t), NR_WIRE_VERSION);
    put(reply + NR_HEADER_LENGTH, sizeof(uint32_t), NR_OUTCOME_BYTES + data_bytes);
    put(outcome + NR_OUTCOME_STATUS, sizeof(uint32_t), (uint32_t)status);
    put(outcome + NR_OUTCOME_INDEX, sizeof(uint32_t), index);
    put(outcome + NR_OUTCOME_CLOCK, sizeof(uint64_t), nr_bus_now(nr_chip_bus(chip)));
    return REPLY_DATA + data_bytes;
}

nr_status nr_request_run(nr_chip *chip, const uint8_t *body, size_t length, uint8_t *reply,
                         size_t *reply_bytes, nr_error *error)
{
    const nr_status checked = check(body, length, error);
    if (checked != NR_OK) {
        return checked;
    }
    nr_status failure = NR_OK;
    uint32_t failed = 0;
    size_t received = 0;
    for (size_t at = 0, index = 0; at < length; index++) {
        operation op = decode(body + at);
        op.received = reply + REPLY_DATA + received;
        memset(op.received, NR_ERASED, op.received_bytes);
        const nr_status status = perform(chip, &op);
        /* A wait that timed out is ordinary, and must not hide what follows it. */
        if (status != NR_OK && status != failure &&
            (failure == NR_OK || failure == NR_ERR_TIMEOUT)) {
            failure = status;
            failed = (uint32_t)index;
        }
        received += op.received_bytes;
        at += NR_OP_BYTES + op.sent_bytes;
    }
    *reply_bytes = seal(chip, reply, failure, failed, received);
    return NR_OK;
}

size_t nr_request_refuse(nr_chip *chip, const nr_error *cause, uint8_t *reply)
{
    const size_t length = strlen(cause->message);
    memcpy(reply + REPLY_DATA, cause->message, length);
    return seal(chip, reply, NR_WIRE_REFUSED, 0, length);
}
