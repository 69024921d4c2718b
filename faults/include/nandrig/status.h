/* What every fallible call returns. */
#ifndef NANDRIG_STATUS_H
#define NANDRIG_STATUS_H

#ifdef __cplusplus
extern "C" {
#endif

/* Failures are negative. Values never change; later releases may add more. */
typedef enum nr_status {
    NR_OK = 0,
    NR_ERR_ARGUMENT = -1,    /* a null pointer, an unknown name, a struct of too small a size */
    NR_ERR_RANGE = -2,       /* a block, page, byte or value that is out of range */
    NR_ERR_MEMORY = -3,      /* an allocation failed */
    NR_ERR_UNSUPPORTED = -4, /* this part or driver has no such operation */
    NR_ERR_POWER = -5,       /* the chip has no power, or lost it during the call */
    NR_ERR_TIMEOUT = -6,     /* the chip stayed busy */
    NR_ERR_ECC = -7,         /* more bit errors than the code corrects */
    NR_ERR_PROGRAM = -8,     /* the chip reported a program failure */
    NR_ERR_ERASE = -9,       /* the chip reported an erase failure */
    NR_ERR_BAD_BLOCK = -10,  /* refused, because the block is marked bad */
    NR_ERR_DEVICE = -11,     /* the chip did not identify itself or behave as the driver needs */
    NR_ERR_NOT_FOUND = -12,  /* no such key, file or entry */
    NR_ERR_FULL = -13,       /* no room is left */
    NR_ERR_CORRUPT = -14,    /* stored data failed its own check */
    NR_ERR_IO = -15,         /* the host's file system or bus controller failed */
    NR_ERR_INTERNAL = -16    /* a defect in nandrig */
} nr_status;

/* A short lower-case description. The string is static, and never NULL. */
const char *nr_status_text(nr_status status);

#ifdef __cplusplus
}
#endif

#endif
