/* A seeded workload on a tree of files in the current folder, and its check.
 *
 * A ledger on the host, which no cut reaches, holds what fsync has promised for each file, and the
 * one change that is under way. After a cut that file may be in either state. */
#include "guest.h"

#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    FOLDERS = 4,
    FILES = 24,
    LARGEST_FILE = 48 * 1024,
    LARGEST_APPEND = 6000,
    NAME_BYTES = 32,
    DECIMAL = 10,
    /* Of this many steps, one removes a file and three append to one. The rest replace one. */
    STEP_KINDS = 8,
    LAST_APPEND_KIND = 3
};

typedef struct content {
    uint64_t key; /* 0 if there is no file */
    uint64_t size;
} content;

typedef struct ledger {
    content promised[FILES];
    content wanted;
    uint64_t changing; /* 1 + the file that is to hold `wanted`, or 0 */
} ledger;

/* SplitMix64 */
static uint64_t next_random(uint64_t *state)
{
    uint64_t bits = *state += UINT64_C(0x9E3779B97F4A7C15);
    bits = (bits ^ (bits >> 30)) * UINT64_C(0xBF58476D1CE4E5B9);
    bits = (bits ^ (bits >> 27)) * UINT64_C(0x94D049BB133111EB);
    return bits ^ (bits >> 31);
}

/* Valid until the next call. UBIFS cannot compress it. */
static const uint8_t *bytes_of(content file)
{
    static uint64_t words[LARGEST_FILE / sizeof(uint64_t)];
    for (size_t i = 0; i * sizeof(uint64_t) < file.size; i++) {
        words[i] = next_random(&file.key);
    }
    return (const uint8_t *)words;
}

typedef struct names {
    char folder[NAME_BYTES];
    char file[NAME_BYTES];
    char draft[NAME_BYTES];
} names;

static names names_of(uint64_t file)
{
    names made;
    const unsigned folder = (unsigned)(file % FOLDERS);
    snprintf(made.folder, sizeof made.folder, "folder%u", folder);
    snprintf(made.file, sizeof made.file, "folder%u/file%u", folder, (unsigned)file);
    snprintf(made.draft, sizeof made.draft, "folder%u/draft", folder);
    return made;
}

static int open_ledger(const char *path, int flags, ledger *book)
{
    *book = (ledger){0};
    const int descriptor = open(path, flags, S_IRUSR | S_IWUSR);
    if (descriptor < 0 || read(descriptor, book, sizeof *book) < 0) {
        guest_die("read", path);
    }
    return descriptor;
}

static void save_ledger(int descriptor, const ledger *book)
{
    if (pwrite(descriptor, book, sizeof *book, 0) != sizeof *book) {
        guest_die("write", "the ledger");
    }
}

static void sync_folder(const char *path)
{
    const int folder = open(path, O_RDONLY);
    if (folder < 0 || fsync(folder) != 0 || close(folder) != 0) {
        guest_die("sync", path);
    }
}

static void write_from(const char *path, int flags, content wanted, uint64_t start)
{
    const int file = open(path, O_WRONLY | flags, S_IRUSR | S_IWUSR);
    const size_t count = wanted.size - start;
    if (file < 0 || pwrite(file, bytes_of(wanted) + start, count, (off_t)start) != (ssize_t)count ||
        fsync(file) != 0 || close(file) != 0) {
        guest_die("write", path);
    }
}

/* Each kind of change can be done again, from wherever a cut left it. */
static void carry_out(int descriptor, ledger *book)
{
    content *promised = &book->promised[book->changing - 1];
    const names name = names_of(book->changing - 1);
    if (book->wanted.key == 0) {
        if (unlink(name.file) != 0 && errno != ENOENT) {
            guest_die("remove", name.file);
        }
        sync_folder(name.folder);
    } else if (book->wanted.key == promised->key) {
        write_from(name.file, 0, book->wanted, promised->size);
    } else {
        write_from(name.draft, O_CREAT | O_TRUNC, book->wanted, 0);
        if (rename(name.draft, name.file) != 0) {
            guest_die("replace", name.file);
        }
        sync_folder(name.folder);
    }
    *promised = book->wanted;
    book->changing = 0;
    save_ledger(descriptor, book);
}

static content choose(content old, uint64_t *random)
{
    const uint64_t kind = next_random(random) % STEP_KINDS;
    if (kind == 0) {
        return (content){0};
    }
    if (kind <= LAST_APPEND_KIND && old.key != 0 && old.size + LARGEST_APPEND <= LARGEST_FILE) {
        return (content){old.key, old.size + 1 + next_random(random) % LARGEST_APPEND};
    }
    /* A new key tells a replacement from an append, even if a seed is used twice. */
    const uint64_t key = next_random(random) | 1;
    return (content){key != old.key ? key : ~key | 1, next_random(random) % LARGEST_FILE};
}

int guest_work(char **operands)
{
    ledger book;
    const int descriptor = open_ledger(operands[0], O_RDWR | O_CREAT, &book);
    uint64_t random = strtoull(operands[1], NULL, DECIMAL);
    for (uint64_t folder = 0; folder < FOLDERS; folder++) {
        const names name = names_of(folder);
        if (mkdir(name.folder, S_IRWXU) != 0 && errno != EEXIST) {
            guest_die("make", name.folder);
        }
    }
    sync_folder(".");
    if (book.changing != 0) {
        carry_out(descriptor, &book);
    }
    for (long left = strtol(operands[2], NULL, DECIMAL); left > 0; left--) {
        const uint64_t file = next_random(&random) % FILES;
        book.changing = file + 1;
        book.wanted = choose(book.promised[file], &random);
        save_ledger(descriptor, &book);
        carry_out(descriptor, &book);
    }
    return EXIT_SUCCESS;
}

/* NULL if the file is `expected`, followed by anything at all up to `longest` bytes. */
static const char *difference(const char *path, content expected, uint64_t longest)
{
    static uint8_t found[LARGEST_FILE + 1];
    FILE *file = fopen(path, "rb");
    if (file == NULL) {
        return errno == ENOENT && expected.key == 0 ? NULL : strerror(errno);
    }
    const size_t size = fread(found, 1, sizeof found, file);
    const int cause = ferror(file) ? errno : 0;
    fclose(file);
    if (cause != 0 || expected.key == 0) {
        return cause != 0 ? strerror(cause) : "it was removed, and is back";
    }
    if (size < expected.size || size > longest) {
        return "it has the wrong size";
    }
    return memcmp(found, bytes_of(expected), expected.size) != 0 ? "it has the wrong bytes" : NULL;
}

int guest_check(char **operands)
{
    ledger book;
    close(open_ledger(operands[0], O_RDONLY | O_CREAT, &book));
    unsigned sound = 0;
    unsigned lost = 0;
    for (uint64_t file = 0; file < FILES; file++) {
        const names name = names_of(file);
        const content promised = book.promised[file];
        const bool is_changing = book.changing == file + 1;
        const bool grows = is_changing && book.wanted.key == promised.key;
        const char *fault =
            difference(name.file, promised, grows ? book.wanted.size : promised.size);
        if (fault != NULL &&
            (!is_changing || difference(name.file, book.wanted, book.wanted.size))) {
            printf("guest: lost %s: %s\n", name.file, fault);
            lost++;
        } else {
            sound += promised.key != 0;
        }
    }
    printf("guest: %u files are sound\n", sound);
    return lost == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
