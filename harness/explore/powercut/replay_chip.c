#include "explore/powercut/replay_chip.h"

#include "input/image_file.h"
#include "input/lookup.h"
#include "input/part_file.h"

#include <inttypes.h>
#include <nandrig/internal/json_file.h>
#include <stdlib.h>
#include <string.h>

enum {
    CHECKSUM_BYTES = 9
};

void nr_replay_add_string(nr_text *text, const char *key, const char *value)
{
    nr_text valid = {0};
    nr_text_add_utf8(&valid, value);
    json_t *string = json_string(nr_text_string(&valid));
    char *quoted = json_dumps(string, JSON_ENCODE_ANY);
    nr_text_printf(text, "  \"%s\": %s,\n", key, quoted ? quoted : "");
    text->failed |= valid.failed || !quoted;
    free(quoted);
    json_decref(string);
    nr_text_free(&valid);
}

/* Adds a JSON file as the value of `key`, and frees it. */
static void add_file(nr_text *text, const char *key, nr_text *file)
{
    nr_text_printf(text, "  \"%s\":", key);
    const char *before = " ";
    for (const char *line = nr_text_string(file); *line != '\0'; before = "\n  ") {
        const size_t length = strcspn(line, "\n");
        nr_text_printf(text, "%s%.*s", before, (int)length, line);
        line += length + (line[length] == '\n');
    }
    nr_text_add(text, ",\n");
    text->failed |= file->failed;
    nr_text_free(file);
}

static void add_part(nr_text *text, const nr_part *part)
{
    nr_replay_add_string(text, "part", nr_part_describe(part)->name);
    if (nr_part_describe(part)->base) {
        nr_text file = {0};
        nr_part_file_render(&file, part);
        add_file(text, "part_file", &file);
    }
}

/* The lookup gives what the run itself loaded, and does not read the file again. */
static void add_profile(nr_text *text, const nr_part *part, const char *name)
{
    nr_replay_add_string(text, "profile", name);
    if (nr_is_profile_path(name)) {
        const nr_profile_file *profile = NULL;
        nr_text file = {.failed = nr_lookup_profile_file(part, name, &profile, NULL) != NR_OK};
        if (profile) {
            nr_profile_file_render(&file, profile, part);
        }
        add_file(text, "profile_file", &file);
    }
}

static void spell_checksum(uint32_t checksum, char spelled[CHECKSUM_BYTES])
{
    snprintf(spelled, CHECKSUM_BYTES, "%08" PRIx32, checksum);
}

void nr_replay_chip_write(nr_text *text, const nr_chip_origin *origin, const nr_board_setup *setup)
{
    if (origin->image) {
        char checksum[CHECKSUM_BYTES];
        spell_checksum(origin->image_checksum, checksum);
        nr_replay_add_string(text, "image", origin->image);
        nr_replay_add_string(text, "image_checksum", checksum);
    } else {
        add_part(text, setup->part);
        add_profile(text, setup->part, origin->profile);
        nr_replay_add_string(text, "timing", nr_timing_name(setup->timing));
    }
}

nr_status nr_replay_read_string(const json_t *object, const char *key, const char **value,
                                nr_error *error)
{
    const char *text = json_string_value(json_object_get(object, key));
    if (!text) {
        return nr_error_set(error, NR_ERR_CORRUPT, "\"%s\" must be text", key);
    }
    *value = text;
    return NR_OK;
}

/* Gives the text of the file that `key` carries, or none if there is no such key. */
static nr_status unpack(const json_t *root, const char *key, nr_text *file, nr_error *error)
{
    const json_t *value = json_object_get(root, key);
    if (!value) {
        return NR_OK;
    }
    if (!json_is_object(value)) {
        return nr_error_set(error, NR_ERR_CORRUPT, "\"%s\" must be an object", key);
    }
    nr_text_add_json(file, value);
    return file->failed ? nr_error_set(error, NR_ERR_MEMORY, "out of memory") : NR_OK;
}

