/* Judges and shrinks one input under the sanitizers, through the libFuzzer program. */
#ifndef FUZZ_RUN_EXAMINE_H
#define FUZZ_RUN_EXAMINE_H

#include "fuzz/run/programs.h"

/* Overwrites `finding`, whose id is empty if there is none. The id of a crash names its kind and,
 * with `symbols`, its function. NR_ERR_ARGUMENT if the program refuses the subject, and
 * NR_ERR_UNSUPPORTED if the user's code has nothing for the target. */
nr_status nr_fuzz_examine(const nr_fuzz_runner *runner, const char *path, bool symbols,
                          nr_fuzz_finding *finding, nr_error *error);

/* Drops and simplifies operations while the input gives the same kind of finding, for a bounded
 * time. It writes its tries to the file `scratch`. */
nr_status nr_fuzz_minimise(const nr_fuzz_runner *runner, const char *scratch, nr_text *input,
                           nr_error *error);

#endif
