/* Plays an input on the bus, with the oracles that every family shares. */
#include "fuzz/targets/bus.h"

#include "explore/workload/steps.h"

#include <inttypes.h>
#include <nandrig/internal/crc.h>
#include <nandrig/internal/image.h>
#include <nandrig/internal/inspect.h>
#include <stdlib.h>
#include <string.h>

static const char *const stages[NR_BENCH_STAGES] = {"writable", "sealed", "new", "special"};

const nr_fuzz_form nr_bus_setup = {
    "start", NULL, {NR_BENCH_FIELDS, NR_FUZZ_NAMED("stage", count, stages)}, NULL};

static void digest(nr_bus_host *host, uint64_t value)
{
    host->belief.digest = nr_mix(host->belief.digest, value);
}

void nr_bus_heard(nr_bus_host *host, const uint8_t *bytes, size_t count)
{
    digest(host, nr_crc32c(0, bytes, count));
}

void nr_bus_expect(nr_bus_host *host, nr_bus_work work)
{
    const uint64_t *longest = host->longest_ns;
    const uint64_t now = nr_bus_now(host->bus);
    uint64_t *ready_by = &host->belief.ready_by;
    uint64_t start = now;
    if (host->family->queues && *ready_by > now) {
        /* No more than one operation waits, whatever else was sent and ignored. */
        const uint64_t latest = now + longest[NR_BUS_ERASE] + longest[NR_BUS_PROGRAM];
        start = *ready_by < latest ? *ready_by : latest;
    }
    if (start + longest[work] > *ready_by) {
        *ready_by = start + longest[work];
    }
}

static bool has_fired(nr_bus_host *host, nr_fault fault)
{
    const uint64_t before = host->seen_fired[fault];
    host->seen_fired[fault] = nr_truth_fired(host->chip, fault);
    return host->seen_fired[fault] != before;
}

static void notice_faults(nr_bus_host *host)
{
    host->belief.may_be_stuck |= has_fired(host, NR_FAULT_STUCK_BUSY);
    if (has_fired(host, NR_FAULT_RESET)) {
        nr_bus_expect(host, NR_BUS_RESET);
    }
    if (has_fired(host, NR_FAULT_POWER_CUT)) {
        host->belief.chip = (struct nr_bus_registers){0};
        host->belief.may_be_stuck = false;
    }
}

bool nr_bus_took(nr_bus_host *host, nr_status status)
{
    notice_faults(host);
    digest(host, (uint64_t)status);
    if (status == NR_ERR_POWER && !nr_truth_powered(host->chip)) {
        return false;
    }
    if (status != NR_OK && status != NR_ERR_UNSUPPORTED && status != NR_ERR_TIMEOUT) {
        nr_fuzz_fail(host->session, "call.failed", "a call of the model failed: %s",
                     nr_status_text(status));
    }
    return status == NR_OK;
}

bool nr_bus_saw_status(nr_bus_host *host, uint32_t status)
{
    bool listed = false;
    for (size_t i = 0; i < host->family->status_count; i++) {
        const nr_bus_status *row = &host->family->statuses[i];
        if ((status & row->mask) == row->value) {
            host->statuses[i].count++;
            listed = true;
        }
    }
    return listed;
}

void nr_bus_await(nr_bus_host *host)
{
    nr_bus_belief *belief = &host->belief;
    nr_status status = NR_OK;
    do {
        const uint64_t now = nr_bus_now(host->bus);
        status = nr_bus_wait_ready(host->bus, belief->ready_by > now ? belief->ready_by - now : 0);
        nr_bus_took(host, status);
    } while (status == NR_ERR_TIMEOUT && nr_bus_now(host->bus) < belief->ready_by);

    if (status != NR_ERR_TIMEOUT || belief->may_be_stuck) {
        return;
    }
    if (!host->family->is_busy || host->family->is_busy(host)) {
        nr_fuzz_fail(host->session, "busy.too-long",
                     "the chip is still busy at %" PRIu64 " ns, when the longest times of its "
                     "datasheet have passed",
                     belief->ready_by);
    }
}

