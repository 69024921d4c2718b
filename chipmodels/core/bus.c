/* Bus cycles: checked, traced, counted towards a cut, and handed to the model. */
#include "core/chip.h"

#include <limits.h>
#include <string.h>

enum {
    WORD_BYTES = 2
};

/* Far above any block's size, and low enough that no bus time can overflow the clock. */
#define MAX_CALL_BYTES ((size_t)1 << 28)

/* Each public call gets a copy of the path, in which its own kind is a constant. */
#define INLINE __attribute__((always_inline)) static inline

/* One bus call. SPI sends two pieces; the other buses, at most one. */
typedef struct call {
    nr_bus_kind bus_kind;
    nr_trace_kind kind;
    uint16_t address;
    const uint8_t *sent;
    size_t sent_bytes;
    const nr_spi_transfer *transfer;
    uint8_t *received;
    size_t received_bytes;
} call;

INLINE void dispatch(nr_chip *chip, const call *made)
{
    const nr_model *model = chip->part->model;
    const size_t words = (made->sent_bytes + made->received_bytes) / WORD_BYTES;
    switch (made->kind) {
    case NR_TRACE_SPI:
        model->spi(chip, made->transfer);
        break;
    case NR_TRACE_COMMAND:
        model->command(chip, made->sent[0]);
        break;
    case NR_TRACE_ADDRESS:
        model->address(chip, made->sent, made->sent_bytes);
        break;
    case NR_TRACE_DATA_IN:
        model->data_in(chip, made->sent, made->sent_bytes);
        break;
    case NR_TRACE_DATA_OUT:
        model->data_out(chip, made->received, made->received_bytes);
        break;
    case NR_TRACE_READ_WORDS:
        model->read_words(chip, made->address, made->received, words);
        break;
    case NR_TRACE_WRITE_WORDS:
        model->write_words(chip, made->address, made->sent, words);
        break;
    case NR_TRACE_BURST_READ:
        model->burst_read(chip, made->address, made->received, words);
        break;
    default:
        model->burst_write(chip, made->address, made->sent, words);
        break;
    }
}

static nr_status check_buffer(const uint8_t *bytes, size_t count)
{
    if (count > MAX_CALL_BYTES) {
        return NR_ERR_RANGE;
    }
    return bytes || count == 0 ? NR_OK : NR_ERR_ARGUMENT;
}

INLINE nr_status check_call(const nr_bus *bus, const call *made)
{
    if (!bus) {
        return NR_ERR_ARGUMENT;
    }
    if (bus->chip->part->info.bus != made->bus_kind) {
        return NR_ERR_UNSUPPORTED;
    }
    if (bus->chip->live.clock.now >= NR_END_OF_TIME) {
        return NR_ERR_RANGE;
    }
    const nr_status status = check_buffer(made->sent, made->sent_bytes);
    return status != NR_OK ? status : check_buffer(made->received, made->received_bytes);
}

INLINE void float_lines(const call *made)
{
    if (made->received_bytes == 1) {
        made->received[0] = NR_HIGH_Z;
    } else if (made->received_bytes > 0) {
        memset(made->received, NR_HIGH_Z, made->received_bytes);
    }
}

INLINE void count_towards_cut(nr_chip *chip)
{
    if (chip->live.cut.countdown > 0) {
        nr_cut_count(chip, NR_CUT_BUS_CALL, 0);
    }
}

INLINE uint32_t lanes_of(const call *made)
{
    const nr_spi_transfer *spi = made->transfer;
    return spi ? (spi->opcode_lanes << CHAR_BIT | spi->address_lanes) << CHAR_BIT | spi->data_lanes
               : 0;
}

/* Whether the trace holds all of it. */
INLINE bool is_short(const call *made)
{
    return made->sent_bytes <= NR_TRACE_BYTES && made->received_bytes <= NR_TRACE_BYTES &&
           made->received_bytes > 0 && (!made->transfer || made->transfer->out_bytes == 0);
}

