/* NOLINTNEXTLINE(bugprone-reserved-identifier): for dlinfo() */
#define _GNU_SOURCE
#include "fuzz/engine/globals.h"

#include <dlfcn.h>
#include <link.h>
#include <nandrig/internal/file.h>
#include <stdlib.h>
#include <string.h>

enum {
    LARGEST_BYTES = 1 << 30
};

static const char *const VARIABLE_SECTIONS[] = {".data", ".bss"};
enum {
    SECTIONS = sizeof VARIABLE_SECTIONS / sizeof VARIABLE_SECTIONS[0]
};

static struct {
    uint8_t *live;
    uint8_t *saved;
    size_t bytes;
} sections[SECTIONS];

/* ASan puts forbidden gaps between globals. Volatile keeps this from becoming its memcpy. */
__attribute__((no_sanitize("address"))) static void copy(volatile uint8_t *to,
                                                         const volatile uint8_t *from, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        to[i] = from[i];
    }
}

static void restore(void)
{
    for (size_t i = 0; i < SECTIONS; i++) {
        copy(sections[i].live, sections[i].saved, sections[i].bytes);
    }
}

/* False past the last, or where the file does not hold it. */
static bool read_header(const nr_text *image, size_t index, ElfW(Shdr) * header)
{
    ElfW(Ehdr) file;
    memcpy(&file, image->bytes, sizeof file);
    index = index == SIZE_MAX ? file.e_shstrndx : index;
    const size_t at = file.e_shoff + index * sizeof *header;
    if (index >= file.e_shnum || at > image->length - sizeof *header) {
        return false;
    }
    memcpy(header, image->bytes + at, sizeof *header);
    return true;
}

static bool save_sections(const nr_text *image, uint8_t *base, bool *has_coverage)
{
    ElfW(Shdr) names;
    ElfW(Shdr) header;
    bool whole = read_header(image, SIZE_MAX, &names);
    for (size_t index = 0; whole && read_header(image, index, &header); index++) {
        const size_t at = names.sh_offset + header.sh_name;
        const char *name = at < image->length ? image->bytes + at : "";
        *has_coverage |= strcmp(name, "__sancov_cntrs") == 0;
        for (size_t i = 0; i < SECTIONS; i++) {
            if (strcmp(name, VARIABLE_SECTIONS[i]) == 0) {
                sections[i].live = base + header.sh_addr;
                sections[i].saved = malloc(header.sh_size + 1);
                whole = sections[i].saved != NULL;
                sections[i].bytes = whole ? header.sh_size : 0;
                copy(sections[i].saved, sections[i].live, sections[i].bytes);
            }
        }
    }
    return whole;
}

nr_status nr_globals_save(nr_loaded_target *target, bool *has_coverage, nr_error *error)
{
    nr_text image;
    struct link_map *map = NULL;
    void *library = dlopen(target->path, RTLD_NOW | RTLD_NOLOAD);
    nr_status status = nr_file_read(target->path, LARGEST_BYTES, &image, error);
    if (status == NR_OK && !(library && dlinfo(library, RTLD_DI_LINKMAP, &map) == 0 &&
                             /* NOLINTNEXTLINE(performance-no-int-to-ptr): the loader's type */
                             save_sections(&image, (uint8_t *)map->l_addr, has_coverage))) {
        status =
            nr_error_set(error, NR_ERR_UNSUPPORTED, "cannot find the globals of %s", target->path);
    }
    nr_text_free(&image);
    target->restore_globals = restore;
    return status;
}
