/* Reads profile files. */
#include "input/profile_file.h"

#include "input/json_keys.h"
#include "input/profile_format.h"
#include "input/suggest.h"

#include <nandrig/internal/file.h>

nr_status nr_profile_file_builtin(const nr_part *part, const char *name, nr_profile_file *file,
                                  nr_error *error)
{
    nr_profile *built = NULL;
    const nr_status status = nr_part_profile(part, name, &built);
    if (status == NR_ERR_NOT_FOUND) {
        nr_suggestion suggestion = {.typed = name};
        nr_suggestion_offer(&suggestion, "ideal");
        nr_suggestion_offer(&suggestion, "datasheet");
        nr_suggestion_offer(&suggestion, "harsh");
        return nr_suggestion_refuse(&suggestion, "profile", "use ideal, datasheet or harsh", error);
    }
    if (status != NR_OK) {
        return nr_error_set(error, status, "profile '%s': %s", name, nr_status_text(status));
    }
    *file = (nr_profile_file){.profile = *built};
    snprintf(file->base, sizeof file->base, "%s", name);
    nr_profile_free(built);
    return NR_OK;
}

/* An absent key leaves `field` alone. */
static nr_status read_text(const json_t *root, const char *key, char *field, size_t room,
                           nr_error *error)
{
    const json_t *value = json_object_get(root, key);
    if (value == NULL) {
        return NR_OK;
    }
    if (json_string_length(value) == 0 || json_string_length(value) >= room) {
        return nr_error_set(error, NR_ERR_CORRUPT, "\"%s\" must be text of 1 to %zu bytes", key,
                            room - 1);
    }
    snprintf(field, room, "%s", json_string_value(value));
    return NR_OK;
}

static nr_status read_identity(const json_t *root, const nr_part *part, nr_profile_file *file,
                               nr_error *error)
{
    char base[NR_PROFILE_NAME_BYTES] = "datasheet";
    nr_status status = read_text(root, "base", base, sizeof base, error);
    if (status != NR_OK) {
        return status;
    }
    status = nr_profile_file_builtin(part, base, file, error);
    if (status != NR_OK) {
        return nr_error_set(error, status, "\"base\": %s", error->message);
    }
    if (json_object_get(root, "source") == NULL) {
        return nr_error_set(error, NR_ERR_CORRUPT,
                            "\"source\" is missing; say where the figures come from");
    }
    nr_profile *profile = &file->profile;
    nr_profile_set_name(profile, "custom");
    status = read_text(root, "source", profile->source, sizeof profile->source, error);
    if (status == NR_OK) {
        status = read_text(root, "name", profile->name, sizeof profile->name, error);
    }
    return status == NR_OK ? read_text(root, "part", file->part, sizeof file->part, error) : status;
}

static nr_status read_value(nr_profile *profile, const char *key, const json_t *value,
                            bool of_range, nr_error *error)
{
    nr_suggestion suggestion = {.typed = key};
    for (nr_parameter each = 0; each < NR_PARAMETERS; each++) {
        if (nr_is_range_parameter(each) != of_range) {
            continue;
        }
        nr_suggestion_offer(&suggestion, nr_parameter_key(each));
        if (strcmp(nr_parameter_key(each), key) != 0) {
            continue;
        }
        const nr_parameter_info *info = nr_parameter_describe(each);
        if (!json_is_number(value) ||
            nr_profile_put(profile, each, json_number_value(value), NR_ORIGIN_ASSUMED) != NR_OK) {
            return nr_error_set(error, NR_ERR_RANGE, "\"%s\" must be a number from %g to %g", key,
                                info->minimum, info->maximum);
        }
        return NR_OK;
    }
    const char *hint = of_range ? "use cycles, days, reads, min_celsius or max_celsius"
                                : "docs/failure-model.md lists them; the range goes in \"valid\"";
    return nr_suggestion_refuse(&suggestion, "key", hint, error);
}

