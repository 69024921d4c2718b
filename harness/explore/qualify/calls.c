/* Calling the driver: what is watched during each call, and its starts and stops. */
#include "explore/qualify/trial.h"

#include <inttypes.h>
#include <string.h>

enum {
    GUARD_BYTES = 1024, /* more than any spare area */
    GUARD = 0xC3,
    UNUSED_SHARE = 8, /* of the last die */
    NS_PER_US = 1000
};

nr_lent nr_trial_lend(nr_trial *trial, size_t count)
{
    uint8_t *memory = nr_trial_allocate(trial, GUARD_BYTES + count + GUARD_BYTES);
    memset(memory, GUARD, GUARD_BYTES + count + GUARD_BYTES);
    return (nr_lent){memory + GUARD_BYTES, count};
}

static bool is_guard(const uint8_t *bytes)
{
    return bytes[0] == GUARD && memcmp(bytes, bytes + 1, GUARD_BYTES - 1) == 0;
}

void nr_trial_check_guards(nr_trial *trial, nr_lent lent, const char *name)
{
    if (lent.bytes && !(is_guard(lent.bytes - GUARD_BYTES) && is_guard(lent.bytes + lent.count))) {
        nr_trial_fail(trial, "wrote outside the caller's %s buffer of %zu bytes", name, lent.count);
    }
}

void nr_trial_watch(void *context, const nr_chip *chip, const nr_write_event *events, size_t count)
{
    (void)chip;
    nr_trial *trial = context;
    for (const nr_write_event *event = events; event < events + count; event++) {
        if (trial->write_count < NR_TRIAL_MOST_WRITES) {
            trial->writes[trial->write_count++] = *event;
        }
        if (event->block == trial->doomed_block) {
            const nr_fault fault = event->is_erase ? NR_FAULT_ERASE_FAIL : NR_FAULT_PROGRAM_FAIL;
            nr_inject_failure(trial->chip, fault, event->block);
        }
        if (!event->is_erase && event->block == trial->fail_after.block &&
            event->page == trial->fail_after.page) {
            nr_inject_failure(trial->chip, NR_FAULT_PROGRAM_FAIL, event->block);
        }
    }
}

bool nr_trial_wrote(const nr_trial *trial, nr_spot at)
{
    for (size_t i = 0; i < trial->write_count; i++) {
        const nr_write_event *event = &trial->writes[i];
        if (event->block == at.block &&
            (event->is_erase ? NR_NO_ADDRESS : event->page) == at.page) {
            return true;
        }
    }
    return false;
}

void nr_trial_begin(nr_trial *trial, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(trial->call.message, sizeof trial->call.message, format, arguments);
    va_end(arguments);
    const char *given = trial->given.message;
    if (trial->worker) {
        nr_worker_step(trial->worker, "%s%sin %s", given, given[0] != '\0' ? ", " : "",
                       trial->call.message);
    }
    trial->call_start_ns = nr_bus_now(trial->bus);
    trial->write_count = 0;
}

nr_status nr_trial_end(nr_trial *trial, nr_status status)
{
    nr_trial_judge_violations(trial);
    nr_trial_check_guards(trial, trial->data, "data");
    nr_trial_check_guards(trial, trial->meta, "meta");
    nr_trial_check_guards(trial, trial->raw, "raw");
    for (size_t i = 0; i < trial->write_count; i++) {
        if (trial->writes[i].block >= trial->part->blocks) {
            nr_trial_fail(trial, "wrote to the OTP area, which cannot be erased");
        }
    }
    return status;
}

_Noreturn void nr_trial_fail_unwritten(nr_trial *trial, nr_status status)
{
    nr_error what;
    nr_error_set(&what, status, "gave \"%s\", and the chip never began to write",
                 nr_status_text(status));
    nr_trial_fail_for(trial, NR_ON_WRITE_PROTECT,
                      "The block may be still locked from power-up: unlock every block in init, "
                      "and keep WP# high.",
                      what.message);
}

