/* How the core's registers, and an operation in progress, are stored. */
#include "core/chip.h"
#include "core/image/tables.h"
#include "core/operation.h"

uint64_t nr_limit_blocks(const nr_part *part)
{
    return (uint64_t)part->info.blocks + NR_HIDDEN_BLOCKS;
}

uint64_t nr_limit_pages(const nr_part *part)
{
    return part->info.pages_per_block;
}

uint64_t nr_limit_rows(const nr_part *part)
{
    return (uint64_t)(part->info.blocks / part->info.chip_enables) * part->info.pages_per_block;
}

uint64_t nr_limit_columns(const nr_part *part)
{
    return nr_raw_page_bytes(part);
}

/* The last bus call may run a little past the end of time. */
#define LATEST_TIME (NR_END_OF_TIME + NR_END_OF_TIME / 2)

const nr_field nr_place_fields[] = {
    {1, NR_AT(nr_place, block), NR_BELOW(nr_limit_blocks)},
    {2, NR_AT(nr_place, page), NR_BELOW(nr_limit_pages)},
    {0},
};

static const uint32_t operation_kinds[] = {NR_OPERATION_NONE, NR_OPERATION_PROGRAM,
                                           NR_OPERATION_ERASE};
static const uint32_t fates[] = {NR_FATE_PASSES, NR_FATE_FAILS, NR_FATE_HANGS};

static const nr_field effect_fields[] = {
    {1, NR_AT(nr_array_effect, progress), NR_REAL(1)},
    {2, NR_AT(nr_array_effect, fails), NR_FLAG},
    {3, NR_AT(nr_array_effect, abusive), NR_FLAG},
    {4, NR_AT(nr_array_effect, is_mark), NR_FLAG},
    {5, NR_AT(nr_array_effect, regions), NR_NUMBER},
    {0},
};

const nr_field nr_operation_fields[] = {
    {1, NR_AT(nr_operation, kind), NR_CHOICE(operation_kinds)},
    {2, NR_AT(nr_operation, fate), NR_CHOICE(fates)},
    {3, NR_AT(nr_operation, block), NR_BELOW(nr_limit_blocks)},
    {4, NR_AT(nr_operation, page), NR_BELOW(nr_limit_pages)},
    {5, NR_AT(nr_operation, effect), NR_RECORD(effect_fields)},
    {6, NR_AT(nr_operation, duration_ns), NR_DURATION},
    {7, NR_AT(nr_operation, done_ns), NR_DURATION},
    {8, NR_AT(nr_operation, running_since), NR_NUMBER},
    {0},
};

static const nr_field host_fields[] = {
    {1, NR_AT(nr_host, chip_enable), NR_NUMBER}, {2, NR_AT(nr_host, clock_hz), NR_NUMBER},
    {3, NR_AT(nr_host, synchronous), NR_FLAG},   {4, NR_AT(nr_host, wp_high), NR_FLAG},
    {5, NR_AT(nr_host, rp_high), NR_FLAG},       {0},
};

static const nr_field clock_fields[] = {
    {1, NR_AT(nr_clock, now), NR_UP_TO(LATEST_TIME)},
    {2, NR_EACH(nr_clock, due), NR_TIME},
    {3, NR_AT(nr_clock, interruptions), NR_NUMBER},
    {NR_UNSTORED(nr_clock, earliest)},
    {0},
};

static const uint32_t triggers[] = {NR_CUT_AFTER_NS, NR_CUT_BUS_CALL, NR_CUT_PROGRAM, NR_CUT_ERASE};

static const nr_field cut_fields[] = {
    {1, NR_AT(nr_armed_cut, countdown), NR_NUMBER},
    {2, NR_AT(nr_armed_cut, trigger), NR_CHOICE(triggers)},
    {3, NR_AT(nr_armed_cut, fraction), NR_REAL(1)},
    {4, NR_AT(nr_armed_cut, by_reset), NR_FLAG},
    {5, NR_AT(nr_armed_cut, timed), NR_FLAG},
    {6, NR_AT(nr_armed_cut, due), NR_NUMBER},
    {0},
};

static const uint32_t trace_kinds[] = {
    NR_TRACE_SPI,         NR_TRACE_COMMAND,        NR_TRACE_ADDRESS,     NR_TRACE_DATA_IN,
    NR_TRACE_DATA_OUT,    NR_TRACE_READ_WORDS,     NR_TRACE_WRITE_WORDS, NR_TRACE_BURST_READ,
    NR_TRACE_BURST_WRITE, NR_TRACE_SELECT,         NR_TRACE_PIN,         NR_TRACE_POWER_ON,
    NR_TRACE_POWER_CUT,   NR_TRACE_INJECTED_RESET,
};

static const nr_field trace_bytes_fields[] = {
    {1, NR_AT(nr_trace_bytes, count), NR_UP_TO(UINT32_MAX)},
    {2, NR_EACH(nr_trace_bytes, first), NR_BYTES},
    {0},
};

static const nr_field trace_entry_fields[] = {
    {1, NR_AT(nr_trace_entry, time), NR_NUMBER},
    {2, NR_AT(nr_trace_entry, repeats), NR_NUMBER},
    {3, NR_AT(nr_trace_entry, kind), NR_CHOICE(trace_kinds)},
    {4, NR_AT(nr_trace_entry, where), NR_NUMBER},
    {5, NR_AT(nr_trace_entry, level), NR_FLAG},
    {6, NR_AT(nr_trace_entry, sent), NR_RECORD(trace_bytes_fields)},
    {7, NR_AT(nr_trace_entry, received), NR_RECORD(trace_bytes_fields)},
    {0},
};

static const nr_field trace_fields[] = {
    {1, NR_AT(nr_trace, count), NR_UP_TO(INT64_MAX)},
    {2, NR_EACH(nr_trace, ring), NR_RECORD(trace_entry_fields)},
    {0},
};

static const uint32_t timings[] = {NR_TIMING_TYP, NR_TIMING_MAX};

const nr_field nr_live_fields[] = {
    {1, NR_AT(nr_live, seed), NR_NUMBER},
    {2, NR_AT(nr_live, timing), NR_CHOICE(timings)},
    {3, NR_AT(nr_live, powered), NR_FLAG},
    {4, NR_AT(nr_live, host), NR_RECORD(host_fields)},
    {5, NR_AT(nr_live, clock), NR_RECORD(clock_fields)},
    {6, NR_AT(nr_live, cut), NR_RECORD(cut_fields)},
    {7, NR_AT(nr_live, trace), NR_RECORD(trace_fields)},
    {NR_UNSTORED(nr_live, failure)}, /* a chip that has failed is not saved */
    {0},
};
