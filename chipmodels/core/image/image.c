/* Saves and loads a whole chip, section by section. */
#include "core/array/tree.h"
#include "core/chip.h"
#include "core/image/tables.h"

#include <stdlib.h>
#include <string.h>

enum {
    PART_NAME_BYTES = 128,
    MEASURES = 5
};

/* What the stored addresses and pages depend on. */
static void measure(const nr_part *part, uint64_t measures[MEASURES])
{
    const nr_part_info *info = &part->info;
    const uint64_t found[MEASURES] = {info->chip_enables, info->blocks, info->pages_per_block,
                                      info->page_bytes, info->spare_bytes};
    memcpy(measures, found, sizeof found);
}

static void put_part(nr_writer *writer, const nr_part_definition *definition)
{
    if (definition != NULL) {
        nr_put_bytes(writer, definition->bytes, definition->count);
        nr_put_section(writer, "DEFN");
    }
    uint64_t measures[MEASURES];
    measure(writer->part, measures);
    const nr_part_info *info = &writer->part->info;
    nr_put_text(writer, definition != NULL && info->base != NULL ? info->base : info->name);
    for (size_t i = 0; i < MEASURES; i++) {
        nr_put_number(writer, measures[i]);
    }
    nr_put_section(writer, "PART");
}

nr_status nr_image_save(const nr_chip *chip, const nr_part_definition *definition,
                        nr_image_sink *sink, void *context)
{
    if (chip == NULL || sink == NULL) {
        return NR_ERR_ARGUMENT;
    }
    const nr_model *model = chip->part->model;
    if (chip->live.failure != NR_OK) {
        return chip->live.failure;
    }
    if (model->is_possible != NULL && !model->is_possible(chip)) {
        return NR_ERR_INTERNAL;
    }
    nr_writer writer = {.part = chip->part, .sink = sink, .context = context};
    nr_put_header(&writer);
    put_part(&writer, definition);
    nr_put_profile(&writer, &chip->array->setup->medium.profile);
    nr_put_section(&writer, "PROF");
    nr_put_record(&writer, nr_live_fields, &chip->live);
    nr_put_section(&writer, "CORE");
    nr_put_record(&writer, model->fields, chip->state);
    nr_put_section(&writer, "MODL");
    nr_put_array(&writer, chip->array);
    nr_put_section(&writer, "DONE");
    free(writer.bytes);
    return writer.status;
}

static void take_definition(nr_reader *reader)
{
    const nr_image_source *source = reader->source;
    const nr_part_definition definition = {reader->bytes, reader->end};
    reader->part = source->define != NULL ? source->define(source->context, &definition) : NULL;
    if (reader->part == NULL) {
        nr_reader_fail(reader, NR_ERR_UNSUPPORTED,
                       "the image defines a part of its own, which this nandrig cannot build");
    }
    reader->at = reader->end;
    nr_take_section(reader);
}

static void take_part(nr_reader *reader)
{
    if (nr_at_section(reader, "DEFN")) {
        take_definition(reader);
    }
    char name[PART_NAME_BYTES];
    nr_expect_section(reader, "PART");
    nr_take_text(reader, name, sizeof name);
    if (reader->part == NULL) {
        reader->part = nr_part_find(name);
    }
    if (reader->part == NULL) {
        nr_reader_fail(reader, NR_ERR_UNSUPPORTED,
                       "the image is of the part '%s', which needs a newer nandrig", name);
        return;
    }
    uint64_t measures[MEASURES];
    measure(reader->part, measures);
    for (size_t i = 0; i < MEASURES; i++) {
        nr_reader_require(reader, nr_take_number(reader) == measures[i], "geometry");
    }
    nr_take_section(reader);
}

static void take_live(nr_reader *reader, nr_live *live)
{
    nr_expect_section(reader, "CORE");
    nr_take_record(reader, nr_live_fields, live);
    nr_clock *clock = &live->clock;
    clock->earliest = NR_NEVER;
    for (size_t timer = 0; timer < NR_TIMERS; timer++) {
        clock->earliest = clock->due[timer] < clock->earliest ? clock->due[timer] : clock->earliest;
    }
    nr_reader_require(reader, clock->earliest >= clock->now, "timer");
    nr_reader_require(reader, live->powered || clock->earliest == NR_NEVER, "timer");
    nr_reader_require(reader, nr_cut_due(&live->cut) >= clock->now, "cut");

    const uint32_t selected = live->host.chip_enable;
    nr_reader_require(reader,
                      selected < reader->part->info.chip_enables || selected == NR_SELECT_NONE,
                      "chip_enable");
    nr_take_section(reader);
}

/* A chip with those registers, and an array that not even power-up has touched. */
static nr_status open_blank(const nr_part *part, const nr_profile *profile, const nr_live *live,
                            nr_chip **chip)
{
    const nr_chip_options options = {sizeof options, live->seed, profile, live->timing};
    nr_status status = nr_chip_open(part, &options, chip);
    if (status != NR_OK) {
        return status;
    }
    nr_array *used = (*chip)->array;
    status = nr_array_create(&used->setup->layout, profile, live->seed, &(*chip)->array);
    nr_array_destroy(used);
    (*chip)->live = *live;
    return status;
}

static void take_chip(nr_reader *reader, nr_chip **chip)
{
    nr_profile profile;
    nr_live live = {0};
    nr_expect_section(reader, "PROF");
    nr_take_profile(reader, &profile);
    nr_take_section(reader);
    take_live(reader, &live);
    if (!nr_expect_section(reader, "MODL")) {
        return;
    }
    const nr_status opened = open_blank(reader->part, &profile, &live, chip);
    if (opened != NR_OK) {
        nr_reader_fail(reader, opened, "%s", nr_status_text(opened));
        return;
    }
    const nr_model *model = reader->part->model;
    nr_take_record(reader, model->fields, (*chip)->state);
    if (reader->status == NR_OK && model->is_possible != NULL) {
        nr_reader_require(reader, model->is_possible(*chip), "state");
    }
    nr_take_section(reader);
    nr_take_array(reader, (*chip)->array);
    nr_expect_section(reader, "DONE");
    nr_take_end(reader);
}

nr_status nr_image_load(const nr_image_source *source, nr_chip **chip, nr_image_reason *reason)
{
    if (source == NULL || source->read == NULL || chip == NULL || reason == NULL) {
        return NR_ERR_ARGUMENT;
    }
    *chip = NULL;
    reason->text[0] = '\0';
    nr_reader reader = {.source = source, .reason = reason};
    nr_take_header(&reader);
    take_part(&reader);
    if (reader.status == NR_OK) {
        take_chip(&reader, chip);
    }
    free(reader.bytes);
    if (reader.status != NR_OK) {
        nr_chip_close(*chip);
        *chip = NULL;
    }
    return reader.status;
}

typedef struct memory {
    const uint8_t *bytes;
    size_t left;
} memory;

static size_t read_memory(void *context, void *bytes, size_t count)
{
    memory *from = context;
    const size_t given = count < from->left ? count : from->left;
    if (given > 0) {
        memcpy(bytes, from->bytes, given);
        from->bytes += given;
        from->left -= given;
    }
    return given;
}

nr_status nr_image_load_bytes(const void *bytes, size_t count, nr_chip **chip,
                              nr_image_reason *reason)
{
    if (bytes == NULL && count > 0) {
        return NR_ERR_ARGUMENT;
    }
    memory from = {bytes, count};
    return nr_image_load(&(nr_image_source){.read = read_memory, .context = &from}, chip, reason);
}
