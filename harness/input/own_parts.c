#include "input/own_parts.h"

#include "input/image_file.h"
#include "input/part_file.h"

#include <nandrig/internal/file.h>
#include <stdlib.h>
#include <string.h>

typedef struct known_part {
    struct known_part *next;
    const nr_part *part;
    char key[];
} known_part;

static known_part *by_definition;
static known_part *by_path;

static const nr_part *recall(const known_part *list, const char *key)
{
    while (list != NULL && strcmp(list->key, key) != 0) {
        list = list->next;
    }
    return list != NULL ? list->part : NULL;
}

static bool remember(known_part **list, const char *key, const nr_part *part)
{
    const size_t key_bytes = strlen(key) + 1;
    known_part *entry = malloc(sizeof *entry + key_bytes);
    if (entry == NULL) {
        return false;
    }
    entry->next = *list;
    entry->part = part;
    memcpy(entry->key, key, key_bytes);
    *list = entry;
    return true;
}

nr_status nr_own_part_define(const char *name, const void *bytes, size_t count,
                             const nr_part **part, nr_error *error)
{
    nr_part *built = NULL;
    const nr_status status = nr_part_file_parse(name, bytes, count, &built, error);
    if (status != NR_OK) {
        return status;
    }
    nr_text definition = {0};
    nr_part_file_render(&definition, built);
    *part = definition.failed ? NULL : recall(by_definition, definition.bytes);
    if (*part == NULL && !definition.failed && remember(&by_definition, definition.bytes, built)) {
        *part = built;
    } else {
        nr_part_free(built);
    }
    nr_text_free(&definition);
    return *part != NULL ? NR_OK : nr_error_set(error, NR_ERR_MEMORY, "out of memory");
}

static nr_status load(const char *path, const nr_part **part, nr_error *error)
{
    if (nr_is_image_file(path)) {
        nr_chip *chip = NULL;
        const nr_status status = nr_image_read(path, &chip, error);
        *part = nr_chip_part(chip);
        nr_chip_close(chip);
        return status;
    }
    nr_text bytes;
    nr_status status = nr_file_read(path, NR_PART_FILE_BYTES, &bytes, error);
    if (status == NR_OK) {
        status = nr_own_part_define(path, bytes.bytes, bytes.length, part, error);
    }
    nr_text_free(&bytes);
    return status;
}

nr_status nr_own_part_load(const char *path, const nr_part **part, nr_error *error)
{
    *part = recall(by_path, path);
    if (*part != NULL) {
        return NR_OK;
    }
    const nr_status status = load(path, part, error);
    if (status == NR_OK && !remember(&by_path, path, *part)) {
        return nr_error_set(error, NR_ERR_MEMORY, "out of memory");
    }
    return status;
}
