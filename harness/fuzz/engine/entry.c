/* The one entry point, which serves every target and every engine. */
#include "fuzz/engine/entry.h"

#include "fuzz/engine/globals.h"
#include "fuzz/folder.h"
#include "fuzz/mutator.h"
#include "fuzz/protocol.h"
#include "fuzz/session.h"
#include "input/lookup.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    EXIT_REFUSED = 2,
    MOST_IDS = 64,
    BYTE_MUTATION_ODDS = 8
};

static nr_fuzz_session session;
static nr_loaded_target code;

/* The size of the smallest input that this process has kept for each finding. */
static struct {
    char id[NR_FUZZ_ID_BYTES];
    size_t bytes;
} kept[MOST_IDS];

static void say(const char *start, const char *words)
{
    nr_text line = {0};
    nr_text_add_printable(&line, words);
    for (char *at = line.bytes; at && (at = strchr(at, '\n'));) {
        *at = ' ';
    }
    fprintf(stderr, "%s%s\n", start, nr_text_string(&line));
    nr_text_free(&line);
}

static _Noreturn void refuse(const char *start, const char *why)
{
    say(start, why);
    _Exit(EXIT_REFUSED);
}

static void print_reach(void)
{
    for (size_t i = 0; i < session.reach.count; i++) {
        const nr_reach_item *item = &session.reach.items[i];
        fprintf(stderr, NR_FUZZ_REACH_LINE "%d %" PRIu64 " %s\n", (int)item->kind, item->count,
                item->name);
    }
}

static void load_code(const char *path, nr_fuzz_seam seam)
{
    nr_error error;
    const nr_target_need need = seam == NR_FUZZ_STORE_SEAM ? NR_NEEDS_STORE : NR_NEEDS_DRIVER;
    if (nr_target_load(path, need, &code, &error) != NR_OK) {
        const bool lacks_seam = strstr(error.message, "which this command tests") != NULL;
        refuse(lacks_seam ? NR_FUZZ_NO_SEAM_LINE : NR_FUZZ_REFUSAL_LINE, error.message);
    }
    bool has_coverage = code.path[0] == '\0';
    if (!has_coverage && nr_globals_save(&code, &has_coverage, &error) != NR_OK) {
        refuse(NR_FUZZ_REFUSAL_LINE, error.message);
    }
    if (!has_coverage) {
        say(NR_FUZZ_BLIND_LINE, "");
    }
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    (void)argc;
    const char *program = strrchr((*argv)[0], '/');
    const char *name = getenv(NR_FUZZ_TARGET_VARIABLE);
    const nr_fuzz_target *target = nr_fuzz_target_find(name      ? name
                                                       : program ? program + 1
                                                                 : **argv);
    if (!target) {
        refuse(NR_FUZZ_REFUSAL_LINE, "set " NR_FUZZ_TARGET_VARIABLE " to a target's name, from "
                                     "nandrig fuzz --list");
    }
    if (getenv(NR_FUZZ_CODE_VARIABLE)) {
        load_code(getenv(NR_FUZZ_CODE_VARIABLE), target->player->seam);
    }
    nr_error error;
    const nr_part *part = NULL;
    const char *part_name = getenv(NR_FUZZ_PART_VARIABLE);
    if ((part_name && nr_lookup_part(part_name, &part, &error) != NR_OK) ||
        nr_fuzz_open(&session, target, part, &code, &error) != NR_OK) {
        refuse(NR_FUZZ_REFUSAL_LINE, error.message);
    }
    char *blocks = getenv(NR_FUZZ_BLOCKS_VARIABLE);
    if (blocks) {
        session.blocks.first = (uint32_t)strtoul(blocks, &blocks, 0);
        session.blocks.count = (uint32_t)strtoul(blocks, &blocks, 0);
    }
    if (getenv(NR_FUZZ_FINDINGS_VARIABLE)) {
        atexit(print_reach);
    }
    return 0;
}

/* A common finding would otherwise fill the disk. */
static bool is_news(const char *id, size_t bytes)
{
    for (size_t i = 0; i < MOST_IDS; i++) {
        if (kept[i].bytes == 0 || strcmp(kept[i].id, id) == 0) {
            const bool is_smallest = kept[i].bytes == 0 || bytes + 1 < kept[i].bytes;
            snprintf(kept[i].id, sizeof kept[i].id, "%s", id);
            kept[i].bytes = is_smallest ? bytes + 1 : kept[i].bytes;
            return is_smallest;
        }
    }
    return false;
}

static void report(const nr_fuzz_finding *finding, const uint8_t *input, size_t bytes)
{
    const char *folder = getenv(NR_FUZZ_FINDINGS_VARIABLE);
    if (!is_news(finding->id, bytes)) {
        return;
    }
    fprintf(stderr, NR_FUZZ_FINDING_LINE "%s", finding->id);
    say(" ", finding->message.message);
    for (size_t i = 0; i < finding->trace_lines; i++) {
        say(NR_FUZZ_TRACE_LINE, finding->trace[i]);
    }
    /* If the input cannot be kept here, the engine keeps it as a crash. */
    if (!folder ||
        (folder[0] != '\0' && nr_folder_keep(nr_path_of("%s/%s", folder, finding->id).text, input,
                                             bytes, NULL) != NR_OK)) {
        abort();
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t bytes)
{
    const nr_fuzz_finding *finding = nr_fuzz_play(&session, input, bytes);
    if (nr_fuzz_publish_coverage) {
        nr_fuzz_publish_coverage();
    }
    if (finding) {
        report(finding, input, bytes);
    }
    return 0;
}

size_t LLVMFuzzerCustomMutator(uint8_t *input, size_t bytes, size_t room, unsigned seed)
{
    const nr_fuzz_grammar *grammar = session.target->grammar;
    if (grammar && seed % BYTE_MUTATION_ODDS != 0) {
        return nr_fuzz_mutate(grammar, input, bytes, room, (nr_fuzz_bytes){0}, seed);
    }
    bytes = LLVMFuzzerMutate ? LLVMFuzzerMutate(input, bytes, room) : bytes;
    return grammar ? nr_fuzz_tidy(grammar, input, bytes) : bytes;
}

size_t LLVMFuzzerCustomCrossOver(const uint8_t *first, size_t first_bytes, const uint8_t *second,
                                 size_t second_bytes, uint8_t *out, size_t room, unsigned seed)
{
    const size_t bytes = first_bytes < room ? first_bytes : room;
    memcpy(out, first, bytes);
    const nr_fuzz_grammar *grammar = session.target->grammar;
    const nr_fuzz_bytes donor = {second, second_bytes};
    return grammar ? nr_fuzz_mutate(grammar, out, bytes, room, donor, seed)
                   : LLVMFuzzerCustomMutator(out, bytes, room, seed);
}
