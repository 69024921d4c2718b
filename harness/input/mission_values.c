/* Parses temperatures, times, rates and phases. */
#include "input/mission_values.h"

#include <math.h>
#include <nandrig/internal/law.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#define DEGREE          "\xC2\xB0"
#define MINUS           "\xE2\x88\x92"
#define HOTTEST         300.0
#define SHORTEST_PHASE  1e-9 /* days */
#define SHARE_TOLERANCE 1e-3
#define SECOND          (1.0 / 86400)
#define MINUTE          (1.0 / 1440)
#define HOUR            (1.0 / 24)
#define WEEK            7.0
#define MONTH           (NR_DAYS_PER_YEAR / 12)
#define YEAR            NR_DAYS_PER_YEAR

static const nr_unit times[] = {
    {"s", SECOND},   {"min", MINUTE}, {"h", HOUR},      {"hour", HOUR},
    {"hours", HOUR}, {"d", 1},        {"day", 1},       {"days", 1},
    {"week", WEEK},  {"weeks", WEEK}, {"month", MONTH}, {"months", MONTH},
    {"y", YEAR},     {"year", YEAR},  {"years", YEAR},  {NULL, 0},
};

static const struct {
    nr_unit units[3];
    double zero; /* in Celsius */
} temperature_scales[] = {
    {{{"C", 1}, {DEGREE "C", 1}, {NULL, 0}}, 0},
    {{{"F", 5.0 / 9}, {DEGREE "F", 5.0 / 9}, {NULL, 0}}, -32 * 5.0 / 9},
    {{{"K", 1}, {NULL, 0}}, NR_ABSOLUTE_ZERO},
};

nr_status nr_parse_celsius(const char *text, double *celsius, nr_error *error)
{
    const size_t minus = strncmp(text, MINUS, strlen(MINUS)) == 0 ? strlen(MINUS) : text[0] == '-';
    const char *digits = text + (text[0] == '+' ? 1 : minus);
    for (size_t i = 0; i < sizeof temperature_scales / sizeof temperature_scales[0]; i++) {
        double degrees = 0;
        if (nr_parse_quantity(digits, temperature_scales[i].units, &degrees, NULL) != NR_OK) {
            continue;
        }
        const double value = temperature_scales[i].zero + (minus > 0 ? -degrees : degrees);
        if (value <= NR_ABSOLUTE_ZERO) {
            return nr_error_set(error, NR_ERR_ARGUMENT, "'%s' is not above absolute zero", text);
        }
        if (value > HOTTEST) {
            return nr_error_set(error, NR_ERR_ARGUMENT, "'%s' is above %g C", text, HOTTEST);
        }
        *celsius = value;
        return NR_OK;
    }
    return nr_error_set(error, NR_ERR_ARGUMENT,
                        "'%s' is not a temperature with its unit, such as 55C, 131F or 328K", text);
}

nr_status nr_parse_days(const char *text, double *days, nr_error *error)
{
    if (nr_parse_quantity(text, times, days, NULL) != NR_OK) {
        return nr_error_set(error, NR_ERR_ARGUMENT,
                            "'%s' is not a time of zero or more with its unit, such as 8h, 90d, "
                            "3months or 10y",
                            text);
    }
    return NR_OK;
}

/* Copies up to the first of `stops`, without spaces at either end, and moves past that stop. */
static void take_field(const char **text, const char *stops, char field[NR_STATED_BYTES])
{
    const char *start = *text + strspn(*text, " ");
    size_t length = strcspn(start, stops);
    *text = start + length + (start[length] != '\0');
    while (length > 0 && start[length - 1] == ' ') {
        length--;
    }
    snprintf(field, NR_STATED_BYTES, "%.*s", (int)length, start);
}

nr_status nr_parse_rate(const char *text, char amount[NR_STATED_BYTES], double *times_a_day,
                        nr_error *error)
{
    const char *period = text;
    take_field(&period, "/", amount);
    period += strspn(period, " ");
    for (const nr_unit *unit = times; unit->name != NULL; unit++) {
        if (strcasecmp(period, unit->name) == 0) {
            *times_a_day = 1 / unit->scale;
            return NR_OK;
        }
    }
    return nr_error_set(error, NR_ERR_ARGUMENT, "'%s' is not a rate, such as 2GiB/day or 4kB/s",
                        text);
}

static nr_status parse_phase(const char *text, nr_phase *phase, bool *is_share, nr_error *error)
{
    static const nr_unit percent[] = {{"%", 0.01}, {NULL, 0}};
    char field[NR_STATED_BYTES];
    *phase = (nr_phase){.days = 1, .powered = true};
    take_field(&text, ":", field);
    nr_status status = nr_parse_celsius(field, &phase->celsius, error);

    take_field(&text, ":", field);
    *is_share = field[0] == '\0' || nr_parse_quantity(field, percent, &phase->days, NULL) == NR_OK;
    if (status == NR_OK && !*is_share) {
        status = nr_parse_days(field, &phase->days, error);
    }
    if (status == NR_OK && (phase->days < SHORTEST_PHASE || phase->days > NR_LONGEST_DAYS)) {
        return nr_error_set(error, NR_ERR_ARGUMENT, "a phase cannot last '%s'", field);
    }

    take_field(&text, "", field);
    phase->powered = strcasecmp(field, "off") != 0;
    if (status == NR_OK && phase->powered && field[0] != '\0' && strcasecmp(field, "on") != 0) {
        return nr_error_set(error, NR_ERR_ARGUMENT, "'%s' is neither on nor off", field);
    }
    return status;
}

nr_status nr_parse_phases(const char *text, nr_mission *mission, nr_error *error)
{
    size_t count = 0;
    size_t shares = 0;
    double total = 0;
    bool any_powered = false;
    for (const char *rest = text; *rest != '\0'; count++) {
        if (count == NR_MOST_PHASES) {
            return nr_error_set(error, NR_ERR_ARGUMENT, "more than %d phases", NR_MOST_PHASES);
        }
        char field[NR_STATED_BYTES];
        take_field(&rest, ",", field);
        bool is_share = false;
        const nr_status status = parse_phase(field, &mission->phases[count], &is_share, error);
        if (status != NR_OK) {
            return status;
        }
        shares += is_share;
        total += mission->phases[count].days;
        any_powered |= mission->phases[count].powered;
    }
    if (shares > 0 && (shares < count || fabs(total - 1) > SHARE_TOLERANCE)) {
        return nr_error_set(error, NR_ERR_ARGUMENT,
                            "give each phase of '%s' a time, or shares that add up to 100%%", text);
    }
    if (!any_powered) {
        return nr_error_set(error, NR_ERR_ARGUMENT, "no phase of '%s' has power", text);
    }
    mission->phase_count = count;
    return NR_OK;
}
