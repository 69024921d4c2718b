#include "explore/workload/oracle.h"

#include "explore/workload/steps.h"

#include <inttypes.h>
#include <nandrig/internal/erased.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    WORD_BYTES = 8,
    HALF_WORD_BITS = 32,
    FIRST_CAPACITY = 16
};

static uint64_t little_endian(uint64_t word)
{
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    return __builtin_bswap64(word);
#else
    return word;
#endif
}

/* One draw for each value keeps a check near the speed of memcmp. */
static uint64_t word_of(uint64_t head, uint64_t noise, size_t index)
{
    const uint64_t spread = (noise + index) * (noise | 1);
    return little_endian(index == 0 ? head : spread ^ (spread >> HALF_WORD_BITS));
}

static uint64_t head_of(uint32_t key, uint32_t number)
{
    return (uint64_t)key << HALF_WORD_BITS | number;
}

static uint8_t constant_of(nr_value value)
{
    return value.number == NR_VALUE_ONES ? UINT8_MAX : 0;
}

static bool is_all(const nr_answer *answer, uint8_t byte)
{
    return answer->bytes == 0 || (answer->data[0] == byte &&
                                  memcmp(answer->data, answer->data + 1, answer->bytes - 1) == 0);
}

void nr_value_fill(uint32_t key, nr_value value, uint8_t *data)
{
    if (value.number >= NR_VALUE_ZEROS) {
        memset(data, constant_of(value), value.bytes);
        return;
    }
    const uint64_t head = head_of(key, value.number);
    const uint64_t noise = nr_mix(head, 0);
    const size_t words = value.bytes / WORD_BYTES;
    for (size_t i = 0; i < words; i++) {
        const uint64_t word = word_of(head, noise, i);
        memcpy(data + i * WORD_BYTES, &word, WORD_BYTES);
    }
    const uint64_t last = word_of(head, noise, words);
    memcpy(data + words * WORD_BYTES, &last, value.bytes % WORD_BYTES);
}

static bool has_bytes_of(uint64_t head, const nr_answer *answer)
{
    const uint64_t noise = nr_mix(head, 0);
    const size_t words = answer->bytes / WORD_BYTES;
    uint64_t difference = 0;
    for (size_t i = 0; i < words; i++) {
        uint64_t word = 0;
        memcpy(&word, answer->data + i * WORD_BYTES, WORD_BYTES);
        difference |= word ^ word_of(head, noise, i);
    }
    const uint64_t last = word_of(head, noise, words);
    return difference == 0 &&
           memcmp(answer->data + words * WORD_BYTES, &last, answer->bytes % WORD_BYTES) == 0;
}

static bool is_absent(const nr_answer *answer)
{
    return !answer->data || (answer->blank_is_absent && nr_is_erased(answer->data, answer->bytes));
}

static bool matches(const nr_oracle_key *entry, const nr_answer *answer)
{
    if (!entry->value.present) {
        return is_absent(answer);
    }
    if (!answer->data || answer->bytes != entry->value.bytes) {
        return !answer->data && answer->blank_is_absent && entry->value.number == NR_VALUE_ONES;
    }
    return entry->value.number >= NR_VALUE_ZEROS
               ? is_all(answer, constant_of(entry->value))
               : has_bytes_of(head_of(entry->key, entry->value.number), answer);
}

static bool reserve(nr_oracle_list *list, size_t count)
{
    if (list->items && count <= list->capacity) {
        return true;
    }
    const size_t capacity = 2 * count + FIRST_CAPACITY;
    nr_oracle_key *items = realloc(list->items, capacity * sizeof *items);
    if (items) {
        list->items = items;
        list->capacity = capacity;
    }
    return items != NULL;
}

static bool copy_list(nr_oracle_list *to, const nr_oracle_list *from)
{
    if (!reserve(to, from->count)) {
        return false;
    }
    to->count = from->count;
    if (from->count > 0) {
        memcpy(to->items, from->items, from->count * sizeof *from->items);
    }
    return true;
}

bool nr_oracle_copy(nr_oracle *to, const nr_oracle *from)
{
    return copy_list(&to->keys, &from->keys) && copy_list(&to->earlier, &from->earlier);
}

void nr_oracle_free(nr_oracle *oracle)
{
    free(oracle->keys.items);
    free(oracle->earlier.items);
    *oracle = (nr_oracle){0};
}