static nr_status read_part(const json_t *root, nr_replay_chip *chip, nr_board_setup *setup,
                           nr_error *error)
{
    const char *name = "";
    nr_text file = {0};
    nr_status status = nr_replay_read_string(root, "part", &name, error);
    if (status == NR_OK) {
        status = unpack(root, "part_file", &file, error);
    }
    if (status == NR_OK && file.length > 0) {
        status = nr_part_file_parse(name, file.bytes, file.length, &chip->own_part, error);
        setup->part = chip->own_part;
    } else if (status == NR_OK) {
        setup->part = nr_part_find(name);
        status = setup->part ? NR_OK : nr_refuse_part_name(name, error);
    }
    nr_text_free(&file);
    return status;
}

static nr_status read_profile(const json_t *root, nr_replay_chip *chip, nr_board_setup *setup,
                              nr_error *error)
{
    nr_text file = {0};
    nr_status status = nr_replay_read_string(root, "profile", &chip->origin.profile, error);
    if (status == NR_OK) {
        status = unpack(root, "profile_file", &file, error);
    }
    if (status == NR_OK && file.length > 0) {
        status = nr_profile_file_parse(chip->origin.profile, file.bytes, file.length, setup->part,
                                       &chip->profile, error);
    } else if (status == NR_OK) {
        status = nr_profile_file_builtin(setup->part, chip->origin.profile, &chip->profile, error);
    }
    setup->profile = &chip->profile.profile;
    nr_text_free(&file);
    return status;
}

static nr_status read_new_chip(const json_t *root, nr_replay_chip *chip, nr_board_setup *setup,
                               nr_error *error)
{
    const char *timing = "";
    nr_status status = read_part(root, chip, setup, error);
    if (status == NR_OK) {
        status = read_profile(root, chip, setup, error);
    }
    if (status == NR_OK) {
        status = nr_replay_read_string(root, "timing", &timing, error);
    }
    return status == NR_OK ? nr_lookup_timing(timing, &setup->timing, error) : status;
}

static nr_status load_image(const json_t *root, nr_replay_chip *chip, nr_error *error)
{
    nr_chip_origin *origin = &chip->origin;
    const char *saved = "";
    nr_status status = nr_replay_read_string(root, "image_checksum", &saved, error);
    if (status != NR_OK) {
        return status;
    }
    status =
        nr_image_read_with_checksum(origin->image, &chip->image, &origin->image_checksum, error);
    if (status == NR_ERR_IO) {
        return nr_error_set(error, status, "%s. If it has moved, give --image", error->message);
    }
    char found[CHECKSUM_BYTES];
    spell_checksum(origin->image_checksum, found);
    if (status == NR_OK && strcmp(found, saved) != 0) {
        return nr_error_set(error, NR_ERR_ARGUMENT,
                            "%s is not the image that this was saved for: its checksum is %s, and "
                            "\"image_checksum\" is %s. Name that image with --image",
                            origin->image, found, saved);
    }
    return status;
}

static nr_status read_image(const json_t *root, const char *image, nr_replay_chip *chip,
                            nr_board_setup *setup, nr_error *error)
{
    static const char *const settled[] = {"part", "part_file", "profile", "profile_file", "timing"};
    for (size_t i = 0; i < sizeof settled / sizeof settled[0]; i++) {
        if (json_object_get(root, settled[i])) {
            return nr_error_set(error, NR_ERR_CORRUPT, "\"%s\" does not go with \"image\"",
                                settled[i]);
        }
    }
    nr_status status = nr_replay_read_string(root, "image", &chip->origin.image, error);
    if (status == NR_OK) {
        chip->origin.image = image ? image : chip->origin.image;
        status = load_image(root, chip, error);
    }
    if (status == NR_OK) {
        status = nr_board_start_from(setup, chip->image, &chip->start, error);
    }
    if (status == NR_OK) {
        chip->origin.profile = nr_profile_name(setup->profile);
    }
    return status;
}

nr_status nr_replay_chip_read(const json_t *root, const char *image, nr_replay_chip *chip,
                              nr_board_setup *setup, nr_error *error)
{
    if (json_object_get(root, "image") || json_object_get(root, "image_checksum")) {
        return read_image(root, image, chip, setup, error);
    }
    if (image) {
        return nr_error_set(error, NR_ERR_ARGUMENT,
                            "it starts from a new chip, so --image does not go with it");
    }
    return read_new_chip(root, chip, setup, error);
}

void nr_replay_chip_free(nr_replay_chip *chip)
{
    nr_snapshot_free(chip->start);
    nr_chip_close(chip->image);
    nr_part_free(chip->own_part);
}
