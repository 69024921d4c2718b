#include "input/image_file.h"

#include <errno.h>
#include <nandrig/internal/file.h>
#include <nandrig/internal/image.h>
#include <nandrig/internal/inspect.h>
#include <stdio.h>
#include <string.h>

static size_t read_stream(void *stream, void *bytes, size_t count)
{
    return fread(bytes, 1, count, stream);
}

nr_status nr_image_read(const char *path, nr_chip **chip, nr_error *error)
{
    *chip = NULL;
    FILE *stream = fopen(path, "rb");
    if (stream == NULL) {
        return nr_error_set(error, NR_ERR_IO, "cannot read %s: %s", path, strerror(errno));
    }
    const nr_image_source source = {.read = read_stream, .context = stream};
    nr_image_reason reason;
    nr_status status = nr_image_load(&source, chip, &reason);
    if (ferror(stream)) {
        status = nr_error_set(error, NR_ERR_IO, "cannot read %s: %s", path, strerror(errno));
        nr_chip_close(*chip);
        *chip = NULL;
    } else if (status != NR_OK) {
        nr_error_set(error, status, "%s: %s", path, reason.text);
    }
    fclose(stream);
    return status;
}

static bool write_stream(void *stream, const void *bytes, size_t count)
{
    return fwrite(bytes, 1, count, stream) == count;
}

static nr_status fill(const void *chip, FILE *stream, nr_error *error)
{
    const nr_status status = nr_image_save(chip, NULL, write_stream, stream);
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
