/* The ONFI CRC-16 and CRC-32C. */
#include <nandrig/internal/crc.h>

#include <string.h>

#if defined(__x86_64__)
#include <immintrin.h>
#endif

enum {
    ONFI_POLYNOMIAL = 0x8005,
    ONFI_INITIAL = 0x4F4E,
    ONFI_TOP_BIT = 0x8000
};

uint16_t nr_crc16_onfi(const uint8_t *bytes, size_t count)
{
    uint32_t crc = ONFI_INITIAL;
    for (size_t i = 0; i < count; i++) {
        crc ^= (uint32_t)bytes[i] << 8;
        for (int bit = 0; bit < 8; bit++) {
            crc = (crc << 1) ^ ((crc & ONFI_TOP_BIT) ? ONFI_POLYNOMIAL : 0);
        }
    }
    return (uint16_t)crc;
}

/* The compiler works out the tables: each entry is a nibble shifted through the register. */
#define CASTAGNOLI_REFLECTED 0x82F63B78U
#define SHIFT_1(crc)         ((crc) / 2U ^ (crc) % 2U * CASTAGNOLI_REFLECTED)
#define SHIFT_4(crc)         SHIFT_1(SHIFT_1(SHIFT_1(SHIFT_1(crc))))
#define SHIFT_8(crc)         SHIFT_4(SHIFT_4(crc))
#define FOUR(entry, n)       entry(n), entry((n) + 1U), entry((n) + 2U), entry((n) + 3U)
#define SIXTEEN(entry)       FOUR(entry, 0U), FOUR(entry, 4U), FOUR(entry, 8U), FOUR(entry, 12U)

static const uint32_t low_nibble[] = {SIXTEEN(SHIFT_8)};
static const uint32_t high_nibble[] = {SIXTEEN(SHIFT_4)};

uint32_t nr_crc32c_portable(uint32_t crc, const void *bytes, size_t count)
{
    const uint8_t *next = bytes;
    crc = ~crc;
    for (size_t i = 0; i < count; i++) {
        crc ^= next[i];
        crc = (crc >> 8) ^ low_nibble[crc & 0xF] ^ high_nibble[(crc >> 4) & 0xF];
    }
    return ~crc;
}

#if defined(__x86_64__)
__attribute__((target("sse4.2"))) static uint32_t crc32c_sse42(uint32_t crc, const uint8_t *bytes,
                                                               size_t count)
{
    uint64_t state = ~crc;
    size_t done = 0;
    for (; count - done >= sizeof(uint64_t); done += sizeof(uint64_t)) {
        uint64_t word;
        memcpy(&word, bytes + done, sizeof word);
        state = _mm_crc32_u64(state, word);
    }
    for (; done < count; done++) {
        state = _mm_crc32_u8((uint32_t)state, bytes[done]);
    }
    return ~(uint32_t)state;
}

enum {
    STREAMS = 8,
    STREAM_BYTES = 256,
    LEAST_STREAMS = 3
};

/* x^(8 * STREAM_BYTES - 33), reflected. The instruction and the product supply the other 33. */
#define STREAM_LEAP 0xB9E02B86U

/* The instruction can start again long before it ends, so `count` streams run side by side. */
__attribute__((target("sse4.2,pclmul"))) static uint32_t
add_streams(uint32_t state, const uint8_t *bytes, size_t count)
{
    uint64_t streams[STREAMS] = {0};
    for (size_t at = 0; at < STREAM_BYTES; at += sizeof(uint64_t)) {
#pragma GCC unroll 8
        for (size_t i = 0; i < STREAMS; i++) {
            uint64_t word;
            memcpy(&word, bytes + (i < count ? i * STREAM_BYTES : 0) + at, sizeof word);
            streams[i] = _mm_crc32_u64(streams[i], word);
        }
    }
#pragma GCC unroll 8
    for (size_t i = 0; i < STREAMS && i < count; i++) {
        const __m128i moved =
            _mm_clmulepi64_si128(_mm_cvtsi64_si128(state), _mm_cvtsi64_si128(STREAM_LEAP), 0);
        state = (uint32_t)(_mm_crc32_u64(0, (uint64_t)_mm_cvtsi128_si64(moved)) ^ streams[i]);
    }
    return state;
}
#endif

uint32_t nr_crc32c(uint32_t crc, const void *bytes, size_t count)
{
#if defined(__x86_64__)
    if (__builtin_cpu_supports("sse4.2")) {
        const uint8_t *next = bytes;
        while (count >= LEAST_STREAMS * STREAM_BYTES && __builtin_cpu_supports("pclmul")) {
            const size_t streams = count / STREAM_BYTES < STREAMS ? count / STREAM_BYTES : STREAMS;
            crc = ~add_streams(~crc, next, streams);
            next += streams * STREAM_BYTES;
            count -= streams * STREAM_BYTES;
        }
        return crc32c_sse42(crc, next, count);
    }
#endif
    return nr_crc32c_portable(crc, bytes, count);
}
