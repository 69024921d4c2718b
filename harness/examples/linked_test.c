/* A test of your own, linked against libnandrig. It cuts the power halfway through a program, and
 * checks that the page reads as lost while its neighbour is sound. Put your driver in place of the
 * reference one.
 *
 *     cc linked_test.c $(pkg-config --cflags --libs nandrig) -o linked_test */
#include <nandrig/flash.h>
#include <nandrig/inject.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    BLOCK = 4,
    PAGE_BYTES = 4096
};

#define EXPECT(call, wanted) expect((call), (wanted), #call)

static void expect(nr_status actual, nr_status wanted, const char *call)
{
    if (actual != wanted) {
        fprintf(stderr, "%s: %s, expected %s\n", call, nr_status_text(actual),
                nr_status_text(wanted));
        exit(EXIT_FAILURE);
    }
}

static nr_flash *start_driver(nr_chip *chip)
{
    const nr_flash_driver *driver = nr_reference_driver(nr_chip_part(chip));
    nr_flash *flash = NULL;
    EXPECT(nr_flash_open(driver, nr_chip_bus(chip), &flash), NR_OK);
    return flash;
}

static void write_until_cut(nr_chip *chip, const uint8_t *data)
{
    const nr_cut cut = {.size = sizeof cut, .trigger = NR_CUT_PROGRAM, .count = 2, .fraction = 0.5};
    nr_flash *flash = start_driver(chip);
    EXPECT(nr_flash_erase(flash, BLOCK), NR_OK);
    EXPECT(nr_inject_cut(chip, &cut), NR_OK);
    EXPECT(nr_flash_program(flash, BLOCK, 0, data, NULL), NR_OK);
    EXPECT(nr_flash_program(flash, BLOCK, 1, data, NULL), NR_ERR_POWER);
    nr_flash_close(flash);
}

static void check_after_reboot(nr_chip *chip, const uint8_t *data)
{
    uint8_t found[PAGE_BYTES];
    EXPECT(nr_inject_power_on(chip), NR_OK);
    nr_flash *flash = start_driver(chip);
    EXPECT(nr_flash_read(flash, BLOCK, 0, found, NULL, NULL), NR_OK);
    EXPECT(memcmp(found, data, sizeof found) == 0 ? NR_OK : NR_ERR_CORRUPT, NR_OK);
    EXPECT(nr_flash_read(flash, BLOCK, 1, found, NULL, NULL), NR_ERR_ECC);
    nr_flash_close(flash);
}

int main(void)
{
    uint8_t data[PAGE_BYTES];
    for (size_t i = 0; i < sizeof data; i++) {
        data[i] = (uint8_t)i;
    }
    nr_chip *chip = NULL;
    EXPECT(nr_chip_open(nr_part_find("F50L4G41XB"), NULL, &chip), NR_OK);
    write_until_cut(chip, data);
    check_after_reboot(chip, data);

    int broken_rules = 0;
    for (const nr_violation *broken; (broken = nr_chip_next_violation(chip)) != NULL;) {
        fprintf(stderr, "%s: %s\n", broken->clause->id, broken->message);
        broken_rules++;
    }
    nr_chip_close(chip);
    puts(broken_rules == 0 ? "passed" : "failed");
    return broken_rules == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
