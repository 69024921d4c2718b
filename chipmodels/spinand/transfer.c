/* One CS# low: its form, its time, and whether the chip takes it. */
#include "spinand/commands.h"

#include <inttypes.h>
#include <limits.h>
#include <string.h>

enum {
    OPCODE_BYTES = 1
};

typedef struct lanes {
    uint32_t opcode;
    uint32_t address;
    uint32_t data;
} lanes;

static size_t smaller(size_t one, size_t other)
{
    return one < other ? one : other;
}

static size_t sent_bytes(const nr_spi_transfer *transfer)
{
    return transfer->header_bytes + transfer->out_bytes;
}

static size_t data_start(const nr_spi_command *command)
{
    return OPCODE_BYTES + (command ? command->address + command->dummy_bytes : 0);
}

void nr_spi_copy_sent(const nr_spi_transfer *transfer, size_t start, size_t count, uint8_t *to)
{
    size_t from_header = 0;
    if (start < transfer->header_bytes) {
        from_header = smaller(count, transfer->header_bytes - start);
        memcpy(to, transfer->header + start, from_header);
    }
    if (count > from_header) {
        const size_t offset = start + from_header - transfer->header_bytes;
        memcpy(to + from_header, transfer->out + offset, count - from_header);
    }
}

void nr_spi_output(const nr_spi_request *request, size_t position, const uint8_t *bytes,
                   size_t count)
{
    const size_t first = position > request->output_lost ? position : request->output_lost;
    const size_t end = smaller(position + count, request->output_lost + request->output_bytes);
    if (first < end) {
        memcpy(request->output + (first - request->output_lost), bytes + (first - position),
               end - first);
    }
}

static lanes lanes_used(const nr_spi_transfer *transfer, const nr_spi_command *command)
{
    const lanes needed = {1, command ? command->address_lanes : 1,
                          command ? command->data_lanes : 1};
    return (lanes){
        transfer->opcode_lanes ? transfer->opcode_lanes : needed.opcode,
        transfer->address_lanes ? transfer->address_lanes : needed.address,
        transfer->data_lanes ? transfer->data_lanes : needed.data,
    };
}

static uint32_t max_clock_hz(const nr_chip *chip, const nr_spi_command *command)
{
    return nr_spi_table_of(chip)->max_clock_hz[command ? command->speed : NR_SPI_FULL_SPEED];
}

static uint64_t transfer_ns(const nr_chip *chip, const nr_spi_transfer *transfer,
                            const nr_spi_command *command)
{
    const lanes used = lanes_used(transfer, command);
    const size_t total = sent_bytes(transfer) + transfer->in_bytes;
    const size_t opcode_end = smaller(total, OPCODE_BYTES);
    const size_t address_end = smaller(total, data_start(command));
    const uint64_t clocks = (uint64_t)opcode_end * CHAR_BIT / used.opcode +
                            (uint64_t)(address_end - opcode_end) * CHAR_BIT / used.address +
                            (uint64_t)(total - address_end) * CHAR_BIT / used.data;
    const uint32_t host_hz = chip->live.host.clock_hz;
    return nr_cycles_ns(clocks, host_hz ? host_hz : max_clock_hz(chip, command)) +
           nr_spi_table_of(chip)->t_cs;
}

static bool check_lanes(nr_chip *chip, const nr_spi_transfer *transfer,
                        const nr_spi_command *command)
{
    const lanes used = lanes_used(transfer, command);
    const bool has_address = data_start(command) > OPCODE_BYTES;
    if (used.opcode == 1 && (!has_address || used.address == command->address_lanes) &&
        (command->data == DATA_NONE || used.data == command->data_lanes)) {
        return true;
    }
    nr_violate(chip, "spi.bus.lanes", NR_NOWHERE,
               "%s on lanes %" PRIu32 "-%" PRIu32 "-%" PRIu32 "; it uses 1-%" PRIu32 "-%" PRIu32,
               command->name, used.opcode, used.address, used.data, command->address_lanes,
               command->data_lanes);
    return false;
}

static bool check_ready(nr_chip *chip, const nr_spi_command *command)
{
    const nr_spi_volatile *now = &nr_spi(chip)->now;
    if (command->when == WHEN_ALWAYS) {
        return true;
    }
    if (now->activity == SPI_POWERING_UP) {
        nr_violate(chip, "spi.power.early-access", NR_NOWHERE, "%s during power-up", command->name);
    } else if (now->activity != SPI_IDLE) {
        nr_violate(chip, "spi.bus.busy", NR_NOWHERE, "%s while OIP is 1", command->name);
    } else if ((now->status & C0_CRBSY) && command->when != WHEN_FETCHING) {
        nr_violate(chip, "spi.cache.busy", NR_NOWHERE, "%s while CRBSY is 1", command->name);
    } else {
        return true;
    }
    return false;
}

