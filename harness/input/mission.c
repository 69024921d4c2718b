/* The inputs of a mission, and the presets. */
#include "input/mission.h"

#include "input/mission_values.h"
#include "input/suggest.h"

#include <math.h>
#include <nandrig/internal/result.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#define MOST_AMPLIFICATION 1e6
#define MOST_PAGES         1e15
#define SHORTEST_DAYS      (1.0 / 1440)
#define LOWEST_UBER        1e-30
#define HIGHEST_UBER       1e-5
#define LARGEST_FLEET      1e9
#define MOST_ECC_BITS      200
#define SOAK_METRIC        "write_amplification"

static const nr_unit bare[] = {{"", 1}, {NULL, 0}};

static nr_status parse_number(const char *text, double low, double high, double *value,
                              nr_error *error)
{
    if (nr_parse_quantity(text, bare, value, NULL) != NR_OK || *value < low || *value > high) {
        return nr_error_set(error, NR_ERR_ARGUMENT, "'%s' is not a number from %g to %g", text, low,
                            high);
    }
    return NR_OK;
}

static nr_status parse_bytes(const char *text, double *bytes, nr_error *error)
{
    uint64_t count = 0;
    const nr_status status = nr_parse_size(text, &count, error);
    *bytes = (double)count;
    return status;
}

/* Without `pages`, the amount must be a size. */
static nr_status parse_traffic(const char *text, double *bytes, double *pages, nr_error *error)
{
    static const nr_unit page_units[] = {{"page", 1}, {"pages", 1}, {NULL, 0}};
    *bytes = 0;
    if (strcmp(text, "0") == 0) {
        return NR_OK;
    }
    char amount[NR_STATED_BYTES];
    double times = 0;
    nr_status status = nr_parse_rate(text, amount, &times, error);
    if (status != NR_OK) {
        return status;
    }
    if (pages != NULL && nr_parse_quantity(amount, page_units, pages, NULL) == NR_OK) {
        *pages *= times;
        return *pages <= MOST_PAGES
                   ? NR_OK
                   : nr_error_set(error, NR_ERR_ARGUMENT, "'%s' is too large", text);
    }
    status = parse_bytes(amount, bytes, error);
    *bytes *= times;
    return status;
}

static nr_status parse_extent(const char *text, double *bytes, nr_error *error)
{
    *bytes = 0;
    if (strcasecmp(text, "all") == 0) {
        return NR_OK;
    }
    const nr_status status = parse_bytes(text, bytes, error);
    if (status == NR_OK && *bytes == 0) {
        return nr_error_set(error, NR_ERR_ARGUMENT, "'%s' is not above zero", text);
    }
    return status;
}

static nr_status parse_span(const char *text, double least, double *days, nr_error *error)
{
    const nr_status status = nr_parse_days(strcmp(text, "0") == 0 ? "0d" : text, days, error);
    if (status == NR_OK && (*days < least || *days > NR_LONGEST_DAYS)) {
        return nr_error_set(error, NR_ERR_ARGUMENT, "'%s' is not from %s to 500 years", text,
                            least > 0 ? "a minute" : "0");
    }
    return status;
}

static nr_status set_writes(const char *text, nr_mission *mission, nr_error *error)
{
    return parse_traffic(text, &mission->write_bytes, NULL, error);
}

/* NAN stands for a soak result that nr_mission_finish() has yet to read. */
static nr_status set_amplification(const char *text, nr_mission *mission, nr_error *error)
{
    if (text[strspn(text, "0123456789.,eE+- ")] != '\0' || strpbrk(text, "0123456789") == NULL) {
        mission->write_amplification = NAN;
        return NR_OK;
    }
    return parse_number(text, 1, MOST_AMPLIFICATION, &mission->write_amplification, error);
}

static nr_status set_partition(const char *text, nr_mission *mission, nr_error *error)
{
    return parse_extent(text, &mission->partition_bytes, error);
}

