/* The cycles of the identification and feature commands. Their contents are the family's. */
#include "rawnand/rawnand.h"

#include <string.h>

static void begin(nr_chip *chip, nr_die *die, nr_latch command)
{
    (void)chip;
    nr_die_leave_array(die);
    nr_die_latch(die, command);
}

void nr_die_read_id(nr_chip *chip, nr_die *die)
{
    begin(chip, die, LATCH_ID);
}

void nr_die_read_parameter_page(nr_chip *chip, nr_die *die)
{
    begin(chip, die, LATCH_PARAMETERS);
}

void nr_die_read_unique_id(nr_chip *chip, nr_die *die)
{
    begin(chip, die, LATCH_UNIQUE_ID);
}

void nr_die_get_features(nr_chip *chip, nr_die *die)
{
    begin(chip, die, LATCH_GET_FEATURES);
}

void nr_die_set_features(nr_chip *chip, nr_die *die)
{
    begin(chip, die, LATCH_SET_FEATURES);
}

void nr_die_offer_feature(nr_chip *chip, nr_die *die, uint8_t p1)
{
    nr_die_offer_record(die, OUTPUT_FEATURE, &(nr_raw_id){{p1}, FEATURE_BYTES});
    nr_die_hold(chip, die, HOLD_TIMER, nr_raw_times_of(chip)->t_feat);
}

void nr_die_input_features(nr_chip *chip, nr_die *die, const uint8_t *data, size_t count)
{
    nr_address_latch *latch = &die->latch;
    if (!nr_die_close_address(chip, die, 1)) {
        die->ignoring = true;
        return;
    }
    const uint32_t wanted = nr_die_is_synchronous(die) ? FEATURE_BYTES * DDR_BYTES : FEATURE_BYTES;
    const uint32_t room = wanted - latch->data_bytes;
    const uint32_t taken = count < room ? (uint32_t)count : room;
    memcpy(latch->data + latch->data_bytes, data, taken);
    latch->data_bytes += taken;
    if (taken < room) {
        latch->command = LATCH_SET_FEATURES;
        return;
    }
    nr_die_hold(chip, die, HOLD_TIMER, nr_raw_times_of(chip)->t_feat);
    nr_dialect_of(chip)->set_features(chip, die);
    if (count > taken) {
        nr_violate(chip, nr_die_rules_of(chip)->in_unexpected, NR_NOWHERE,
                   "%zu bytes past the fourth parameter of EFh", count - taken);
    }
}
