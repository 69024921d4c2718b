/* The on-die ECC. A codeword is a sector's main, metadata and ECC bytes, in that order. The parity
 * fills the end of the ECC bytes; those before it are FFh, and are protected like data. */
#include "spinand/spinand.h"

#include <limits.h>
#include <nandrig/internal/bch.h>
#include <string.h>

static size_t codeword_bytes(const nr_spi_ecc *ecc)
{
    return (size_t)ecc->main.bytes + ecc->metadata.bytes + ecc->code.bytes;
}

static size_t message_bytes(const nr_spi_ecc *ecc)
{
    return codeword_bytes(ecc) - (ecc->m * ecc->bits + CHAR_BIT - 1) / CHAR_BIT;
}

static size_t offset_of(nr_spi_field field, uint32_t sector)
{
    return field.first + (size_t)sector * field.bytes;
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
    const nr_spi_field fields[] = {ecc->main, ecc->metadata, ecc->code};
    for (size_t i = 0; i < NR_COUNT(fields); i++) {
        memcpy(codeword, page + offset_of(fields[i], sector), fields[i].bytes);
        codeword += fields[i].bytes;
    }
}

static void scatter(const nr_spi_ecc *ecc, uint8_t *page, uint32_t sector, const uint8_t *codeword)
{
    const nr_spi_field fields[] = {ecc->main, ecc->metadata, ecc->code};
    for (size_t i = 0; i < NR_COUNT(fields); i++) {
        memcpy(page + offset_of(fields[i], sector), codeword, fields[i].bytes);
        codeword += fields[i].bytes;
    }
}

void nr_spi_encode(const nr_chip *chip, uint8_t *page)
{
    const nr_spi_ecc *ecc = &nr_spi_table_of(chip)->ecc;
    uint8_t codeword[NR_SPI_MAX_CODEWORD];
    uint8_t *code = codeword + ecc->main.bytes + ecc->metadata.bytes;
    for (uint32_t sector = 0; sector < ecc->sectors; sector++) {
        gather(ecc, page, sector, codeword);
        memset(code, NR_ERASED, ecc->code.bytes);
        nr_bch_encode(chip->codec, codeword, codeword + message_bytes(ecc));
        memcpy(page + offset_of(ecc->code, sector), code, ecc->code.bytes);
    }
}

uint32_t nr_spi_correct(const nr_chip *chip, uint8_t *page)
{
    const nr_spi_ecc *ecc = &nr_spi_table_of(chip)->ecc;
    uint8_t codeword[NR_SPI_MAX_CODEWORD];
    uint32_t worst = 0;
    for (uint32_t sector = 0; sector < ecc->sectors; sector++) {
        uint32_t errors = 0;
        gather(ecc, page, sector, codeword);
        if (nr_bch_decode(chip->codec, codeword, codeword + message_bytes(ecc), &errors) != NR_OK) {
            errors = ecc->bits + 1;
        } else if (errors > 0) {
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
        if (!nr_is_erased(page + offset_of(ecc->main, sector), ecc->main.bytes) ||
            !nr_is_erased(page + offset_of(ecc->metadata, sector), ecc->metadata.bytes)) {
            sectors |= 1u << sector;
        }
    }
    return sectors;
}
