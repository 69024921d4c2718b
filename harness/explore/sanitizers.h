/* Gives a target that was built with sanitizers their runtimes, which a plain nandrig lacks. */
#ifndef EXPLORE_SANITIZERS_H
#define EXPLORE_SANITIZERS_H

#include <nandrig/internal/error.h>
#include <nandrig/internal/text.h>

/* `image` is the content of the target `name`. ASan must be there before the C library, so for it
 * this starts the program again, with the same arguments, and does not return. */
nr_status nr_sanitizers_provide(const char *name, const nr_text *image, nr_error *error);

#endif
