/* What Linux's lib/bch.c needs from the kernel's headers, to build as ordinary code. */
#include <errno.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

typedef uint8_t u8;
typedef uint32_t u32;

#define ARRAY_SIZE(array)         (sizeof(array) / sizeof *(array))
#define DIV_ROUND_UP(count, unit) (((count) + (unit)-1) / (unit))
#define WARN_ON(condition)        (condition)
#define cpu_to_be32(word)         __builtin_bswap32(word)
#define fls(word)                 ((word) ? 32 - __builtin_clz(word) : 0)
#define kmalloc(bytes, flags)     malloc(bytes)
#define kzalloc(bytes, flags)     calloc(1, bytes)
#define kfree(block)              free(block)
#define EXPORT_SYMBOL_GPL(name)
#define MODULE_AUTHOR(text)
#define MODULE_DESCRIPTION(text)
#define MODULE_LICENSE(text)
