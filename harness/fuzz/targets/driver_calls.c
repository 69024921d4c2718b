/* What every call of a driver is held to, and the cuts that come inside one. */
#include "fuzz/targets/driver.h"

#include <nandrig/internal/inspect.h>
#include <stdio.h>

enum {
    TENTHS = 10
};

static uint64_t failures(const nr_chip *chip)
{
    return nr_truth_fired(chip, NR_FAULT_PROGRAM_FAIL) + nr_truth_fired(chip, NR_FAULT_ERASE_FAIL) +
           nr_truth_fired(chip, NR_FAULT_GROWN_BAD);
}

bool nr_shadow_met_failure(const nr_shadow *shadow)
{
    return failures(shadow->chip) != shadow->failures_before;
}

bool nr_shadow_met_stuck_block(const nr_shadow *shadow)
{
    return nr_truth_fired(shadow->chip, NR_FAULT_STUCK_BUSY) != shadow->stuck_before;
}

static void watch_writes(void *context, const nr_chip *chip, const nr_write_event *events,
                         size_t count)
{
    (void)count;
    nr_shadow *shadow = context;
    if (shadow->writes_to_cut > 0 && --shadow->writes_to_cut == 0) {
        nr_fuzz_must(shadow->session, nr_chip_snapshot(chip, &shadow->to_cut));
        shadow->cut_after_ns = events[0].duration_ns * shadow->cut_tenths / TENTHS;
    }
}

void nr_shadow_begin(nr_shadow *shadow, const char *call)
{
    shadow->call = call;
    shadow->failures_before = failures(shadow->chip);
    shadow->stuck_before = nr_truth_fired(shadow->chip, NR_FAULT_STUCK_BUSY);
    nr_chip_observe(shadow->chip, watch_writes, shadow);
}

static void judge_rules(nr_shadow *shadow)
{
    for (const nr_violation *broken; (broken = nr_chip_next_violation(shadow->chip));) {
        if (broken->clause->kind == NR_RULE_ERROR) {
            char id[NR_FUZZ_ID_BYTES];
            snprintf(id, sizeof id, "rule.%s", broken->clause->id);
            nr_fuzz_fail(shadow->session, id, "%s breaks a rule: %s. Datasheet, %s: %s",
                         shadow->call, broken->message, broken->clause->section,
                         broken->clause->text);
        }
    }
}

bool nr_shadow_start(nr_shadow *shadow)
{
    nr_fuzz_session *session = shadow->session;
    nr_flash_close(shadow->flash);
    shadow->flash = NULL;
    shadow->last_read = NULL;
    nr_bus *bus = nr_chip_bus(shadow->chip);
    nr_bus_set_clock(bus, 0);
    nr_bus_set_synchronous(bus, false);
    if (!nr_fuzz_must(session, nr_target_renew(session->code, NULL))) {
        return false;
    }
    shadow->call = "init";
    const nr_status status =
        nr_flash_open(nr_target_driver(session->code, session->part), bus, &shadow->flash);
    judge_rules(shadow);
    if (status != NR_OK) {
        nr_fuzz_fail(session, "call.failed", "init fails: %s", nr_status_text(status));
    }
    return nr_fuzz_is_sound(session);
}

bool nr_shadow_restart(nr_shadow *shadow)
{
    /* A cut that is still armed is for a later call, whatever init may write. */
    nr_chip_observe(shadow->chip, NULL, NULL);
    return nr_fuzz_must(shadow->session, nr_inject_cut(shadow->chip, NULL)) &&
           nr_fuzz_must(shadow->session, nr_inject_power_on(shadow->chip)) &&
           nr_shadow_start(shadow);
}

static nr_shadow_end interrupt(nr_shadow *shadow)
{
    while (nr_chip_drop_violation(shadow->chip)) {
    }
    nr_chip_observe(shadow->chip, NULL, NULL);
    if (shadow->to_cut) {
        nr_fuzz_must(shadow->session, nr_chip_restore(shadow->chip, shadow->to_cut));
        nr_snapshot_free(shadow->to_cut);
        shadow->to_cut = NULL;
        nr_bus_delay(nr_chip_bus(shadow->chip), shadow->cut_after_ns);
    }
    return nr_shadow_restart(shadow) ? NR_SHADOW_INTERRUPTED : NR_SHADOW_WRONG;
}

static nr_shadow_end classify(nr_shadow *shadow, nr_status status)
{
    if (status == NR_OK) {
        return NR_SHADOW_DONE;
    }
    if (status == NR_ERR_BAD_BLOCK || status == NR_ERR_ECC || status == NR_ERR_UNSUPPORTED) {
        return NR_SHADOW_REFUSED;
    }
    if ((status == NR_ERR_PROGRAM || status == NR_ERR_ERASE) && nr_shadow_met_failure(shadow)) {
        shadow->outcomes[status == NR_ERR_ERASE ? NR_SHADOW_ERASE_FAILED : NR_SHADOW_PROGRAM_FAILED]
            .count++;
        return NR_SHADOW_BLOCK_FAILED;
    }
    nr_fuzz_fail(shadow->session, "call.failed", "%s fails for no fault of the chip's: %s",
                 shadow->call, nr_status_text(status));
    return NR_SHADOW_WRONG;
}

nr_shadow_end nr_shadow_finish(nr_shadow *shadow, nr_status status)
{
    shadow->outcomes[NR_SHADOW_TIMED_OUT].count += nr_shadow_met_stuck_block(shadow);
    if (nr_shadow_met_stuck_block(shadow) || shadow->to_cut) {
        return interrupt(shadow);
    }
    judge_rules(shadow);
    const nr_shadow_end end = classify(shadow, status);
    return nr_fuzz_is_sound(shadow->session) ? end : NR_SHADOW_WRONG;
}
