/* The IDs, the device ID table and the one feature of Samsung's MLC parts. */
#include "core/rom.h"
#include "rawnand/mlc.h"

enum {
    ADDRESS_JEDEC = 0x40
};

/* 5.22 */
enum {
    FEATURE_DRIVE_STRENGTH = 0x10,
    UNDERDRIVE = 0x02,
    NOMINAL = 0x04,
    OVERDRIVE = 0x06
};

nr_status nr_mlc_write_rom(nr_chip *chip)
{
    return nr_rom_write_parameters(chip, nr_raw_table_of(chip)->parameter_page);
}

void nr_mlc_identify(nr_chip *chip, nr_die *die, nr_latch command, uint8_t address)
{
    const nr_raw_table *table = nr_raw_table_of(chip);
    const bool is_jedec = address == ADDRESS_JEDEC;
    nr_die_clear_outcome(chip, die);
    if (command == LATCH_ID) {
        nr_die_offer_record(die, OUTPUT_ID, is_jedec ? &table->signature : &table->id);
    } else if (command == LATCH_GET_FEATURES) {
        const bool exists = address == FEATURE_DRIVE_STRENGTH;
        nr_die_offer_feature(chip, die, exists ? die->features.drive_strength : 0);
    } else {
        nr_die_read_rom(chip, die, OUTPUT_PARAMETERS,
                        is_jedec ? NR_ROM_PARAMETER_PAGE : NR_NO_ADDRESS);
    }
}

void nr_mlc_set_features(nr_chip *chip, nr_die *die)
{
    const uint8_t address = die->latch.cycles[0];
    const uint8_t b0 = die->latch.data[0];
    nr_die_clear_outcome(chip, die);
    if (address != FEATURE_DRIVE_STRENGTH) {
        nr_violate(chip, "mlc.feature.address", NR_NOWHERE, "there is no feature %02Xh", address);
    } else if (b0 != UNDERDRIVE && b0 != NOMINAL && b0 != OVERDRIVE) {
        nr_violate(chip, "mlc.feature.reserved", NR_NOWHERE, "drive strength set to %02Xh", b0);
    } else {
        die->features.drive_strength = b0;
    }
}
