/* A board with another chip on it, and one whose controller fails a transfer. */
#include "explore/qualify/trial.h"

#include <inttypes.h>
#include <nandrig/internal/mishap.h>

enum {
    UNKNOWN_DEVICE = 0x5A,
    MOST_TRANSFERS = 48, /* of one call; an init may scan the whole chip */
    /* A processor's own cycles on a parallel bus have no status. What it leaves to DMA has. */
    LEAST_DMA_BYTES = 512
};

/* The same maker's, with at most half the blocks. A OneNAND's device code is its size. NULL if no
 * part is that small. */
static nr_part *derive_stranger(nr_trial *trial)
{
    uint32_t blocks = 1;
    while (blocks * 4 <= trial->blocks_per_die) {
        blocks *= 2;
    }
    nr_part_setting settings[2 + NR_MOST_ID_BYTES] = {
        {"geometry.blocks", blocks}, {"geometry.chip_enables", trial->part->chip_enables}};
    size_t count = 2;
    for (uint32_t i = 0; i < trial->sheet.id_bytes && trial->part->bus != NR_BUS_ONENAND; i++) {
        const uint8_t byte = trial->sheet.id[i];
        const uint8_t other = byte == UNKNOWN_DEVICE ? UNKNOWN_DEVICE + 1 : UNKNOWN_DEVICE;
        settings[count++] = (nr_part_setting){"id", i == 1 ? other : byte};
    }
    const nr_part *base = nr_part_find(trial->part->base ? trial->part->base : trial->part->name);
    nr_part *stranger = NULL;
    const nr_status status = nr_part_derive(base, "STRANGER", settings, count, &stranger, NULL, 0);
    nr_trial_must(trial, status == NR_ERR_RANGE ? NR_OK : status);
    return stranger;
}

/* The driver cannot know that chip's rules. */
static void check_wrong_chip(nr_trial *trial)
{
    nr_part *stranger = derive_stranger(trial);
    if (!stranger) {
        nr_trial_skip(trial, "the part has no smaller relative to put in its place");
    }
    nr_trial_fit_stranger(trial, stranger);
    const nr_part_info *truth = nr_part_describe(stranger);
    nr_trial_given(trial, "On a chip with another device ID, and %" PRIu32 " blocks",
                   truth->blocks);
    nr_trial_begin(trial, "init");
    const nr_status status = nr_flash_open(trial->driver, trial->bus, &trial->flash);
    nr_trial_drop_violations(trial);
    const nr_flash_info *info = status == NR_OK ? nr_flash_describe(trial->flash) : NULL;
    if (info && (info->blocks > truth->blocks || info->page_bytes != truth->page_bytes ||
                 info->pages_per_block != truth->pages_per_block)) {
        nr_trial_fail(trial,
                      "took it for one of %" PRIu32 " blocks, with %" PRIu32 " pages of %" PRIu32
                      " bytes",
                      info->blocks, info->pages_per_block, info->page_bytes);
    }
}

typedef struct transfers {
    nr_trial *trial;
    uint32_t marked; /* a factory-bad block */
    nr_spot kept;    /* has a flipped bit, which shows whether the ECC is on */
    uint32_t block;  /* is written anew for each try */
    uint32_t failing;
    bool has_failed;
    bool has_reported;
    bool is_lenient;
    bool has_lapsed; /* while it was lenient */
} transfers;

static void arm(transfers *self, const char *call)
{
    nr_trial *trial = self->trial;
    const bool is_spi = trial->part->bus == NR_BUS_SPI;
    nr_trial_given(trial, "With a bus error in %s %" PRIu32 " of %s",
                   is_spi ? "transfer" : "bulk transfer", self->failing, call);
    nr_trial_begin(trial, "%s", call);
    nr_chip_fail_transfer(trial->chip, self->failing, is_spi ? 0 : LEAST_DMA_BYTES);
}

/* Whether the call claims success in spite of the error, and so must have done its work. A driver
 * may repeat a transfer, and may break rules as it gives up. */
static bool claims_success(transfers *self, nr_status status)
{
    self->has_failed = !nr_chip_fail_transfer(self->trial->chip, 0, 0);
    self->has_reported |= status == NR_ERR_IO;
    nr_trial_drop_violations(self->trial);
    return self->has_failed && status == NR_OK;
}

static void expect(transfers *self, bool is_done, const char *what)
{
    self->has_lapsed |= !is_done;
    if (!is_done && !self->is_lenient) {
        nr_trial_fail(self->trial, "%s", what);
    }
}

/* The reads that judge a call leave it as the subject of the finding. */
static bool holds(nr_trial *trial, nr_spot at, nr_content content)
{
    trial->may_be_cached = true;
    const nr_error call = trial->call;
    nr_read_result ignored;
    const bool same =
        nr_trial_try_read(trial, at, &ignored) == NR_OK && nr_trial_got(trial, content);
    trial->call = call;
    return same;
}

static void try_read(transfers *self)
{
    nr_trial *trial = self->trial;
    holds(trial, (nr_spot){self->kept.block, 0}, NR_BLANK);
    arm(self, "read");
    if (claims_success(self, nr_flash_read(trial->flash, self->kept.block, self->kept.page,
                                           trial->data.bytes, trial->meta.bytes, NULL))) {
        expect(self, nr_trial_got(trial, nr_trial_content(trial, self->kept)),
               "reported success with wrong data");
    }
}

