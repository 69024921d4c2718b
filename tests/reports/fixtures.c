/* Scratch folders, a record with some of everything, and checks on text. */
#include "fixtures.h"

#include <ftw.h>
#include <math.h>
#include <stdio.h>

void fixture_check_text(const char *actual, const char *expected, bool whole, const char *file,
                        unsigned line)
{
    const bool good = whole ? strcmp(actual, expected) == 0 : strstr(actual, expected) != NULL;
    char message[4096];
    snprintf(message, sizeof message, "wanted \"%.1500s\" in \"%.2500s\"", expected, actual);
    CU_assertImplementation(good, line, message, file, "", CU_FALSE);
}

size_t fixture_occurrences(const char *text, const char *part)
{
    size_t count = 0;
    for (const char *at = strstr(text, part); at; at = strstr(at + 1, part)) {
        count++;
    }
    return count;
}

static char scratch[256];

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    (void)status;
    (void)kind;
    (void)walk;
    return remove(path);
}

static void remove_scratch(void)
{
    nftw(scratch, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

const char *fixture_path(const char *name)
{
    static char paths[8][512];
    static size_t calls;
    if (!scratch[0]) {
        const char *parent = getenv("TMPDIR");
        snprintf(scratch, sizeof scratch, "%s/nandrig-reports-XXXXXX", parent ? parent : "/tmp");
        REQUIRE(mkdtemp(scratch));
        atexit(remove_scratch);
    }
    char *path = paths[calls++ % 8];
    snprintf(path, sizeof paths[0], "%s/%s", scratch, name);
    return path;
}

const char *fixture_content(const char *path)
{
    static nr_text content;
    nr_text_free(&content);
    REQUIRE(nr_file_read(path, SIZE_MAX, &content, NULL) == NR_OK);
    return content.bytes;
}

void fixture_add_check(nr_result *result, nr_outcome outcome, const char *clause)
{
    nr_result_add_check(result, &(nr_result_check){.suite = "suite",
                                                   .name = "case",
                                                   .part = "P",
                                                   .outcome = outcome,
                                                   .clauses = {&clause, clause ? 1 : 0}});
}

static void add_failure(nr_result *result)
{
    nr_result_add_check(result, &(nr_result_check){
                                    .suite = "ecc",
                                    .name = "four flips are reported",
                                    .part = "F50L4G41XB",
                                    .timing = "max",
                                    .outcome = NR_OUTCOME_FAILED,
                                    .message = "status differs",
                                    .finding = "ecc-status",
                                    .file = "ecc.lua",
                                    .line = 12,
                                    .expected = "48 (0x30)",
                                    .actual = "16 (0x10)",
                                    .reproduce = "nandrig run ecc.lua --seed 7",
                                });
    nr_result_add_claim(result, "spi.ecc.status");
    nr_result_add_violation(result, &(nr_result_violation){"spi.busy", "error", "6.2",
                                                           "a command came while OIP was set",
                                                           1250040, "block 10, page 0"});
    nr_result_add_trace(result, "PAGE READ (13h) block 10, page 0");
    nr_result_add_trace(result, "GET FEATURE (0Fh) C0h -> 10h");
    nr_result_add_event(result, "step 3", "power cut at 40% of a program");
}

static void add_figures(nr_result *result)
{
    nr_result_add_fault(result, "flip", 4, 4);
    nr_result_add_fault(result, "erase failure", 2, 0);
    nr_result_add_metric(result, "write amplification", 2.5, NULL);
    nr_result_add_metric(result, "life", INFINITY, "years");
    const char *const columns[] = {"cycles", "worst sector"};
    nr_result_add_table(result, &(nr_result_table){.title = "Wear", .columns = {columns, 2}});
    nr_result_add_row(result, (const char *const[]){"100000", "7 bits at 85 °C"});
    const double cycles[] = {10, 40, NAN, 25};
    nr_result_add_block_map(result, &(nr_result_block_map){"Erases", "cycles", 8, {cycles, 4}});
}

nr_result *fixture_full_record(void)
{
    static const nr_result_clause CLAUSES[] = {
        {"F50L4G41XB", "spi.id", "promise", "5.1", "READ ID gives the maker's code"},
        {"F50L4G41XB", "spi.ecc.status", "promise", "7.3", "ECCS tells how many bits were mended"},
        {"F50L4G41XB", "spi.otp", "rule", "9", "OTP pages are programmed in order"},
    };
    nr_result *result = nr_result_new("conform", "1.0.0");
    nr_result_set(result, "seed", "%d", 7);
    nr_result_set(result, "profile", "datasheet");
    nr_result_add_notice(result, "The profile's error rates are assumptions.");
    nr_result_add_check(result, &(nr_result_check){.suite = "identity",
                                                   .name = "READ ID",
                                                   .part = "F50L4G41XB",
                                                   .timing = "typ",
                                                   .outcome = NR_OUTCOME_PASSED});
    nr_result_add_claim(result, "spi.id");
    nr_result_add_note(result, "read twice");
    add_failure(result);
    nr_result_add_check(result, &(nr_result_check){.suite = "identity",
                                                   .name = "OTP order",
                                                   .part = "F50L4G41XB",
                                                   .outcome = NR_OUTCOME_SKIPPED,
                                                   .message = "no OTP access"});
    nr_result_add_claim(result, "spi.otp");
    for (size_t i = 0; i < 3; i++) {
        nr_result_add_clause(result, &CLAUSES[i]);
    }
    add_figures(result);
    return result;
}