INLINE bool repeats_poll(const nr_chip *chip, const call *made)
{
    const nr_poll *poll = &chip->poll;
    if (!poll->entry || !is_short(made)) {
        return false;
    }
    const nr_armed_cut *cut = &chip->live.cut;
    const bool meets_cut = cut->countdown == 1 && cut->trigger == NR_CUT_BUS_CALL;
    nr_trace_bytes sent;
    nr_trace_set(&sent, made->sent, made->sent_bytes);
    return poll->entry->kind == made->kind && poll->entry->where == made->address &&
           poll->entry->received.count == made->received_bytes &&
           nr_trace_is_same(&poll->entry->sent, &sent) && poll->lanes == lanes_of(made) &&
           chip->live.clock.now + poll->duration_ns < nr_clock_next_event(chip) && !meets_cut &&
           chip->live.failure == NR_OK;
}

INLINE void answer_poll(nr_chip *chip, const call *made)
{
    const nr_poll *poll = &chip->poll;
    count_towards_cut(chip);
    poll->folded->time = chip->live.clock.now;
    poll->entry->repeats++;
    chip->live.clock.now += poll->duration_ns;
    if (made->received_bytes == 1) {
        made->received[0] = poll->entry->received.first[0];
    } else {
        memcpy(made->received, poll->entry->received.first, made->received_bytes);
    }
}

INLINE void run_traced(nr_chip *chip, const call *made)
{
    nr_live *live = &chip->live;
    nr_trace_entry *entry = nr_trace_add(&live->trace, live->clock.now, made->kind, made->address);
    nr_trace_set(&entry->sent, made->sent, made->sent_bytes);
    if (made->transfer) {
        nr_trace_append(&entry->sent, made->transfer->out, made->transfer->out_bytes);
    }
    nr_poll *poll = &chip->poll;
    poll->entry = NULL;
    poll->quiet = true;
    dispatch(chip, made);
    nr_trace_set(&entry->received, made->received, made->received_bytes);
    nr_trace_entry *repeated = nr_trace_fold(&live->trace);
    if (repeated && poll->quiet && is_short(made) && chip->part->model->is_poll(chip, repeated)) {
        poll->entry = repeated;
        poll->folded = entry;
        poll->lanes = lanes_of(made);
        poll->duration_ns = live->clock.now - entry->time;
    }
}

static bool controller_fails(nr_bus *bus, size_t bytes)
{
    return bytes >= bus->least_failing_bytes && bus->chip->part->model->is_ready(bus->chip) &&
           --bus->transfers_to_failure == 0;
}

INLINE nr_status perform(nr_bus *bus, const call *made)
{
    const nr_status status = check_call(bus, made);
    if (status != NR_OK) {
        return status;
    }
    nr_chip *chip = bus->chip;
    if (repeats_poll(chip, made)) {
        answer_poll(chip, made);
        return NR_OK;
    }
    float_lines(made);
    if (bus->transfers_to_failure > 0 &&
        controller_fails(bus, made->sent_bytes + made->received_bytes)) {
        return NR_ERR_IO;
    }
    count_towards_cut(chip);
    nr_clock_spend(chip, 0);

    const bool has_cycles = made->transfer || made->sent_bytes > 0 || made->received_bytes > 0;
    if (has_cycles && chip->live.powered && chip->live.failure == NR_OK) {
        run_traced(chip, made);
        if (chip->observer.count > 0) {
            nr_observer_deliver(chip);
        }
        nr_clock_spend(chip, 0);
    }
    if (!chip->live.powered) {
        float_lines(made);
    }
    return nr_chip_status(chip);
}

static bool is_lane_count(uint32_t lanes)
{
    return lanes <= 2 || lanes == 4;
}

nr_status nr_bus_spi(nr_bus *bus, const nr_spi_transfer *transfer)
{
    if (!transfer || transfer->size < sizeof *transfer) {
        return NR_ERR_ARGUMENT;
    }
    if (transfer->size > sizeof *transfer) {
        return NR_ERR_UNSUPPORTED;
    }
    if (!is_lane_count(transfer->opcode_lanes) || !is_lane_count(transfer->address_lanes) ||
        !is_lane_count(transfer->data_lanes)) {
        return NR_ERR_RANGE;
    }
    const nr_status status = check_buffer(transfer->out, transfer->out_bytes);
    if (status != NR_OK) {
        return status;
    }
    const call made = {
        .bus_kind = NR_BUS_SPI,
        .kind = NR_TRACE_SPI,
        .sent = transfer->header,
        .sent_bytes = transfer->header_bytes,
        .transfer = transfer,
        .received = transfer->in,
        .received_bytes = transfer->in_bytes,
    };
    return perform(bus, &made);
}