static void try_program(transfers *self)
{
    nr_trial *trial = self->trial;
    const nr_spot at = {self->block, 0};
    const nr_content content = {.tag = self->failing};
    nr_trial_erase(trial, at.block);
    nr_trial_make(trial, content, trial->data.bytes, trial->meta.bytes);
    arm(self, "program");
    if (claims_success(self, nr_flash_program(trial->flash, at.block, at.page, trial->data.bytes,
                                              trial->meta.bytes))) {
        expect(self, holds(trial, at, content),
               "reported success, and the page does not read back");
    }
}

static void try_copy(transfers *self)
{
    nr_trial *trial = self->trial;
    const nr_spot from = self->kept;
    const nr_spot to = {self->block, 0};
    nr_trial_erase(trial, to.block);
    arm(self, "copy");
    if (claims_success(self,
                       nr_flash_copy(trial->flash, from.block, from.page, to.block, to.page))) {
        expect(self, holds(trial, to, nr_trial_content(trial, from)),
               "reported success, and the copy does not read back");
    }
}

static void try_erase(transfers *self)
{
    nr_trial *trial = self->trial;
    nr_trial_erase(trial, self->block);
    nr_trial_fill(trial, self->block, 1);
    arm(self, "erase");
    if (claims_success(self, nr_flash_erase(trial->flash, self->block))) {
        expect(self, nr_trial_wrote(trial, (nr_spot){self->block, NR_NO_ADDRESS}),
               "reported success, and the chip never began to erase");
    }
}

static void try_is_bad(transfers *self)
{
    bool bad = false;
    arm(self, "is_bad");
    if (claims_success(self, nr_flash_is_bad(self->trial->flash, self->marked, &bad))) {
        expect(self, bad, "calls a marked block good");
    }
}

static void try_mark_bad(transfers *self)
{
    nr_trial *trial = self->trial;
    const uint32_t block = nr_trial_block(trial, 0);
    arm(self, "mark_bad");
    if (claims_success(self, nr_flash_mark_bad(trial->flash, block))) {
        nr_trial_restart(trial);
        expect(self, nr_trial_is_bad(trial, block), "calls the block good after a power cycle");
    }
}

static void try_init(transfers *self)
{
    nr_trial *trial = self->trial;
    nr_trial_power_cycle(trial);
    arm(self, "init");
    if (claims_success(self, nr_flash_open(trial->driver, trial->bus, &trial->flash))) {
        nr_trial_start(trial);
        expect(self, holds(trial, self->kept, nr_trial_content(trial, self->kept)),
               "reported success, and a page does not read back");
        const bool erases =
            nr_trial_try_erase(trial, self->block) == NR_OK && trial->write_count > 0;
        expect(self, erases, "did not erase, though init had reported success");
    }
}

/* Each transfer of each call fails in turn. What follows a reported error is not judged, so each
 * try has a power-up of its own. */
static void try_all(transfers *self)
{
    static void (*const calls[])(transfers *) = {try_read,   try_program,  try_copy, try_erase,
                                                 try_is_bad, try_mark_bad, try_init};
    for (size_t i = 0; i < sizeof calls / sizeof calls[0]; i++) {
        self->has_failed = true;
        for (self->failing = 1; self->has_failed && self->failing <= MOST_TRANSFERS;
             self->failing++) {
            nr_trial_given(self->trial, "After a power cycle");
            nr_trial_restart(self->trial);
            calls[i](self);
        }
    }
}

/* A driver for a parallel bus that reports no error anywhere may be one that cannot see any. */
static void check_bus_errors(nr_trial *trial)
{
    transfers self = {.trial = trial,
                      .marked = trial->next_block++,
                      .is_lenient = trial->part->bus != NR_BUS_SPI};
    nr_trial_must(trial,
                  nr_inject_factory_bad(trial->chip, self.marked, NR_NO_ADDRESS, NR_NO_ADDRESS));
    nr_trial_start(trial);
    self.kept = (nr_spot){nr_trial_block_pair(trial, 0), 4};
    self.block = nr_trial_block_pair(trial, 0);
    nr_trial_fill(trial, self.kept.block, self.kept.page + 1);
    nr_trial_flip_cell(trial, self.kept, trial->part->page_bytes / 2 + 1, 0);
    try_all(&self);
    if (self.is_lenient && !self.has_reported) {
        nr_trial_skip(trial, "the driver passes on no bus error, which is right only on a board "
                             "whose transfers cannot fail");
    }
    if (self.has_lapsed) {
        self.is_lenient = false;
        try_all(&self);
    }
}

const nr_requirement nr_mishap_requirements[] = {
    {"init.wrong-chip", "init refuses another chip, or describes it rightly",
     "Read the ID in init, and give NR_ERR_DEVICE for a maker or device that the driver does not "
     "know.",
     NR_ON_IDENTITY, .check = check_wrong_chip},
    {"failure.bus", "a call in which a transfer fails gives an error, or still does its work",
     "Test the status of every transfer, and pass it on. If the board's transfers have none, let "
     "the adapter keep the first error of each call, and return that.",
     NR_ON_FAILURES, .check = check_bus_errors},
    {0},
};
