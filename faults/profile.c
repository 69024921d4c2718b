/* Reading, changing and copying a profile. */
#include <nandrig/internal/parameters.h>

#include <stdlib.h>
#include <string.h>

void nr_profile_blank(nr_profile *profile)
{
    *profile = (nr_profile){.enabled = (1U << NR_FAULT_PLACED_FLIP) - 1};
    for (nr_parameter each = 0; each < NR_PARAMETERS; each++) {
        profile->value[each] = nr_parameter_describe(each)->initial;
    }
}

nr_status nr_profile_copy(const nr_profile *profile, nr_profile **copy)
{
    if (profile == NULL || copy == NULL) {
        return NR_ERR_ARGUMENT;
    }
    *copy = malloc(sizeof **copy);
    if (*copy == NULL) {
        return NR_ERR_MEMORY;
    }
    **copy = *profile;
    return NR_OK;
}

void nr_profile_free(nr_profile *profile)
{
    free(profile);
}

nr_status nr_profile_put(nr_profile *profile, nr_parameter parameter, double value,
                         nr_origin origin)
{
    const nr_parameter_info *info = nr_parameter_describe(parameter);
    if (profile == NULL || info == NULL || nr_origin_name(origin) == NULL) {
        return NR_ERR_ARGUMENT;
    }
    if (!(value >= info->minimum && value <= info->maximum)) {
        return NR_ERR_RANGE;
    }
    profile->value[parameter] = value;
    profile->origin[parameter] = origin;
    return NR_OK;
}

nr_status nr_profile_set(nr_profile *profile, const char *name, double value)
{
    nr_parameter parameter;
    const nr_status status = nr_parameter_find(name, &parameter);
    if (status != NR_OK) {
        return status;
    }
    return nr_profile_put(profile, parameter, value, NR_ORIGIN_ASSUMED);
}

nr_status nr_profile_get(const nr_profile *profile, const char *name, double *value)
{
    if (profile == NULL || value == NULL) {
        return NR_ERR_ARGUMENT;
    }
    nr_parameter parameter;
    const nr_status status = nr_parameter_find(name, &parameter);
    if (status == NR_OK) {
        *value = profile->value[parameter];
    }
    return status;
}

nr_status nr_profile_enable(nr_profile *profile, nr_fault fault, bool enabled)
{
    if (profile == NULL || !nr_fault_is_switchable(fault)) {
        return NR_ERR_ARGUMENT;
    }
    if (enabled) {
        profile->enabled |= 1U << fault;
    } else {
        profile->enabled &= ~(1U << fault);
    }
    return NR_OK;
}

const char *nr_profile_name(const nr_profile *profile)
{
    return profile != NULL ? profile->name : "";
}

const char *nr_profile_source(const nr_profile *profile)
{
    return profile != NULL ? profile->source : "";
}

static nr_status set_text(char *field, size_t room, const char *text)
{
    if (text == NULL) {
        return NR_ERR_ARGUMENT;
    }
    const size_t bytes = strlen(text) + 1;
    if (bytes > room) {
        return NR_ERR_RANGE;
    }
    memmove(field, text, bytes);
    return NR_OK;
}

nr_status nr_profile_set_name(nr_profile *profile, const char *name)
{
    if (profile == NULL) {
        return NR_ERR_ARGUMENT;
    }
    return set_text(profile->name, sizeof profile->name, name);
}

nr_status nr_profile_set_source(nr_profile *profile, const char *source)
{
    if (profile == NULL) {
        return NR_ERR_ARGUMENT;
    }
    return set_text(profile->source, sizeof profile->source, source);
}
