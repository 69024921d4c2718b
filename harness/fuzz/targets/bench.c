#include "fuzz/targets/bench.h"

#include <nandrig/internal/datasheet.h>

const char *const nr_bench_profiles[NR_BENCH_PROFILES] = {"ideal", "datasheet", "harsh"};
const char *const nr_bench_timings[NR_BENCH_TIMINGS] = {"typ", "max"};

static nr_status open_chip(const nr_bench *bench, const nr_fuzz_op *setup, nr_chip **chip)
{
    const nr_part *part = bench->session->part;
    nr_profile *profile = NULL;
    nr_status status = nr_part_profile(part, nr_bench_profiles[setup->mode], &profile);
    if (status == NR_OK && bench->steady) {
        status = nr_profile_enable(profile, NR_FAULT_MARGINAL_CELL, false);
    }
    if (status == NR_OK) {
        const nr_chip_options options = {sizeof options, 1 + setup->value, profile,
                                         (nr_timing)setup->code};
        status = nr_chip_open(part, &options, chip);
    }
    nr_profile_free(profile);
    return status;
}

static nr_status make_start(const nr_bench *bench, const nr_fuzz_op *setup, nr_snapshot **start)
{
    nr_chip *chip = NULL;
    nr_status status = open_chip(bench, setup, &chip);
    if (status == NR_OK && bench->prepare) {
        bench->prepare(chip, setup->count, bench->session->state);
    }
    if (status == NR_OK) {
        const bool is_sound = nr_fuzz_is_sound(bench->session);
        status = is_sound ? nr_chip_snapshot(chip, start) : NR_ERR_INTERNAL;
    }
    nr_chip_close(chip);
    return status;
}

nr_chip *nr_bench_start(nr_bench *bench, const nr_fuzz_op *setup)
{
    nr_fuzz_session *session = bench->session;
    const size_t part = session->part_index;
    nr_chip **chip = &bench->chips[part];
    nr_snapshot **start =
        &bench->starts[part][setup->mode][setup->code][setup->value][setup->count];
    const bool ready = (*chip || nr_fuzz_must(session, open_chip(bench, setup, chip))) &&
                       (*start || nr_fuzz_must(session, make_start(bench, setup, start))) &&
                       nr_fuzz_must(session, nr_chip_restore(*chip, *start));
    session->chip = ready ? *chip : NULL;
    return ready ? *chip : NULL;
}

void nr_bench_finish(nr_bench *bench)
{
    nr_fuzz_session *session = bench->session;
    uint64_t *counted = bench->fired[session->part_index];
    for (nr_fault fault = 0; fault < NR_FAULT_KINDS; fault++) {
        const uint64_t fired = nr_truth_fired(bench->chips[session->part_index], fault);
        if (fired != counted[fault]) {
            nr_reach_item_of(&session->reach, NR_REACH_FAULT, nr_fault_name(fault))->count++;
        }
        counted[fault] = fired;
    }
}

void nr_bench_free(nr_bench *bench)
{
    for (size_t part = 0; part < NR_FUZZ_MOST_PARTS; part++) {
        nr_chip_close(bench->chips[part]);
        for (size_t profile = 0; profile < NR_BENCH_PROFILES; profile++) {
            for (size_t timing = 0; timing < NR_BENCH_TIMINGS; timing++) {
                for (size_t i = 0; i < (size_t)NR_BENCH_SEEDS * NR_BENCH_STAGES; i++) {
                    nr_snapshot_free(bench->starts[part][profile][timing][i / NR_BENCH_STAGES]
                                                  [i % NR_BENCH_STAGES]);
                }
            }
        }
    }
}

void nr_bench_declare_faults(nr_fuzz_session *session, uint32_t excluded)
{
    const nr_datasheet sheet = nr_part_datasheet(session->parts[0]);
    excluded |= sheet.bits_per_cell > 1 ? 0 : NR_BENCH_FAULT(NR_FAULT_PAIRED_PAGE);
    excluded |= sheet.parameter_copies > 0 ? 0 : NR_BENCH_FAULT(NR_FAULT_DAMAGED_COPY);
    for (nr_fault fault = 0; fault < NR_FAULT_KINDS; fault++) {
        if (!(excluded & NR_BENCH_FAULT(fault))) {
            nr_reach_item_of(&session->reach, NR_REACH_FAULT, nr_fault_name(fault));
        }
    }
}
