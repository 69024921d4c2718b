/* The inside of a profile: one table of parameters, for readers, writers, reports and fitting. */
#ifndef NANDRIG_INTERNAL_PARAMETERS_H
#define NANDRIG_INTERNAL_PARAMETERS_H

#include <nandrig/profile.h>

#include <stdint.h>

/* Stored data names a parameter, and never numbers it. */
typedef enum nr_parameter {
    NR_P_REFERENCE_CYCLES,
    NR_P_REFERENCE_DAYS,
    NR_P_REFERENCE_READS,
    NR_P_CYCLE_OFFSET,
    NR_P_ACTIVATION_ENERGY,
    NR_P_FLOOR_RBER,
    NR_P_WEAR_RBER,
    NR_P_WEAR_EXPONENT,
    NR_P_RETENTION_RBER,
    NR_P_RETENTION_CYCLE_EXPONENT,
    NR_P_RETENTION_TIME_EXPONENT,
    NR_P_READ_RBER,
    NR_P_READ_CYCLE_EXPONENT,
    NR_P_READ_COUNT_EXPONENT,
    NR_P_PROGRAM_DISTURB_RATIO,
    NR_P_ERASED_ZEROS_RATIO,
    NR_P_STUCK_CELL_RATIO,
    NR_P_MARGINAL_CELL_RATIO,
    NR_P_ABUSE_RBER,
    NR_P_PATTERN_WEAR,
    NR_P_BLOCK_SPREAD,
    NR_P_PAGE_SPREAD,
    NR_P_FACTORY_BAD_SHARE,
    NR_P_EARLY_BAD_SHARE,
    NR_P_WEAROUT_CYCLES,
    NR_P_WEAROUT_SCALE,
    NR_P_WEAROUT_SHAPE,
    NR_P_STUCK_BUSY_CYCLES,
    NR_P_STUCK_BUSY_CHANCE,
    NR_P_DAMAGED_COPY_CHANCE,
    NR_P_TORN_QUIET_RBER,
    NR_P_TORN_FLICKER_RBER,
    NR_P_TORN_EXPOSED_RBER,
    NR_P_TORN_DAYS,
    NR_P_TORN_READS,
    NR_P_VALID_CYCLES,
    NR_P_VALID_DAYS,
    NR_P_VALID_READS,
    NR_P_VALID_MIN_CELSIUS,
    NR_P_VALID_MAX_CELSIUS,
    NR_PARAMETERS
} nr_parameter;

typedef enum nr_origin {
    NR_ORIGIN_ASSUMED,
    NR_ORIGIN_DATASHEET, /* a datasheet's figure, or solved so that one is met */
    NR_ORIGIN_FITTED
} nr_origin;

typedef struct nr_parameter_info {
    const char *name;
    const char *unit; /* empty for a pure number */
    double minimum;   /* both bounds are allowed */
    double maximum;
    double initial; /* in a blank profile */
    const char *meaning;
} nr_parameter_info;

enum {
    NR_PROFILE_NAME_BYTES = 128,
    NR_PROFILE_SOURCE_BYTES = 1024
};

/* It holds no pointer, so assignment copies it. Read it freely; write through the setters. */
struct nr_profile {
    double value[NR_PARAMETERS];
    nr_origin origin[NR_PARAMETERS];
    uint32_t enabled; /* a bit for each nr_fault */
    char name[NR_PROFILE_NAME_BYTES];
    char source[NR_PROFILE_SOURCE_BYTES];
};

/* Static; NULL if there is no such parameter or origin. */
const nr_parameter_info *nr_parameter_describe(nr_parameter parameter);
const char *nr_origin_name(nr_origin origin);
nr_status nr_parameter_find(const char *name, nr_parameter *parameter);

/* Every mechanism on, and every parameter at its initial value, which makes the rates 0. */
void nr_profile_blank(nr_profile *profile);
/* The caller frees the copy. */
nr_status nr_profile_copy(const nr_profile *profile, nr_profile **copy);

/* NR_ERR_RANGE, changing nothing, for a value out of bounds or a text that does not fit. */
nr_status nr_profile_put(nr_profile *profile, nr_parameter parameter, double value,
                         nr_origin origin);
nr_status nr_profile_set_name(nr_profile *profile, const char *name);
nr_status nr_profile_set_source(nr_profile *profile, const char *source);

/* Whether nr_profile_enable() takes this kind. */
static inline bool nr_fault_is_switchable(nr_fault fault)
{
    return (unsigned)fault < NR_FAULT_PLACED_FLIP;
}

/* Kinds that fire only on request are always on. */
static inline bool nr_profile_is_enabled(const nr_profile *profile, nr_fault fault)
{
    return !nr_fault_is_switchable(fault) || (profile->enabled >> fault & 1U) != 0;
}

#endif
