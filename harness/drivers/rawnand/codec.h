/* Turns a page's data and meta into cells and back: BCH, a checksum, and a randomizer on MLC.
 * docs/drivers.md draws the layout. */
#ifndef DRIVERS_RAWNAND_CODEC_H
#define DRIVERS_RAWNAND_CODEC_H

#include <nandrig/flash.h>
#include <nandrig/internal/bch.h>
#include <nandrig/internal/datasheet.h>

typedef struct nr_raw_codec {
    const nr_datasheet *sheet;
    const nr_flash_info *info;
    nr_bch *bch;
    uint32_t sectors;
    /* A sector's share of the spare area is its shelter, its tail and its parity, in that order. */
    uint32_t share_bytes;
    uint32_t shelter_bytes;
    uint32_t tail_bytes;
    uint32_t shelters[NR_MOST_MARK_CELLS]; /* where the byte that each mark cell displaces goes */
    uint32_t blank_checksum;
    uint8_t *spare;     /* a copy of the spare area, since codewords are put together in the page */
    uint8_t *tails;     /* all of them: the meta, then the checksum */
    uint8_t *keystream; /* NULL without a randomizer */
} nr_raw_codec;

/* Lays out the geometry in `info`, and fills in its ECC fields and meta_bytes. Both arguments
 * outlive the codec. NR_ERR_DEVICE if the code does not fit. Free it even after a failure. */
nr_status nr_raw_codec_create(nr_raw_codec *codec, const nr_datasheet *sheet, nr_flash_info *info);
void nr_raw_codec_free(nr_raw_codec *codec);

/* `meta` may be NULL in both. Decoding changes `raw`. */
void nr_raw_encode(nr_raw_codec *codec, uint32_t page, const uint8_t *data, const uint8_t *meta,
                   uint8_t *raw);
nr_status nr_raw_decode(nr_raw_codec *codec, uint32_t page, uint8_t *raw, uint8_t *data,
                        uint8_t *meta, nr_read_result *result);

#endif
