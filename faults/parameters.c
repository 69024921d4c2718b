/* The table of a profile's parameters. docs/failure-model.md gives the formulas. */
#include <nandrig/internal/parameters.h>

#include <string.h>

#define MAX_CYCLES   1e12
#define MAX_AMOUNT   1e30
#define MAX_RBER     0.5
#define MIN_EXPONENT 0.01
#define MAX_EXPONENT 30.0
#define MAX_RATIO    100.0
#define MAX_SPREAD   3.0

static const nr_parameter_info table[NR_PARAMETERS] = {
    [NR_P_REFERENCE_CYCLES] = {"reference_cycles", "cycles", 1, MAX_CYCLES, 1e5,
                               "wear at which the rates are stated"},
    [NR_P_REFERENCE_DAYS] = {"reference_days", "days at 25 C", 1e-6, MAX_AMOUNT, 365.25,
                             "age at which retention_rber is stated"},
    [NR_P_REFERENCE_READS] = {"reference_reads", "reads", 1, MAX_AMOUNT, 1e6,
                              "block reads at which read_rber is stated"},
    [NR_P_CYCLE_OFFSET] = {"cycle_offset", "cycles", 0, MAX_CYCLES, 1e4,
                           "added to the cycles, so that a new block ages and is disturbed"},
    [NR_P_ACTIVATION_ENERGY] = {"activation_energy", "eV", 0, 3, 1.1, "of the Arrhenius clock"},
    [NR_P_FLOOR_RBER] = {"floor_rber", "", 0, MAX_RBER, 0, "error rate of a new block"},
    [NR_P_WEAR_RBER] = {"wear_rber", "", 0, MAX_RBER, 0, "what the reference cycles add to it"},
    [NR_P_WEAR_EXPONENT] = {"wear_exponent", "", MIN_EXPONENT, MAX_EXPONENT, 1.71,
                            "growth of wear errors with cycles"},
    [NR_P_RETENTION_RBER] = {"retention_rber", "", 0, MAX_RBER, 0,
                             "retention errors at the reference cycles and days"},
    [NR_P_RETENTION_CYCLE_EXPONENT] = {"retention_cycle_exponent", "", 0, MAX_EXPONENT, 2.49,
                                       "growth of retention errors with cycles"},
    [NR_P_RETENTION_TIME_EXPONENT] = {"retention_time_exponent", "", MIN_EXPONENT, MAX_EXPONENT,
                                      1.25, "growth of retention errors with age"},
    [NR_P_READ_RBER] = {"read_rber", "", 0, MAX_RBER, 0,
                        "read disturb at the reference cycles and reads"},
    [NR_P_READ_CYCLE_EXPONENT] = {"read_cycle_exponent", "", 0, MAX_EXPONENT, 0.5,
                                  "growth of read disturb with cycles"},
    [NR_P_READ_COUNT_EXPONENT] = {"read_count_exponent", "", MIN_EXPONENT, MAX_EXPONENT, 1,
                                  "growth of read disturb with reads"},
    [NR_P_PROGRAM_DISTURB_RATIO] = {"program_disturb_ratio", "", 0, MAX_RATIO, 0,
                                    "program disturb in a full block, against wear errors"},
    [NR_P_ERASED_ZEROS_RATIO] = {"erased_zeros_ratio", "", 0, MAX_RATIO, 0,
                                 "errors from cells that an erase left at 0, against wear errors"},
    [NR_P_STUCK_CELL_RATIO] = {"stuck_cell_ratio", "", 0, MAX_RATIO, 0,
                               "errors from stuck cells, against wear errors"},
    [NR_P_MARGINAL_CELL_RATIO] = {"marginal_cell_ratio", "", 0, MAX_RATIO, 0,
                                  "errors from flickering cells, against wear errors"},
    [NR_P_ABUSE_RBER] = {"abuse_rber", "", 0, MAX_RBER, 0,
                         "added by each program that breaks the page order or its limit"},
    [NR_P_PATTERN_WEAR] = {"pattern_wear", "cycles", 0, MAX_RATIO, 0,
                           "extra wear of an MLC cycle that holds all zeros or all ones"},
    [NR_P_BLOCK_SPREAD] = {"block_spread", "", 0, MAX_SPREAD, 0,
                           "standard deviation of ln(rate) between blocks"},
    [NR_P_PAGE_SPREAD] = {"page_spread", "", 0, MAX_SPREAD, 0,
                          "standard deviation of ln(rate) between a block's pages"},
    [NR_P_FACTORY_BAD_SHARE] = {"factory_bad_share", "", 0, 1, 0,
                                "blocks of each die that leave the factory bad"},
    [NR_P_EARLY_BAD_SHARE] = {"early_bad_share", "", 0, 1, 0,
                              "blocks of each die that go bad by wearout_cycles"},
    [NR_P_WEAROUT_CYCLES] = {"wearout_cycles", "cycles", 1, MAX_CYCLES, MAX_CYCLES,
                             "wear that all other blocks survive"},
    [NR_P_WEAROUT_SCALE] = {"wearout_scale", "cycles", 1, MAX_CYCLES, MAX_CYCLES,
                            "Weibull scale of their life beyond that"},
    [NR_P_WEAROUT_SHAPE] = {"wearout_shape", "", 0.1, MAX_EXPONENT, 3, "its Weibull shape"},
    [NR_P_STUCK_BUSY_CYCLES] = {"stuck_busy_cycles", "cycles", 0, MAX_CYCLES, 0,
                                "wear from which a block can stick busy"},
    [NR_P_STUCK_BUSY_CHANCE] = {"stuck_busy_chance", "", 0, 1, 0,
                                "that a program or erase then does"},
    [NR_P_DAMAGED_COPY_CHANCE] = {"damaged_copy_chance", "", 0, 1, 0,
                                  "that a copy of the parameter page or unique ID is damaged"},
    [NR_P_TORN_QUIET_RBER] = {"torn_quiet_rber", "", 0, MAX_RBER, 0,
                              "errors of unstable cells that still read well"},
    [NR_P_TORN_FLICKER_RBER] = {"torn_flicker_rber", "", 0, MAX_RBER, 0,
                                "errors that come and go after an early cut"},
    [NR_P_TORN_EXPOSED_RBER] = {"torn_exposed_rber", "", 0, MAX_RBER, 0,
                                "errors of unstable cells once they are exposed"},
    [NR_P_TORN_DAYS] = {"torn_days", "days at 25 C", 1e-6, MAX_AMOUNT, 180,
                        "age that exposes them"},
    [NR_P_TORN_READS] = {"torn_reads", "reads", 1, MAX_AMOUNT, 2000,
                         "block reads that expose them"},
    [NR_P_VALID_CYCLES] = {"valid_cycles", "cycles", 0, MAX_CYCLES, MAX_CYCLES,
                           "most wear for which the profile holds"},
    [NR_P_VALID_DAYS] = {"valid_days", "days at 25 C", 0, MAX_AMOUNT, MAX_AMOUNT,
                         "greatest age for which it holds"},
    [NR_P_VALID_READS] = {"valid_reads", "reads", 0, MAX_AMOUNT, MAX_AMOUNT,
                          "most block reads for which it holds"},
    [NR_P_VALID_MIN_CELSIUS] = {"valid_min_celsius", "C", -273.15, 1000, -40,
                                "lowest temperature for which it holds"},
    [NR_P_VALID_MAX_CELSIUS] = {"valid_max_celsius", "C", -273.15, 1000, 85,
                                "highest temperature for which it holds"},
};

const nr_parameter_info *nr_parameter_describe(nr_parameter parameter)
{
    return (unsigned)parameter < NR_PARAMETERS ? &table[parameter] : NULL;
}

const char *nr_origin_name(nr_origin origin)
{
    static const char *const names[] = {
        [NR_ORIGIN_ASSUMED] = "assumed",
        [NR_ORIGIN_DATASHEET] = "datasheet",
        [NR_ORIGIN_FITTED] = "fitted",
    };
    return (unsigned)origin <= NR_ORIGIN_FITTED ? names[origin] : NULL;
}

nr_status nr_parameter_find(const char *name, nr_parameter *parameter)
{
    if (name == NULL || parameter == NULL) {
        return NR_ERR_ARGUMENT;
    }
    for (nr_parameter each = 0; each < NR_PARAMETERS; each++) {
        if (strcmp(table[each].name, name) == 0) {
            *parameter = each;
            return NR_OK;
        }
    }
    return NR_ERR_NOT_FOUND;
}
