/* Fails each allocation of the library in turn. A step must then give NR_ERR_MEMORY or do all its
 * work; nothing may leak; and a snapshot from before must be whole. */
#include "support/allocator.h"
#include "support/chips.h"
#include "support/unit.h"

#include <nandrig/internal/image.h>
#include <nandrig/store.h>
#include <string.h>

enum {
    KEPT_BLOCK = 10,
    COPY_BLOCK = 12,
    SPARE_BLOCK = 14,
    TORN_BLOCK = 16,
    STORE_BLOCK = 32,
    STORE_BLOCKS = 8,
    FAR_BLOCK = 900,
    IMAGE_ROOM = 1 << 20
};

typedef struct rig {
    const nr_part *part;
    nr_profile *profile;
    nr_chip *chip;
    nr_flash *flash;
    nr_snapshot *snapshot;
    nr_partition partition;
    void *store;
    size_t image_bytes;
    uint64_t digest; /* of all that the steps saw */
} rig;

static void see(rig *self, uint64_t value)
{
    self->digest += value;
    self->digest = unit_random(&self->digest);
}

/* For a call that is meant to fail. */
static nr_status see_status(rig *self, nr_status status)
{
    see(self, (uint64_t)status);
    return status == NR_ERR_MEMORY ? status : NR_OK;
}

static nr_status make_profile(rig *self)
{
    return nr_part_profile(self->part, "ideal", &self->profile);
}

static nr_status make_chip(rig *self)
{
    const nr_chip_options options = {.size = sizeof options, .seed = 3, .profile = self->profile};
    return nr_chip_open(self->part, &options, &self->chip);
}

static nr_status start_driver(rig *self)
{
    nr_flash_close(self->flash);
    self->flash = NULL;
    return nr_flash_open(nr_reference_driver(self->part), nr_chip_bus(self->chip), &self->flash);
}

static nr_status program_first(rig *self)
{
    return program_tagged(self->flash, KEPT_BLOCK, 0, 1);
}

static nr_status take_snapshot(rig *self)
{
    return nr_chip_snapshot(self->chip, &self->snapshot);
}

static nr_status flip_shared_page(rig *self)
{
    return nr_inject_flip(self->chip, KEPT_BLOCK, 0, 7, 3);
}

static nr_status copy_page(rig *self)
{
    return nr_flash_copy(self->flash, KEPT_BLOCK, 0, COPY_BLOCK, 0);
}

static nr_status arm_failure(rig *self)
{
    return nr_inject_failure(self->chip, NR_FAULT_PROGRAM_FAIL, KEPT_BLOCK);
}

static nr_status fail_program(rig *self)
{
    return see_status(self, program_tagged(self->flash, KEPT_BLOCK, 1, 2));
}

static nr_status replace_block(rig *self)
{
    static const uint8_t zeros[PAGE_ROOM];
    return nr_flash_replace(self->flash, KEPT_BLOCK, 1, SPARE_BLOCK, zeros, NULL);
}

static nr_status refresh_block(rig *self)
{
    return nr_flash_refresh(self->flash, SPARE_BLOCK, COPY_BLOCK);
}

static nr_status wear_block(rig *self)
{
    return nr_inject_wear(self->chip, FAR_BLOCK, 100);
}

static nr_status disturb_block(rig *self)
{
    return nr_inject_reads(self->chip, FAR_BLOCK / 2, 100);
}

static nr_status spoil_block(rig *self)
{
    return nr_inject_factory_bad(self->chip, FAR_BLOCK / 3, NR_NO_ADDRESS, NR_NO_ADDRESS);
}

static nr_status arm_cut(rig *self, nr_cut_trigger trigger)
{
    const nr_cut cut = {.size = sizeof cut, .trigger = trigger, .count = 1, .fraction = 0.5};
    return nr_inject_cut(self->chip, &cut);
}

static nr_status tear_program(rig *self)
{
    const nr_status armed = arm_cut(self, NR_CUT_PROGRAM);
    return armed != NR_OK ? armed : see_status(self, program_tagged(self->flash, TORN_BLOCK, 0, 3));
}

static nr_status tear_erase(rig *self)
{
    const nr_status armed = arm_cut(self, NR_CUT_ERASE);
    return armed != NR_OK ? armed : see_status(self, nr_flash_erase(self->flash, COPY_BLOCK));
}

static nr_status power_on(rig *self)
{
    return nr_inject_power_on(self->chip);
}

static nr_status break_rule(rig *self)
{
    return see_status(self, program_tagged(self->flash, TORN_BLOCK, 0, 4));
}

