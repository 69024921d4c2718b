/* Chooses the codecs' path from the processor and the environment. */
#include <nandrig/internal/cpu.h>

#include <stdlib.h>
#include <string.h>

static const char *const path_names[] = {
    [NR_CPU_PORTABLE] = "portable",
    [NR_CPU_AVX2] = "avx2",
    [NR_CPU_AVX512] = "avx512",
};

nr_cpu_path nr_cpu_best_path(void)
{
#if defined(__x86_64__)
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("pclmul")) {
        return NR_CPU_PORTABLE;
    }
    if (!__builtin_cpu_supports("avx512bw") || !__builtin_cpu_supports("vpclmulqdq")) {
        return NR_CPU_AVX2;
    }
    return NR_CPU_AVX512;
#else
    return NR_CPU_PORTABLE;
#endif
}

nr_status nr_cpu_chosen_path(nr_cpu_path *path)
{
    const char *name = getenv("NANDRIG_CPU");
    *path = nr_cpu_best_path();
    if (name == NULL || name[0] == '\0') {
        return NR_OK;
    }
    for (nr_cpu_path cap = NR_CPU_PORTABLE; cap <= NR_CPU_AVX512; cap++) {
        if (strcmp(name, path_names[cap]) == 0) {
            *path = cap < *path ? cap : *path;
            return NR_OK;
        }
    }
    return NR_ERR_ARGUMENT;
}
