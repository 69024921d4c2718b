/* Turns a mission into cycles, age and reads. */
#include "endurance/load.h"

#include <math.h>
#include <nandrig/internal/figures.h>
#include <stdlib.h>
#include <string.h>

#define ROUNDING 1e-9

enum {
    REST_STEPS = 12,
    REST_ZOOMS = 5
};

static double block_bytes(const nr_part_info *info)
{
    return (double)info->pages_per_block * info->page_bytes;
}

static nr_status set_blocks(nr_load *load, nr_error *error)
{
    const nr_mission *mission = load->study.mission;
    const nr_part_info *info = nr_part_describe(load->study.part);
    const double size = block_bytes(info);
    const double blocks =
        mission->partition_bytes > 0 ? floor(mission->partition_bytes / size) : info->blocks;
    if (blocks < 1 || blocks > info->blocks) {
        return nr_error_set(error, NR_ERR_RANGE,
                            "partition: %s has room for %s to %s bytes, not %s", info->name,
                            nr_words_count(size).text, nr_words_count(size * info->blocks).text,
                            nr_words_count(mission->partition_bytes).text);
    }
    const double reserve = floor(mission->reserve_share * blocks + mission->reserve_blocks +
                                 mission->reserve_bytes / size + ROUNDING);
    if (reserve >= blocks) {
        return nr_error_set(error, NR_ERR_RANGE,
                            "reserve: %s blocks leave none of the partition's %s on %s",
                            nr_words_count(reserve).text, nr_words_count(blocks).text, info->name);
    }
    load->blocks = (uint32_t)blocks;
    load->reserve_blocks = (uint32_t)reserve;
    load->stored_bytes = (blocks - reserve) * size;
    return NR_OK;
}

static void set_traffic(nr_load *load)
{
    const nr_mission *mission = load->study.mission;
    const nr_part_info *info = nr_part_describe(load->study.part);
    const double sure_blocks = (double)load->blocks * info->min_valid_blocks / info->blocks;
    const double written = mission->write_bytes * mission->write_amplification;
    const double refreshed = load->stored_bytes / mission->refresh_days;
    load->cycles_per_day = (written + refreshed) / (sure_blocks * block_bytes(info));

    const double hot = mission->hot_bytes > 0 ? mission->hot_bytes : load->stored_bytes;
    const double hot_blocks = fmax(fmin(hot, load->stored_bytes) / block_bytes(info), 1);
    const double pages = mission->read_pages + mission->read_bytes / info->page_bytes;
    load->reads_per_day = pages / hot_blocks;
}

static int hotter_first(const void *left, const void *right)
{
    const double a = ((const nr_phase *)left)->celsius;
    const double b = ((const nr_phase *)right)->celsius;
    return (a < b) - (a > b);
}

static void set_phases(nr_load *load)
{
    const nr_mission *mission = load->study.mission;
    memcpy(load->phases, mission->phases, sizeof load->phases);
    qsort(load->phases, mission->phase_count, sizeof load->phases[0], hotter_first);
    for (size_t i = 0; i < mission->phase_count; i++) {
        load->period_days += load->phases[i].days;
        load->powered_days += load->phases[i].powered ? load->phases[i].days : 0;
    }
    /* A refresh that falls due just as the power goes has to wait. */
    load->longest_rest = mission->refresh_days + load->period_days - load->powered_days;
}

nr_load nr_load_with_profile(const nr_load *load, const nr_profile *profile)
{
    const nr_mission *mission = load->study.mission;
    nr_load other = *load;
    other.study.profile = profile;
    for (size_t i = 0; i < mission->phase_count; i++) {
        other.pace[i] = nr_law_days(profile, NR_HOURS_PER_DAY, load->phases[i].celsius);
    }
    other.retention_age = nr_law_days(profile, mission->retention_days * NR_HOURS_PER_DAY,
                                      mission->retention_celsius);
    return other;
}

