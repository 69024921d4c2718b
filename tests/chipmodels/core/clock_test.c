/* Bus cycles as time. */
#include "core/chip.h"
#include "support/unit.h"

/* Small rates meet every remainder, and 2^32 cycles is where the product would overflow. */
TEST(chip_clock, cycles_are_rounded_up_to_a_nanosecond)
{
    static const uint64_t starts[] = {0, UINT32_MAX - 50, UINT64_C(18446744000)};
    static const uint32_t rates[] = {3, 7, 97, 104000000, 1000000000, UINT32_MAX};
    for (size_t i = 0; i < NR_COUNT(starts) * NR_COUNT(rates); i++) {
        const uint64_t start = starts[i / NR_COUNT(rates)];
        const uint32_t hertz = rates[i % NR_COUNT(rates)];
        for (uint64_t cycles = start; cycles < start + 100; cycles++) {
            const __uint128_t scaled = (__uint128_t)cycles * 1000000000;
            CHECK_EQUAL(nr_cycles_ns(cycles, hertz), scaled / hertz + (scaled % hertz != 0));
        }
    }
}
