/* Synchronous burst reads and writes (3.7.2, 3.9, 3.10). */
#include "onenand/onenand.h"

#include <inttypes.h>
#include <string.h>

#define NS_PER_SECOND UINT64_C(1000000000)

enum {
    BLOCK_READ_ALIGNMENT = 4
};

/* The addresses of a burst, which wraps within `size` words from `first`. */
typedef struct burst {
    uint32_t first;
    uint32_t size;
    uint32_t offset;
    bool is_misclocked;
    bool is_single; /* the mode is asynchronous, so only the first word moves */
} burst;

static uint32_t latency_of(const nr_chip *chip)
{
    return (uint32_t)(nr_one_now(chip)->reg.configuration & CONFIG_BRWL) >> CONFIG_BRWL_SHIFT;
}

static uint32_t length_code(const nr_chip *chip)
{
    return (uint32_t)(nr_one_now(chip)->reg.configuration & CONFIG_BL) >> CONFIG_BL_SHIFT;
}

/* In words; 0 for a continuous burst. */
static uint32_t length_of(const nr_chip *chip)
{
    static const uint32_t lengths[] = {0, 4, 8, 16, 32, 1024, 0, 0};
    return lengths[length_code(chip)];
}

/* 2.8.19 */
static uint64_t shortest_period(const nr_chip *chip)
{
    const nr_one_table *table = nr_one_table_of(chip);
    if (latency_of(chip) == BRWL_LEAST) {
        return table->t_clk_latency_3;
    }
    const bool is_fast = nr_one_is_set(chip, CONFIG_HF) && latency_of(chip) >= BRWL_LEAST_HF;
    return is_fast ? table->t_clk_hf : table->t_clk;
}

/* From the start of a burst to the end of its `words`th word. */
static uint64_t burst_ns(const nr_chip *chip, size_t words)
{
    const uint64_t clocks = latency_of(chip) + (uint64_t)words;
    const uint32_t hertz = chip->live.host.clock_hz;
    return hertz != 0 ? nr_cycles_ns(clocks, hertz) : clocks * shortest_period(chip);
}

static bool check_clock(nr_chip *chip)
{
    const uint64_t hertz = chip->live.host.clock_hz;
    const uint64_t fastest = NS_PER_SECOND / shortest_period(chip);
    const uint64_t slowest = NS_PER_SECOND / nr_one_table_of(chip)->t_clk_longest;
    if (hertz == 0 || (hertz >= slowest && hertz <= fastest)) {
        return true;
    }
    nr_violate(chip, "onenand.rule.burst-clock", NR_NOWHERE,
               "CLK at %" PRIu64 " Hz, where F221h = %04Xh allows %" PRIu64 " to %" PRIu64, hertz,
               nr_one_now(chip)->reg.configuration, slowest, fastest);
    return false;
}

static bool check_area(nr_chip *chip, uint16_t address, bool writes)
{
    const nr_one_region *region = nr_one_region_of(address);
    if (region->area != AREA_RESERVED && !(writes && nr_one_is_boot_partition(region))) {
        return true;
    }
    nr_violate(chip, "onenand.rule.burst-area", NR_NOWHERE, "a burst %s at %04Xh (%s)",
               writes ? "write" : "read", address, region->name);
    return false;
}

static void check_length(nr_chip *chip, const nr_one_region *region, size_t words, bool writes)
{
    const bool in_block_read = nr_one_now(chip)->sequence == SEQUENCE_BLOCK_READ;
    const uint32_t code = length_code(chip);
    const bool too_long_for_spare = code == BL_32_WORDS && region->area == AREA_SPARE;
    if (!writes && (too_long_for_spare || (code == BL_1K_WORDS && !in_block_read))) {
        nr_violate(chip, "onenand.rule.burst-length", NR_NOWHERE,
                   "a burst read with BL set to %" PRIu32 " words, %s", length_of(chip),
                   too_long_for_spare ? "in the spare area" : "outside a burst block read");
    }
    if (length_of(chip) != 0 && words > length_of(chip)) {
        nr_violate(chip, "onenand.rule.burst-overrun", NR_NOWHERE,
                   "a burst of %zu words with BL set to %" PRIu32, words, length_of(chip));
    }
}

