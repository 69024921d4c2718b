/* The keys by which a part is derived from a built-in one. docs/own-part.md lists them. */
#ifndef NANDRIG_INTERNAL_PART_KEYS_H
#define NANDRIG_INTERNAL_PART_KEYS_H

#include <nandrig/part.h>

#include <stdbool.h>

enum {
    NR_MOST_PART_SETTINGS = 2048,
    NR_PART_WHY_BYTES = 320
};

/* How a part file writes a key's value. */
typedef enum nr_key_form {
    NR_KEY_NUMBER,
    NR_KEY_REGISTER, /* a number that reads best in hexadecimal */
    NR_KEY_SWITCH,
    NR_KEY_TIME,
    NR_KEY_HEX,  /* a list of bytes or words */
    NR_KEY_LIST, /* of numbers, or of rows if there are several members */
} nr_key_form;

enum {
    NR_MOST_KEY_MEMBERS = 3
};

typedef struct nr_key_member {
    const char *name; /* NULL but in a row that is written as an object */
    double least;
    double most;
    bool is_real;
} nr_key_member;

typedef struct nr_part_key {
    const char *name;
    nr_key_form form;
    uint32_t families;
    size_t offset; /* where the library keeps it */
    size_t bytes;
    uint32_t least_rows; /* of a list */
    uint32_t most_rows;
    uint32_t member_count;
    nr_key_member members[NR_MOST_KEY_MEMBERS];
} nr_part_key;

/* The keys of the part's family in turn, or with NULL those of every family, among which names
 * repeat. NULL past the last. */
const nr_part_key *nr_part_key_at(const nr_part *part, size_t index);
const nr_part_key *nr_part_find_key(const nr_part *part, const char *name);

typedef struct nr_part_labels {
    const char *name;   /* what messages and results call it */
    const char *number; /* the maker's part number */
    const char *source; /* where its figures come from */
} nr_part_labels;

/* As nr_part_derive(). A NULL number or source is the base's. */
nr_status nr_part_derive_labelled(const nr_part *base, const nr_part_labels *labels,
                                  const nr_part_setting *settings, size_t count, nr_part **part,
                                  char why[NR_PART_WHY_BYTES]);
nr_part_labels nr_part_labels_of(const nr_part *part);

/* All the settings that derive `part` from its base, or a built-in part from itself, in the order
 * of the keys. Returns their count, or 0 if memory ran out. */
size_t nr_part_settings(const nr_part *part, nr_part_setting settings[NR_MOST_PART_SETTINGS]);

#endif