static void watch_writes(void *context, const nr_chip *chip, const nr_write_event *events,
                         size_t count)
{
    (void)chip;
    nr_bus_host *host = context;
    for (const nr_write_event *write = events; write < events + count; write++) {
        const uint64_t longest = host->longest_ns[write->is_erase ? NR_BUS_ERASE : NR_BUS_PROGRAM];
        if (write->duration_ns > longest) {
            nr_fuzz_fail(host->session, "busy.too-long",
                         "%s takes %" PRIu64 " ns, and the datasheet allows %" PRIu64,
                         write->is_erase ? "an erase" : "a program", write->duration_ns, longest);
        }
        if (write->block >= host->part->blocks && (host->sealed || write->is_erase)) {
            nr_fuzz_fail(host->session, "otp.written", "the chip starts to %s OTP area",
                         write->is_erase ? "erase its" : "program its locked");
        } else {
            host->family->judge_write(host, write);
        }
        digest(host, nr_mix(write->block, write->page));
        host->belief.last_write = *write;
    }
}

static void attach(nr_bus_host *host, nr_chip *chip)
{
    host->chip = chip;
    host->bus = nr_chip_bus(chip);
    for (nr_fault fault = 0; fault < NR_FAULT_KINDS; fault++) {
        host->seen_fired[fault] = nr_truth_fired(chip, fault);
    }
}

static void prepare(nr_chip *chip, uint32_t stage, void *context)
{
    nr_bus_host *host = context;
    attach(host, chip);
    host->belief = (nr_bus_belief){0};
    if (stage != NR_BUS_NEW) {
        host->family->prepare(host, (nr_bus_stage)stage);
    }
}

static void learn_part(nr_bus_host *host, const nr_part *part)
{
    if (host->part == nr_part_describe(part)) {
        return;
    }
    host->part = nr_part_describe(part);
    host->sheet = nr_part_datasheet(part);
    host->is_built_in = nr_part_find(host->part->name) == part;
    if (host->is_built_in) {
        memcpy(host->longest_ns, host->family->longest_ns, sizeof host->longest_ns);
        return;
    }
    /* A sheet gives the longest of each kind, and a busy period may span several. */
    const nr_datasheet sheet = host->sheet;
    const uint64_t *usual = host->family->longest_ns;
    host->longest_ns[NR_BUS_READ] = usual[NR_BUS_READ] + 2 * sheet.longest_read_ns;
    host->longest_ns[NR_BUS_PROGRAM] = usual[NR_BUS_PROGRAM] + sheet.longest_program_ns;
    host->longest_ns[NR_BUS_ERASE] = usual[NR_BUS_ERASE] + sheet.longest_erase_ns;
    host->longest_ns[NR_BUS_RESET] = usual[NR_BUS_RESET] + nr_longest_busy_ns(&sheet);
}

/* Returns a digest of all that was seen from `first` on. */
static uint64_t play_from(nr_bus_host *host, const uint8_t *input, size_t first, size_t end)
{
    nr_fuzz_session *session = host->session;
    nr_chip_observe(host->chip, watch_writes, host);
    for (host->record = first; host->record < end && nr_fuzz_is_sound(session); host->record++) {
        if (host->family->inspect) {
            host->family->inspect(host);
        }
        const nr_fuzz_op op =
            nr_fuzz_op_at(session->target->grammar, session->part, input, host->record);
        op.form->run(host, &op);
    }
    nr_bus_await(host);
    if (host->family->inspect) {
        host->family->inspect(host);
    }
    const nr_write_event *last = &host->belief.last_write;
    if (host->saved_record > 0 && last->block < host->part->blocks) {
        nr_fuzz_must(session, nr_truth_cells(host->chip, last->block, last->page, host->buffer));
        nr_bus_heard(host, host->buffer, host->part->page_bytes + host->part->spare_bytes);
    }
    return nr_mix(host->belief.digest, nr_bus_now(host->bus));
}

static void play_again(nr_bus_host *host, const uint8_t *input, size_t end, uint64_t wanted)
{
    nr_chip *own = host->chip;
    nr_chip *loaded = NULL;
    nr_image_reason reason;
    const char *id = host->snapshot ? "snapshot.differs" : "image.differs";
    if (host->snapshot) {
        nr_fuzz_must(host->session, nr_chip_restore(own, host->snapshot));
    } else if (nr_image_load_bytes(host->image.bytes, host->image.length, &loaded, &reason)) {
        nr_fuzz_fail(host->session, "image.refused", "an image of the chip %s", reason.text);
        return;
    }
    attach(host, loaded ? loaded : own);
    host->belief = host->saved_belief;
    if (play_from(host, input, host->saved_record + 1, end) != wanted) {
        nr_fuzz_fail(host->session, id,
                     "the operations after number %zu gave other results when the chip was "
                     "restored to that point",
                     host->saved_record);
    }
    nr_chip_close(loaded);
    attach(host, own);
}

