/* How a profile is stored: each parameter by its name. One that an image lacks keeps its initial
 * value. */
#include "core/image/tables.h"

#include <string.h>

enum {
    PARAMETER_NAME_BYTES = 64
};

typedef struct stored_parameter {
    uint64_t bits; /* of a double, which may be negative */
    nr_origin origin;
} stored_parameter;

static const uint32_t origins[] = {NR_ORIGIN_ASSUMED, NR_ORIGIN_DATASHEET, NR_ORIGIN_FITTED};

static const nr_field parameter_fields[] = {
    {1, NR_AT(stored_parameter, bits), NR_NUMBER},
    {2, NR_AT(stored_parameter, origin), NR_CHOICE(origins)},
    {0},
};

static const nr_field profile_fields[] = {
    {1, NR_AT(nr_profile, enabled), NR_NUMBER}, {NR_UNSTORED(nr_profile, name)},
    {NR_UNSTORED(nr_profile, source)},          {NR_UNSTORED(nr_profile, value)},
    {NR_UNSTORED(nr_profile, origin)},          {0},
};

void nr_put_profile(nr_writer *writer, const nr_profile *profile)
{
    nr_put_text(writer, profile->name);
    nr_put_text(writer, profile->source);
    nr_put_record(writer, profile_fields, profile);
    for (nr_parameter each = 0; each < NR_PARAMETERS; each++) {
        stored_parameter stored = {.origin = profile->origin[each]};
        memcpy(&stored.bits, &profile->value[each], sizeof stored.bits);
        nr_put_text(writer, nr_parameter_describe(each)->name);
        nr_put_record(writer, parameter_fields, &stored);
    }
}

static void take_parameter(nr_reader *reader, nr_profile *profile)
{
    char name[PARAMETER_NAME_BYTES];
    stored_parameter stored = {0};
    nr_take_text(reader, name, sizeof name);
    nr_take_record(reader, parameter_fields, &stored);

    nr_parameter parameter;
    if (nr_parameter_find(name, &parameter) != NR_OK) {
        nr_reader_fail(reader, NR_ERR_UNSUPPORTED,
                       "the image's profile has the parameter '%s', which needs a newer nandrig",
                       name);
        return;
    }
    double value;
    memcpy(&value, &stored.bits, sizeof value);
    nr_reader_require(reader, nr_profile_put(profile, parameter, value, stored.origin) == NR_OK,
                      name);
}

void nr_take_profile(nr_reader *reader, nr_profile *profile)
{
    nr_profile_blank(profile);
    nr_take_text(reader, profile->name, sizeof profile->name);
    nr_take_text(reader, profile->source, sizeof profile->source);
    nr_take_record(reader, profile_fields, profile);
    while (reader->status == NR_OK && reader->at < reader->end) {
        take_parameter(reader, profile);
    }
}
