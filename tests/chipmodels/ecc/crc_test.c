/* The checksums against long division and published values. */
#include "support/unit.h"

#include <nandrig/internal/crc.h>

#include <string.h>

enum {
    PAGE_BYTES = 254
};

/* An initial value is the same as a change to the first two bytes of the message. */
static uint32_t onfi_by_long_division(const uint8_t *bytes, size_t count)
{
    uint8_t message[PAGE_BYTES + 2] = {0};
    memcpy(message, bytes, count);
    message[0] ^= 0x4F;
    message[1] ^= 0x4E;
    uint32_t remainder = 0;
    for (size_t bit = 0; bit < 8 * (count + 2); bit++) {
        remainder = remainder << 1 | (message[bit / 8] >> (7 - bit % 8) & 1);
        if (remainder >> 16 != 0) {
            remainder ^= 1U << 16 | 1U << 15 | 1U << 2 | 1U;
        }
    }
    return remainder;
}

TEST(ecc_crc, onfi_equals_long_division)
{
    uint64_t seed = 1;
    uint8_t bytes[PAGE_BYTES];
    for (size_t count = 0; count <= sizeof bytes; count++) {
        unit_random_bytes(&seed, bytes, sizeof bytes);
        CHECK_EQUAL(nr_crc16_onfi(bytes, count), onfi_by_long_division(bytes, count));
    }
}

TEST(ecc_crc, crc32c_gives_the_published_values)
{
    uint8_t bytes[32] = {0};
    CHECK_EQUAL(nr_crc32c(0, "123456789", 9), 0xE3069283);
    CHECK_EQUAL(nr_crc32c(0, bytes, sizeof bytes), 0x8A9136AA);
    memset(bytes, 0xFF, sizeof bytes);
    CHECK_EQUAL(nr_crc32c(0, bytes, sizeof bytes), 0x62A8AB43);
    CHECK_EQUAL(nr_crc32c(0, NULL, 0), 0);
}

TEST(ecc_crc, crc32c_continues_from_any_split_on_either_path)
{
    uint64_t seed = 2;
    uint8_t bytes[4400];
    unit_random_bytes(&seed, bytes, sizeof bytes);
    const uint32_t whole = nr_crc32c_portable(0, bytes, sizeof bytes);
    for (size_t split = 0; split <= sizeof bytes; split += 1 + split / 64) {
        const uint32_t head = nr_crc32c(0, bytes, split);
        CHECK_EQUAL(nr_crc32c(head, bytes + split, sizeof bytes - split), whole);
        CHECK_EQUAL(nr_crc32c_portable(head, bytes + split, sizeof bytes - split), whole);
    }
}
