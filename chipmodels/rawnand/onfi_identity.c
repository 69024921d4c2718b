/* ONFI's Identification and Configuration Operations. */
#include "core/rom.h"
#include "rawnand/onfi.h"

#include <string.h>

enum {
    ADDRESS_DEVICE = 0x00,
    ADDRESS_ONFI = 0x20
};

/* Tables 9 to 13 */
enum {
    FEATURE_TIMING_MODE = 0x01,
    FEATURE_DRIVE_STRENGTH = 0x10,
    FEATURE_VENDOR_DRIVE_STRENGTH = 0x80,
    FEATURE_PULL_DOWN = 0x81,
    FEATURE_ARRAY_MODE = 0x90,

    TIMING_MODE_RESERVED_INTERFACE = 0x20,
    TIMING_MODE_BITS = 0x3F,
    STRENGTH_BITS = 0x03
};

typedef struct feature {
    uint8_t *p1; /* NULL at a reserved address */
    uint8_t bits;
} feature;

nr_status nr_onfi_write_rom(nr_chip *chip)
{
    uint8_t parameters[NR_ONFI_PAGE_BYTES];
    memcpy(parameters, nr_raw_table_of(chip)->parameter_page, sizeof parameters);
    nr_onfi_seal(parameters);
    const nr_status status = nr_rom_write_parameters(chip, parameters);
    return status == NR_OK ? nr_rom_write_unique_id(chip) : status;
}

static feature find_feature(nr_chip *chip, nr_die *die, uint8_t address)
{
    switch (address) {
    case FEATURE_TIMING_MODE:
        return (feature){&die->features.timing_mode, TIMING_MODE_BITS};
    case FEATURE_DRIVE_STRENGTH:
    case FEATURE_VENDOR_DRIVE_STRENGTH:
        return (feature){&die->features.drive_strength, STRENGTH_BITS};
    case FEATURE_PULL_DOWN:
        return (feature){&die->features.pull_down, STRENGTH_BITS};
    case FEATURE_ARRAY_MODE:
        return (feature){&die->features.array_mode, ARRAY_MODE_OTP};
    default:
        nr_violate(chip, "onfi.feature.reserved-address", NR_NOWHERE, "feature %02Xh is reserved",
                   address);
        return (feature){NULL, 0};
    }
}

static void read_id(const nr_chip *chip, nr_die *die, uint8_t address)
{
    static const nr_raw_id undefined = {{NR_HIGH_Z}, 1};
    const nr_raw_table *table = nr_raw_table_of(chip);
    const nr_raw_id *other = address == ADDRESS_ONFI ? &table->signature : &undefined;
    nr_die_offer_record(die, OUTPUT_ID, address == ADDRESS_DEVICE ? &table->id : other);
}

void nr_onfi_identify(nr_chip *chip, nr_die *die, nr_latch command, uint8_t address)
{
    if (command == LATCH_ID) {
        read_id(chip, die, address);
    } else if (command == LATCH_GET_FEATURES) {
        const feature found = find_feature(chip, die, address);
        nr_die_offer_feature(chip, die, found.p1 ? *found.p1 : 0);
    } else if (address != ADDRESS_DEVICE) {
        nr_violate(chip, "onfi.address.identification", NR_NOWHERE, "%s at address %02Xh",
                   command == LATCH_PARAMETERS ? "ECh" : "EDh", address);
        die->ignoring = true;
    } else if (command == LATCH_PARAMETERS) {
        nr_die_read_rom(chip, die, OUTPUT_PARAMETERS, NR_ROM_PARAMETER_PAGE);
    } else {
        nr_die_read_rom(chip, die, OUTPUT_UNIQUE_ID, NR_ROM_UNIQUE_ID_PAGE);
    }
}

/* The rule that forbids this value of feature 01h, or NULL. */
static const char *timing_mode_fault(const nr_chip *chip, const nr_die *die, uint8_t p1)
{
    const nr_raw_timing_mode *modes = nr_raw_table_of(chip)->modes;
    const uint32_t number = p1 & TIMING_MODE_NUMBER;
    const bool synchronous = (p1 & TIMING_MODE_SYNCHRONOUS) != 0;
    if ((p1 & TIMING_MODE_RESERVED_INTERFACE) || number >= NR_RAW_TIMING_MODES) {
        return "onfi.feature.unsupported-mode";
    }
    if (synchronous && modes[0].t_ck_min == 0) {
        return "onfi.async.no-sync";
    }
    if ((synchronous ? modes[number].t_ck_min : modes[number].t_wc) == 0) {
        return "onfi.feature.unsupported-mode";
    }
    return nr_die_is_synchronous(die) && !synchronous ? "onfi.sync.leave" : NULL;
}

static void set_timing_mode(nr_chip *chip, nr_die *die, uint8_t p1)
{
    const char *rule = timing_mode_fault(chip, die, p1);
    if (rule) {
        nr_violate(chip, rule, NR_NOWHERE, "feature 01h set from %02Xh to %02Xh",
                   die->features.timing_mode, p1);
        return;
    }
    if ((p1 & TIMING_MODE_SYNCHRONOUS) && !nr_die_is_synchronous(die)) {
        const uint64_t t_itc = nr_raw_times_of(chip)->t_itc;
        die->itc_ends = chip->live.clock.now + t_itc;
        nr_die_hold(chip, die, HOLD_TIMER, t_itc);
    }
    die->features.timing_mode = p1;
}

static void take_parameters(nr_chip *chip, const nr_die *die, uint8_t parameters[FEATURE_BYTES])
{
    const size_t stride = nr_die_is_synchronous(die) ? DDR_BYTES : 1;
    bool alike = true;
    for (size_t i = 0; i < FEATURE_BYTES; i++) {
        parameters[i] = die->latch.data[i * stride];
        alike &= parameters[i] == die->latch.data[(i + 1) * stride - 1];
    }
    if (!alike) {
        nr_violate(chip, "onfi.sync.feature-pairs", NR_NOWHERE,
                   "a parameter of EFh differs between the edges of DQS");
    }
}

void nr_onfi_set_features(nr_chip *chip, nr_die *die)
{
    const uint8_t address = die->latch.cycles[0];
    uint8_t p[FEATURE_BYTES];
    take_parameters(chip, die, p);
    const feature found = find_feature(chip, die, address);
    if (!found.p1) {
        return;
    }
    if ((p[0] & ~found.bits) || p[1] || p[2] || p[3]) {
        nr_violate(chip, "onfi.feature.reserved-bits", NR_NOWHERE,
                   "feature %02Xh set to %02Xh %02Xh %02Xh %02Xh", address, p[0], p[1], p[2], p[3]);
    }
    if (address == FEATURE_TIMING_MODE) {
        set_timing_mode(chip, die, p[0] & found.bits);
    } else {
        *found.p1 = p[0] & found.bits;
    }
}