static void check_block_read(nr_chip *chip, const burst *order, size_t words)
{
    const bool is_aligned = order->offset % BLOCK_READ_ALIGNMENT == 0;
    if (!is_aligned || words > order->size - order->offset) {
        nr_violate(chip, "onenand.rule.block-read-address", NR_NOWHERE,
                   "a burst of %zu words from %04" PRIX32 "h, which %s", words,
                   order->first + order->offset,
                   is_aligned ? "runs past the page" : "is no multiple of 4");
    }
}

/* Checks the rules on a burst outside the reserved areas. */
static burst plan(nr_chip *chip, uint16_t address, size_t words, bool writes)
{
    const nr_one_region *region = nr_one_region_of(address);
    burst order = {region->first, region->words, address - region->first, false, false};
    if (!nr_one_is_set(chip, writes ? CONFIG_WM : CONFIG_RM)) {
        if (words > 1) {
            nr_violate(chip, "onenand.rule.burst-mode", NR_NOWHERE,
                       "a burst of %zu words while %s is 0", words, writes ? "WM" : "RM");
        }
        order.is_single = true;
        return order;
    }
    order.is_misclocked = !check_clock(chip);
    check_length(chip, region, words, writes);

    const uint32_t length = length_of(chip);
    const bool reads_page = !writes && region->area == AREA_MAIN && region->ram != RAM_BOOT;
    if (reads_page && nr_one_now(chip)->sequence == SEQUENCE_BLOCK_READ) {
        check_block_read(chip, &order, words);
    } else if (length != 0 && length_code(chip) != BL_1K_WORDS && length < order.size) {
        order.first += order.offset - order.offset % length;
        order.offset %= length;
        order.size = length;
    }
    return order;
}

/* Gives the address of the next words that follow one another, and returns how many do. */
static size_t next_run(burst *order, size_t words, uint16_t *address)
{
    const size_t room = order->size - order->offset;
    *address = (uint16_t)(order->first + order->offset);
    order->offset = 0;
    return words < room ? words : room;
}

static void gather(nr_chip *chip, burst order, uint8_t *data, size_t words)
{
    const size_t moving = order.is_single ? 1 : words;
    for (size_t done = 0; done < moving;) {
        uint16_t address = 0;
        const size_t run = next_run(&order, moving - done, &address);
        nr_one_read_run(chip, address, data + done * WORD_BYTES, run);
        done += run;
    }
    for (size_t word = moving; word < words; word++) {
        memcpy(data + word * WORD_BYTES, data, WORD_BYTES);
    }
    for (size_t byte = 0; order.is_misclocked && byte < words * WORD_BYTES; byte++) {
        data[byte] = (uint8_t)~data[byte];
    }
}

/* A burst meets the chip as it is at the first word, and the other words' time follows. */
void nr_one_burst_read(nr_chip *chip, uint16_t address, uint8_t *data, size_t words)
{
    const uint64_t first_ns = burst_ns(chip, 1);
    const uint64_t rest_ns = burst_ns(chip, words) - first_ns;
    size_t taken = 0;
    if (nr_one_spend(chip, first_ns)) {
        if (check_area(chip, address, false)) {
            const burst order = plan(chip, address, words, false);
            gather(chip, order, data, words);
            taken = nr_one_now(chip)->activity != ONE_IDLE ? 0 : words;
        } else {
            memset(data, 0, words * WORD_BYTES);
        }
    }
    if (nr_one_spend(chip, rest_ns)) {
        nr_one_note_read(chip, address, taken);
    }
}

static void scatter(nr_chip *chip, burst order, const uint8_t *data, size_t words)
{
    const size_t moving = order.is_single ? 1 : words;
    for (size_t done = 0; done < moving && !order.is_misclocked;) {
        uint16_t address = 0;
        const size_t run = next_run(&order, moving - done, &address);
        nr_one_write_run(chip, address, data + done * WORD_BYTES, run);
        done += run;
    }
}

void nr_one_burst_write(nr_chip *chip, uint16_t address, const uint8_t *data, size_t words)
{
    const uint64_t first_ns = burst_ns(chip, 1);
    const uint64_t rest_ns = burst_ns(chip, words) - first_ns;
    if (nr_one_spend(chip, first_ns) && check_area(chip, address, true)) {
        scatter(chip, plan(chip, address, words, true), data, words);
        /* A command in the burst may end before the burst does. */
        nr_observer_deliver(chip);
    }
    nr_one_spend(chip, rest_ns);
}