static bool check_length(nr_chip *chip, const nr_spi_transfer *transfer,
                         const nr_spi_command *command)
{
    const size_t sent = sent_bytes(transfer);
    const bool takes_data = command->data == DATA_ONE_IN || command->data == DATA_IN;
    const size_t needed = OPCODE_BYTES + (size_t)command->address + (takes_data ? 1 : 0);
    if (sent < needed) {
        nr_violate(chip, "spi.bus.truncated", NR_NOWHERE, "%s ended after %zu of %zu bytes",
                   command->name, sent, needed);
        return false;
    }
    const bool sent_more = sent > needed && command->data != DATA_IN;
    if (command->data != DATA_OUT && (sent_more || transfer->in_bytes > 0)) {
        nr_violate(chip, "spi.bus.overlong", NR_NOWHERE,
                   "CS# stayed low after %s was complete: %zu bytes sent, %zu read", command->name,
                   sent, transfer->in_bytes);
        return false;
    }
    return true;
}

static void check_clock(nr_chip *chip, const nr_spi_command *command)
{
    if (chip->live.host.clock_hz > max_clock_hz(chip, command)) {
        nr_violate(chip, "spi.bus.too-fast", NR_NOWHERE,
                   "%s at %" PRIu32 " Hz; its limit is %" PRIu32 " Hz", command->name,
                   chip->live.host.clock_hz, max_clock_hz(chip, command));
    }
}

static bool accepts(nr_chip *chip, const nr_spi_transfer *transfer, const nr_spi_command *command,
                    uint8_t opcode)
{
    if (sent_bytes(transfer) == 0) {
        if (transfer->in_bytes > 0) {
            nr_violate(chip, "spi.bus.truncated", NR_NOWHERE, "a read with no opcode before it");
        }
        return false;
    }
    if (!command) {
        nr_violate(chip, "spi.bus.unknown-opcode", NR_NOWHERE, "%02Xh is no command", opcode);
        return false;
    }
    return check_lanes(chip, transfer, command) && check_ready(chip, command) &&
           check_length(chip, transfer, command);
}

static uint32_t take_address(nr_chip *chip, const nr_spi_transfer *transfer,
                             const nr_spi_command *command, uint32_t *plane)
{
    uint8_t bytes[ADDRESS_ROW] = {0};
    nr_spi_copy_sent(transfer, OPCODE_BYTES, command->address, bytes);
    uint32_t address = nr_spi_address_of(command, bytes);
    const nr_part_info *info = &chip->part->info;
    if (info->planes > 1 && command->address == ADDRESS_COLUMN) {
        const uint32_t select = 1u << nr_spi_table_of(chip)->plane_select_bit;
        *plane = (address & select) != 0;
        address &= ~select;
    }
    const uint32_t span = command->address == ADDRESS_ROW
                              ? info->blocks * info->pages_per_block
                              : 1u << nr_spi_table_of(chip)->column_bits;
    const bool ignored = command->data == DATA_OUT && nr_spi_is_continuous(chip);
    if (address >= span && !ignored) {
        nr_violate(chip, "spi.address.dummy-bits", NR_NOWHERE,
                   "%s with address %" PRIX32 "h, which acts as %" PRIX32 "h", command->name,
                   address, address % span);
    }
    return address % span;
}

static nr_spi_request make_request(nr_chip *chip, const nr_spi_transfer *transfer,
                                   const nr_spi_command *command)
{
    const size_t sent = sent_bytes(transfer);
    const size_t start = data_start(command);
    const size_t after_start = sent - smaller(sent, start);
    const size_t dummies_read = smaller(start - smaller(sent, start), transfer->in_bytes);
    uint32_t plane = 0;
    const uint32_t address = take_address(chip, transfer, command, &plane);
    return (nr_spi_request){
        .transfer = transfer,
        .address = address,
        .plane = plane,
        .data_start = start,
        .data_bytes = after_start,
        .output = transfer->in ? transfer->in + dummies_read : NULL,
        .output_bytes = transfer->in_bytes - dummies_read,
        .output_lost = after_start,
    };
}

void nr_spi_receive(nr_chip *chip, const nr_spi_transfer *transfer)
{
    uint8_t opcode = 0;
    nr_spi_copy_sent(transfer, 0, smaller(sent_bytes(transfer), OPCODE_BYTES), &opcode);
    const nr_spi_command *command = nr_spi_find_command(opcode);
    const uint64_t duration_ns = transfer_ns(chip, transfer, command);
    if (!accepts(chip, transfer, command, opcode)) {
        nr_clock_spend(chip, duration_ns);
        return;
    }
    check_clock(chip, command);
    const nr_spi_request request = make_request(chip, transfer, command);
    if (command->output) {
        command->output(chip, &request);
    }
    if (nr_clock_spend(chip, duration_ns) && command->execute) {
        command->execute(chip, &request);
    }
}
