/* The BCH codec beside Linux's lib/bch.c, on the same sectors and the same errors. */
#include "bench/bench.h"

#include <dlfcn.h>
#include <limits.h>
#include <math.h>
#include <nandrig/internal/bch.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    CODES = 3,
    PATHS = NR_CPU_AVX512 + 1,
    MOST_ERRORS = 40,
    SECTOR_ROOM = 1088,
    PARITY_ROOM = 128,
    SECTORS = 16,
    PATTERNS = 4096, /* too many for a branch predictor to learn */
    ROUNDS = 7,
    ROUND_NS = 10 * 1000 * 1000,
    BATCH = 256
};

static const struct {
    uint32_t m;
    uint32_t t;
    uint32_t data_bytes;
} codes[CODES] = {{13, 4, 512}, {13, 8, 520}, {14, 40, 1024}};

static const char *const code_names[CODES] = {"t = 4", "t = 8", "t = 40"};
static const char *const path_names[PATHS] = {"portable", "AVX2", "AVX-512"};
static const double division_targets[PATHS] = {1, 4, 8};
static const double CORRECTION_TARGET = 3;

typedef enum work {
    ENCODE,
    DECODE_CLEAN,
    DECODE_ONE,
    DECODE_HALF,
    DECODE_FULL,
    WORKS
} work;

static const char *const work_names[WORKS] = {"encode", "decode, clean", "decode, 1 error",
                                              "decode, t/2 errors", "decode, t errors"};

typedef struct linux_bch {
    void *(*init)(int m, int t, unsigned polynomial, bool swap_bits);
    void (*release)(void *codec);
    void (*encode)(void *codec, const uint8_t *data, unsigned bytes, uint8_t *parity);
    int (*decode)(void *codec, const uint8_t *data, unsigned bytes, const uint8_t *parity,
                  const uint8_t *computed, const unsigned *syndromes, unsigned *places);
} linux_bch;

typedef struct trial {
    _Alignas(64) uint8_t data[SECTORS][SECTOR_ROOM];
    uint8_t pristine[SECTORS][SECTOR_ROOM];
    uint8_t our_parity[SECTORS][PARITY_ROOM];
    uint8_t their_parity[SECTORS][PARITY_ROOM];
    uint16_t patterns[PATTERNS][MOST_ERRORS];
    linux_bch kernel;
    void *theirs;
    nr_bch *ours[PATHS]; /* NULL where the processor lacks the path */
    uint32_t t;
    uint32_t data_bytes;
} trial;

static linux_bch load_linux(const char *tools)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/bch.so", tools);
    void *library = dlopen(path, RTLD_NOW);
    if (!library) {
        bench_fail("%s", dlerror());
    }
    linux_bch kernel;
    *(void **)&kernel.init = dlsym(library, "bch_init");
    *(void **)&kernel.release = dlsym(library, "bch_free");
    *(void **)&kernel.encode = dlsym(library, "bch_encode");
    *(void **)&kernel.decode = dlsym(library, "bch_decode");
    BENCH_REQUIRE(kernel.init && kernel.release && kernel.encode && kernel.decode);
    return kernel;
}

static void flip(uint8_t *data, unsigned bit)
{
    data[bit / CHAR_BIT] ^= (uint8_t)(1U << bit % CHAR_BIT);
}

static void draw_patterns(trial *self, uint64_t *seed)
{
    for (size_t pattern = 0; pattern < PATTERNS; pattern++) {
        bool taken[SECTOR_ROOM * CHAR_BIT] = {false};
        for (uint32_t count = 0; count < self->t;) {
            const uint16_t bit = (uint16_t)(bench_random(seed) % (self->data_bytes * CHAR_BIT));
            if (!taken[bit]) {
                taken[bit] = true;
                self->patterns[pattern][count++] = bit;
            }
        }
    }
}

static void encode_theirs(trial *self, const uint8_t *data, uint8_t *parity)
{
    memset(parity, 0, nr_bch_parity_bytes(self->ours[NR_CPU_PORTABLE]));
    self->kernel.encode(self->theirs, data, self->data_bytes, parity);
}

/* Ours is the inverted parity of the inverted data, so each codec checks the other. */
static void verify(trial *self)
{
    BENCH_REQUIRE(memcmp(self->data, self->pristine, sizeof self->data) == 0);
    for (size_t sector = 0; sector < SECTORS; sector++) {
        _Alignas(64) uint8_t inverse[SECTOR_ROOM];
        uint8_t parity[PARITY_ROOM];
        for (size_t i = 0; i < SECTOR_ROOM; i++) {
            inverse[i] = (uint8_t)~self->data[sector][i];
        }
        encode_theirs(self, inverse, parity);
        for (size_t i = 0; i < nr_bch_parity_bytes(self->ours[NR_CPU_PORTABLE]); i++) {
            BENCH_REQUIRE((parity[i] ^ self->our_parity[sector][i]) == UINT8_MAX);
        }
    }
}

