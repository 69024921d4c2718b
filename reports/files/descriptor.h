/* Reads and writes that go on after a signal or a short count. Each returns 0 or an errno value. */
#ifndef REPORTS_FILES_DESCRIPTOR_H
#define REPORTS_FILES_DESCRIPTOR_H

#include <nandrig/internal/text.h>

int nr_descriptor_write(int descriptor, const void *bytes, size_t count);
/* Adds `count` bytes to `out`, or fewer at the end of input. */
int nr_descriptor_read(int descriptor, size_t count, nr_text *out);

/* Sets "cannot ACTION NAME: cause" from an errno value, and returns the status for it. */
nr_status nr_system_error(nr_error *error, int cause, const char *action, const char *name);

#endif
