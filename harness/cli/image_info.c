/* nandrig image info */
#include "cli/image.h"

#include "input/lookup.h"

#include <inttypes.h>
#include <nandrig/internal/inspect.h>

typedef struct census {
    uint64_t programmed_pages;
    uint64_t torn_pages;
    uint32_t used_blocks;
    uint32_t torn_erases;
    uint32_t factory_bad;
    uint32_t grown_bad;
    uint32_t least_cycles;
    uint32_t most_cycles;
} census;

static void count_block(const nr_chip *chip, uint32_t block, census *found)
{
    const nr_block_use use = nr_chip_block_use(chip, block);
    found->programmed_pages += use.programmed_pages;
    found->torn_pages += use.torn_pages;
    found->used_blocks += use.programmed_pages > 0;
    found->torn_erases += use.torn_erase;

    nr_block_truth truth = {.size = sizeof truth};
    nr_truth_block(chip, block, &truth);
    found->factory_bad += truth.factory_bad;
    found->grown_bad += truth.grown_bad && !truth.factory_bad;
    if (!truth.factory_bad && truth.cycles < found->least_cycles) {
        found->least_cycles = truth.cycles;
    }
    if (truth.cycles > found->most_cycles) {
        found->most_cycles = truth.cycles;
    }
}

nr_exit nr_image_info(const nr_options *options, nr_chip *chip)
{
    (void)options;
    const nr_part_info *info = nr_part_describe(nr_chip_part(chip));
    const nr_chip_options settings = nr_chip_settings(chip);
    census found = {.least_cycles = UINT32_MAX};
    for (uint32_t block = 0; block < info->blocks; block++) {
        count_block(chip, block, &found);
    }
    nr_text profile = {0};
    nr_text_add_printable(&profile, nr_profile_name(settings.profile));

    printf("part     %s\n", info->name);
    printf("profile  %s\n", nr_text_string(&profile));
    printf("seed     %" PRIu64 "\n", settings.seed);
    printf("timing   %s\n", nr_timing_name(settings.timing));
    printf("power    %s\n", nr_truth_powered(chip) ? "on" : "off");
    printf("age      %.6g days at 25 C\n", nr_chip_age_days(chip));
    printf("wear     %" PRIu32 " to %" PRIu32 " cycles, of %" PRIu32 " rated\n",
           found.least_cycles < found.most_cycles ? found.least_cycles : found.most_cycles,
           found.most_cycles, info->rated_cycles);
    printf("data     %" PRIu64 " pages, in %" PRIu32 " of %" PRIu32 " blocks\n",
           found.programmed_pages, found.used_blocks, info->blocks);
    printf("torn     %" PRIu64 " pages, %" PRIu32 " erases\n", found.torn_pages, found.torn_erases);
    printf("bad      %" PRIu32 " blocks from the factory, %" PRIu32 " worn out\n",
           found.factory_bad, found.grown_bad);
    nr_text_free(&profile);
    return NR_EXIT_PASSED;
}