nr_status nr_load_prepare(const nr_study *study, nr_load *load, nr_error *error)
{
    *load = (nr_load){.study = *study};
    const nr_status status = set_blocks(load, error);
    if (status != NR_OK) {
        return status;
    }
    set_traffic(load);
    set_phases(load);
    *load = nr_load_with_profile(load, study->profile);
    load->code = nr_code_of(study->part, study->profile, study->mission->ecc_bits);
    load->rber_limit = nr_code_rber_for(&load->code, study->mission->uber);
    return NR_OK;
}

/* What is left after whole periods is spent in the hottest phases, and with the power on. */
nr_stress nr_load_stress(const nr_load *load, double cycles, double rest_days, bool shelved)
{
    const double periods = floor(rest_days / load->period_days);
    double left = fmax(rest_days - periods * load->period_days, 0);
    const double busy_periods = periods + fmin(left / load->powered_days, 1);
    nr_stress stress = {
        .cycles = cycles,
        .days = shelved ? load->retention_age : 0,
        .reads = busy_periods * load->period_days * load->reads_per_day,
    };
    for (size_t i = 0; i < load->study.mission->phase_count; i++) {
        const double extra = fmin(left, load->phases[i].days);
        stress.days += (periods * load->phases[i].days + extra) * load->pace[i];
        left -= extra;
    }
    return stress;
}

static nr_stress stress_on(const nr_load *load, double day, double rest_days, bool shelved)
{
    const double cycles = fmax(day - rest_days, 0) * load->cycles_per_day;
    return nr_load_stress(load, cycles, rest_days, shelved);
}

/* Older data lies in a block that was less worn. The worst rest can be at either end or between
 * them, so this searches a grid, and then finer grids about the best point. */
double nr_load_worst_rest(const nr_load *load, double day, bool shelved)
{
    const double longest = fmin(day, load->longest_rest);
    double from = 0;
    double to = longest;
    double worst_rest = 0;
    double worst_rber = 0;
    for (unsigned zoom = 0; zoom < REST_ZOOMS; zoom++) {
        const double step = (to - from) / REST_STEPS;
        for (unsigned i = 0; i <= REST_STEPS; i++) {
            const double rest = from + i * step;
            const double rber =
                nr_law_rber(load->study.profile, stress_on(load, day, rest, shelved));
            if (rber > worst_rber) {
                worst_rber = rber;
                worst_rest = rest;
            }
        }
        from = fmax(worst_rest - step, 0);
        to = fmin(worst_rest + step, longest);
    }
    return worst_rest;
}

nr_stress nr_load_worst(const nr_load *load, double day, bool shelved)
{
    return stress_on(load, day, nr_load_worst_rest(load, day, shelved), shelved);
}

unsigned nr_beyond(const nr_profile *profile, nr_stress stress, double celsius)
{
    const double within = profile->value[NR_P_VALID_MIN_CELSIUS];
    unsigned beyond = 0;
    if (!nr_law_holds(profile, (nr_stress){.cycles = stress.cycles}, within)) {
        beyond |= NR_BEYOND_CYCLES;
    }
    if (!nr_law_holds(profile, (nr_stress){.days = stress.days}, within)) {
        beyond |= NR_BEYOND_AGE;
    }
    if (!nr_law_holds(profile, (nr_stress){.reads = stress.reads}, within)) {
        beyond |= NR_BEYOND_READS;
    }
    if (stress.days > 0 && !nr_law_holds(profile, (nr_stress){0}, celsius)) {
        beyond |= NR_BEYOND_TEMPERATURE;
    }
    return beyond;
}

unsigned nr_load_beyond(const nr_load *load, nr_stress stress)
{
    const nr_mission *mission = load->study.mission;
    const nr_profile *profile = load->study.profile;
    unsigned beyond = 0;
    if (mission->retention_days > 0) {
        beyond = nr_beyond(profile, stress, mission->retention_celsius);
    }
    for (size_t i = 0; i < mission->phase_count; i++) {
        beyond |= nr_beyond(profile, stress, load->phases[i].celsius);
    }
    return beyond;
}

/* The worst data is not in the most worn block, which counts too. */
unsigned nr_load_beyond_on(const nr_load *load, double day)
{
    nr_stress stress = nr_load_worst(load, day, true);
    stress.cycles = day * load->cycles_per_day;
    return nr_load_beyond(load, stress);
}
