/* The trace as text. */
#include "core/chip.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum {
    NAME_BYTES = 72,
    NS_PER_US = 1000
};

static const char *const kind_names[] = {
    [NR_TRACE_SPI] = "transfer",
    [NR_TRACE_COMMAND] = "command",
    [NR_TRACE_ADDRESS] = "address",
    [NR_TRACE_DATA_IN] = "data in",
    [NR_TRACE_DATA_OUT] = "data out",
    [NR_TRACE_READ_WORDS] = "read",
    [NR_TRACE_WRITE_WORDS] = "write",
    [NR_TRACE_BURST_READ] = "burst read",
    [NR_TRACE_BURST_WRITE] = "burst write",
    [NR_TRACE_SELECT] = "select",
    [NR_TRACE_PIN] = "pin",
    [NR_TRACE_POWER_ON] = "power on",
    [NR_TRACE_POWER_CUT] = "POWER CUT",
    [NR_TRACE_INJECTED_RESET] = "INJECTED RESET",
};

__attribute__((format(printf, 3, 4))) static void append(char *line, size_t size,
                                                         const char *format, ...)
{
    const size_t used = strlen(line);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line + used, size - used, format, arguments);
    va_end(arguments);
}

static void append_bytes(char *line, size_t size, const char *lead, const nr_trace_bytes *bytes)
{
    if (bytes->count == 0) {
        return;
    }
    append(line, size, "%s", lead);
    for (size_t i = 0; i < bytes->count && i < NR_TRACE_BYTES; i++) {
        append(line, size, " %02X", bytes->first[i]);
    }
    if (bytes->count > NR_TRACE_BYTES) {
        append(line, size, " ... (%" PRIu64 " bytes)", bytes->count);
    }
}

static void name_entry(const nr_part *part, const nr_trace_entry *entry, char *name, size_t size)
{
    if (entry->kind == NR_TRACE_SELECT && entry->where == NR_SELECT_NONE) {
        append(name, size, "deselect");
    } else if (entry->kind == NR_TRACE_SELECT) {
        append(name, size, "select chip enable %" PRIu32, entry->where);
    } else if (entry->kind == NR_TRACE_PIN) {
        append(name, size, "%s %s", entry->where == NR_PIN_WP ? "WP#" : "RP#",
               entry->level ? "high" : "low");
    } else if (entry->kind < NR_TRACE_SELECT) {
        part->model->describe(part, entry, name, size);
    }
    if (name[0] == '\0') {
        append(name, size, "%s", kind_names[entry->kind]);
    }
}

void nr_trace_decode(const nr_part *part, const nr_trace_entry *entry, char *line, size_t size)
{
    char name[NAME_BYTES] = "";
    name_entry(part, entry, name, sizeof name);
    snprintf(line, size, "%" PRIu64 ".%03" PRIu64 " us  %s", entry->time / NS_PER_US,
             entry->time % NS_PER_US, name);
    append_bytes(line, size, ":", &entry->sent);
    append_bytes(line, size, " ->", &entry->received);
    if (entry->repeats > 1) {
        append(line, size, " (%" PRIu64 " times)", entry->repeats);
    }
}

bool nr_chip_trace(const nr_chip *chip, size_t back, char *line, size_t size)
{
    const nr_trace_entry *entry = chip ? nr_trace_back(&chip->live.trace, back) : NULL;
    if (!entry || !line || size == 0) {
        return false;
    }
    nr_trace_decode(chip->part, entry, line, size);
    return true;
}
