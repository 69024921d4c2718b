/* Writing files whole, and reading the text files that users save. Errors name path and cause. */
#ifndef NANDRIG_INTERNAL_FILE_H
#define NANDRIG_INTERNAL_FILE_H

#include <nandrig/internal/error.h>
#include <nandrig/internal/text.h>
#include <stddef.h>
#include <stdio.h>

/* Makes the folder and its parents, if need be. NR_ERR_IO or NR_ERR_MEMORY. */
nr_status nr_file_make_folder(const char *path, nr_error *error);

/* Makes the parent folders and replaces `path`. A failure or a kill leaves the old file or the new
 * one, never a part. NR_ERR_IO or NR_ERR_MEMORY. */
nr_status nr_file_write(const char *path, const void *bytes, size_t count, nr_error *error);
/* The same; NR_ERR_MEMORY if `text` has failed. */
nr_status nr_file_write_text(const char *path, const nr_text *text, nr_error *error);
/* The same for the file `name` in `folder`. */
nr_status nr_file_write_in(const char *folder, const char *name, const nr_text *text,
                           nr_error *error);

/* The same, for a file too large to hold in memory. A filler returns as soon as a write fails, and
 * need not word that error. Any other failure of its own is passed on, and leaves the old file. */
typedef nr_status nr_file_filler(const void *context, FILE *stream, nr_error *error);
nr_status nr_file_fill(const char *path, nr_file_filler *fill, const void *context,
                       nr_error *error);

/* The readers overwrite `out`: free it after success; it is empty after failure. NR_ERR_NOT_FOUND,
 * NR_ERR_IO, NR_ERR_MEMORY, or NR_ERR_RANGE for a file of more than `limit` bytes. */
nr_status nr_file_read(const char *path, size_t limit, nr_text *out, nr_error *error);

/* Also drops a byte-order mark, decodes UTF-16 (marked or not) to UTF-8, and turns CRLF and CR into
 * LF. Other 8-bit text passes as it is, for its parser to judge. NR_ERR_CORRUPT for broken UTF-16,
 * UTF-32, or a NUL character. */
nr_status nr_file_read_text(const char *path, size_t limit, nr_text *out, nr_error *error);
/* That decoding alone. `name` stands for the file in errors. */
nr_status nr_file_decode_text(const char *name, const void *bytes, size_t count, nr_text *out,
                              nr_error *error);

#endif
