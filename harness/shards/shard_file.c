#include "shards/shard_file.h"

#include "input/json_keys.h"

#include <inttypes.h>
#include <nandrig/internal/crc.h>
#include <nandrig/internal/figures.h>
#include <nandrig/internal/file.h>
#include <nandrig/internal/result_json.h>
#include <string.h>
#include <sys/stat.h>

#define FORMAT "nandrig-shard"

enum {
    VERSION = 1,
    CHUNK_BYTES = 1 << 16
};

nr_status nr_shard_file_write(const char *folder, const nr_shard_file *file, nr_error *error)
{
    json_t *root =
        json_pack("{ss si si si sO sO so}", "format", FORMAT, "version", VERSION, "shard",
                  (int)file->shard.number, "shards", (int)file->shard.count, "facts", file->facts,
                  "detail", file->detail, "record", nr_result_to_json(file->record));
    nr_text text = {0};
    nr_text_add_json(&text, root);
    json_decref(root);
    const nr_status status = nr_file_write_in(folder, NR_SHARD_FILE, &text, error);
    nr_text_free(&text);
    return status;
}

static bool holds_only_text(json_t *object)
{
    bool sound = json_object_size(object) > 0;
    for (void *at = json_object_iter(object); at; at = json_object_iter_next(object, at)) {
        sound &= json_is_string(json_object_iter_value(at));
    }
    return sound;
}

static nr_status read_shard(const char *name, const json_t *root, nr_shard_file *file,
                            nr_error *error)
{
    const json_int_t number = json_integer_value(json_object_get(root, "shard"));
    const json_int_t count = json_integer_value(json_object_get(root, "shards"));
    if (number < 1 || number > count || count > NR_MOST_SHARDS) {
        return nr_error_set(error, NR_ERR_CORRUPT, "%s: \"shard\" is not from 1 to \"shards\"",
                            name);
    }
    file->shard = (nr_shard){(uint32_t)number, (uint32_t)count};
    file->facts = json_incref(json_object_get(root, "facts"));
    file->detail = json_incref(json_object_get(root, "detail"));
    json_t *record = json_object_get(root, "record");
    if (!holds_only_text(file->facts) || !json_is_object(file->detail) || !json_is_object(record)) {
        return nr_error_set(error, NR_ERR_CORRUPT,
                            "%s: its \"facts\", \"detail\" or \"record\" is damaged", name);
    }
    return nr_result_from_json(name, record, &file->record, error);
}

nr_status nr_shard_file_parse(const char *name, const void *bytes, size_t count,
                              nr_shard_file *file, nr_error *error)
{
    *file = (nr_shard_file){0};
    json_t *root = NULL;
    nr_status status = nr_json_from_bytes(name, bytes, count, FORMAT, VERSION, &root, error);
    if (status == NR_OK) {
        status = read_shard(name, root, file, error);
    }
    json_decref(root);
    return status;
}

static bool is_regular(const char *path)
{
    struct stat about;
    return stat(path, &about) == 0 && S_ISREG(about.st_mode);
}

static void add_folder_of(const char *path, nr_text *folder)
{
    size_t length = strlen(path);
    if (is_regular(path)) {
        const char *slash = strrchr(path, '/');
        length = slash != NULL ? (size_t)(slash + 1 - path) : 0;
    }
    while (length > 1 && path[length - 1] == '/') {
        length--;
    }
    nr_text_add_bytes(folder, length > 0 ? path : ".", length > 0 ? length : 1);
}

nr_status nr_shard_file_load(const char *path, nr_shard_file *file, nr_error *error)
{
    *file = (nr_shard_file){0};
    nr_text name = {0};
    nr_text bytes;
    nr_text_printf(&name, "%s%s", path, is_regular(path) ? "" : "/" NR_SHARD_FILE);
    nr_status status = nr_file_read(nr_text_string(&name), NR_SHARD_FILE_BYTES, &bytes, error);
    if (status == NR_OK) {
        status = nr_shard_file_parse(name.bytes, nr_text_string(&bytes), bytes.length, file, error);
    }
    add_folder_of(path, &file->folder);
    const bool lost = name.failed || file->folder.failed;
    nr_text_free(&name);
    nr_text_free(&bytes);
    return lost ? nr_error_set(error, NR_ERR_MEMORY, "out of memory") : status;
}

void nr_shard_file_free(nr_shard_file *file)
{
    nr_text_free(&file->folder);
    json_decref(file->facts);
    json_decref(file->detail);
    nr_result_free(file->record);
    *file = (nr_shard_file){0};
}

bool nr_shard_note(json_t *facts, const char *name, const char *value)
{
    return json_object_set_new(facts, name, nr_json_text(value)) == 0;
}

bool nr_shard_note_checksum(json_t *facts, const char *name, const char *path)
{
    FILE *stream = fopen(path, "rb");
    if (stream == NULL) {
        return nr_shard_note(facts, name, "unreadable");
    }
    uint8_t chunk[CHUNK_BYTES];
    uint32_t crc = 0;
    uint64_t size = 0;
    while (!feof(stream) && !ferror(stream)) {
        const size_t count = fread(chunk, 1, sizeof chunk, stream);
        crc = nr_crc32c(crc, chunk, count);
        size += count;
    }
    fclose(stream);
    nr_words value;
    snprintf(value.text, sizeof value.text, "%" PRIu64 " bytes, CRC %08" PRIX32, size, crc);
    return nr_shard_note(facts, name, value.text);
}

bool nr_shard_note_file(json_t *facts, const char *word)
{
    nr_text name = {0};
    nr_text_add(&name, "the file ");
    nr_text_add_utf8(&name, word);
    const bool noted =
        !name.failed && (json_object_get(facts, name.bytes) != NULL || !is_regular(word) ||
                         nr_shard_note_checksum(facts, name.bytes, word));
    nr_text_free(&name);
    return noted;
}

bool nr_shard_note_program(json_t *facts)
{
    return nr_shard_note_checksum(facts, "the build of nandrig", "/proc/self/exe");
}