INLINE nr_status send_cycles(nr_bus *bus, nr_trace_kind kind, const uint8_t *bytes, size_t count)
{
    const call made = {.bus_kind = NR_BUS_RAW, .kind = kind, .sent = bytes, .sent_bytes = count};
    return perform(bus, &made);
}

nr_status nr_bus_command(nr_bus *bus, uint8_t command)
{
    return send_cycles(bus, NR_TRACE_COMMAND, &command, 1);
}

nr_status nr_bus_address(nr_bus *bus, const uint8_t *cycles, size_t count)
{
    return send_cycles(bus, NR_TRACE_ADDRESS, cycles, count);
}

nr_status nr_bus_data_in(nr_bus *bus, const uint8_t *data, size_t count)
{
    return send_cycles(bus, NR_TRACE_DATA_IN, data, count);
}

nr_status nr_bus_data_out(nr_bus *bus, uint8_t *data, size_t count)
{
    const call made = {
        .bus_kind = NR_BUS_RAW,
        .kind = NR_TRACE_DATA_OUT,
        .received = data,
        .received_bytes = count,
    };
    return perform(bus, &made);
}

INLINE nr_status move_words(nr_bus *bus, call made, size_t words)
{
    if (words > MAX_CALL_BYTES) {
        return NR_ERR_RANGE;
    }
    const bool reads = made.kind == NR_TRACE_READ_WORDS || made.kind == NR_TRACE_BURST_READ;
    made.bus_kind = NR_BUS_ONENAND;
    made.sent_bytes = reads ? 0 : words * WORD_BYTES;
    made.received_bytes = reads ? words * WORD_BYTES : 0;
    return perform(bus, &made);
}

nr_status nr_bus_read_words(nr_bus *bus, uint16_t address, uint8_t *data, size_t words)
{
    const call made = {.kind = NR_TRACE_READ_WORDS, .address = address, .received = data};
    return move_words(bus, made, words);
}

nr_status nr_bus_write_words(nr_bus *bus, uint16_t address, const uint8_t *data, size_t words)
{
    const call made = {.kind = NR_TRACE_WRITE_WORDS, .address = address, .sent = data};
    return move_words(bus, made, words);
}

nr_status nr_bus_burst_read(nr_bus *bus, uint16_t address, uint8_t *data, size_t words)
{
    const call made = {.kind = NR_TRACE_BURST_READ, .address = address, .received = data};
    return move_words(bus, made, words);
}

nr_status nr_bus_burst_write(nr_bus *bus, uint16_t address, const uint8_t *data, size_t words)
{
    const call made = {.kind = NR_TRACE_BURST_WRITE, .address = address, .sent = data};
    return move_words(bus, made, words);
}

nr_status nr_bus_read16(nr_bus *bus, uint16_t address, uint16_t *value)
{
    if (!value) {
        return NR_ERR_ARGUMENT;
    }
    uint8_t bytes[WORD_BYTES] = {NR_HIGH_Z, NR_HIGH_Z};
    const call made = {.kind = NR_TRACE_READ_WORDS, .address = address, .received = bytes};
    const nr_status status = move_words(bus, made, 1);
    *value = (uint16_t)(bytes[0] | bytes[1] << CHAR_BIT);
    return status;
}

nr_status nr_bus_write16(nr_bus *bus, uint16_t address, uint16_t value)
{
    const uint8_t bytes[WORD_BYTES] = {(uint8_t)value, (uint8_t)(value >> CHAR_BIT)};
    const call made = {.kind = NR_TRACE_WRITE_WORDS, .address = address, .sent = bytes};
    return move_words(bus, made, 1);
}
