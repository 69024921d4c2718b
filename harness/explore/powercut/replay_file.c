#include "explore/powercut/replay_file.h"

#include "input/json_keys.h"
#include "input/suggest.h"

#include <inttypes.h>
#include <nandrig/internal/file.h>
#include <stdlib.h>
#include <string.h>

#define FORMAT "nandrig-replay"

enum {
    VERSION = 1,
    LARGEST_BYTES = 256 << 20,
    MOST_VALUES = 11000000, /* a put counts as five, so NR_MOST_STEPS of them fit */
    STAMP_BYTES = 17,
    KEYS_OF_A_STEP = NR_STEP_FIELDS + 3
};

static void make_stamp(const struct stat *file, char *stamp)
{
    const uint64_t place = nr_mix(file->st_dev, file->st_ino);
    const uint64_t time = nr_mix((uint64_t)file->st_ctim.tv_sec, (uint64_t)file->st_ctim.tv_nsec);
    snprintf(stamp, STAMP_BYTES, "%016" PRIx64, nr_mix(place, time));
}

bool nr_replay_vouches(const nr_replay *replay)
{
    struct stat file;
    char stamp[STAMP_BYTES] = "";
    if (strcmp(replay->target, "ref") == 0) {
        return true;
    }
    if (stat(replay->target, &file) != 0) {
        return false;
    }
    make_stamp(&file, stamp);
    return strcmp(stamp, replay->target_stamp) == 0;
}

static uint32_t *field_of(nr_step *step, const nr_step_field *field)
{
    return (uint32_t *)(void *)((char *)step + field->offset);
}

static void add_step(nr_text *text, nr_step step)
{
    const nr_step_form *form = nr_step_form_of(step.kind);
    nr_text_printf(text, "    {\"do\": \"%s\"", form->name);
    for (const nr_step_field *field = form->fields; field->name; field++) {
        nr_text_printf(text, ", \"%s\": %" PRIu32, field->name, *field_of(&step, field));
    }
    if (step.cut_write > 0) {
        nr_text_printf(text, ", \"cut_write\": %" PRIu32 ", \"cut_at\": %" PRIu32, step.cut_write,
                       step.cut_at);
    }
    nr_text_add(text, "}");
}

/* Laid out by hand, for one step on a line. */
nr_status nr_replay_write(const char *path, const nr_replay *replay, nr_error *error)
{
    const nr_board_setup *setup = &replay->setup;
    const bool is_file = setup->target->path[0] != '\0';
    nr_text text = {0};
    nr_text_printf(&text, "{\n  \"format\": \"" FORMAT "\",\n  \"version\": %d,\n", VERSION);
    nr_replay_add_string(&text, "finding", replay->finding);
    nr_replay_add_string(&text, "target", is_file ? setup->target->path : replay->target);
    if (is_file) {
        char stamp[STAMP_BYTES];
        make_stamp(&setup->target->file, stamp);
        nr_replay_add_string(&text, "target_stamp", stamp);
    }
    nr_replay_chip_write(&text, &replay->chip.origin, setup);
    nr_text_printf(&text,
                   "  \"seed\": %" PRIu64 ",\n  \"first_block\": %" PRIu32
                   ",\n  \"blocks\": %" PRIu32 ",\n  \"wear\": %" PRIu32 ",\n  \"steps\": [\n",
                   setup->seed, setup->first_block, setup->blocks, setup->wear_cycles);
    for (size_t i = 0; i < replay->scenario.count; i++) {
        add_step(&text, replay->scenario.steps[i]);
        nr_text_add(&text, i + 1 < replay->scenario.count ? ",\n" : "\n");
    }
    nr_text_add(&text, "  ]\n}\n");
    const nr_status status = nr_file_write_text(path, &text, error);
    nr_text_free(&text);
    return status;
}

/* These read one key each, and do nothing once one has failed. */
typedef struct reader {
    json_t *object;
    nr_status status;
    nr_error *error;
} reader;

static uint64_t read_number(reader *from, const char *key, uint64_t low, uint64_t high)
{
    const json_t *value = json_object_get(from->object, key);
    const json_int_t number = json_is_integer(value) ? json_integer_value(value) : -1;
    if (from->status == NR_OK &&
        (number < 0 || (uint64_t)number < low || (uint64_t)number > high)) {
        from->status = nr_error_set(from->error, NR_ERR_CORRUPT,
                                    "\"%s\" must be a whole number from %" PRIu64 " to %" PRIu64,
                                    key, low, high);
    }
    return from->status == NR_OK ? (uint64_t)number : low;
}

static const char *read_string(reader *from, const char *key, bool required)
{
    const char *text = "";
    if (from->status == NR_OK && (required || json_object_get(from->object, key))) {
        from->status = nr_replay_read_string(from->object, key, &text, from->error);
    }
    return text;
}

static nr_step_kind read_kind(reader *from)
{
    nr_suggestion suggestion = {.typed = read_string(from, "do", true)};
    for (nr_step_kind kind = 0; kind < NR_STEP_KINDS; kind++) {
        if (strcmp(nr_step_form_of(kind)->name, suggestion.typed) == 0) {
            return kind;
        }
        nr_suggestion_offer(&suggestion, nr_step_form_of(kind)->name);
    }
    if (from->status == NR_OK) {
        from->status =
            nr_suggestion_refuse(&suggestion, "step", "docs/powercut.md lists them", from->error);
    }
    return NR_STEP_FORMAT;
}

