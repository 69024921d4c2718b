#include "explore/workload/causes.h"

static const nr_cause_words table[NR_CAUSES] = {
    [NR_CAUSE_NONE] = {"", "", ""},
    [NR_CAUSE_NO_FAULT] = {"no-fault", "works while nothing goes wrong",
                           "This needs no cut and no fault: mend it first."},
    [NR_CAUSE_NOT_DURABLE] = {"not-durable", "survives a cut between calls",
                              "Have data on the flash before acknowledging it. A store that "
                              "buffers must declare NR_DURABLE_ON_SYNC."},
    [NR_CAUSE_NOT_ATOMIC] = {"not-atomic", "survives a cut between the writes of one call",
                             "Keep the old copy until the new one is whole, and make the change "
                             "count with one last program."},
    [NR_CAUSE_TORN_PROGRAM] = {"torn-program", "survives a cut inside a program",
                               "Tell a torn page by a checksum, and fall back on the old copy."},
    [NR_CAUSE_TORN_ERASE] = {"torn-erase", "survives a cut inside an erase",
                             "Erase only what has a durable copy elsewhere, and expect any mix of "
                             "old, damaged and blank pages after a cut."},
    [NR_CAUSE_DAMAGED_PAGE_BLOCKS] = {"damaged-page-blocks", "gets past a page that a cut damaged",
                                      "In recovery and garbage collection, skip a page that "
                                      "cannot be read: a cut leaves such pages."},
    [NR_CAUSE_TORN_PAGE_REUSED] = {"torn-page-reused",
                                   "does not take a barely programmed page as free",
                                   "A page can read as erased after its program began. After a "
                                   "mount, write only where you have erased since."},
    [NR_CAUSE_TORN_ERASE_REUSED] = {"torn-erase-reused",
                                    "does not take a half-erased block as erased",
                                    "A block can read as erased before its erase has ended. Erase "
                                    "it again, unless a record proves that the erase ended."},
    [NR_CAUSE_PAIRED_PAGE] = {"paired-page", "keeps data whose paired page is cut",
                              "Acknowledge a lower page only once its upper page is programmed, "
                              "or never will be: see nr_part_paired_page()."},
    [NR_CAUSE_MISCORRECTION] = {"miscorrection", "does not trust a page that ECC miscorrects",
                                "ECC can pass a torn sector as corrected. Give data and metadata "
                                "a checksum of their own."},
    [NR_CAUSE_ECC_IGNORED] = {"ecc-ignored", "does not use a page that ECC rejects",
                              "Test the status of every read, in garbage collection too, and "
                              "report a loss as an error."},
    [NR_CAUSE_UNSTABLE_CELLS] = {"unstable-cells", "keeps what it recovered as cells age",
                                 "A page that was cut late reads well at first, and then decays. "
                                 "At mount, copy or cancel the last page that was written."},
    [NR_CAUSE_RECOVERY_CUT] = {"recovery-cut", "survives a cut during recovery",
                               "Recovery must be as safe against cuts as any other write."},
    [NR_CAUSE_FORMAT_CUT] = {"format-cut", "formats again after a cut in format",
                             "Format must cope with whatever the partition holds."},
    [NR_CAUSE_REFORMAT] = {"reformat", "formats a partition that has been used",
                           "Format must erase or outrank all that an earlier store left."},
    [NR_CAUSE_MARKED_BLOCK] = {"marked-block", "works around a block that is marked bad",
                               "Ask nr_flash_is_bad() before using a block, and pass over a "
                               "marked one."},
    [NR_CAUSE_PROGRAM_FAILURE] = {"program-failure", "replaces a block whose program fails",
                                  "Move the failed page and all the pages before it to another "
                                  "block, and only then mark the block bad."},
    [NR_CAUSE_ERASE_FAILURE] = {"erase-failure", "retires a block whose erase fails",
                                "Mark the block bad, and go on with another."},
    [NR_CAUSE_FAILED_BLOCK_REUSED] =
        {"failed-block-reused", "stops using a block that keeps failing",
         "Call nr_flash_mark_bad() once its data is safe, or keep a table "
         "of failed blocks on the flash."},
    [NR_CAUSE_LOST_PAGE_BLOCKS] = {"lost-page-blocks", "goes on writing once a value is lost",
                                   "In garbage collection, record a value that cannot be read as "
                                   "lost, and go on with the next."},
    [NR_CAUSE_NO_REFRESH] = {"no-refresh", "refreshes data when the chip asks for it",
                             "When a read advises a refresh, write the data elsewhere by the end "
                             "of the next sync."},
    [NR_CAUSE_BIT_ERRORS] = {"bit-errors", "keeps data under the profile's bit errors",
                             "Errors went past the code's strength with no cut. Refresh sooner, "
                             "use a stronger code, or test with less wear or age."},
    [NR_CAUSE_FULL] = {"full", "has room for the keys that it declares",
                       "Either it loses track of free blocks, or it needs more spare ones: "
                       "--blocks gives it a larger partition."},
    [NR_CAUSE_RULE] = {"rule", "keeps the datasheet's rules",
                       "A real chip may lose data when this rule is broken."},
    [NR_CAUSE_PARTITION] = {"partition", "writes only inside its partition",
                            "Count blocks from nr_partition's first_block."},
    [NR_CAUSE_CRASH] = {"crash", "does not crash",
                        "Add --in-process to the replay command, and run it under gdb."},
    [NR_CAUSE_HANG] = {"hang", "does not hang",
                       "Add --in-process to the replay command, and run it under gdb. If it is "
                       "only slow, raise --hang-time."},
};

const nr_cause_words *nr_cause_describe(nr_cause cause)
{
    return &table[cause];
}
