/* nandrig parts: lists the parts, and writes part files. */
#include "cli/command.h"
#include "input/part_file.h"

#include <inttypes.h>
#include <nandrig/internal/file.h>
#include <string.h>

typedef struct parts_flags {
    const nr_part *show;
    const char *dump;
} parts_flags;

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
    if (info->base != NULL) {
        printf("    figures from %s\n", info->datasheet);
    } else {
        printf("    %zu clauses from %s\n", clauses, info->datasheet);
    }
}

static nr_exit print_file(nr_text *text)
{
    const bool failed = text->failed;
    fputs(failed ? "" : nr_text_string(text), stdout);
    nr_text_free(text);
    return failed ? nr_complain(NR_EXIT_BROKEN, "out of memory") : NR_EXIT_PASSED;
}

static nr_exit start_from_dump(const char *path)
{
    nr_text dump;
    nr_text text = {0};
    nr_text guesses = {0};
    nr_error error;
    nr_status status = nr_file_read(path, NR_PART_FILE_BYTES, &dump, &error);
    if (status == NR_OK) {
        status = nr_part_file_from_onfi(path, dump.bytes, dump.length, &text, &guesses, &error);
    }
    const char *line = nr_text_string(&guesses);
    for (const char *end = NULL; status == NR_OK && (end = strchr(line, '\n')); line = end + 1) {
        nr_complain(NR_EXIT_PASSED, "note: %.*s", (int)(end - line), line);
    }
    nr_text_free(&dump);
    nr_text_free(&guesses);
    return status == NR_OK ? print_file(&text) : nr_refuse(status, &error);
}

static nr_exit run_parts(const nr_options *options)
{
    const parts_flags *flags = options->own;
    if ((options->part != NULL) + (flags->show != NULL) + (flags->dump != NULL) > 1) {
        return nr_complain(NR_EXIT_USAGE, "give only one of --part, --show and --from-onfi");
    }
    if (flags->dump != NULL) {
        return start_from_dump(flags->dump);
    }
    if (flags->show != NULL) {
        nr_text text = {0};
        nr_part_file_render(&text, flags->show);
        return print_file(&text);
    }
    if (options->part != NULL) {
        print_part(options->part);
        return NR_EXIT_PASSED;
    }
    for (size_t i = 0; nr_part_at(i) != NULL; i++) {
        print_part(nr_part_at(i));
    }
    return NR_EXIT_PASSED;
}

static const nr_flag own_flags[] = {
    {"--show", "PART", NULL, "print it as a part file, with every key", nr_flag_part,
     offsetof(parts_flags, show)},
    {"--from-onfi", "DUMP", NULL, "print a part file from a parameter page", nr_flag_string,
     offsetof(parts_flags, dump)},
    {0},
};

const nr_command nr_parts_command = {
    .name = "parts",
    .summary = "list the parts, or start a file for your own",
    .description = "Lists each part with its geometry, rated cycles and datasheet. --show and\n"
                   "--from-onfi print a part file, which --part takes once you have edited it.\n"
                   "docs/own-part.md describes its keys.\n",
    .example = "--show F50L4G41XB",
    .flags = own_flags,
    .own_size = sizeof(parts_flags),
    .shared_flags = NR_FLAG_PART,
    .run = run_parts,
};