/* For an error that nothing called for. */
static _Noreturn void fail_with_cause(nr_trial *trial, nr_status status)
{
    const bool is_write = status == NR_ERR_PROGRAM || status == NR_ERR_ERASE;
    if (status == NR_ERR_TIMEOUT) {
        nr_error what;
        nr_error_set(&what, status, "timed out after %" PRIu64 " us, on a chip within its limits",
                     (nr_bus_now(trial->bus) - trial->call_start_ns) / NS_PER_US);
        nr_trial_fail_for(trial, NR_ON_TIMES,
                          trial->requirement->subject == NR_ON_TIMES ? trial->requirement->advice
                                                                     : NR_TIMEOUT_ADVICE,
                          what.message);
    }
    if (is_write && trial->write_count == 0) {
        nr_trial_fail_unwritten(trial, status);
    }
    const char *though = status == NR_ERR_ECC ? ", though the page can be corrected" : "";
    nr_trial_fail(trial, "gave \"%s\" (%d)%s", nr_status_text(status), status,
                  is_write ? ", though the chip reported no failure" : though);
}

void nr_trial_expect(nr_trial *trial, nr_status status, nr_status wanted)
{
    if (status == wanted) {
        return;
    }
    if (status == NR_OK) {
        nr_trial_fail(trial, "reported success, and not \"%s\"", nr_status_text(wanted));
    }
    if (wanted != NR_OK) {
        nr_trial_fail(trial, "gave \"%s\" (%d), and not \"%s\"", nr_status_text(status), status,
                      nr_status_text(wanted));
    }
    fail_with_cause(trial, status);
}

nr_status nr_trial_try_start(nr_trial *trial)
{
    nr_trial_begin(trial, "init");
    return nr_trial_end(trial, nr_flash_open(trial->driver, trial->bus, &trial->flash));
}

static void expect_size(nr_trial *trial, const char *name, uint32_t reported, uint32_t actual)
{
    if (reported != actual) {
        nr_trial_fail(trial, "set info.%s to %" PRIu32 ", and the part has %" PRIu32, name,
                      reported, actual);
    }
}

/* The buffers are made for the part, so no page is touched until the driver agrees with it. */
void nr_trial_start(nr_trial *trial)
{
    if (!trial->flash) {
        nr_trial_expect(trial, nr_trial_try_start(trial), NR_OK);
    }
    const nr_flash_info *info = nr_flash_describe(trial->flash);
    expect_size(trial, "page_bytes", info->page_bytes, trial->part->page_bytes);
    expect_size(trial, "pages_per_block", info->pages_per_block, trial->part->pages_per_block);
    /* A driver need not use all of the spare area, nor the last blocks. */
    const bool has_raw = trial->driver->read_raw || trial->driver->program_raw;
    if (has_raw || info->spare_bytes > trial->part->spare_bytes) {
        expect_size(trial, "spare_bytes", info->spare_bytes, trial->part->spare_bytes);
    }
    if (info->blocks > trial->part->blocks ||
        trial->part->blocks - info->blocks > trial->blocks_per_die / UNUSED_SHARE) {
        expect_size(trial, "blocks", info->blocks, trial->part->blocks);
    }
    if (info->sector_bytes == 0 || info->page_bytes % info->sector_bytes != 0) {
        nr_trial_fail(trial, "set info.sector_bytes to %" PRIu32 ", which does not divide a page",
                      info->sector_bytes);
    }
    if (trial->meta.bytes && memcmp(info, &trial->info, sizeof *info) != 0) {
        nr_trial_fail(trial, "described the chip differently from the init before it");
    }
    if (!trial->meta.bytes) {
        trial->info = *info;
        trial->meta = nr_trial_lend(trial, info->meta_bytes);
    }
}

void nr_trial_stop(nr_trial *trial)
{
    if (!trial->flash) {
        return;
    }
    nr_trial_begin(trial, "release");
    nr_flash_close(trial->flash);
    trial->flash = NULL;
    nr_trial_end(trial, NR_OK);

    if (nr_target_renew(&trial->target, &trial->message) != NR_OK) {
        trial->finding = NR_TRIAL_BROKEN;
        longjmp(trial->end, 1);
    }
    trial->driver = nr_target_driver(&trial->target, trial->options->part);
    nr_bus_select(trial->bus, 0);
    nr_bus_set_synchronous(trial->bus, false);
    nr_bus_set_clock(trial->bus, 0);
}

void nr_trial_power_cycle(nr_trial *trial)
{
    nr_trial_stop(trial);
    if (nr_truth_powered(trial->chip)) {
        nr_trial_must(trial, nr_inject_cut(trial->chip, NULL));
    }
    nr_bus_set_pin(trial->bus, NR_PIN_WP, true);
    nr_bus_set_pin(trial->bus, NR_PIN_RP, true);
    nr_trial_must(trial, nr_inject_power_on(trial->chip));
}

void nr_trial_restart(nr_trial *trial)
{
    nr_trial_power_cycle(trial);
    nr_trial_start(trial);
}
