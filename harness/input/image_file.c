#include "input/image_file.h"

#include "input/own_parts.h"
#include "input/part_file.h"

#include <errno.h>
#include <limits.h>
#include <nandrig/inject.h>
#include <nandrig/internal/file.h>
#include <nandrig/internal/image.h>
#include <nandrig/internal/inspect.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

typedef struct reading {
    const char *path;
    FILE *stream;
    nr_status defined;
    nr_error *error;
    uint32_t last_word;
} reading;

static size_t read_stream(void *context, void *bytes, size_t count)
{
    reading *from = context;
    const size_t given = fread(bytes, 1, count, from->stream);
    const size_t word_bytes = sizeof from->last_word;
    for (size_t i = given > word_bytes ? given - word_bytes : 0; i < given; i++) {
        const uint32_t byte = ((const uint8_t *)bytes)[i];
        from->last_word = from->last_word >> CHAR_BIT | byte << (word_bytes - 1) * CHAR_BIT;
    }
    return given;
}

static const nr_part *define(void *context, const nr_part_definition *definition)
{
    reading *from = context;
    const nr_part *part = NULL;
    from->defined =
        nr_own_part_define(from->path, definition->bytes, definition->count, &part, from->error);
    return part;
}

bool nr_is_image_file(const char *path)
{
    struct stat file;
    FILE *stream = stat(path, &file) == 0 && S_ISREG(file.st_mode) ? fopen(path, "rb") : NULL;
    if (stream == NULL) {
        return false;
    }
    char start[NR_IMAGE_MAGIC_BYTES];
    const bool is_image = fread(start, sizeof start, 1, stream) == 1 &&
                          memcmp(start, NR_IMAGE_MAGIC, sizeof start) == 0;
    fclose(stream);
    return is_image;
}

nr_status nr_image_read(const char *path, nr_chip **chip, nr_error *error)
{
    uint32_t checksum = 0;
    return nr_image_read_with_checksum(path, chip, &checksum, error);
}

nr_status nr_image_read_with_checksum(const char *path, nr_chip **chip, uint32_t *checksum,
                                      nr_error *error)
{
    *chip = NULL;
    FILE *stream = fopen(path, "rb");
    if (stream == NULL) {
        return nr_error_set(error, NR_ERR_IO, "cannot read %s: %s", path, strerror(errno));
    }
    reading from = {.path = path, .stream = stream, .error = error};
    const nr_image_source source = {.read = read_stream, .define = define, .context = &from};
    nr_image_reason reason;
    nr_status status = nr_image_load(&source, chip, &reason);
    if (ferror(stream)) {
        status = nr_error_set(error, NR_ERR_IO, "cannot read %s: %s", path, strerror(errno));
        nr_chip_close(*chip);
        *chip = NULL;
    } else if (from.defined != NR_OK) {
        status = from.defined;
    } else if (status != NR_OK) {
        nr_error_set(error, status, "%s: %s", path, reason.text);
    }
    fclose(stream);
    *checksum = from.last_word;
    return status;
}

static bool write_stream(void *stream, const void *bytes, size_t count)
{
    return fwrite(bytes, 1, count, stream) == count;
}

static nr_status fill(const void *chip, FILE *stream, nr_error *error)
{
    const bool is_own = nr_part_describe(nr_chip_part(chip))->base != NULL;
    nr_text text = {0};
    if (is_own) {
        nr_part_file_render(&text, nr_chip_part(chip));
    }
    const nr_part_definition definition = {text.bytes, text.length};
    const nr_status status =
        text.failed ? NR_ERR_MEMORY
                    : nr_image_save(chip, is_own ? &definition : NULL, write_stream, stream);
    nr_text_free(&text);
    if (status != NR_OK) {
        return nr_error_set(error, status, "cannot save the chip: %s", nr_status_text(status));
    }
    return NR_OK;
}

nr_status nr_image_write(const char *path, const nr_chip *chip, nr_error *error)
{
    return nr_file_fill(path, fill, chip, error);
}

nr_status nr_chip_duplicate(const nr_chip *original, nr_chip **chip)
{
    const nr_chip_options settings = nr_chip_settings(original);
    nr_snapshot *snapshot = NULL;
    *chip = NULL;
    nr_status status = nr_chip_snapshot(original, &snapshot);
    if (status == NR_OK) {
        status = nr_chip_open(nr_chip_part(original), &settings, chip);
    }
    if (status == NR_OK) {
        status = nr_chip_restore(*chip, snapshot);
    }
    nr_snapshot_free(snapshot);
    if (status != NR_OK) {
        nr_chip_close(*chip);
        *chip = NULL;
    }
    return status;
}

void nr_chip_power_cycle(nr_chip *chip)
{
    /* This takes the place of a cut that is armed, and falls at once. */
    nr_inject_cut(chip, &(nr_cut){.size = sizeof(nr_cut), .trigger = NR_CUT_AFTER_NS});
    nr_inject_power_on(chip);
    nr_bus_wait_ready(nr_chip_bus(chip), NR_NO_LIMIT);
}
