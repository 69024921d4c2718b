/* A draft's values, by key. */
#include "parts/own/draft.h"

#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool nr_draft_refuse(nr_draft *draft, const char *key, const char *format, ...)
{
    const int length = snprintf(draft->why, sizeof draft->why, "\"%.80s\" ", key);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(draft->why + length, sizeof draft->why - (size_t)length, format, arguments);
    va_end(arguments);
    return false;
}

static void append(nr_number_list *list, double value)
{
    list->values[list->count++] = value;
}

static void append_bytes(nr_number_list *list, const uint8_t *bytes, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++) {
        append(list, bytes[i]);
    }
}

static void copy_table(nr_draft *draft, const void *table)
{
    if (draft->family == FAMILY_SPI) {
        draft->spi = *(const nr_spi_table *)table;
        draft->part.table = &draft->spi;
        draft->max_programs = draft->spi.max_programs;
        append_bytes(&draft->id, draft->spi.id, draft->spi.id_bytes);
        append_bytes(&draft->eccs, draft->spi.ecc.eccs_corrected, draft->spi.ecc.bits + 1);
    } else if (draft->family == FAMILY_ONENAND) {
        draft->one = *(const nr_one_table *)table;
        draft->part.table = &draft->one;
        draft->max_programs = draft->one.max_programs;
        append(&draft->id, draft->one.manufacturer_id);
        append(&draft->id, draft->one.device_id);
    } else {
        draft->raw = *(const nr_raw_table *)table;
        draft->part.table = &draft->raw;
        draft->max_programs = draft->raw.max_programs;
        append_bytes(&draft->id, draft->raw.id.bytes, draft->raw.id.count);
        for (uint32_t mode = 0; mode < NR_RAW_TIMING_MODES && draft->raw.modes[mode].t_wc; mode++) {
            draft->fastest_mode = mode;
        }
    }
}

static void copy_lists(nr_draft *draft, const nr_part *base)
{
    for (uint32_t page = 0; page < base->info.pages_per_block; page++) {
        if (nr_part_paired_page(base, page) > page) {
            append(&draft->pairs, page);
            append(&draft->pairs, nr_part_paired_page(base, page));
        }
    }
    for (uint32_t i = 0; i < base->marks.place_count; i++) {
        append(&draft->places, base->marks.places[i].page);
        append(&draft->places, base->marks.places[i].byte);
    }
    for (uint32_t i = 0; i < base->ratings.corner_count; i++) {
        append(&draft->corners, base->ratings.corners[i].cycles);
        append(&draft->corners, base->ratings.corners[i].years);
        append(&draft->corners, base->ratings.corners[i].celsius);
    }
}

nr_draft *nr_draft_create(const nr_part *base)
{
    nr_draft *draft = calloc(1, sizeof *draft);
    if (!draft) {
        return NULL;
    }
    draft->part = *base;
    draft->base = base;
    draft->number = base->info.name;
    draft->family = nr_family_of(base);
    draft->sector_bytes = base->ratings.data_bits / CHAR_BIT;
    copy_table(draft, base->table);
    copy_lists(draft, base);
    return draft;
}

static bool is_list(const nr_part_key *key)
{
    return key->form == NR_KEY_HEX || key->form == NR_KEY_LIST;
}

static const void *place_of(const nr_draft *draft, const nr_part_key *key)
{
    return (const char *)draft + key->offset;
}

static uint32_t count_of(const nr_draft *draft, const nr_part_key *key)
{
    return is_list(key) ? ((const nr_number_list *)place_of(draft, key))->count : 1;
}

static double value_of(const nr_draft *draft, const nr_part_key *key, uint32_t index)
{
    const void *place = place_of(draft, key);
    if (is_list(key)) {
        return ((const nr_number_list *)place)->values[index];
    }
    switch (key->bytes) {
    case sizeof(uint8_t):
        return *(const uint8_t *)place;
    case sizeof(uint16_t):
        return *(const uint16_t *)place;
    case sizeof(uint32_t):
        return *(const uint32_t *)place;
    default:
        return (double)*(const uint64_t *)place;
    }
}

static void store(void *place, size_t bytes, uint64_t value)
{
    switch (bytes) {
    case sizeof(uint8_t):
        *(uint8_t *)place = (uint8_t)value;
        break;
    case sizeof(uint16_t):
        *(uint16_t *)place = (uint16_t)value;
        break;
    case sizeof(uint32_t):
        *(uint32_t *)place = (uint32_t)value;
        break;
    default:
        *(uint64_t *)place = value;
        break;
    }
}

static bool check_value(nr_draft *draft, const nr_part_key *key, uint32_t index, double value)
{
    const nr_key_member *member = &key->members[index % key->member_count];
    const bool is_in_range = value >= member->least && value <= member->most;
    if (is_in_range && (member->is_real || value == floor(value))) {
        return true;
    }
    char found[NR_PART_WHY_BYTES];
    const char *unit = key->form == NR_KEY_TIME ? " ns" : "";
    snprintf(found, sizeof found, "%s %s%s%.15g%s", is_list(key) ? "has" : "is",
             member->name ? member->name : "", member->name ? " " : "", value, unit);
    if (member->least == member->most) {
        return nr_draft_refuse(draft, key->name, "%s, and the %s family can only have %.15g", found,
                               draft->part.info.family, member->least);
    }
    return nr_draft_refuse(draft, key->name, "%s, which is not a %snumber from %.15g to %.15g%s",
                           found, member->is_real ? "" : "whole ", member->least, member->most,
                           unit);
}