static void prepare(trial *self, size_t code)
{
    uint64_t seed = code;
    self->t = codes[code].t;
    self->data_bytes = codes[code].data_bytes;
    self->theirs = self->kernel.init((int)codes[code].m, (int)self->t, 0, false);
    for (nr_cpu_path path = 0; path < (nr_cpu_path)PATHS; path++) {
        const nr_status status =
            nr_bch_create_on(path, codes[code].m, self->t, self->data_bytes, &self->ours[path]);
        BENCH_REQUIRE(status == NR_OK || status == NR_ERR_UNSUPPORTED);
    }
    BENCH_REQUIRE(self->theirs && self->ours[NR_CPU_PORTABLE]);
    for (size_t sector = 0; sector < SECTORS; sector++) {
        bench_random_bytes(&seed, self->data[sector], SECTOR_ROOM);
        nr_bch_encode(self->ours[NR_CPU_PORTABLE], self->data[sector], self->our_parity[sector]);
        encode_theirs(self, self->data[sector], self->their_parity[sector]);
    }
    memcpy(self->pristine, self->data, sizeof self->data);
    draw_patterns(self, &seed);
}

/* Both sides pay for making the errors, and for mending them. Without `ours`, Linux does it. */
static void decode(trial *self, const nr_bch *ours, size_t turn, uint32_t errors)
{
    const size_t sector = turn % SECTORS;
    uint8_t *data = self->data[sector];
    for (uint32_t i = 0; i < errors; i++) {
        flip(data, self->patterns[turn % PATTERNS][i]);
    }
    if (ours) {
        uint32_t found = 0;
        BENCH_REQUIRE(nr_bch_decode(ours, data, self->our_parity[sector], &found) == NR_OK);
        BENCH_REQUIRE(found == errors);
        return;
    }
    unsigned places[MOST_ERRORS];
    BENCH_REQUIRE(self->kernel.decode(self->theirs, data, self->data_bytes,
                                      self->their_parity[sector], NULL, NULL,
                                      places) == (int)errors);
    for (uint32_t i = 0; i < errors; i++) {
        flip(data, places[i]);
    }
}

static double time_one(trial *self, const nr_bch *ours, work kind)
{
    const uint32_t errors[WORKS] = {0, 0, 1, self->t / 2, self->t};
    const double start = bench_cpu_ns();
    double spent = 0;
    size_t turn = 0;
    /* Batches double, so that reading the clock costs next to nothing. */
    for (size_t end = BATCH; spent < ROUND_NS; end *= 2) {
        for (; turn < end; turn++) {
            const size_t sector = turn % SECTORS;
            if (kind != ENCODE) {
                decode(self, ours, turn, errors[kind]);
            } else if (ours) {
                nr_bch_encode(ours, self->data[sector], self->our_parity[sector]);
            } else {
                encode_theirs(self, self->data[sector], self->their_parity[sector]);
            }
        }
        spent = bench_cpu_ns() - start;
    }
    verify(self);
    return spent / (double)turn;
}

static void measure(trial *self, size_t code, work kind, bench_row rows[PATHS])
{
    double theirs[ROUNDS];
    double ours[PATHS][ROUNDS];
    for (size_t round = 0; round < ROUNDS; round++) {
        theirs[round] = time_one(self, NULL, kind);
        for (size_t path = 0; path < PATHS; path++) {
            ours[path][round] = self->ours[path] ? time_one(self, self->ours[path], kind) : 0;
        }
    }
    for (size_t path = 0; path < PATHS; path++) {
        rows[path].ours[code] = self->ours[path] ? bench_median(ours[path], ROUNDS) : NAN;
        rows[path].baseline[code] = bench_median(theirs, ROUNDS);
    }
}

static void add_row(bench_row *row, work kind, size_t path)
{
    snprintf(row->work, sizeof row->work, "BCH %s, %s", work_names[kind], path_names[path]);
    row->against = "`lib/bch.c`";
    row->unit = "ns";
    row->goal = BENCH_FASTER;
    row->target = kind <= DECODE_CLEAN ? division_targets[path] : CORRECTION_TARGET;
    row->cases = CODES;
    row->case_names = code_names;
    bench_add(row);
}

void bench_bch(const bench_paths *paths)
{
    static trial self;
    static bench_row rows[WORKS][PATHS];
    self.kernel = load_linux(paths->linux_tools);
    for (size_t code = 0; code < CODES; code++) {
        prepare(&self, code);
        for (work kind = 0; kind < WORKS; kind++) {
            measure(&self, code, kind, rows[kind]);
        }
        self.kernel.release(self.theirs);
        for (size_t path = 0; path < PATHS; path++) {
            nr_bch_destroy(self.ours[path]);
        }
    }
    for (work kind = 0; kind < WORKS; kind++) {
        for (size_t path = PATHS; path-- > 0;) {
            add_row(&rows[kind][path], kind, path);
        }
    }
}
