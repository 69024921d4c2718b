/* The wire protocol of `nandrig serve`; docs/serve.md describes it. The Linux module includes this
 * too, so it holds constants only. Values never change, and numbers go low byte first. */
#ifndef HARNESS_SERVE_PROTOCOL_H
#define HARNESS_SERVE_PROTOCOL_H

enum {
    NR_WIRE_MAGIC = 0x524E, /* "NR" */
    NR_WIRE_VERSION = 1,
    NR_WIRE_MOST_BYTES = 1 << 20, /* in a request's body, and to be received by it */
    NR_WIRE_REFUSED = 1           /* a reply's status: the request was malformed */
};

/* Where each field lies. A request is a header and operations, each followed by the bytes it sends.
 * A reply is a header, an outcome, and the bytes received. */
enum {
    NR_HEADER_MAGIC = 0,   /* 16 bits */
    NR_HEADER_VERSION = 2, /* 16 */
    NR_HEADER_LENGTH = 4,  /* 32: of what follows */
    NR_HEADER_BYTES = 8,

    NR_OP_CODE = 0,     /* 16 */
    NR_OP_TARGET = 2,   /* 16 */
    NR_OP_SENT = 4,     /* 32 */
    NR_OP_RECEIVED = 8, /* 32 */
    NR_OP_VALUE = 12,   /* 64 */
    NR_OP_BYTES = 20,

    NR_OUTCOME_STATUS = 0, /* 32, signed: of the first operation that failed */
    NR_OUTCOME_INDEX = 4,  /* 32: which that was */
    NR_OUTCOME_CLOCK = 8,  /* 64 */
    NR_OUTCOME_BYTES = 16,

    NR_ABOUT_BUS = 0, /* 32 each */
    NR_ABOUT_CHIP_ENABLES = 4,
    NR_ABOUT_BLOCKS = 8,
    NR_ABOUT_PAGES_PER_BLOCK = 12,
    NR_ABOUT_PAGE_BYTES = 16,
    NR_ABOUT_SPARE_BYTES = 20,
    NR_ABOUT_NAME = 24,
    NR_ABOUT_BYTES = 88
};

enum nr_wire_code {
    NR_WIRE_DESCRIBE = 1,
    NR_WIRE_POWER = 2,
    NR_WIRE_DELAY = 3,
    NR_WIRE_WAIT_READY = 4,
    NR_WIRE_SET_PIN = 5,
    NR_WIRE_GET_PIN = 6,
    NR_WIRE_SET_CLOCK = 7,
    NR_WIRE_SPI = 8,
    NR_WIRE_SELECT = 9,
    NR_WIRE_SET_SYNCHRONOUS = 10,
    NR_WIRE_COMMAND = 11,
    NR_WIRE_ADDRESS = 12,
    NR_WIRE_DATA_IN = 13,
    NR_WIRE_DATA_OUT = 14,
    NR_WIRE_READ_WORDS = 15,
    NR_WIRE_WRITE_WORDS = 16,
    NR_WIRE_BURST_READ = 17,
    NR_WIRE_BURST_WRITE = 18
};

/* The target of NR_WIRE_SPI gives each phase's lanes in a hexadecimal digit, as in 114h. */
enum {
    NR_LANES_OPCODE_SHIFT = 8,
    NR_LANES_ADDRESS_SHIFT = 4,
    NR_LANES_MASK = 0xF
};

#endif
