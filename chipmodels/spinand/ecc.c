/* The on-die ECC. A codeword is a sector's main, metadata and ECC bytes, in that order. The parity
 * fills the end of the ECC bytes; those before it are FFh, and are protected like data. If the
 * parity leaves a bit of its last byte free, that bit makes the codeword's zeros even, so that one
 * error too many is always noticed. A weak code would often miscorrect it. */
#include "spinand/spinand.h"

#include <limits.h>
#include <nandrig/internal/bch.h>
#include <string.h>

enum {
    VECTOR_BYTES = 64
};

static size_t codeword_bytes(const nr_spi_ecc *ecc)
{
    return (size_t)ecc->main.bytes + ecc->metadata.bytes + ecc->code.bytes;
}

static size_t message_bytes(const nr_spi_ecc *ecc)
{
    return codeword_bytes(ecc) - (ecc->m * ecc->bits + CHAR_BIT - 1) / CHAR_BIT;
}

static uint32_t free_bits(const nr_spi_ecc *ecc)
{
    return (CHAR_BIT - ecc->m * ecc->bits % CHAR_BIT) % CHAR_BIT;
}

/* 1 if the zeros are odd, among the bits that the code uses and the very last. */
static uint8_t imbalance(const nr_spi_ecc *ecc, const uint8_t *codeword)
{
    const size_t last = codeword_bytes(ecc) - 1;
    const uint32_t unused = (1u << free_bits(ecc)) - 2;
    uint64_t sum = (uint8_t)(codeword[last] | unused);
    size_t i = 0;
    for (uint64_t word; i + sizeof word <= last; i += sizeof word) {
        memcpy(&word, codeword + i, sizeof word);
        sum ^= word;
    }
    for (; i < last; i++) {
        sum ^= codeword[i];
    }
    return (uint8_t)__builtin_parityll(sum);
}

/* Returns the count of errors, which is past the code's strength if the sector is lost. */
static uint32_t decode(const nr_chip *chip, uint8_t *codeword)
{
    const nr_spi_ecc *ecc = &nr_spi_table_of(chip)->ecc;
    uint32_t errors = 0;
    if (nr_bch_decode(chip->codec, codeword, codeword + message_bytes(ecc), &errors) != NR_OK) {
        return ecc->bits + 1;
    }
    const uint8_t flipped = free_bits(ecc) > 0 ? imbalance(ecc, codeword) : 0;
    codeword[codeword_bytes(ecc) - 1] ^= flipped;
    return errors + flipped;
}

nr_status nr_spi_create_codec(nr_chip *chip)
{
    const nr_spi_ecc *ecc = &nr_spi_table_of(chip)->ecc;
    nr_bch *bch = NULL;
    const nr_status status = nr_bch_create(ecc->m, ecc->bits, message_bytes(ecc), &bch);
    chip->codec = bch;
    return status;
}

static void gather(const nr_spi_ecc *ecc, const uint8_t *page, uint32_t sector, uint8_t *codeword)
{
    const nr_sector_field fields[] = {ecc->main, ecc->metadata, ecc->code};
    for (size_t i = 0; i < NR_COUNT(fields); i++) {
        memcpy(codeword, page + nr_sector_column(fields[i], sector), fields[i].bytes);
        codeword += fields[i].bytes;
    }
}

static void scatter(const nr_spi_ecc *ecc, uint8_t *page, uint32_t sector, const uint8_t *codeword)
{
    const nr_sector_field fields[] = {ecc->main, ecc->metadata, ecc->code};
    for (size_t i = 0; i < NR_COUNT(fields); i++) {
        memcpy(page + nr_sector_column(fields[i], sector), codeword, fields[i].bytes);
        codeword += fields[i].bytes;
    }
}

void nr_spi_encode(const nr_chip *chip, uint8_t *page)
{
    const nr_spi_ecc *ecc = &nr_spi_table_of(chip)->ecc;
    _Alignas(VECTOR_BYTES) uint8_t codeword[NR_SPI_MAX_CODEWORD];
    uint8_t *code = codeword + ecc->main.bytes + ecc->metadata.bytes;
    for (uint32_t sector = 0; sector < ecc->sectors; sector++) {
        gather(ecc, page, sector, codeword);
        memset(code, NR_ERASED, ecc->code.bytes);
        nr_bch_encode(chip->codec, codeword, codeword + message_bytes(ecc));
        if (free_bits(ecc) > 0) {
            code[ecc->code.bytes - 1] ^= imbalance(ecc, codeword);
        }
        memcpy(page + nr_sector_column(ecc->code, sector), code, ecc->code.bytes);
    }
}

uint32_t nr_spi_correct(const nr_chip *chip, uint8_t *page)
{
    const nr_spi_ecc *ecc = &nr_spi_table_of(chip)->ecc;
    _Alignas(VECTOR_BYTES) uint8_t codeword[NR_SPI_MAX_CODEWORD];
    uint32_t worst = 0;
    for (uint32_t sector = 0; sector < ecc->sectors; sector++) {
        gather(ecc, page, sector, codeword);
        const uint32_t errors = decode(chip, codeword);
        if (errors > 0 && errors <= ecc->bits) {
            scatter(ecc, page, sector, codeword);
        }
        worst = errors > worst ? errors : worst;
    }
    return worst;
}

uint32_t nr_spi_written_sectors(const nr_chip *chip, const uint8_t *page)
{
    const nr_spi_ecc *ecc = &nr_spi_table_of(chip)->ecc;
    uint32_t sectors = 0;
    for (uint32_t sector = 0; sector < ecc->sectors; sector++) {
        if (!nr_is_erased(page + nr_sector_column(ecc->main, sector), ecc->main.bytes) ||
            !nr_is_erased(page + nr_sector_column(ecc->metadata, sector), ecc->metadata.bytes)) {
            sectors |= 1u << sector;
        }
    }
    return sectors;
}