static nr_status read_step(json_t *object, const nr_part_info *part, nr_step *step, nr_error *error)
{
    reader from = {object, NR_OK, error};
    *step = (nr_step){.kind = read_kind(&from)};
    const char *keys[KEYS_OF_A_STEP + 1] = {"do", "cut_write", "cut_at"};
    size_t count = KEYS_OF_A_STEP - NR_STEP_FIELDS;
    for (const nr_step_field *field = nr_step_form_of(step->kind)->fields; field->name; field++) {
        keys[count++] = field->name;
    }
    from.status = from.status == NR_OK ? nr_json_known_keys(object, keys, error) : from.status;
    for (const nr_step_field *field = nr_step_form_of(step->kind)->fields; field->name; field++) {
        const bool is_block = field->offset == offsetof(nr_step, block);
        if (field->optional && !json_object_get(object, field->name)) {
            continue;
        }
        *field_of(step, field) =
            (uint32_t)read_number(&from, field->name, 0, is_block ? part->blocks - 1 : UINT32_MAX);
    }
    if (json_object_get(object, "cut_write") || json_object_get(object, "cut_at")) {
        step->cut_write = (uint32_t)read_number(&from, "cut_write", 1, NR_CUT_AT_END);
        step->cut_at = (uint32_t)read_number(&from, "cut_at", 0, NR_WHOLE);
    }
    return from.status;
}

static nr_status read_steps(const json_t *list, nr_replay *replay, nr_error *error)
{
    const size_t count = json_array_size(list);
    if (count == 0 || count > NR_MOST_STEPS) {
        return nr_error_set(error, NR_ERR_CORRUPT, "\"steps\" must be a list of 1 to %d steps",
                            NR_MOST_STEPS);
    }
    replay->scenario = (nr_scenario){calloc(count, sizeof(nr_step)), count};
    if (!replay->scenario.steps) {
        return nr_error_set(error, NR_ERR_MEMORY, "out of memory");
    }
    const nr_part_info *part = nr_part_describe(replay->setup.part);
    for (size_t i = 0; i < count; i++) {
        const nr_status status =
            read_step(json_array_get(list, i), part, &replay->scenario.steps[i], error);
        if (status != NR_OK) {
            return nr_error_set(error, status, "step %zu: %s", i + 1, error->message);
        }
    }
    return NR_OK;
}

static nr_status read_root(nr_replay *replay, const char *image, nr_error *error)
{
    static const char *const keys[] = {
        "format",  "version", "finding",        "target",      "target_stamp", "part",
        "profile", "timing",  "seed",           "first_block", "blocks",       "wear",
        "steps",   "image",   "image_checksum", "part_file",   "profile_file", NULL};
    nr_board_setup *setup = &replay->setup;
    reader from = {replay->root, nr_json_known_keys(replay->root, keys, error), error};
    replay->finding = read_string(&from, "finding", false);
    replay->target = read_string(&from, "target", true);
    replay->target_stamp = read_string(&from, "target_stamp", false);
    if (from.status == NR_OK) {
        from.status = nr_replay_chip_read(replay->root, image, &replay->chip, setup, error);
    }
    if (from.status != NR_OK) {
        return from.status;
    }
    const uint32_t blocks = nr_part_describe(setup->part)->blocks;
    setup->seed = read_number(&from, "seed", 0, INT64_MAX);
    setup->first_block = (uint32_t)read_number(&from, "first_block", 0, blocks - 1);
    setup->blocks = (uint32_t)read_number(&from, "blocks", 1, blocks - setup->first_block);
    setup->wear_cycles = (uint32_t)read_number(&from, "wear", 0, INT32_MAX);
    return from.status != NR_OK ? from.status
                                : read_steps(json_object_get(replay->root, "steps"), replay, error);
}

nr_status nr_replay_parse(const char *name, const void *bytes, size_t count, const char *image,
                          nr_replay *replay, nr_error *error)
{
    *replay = (nr_replay){0};
    nr_status status = nr_json_from_bytes_up_to(name, bytes, count, FORMAT, VERSION, MOST_VALUES,
                                                &replay->root, error);
    if (status != NR_OK) {
        return status;
    }
    nr_error cause;
    status = read_root(replay, image, &cause);
    return status == NR_OK ? NR_OK : nr_error_set(error, status, "%s: %s", name, cause.message);
}

nr_status nr_replay_read(const char *path, const char *image, nr_replay *replay, nr_error *error)
{
    *replay = (nr_replay){0};
    nr_text bytes;
    nr_status status = nr_file_read(path, LARGEST_BYTES, &bytes, error);
    if (status == NR_OK) {
        status = nr_replay_parse(path, bytes.bytes, bytes.length, image, replay, error);
    }
    nr_text_free(&bytes);
    return status;
}

void nr_replay_free(nr_replay *replay)
{
    free(replay->scenario.steps);
    json_decref(replay->root);
    nr_replay_chip_free(&replay->chip);
    *replay = (nr_replay){0};
}
