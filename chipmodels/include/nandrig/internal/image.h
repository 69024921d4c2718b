/* Images: all that a snapshot holds, as a stream of bytes that any later release can open.
 * docs/images.md gives the format. Violations and fault counts are not part of a chip's state. */
#ifndef NANDRIG_INTERNAL_IMAGE_H
#define NANDRIG_INTERNAL_IMAGE_H

#include <nandrig/chip.h>

#define NR_IMAGE_MAGIC "\x89NRIMG\r\n"

enum {
    NR_IMAGE_MAGIC_BYTES = 8,
    NR_IMAGE_VERSION = 1,
    NR_IMAGE_REASON_BYTES = 256
};

/* The text that defines a part which is not built in. The core only carries it. */
typedef struct nr_part_definition {
    const void *bytes;
    size_t count;
} nr_part_definition;

/* Takes all the bytes, or returns false. */
typedef bool nr_image_sink(void *context, const void *bytes, size_t count);

/* Equal chips give equal bytes. `definition` is NULL for a built-in part. NR_ERR_IO if the sink
 * fails; a chip whose model has failed gives that failure. */
nr_status nr_image_save(const nr_chip *chip, const nr_part_definition *definition,
                        nr_image_sink *sink, void *context);

typedef struct nr_image_source {
    /* Returns how many bytes it gave, which is fewer only at the end. */
    size_t (*read)(void *context, void *bytes, size_t count);
    /* Optional. Builds the part that an image defines, which must outlive the chip, or returns
     * NULL. Without it, such an image is refused. */
    const nr_part *(*define)(void *context, const nr_part_definition *definition);
    void *context;
} nr_image_source;

/* Why an image was refused: a phrase to follow its file's name. */
typedef struct nr_image_reason {
    char text[NR_IMAGE_REASON_BYTES];
} nr_image_reason;

/* Opens the chip in an image, in memory that is bounded by the part and the bytes read.
 * NR_ERR_CORRUPT for what is not an image, or is truncated or damaged; NR_ERR_UNSUPPORTED for one
 * that needs a newer release; NR_ERR_MEMORY. Any bytes at all are safe. */
nr_status nr_image_load(const nr_image_source *source, nr_chip **chip, nr_image_reason *reason);
nr_status nr_image_load_bytes(const void *bytes, size_t count, nr_chip **chip,
                              nr_image_reason *reason);

#endif
