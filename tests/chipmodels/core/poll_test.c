/* A poll that is answered from memory must be the poll that the model would have answered. Twin
 * chips get the same traffic, and one is made to forget before every call. */
#include "core/chip.h"
#include "support/chips.h"
#include "support/unit.h"

#include <string.h>

enum {
    STEPS = 30000
};

typedef struct twin {
    nr_chip *chip;
    nr_snapshot *snapshot;
    uint64_t random;
    uint32_t form; /* of its polls */
    uint8_t answer[4];
} twin;

static uint32_t below(twin *self, uint32_t limit)
{
    return (uint32_t)(unit_random(&self->random) % limit);
}

static nr_status spi(twin *self, const uint8_t *header, size_t count, size_t in_bytes,
                     uint32_t lanes)
{
    const nr_spi_transfer transfer = {.size = sizeof transfer,
                                      .header = header,
                                      .header_bytes = count,
                                      .in = self->answer,
                                      .in_bytes = in_bytes,
                                      .data_lanes = lanes};
    return nr_bus_spi(nr_chip_bus(self->chip), &transfer);
}

/* Some forms break a rule, and some read a register that is not the status. */
static nr_status poll(twin *self)
{
    static const uint8_t features[] = {0xC0, 0xC0, 0xB0, 0xD0};
    static const uint16_t registers[] = {0xF241, 0xF240, 0xF241, 0xF002};
    const uint8_t header[] = {0x0F, features[self->form % 4]};
    const size_t count = 1 + self->form / 4 % 2;
    nr_bus *bus = nr_chip_bus(self->chip);
    switch (nr_part_describe(nr_chip_part(self->chip))->bus) {
    case NR_BUS_SPI:
        return spi(self, header, sizeof header, count, self->form >= 12 ? 2 : 0);
    case NR_BUS_RAW:
        return nr_bus_data_out(bus, self->answer, count);
    default:
        return nr_bus_read_words(bus, registers[self->form % 4], self->answer, count);
    }
}

/* Each bus refuses the calls of the others. */
static void start_read(twin *self)
{
    static const uint8_t page_read[] = {0x13, 0, 0, 0};
    static const uint8_t address[5] = {0};
    nr_bus *bus = nr_chip_bus(self->chip);
    spi(self, page_read, sizeof page_read, 0, 0);
    nr_bus_write16(bus, 0xF200, 0x0800);
    nr_bus_write16(bus, 0xF241, 0x0000);
    nr_bus_write16(bus, 0xF220, 0x0000);
    nr_bus_command(bus, 0x00);
    nr_bus_address(bus, address, sizeof address);
    nr_bus_command(bus, 0x30);
    if (below(self, 4) > 0) {
        nr_bus_command(bus, 0x70);
    }
}

static void arm_cut(twin *self)
{
    nr_cut cut = {.size = sizeof cut,
                  .trigger = below(self, 2) ? NR_CUT_BUS_CALL : NR_CUT_AFTER_NS};
    cut.count = 1 + below(self, cut.trigger == NR_CUT_BUS_CALL ? 20 : 3000);
    cut.by_reset = below(self, 2);
    nr_inject_cut(self->chip, &cut);
}

static void revive(twin *self)
{
    nr_bus *bus = nr_chip_bus(self->chip);
    nr_inject_power_on(self->chip);
    nr_bus_wait_ready(bus, NR_NO_LIMIT);
    nr_bus_command(bus, 0xFF);
    nr_bus_wait_ready(bus, NR_NO_LIMIT);
    start_read(self);
}

static nr_status step(twin *self)
{
    static const uint32_t clocks[] = {0, 1000000, 5000000, 400000000};
    nr_bus *bus = nr_chip_bus(self->chip);
    switch (below(self, 200)) {
    case 0:
    case 1:
        revive(self);
        return NR_OK;
    case 2:
        start_read(self);
        return NR_OK;
    case 3:
        arm_cut(self);
        return NR_OK;
    case 4:
    case 5:
    case 6:
        self->form = below(self, 2) ? 0 : below(self, 16);
        return NR_OK;
    case 7:
        return nr_bus_set_clock(bus, clocks[below(self, 4)]);
    case 8:
        return nr_bus_set_pin(bus, NR_PIN_WP, below(self, 2));
    case 9:
        return nr_bus_set_synchronous(bus, below(self, 4) == 0);
    case 10:
        return nr_bus_select(bus, below(self, 4) == 0 ? NR_SELECT_NONE : 0);
    case 11:
        nr_snapshot_free(self->snapshot);
        return nr_chip_snapshot(self->chip, &self->snapshot);
    case 12:
        return nr_chip_restore(self->chip, self->snapshot);
    case 13:
    case 14:
    case 15:
        return nr_bus_delay(bus, below(self, 60000));
    default:
        return poll(self);
    }
}

static uint64_t count_violations(nr_chip *chip)
{
    uint64_t count = 0;
    for (const nr_violation *found; (found = nr_chip_next_violation(chip)) != NULL;) {
        count += found->count;
    }
    return count;
}

static bool are_alike(const twin *one, const twin *other)
{
    const nr_trace *first = &one->chip->live.trace;
    const nr_trace *second = &other->chip->live.trace;
    bool alike = first->count == second->count &&
                 one->chip->live.clock.now == other->chip->live.clock.now &&
                 memcmp(one->answer, other->answer, sizeof one->answer) == 0;
    for (size_t i = 0; i < NR_TRACE_SLOTS; i++) {
        alike &= first->ring[i].time == second->ring[i].time &&
                 first->ring[i].repeats == second->ring[i].repeats;
    }
    return alike;
}

TEST(poll, remembering_changes_nothing)
{
    const nr_part *part;
    FOR_EACH_PART (part) {
        twin quick = {.chip = open_chip(part, "ideal", 1)};
        twin slow = {.chip = open_chip(part, "ideal", 1)};
        uint32_t remembered = 0;
        for (uint32_t i = 0; i < STEPS; i++) {
            remembered += quick.chip->poll.entry != NULL;
            nr_poll_forget(&slow.chip->poll);
            REQUIRE(step(&quick) == step(&slow) && are_alike(&quick, &slow));
        }
        CHECK(remembered > STEPS / 20);
        CHECK_EQUAL(count_violations(quick.chip), count_violations(slow.chip));
        nr_snapshot_free(quick.snapshot);
        nr_snapshot_free(slow.snapshot);
        nr_chip_close(quick.chip);
        nr_chip_close(slow.chip);
    }
}
