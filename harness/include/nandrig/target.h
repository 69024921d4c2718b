/* What a shared object exports, to be loaded with --target:
 *
 *     const nr_target nandrig_target = {NR_TARGET_HEAD, .driver = &my_driver};
 *
 * It is code, and runs with your rights. It needs no library: nandrig supplies the nr_ calls. */
#ifndef NANDRIG_TARGET_H
#define NANDRIG_TARGET_H

#include <nandrig/flash.h>
#include <nandrig/store.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Rises when a release adds to what a target may use. Older targets keep working. */
#define NR_TARGET_INTERFACE 1u

typedef struct nr_target {
    size_t size;
    uint32_t interface_version;
    const nr_flash_driver *driver; /* NULL: a store runs on the part's reference driver */
    const nr_store *store;         /* NULL: there is only a driver */
} nr_target;

#define NR_TARGET_HEAD .size = sizeof(nr_target), .interface_version = NR_TARGET_INTERFACE

__attribute__((visibility("default"))) extern const nr_target nandrig_target;

#ifdef __cplusplus
}
#endif

#endif