static nr_status read_values(json_t *object, bool of_range, nr_profile *profile, nr_error *error)
{
    if (!json_is_object(object)) {
        return nr_error_set(error, NR_ERR_CORRUPT, "expected an object of names and numbers");
    }
    nr_status status = NR_OK;
    for (void *at = json_object_iter(object); at != NULL && status == NR_OK;
         at = json_object_iter_next(object, at)) {
        status = read_value(profile, json_object_iter_key(at), json_object_iter_value(at), of_range,
                            error);
    }
    return status;
}

static nr_status read_parameters(json_t *object, nr_profile_file *file, nr_error *error)
{
    const nr_status status = read_values(object, false, &file->profile, error);
    const double *value = file->profile.value;
    if (status == NR_OK && value[NR_P_FACTORY_BAD_SHARE] + value[NR_P_EARLY_BAD_SHARE] > 1) {
        return nr_error_set(error, NR_ERR_RANGE,
                            "\"factory_bad_share\" and \"early_bad_share\" add up to more than 1");
    }
    return status;
}

static nr_status read_range(json_t *object, nr_profile_file *file, nr_error *error)
{
    const nr_status status = read_values(object, true, &file->profile, error);
    const double *value = file->profile.value;
    if (status == NR_OK && value[NR_P_VALID_MIN_CELSIUS] > value[NR_P_VALID_MAX_CELSIUS]) {
        return nr_error_set(error, NR_ERR_RANGE, "\"min_celsius\" is above \"max_celsius\"");
    }
    return status;
}

static nr_status turn_off(nr_profile *profile, const char *name, nr_error *error)
{
    nr_suggestion suggestion = {.typed = name};
    for (nr_fault fault = 0; nr_fault_is_switchable(fault); fault++) {
        if (strcmp(nr_fault_name(fault), name) == 0) {
            return nr_profile_enable(profile, fault, false);
        }
        nr_suggestion_offer(&suggestion, nr_fault_name(fault));
    }
    return nr_suggestion_refuse(&suggestion, "mechanism", "docs/failure-model.md lists them",
                                error);
}

static bool is_list_of_names(const json_t *list)
{
    for (size_t i = 0; i < json_array_size(list); i++) {
        if (!json_is_string(json_array_get(list, i))) {
            return false;
        }
    }
    return json_is_array(list);
}

static nr_status read_off(json_t *list, nr_profile_file *file, nr_error *error)
{
    if (!is_list_of_names(list)) {
        return nr_error_set(error, NR_ERR_CORRUPT, "expected a list, such as [\"read_disturb\"]");
    }
    nr_status status = NR_OK;
    for (size_t i = 0; i < json_array_size(list) && status == NR_OK; i++) {
        status = turn_off(&file->profile, json_string_value(json_array_get(list, i)), error);
    }
    return status;
}

static nr_status add_fitted(nr_profile_file *file, const char *name, nr_error *error)
{
    for (size_t i = 0; i < NR_FITTABLE; i++) {
        const nr_parameter parameter = nr_fittable[i];
        if (strcmp(nr_parameter_key(parameter), name) != 0) {
            continue;
        }
        if (file->profile.origin[parameter] == NR_ORIGIN_FITTED) {
            return nr_error_set(error, NR_ERR_CORRUPT, "\"%s\" is listed twice", name);
        }
        file->profile.origin[parameter] = NR_ORIGIN_FITTED;
        file->uncertainty.parameters[file->uncertainty.count++] = parameter;
        return NR_OK;
    }
    return nr_error_set(error, NR_ERR_CORRUPT, "\"%s\" is not a parameter that a fit finds", name);
}