static bool refuse_length(nr_draft *draft, const nr_part_key *key)
{
    const char *items = key->member_count > 1 ? "whole entries" : "values";
    if (key->least_rows == key->most_rows) {
        return nr_draft_refuse(draft, key->name, "must have %u %s", key->least_rows, items);
    }
    return nr_draft_refuse(draft, key->name, "must have from %u to %u %s", key->least_rows,
                           key->most_rows, items);
}

static size_t index_of(const nr_draft *draft, const nr_part_key *key)
{
    size_t index = 0;
    while (nr_part_key_at(draft->base, index) != key) {
        index++;
    }
    return index;
}

bool nr_draft_was_given(const nr_draft *draft, const char *key)
{
    const nr_part_key *found = nr_part_find_key(draft->base, key);
    return found && draft->given[index_of(draft, found)];
}

static bool set(nr_draft *draft, const nr_part_key *key, double value)
{
    void *place = (char *)draft + key->offset;
    bool *given = &draft->given[index_of(draft, key)];
    const bool is_again = *given;
    *given = true;
    if (!is_list(key)) {
        if (is_again) {
            return nr_draft_refuse(draft, key->name, "is given twice");
        }
        if (!check_value(draft, key, 0, value)) {
            return false;
        }
        store(place, key->bytes, (uint64_t)value);
        return true;
    }
    nr_number_list *list = place;
    list->count = is_again ? list->count : 0;
    if (list->count == key->most_rows * key->member_count) {
        return refuse_length(draft, key);
    }
    append(list, value);
    return check_value(draft, key, list->count - 1, value);
}

nr_status nr_draft_set(nr_draft *draft, const nr_part_setting *setting)
{
    const nr_part_key *key = nr_part_find_key(draft->base, setting->key);
    if (key) {
        return set(draft, key, setting->value) ? NR_OK : NR_ERR_RANGE;
    }
    if (nr_part_find_key(NULL, setting->key)) {
        nr_draft_refuse(draft, setting->key, "cannot be set in the %s family",
                        draft->part.info.family);
        return NR_ERR_UNSUPPORTED;
    }
    nr_draft_refuse(draft, setting->key, "is no key of a part");
    return NR_ERR_NOT_FOUND;
}

/* A typical time is the key before its maximum. One that was not given with the maximum is none. */
static bool settle_typical(nr_draft *draft, size_t index)
{
    const nr_part_key *typical = nr_part_key_at(draft->base, index);
    const nr_part_key *maximum = nr_part_key_at(draft->base, index + 1);
    if (draft->given[index + 1] && !draft->given[index]) {
        store((char *)draft + typical->offset, typical->bytes, 0);
    }
    return value_of(draft, typical, 0) <= value_of(draft, maximum, 0) ||
           nr_draft_refuse(draft, typical->name, "is %.15g ns, above the maximum of %.15g ns",
                           value_of(draft, typical, 0), value_of(draft, maximum, 0));
}

bool nr_draft_check_ranges(nr_draft *draft)
{
    const nr_part_key *key = NULL;
    for (size_t i = 0; (key = nr_part_key_at(draft->base, i)) != NULL; i++) {
        const uint32_t count = count_of(draft, key);
        if (draft->given[i] &&
            (count % key->member_count != 0 || count / key->member_count < key->least_rows)) {
            return refuse_length(draft, key);
        }
        if (key->form == NR_KEY_TIME && key->members[0].least == 0 && !settle_typical(draft, i)) {
            return false;
        }
    }
    return true;
}

bool nr_draft_differs(const nr_draft *draft, const nr_draft *other)
{
    const nr_part_key *key = NULL;
    for (size_t i = 0; (key = nr_part_key_at(draft->base, i)) != NULL; i++) {
        bool same = count_of(draft, key) == count_of(other, key);
        for (uint32_t at = 0; same && at < count_of(draft, key); at++) {
            same = value_of(draft, key, at) == value_of(other, key, at);
        }
        if (!same) {
            return true;
        }
    }
    return false;
}

/* A typical time or a plane-select bit of zero stands for none. */
static bool is_absent(const nr_draft *draft, const nr_part_key *key)
{
    const bool is_optional =
        key->form == NR_KEY_TIME || place_of(draft, key) == &draft->spi.plane_select_bit;
    return is_optional && value_of(draft, key, 0) == 0;
}

size_t nr_part_settings(const nr_part *part, nr_part_setting settings[NR_MOST_PART_SETTINGS])
{
    nr_draft *copy = part->info.base ? NULL : nr_draft_create(part);
    const nr_draft *draft = part->info.base ? (const nr_draft *)part : copy;
    size_t count = 0;
    const nr_part_key *key = NULL;
    for (size_t i = 0; draft && (key = nr_part_key_at(part, i)) != NULL; i++) {
        for (uint32_t at = 0; at < count_of(draft, key) && !is_absent(draft, key); at++) {
            settings[count++] = (nr_part_setting){key->name, value_of(draft, key, at)};
        }
    }
    free(copy);
    return count;
}
