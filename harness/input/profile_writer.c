/* Writes profile files. */
#include "input/profile_file.h"
#include "input/profile_format.h"

#include <nandrig/internal/json_file.h>

/* Each of these returns NULL for lack of memory, which json_pack() passes on. */
static json_t *unless_failed(json_t *value, int failures)
{
    if (failures != 0) {
        json_decref(value);
        return NULL;
    }
    return value;
}

/* The law of bit errors is written whole, since each part has another base. */
static bool is_worth_writing(nr_parameter parameter, const nr_profile *profile,
                             const nr_profile *base)
{
    return parameter <= NR_P_MARGINAL_CELL_RATIO ||
           profile->value[parameter] != base->value[parameter];
}

/* With `base`, the parameters; without, the range of validity. */
static json_t *values_of(const nr_profile *profile, const nr_profile *base)
{
    json_t *object = json_object();
    int failures = 0;
    for (nr_parameter each = 0; each < NR_PARAMETERS; each++) {
        if (nr_is_range_parameter(each) == (base == NULL) &&
            (base == NULL || is_worth_writing(each, profile, base))) {
            json_t *value = json_real(profile->value[each]);
            failures |= json_object_set_new(object, nr_parameter_key(each), value);
        }
    }
    return unless_failed(object, failures);
}

static json_t *mechanisms_off(const nr_profile *profile)
{
    json_t *list = json_array();
    int failures = 0;
    for (nr_fault fault = 0; nr_fault_is_switchable(fault); fault++) {
        if (!nr_profile_is_enabled(profile, fault)) {
            failures |= json_array_append_new(list, json_string(nr_fault_name(fault)));
        }
    }
    return unless_failed(list, failures);
}

static json_t *fit_of(const nr_uncertainty *uncertainty)
{
    json_t *names = json_array();
    json_t *rows = json_array();
    int failures = 0;
    for (size_t i = 0; i < uncertainty->count; i++) {
        json_t *row = json_array();
        for (size_t j = 0; j < uncertainty->count; j++) {
            failures |= json_array_append_new(row, json_real(uncertainty->covariance[i][j]));
        }
        failures |= json_array_append_new(rows, row);
        const char *name = nr_parameter_key(uncertainty->parameters[i]);
        failures |= json_array_append_new(names, json_string(name));
    }
    return unless_failed(json_pack("{so so}", "parameters", names, "log_covariance", rows),
                         failures);
}

void nr_profile_file_render(nr_text *text, const nr_profile_file *file, const nr_part *part)
{
    nr_profile_file base;
    if (nr_profile_file_builtin(part, file->base, &base, NULL) != NR_OK) {
        text->failed = true;
        return;
    }
    const nr_profile *profile = &file->profile;
    json_t *root = json_pack("{ss si ss ss ss* ss so so so}", "format", NR_PROFILE_FORMAT,
                             "version", NR_PROFILE_VERSION, "name", profile->name, "source",
                             profile->source, "part", file->part[0] != '\0' ? file->part : NULL,
                             "base", file->base, "valid", values_of(profile, NULL), "parameters",
                             values_of(profile, &base.profile), "off", mechanisms_off(profile));
    if (file->uncertainty.count > 0) {
        root = unless_failed(root, json_object_set_new(root, "fit", fit_of(&file->uncertainty)));
    }
    nr_text_add_json(text, root);
    json_decref(root);
}
