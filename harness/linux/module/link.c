// SPDX-License-Identifier: GPL-2.0
/* The client's side of the wire protocol. It also keeps two clocks in step: the chip gets the time
 * that the kernel has spent, and the kernel the time that the bus has taken. */
#include "nandrig.h"

#include <asm/unaligned.h>
#include <linux/kernel.h>
#include <linux/time-internal.h>
#include <linux/timekeeping.h>
#include <os.h>

enum {
    ROOM = 64 * 1024,
    POWER_UP_NS = 10000000
};

static int socket;
static u8 request[ROOM];
static size_t length = NR_HEADER_BYTES;
static u8 *last_operation;
static u8 reply[NR_HEADER_BYTES + NR_OUTCOME_BYTES];
static u64 kernel_ns; /* up to which the chip has had the kernel's time */
static u64 chip_ns;   /* the chip's clock, without the bus time of what is queued */

static void move_all(u8 *bytes, size_t count, bool writes)
{
    while (count > 0) {
        const int moved =
            writes ? os_write_file(socket, bytes, count) : os_read_file(socket, bytes, count);
        if (moved == -EINTR) {
            continue;
        }
        if (moved <= 0) {
            panic("nandrig: no server on descriptor %d (%d)", socket, moved);
        }
        bytes += moved;
        count -= moved;
    }
}

static u8 *extend(size_t count)
{
    if (count > ROOM - length) {
        panic("nandrig: a request is too long");
    }
    length += count;
    return request + length - count;
}

static void add_operation(u16 code, u16 target, u64 value)
{
    last_operation = memset(extend(NR_OP_BYTES), 0, NR_OP_BYTES);
    put_unaligned_le16(code, last_operation + NR_OP_CODE);
    put_unaligned_le16(target, last_operation + NR_OP_TARGET);
    put_unaligned_le64(value, last_operation + NR_OP_VALUE);
}

void nandrig_append(const void *sent, size_t count)
{
    u8 *total = last_operation + NR_OP_SENT;
    if (count > 0) {
        memcpy(extend(count), sent, count);
        put_unaligned_le32(get_unaligned_le32(total) + count, total);
    }
}

void nandrig_post(u16 code, u16 target, u64 value, const void *sent, size_t count)
{
    u64 now;
    if (length > ROOM / 2) {
        nandrig_finish(NULL, 0);
    }
    now = ktime_get_ns();
    add_operation(NR_WIRE_DELAY, 0, now - kernel_ns);
    chip_ns += now - kernel_ns;
    kernel_ns = now;
    add_operation(code, target, value);
    nandrig_append(sent, count);
}

static void spend(u64 nanoseconds)
{
    kernel_ns += nanoseconds;
    time_travel_ndelay(nanoseconds);
    /* The kernel's clock is coarser than the chip's, and must not seem to go back. */
    kernel_ns = min(kernel_ns, ktime_get_ns());
}

static int exchange(void *received, size_t count, u64 *clock)
{
    const u8 *outcome = reply + NR_HEADER_BYTES;
    s32 status;
    put_unaligned_le32(count, last_operation + NR_OP_RECEIVED);
    put_unaligned_le16(NR_WIRE_MAGIC, request + NR_HEADER_MAGIC);
    put_unaligned_le16(NR_WIRE_VERSION, request + NR_HEADER_VERSION);
    put_unaligned_le32(length - NR_HEADER_BYTES, request + NR_HEADER_LENGTH);
    move_all(request, length, true);
    length = NR_HEADER_BYTES;

    move_all(reply, NR_HEADER_BYTES + NR_OUTCOME_BYTES, false);
    status = (s32)get_unaligned_le32(outcome + NR_OUTCOME_STATUS);
    if (status == STATUS_POWER) {
        panic("nandrig: the power is cut");
    }
    if (status != 0 && status != STATUS_TIMEOUT) {
        panic("nandrig: the server answered with status %d", status);
    }
    move_all(received, count, false);
    *clock = get_unaligned_le64(outcome + NR_OUTCOME_CLOCK);
    return status == 0 ? 0 : -ETIMEDOUT;
}

int nandrig_finish(void *received, size_t count)
{
    const u64 before = chip_ns;
    const int status = exchange(received, count, &chip_ns);
    spend(chip_ns - before);
    return status;
}

/* A boot loader would have waited out the chip's power-up time. */
void nandrig_connect(int descriptor, struct nandrig_part *part)
{
    u8 about[NR_ABOUT_BYTES];
    if (time_travel_mode != TT_MODE_INFCPU) {
        panic("nandrig: boot with time-travel=inf-cpu");
    }
    socket = descriptor;
    add_operation(NR_WIRE_POWER, 0, 1);
    add_operation(NR_WIRE_DELAY, 0, POWER_UP_NS);
    add_operation(NR_WIRE_DESCRIBE, 0, 0);
    exchange(about, sizeof about, &chip_ns);
    kernel_ns = ktime_get_ns();

    part->bus = get_unaligned_le32(about + NR_ABOUT_BUS);
    part->chip_enables = get_unaligned_le32(about + NR_ABOUT_CHIP_ENABLES);
}
