#include <nandrig/status.h>

#include <stddef.h>

static const char *const texts[] = {
    [NR_OK] = "ok",
    [-NR_ERR_ARGUMENT] = "invalid argument",
    [-NR_ERR_RANGE] = "out of range",
    [-NR_ERR_MEMORY] = "out of memory",
    [-NR_ERR_UNSUPPORTED] = "not supported",
    [-NR_ERR_POWER] = "no power",
    [-NR_ERR_TIMEOUT] = "timed out",
    [-NR_ERR_ECC] = "uncorrectable",
    [-NR_ERR_PROGRAM] = "program failed",
    [-NR_ERR_ERASE] = "erase failed",
    [-NR_ERR_BAD_BLOCK] = "bad block",
    [-NR_ERR_DEVICE] = "unexpected device",
    [-NR_ERR_NOT_FOUND] = "not found",
    [-NR_ERR_FULL] = "full",
    [-NR_ERR_CORRUPT] = "corrupt",
    [-NR_ERR_IO] = "input or output failed",
    [-NR_ERR_INTERNAL] = "internal error",
};

const char *nr_status_text(nr_status status)
{
    const int count = (int)(sizeof texts / sizeof texts[0]);
    if (status > NR_OK || status <= -count) {
        return "unknown status";
    }
    return texts[-status];
}