static nr_status format_store(rig *self)
{
    self->partition =
        (nr_partition){sizeof self->partition, self->flash, self->part, STORE_BLOCK, STORE_BLOCKS};
    return nr_reference_store()->format(&self->partition);
}

static void release_store(rig *self)
{
    if (self->store != NULL) {
        nr_reference_store()->release(self->store);
        self->store = NULL;
    }
}

static nr_status mount_store(rig *self)
{
    nr_store_limits limits = {0};
    release_store(self);
    return nr_reference_store()->mount(&self->partition, &limits, &self->store);
}

static nr_status put_value(rig *self)
{
    return nr_reference_store()->put(self->store, 1, (const uint8_t *)"value", 5);
}

static nr_status get_value(rig *self)
{
    uint8_t value[PAGE_ROOM];
    size_t bytes = 0;
    const nr_status status = nr_reference_store()->get(self->store, 1, value, &bytes);
    see(self, bytes);
    return status;
}

static uint8_t image[IMAGE_ROOM];

static bool add_to_image(void *context, const void *bytes, size_t count)
{
    rig *self = context;
    REQUIRE(count <= sizeof image - self->image_bytes);
    memcpy(image + self->image_bytes, bytes, count);
    self->image_bytes += count;
    return true;
}

static nr_status save_image(rig *self)
{
    return nr_image_save(self->chip, NULL, add_to_image, self);
}

static nr_status load_image(rig *self)
{
    nr_chip *loaded = NULL;
    nr_image_reason reason;
    const nr_status status = nr_image_load_bytes(image, self->image_bytes, &loaded, &reason);
    if (status == NR_OK) {
        nr_chip_close(self->chip);
        self->chip = loaded;
    }
    return status;
}

static nr_status see_cells(rig *self)
{
    static const uint32_t blocks[] = {KEPT_BLOCK, COPY_BLOCK, SPARE_BLOCK, TORN_BLOCK};
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++) {
        uint64_t cells[PAGE_ROOM / sizeof(uint64_t)] = {0};
        const nr_status status = nr_truth_cells(self->chip, blocks[i], 0, (uint8_t *)cells);
        if (status != NR_OK) {
            return status;
        }
        for (size_t word = 0; word < sizeof cells / sizeof *cells; word++) {
            see(self, cells[word]);
        }
    }
    for (const nr_violation *found; (found = nr_chip_next_violation(self->chip)) != NULL;) {
        see(self, found->time_ns);
    }
    return NR_OK;
}

static nr_status (*const steps[])(rig *) = {
    make_profile, make_chip,     start_driver, program_first, take_snapshot, flip_shared_page,
    copy_page,    arm_failure,   fail_program, replace_block, refresh_block, wear_block,
    spoil_block,  disturb_block, tear_program, power_on,      start_driver,  break_rule,
    tear_erase,   power_on,      start_driver, see_cells,     format_store,  mount_store,
    put_value,    mount_store,   get_value,    save_image,    load_image,    see_cells,
};

static void check_snapshot(rig *self)
{
    REQUIRE(nr_chip_restore(self->chip, self->snapshot) == NR_OK);
    REQUIRE(start_driver(self) == NR_OK);
    CHECK(holds_tagged(self->flash, KEPT_BLOCK, 0, 1));
    CHECK_EQUAL(program_tagged(self->flash, KEPT_BLOCK, 1, 5), NR_OK);
}

static nr_status run_steps(const nr_part *part, uint64_t failing, uint64_t *digest)
{
    rig self = {.part = part};
    nr_status status = NR_OK;
    allocator_fail_at(failing);
    for (size_t i = 0; i < sizeof steps / sizeof *steps && status == NR_OK; i++) {
        status = steps[i](&self);
    }
    release_store(&self);
    if (status != NR_OK && self.snapshot != NULL) {
        check_snapshot(&self);
    }
    nr_flash_close(self.flash);
    nr_chip_close(self.chip);
    nr_snapshot_free(self.snapshot);
    nr_profile_free(self.profile);
    CHECK_EQUAL(allocator_live_blocks(), 0);
    *digest = self.digest;
    return status;
}

TEST(memory, each_allocation_of_the_library_may_fail)
{
    const nr_part *part;
    FOR_EACH_PART (part) {
        uint64_t whole = 0;
        REQUIRE(run_steps(part, 0, &whole) == NR_OK);
        uint64_t failing = 0;
        do {
            uint64_t digest = 0;
            const nr_status status = run_steps(part, ++failing, &digest);
            CHECK_EQUAL(status, status == NR_OK && digest == whole ? NR_OK : NR_ERR_MEMORY);
        } while (allocator_has_failed());
        allocator_fail_at(0);
        CHECK(failing > sizeof steps / sizeof *steps);
    }
}