static void check_seal(nr_bus_host *host)
{
    const nr_cut now = {sizeof now, NR_CUT_AFTER_NS, 0, 0, false};
    nr_bus_took(host, nr_inject_cut(host->chip, &now));
    nr_bus_set_pin(host->bus, NR_PIN_RP, true);
    nr_bus_set_synchronous(host->bus, false);
    nr_bus_set_clock(host->bus, 0);
    host->belief.rp_low = false;
    host->belief.synchronous = false;
    nr_bus_took(host, nr_inject_power_on(host->chip));
    nr_bus_expect(host, NR_BUS_RESET);
    nr_bus_await(host);

    uint8_t bytes[NR_BUS_SEAL_BYTES];
    const bool has_seal = host->family->read_seal(host, bytes);
    for (size_t i = 0; has_seal && i < sizeof bytes; i++) {
        if (bytes[i] != NR_BUS_SEAL) {
            nr_fuzz_fail(host->session, "otp.changed",
                         "byte %zu of a locked OTP page was %02Xh, and reads as %02Xh", i,
                         NR_BUS_SEAL, bytes[i]);
        }
    }
}

static void count_rules(nr_bus_host *host)
{
    for (const nr_clause *rule; (rule = nr_chip_drop_violation(host->chip));) {
        nr_reach_item_of(&host->session->reach, NR_REACH_CLAUSE, rule->id)->count++;
    }
}

static void play(nr_fuzz_session *session, const uint8_t *input, size_t bytes)
{
    nr_bus_host *host = session->state;
    const nr_fuzz_grammar *grammar = session->target->grammar;
    const nr_fuzz_op setup = nr_fuzz_op_at(grammar, session->part, input, 0);
    const size_t end = nr_fuzz_record_count(grammar, bytes);
    learn_part(host, session->part);
    nr_chip *chip = nr_bench_start(&host->bench, &setup);
    if (!chip) {
        return;
    }
    attach(host, chip);
    host->belief = (nr_bus_belief){
        .chip.may_be_unlocked = setup.count != NR_BUS_NEW,
    };
    host->sealed = setup.count == NR_BUS_SEALED && setup.mode == NR_BENCH_IDEAL;
    host->saved_record = 0;

    const uint64_t seen = play_from(host, input, 1, end);
    if (host->saved_record > 0 && nr_fuzz_is_sound(session)) {
        play_again(host, input, end, seen);
    }
    if (host->sealed && !host->belief.otp_flipped && nr_fuzz_is_sound(session)) {
        check_seal(host);
    }
    nr_snapshot_free(host->snapshot);
    host->snapshot = NULL;
    nr_text_free(&host->image);
    count_rules(host);
    nr_bench_finish(&host->bench);
}

static void declare_rules(nr_reach *reach, const nr_part *part)
{
    const nr_clause *clause = NULL;
    for (size_t i = 0; (clause = nr_part_clause_at(part, i)); i++) {
        if (clause->kind != NR_PROMISE) {
            nr_reach_item_of(reach, NR_REACH_CLAUSE, clause->id);
        }
    }
}

static nr_status open_host(nr_fuzz_session *session, nr_error *error)
{
    nr_bus_host *host = session->state;
    const nr_part_info *part = nr_part_describe(session->parts[0]);
    host->session = session;
    host->family = session->target->detail;
    host->bench = (nr_bench){.session = session, .prepare = prepare};
    host->statuses = session->reach.items;
    for (size_t i = 0; i < host->family->status_count; i++) {
        nr_reach_item_of(&session->reach, NR_REACH_STATUS, host->family->statuses[i].name);
    }
    for (size_t i = 0; i < NR_FUZZ_MOST_PARTS; i++) {
        declare_rules(&session->reach, session->parts[i]);
    }
    nr_bench_declare_faults(session, 0);
    host->buffer = calloc(2, (size_t)part->page_bytes + part->spare_bytes + NR_FUZZ_OVERRUN);
    return host->buffer ? NR_OK : nr_error_set(error, NR_ERR_MEMORY, "out of memory");
}

static void close_host(nr_fuzz_session *session)
{
    nr_bus_host *host = session->state;
    nr_bench_free(&host->bench);
    free(host->buffer);
}

const nr_fuzz_player nr_bus_player = {sizeof(nr_bus_host), NR_FUZZ_NO_SEAM, open_host, close_host,
                                      play};