/* Where the key is, or belongs. */
static size_t position_of(const nr_oracle *oracle, uint32_t key)
{
    size_t low = 0;
    size_t high = oracle->keys.count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (oracle->keys.items[middle].key < key) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

static nr_oracle_key *entry_of(const nr_oracle *oracle, uint32_t key)
{
    const size_t at = position_of(oracle, key);
    const bool found = at < oracle->keys.count && oracle->keys.items[at].key == key;
    return found ? &oracle->keys.items[at] : NULL;
}

nr_oracle_key nr_oracle_find(const nr_oracle *oracle, uint32_t key)
{
    const nr_oracle_key *entry = entry_of(oracle, key);
    return entry ? *entry : (nr_oracle_key){.key = key};
}

bool nr_oracle_write(nr_oracle *oracle, uint32_t key, nr_value value)
{
    nr_oracle_list *keys = &oracle->keys;
    if (!reserve(keys, keys->count + 1) || !reserve(&oracle->earlier, oracle->earlier.count + 1)) {
        return false;
    }
    oracle->earlier.items[oracle->earlier.count++] = nr_oracle_find(oracle, key);
    const size_t at = position_of(oracle, key);
    if (!entry_of(oracle, key)) {
        memmove(&keys->items[at + 1], &keys->items[at], (keys->count++ - at) * sizeof *keys->items);
    }
    keys->items[at] = (nr_oracle_key){key, NR_KEY_IN_FLIGHT, value};
    return true;
}

/* Every key in flight has an earlier value, so that list finds them all. */
static void move_in_flight_to(nr_oracle *oracle, nr_key_state state)
{
    for (size_t i = 0; i < oracle->earlier.count; i++) {
        nr_oracle_key *entry = entry_of(oracle, oracle->earlier.items[i].key);
        if (entry && entry->state == NR_KEY_IN_FLIGHT) {
            entry->state = state;
        }
    }
}

static void forget_settled(nr_oracle *oracle)
{
    nr_oracle_list *earlier = &oracle->earlier;
    size_t kept = 0;
    for (size_t i = 0; i < earlier->count; i++) {
        const nr_key_state state = nr_oracle_find(oracle, earlier->items[i].key).state;
        if (state == NR_KEY_IN_FLIGHT || state == NR_KEY_IN_DOUBT) {
            earlier->items[kept++] = earlier->items[i];
        }
    }
    earlier->count = kept;
}

void nr_oracle_empty(nr_oracle *oracle)
{
    for (size_t i = 0; i < oracle->keys.count; i++) {
        oracle->keys.items[i] = (nr_oracle_key){.key = oracle->keys.items[i].key};
    }
    oracle->earlier.count = 0;
}

void nr_oracle_acknowledge(nr_oracle *oracle)
{
    move_in_flight_to(oracle, NR_KEY_ACKNOWLEDGED);
    forget_settled(oracle);
}

void nr_oracle_cut(nr_oracle *oracle)
{
    move_in_flight_to(oracle, NR_KEY_IN_DOUBT);
}

bool nr_oracle_accept(nr_oracle *oracle, uint32_t key, const nr_answer *answer)
{
    nr_oracle_key *entry = entry_of(oracle, key);
    if (!entry || entry->state != NR_KEY_IN_DOUBT) {
        return entry ? matches(entry, answer) : is_absent(answer);
    }
    const nr_oracle_key *held = matches(entry, answer) ? entry : NULL;
    for (size_t i = 0; i < oracle->earlier.count && !held; i++) {
        const nr_oracle_key *earlier = &oracle->earlier.items[i];
        held = earlier->key == key && matches(earlier, answer) ? earlier : NULL;
    }
    if (held) {
        const bool was_durable = held != entry && held->state == NR_KEY_ACKNOWLEDGED;
        entry->state = was_durable ? NR_KEY_ACKNOWLEDGED : NR_KEY_RECOVERED;
        entry->value = held->value;
        forget_settled(oracle);
    }
    return held != NULL;
}

static void append_value(nr_value value, char *text, size_t room)
{
    const size_t used = strlen(text);
    const char *joint = used > 0 ? ", or " : "";
    if (value.present && value.number >= NR_VALUE_ZEROS) {
        snprintf(text + used, room - used, "%s%" PRIu32 " bytes of %02Xh", joint, value.bytes,
                 constant_of(value));
    } else if (value.present) {
        snprintf(text + used, room - used, "%svalue #%" PRIu32 " (%" PRIu32 " bytes)", joint,
                 value.number, value.bytes);
    } else {
        snprintf(text + used, room - used, "%sno value", joint);
    }
}

void nr_oracle_describe(const nr_oracle *oracle, uint32_t key, char *text, size_t room)
{
    const nr_oracle_key entry = nr_oracle_find(oracle, key);
    text[0] = '\0';
    for (size_t i = 0; entry.state == NR_KEY_IN_DOUBT && i < oracle->earlier.count; i++) {
        if (oracle->earlier.items[i].key == key) {
            append_value(oracle->earlier.items[i].value, text, room);
        }
    }
    append_value(entry.value, text, room);
}

bool nr_answer_describe(const nr_answer *answer, uint32_t key, char *text, size_t room)
{
    if (is_absent(answer)) {
        snprintf(text, room, "no value");
        return true;
    }
    if (answer->bytes >= WORD_BYTES && (is_all(answer, 0) || is_all(answer, UINT8_MAX))) {
        snprintf(text, room, "%zu bytes of %02Xh", answer->bytes, answer->data[0]);
        return false;
    }
    uint64_t head = little_endian(head_of(key, 0));
    memcpy(&head, answer->data, answer->bytes < WORD_BYTES ? answer->bytes : WORD_BYTES);
    head = little_endian(head);
    const uint32_t owner = (uint32_t)(head >> HALF_WORD_BITS);
    if (!has_bytes_of(head, answer)) {
        snprintf(text, room, "%zu bytes that were never put", answer->bytes);
        return false;
    }
    const int used =
        snprintf(text, room, "value #%" PRIu32 " (%zu bytes)", (uint32_t)head, answer->bytes);
    if (owner != key && (size_t)used < room) {
        snprintf(text + used, room - (size_t)used, " of key %" PRIu32, owner);
    }
    return owner == key;
}
