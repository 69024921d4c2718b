/* The checksums of parameter pages and of stored data. */
#ifndef NANDRIG_INTERNAL_CRC_H
#define NANDRIG_INTERNAL_CRC_H

#include <stddef.h>
#include <stdint.h>

/* Polynomial 8005h, initial value 4F4Eh, most significant bit first, no final inversion. */
uint16_t nr_crc16_onfi(const uint8_t *bytes, size_t count);

/* CRC-32C (Castagnoli). Pass 0 as crc to begin, and an earlier result to continue it. */
uint32_t nr_crc32c(uint32_t crc, const void *bytes, size_t count);

/* The same result without the processor's CRC instruction. */
uint32_t nr_crc32c_portable(uint32_t crc, const void *bytes, size_t count);

#endif
