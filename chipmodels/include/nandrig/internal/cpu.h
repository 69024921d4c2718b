/* Which vector instructions the codecs may use. Every path gives the same bits. */
#ifndef NANDRIG_INTERNAL_CPU_H
#define NANDRIG_INTERNAL_CPU_H

#include <nandrig/status.h>

/* A processor that has one path has those before it. */
typedef enum nr_cpu_path {
    NR_CPU_PORTABLE,
    NR_CPU_AVX2,  /* with PCLMULQDQ */
    NR_CPU_AVX512 /* F and BW, with VPCLMULQDQ */
} nr_cpu_path;

/* The best path that this processor has. */
nr_cpu_path nr_cpu_best_path(void);

/*
 * The best path up to the one that the environment variable NANDRIG_CPU names. NR_ERR_ARGUMENT if
 * it is set to anything but "portable", "avx2", "avx512" or the empty string.
 */
nr_status nr_cpu_chosen_path(nr_cpu_path *path);

#endif