static nr_status set_reserve(const char *text, nr_mission *mission, nr_error *error)
{
    static const nr_unit share[] = {{"%", 0.01}, {NULL, 0}};
    static const nr_unit blocks[] = {{"block", 1}, {"blocks", 1}, {NULL, 0}};
    mission->reserve_share = 0;
    mission->reserve_blocks = 0;
    mission->reserve_bytes = 0;
    if (nr_parse_quantity(text, share, &mission->reserve_share, NULL) == NR_OK ||
        nr_parse_quantity(text, blocks, &mission->reserve_blocks, NULL) == NR_OK ||
        parse_bytes(text, &mission->reserve_bytes, NULL) == NR_OK) {
        return NR_OK;
    }
    return nr_error_set(error, NR_ERR_ARGUMENT,
                        "'%s' is not a share, a count or a size, such as 5%%, 40blocks or 16MiB",
                        text);
}

static nr_status set_reads(const char *text, nr_mission *mission, nr_error *error)
{
    mission->read_pages = 0;
    return parse_traffic(text, &mission->read_bytes, &mission->read_pages, error);
}

static nr_status set_hot_data(const char *text, nr_mission *mission, nr_error *error)
{
    return parse_extent(text, &mission->hot_bytes, error);
}

static nr_status set_retention(const char *text, nr_mission *mission, nr_error *error)
{
    return parse_span(text, 0, &mission->retention_days, error);
}

static nr_status set_storage(const char *text, nr_mission *mission, nr_error *error)
{
    return nr_parse_celsius(text, &mission->retention_celsius, error);
}

static nr_status set_refresh(const char *text, nr_mission *mission, nr_error *error)
{
    mission->refresh_days = INFINITY;
    if (strcasecmp(text, "never") == 0) {
        return NR_OK;
    }
    return parse_span(text, SHORTEST_DAYS, &mission->refresh_days, error);
}

static nr_status parse_whole(const char *text, double low, double high, double *value,
                             nr_error *error)
{
    if (parse_number(text, low, high, value, NULL) != NR_OK || *value != floor(*value)) {
        return nr_error_set(error, NR_ERR_ARGUMENT, "'%s' is not a whole number from %.0f to %.0f",
                            text, low, high);
    }
    return NR_OK;
}

static nr_status set_ecc(const char *text, nr_mission *mission, nr_error *error)
{
    mission->ecc_bits = NR_OWN_ECC;
    if (strcasecmp(text, "part") == 0) {
        return NR_OK;
    }
    double bits = 0;
    const nr_status status = parse_whole(text, 0, MOST_ECC_BITS, &bits, error);
    if (status == NR_OK) {
        mission->ecc_bits = (uint32_t)bits;
    }
    return status;
}

static nr_status set_uber(const char *text, nr_mission *mission, nr_error *error)
{
    return parse_number(text, LOWEST_UBER, HIGHEST_UBER, &mission->uber, error);
}

static nr_status set_fleet(const char *text, nr_mission *mission, nr_error *error)
{
    return parse_whole(text, 1, LARGEST_FLEET, &mission->fleet, error);
}

static nr_status set_life(const char *text, nr_mission *mission, nr_error *error)
{
    return parse_span(text, SHORTEST_DAYS, &mission->life_days, error);
}

enum {
    PRESETS = 3,
    AMPLIFICATION_INPUT = 1
};

static const char *const preset_names[PRESETS] = {NR_DEFAULT_PRESET, "jesd218-enterprise",
                                                  "industrial-logger"};

/* JESD218 gives the first two presets their active use, retention and UBER. */
static const struct {
    const char *key;
    nr_status (*set)(const char *text, nr_mission *mission, nr_error *error);
    const char *presets[PRESETS];
} inputs[NR_MISSION_INPUTS] = {
    {"writes", set_writes, {"1GiB/day", "2GiB/day", "256MiB/day"}},
    [AMPLIFICATION_INPUT] = {"waf", set_amplification, {"3", "3", "4"}},
    {"partition", set_partition, {"all", "all", "all"}},
    {"reserve", set_reserve, {"5%", "5%", "5%"}},
    {"reads", set_reads, {"512MiB/day", "4GiB/day", "64MiB/day"}},
    {"hot_data", set_hot_data, {"all", "all", "all"}},
    {"temperature",
     nr_parse_phases,
     {"40C:8h:on,30C:16h:off", "55C:24h:on", "70C:4h:on,45C:20h:on"}},
    {"retention", set_retention, {"1y", "3months", "1y"}},
    {"retention_temperature", set_storage, {"30C", "40C", "40C"}},
    {"refresh", set_refresh, {"never", "30d", "90d"}},
    {"ecc", set_ecc, {"part", "part", "part"}},
    {"uber", set_uber, {"1e-15", "1e-16", "1e-15"}},
    {"fleet", set_fleet, {"10000", "10000", "10000"}},
    {"life", set_life, {"5y", "5y", "10y"}},
};

