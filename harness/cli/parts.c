/* nandrig parts: lists the parts. */
#include "cli/command.h"

#include <inttypes.h>

static void print_part(const nr_part *part)
{
    const nr_part_info *info = nr_part_describe(part);
    size_t clauses = 0;
    while (nr_part_clause_at(part, clauses) != NULL) {
        clauses++;
    }
    printf("%s (%s): %s\n", info->name, info->family, info->summary);
    printf("    %" PRIu32 " blocks of %" PRIu32 " pages of %" PRIu32 " + %" PRIu32
           " bytes, rated for %" PRIu32 " cycles\n",
           info->blocks, info->pages_per_block, info->page_bytes, info->spare_bytes,
           info->rated_cycles);
    printf("    %zu clauses from %s\n", clauses, info->datasheet);
}

static nr_exit list_parts(const nr_options *options)
{
    if (options->part != NULL) {
        print_part(options->part);
        return NR_EXIT_PASSED;
    }
    for (size_t i = 0; nr_part_at(i) != NULL; i++) {
        print_part(nr_part_at(i));
    }
    return NR_EXIT_PASSED;
}

const nr_command nr_parts_command = {
    .name = "parts",
    .summary = "list the parts that nandrig models",
    .description = "Lists each part with its geometry, rated cycles and datasheet.\n",
    .example = "--part F50L4G41XB",
    .shared_flags = NR_FLAG_PART,
    .run = list_parts,
};