static bool read_matrix(const json_t *rows, nr_uncertainty *uncertainty)
{
    const size_t count = uncertainty->count;
    bool whole = json_is_array(rows) && json_array_size(rows) == count;
    for (size_t i = 0; i < count && whole; i++) {
        const json_t *row = json_array_get(rows, i);
        whole = json_array_size(row) == count;
        for (size_t j = 0; j < count && whole; j++) {
            whole = json_is_number(json_array_get(row, j));
            uncertainty->covariance[i][j] = json_number_value(json_array_get(row, j));
        }
    }
    return whole;
}

static nr_status read_fit(json_t *fit, nr_profile_file *file, nr_error *error)
{
    static const char *const keys[] = {"parameters", "log_covariance", NULL};
    nr_status status = nr_json_known_keys(fit, keys, error);
    const json_t *names = json_object_get(fit, "parameters");
    if (status == NR_OK && !is_list_of_names(names)) {
        return nr_error_set(error, NR_ERR_CORRUPT, "\"parameters\" must be a list of names");
    }
    for (size_t i = 0; i < json_array_size(names) && status == NR_OK; i++) {
        status = add_fitted(file, json_string_value(json_array_get(names, i)), error);
    }
    if (status != NR_OK) {
        return status;
    }
    double factor[NR_FITTABLE][NR_FITTABLE];
    if (!read_matrix(json_object_get(fit, "log_covariance"), &file->uncertainty) ||
        !nr_uncertainty_factor(&file->uncertainty, factor)) {
        return nr_error_set(error, NR_ERR_RANGE,
                            "\"log_covariance\" must be a symmetric, positive definite matrix "
                            "with %zu rows",
                            file->uncertainty.count);
    }
    /* A fit's range is that of its data. */
    for (nr_parameter each = 0; each < NR_PARAMETERS; each++) {
        if (nr_is_range_parameter(each) && file->profile.origin[each] == NR_ORIGIN_ASSUMED) {
            file->profile.origin[each] = NR_ORIGIN_FITTED;
        }
    }
    return NR_OK;
}

static const struct {
    const char *key;
    nr_status (*read)(json_t *value, nr_profile_file *file, nr_error *error);
} sections[] = {
    {"parameters", read_parameters},
    {"valid", read_range},
    {"off", read_off},
    {"fit", read_fit},
};

static nr_status read_root(json_t *root, const nr_part *part, nr_profile_file *file,
                           nr_error *error)
{
    static const char *const keys[] = {"format", "version",    "name", "source", "part", "base",
                                       "valid",  "parameters", "off",  "fit",    NULL};
    nr_status status = nr_json_known_keys(root, keys, error);
    if (status == NR_OK) {
        status = read_identity(root, part, file, error);
    }
    for (size_t i = 0; i < sizeof sections / sizeof sections[0] && status == NR_OK; i++) {
        json_t *value = json_object_get(root, sections[i].key);
        status = value != NULL ? sections[i].read(value, file, error) : NR_OK;
        if (status != NR_OK) {
            nr_error_set(error, status, "in \"%s\": %s", sections[i].key, error->message);
        }
    }
    return status;
}

nr_status nr_profile_file_parse(const char *name, const void *bytes, size_t count,
                                const nr_part *part, nr_profile_file *file, nr_error *error)
{
    json_t *root = NULL;
    nr_status status =
        nr_json_from_bytes(name, bytes, count, NR_PROFILE_FORMAT, NR_PROFILE_VERSION, &root, error);
    if (status != NR_OK) {
        return status;
    }
    nr_error cause;
    status = read_root(root, part, file, &cause);
    json_decref(root);
    return status == NR_OK ? NR_OK : nr_error_set(error, status, "%s: %s", name, cause.message);
}

nr_status nr_profile_file_load(const char *path, const nr_part *part, nr_profile_file *file,
                               nr_error *error)
{
    nr_text bytes;
    nr_status status = nr_file_read(path, NR_PROFILE_FILE_BYTES, &bytes, error);
    if (status == NR_OK) {
        status = nr_profile_file_parse(path, bytes.bytes, bytes.length, part, file, error);
    }
    nr_text_free(&bytes);
    return status;
}