const char *nr_mission_key(size_t index)
{
    return index < NR_MISSION_INPUTS ? inputs[index].key : NULL;
}

static nr_status set_input(nr_mission *mission, size_t index, const char *text, const char *origin,
                           nr_error *error)
{
    const char *start = text + strspn(text, " ");
    size_t length = strlen(start);
    while (length > 0 && start[length - 1] == ' ') {
        length--;
    }
    if (length == 0 || length >= NR_STATED_BYTES) {
        return nr_error_set(error, NR_ERR_ARGUMENT, "the value must have 1 to %d bytes",
                            NR_STATED_BYTES - 1);
    }
    nr_mission changed = *mission;
    nr_stated *stated = &changed.stated[index];
    *stated = (nr_stated){.key = inputs[index].key, .origin = origin};
    memcpy(stated->text, start, length);
    const nr_status status = inputs[index].set(stated->text, &changed, error);
    if (status == NR_OK) {
        *mission = changed;
    }
    return status;
}

nr_status nr_mission_set(nr_mission *mission, const char *key, const char *text, const char *origin,
                         nr_error *error)
{
    for (size_t i = 0; i < NR_MISSION_INPUTS; i++) {
        if (strcmp(inputs[i].key, key) == 0) {
            return set_input(mission, i, text, origin, error);
        }
    }
    return nr_error_set(error, NR_ERR_ARGUMENT, "a mission has no input '%s'", key);
}

nr_status nr_mission_preset(const char *name, nr_mission *mission, nr_error *error)
{
    nr_suggestion suggestion = {.typed = name};
    for (size_t preset = 0; preset < PRESETS; preset++) {
        nr_suggestion_offer(&suggestion, preset_names[preset]);
        if (strcasecmp(preset_names[preset], name) != 0) {
            continue;
        }
        *mission = (nr_mission){0};
        nr_status status = NR_OK;
        for (size_t i = 0; i < NR_MISSION_INPUTS && status == NR_OK; i++) {
            status = set_input(mission, i, inputs[i].presets[preset], "assumed", error);
        }
        return status;
    }
    return nr_suggestion_refuse(&suggestion, "preset",
                                "use jesd218-client, jesd218-enterprise or industrial-logger",
                                error);
}

/* Several parts or runs in one result give several; the greatest is the safe one. */
static double greatest_amplification(const nr_result_data *data)
{
    double greatest = NAN;
    for (size_t i = 0; i < data->metrics.count; i++) {
        if (strcmp(data->metrics.items[i].name, SOAK_METRIC) == 0) {
            greatest = fmax(greatest, data->metrics.items[i].value);
        }
    }
    return greatest;
}

nr_status nr_mission_finish(nr_mission *mission, nr_error *error)
{
    if (!isnan(mission->write_amplification)) {
        return NR_OK;
    }
    nr_stated *stated = &mission->stated[AMPLIFICATION_INPUT];
    struct stat kind;
    const bool is_folder = stat(stated->text, &kind) == 0 && S_ISDIR(kind.st_mode);
    char path[NR_STATED_BYTES + sizeof "/result.json"];
    snprintf(path, sizeof path, "%s%s", stated->text, is_folder ? "/result.json" : "");
    nr_result *soak = NULL;
    const nr_status status = nr_result_read(path, &soak, error);
    if (status != NR_OK) {
        return nr_error_set(error, status, "waf is neither a number nor a soak result: %s",
                            error->message);
    }
    const double found = greatest_amplification(nr_result_view(soak));
    nr_result_free(soak);
    if (!(found > 0 && found <= MOST_AMPLIFICATION)) {
        return nr_error_set(error, NR_ERR_CORRUPT,
                            "%s has no usable metric \"" SOAK_METRIC "\"; a soak run writes one",
                            path);
    }
    mission->write_amplification = found;
    stated->origin = "fitted";
    snprintf(stated->text, sizeof stated->text, "%.4g, from the soak result %.900s", found, path);
    return NR_OK;
}
