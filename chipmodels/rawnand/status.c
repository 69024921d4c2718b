/* The status register, in the forms of 70h, 78h and F1h. */
#include "rawnand/rawnand.h"

enum {
    SR_FAIL = 0x01,
    SR_FAILC = 0x02,
    SR_ARDY = 0x20,
    SR_RDY = 0x40,
    SR_WP = 0x80,

    F1_PLANES = 0x03,
    F1_FAIL_SHIFT = 1,
    F1_FAILC_SHIFT = 3
};

void nr_die_read_status(nr_chip *chip, nr_die *die)
{
    (void)chip;
    die->status_view = STATUS_DIE;
}

void nr_die_read_status_by_planes(nr_chip *chip, nr_die *die)
{
    (void)chip;
    die->status_view = STATUS_BY_PLANES;
}

void nr_die_select_lun(nr_chip *chip, nr_die *die)
{
    (void)chip;
    nr_die_latch(die, LATCH_SELECT_LUN);
}

static uint32_t result_bits(nr_die *die)
{
    nr_outcome *outcome = &die->outcome;
    const uint32_t shown = die->status_view == STATUS_PLANE ? PLANE_BIT(die->status_plane) : ~0u;
    const uint32_t fail = nr_die_ardy(die) ? outcome->fail & shown : 0;
    const uint32_t failc = nr_die_rdy(die) ? outcome->failc & shown : 0;
    outcome->fail_unread &= ~fail;
    outcome->failc_unread &= ~failc;
    const uint32_t bits = fail ? SR_FAIL : 0;
    if (die->status_view == STATUS_BY_PLANES) {
        return bits | (fail & F1_PLANES) << F1_FAIL_SHIFT | (failc & F1_PLANES) << F1_FAILC_SHIFT;
    }
    return failc ? bits | SR_FAILC : bits;
}

uint8_t nr_die_status(const nr_chip *chip, nr_die *die)
{
    uint32_t status = result_bits(die);
    if (chip->live.host.wp_high && !die->outcome.otp_refused) {
        status |= SR_WP;
    }
    if (nr_die_rdy(die)) {
        status |= SR_RDY;
    }
    if (nr_die_ardy(die) &&
        (nr_dialect_of(chip)->always_shows_ardy || die->outcome.of_cache_operation)) {
        status |= SR_ARDY;
        die->series.settled = true;
    }
    return (uint8_t)status;
}

static void check_unread(nr_chip *chip, uint32_t planes)
{
    if (planes != 0) {
        nr_violate(chip, nr_die_rules_of(chip)->failure_unread, NR_NOWHERE,
                   "another operation, with the failure of an earlier program or erase unread");
    }
}

void nr_die_clear_outcome(nr_chip *chip, nr_die *die)
{
    check_unread(chip, die->outcome.fail_unread | die->outcome.failc_unread);
    die->outcome = (nr_outcome){0};
}

void nr_die_shift_outcome(nr_chip *chip, nr_die *die, bool continues)
{
    nr_outcome *outcome = &die->outcome;
    check_unread(chip, outcome->failc_unread | (continues ? 0 : outcome->fail_unread));
    outcome->failc = continues || nr_dialect_of(chip)->always_shifts_fail ? outcome->fail : 0;
    outcome->failc_unread = continues ? outcome->fail_unread : 0;
    outcome->failed_in_series = continues ? outcome->failed_in_series | outcome->fail : 0;
    outcome->fail = 0;
    outcome->fail_unread = 0;
}
