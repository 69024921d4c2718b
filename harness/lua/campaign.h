/* Lists and runs the cases of one Lua file. Each call starts from a new interpreter. */
#ifndef HARNESS_LUA_CAMPAIGN_H
#define HARNESS_LUA_CAMPAIGN_H

#include <nandrig/chip.h>
#include <nandrig/internal/result.h>
#include <nandrig/internal/text.h>

#define NR_TIME_LIMIT_CAUSE   "campaign.time-limit"
#define NR_TIME_LIMIT_MESSAGE "stopped at the time limit of %g s; --time-limit raises it"

/* A source file in memory. An entry without a path ends a table of them. */
typedef struct nr_script {
    const char *path;
    const char *text;
    size_t length;
} nr_script;

/* Every Lua file under harness/campaigns, by its path in the checkout, in order. */
extern const nr_script nr_built_in_scripts[];

/* Reads a script however it was saved, and refuses a precompiled one. As nr_file_read_text. */
nr_status nr_script_read(const char *path, nr_text *text, nr_error *error);

typedef struct nr_campaign {
    nr_script script;
    const nr_script *library; /* what require() searches; NULL for the files beside the script */
    const nr_part *part;      /* may be NULL */
    const nr_chip *image;     /* what every chip starts as; NULL for a new one */
    const char *out;          /* the folder for the reports */
    const char *profile;
    nr_timing timing;
    uint64_t seed;
    double time_limit_seconds;
    uint64_t memory_limit_bytes;
} nr_campaign;

/* Both calls return false if they had to abandon the interpreter, at a limit or at os.exit. The
 * record is then complete, but memory is lost, so the process should end soon. Neither can stop a
 * single endless call into C: that takes the pool's time limit. */

/* Adds a skipped check for each case, with its name, line and claims. If the file cannot be run,
 * the last check is a failed one without a name. */
bool nr_campaign_list(const nr_campaign *campaign, nr_result *record);

/* Runs the case of that name and adds its check, fault counts and profiles. `heading` is the check
 * so far: suite, name, part, timing, file, line, clauses and reproduce. If its part is NULL, the
 * check names that of the chips that the case opened. */
bool nr_campaign_run(const nr_campaign *campaign, const nr_result_check *heading,
                     nr_result *record);

#endif
